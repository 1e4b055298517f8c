#include "search/select/conditions.h"

typedef bool narrow_function(struct selector *selector, size_t index, struct chunk *chunk,
                             uint64_t *marks, struct error *error);

static bool narrow_by_patterns(struct selector *selector, size_t term, struct chunk *chunk,
                               uint64_t *marks, struct error *error)
{
    const struct lines *lines = &chunk->batch.lines;
    return scanners_ask(selector->scanners, lines, lines->size,
                        (struct question){ASK_NARROW, term, .marks = marks}, error);
}

static bool narrow_by_field(struct selector *selector, size_t test, struct chunk *chunk,
                            uint64_t *marks, struct error *error)
{
    const struct selection *selection = &chunk->selection;
    return tester_narrow_lines(&selector->scanners->tester, test, lines_block(&chunk->batch.lines),
                               selection->has_unit_ends ? selection->unit_ends.items : NULL, marks,
                               error);
}

static bool narrow_by_time(struct selector *selector, size_t index, struct chunk *chunk,
                           uint64_t *marks, struct error *error)
{
    (void)index;
    struct selection *selection = &chunk->selection;
    bool of_records = search_needs(selector->options, NEED_RECORDS);
    return timekeeper_narrow(selector->timekeeper, chunk->frame, lines_block(&chunk->batch.lines),
                             marks, of_records ? selection->unit_ends.items : NULL,
                             &selection->times, error);
}

bool conditions_narrow(struct selector *selector, size_t first, size_t end, struct chunk *chunk,
                       struct error *error)
{
    static narrow_function *const narrow[] = {
        [CONDITION_PATTERNS] = narrow_by_patterns,
        [CONDITION_FIELD] = narrow_by_field,
        [CONDITION_TIME] = narrow_by_time,
    };
    uint64_t *marks = chunk->selection.marks.bits.items;
    size_t words = bits_words(chunk->batch.lines.size);
    for (size_t i = first; i < end; i++) {
        struct condition condition = selector->options->plan.conditions.items[i];
        uint64_t *passed = condition.negated
                               ? memcpy(selector->scratch.items, marks, words * sizeof *marks)
                               : marks;
        if (!narrow[condition.kind](selector, condition.index, chunk, passed, error))
            return false;
        for (size_t k = 0; condition.negated && k < words; k++)
            marks[k] &= ~passed[k];
    }
    return true;
}

bool conditions_test_matches(struct selector *selector, struct chunk *chunk, uint64_t *marks,
                             struct error *error)
{
    const struct search_options *options = selector->options;
    const struct lines *lines = &chunk->batch.lines;
    struct early_spans *early = &chunk->selection.early;
    struct question matches = {ASK_SPANS, 0, marks, &early->spans,
                               .groups = options->group_count ? &early->groups : NULL};
    if ((!early->found && !scanners_ask(selector->scanners, lines, lines->size, matches, error)) ||
        !tester_drop_matches(&selector->scanners->tester, lines->text, &early->spans,
                             &early->groups, error))
        return false;
    early->found = search_may(options, SHORTCUT_EARLY_SPANS);
    memset(marks, 0, bits_words(lines->size) * sizeof *marks);
    for (size_t i = 0, next_line = 0; i < early->spans.count; i++) {
        struct span match = early->spans.items[i];
        if (match.start < next_line || match.start == match.end)
            continue;
        next_line =
            options->reader.scan->line_end(lines->text, match.end, options->reader.terminator) + 1;
        bits_set(marks, next_line - 1);
    }
    return true;
}
