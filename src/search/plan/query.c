#include "search/plan/query.h"

#include <stdlib.h>

static const struct warnings silence = {0};

static bool compile_term(struct query *query, size_t index, const struct match_options *shared,
                         const struct warnings *warnings, struct error *error)
{
    struct query_term *term = &query->terms.items[index];
    struct match_options options = *shared;
    options.cache_size = (options.cache_size + query->terms.count - 1) / query->terms.count;
    options.kept = query->kept | (options.crlf ? EDGE_CR : 0);
    options.wants_spans &= index == query->shown || term->role == ROLE_SHOWN;
    options.dialect.extent_matters &= term->role == ROLE_MAIN;
    options.group_count = term->role == ROLE_MAIN ? options.group_count : 0;
    options.wants_which &= term->role == ROLE_MAIN;
    if (term->role == ROLE_RECORD_START || (term->role == ROLE_MAIN && query->matches_all))
        options.dialect = (struct dialect){.syntax = SYNTAX_EXTENDED,
                                           .encoding = shared->dialect.encoding,
                                           .gnu_only = shared->dialect.gnu_only};
    options.dialect.edges = &line_edges;
    term->matcher = matcher_new(query->patterns + term->first, term->count, &options,
                                term->role == ROLE_SHOWN ? &silence : warnings, error);
    if (!term->matcher && error->pattern != ERROR_NOWHERE)
        error->pattern += term->first;
    if (term->matcher && options.crlf && !(matcher_named(term->matcher) & EDGE_CR))
        term->effect_of_cr = matcher_effect_of(term->matcher, '\r', true);
    return term->matcher;
}

static bool compile_terms(struct query *query, const struct match_options *options,
                          const struct warnings *warnings, struct error *error)
{
    query->has_budget = false;
    query->takes_pieces = true;
    for (size_t i = 0; i < query->terms.count; i++) {
        matcher_free(query->terms.items[i].matcher);
        if (!compile_term(query, i, options, warnings, error))
            return false;
        query->has_budget |= matcher_has_budget(query->terms.items[i].matcher);
        query->takes_pieces &=
            i >= query->tests || matcher_takes_pieces(query->terms.items[i].matcher);
    }
    return true;
}

bool query_compile(struct query *query, const struct match_options *options,
                   enum and_spans and_spans, const struct warnings *warnings, struct error *error)
{
    size_t main_count = query->terms.items[0].count;
    size_t and_count = 0;
    query->tests = query->terms.count;
    for (size_t i = 0; i < query->tests; i++) {
        const struct query_term *term = &query->terms.items[i];
        query->conditions += term->role != ROLE_RECORD_START;
        and_count += term->role == ROLE_AND ? term->count : 0;
    }
    if (options->wants_spans && and_count && and_spans != AND_SPANS_NONE) {
        size_t first = and_spans == AND_SPANS_APART ? main_count : 0;
        *(and_spans == AND_SPANS_APART ? &query->unreplaced : &query->shown) = query->tests;
        if (!VECTOR_PUSH(
                &query->terms,
                (struct query_term){ROLE_SHOWN, first, .count = main_count + and_count - first}))
            return error_no_memory(error);
    }
    if (!compile_terms(query, options, warnings, error))
        return false;
    for (size_t i = 0; i < query->tests; i++)
        query->kept |= matcher_named(query->terms.items[i].matcher) & query->droppable;
    /* The other patterns must then pass over that padding by themselves. */
    return !query->kept || compile_terms(query, options, &silence, error);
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

bool query_feels_marks(const struct query *query)
{
    for (size_t i = 0; i < query->tests; i++)
        if (matcher_effect_of(query->terms.items[i].matcher, BOM_CODE, false) != EFFECT_NONE)
            return true;
    return false;
}

/* A matcher counts from its own first pattern. */
struct term_names {
    const struct pattern_names *names;
    size_t first;
};

static void name_pattern(const void *context, size_t pattern, FILE *out)
{
    const struct term_names *term = context;
    term->names->print(term->names->context, term->first + pattern, out);
}

void query_explain(const struct query *query, const struct pattern_names *names, FILE *out)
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
        struct term_names own = {names, term->first};
        matcher_explain_plan(term->matcher, &(struct pattern_names){name_pattern, &own}, out);
    }
}
