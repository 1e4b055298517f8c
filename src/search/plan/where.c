#include "search/plan/where.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FEW_TEXTS = 8 };

static bool is_literal(struct value text)
{
    return text.size && !memchr(text.text, '\n', text.size) &&
           !memchr(text.text, '\r', text.size) && !memchr(text.text, 0, text.size);
}

/* Whether a value that passes is one of a few texts, none of them shorter than `least`. */
static bool has_few_texts(const struct field_test *test, size_t least)
{
    bool has = test->kind == TEST_TEXTS && !test->negated && test->texts.count &&
               test->texts.count <= FEW_TEXTS && address_set_is_empty(&test->networks);
    for (size_t i = 0; has && i < test->texts.count; i++)
        has = is_literal(test->texts.items[i]) && test->texts.items[i].size >= least;
    return has;
}

/* A part of digits may be an index of an array, which the line does not spell. */
static struct value longest_part(const struct field *field)
{
    struct value longest = {0};
    for (size_t i = 0, start = 0; i < field->parts; start = field->part_ends[i++] + 1) {
        struct value part = {field->name + start, field->part_ends[i] - start};
        if (part.size >= longest.size && is_literal(part) && (*part.text < '0' || *part.text > '9'))
            longest = part;
    }
    return longest;
}

static bool add_pattern(struct where_test *where, bool is_literal, struct value text)
{
    struct pattern pattern = {text.text, text.size};
    return is_literal ? VECTOR_PUSH(&where->literals, pattern)
                      : VECTOR_PUSH(&where->patterns, pattern);
}

static bool choose_literals(struct where_test *where, bool has_delimiter)
{
    const struct field_test *test = &where->test;
    bool is_key = test->field.kind == FIELD_KEY;
    struct value part = longest_part(&test->field);
    if (test->field.kind == FIELD_GROUP || (test->kind == TEST_PRESENCE && test->negated))
        return true;
    if (has_few_texts(test, part.size < 3 ? 1 : 3)) {
        for (size_t i = 0; i < test->texts.count; i++)
            if (!add_pattern(where, true, test->texts.items[i]))
                return false;
    } else if (part.size && !add_pattern(where, true, part)) {
        return false;
    }
    /* A line with an escape, or with CSV's quotes, may spell those otherwise. */
    return !where->literals.count || !(is_key || has_delimiter) ||
           add_pattern(where, true, (struct value){(const uint8_t *)(is_key ? "\\" : "\""), 1});
}

bool where_compile(struct where_test *where, const struct match_options *options,
                   bool has_delimiter, const struct warnings *warnings, struct error *error)
{
    struct field_test *test = &where->test;
    const struct dialect *dialect = &options->dialect;
    struct match_options own = {.dialect = {SYNTAX_FIXED, dialect->encoding, dialect->ignore_case,
                                            .null_data = dialect->null_data},
                                .terminator = options->terminator,
                                .engine = options->engine,
                                .cache_size = options->cache_size,
                                .tuning = options->tuning};
    if (!choose_literals(where, has_delimiter))
        return error_no_memory(error);
    if (where->literals.count &&
        !(where->filter = matcher_new(where->literals.items, where->literals.count, &own,
                                      &(struct warnings){0}, error)))
        return false;
    test->uses_matcher =
        test->kind == TEST_PATTERN || test->texts.count > (dialect->ignore_case ? 0 : FEW_TEXTS);
    if (!test->uses_matcher)
        return true;
    for (size_t i = 0; i < test->texts.count; i++)
        if (!add_pattern(where, false, test->texts.items[i]))
            return error_no_memory(error);
    own.terminator = 0;
    own.dialect.null_data = true;
    own.dialect.whole_lines = test->kind == TEST_TEXTS;
    own.dialect.syntax = test->kind == TEST_PATTERN ? dialect->syntax : SYNTAX_FIXED;
    own.dialect.gnu_only = dialect->gnu_only;
    where->matcher =
        matcher_new(where->patterns.items, where->patterns.count, &own, warnings, error);
    if (!where->matcher && error->offset != ERROR_NOWHERE)
        error->offset = test->kind == TEST_PATTERN ? error->offset + test->operand : ERROR_NOWHERE;
    return where->matcher;
}

void where_free(struct where_test *where)
{
    matcher_free(where->matcher);
    matcher_free(where->filter);
    free(where->patterns.items);
    free(where->literals.items);
    field_test_free(&where->test);
}

static void explain_test(const struct field_test *test, FILE *out)
{
    static const char *const orders[] = {"", "less than", "", "at most", "greater than",
                                         "", "at least"};
    const char *negation = test->negated ? "not " : "";
    if (test->kind == TEST_PRESENCE)
        (void)fprintf(out, " must %sbe there\n", negation);
    else if (test->kind == TEST_ORDER)
        (void)fprintf(out, " must be %s that is %s %s\n", number_kind_phrase(test->bound.kind),
                      orders[test->orders], test->spelling + test->operand);
    else if (test->kind == TEST_PATTERN)
        (void)fprintf(out, " must %smatch '%s'\n", negation, test->spelling + test->operand);
    else if (test->texts.count == 1 && address_set_is_empty(&test->networks))
        (void)fprintf(out, " must %sbe '%.*s'\n", negation, (int)test->texts.items->size,
                      (const char *)test->texts.items->text);
    else
        (void)fprintf(out, " must %sbe in a list (texts: %zu, ranges of addresses: %zu)\n",
                      negation, test->texts.count,
                      test->networks.ranges[0].count + test->networks.ranges[1].count);
}

void where_explain(const struct where_test *where, bool may_filter, FILE *out)
{
    static const char *const kinds[] = {"Column", "The key", "In each match,"};
    const struct field *field = &where->test.field;
    (void)fprintf(out, "\n--where '%s':\n  %s %.*s", where->test.spelling, kinds[field->kind],
                  (int)field->spelling.size, (const char *)field->spelling.text);
    explain_test(&where->test, out);
    if (!where->filter || !may_filter)
        return;
    (void)fputs("  Only lines with one of these literals are parsed:", out);
    for (size_t i = 0; i < where->literals.count; i++)
        (void)fprintf(out, " '%.*s'", (int)where->literals.items[i].size,
                      (const char *)where->literals.items[i].text);
    (void)fputc('\n', out);
}
