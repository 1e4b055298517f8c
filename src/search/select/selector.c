#include "search/select/selector.h"

#include "search/select/conditions.h"

static bool needs_line_ends(const struct selector *selector)
{
    return search_needs(selector->options, NEED_INVERSION | NEED_NUMBERS);
}

/* Most lines of a sifted batch match, so it misleads the scanner about the input. */
static bool finds_spans_early(const struct selector *selector)
{
    return (search_may(selector->options, SHORTCUT_EARLY_SPANS) ||
            search_needs(selector->options, NEED_TESTED_MATCHES)) &&
           !selector->few_match && scanner_expects_spans(selector->scanners->of[0]);
}

bool selector_prescan(struct selector *selector, struct first_pass *pass, struct text_flags *flags)
{
    if (!search_may(selector->options, SHORTCUT_PRESCAN) || selector->options->lacks_pattern ||
        (!pass->candidates && finds_spans_early(selector)) ||
        (needs_line_ends(selector) && !bitmap_reserve(&selector->ends, pass->size)))
        return false;
    pass->ends = needs_line_ends(selector) ? selector->ends.items : NULL;
    selector->has_ends = !pass->candidates;
    return scanner_prescan(selector->scanners->of[0], *pass, flags);
}

static bool ask(const struct selector *selector, const struct lines *lines,
                struct question question, struct error *error)
{
    return scanners_ask(selector->scanners, lines, lines->size, question, error);
}

/* The scanners saw only the byte that stands for an elided line. This sets the line's own result.
 */
static void correct_elided(const struct selector *selector, const struct chunk *chunk,
                           uint64_t *marks, bool matches)
{
    const struct reader_options *reader = &selector->options->reader;
    size_t end = reader->scan->line_end(chunk->batch.lines.text, 0, reader->terminator);
    (matches ? bits_set : bits_clear)(marks, end);
}

static bool find_line_ends(struct selector *selector, const struct chunk *chunk, bitmap *ends)
{
    const struct batch *batch = &chunk->batch;
    const struct reader_options *reader = &selector->options->reader;
    size_t size = batch->lines.size;
    if (selector->prescanned && selector->has_ends) {
        bitmap spare = *ends;
        *ends = selector->ends;
        selector->ends = spare;
        bits_clear_from(ends->items, size, 64 * bits_words(size));
        return true;
    }
    if (!bitmap_reserve(ends, size))
        return false;
    reader->scan->mark_byte(batch->lines.text, size, reader->terminator, ends->items);
    return true;
}

/* Where no pattern was given, every line is a candidate, unless the first test has a filter. */
static bool mark_candidates(struct selector *selector, struct chunk *chunk, struct error *error)
{
    const struct plan *plan = &selector->options->plan;
    struct tester *tester = &selector->scanners->tester;
    struct selection *selection = &chunk->selection;
    struct block block = lines_block(&chunk->batch.lines);
    uint64_t *marks = selection->marks.bits.items;
    if (plan->invertible > 1 && plan->conditions.items[1].kind == CONDITION_FIELD &&
        tester_filters(tester, plan->conditions.items[1].index))
        return tester_mark_candidates(tester, plan->conditions.items[1].index, block, marks, error);
    if (!find_line_ends(selector, chunk, &selection->unit_ends))
        return error_no_memory(error);
    memcpy(marks, selection->unit_ends.items, bits_words(block.size) * sizeof *marks);
    return selection->has_unit_ends = true;
}

static bool select_lines(struct selector *selector, struct chunk *chunk, struct error *error)
{
    const struct batch *batch = &chunk->batch;
    struct selection *selection = &chunk->selection;
    const struct query *query = selector->query;
    const struct reader_options *reader = &selector->options->reader;
    struct block block = lines_block(&batch->lines);
    uint64_t *marks = selection->marks.bits.items;
    bool any = true;
    struct early_spans *early = &selection->early;
    early->found = !selector->prescanned && !chunk->joins.elided && finds_spans_early(selector);
    struct question first = {ASK_MARK, 0, marks, .any = selector->prescanned ? &any : NULL};
    if (early->found) {
        first = (struct question){ASK_MARK_AND_SPANS, 0, marks, &early->spans,
                                  .groups = &early->groups};
        if (search_may(selector->options, SHORTCUT_EARLY_SPANS))
            tuning_note(&reader->tuning, FAST_EARLY_SPANS);
    }
    if (!(selector->options->lacks_pattern ? mark_candidates(selector, chunk, error)
                                           : ask(selector, &batch->lines, first, error)))
        return false;
    if (any && search_needs(selector->options, NEED_TESTED_MATCHES) &&
        !conditions_test_matches(selector, chunk, marks, error))
        return false;
    if (any && !conditions_narrow(selector, 1, selector->options->plan.invertible, chunk, error))
        return false;
    if (chunk->joins.elided)
        correct_elided(selector, chunk, marks, query_accepts(query, chunk->joins.matches.items));
    selection->whole = (struct span){0, block.size};
    if (needs_line_ends(selector) && !selection->has_unit_ends &&
        !find_line_ends(selector, chunk, &selection->unit_ends))
        return error_no_memory(error);
    selection->has_unit_ends |= search_needs(selector->options, NEED_NUMBERS);
    if (selector->options->invert)
        reader->scan->flip_bits(marks, selection->unit_ends.items, block.size);
    else if (!any)
        blank_bitmap_unchanged(&selection->marks);
    return true;
}

/* Leaves in the scratch the marks of the lines that a test matches. */
static bool mark_test(struct selector *selector, const struct chunk *chunk, size_t test,
                      struct error *error)
{
    const struct batch *batch = &chunk->batch;
    uint64_t *marks = selector->scratch.items;
    memset(marks, 0, bits_words(batch->lines.size) * sizeof *marks);
    if (!ask(selector, &batch->lines, (struct question){ASK_MARK, test, .marks = marks}, error))
        return false;
    if (chunk->joins.elided)
        correct_elided(selector, chunk, marks, chunk->joins.matches.items[test]);
    return true;
}

/* Turns the marks of the records' first lines into their ends. The pieces of records at the batch's
   edges get ends too. A record that is too long ends `whole`, and so is found out with the rest. */
static void find_records(const struct selector *selector, struct block block,
                         struct selection *selection)
{
    const struct search_options *options = selector->options;
    const uint64_t *starts = selector->scratch.items;
    uint64_t *ends = selection->unit_ends.items;
    size_t limit = search_needs(options, NEED_TEXT) ? options->reader.max_line_size : SIZE_MAX;
    struct span *whole = &selection->whole;
    *whole = (struct span){block.size, block.size};
    for (size_t at = bits_next(starts, 0, block.size); at < block.size;
         at = bits_next(starts, at + 1, block.size)) {
        size_t start = options->reader.scan->line_start(block.text, at, options->reader.terminator);
        if (whole->start == block.size)
            whole->start = start;
        else if (start - whole->end - 1 > limit)
            break;
        whole->end = start;
        if (start)
            bits_set(ends, start - 1);
    }
    bits_set(ends, block.size - 1);
}

/* Leaves in the scratch the ends of the records that pass a condition, whether or not it is
   negated, and gives the verdicts on the first and the last. Patterns that do not match are
   VERDICT_MISSING. */
static bool judge_records(struct selector *selector, struct chunk *chunk,
                          struct condition condition, uint8_t verdicts[2], struct error *error)
{
    struct block block = lines_block(&chunk->batch.lines);
    const uint64_t *ends = chunk->selection.unit_ends.items;
    uint64_t *matched = selector->scratch.items;
    struct tester *tester = &selector->scanners->tester;
    if (condition.kind == CONDITION_FIELD) {
        if (!tester_mark_records(tester, condition.index, block, ends, matched, error))
            return false;
        verdicts[0] = tester->verdicts.items[0];
        verdicts[1] = tester->verdicts.items[tester->verdicts.count - 1];
        return true;
    }
    if (!mark_test(selector, chunk, condition.index, error) ||
        (!condition.index && search_needs(selector->options, NEED_TESTED_MATCHES) &&
         !conditions_test_matches(selector, chunk, matched, error)))
        return false;
    uint64_t carry = 0;
    for (size_t k = 0; k < bits_words(block.size); k++)
        matched[k] = carry_to_ends(matched[k], ends[k], &carry);
    verdicts[0] =
        bits_test(matched, bits_next(ends, 0, block.size)) ? VERDICT_PASSES : VERDICT_MISSING;
    verdicts[1] = bits_test(matched, block.size - 1) ? VERDICT_PASSES : VERDICT_MISSING;
    return true;
}

static bool select_records(struct selector *selector, struct chunk *chunk, struct error *error)
{
    const struct batch *batch = &chunk->batch;
    struct selection *selection = &chunk->selection;
    const struct query *query = selector->query;
    const struct plan *plan = &selector->options->plan;
    size_t size = batch->lines.size;
    size_t words = bits_words(size);
    if (!bitmap_reset(&selection->unit_ends, size) ||
        !VECTOR_RESERVE(&selection->edges, 2 * plan->invertible))
        return error_no_memory(error);
    if (!mark_test(selector, chunk, query->conditions, error))
        return false;
    find_records(selector, lines_block(&batch->lines), selection);
    const uint64_t *ends = selection->unit_ends.items;
    uint64_t *marks = memcpy(selection->marks.bits.items, ends, words * sizeof *ends);
    uint64_t *matched = selector->scratch.items;
    size_t head = selection->whole.start;
    for (size_t i = 0; i < plan->invertible; i++) {
        uint8_t verdicts[2];
        if (!judge_records(selector, chunk, plan->conditions.items[i], verdicts, error))
            return false;
        selection->edges.items[i] = verdicts[0];
        selection->edges.items[plan->invertible + i] = verdicts[1];
        uint64_t flip = plan->conditions.items[i].negated ? UINT64_MAX : 0;
        for (size_t k = 0; k < words; k++)
            marks[k] &= matched[k] ^ flip;
    }
    if (selector->options->invert)
        selector->options->reader.scan->flip_bits(marks, ends, size);
    if (head)
        bits_clear(marks, head - 1);
    bits_clear(marks, size - 1);
    return true;
}

static bool select_units(struct selector *selector, struct chunk *chunk, struct error *error)
{
    const struct batch *batch = &chunk->batch;
    struct selection *selection = &chunk->selection;
    size_t size = batch->lines.size;
    selection->has_unit_ends = search_needs(selector->options, NEED_RECORDS);
    if (!blank_bitmap_take(&selection->marks, size) ||
        !tester_begin(&selector->scanners->tester, &selection->known, batch->lines.text, true) ||
        (search_needs(selector->options, NEED_RECORDS | NEED_NEGATION) &&
         !bitmap_reserve(&selector->scratch, size)))
        return error_no_memory(error);
    const struct plan *plan = &selector->options->plan;
    return (plan->needs & NEED_RECORDS ? select_records : select_lines)(selector, chunk, error) &&
           conditions_narrow(selector, plan->invertible, plan->conditions.count, chunk, error);
}

static bool needs_only_counts(const struct selector *selector, uint64_t selected)
{
    return search_may(selector->options, SHORTCUT_JOIN_COUNTS) ||
           (!selected && search_may(selector->options, SHORTCUT_JOIN_EMPTY));
}

/* Leaves the lines before the one that `error` is about. */
static void stop_at_error(struct selector *selector, struct chunk *chunk, const struct error *error)
{
    const struct reader_options *reader = &selector->options->reader;
    struct batch *batch = &chunk->batch;
    struct lines *lines = &batch->lines;
    bool placed = error->offset < lines->size;
    lines->size =
        placed ? reader->scan->line_start(lines->text, error->offset, reader->terminator) : 0;
    lines->unterminated = selector->prescanned = chunk->joins.cut = false;
    batch->last = true;
    batch->fault = (struct fault){.kind = FAULT_FATAL, .error = *error};
    if (placed)
        batch->fault.line =
            reader->scan->count_byte(lines->text, lines->size, reader->terminator) + 1;
}

void selector_select(struct selector *selector, struct chunk *chunk, bool prescanned)
{
    const struct search_options *options = selector->options;
    const struct scan_kernels *scan = options->reader.scan;
    struct selection *selection = &chunk->selection;
    const struct lines *lines = &chunk->batch.lines;
    struct error error;
    selector->prescanned = prescanned;
    while (lines->size && !select_units(selector, chunk, &error))
        stop_at_error(selector, chunk, &error);
    selection->count = selection->line_count = 0;
    selection->only_counts = needs_only_counts(selector, 0);
    if (!lines->size) {
        selection->whole = (struct span){0, 0};
        return;
    }
    if (!selection->marks.blank)
        selection->count = scan->count_bits(selection->marks.bits.items, lines->size);
    selection->only_counts = needs_only_counts(selector, selection->count);
    if (options->style.numbers && !query_has_records(selector->query))
        selection->line_count = scan->count_bits(selection->unit_ends.items, lines->size);
    else if (search_needs(options, NEED_NUMBERS | NEED_ERROR_LINES))
        selection->line_count =
            scan->count_byte(lines->text, lines->size, options->reader.terminator);
    selection->line_count -= selection->line_count && chunk->joins.cut;
    timekeeper_check(selector->timekeeper, &chunk->piece.fault);
}

bool selector_passes_over_empty_lines(struct selector *selector)
{
    struct chunk chunk = {0};
    struct lines *lines = &chunk.batch.lines;
    bool passes = lines_reserve(lines, 1);
    if (passes) {
        lines->text[lines->size++] = selector->options->reader.terminator;
        selector_select(selector, &chunk, false);
        passes = !chunk.selection.count && !chunk.batch.fault.kind;
    }
    chunk_free(&chunk);
    return passes;
}
