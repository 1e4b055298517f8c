#include "search/plan/options.h"

/* In the order of enum need. */
static const char *const need_names[] = {
    "a count",
    "a limit",
    "the last lines",
    "text",
    "text that can be shown",
    "printed lines",
    "uncut lines",
    "shown lines in memory",
    "all lines in memory",
    "a pattern that looks back or ahead",
    "spans",
    "which patterns match",
    "line numbers",
    "line numbers for errors",
    "time stamps",
    "the time of each line",
    "context",
    "inversion",
    "records",
    "further conditions",
    "a negated condition",
    "the whole input",
    "whole records",
    "lines without byte-order marks",
    "lines that do not match",
    "fields",
    "tests on groups",
    "the end of each input",
};

/* A shortcut is allowed if the search has all the needs that it `serves`, none that `forbid` it,
   and its switch, if it has one, is on. */
static const struct {
    const char *description;
    unsigned serves, forbid;
    enum fast_path path;
} shortcuts[SHORTCUT_COUNT] = {
    [SHORTCUT_PRESCAN] = {"seek literals in the first pass over the text", .forbid = NEED_RECORDS,
                          .path = FAST_PRESCAN},
    [SHORTCUT_SIFT] = {"copy only the lines that have a literal",
                       .forbid = NEED_UNMATCHED | NEED_RECORDS | NEED_STAMPS | NEED_TAIL |
                                 NEED_ERROR_LINES,
                       .path = FAST_SIFT},
    [SHORTCUT_EARLY_SPANS] = {"find spans while selecting", .serves = NEED_SPANS,
                              .forbid = NEED_NARROWING | NEED_RECORDS | NEED_INVERSION |
                                        NEED_CONTEXT | NEED_STAMPS | NEED_TAIL | NEED_LIMIT |
                                        NEED_WHICH,
                              .path = FAST_EARLY_SPANS},
    [SHORTCUT_JOIN_COUNTS] = {"add up counts out of order", .serves = NEED_COUNT,
                              .forbid = NEED_TEXT | NEED_LIMIT | NEED_RECORDS | NEED_STAMPS},
    [SHORTCUT_JOIN_EMPTY] = {"let go of text with no selected line out of order",
                             .forbid = NEED_CONTEXT | NEED_RECORDS | NEED_STAMPS},
    [SHORTCUT_KEEP_BOMS] = {"leave byte-order marks in the text",
                            .forbid = NEED_NO_BOM | NEED_TEXT | NEED_INVERSION | NEED_STAMPS,
                            .path = FAST_BOMS},
    [SHORTCUT_SKIP_HOLES] = {"pass over the holes of a binary file",
                             .forbid = NEED_NUMBERS | NEED_RECORDS | NEED_STAMPS},
    [SHORTCUT_SKIP_FRONT] = {"start reading after the front of a file",
                             .forbid = NEED_NUMBERS | NEED_WHOLE_INPUT, .path = FAST_BACKWARD},
    [SHORTCUT_FILTER] = {"parse only the lines with the literals of a test",
                         .serves = NEED_FIELDS | NEED_NARROWING, .forbid = NEED_RECORDS,
                         .path = FAST_FILTER},
    [SHORTCUT_CUT] = {"take a long line as several", .serves = NEED_COUNT,
                      .forbid = NEED_UNCUT | NEED_HELD | NEED_NARROWING | NEED_RECORDS |
                                NEED_INVERSION | NEED_CONTEXT | NEED_TAIL,
                      .path = FAST_CUT},
    [SHORTCUT_SKIM] = {"decide a long line by its literals",
                       .forbid = NEED_HELD | NEED_NARROWING | NEED_RECORDS, .path = FAST_SKIM},
    [SHORTCUT_FEED] = {"match a long line piece by piece",
                       .forbid = NEED_HELD | NEED_RANDOM_ACCESS},
    [SHORTCUT_PRINT_FROM_FILE] = {"print a long line straight from its file",
                                  .serves = NEED_PRINTED, .forbid = NEED_HELD_SHOWN | NEED_RECORDS},
    [SHORTCUT_DECIDE_OPEN_RECORD] = {"stop at a record before its end", .serves = NEED_RECORDS,
                                     .forbid =
                                         NEED_COUNT | NEED_INVERSION | NEED_NEGATION | NEED_TAIL},
    [SHORTCUT_PRINT_OPEN_RECORD] = {"print a record while its pipe is quiet",
                                    .serves = NEED_RECORDS | NEED_PRINTED,
                                    .forbid = NEED_LATE_RECORDS | NEED_INVERSION | NEED_NEGATION |
                                              NEED_TAIL},
};

static unsigned when(bool holds, unsigned needs)
{
    return holds ? needs : 0;
}

static unsigned needs_of_printed_lines(const struct search_options *options)
{
    const struct style *style = &options->style;
    return NEED_COUNT | NEED_TEXT | NEED_SHOWN_TEXT | NEED_PRINTED |
           when(!style->only_matching, NEED_UNCUT) |
           when(style_shows_spans(style), NEED_SPANS | NEED_HELD_SHOWN) |
           when(options->hide_invalid, NEED_UNCUT | NEED_HELD_SHOWN | NEED_LATE_RECORDS);
}

static unsigned needs_of_table(const struct search_options *options)
{
    const struct table_shape *shape = &options->table_shape;
    return NEED_COUNT | NEED_TEXT | NEED_HELD_SHOWN | when(shape->step, NEED_STAMPS | NEED_TIMES) |
           when(shape->text == TEXT_FREE, NEED_SHOWN_TEXT) |
           when(shape->text == TEXT_PATTERN, NEED_WHICH | NEED_UNCUT) |
           when(options->rows_of_matches, NEED_SPANS) | when(options->group_count, NEED_UNCUT);
}

static unsigned needs_of_fields(const struct search_options *options)
{
    unsigned needs = 0;
    const struct field *field;
    for (size_t i = 0; (field = search_field(options, i)); i++)
        needs |= NEED_HELD | NEED_NO_BOM |
                 (field->kind != FIELD_GROUP ? NEED_FIELDS
                                             : when(i < options->where.count, NEED_TESTED_MATCHES));
    return needs;
}

static unsigned needs_of_report(const struct search_options *options)
{
    switch (options->report) {
    case REPORT_LINES:
        return needs_of_printed_lines(options);
    case REPORT_JSON:
        return NEED_COUNT | NEED_TEXT | NEED_PRINTED | NEED_UNCUT | NEED_HELD_SHOWN | NEED_SPANS |
               NEED_LATE_RECORDS;
    case REPORT_JSON_SUMMARY:
        return NEED_LIMIT | NEED_TEXT | NEED_UNCUT | NEED_HELD_SHOWN | NEED_SPANS;
    case REPORT_FIELDS:
        return NEED_COUNT | NEED_TEXT | NEED_SHOWN_TEXT | NEED_PRINTED | NEED_HELD_SHOWN |
               NEED_LATE_RECORDS | when(options->rows_of_matches, NEED_SPANS);
    case REPORT_TABLE:
        return needs_of_table(options);
    case REPORT_COUNT:
    case REPORT_TOTAL:
        return NEED_COUNT;
    default:
        return NEED_LIMIT;
    }
}

unsigned plan_needs_of_options(const struct search_options *options)
{
    const struct style *style = &options->style;
    unsigned needs = needs_of_report(options) | needs_of_fields(options);
    if (needs & NEED_PRINTED)
        needs |= when(style->numbers, NEED_NUMBERS) | when(options->context, NEED_CONTEXT) |
                 when(options->passthru, NEED_WHOLE_INPUT) |
                 when(style->which, NEED_WHICH | NEED_UNCUT | NEED_HELD_SHOWN | NEED_LATE_RECORDS) |
                 when(options->merge, NEED_STAMPS | NEED_TIMES | NEED_LATE_RECORDS);
    needs |= when(style->replacement && needs & NEED_SPANS, NEED_UNCUT) |
             when(options->invert, NEED_INVERSION) |
             when(options->max_count != NO_MAX_COUNT, NEED_LIMIT) |
             when(options->tail != NO_TAIL, NEED_TAIL) |
             when(options->follow || options->resume, NEED_HELD | NEED_LATE_RECORDS) |
             when(options->resume, options->follow ? NEED_COUNT : NEED_COUNT | NEED_END) |
             when(time_has_range(&options->time), NEED_STAMPS) |
             when(follows_gnu_binary_rule(&options->reader), NEED_WHOLE_INPUT);
    /* Under -v only context has matches, and --passthru leaves those as they are. */
    if (options->lacks_pattern ||
        (options->invert && (options->passthru || !(options->before || options->after))))
        needs &= ~(unsigned)NEED_SPANS;
    return needs | when(needs & NEED_STAMPS, NEED_HELD);
}

static bool add_condition(struct plan *plan, struct condition condition)
{
    plan->needs |=
        when(plan->conditions.count, NEED_NARROWING) | when(condition.negated, NEED_NEGATION);
    return VECTOR_PUSH(&plan->conditions, condition);
}

/* The tests on groups are no conditions of their own: they are part of the main patterns. */
static bool list_conditions(struct search_options *options, const struct query *query)
{
    struct plan *plan = &options->plan;
    for (size_t i = 0; i < query->conditions; i++)
        if (!add_condition(plan, (struct condition){CONDITION_PATTERNS, i,
                                                    query->terms.items[i].role == ROLE_NOT}))
            return false;
    for (size_t i = 0; i < options->where.count; i++) {
        const struct where_test *where = &options->where.items[i];
        plan->needs |= when(where->matcher && matcher_has_budget(where->matcher), NEED_ERROR_LINES);
        if (where->test.field.kind != FIELD_GROUP &&
            !add_condition(plan, (struct condition){CONDITION_FIELD, i,
                                                    field_test_wants_missing(&where->test)}))
            return false;
    }
    plan->invertible = plan->conditions.count;
    return !(plan->needs & NEED_STAMPS) ||
           VECTOR_PUSH(&plan->conditions, (struct condition){.kind = CONDITION_TIME});
}

static bool is_switched_on(const struct search_options *options, enum shortcut shortcut)
{
    return tuning_allows(&options->reader.tuning, shortcuts[shortcut].path);
}

/* Under GNU's rule, the context after a line that is hidden follows the last line printed. */
static bool reads_unmatched_lines(const struct search_options *options)
{
    const struct plan *plan = &options->plan;
    if (options->passthru || (plan->needs & NEED_CONTEXT && options->hide_invalid))
        return true;
    return options->invert &&
           (plan->needs & (NEED_TEXT | NEED_LIMIT) || plan->conditions.count > plan->invertible);
}

bool plan_make(struct search_options *options, const struct query *query)
{
    struct plan *plan = &options->plan;
    plan->needs = plan_needs_of_options(options) | when(query_has_records(query), NEED_RECORDS) |
                  when(query_feels_marks(query), NEED_NO_BOM) |
                  when(query->has_budget, NEED_ERROR_LINES) |
                  when(!query->takes_pieces, NEED_RANDOM_ACCESS);
    if (!list_conditions(options, query))
        return false;
    plan->needs |= when(reads_unmatched_lines(options), NEED_UNMATCHED);
    for (enum shortcut i = 0; i < SHORTCUT_COUNT; i++)
        plan->shortcuts |=
            when(!(shortcuts[i].serves & ~plan->needs) && !(shortcuts[i].forbid & plan->needs) &&
                     is_switched_on(options, i),
                 1U << i);
    return true;
}

static void print_needs(const char *before, unsigned needs, FILE *out)
{
    (void)fputs(before, out);
    for (; needs; needs &= needs - 1)
        (void)fprintf(out, "%s%s", need_names[bits_lowest(needs)],
                      needs & (needs - 1) ? ", " : "\n");
}

void plan_explain(const struct search_options *options, FILE *out)
{
    unsigned needs = options->plan.needs;
    for (size_t i = 0; i < options->where.count; i++)
        where_explain(&options->where.items[i], search_may(options, SHORTCUT_FILTER), out);
    print_needs("\nThe search needs: ", needs, out);
    for (enum shortcut i = 0; i < SHORTCUT_COUNT; i++) {
        if (shortcuts[i].serves & ~needs)
            continue;
        (void)fprintf(out, "  It may%s %s", search_may(options, i) ? "" : " not",
                      shortcuts[i].description);
        if (shortcuts[i].forbid & needs)
            print_needs(", because of: ", shortcuts[i].forbid & needs, out);
        else
            (void)fputs(is_switched_on(options, i) ? "\n" : ", because that is switched off\n",
                        out);
    }
}
