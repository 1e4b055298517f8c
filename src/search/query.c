#include "search/query.h"

#include <stdlib.h>

static bool compile_term(struct query *query, size_t index, const struct match_options *shared,
                         const struct warnings *warnings, struct error *error)
{
    static const struct warnings silence = {0};
    struct query_term *term = &query->terms.items[index];
    struct match_options options = *shared;
    options.cache_size /= query->terms.count;
    options.wants_spans &= index == query->shown;
    options.wants_which &= term->role == ROLE_MAIN;
    if (term->role == ROLE_RECORD_START)
        options.dialect = (struct dialect){.syntax = SYNTAX_EXTENDED,
                                           .encoding = shared->dialect.encoding,
                                           .gnu_only = shared->dialect.gnu_only};
    term->matcher = matcher_new(query->patterns + term->first, term->count, &options,
                                term->role == ROLE_SHOWN ? &silence : warnings, error);
    if (!term->matcher && error->pattern != ERROR_NOWHERE)
        error->pattern += term->first;
    return term->matcher;
}

bool query_compile(struct query *query, const struct match_options *options,
                   const struct warnings *warnings, struct error *error)
{
    struct query_term shown = {.role = ROLE_SHOWN};
    query->tests = query->terms.count;
    for (size_t i = 0; i < query->tests; i++) {
        const struct query_term *term = &query->terms.items[i];
        query->conditions += term->role != ROLE_RECORD_START;
        shown.count += term->role <= ROLE_AND ? term->count : 0;
    }
    if (options->wants_spans && shown.count > query->terms.items[0].count) {
        query->shown = query->tests;
        if (!VECTOR_PUSH(&query->terms, shown))
            return error_no_memory(error);
    }
    query->plain = true;
    for (size_t i = 0; i < query->terms.count; i++) {
        if (!compile_term(query, i, options, warnings, error))
            return false;
        query->plain &= matcher_is_plain(query->terms.items[i].matcher);
    }
    return true;
}

void query_free(struct query *query)
{
    for (size_t i = 0; i < query->terms.count; i++)
        if (query->terms.items[i].matcher)
            matcher_free(query->terms.items[i].matcher);
    free(query->terms.items);
}

bool query_accepts(const struct query *query, const bool *matches)
{
    for (size_t i = 0; i < query->conditions; i++)
        if (matches[i] == (query->terms.items[i].role == ROLE_NOT))
            return false;
    return true;
}

void query_explain(const struct query *query, FILE *out)
{
    static const char *const titles[] = {"The main patterns", "--and", "--not", "--record-start",
                                         "The matches to show, of the main and --and patterns"};
    for (size_t i = 0; i < query->terms.count; i++) {
        const struct query_term *term = &query->terms.items[i];
        if (query->terms.count > 1) {
            (void)fprintf(out, "%s%s", i ? "\n" : "", titles[term->role]);
            for (size_t k = 0;
                 term->role != ROLE_MAIN && term->role != ROLE_SHOWN && k < term->count; k++) {
                struct pattern pattern = query->patterns[term->first + k];
                (void)fprintf(out, " '%.*s'", (int)pattern.size, (const char *)pattern.text);
            }
            (void)fputs(":\n", out);
        }
        matcher_explain(term->matcher, out);
    }
}
