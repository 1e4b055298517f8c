#include "search/selector.h"

#include <stdlib.h>

void selection_free(struct selection *selection)
{
    free(selection->marks.bits.items);
    free(selection->unit_ends.items);
    free(selection->edges.items);
}

static bool take_spill(void *context, bool first, const uint8_t *piece, size_t size,
                       struct error *error)
{
    const struct selector *selector = context;
    for (size_t i = 0; i < selector->query->tests; i++) {
        if (first)
            scanner_begin_line(selector->scanners[i]);
        if (!scanner_feed_line(selector->scanners[i], piece, size, error))
            return false;
    }
    return true;
}

static clues skim_piece(void *context, struct block piece)
{
    const struct selector *selector = context;
    return scanner_skim(selector->scanners[0], piece);
}

static bool find_cut(void *context, const uint8_t *text, size_t size, struct span *cut, bool *found,
                     struct error *error)
{
    const struct selector *selector = context;
    return scanner_find_cut(selector->scanners[0], text, size, cut, found, error);
}

/* Whether it is enough to know the matches, and the number of lines that have one. */
static bool may_cut_lines(const struct search_options *options)
{
    enum report report = options->report;
    const struct style *style = &options->style;
    bool of_matches = report == REPORT_LINES && style->only_matching && !style->which;
    return (of_matches || report == REPORT_TALLY || report == REPORT_COUNT ||
            report == REPORT_TOTAL) &&
           !options->invert && !options->context && !options->hide_invalid &&
           tuning_allows(&options->reader.tuning, FAST_CUT);
}

static struct long_line_help help_of(struct selector *selector)
{
    const struct query *query = selector->query;
    const struct search_options *options = selector->options;
    bool needs_text = report_needs_text(options->report);
    return (struct long_line_help){
        .take = query->plain ? take_spill : NULL,
        .cut = query->tests == 1 && may_cut_lines(options) ? find_cut : NULL,
        .skim = skim_piece,
        .overlap = query->tests == 1 ? matcher_skim_overlap(query->terms.items[0].matcher) : 0,
        .shows_matching = needs_text && (options->context || !options->invert),
        .shows_others = needs_text && (options->context || options->invert),
        .reads_again = !query_has_records(query) && options->report == REPORT_LINES &&
                       !style_shows_spans(&options->style) && !options->style.which &&
                       !options->hide_invalid,
        .spare = &selector->spare,
        .context = selector,
    };
}

static bool needs_line_ends(const struct selector *selector)
{
    return selector->options->invert || selector_maps_units(selector);
}

static bool take_look(void *context, struct first_pass pass, struct text_flags *text_flags)
{
    struct selector *selector = context;
    if (query_has_records(selector->query) ||
        (needs_line_ends(selector) && !bitmap_reserve(&selector->ends, pass.size)))
        return false;
    pass.ends = needs_line_ends(selector) ? selector->ends.items : NULL;
    return scanner_prescan(selector->scanners[0], pass, text_flags);
}

bool selector_init(struct selector *selector, const struct query *query,
                   const struct search_options *options)
{
    size_t count = query->terms.count;
    *selector = (struct selector){
        .query = query,
        .options = options,
        .scanners = calloc(count, sizeof(struct scanner *)),
        .spill_matches = calloc(count, sizeof(bool)),
        .lookout = {take_look, selector},
    };
    selector->help = help_of(selector);
    if (!selector->scanners || !selector->spill_matches)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!(selector->scanners[i] = scanner_new(query->terms.items[i].matcher)))
            return false;
    return true;
}

void selector_free(struct selector *selector)
{
    for (size_t i = 0; selector->scanners && i < selector->query->terms.count; i++)
        if (selector->scanners[i])
            scanner_free(selector->scanners[i]);
    free(selector->scanners);
    free(selector->spill_matches);
    free(selector->ends.items);
    free(selector->scratch.items);
    lines_free(&selector->spare);
}

void selector_add_stats(const struct selector *selector, struct match_stats *stats)
{
    for (size_t i = 0; i < selector->query->terms.count; i++)
        scanner_add_stats(selector->scanners[i], stats);
}

static size_t first_line_end(const struct selector *selector, const struct lines *lines)
{
    const struct reader_options *reader = &selector->options->reader;
    return reader->scan->line_end(lines->text, 0, reader->terminator);
}

static bool finish_spill(struct selector *selector, const struct batch *batch, struct error *error)
{
    const struct lines *lines = &batch->lines;
    if (batch->skimmed != CLUE_DOUBT) {
        selector->spill_matches[0] = batch->skimmed & CLUE_MATCH;
        return true;
    }
    if (!take_spill(selector, false, lines->text, first_line_end(selector, lines), error))
        return false;
    for (size_t i = 0; i < selector->query->tests; i++)
        if (!scanner_end_line(selector->scanners[i], &selector->spill_matches[i], error))
            return false;
    return true;
}

/* The scanners' verdict on what is left of a spilled line gives way to that on all of it. */
static void correct_spilled(const struct selector *selector, const struct batch *batch,
                            uint64_t *marks, bool matches)
{
    (matches ? bits_set : bits_clear)(marks, first_line_end(selector, &batch->lines));
}

static bool find_line_ends(struct selector *selector, const struct batch *batch, bitmap *ends)
{
    const struct reader_options *reader = &selector->options->reader;
    size_t size = batch->lines.size;
    if (batch->prescanned) {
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

static bool select_lines(struct selector *selector, const struct batch *batch,
                         struct selection *selection, struct error *error)
{
    const struct query *query = selector->query;
    const struct reader_options *reader = &selector->options->reader;
    struct block block = lines_block(&batch->lines);
    uint64_t *marks = selection->marks.bits.items;
    size_t words = bits_words(block.size);
    bool any = true;
    if (batch->prescanned
            ? !scanner_mark_prescanned(selector->scanners[0], block, marks, &any, error)
            : !scanner_mark(selector->scanners[0], block, marks, error))
        return false;
    for (size_t i = 1; any && i < query->conditions; i++) {
        uint64_t *narrowed = marks;
        if (query->terms.items[i].role == ROLE_NOT)
            narrowed = memcpy(selector->scratch.items, marks, words * sizeof *marks);
        if (!scanner_narrow(selector->scanners[i], block, narrowed, error))
            return false;
        for (size_t k = 0; narrowed != marks && k < words; k++)
            marks[k] &= ~narrowed[k];
    }
    if (batch->spilled)
        correct_spilled(selector, batch, marks, query_accepts(query, selector->spill_matches));
    selection->whole = (struct span){0, block.size};
    if (needs_line_ends(selector) && !find_line_ends(selector, batch, &selection->unit_ends))
        return error_no_memory(error);
    if (selector->options->invert)
        reader->scan->flip_bits(marks, selection->unit_ends.items, block.size);
    else if (!any)
        blank_bitmap_unchanged(&selection->marks);
    return true;
}

/* Leaves in the scratch the marks of the lines that a test matches. */
static bool mark_test(struct selector *selector, const struct batch *batch, size_t test,
                      struct error *error)
{
    uint64_t *marks = selector->scratch.items;
    memset(marks, 0, bits_words(batch->lines.size) * sizeof *marks);
    if (!scanner_mark(selector->scanners[test], lines_block(&batch->lines), marks, error))
        return false;
    if (batch->spilled)
        correct_spilled(selector, batch, marks, selector->spill_matches[test]);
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
    size_t limit = report_needs_text(options->report) ? options->reader.max_line_size : SIZE_MAX;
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

static bool select_records(struct selector *selector, const struct batch *batch,
                           struct selection *selection, struct error *error)
{
    const struct query *query = selector->query;
    size_t size = batch->lines.size;
    size_t words = bits_words(size);
    if (!bitmap_reset(&selection->unit_ends, size) ||
        !VECTOR_RESERVE(&selection->edges, 2 * query->conditions))
        return error_no_memory(error);
    if (!mark_test(selector, batch, query->conditions, error))
        return false;
    find_records(selector, lines_block(&batch->lines), selection);
    const uint64_t *ends = selection->unit_ends.items;
    uint64_t *marks = memcpy(selection->marks.bits.items, ends, words * sizeof *ends);
    uint64_t *matched = selector->scratch.items;
    size_t head = selection->whole.start;
    for (size_t i = 0; i < query->conditions; i++) {
        if (!mark_test(selector, batch, i, error))
            return false;
        uint64_t carry = 0;
        for (size_t k = 0; k < words; k++)
            matched[k] = carry_to_ends(matched[k], ends[k], &carry);
        selection->edges.items[i] = head && bits_test(matched, head - 1);
        selection->edges.items[query->conditions + i] = bits_test(matched, size - 1);
        uint64_t flip = query->terms.items[i].role == ROLE_NOT ? UINT64_MAX : 0;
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

static bool select_units(struct selector *selector, const struct batch *batch,
                         struct selection *selection, struct error *error)
{
    size_t size = batch->lines.size;
    if (!blank_bitmap_take(&selection->marks, size) ||
        (selector->query->tests > 1 && !bitmap_reserve(&selector->scratch, size)))
        return error_no_memory(error);
    if (batch->spilled && !finish_spill(selector, batch, error))
        return false;
    if (query_has_records(selector->query))
        return select_records(selector, batch, selection, error);
    return select_lines(selector, batch, selection, error);
}

static bool needs_only_counts(const struct selector *selector, uint64_t selected)
{
    const struct search_options *options = selector->options;
    bool sums = !report_needs_text(options->report) && !report_needs_one_line(options->report) &&
                options->max_count == NO_MAX_COUNT;
    return !query_has_records(selector->query) && (sums || (!selected && !options->context));
}

void selector_select(struct selector *selector, struct batch *batch, struct selection *selection)
{
    const struct search_options *options = selector->options;
    const struct scan_kernels *scan = options->reader.scan;
    uint8_t terminator = options->reader.terminator;
    struct lines *lines = &batch->lines;
    struct error error;
    while (lines->size && !select_units(selector, batch, selection, &error)) {
        bool placed =
            error.offset < lines->size && (!batch->spilled || batch->skimmed != CLUE_DOUBT);
        lines->size = placed ? scan->line_start(lines->text, error.offset, terminator) : 0;
        lines->unterminated = batch->prescanned = batch->cut = false;
        batch->last = true;
        batch->fault = (struct fault){FAULT_FATAL, 0, error};
        if (placed)
            batch->fault.line = scan->count_byte(lines->text, lines->size, terminator) + 1;
    }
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
    else if (options->style.numbers || !selector->query->plain)
        selection->line_count = scan->count_byte(lines->text, lines->size, terminator);
    selection->line_count -= selection->line_count && batch->cut;
}
