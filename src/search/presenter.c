#include "search/presenter.h"

#include <stdlib.h>

#include "output/json.h"

/* Some lines while they are presented. */
struct showing {
    struct presenter *presenter;
    const struct lines *lines;
    struct piece *piece;
    size_t size;      /* of the text that comes before any fault */
    size_t span, hit; /* the next of each */
    size_t counted;   /* the text up to here is in `lines_before` */
    uint64_t lines_before;
    const uint64_t *line_ends; /* or NULL */
};

bool presenter_wants_spans(const struct search_options *options)
{
    if (options->invert && !options->before && !options->after)
        return false;
    if (options->report == REPORT_LINES)
        return style_shows_spans(&options->style);
    return report_shows_text(options->report);
}

bool presenter_wants_which(const struct search_options *options)
{
    return options->report == REPORT_COUNT_EACH ||
           (report_prints_lines(options->report) && options->style.which);
}

static size_t main_pattern_count(const struct presenter *presenter)
{
    return presenter->selector->query->terms.items[0].count;
}

bool presenter_init(struct presenter *presenter, struct selector *selector)
{
    *presenter = (struct presenter){.selector = selector, .options = selector->options};
    if (presenter->options->report != REPORT_COUNT_EACH)
        return true;
    presenter->pattern_counts = calloc(main_pattern_count(presenter) + 1, sizeof(uint64_t));
    return presenter->pattern_counts;
}

void presenter_free(struct presenter *presenter)
{
    free(presenter->listing.units.items);
    free(presenter->marks.items);
    free(presenter->spans.items);
    free(presenter->hits.items);
    free(presenter->patterns.items);
    free(presenter->pattern_counts);
    tally_free(&presenter->tally);
}

bool presenter_merge(struct presenter *presenter, const struct presenter *other)
{
    for (size_t i = 0; presenter->pattern_counts && i < main_pattern_count(presenter); i++)
        presenter->pattern_counts[i] += other->pattern_counts[i];
    return tally_merge(&presenter->tally, &other->tally);
}

/* Where the terminator is of the line at `start` in `unit`. */
static size_t line_end(const struct showing *showing, struct span unit, size_t start)
{
    if (!query_has_records(showing->presenter->selector->query))
        return unit.end - 1;
    const struct reader_options *reader = &showing->presenter->options->reader;
    return reader->scan->line_end(showing->lines->text, start, reader->terminator);
}

/* Marks the lines of the listed units that hold matches, in presenter->marks. */
static bool mark_listed(const struct showing *showing)
{
    struct presenter *presenter = showing->presenter;
    enum unit_role matching = presenter->options->invert ? UNIT_CONTEXT : UNIT_SELECTED;
    if (!bitmap_reset(&presenter->marks, showing->size))
        return false;
    for (size_t i = 0; i < presenter->listing.units.count; i++) {
        struct unit unit = presenter->listing.units.items[i];
        for (size_t at = unit.place.start; unit.role == matching && at < unit.place.end; at++) {
            at = line_end(showing, unit.place, at);
            bits_set(presenter->marks.items, at);
        }
    }
    return true;
}

static bool ask_scanners(const struct showing *showing, const uint64_t *marks, struct error *error)
{
    struct presenter *presenter = showing->presenter;
    const struct selector *selector = presenter->selector;
    struct block block = {showing->lines->text, showing->size, showing->lines->ascii};
    presenter->spans.count = presenter->hits.count = 0;
    if (!block.size)
        return true;
    if (presenter_wants_spans(presenter->options) &&
        !scanner_spans(selector->scanners[selector->query->shown], block, marks, &presenter->spans,
                       error))
        return false;
    return !presenter_wants_which(presenter->options) ||
           scanner_which(selector->scanners[0], block, marks, &presenter->hits, error);
}

/* Finds the spans and hits of the marked lines, or of the listed ones if `marks` is NULL. At a line
   where that fails, the showing ends with a fault. */
static void find_details(struct showing *showing, const uint64_t *marks)
{
    struct presenter *presenter = showing->presenter;
    const struct reader_options *reader = &presenter->options->reader;
    const uint8_t *text = showing->lines->text;
    struct fault *fault = &showing->piece->fault;
    if (!marks && mark_listed(showing))
        marks = presenter->marks.items;
    if (!marks) {
        fault_no_memory(fault);
        showing->size = 0;
    }
    while (!ask_scanners(showing, marks, &fault->error)) {
        size_t size = showing->size;
        fault->kind = FAULT_FATAL;
        fault->line = showing->size = 0;
        if (fault->error.offset >= size || !bitmap_reserve(&presenter->marks, size))
            continue;
        showing->size = reader->scan->line_start(text, fault->error.offset, reader->terminator);
        fault->line = showing->lines_before + 1 +
                      reader->scan->count_byte(text, showing->size, reader->terminator);
        marks = memmove(presenter->marks.items, marks, bits_words(size) * sizeof *marks);
        bits_clear_from(presenter->marks.items, showing->size, size);
    }
}

/* Under GNU's rule, a match with an encoding error is hidden, with the rest of its line. */
static void hide_invalid_matches(const struct showing *showing)
{
    const struct reader_options *reader = &showing->presenter->options->reader;
    span_list *spans = &showing->presenter->spans;
    const uint8_t *text = showing->lines->text;
    size_t kept = 0;
    for (size_t i = 0, hidden = 0; i < spans->count; i++) {
        struct span match = spans->items[i];
        if (match.start < hidden)
            continue;
        if (reader->scan->is_utf8(text + match.start, match.end - match.start)) {
            spans->items[kept++] = match;
            continue;
        }
        showing->piece->hid_text = true;
        hidden = reader->scan->line_end(text, match.end, reader->terminator);
    }
    spans->count = kept;
}

static int by_index(const void *left, const void *right)
{
    size_t a = *(const size_t *)left;
    size_t b = *(const size_t *)right;
    return (a > b) - (a < b);
}

/* Gathers in presenter->patterns those that match the next unit, which ends at `end`. */
static void gather_patterns(struct showing *showing, size_t end)
{
    const hit_list *hits = &showing->presenter->hits;
    __typeof__(&showing->presenter->patterns) patterns = &showing->presenter->patterns;
    size_t first = showing->hit;
    patterns->count = 0;
    for (; showing->hit < hits->count && hits->items[showing->hit].line_end < end; showing->hit++)
        if (!VECTOR_PUSH(patterns, hits->items[showing->hit].pattern))
            fault_no_memory(&showing->piece->fault);
    if (!patterns->count || hits->items[first].line_end == hits->items[showing->hit - 1].line_end)
        return;
    qsort(patterns->items, patterns->count, sizeof *patterns->items, by_index);
    size_t kept = 1;
    for (size_t i = 1; i < patterns->count; i++)
        if (patterns->items[i] != patterns->items[kept - 1])
            patterns->items[kept++] = patterns->items[i];
    patterns->count = kept;
}

/* The number of the line at `place`, which follows all those that were numbered before. */
static inline uint64_t number_line(struct showing *showing, struct span place)
{
    const struct reader_options *reader = &showing->presenter->options->reader;
    size_t start = showing->counted;
    if (start < place.start)
        showing->lines_before +=
            showing->line_ends
                ? reader->scan->count_bits_between(showing->line_ends, start, place.start)
                : reader->scan->count_byte(showing->lines->text + start, place.start - start,
                                           reader->terminator);
    showing->counted = place.end + 1;
    return ++showing->lines_before;
}

/* Fills in what is particular to the line at `place`, which follows all those before. */
static void describe_line(struct showing *showing, struct span place, struct printed_line *line)
{
    const struct search_options *options = showing->presenter->options;
    const span_list *spans = &showing->presenter->spans;
    const struct lines *lines = showing->lines;
    line->place = place;
    if (options->style.numbers)
        line->number = number_line(showing, place);
    if (options->style.offsets)
        line->offset = lines_offset(lines, place.start);
    line->unterminated = lines->unterminated && place.end + 1 == lines->size;
    while (showing->span < spans->count && spans->items[showing->span].start < place.start)
        showing->span++;
    size_t first = showing->span;
    while (showing->span < spans->count && spans->items[showing->span].start < place.end)
        showing->span++;
    line->span_count = showing->span - first;
    line->spans = line->span_count ? spans->items + first : NULL;
}

static void print_unit(struct showing *showing, struct unit unit)
{
    const struct presenter *presenter = showing->presenter;
    const struct search_options *options = presenter->options;
    struct piece *piece = showing->piece;
    struct printed_line line = {.block = showing->lines->text,
                                .selected = unit.role == UNIT_SELECTED};
    if (line.selected && options->style.which) {
        gather_patterns(showing, unit.place.end);
        line.patterns = presenter->patterns.items;
        line.pattern_count = presenter->patterns.count;
    }
    for (size_t at = unit.place.start; at < unit.place.end; at = line.place.end + 1) {
        size_t end = line_end(showing, unit.place, at);
        if (options->report == REPORT_LINES) {
            describe_line(showing, (struct span){at, end}, &line);
            print_line(&options->style, piece->label, &line, &piece->text);
            continue;
        }
        /* A selected record is one message. Its further lines are counted with the next gap. */
        describe_line(showing, (struct span){at, line.selected ? unit.place.end - 1 : end}, &line);
        showing->counted = end + 1;
        json_line(piece->label, &line, &piece->text);
        piece->matches += line.selected ? line.span_count : 0;
    }
}

static inline void print_simply(struct showing *showing, struct unit unit)
{
    const struct style *style = &showing->presenter->options->style;
    struct span place = {unit.place.start, unit.place.end - 1};
    print_simple_line(style, showing->piece->label, unit.role == UNIT_SELECTED,
                      style->numbers ? number_line(showing, place) : 0,
                      showing->lines->text + place.start, unit.place.end - place.start,
                      &showing->piece->text);
}

/* Copies the line from the file, a stretch at a time. False after a fault. */
static bool print_elided(struct showing *showing, struct unit unit)
{
    const struct style *style = &showing->presenter->options->style;
    struct piece *piece = showing->piece;
    struct printed_line line = {.selected = unit.role == UNIT_SELECTED};
    describe_line(showing, (struct span){unit.place.start, unit.place.end - 1}, &line);
    print_line_prefix(style, piece->label, &line, &piece->text);
    uint64_t at = lines_offset(showing->lines, line.place.start);
    uint64_t end = lines_offset(showing->lines, line.place.end);
    for (size_t size; at < end; at += size) {
        size = end - at < BUFFER_LIMIT ? (size_t)(end - at) : BUFFER_LIMIT;
        uint8_t *room = buffer_make_room(&piece->text, &size);
        if (!room || !reader_read_again(piece->reader, at, room, size, &piece->fault))
            break;
        piece->text.size += size;
    }
    buffer_put_byte(&piece->text, style->terminator);
    return at == end;
}

static void show_units(struct showing *showing)
{
    struct presenter *presenter = showing->presenter;
    const struct search_options *options = presenter->options;
    const struct unit *units = presenter->listing.units.items;
    size_t count = presenter->listing.units.count;
    struct piece *piece = showing->piece;
    bool copies = options->report == REPORT_LINES && !options->style.only_matching &&
                  style_is_bare(&options->style, piece->label) && !showing->lines->holes.count;
    bool simple = options->report == REPORT_LINES && style_is_simple(&options->style) &&
                  !query_has_records(presenter->selector->query);
    for (size_t i = 0; i < count && units[i].place.end <= showing->size; i++) {
        struct span place = units[i].place;
        if (units[i].role == UNIT_SEPARATOR) {
            print_group_separator(&options->style, &piece->text);
        } else if (copies) {
            while (i + 1 < count && units[i + 1].place.start == place.end &&
                   units[i + 1].role != UNIT_SEPARATOR)
                place.end = units[++i].place.end;
            buffer_put(&piece->text, showing->lines->text + place.start, place.end - place.start);
        } else if (presenter->selector->help.reads_again &&
                   lines_is_elided(showing->lines, (struct span){place.start, place.end - 1})) {
            if (!print_elided(showing, units[i]))
                return;
        } else if (simple) {
            print_simply(showing, units[i]);
        } else if (options->report == REPORT_COUNT_EACH) {
            gather_patterns(showing, place.end);
            for (size_t k = 0; k < presenter->patterns.count; k++)
                presenter->pattern_counts[presenter->patterns.items[k]]++;
        } else {
            print_unit(showing, units[i]);
        }
    }
}

/* Whether the spans or hits are all that the report needs, so that no unit has to be listed. */
static bool needs_no_units(const struct presenter *presenter, const struct label *label)
{
    const struct search_options *options = presenter->options;
    if (options->report == REPORT_LINES)
        return options->style.only_matching && !options->context &&
               style_is_bare(&options->style, label);
    if (options->report == REPORT_COUNT_EACH)
        return !query_has_records(presenter->selector->query);
    return options->report == REPORT_TALLY;
}

static void show_details(const struct showing *showing)
{
    struct presenter *presenter = showing->presenter;
    const struct search_options *options = presenter->options;
    struct buffer *out = &showing->piece->text;
    for (size_t i = 0; i < presenter->hits.count; i++)
        presenter->pattern_counts[presenter->hits.items[i].pattern]++;
    for (size_t i = 0; i < presenter->spans.count; i++) {
        const uint8_t *text = showing->lines->text + presenter->spans.items[i].start;
        size_t size = presenter->spans.items[i].end - presenter->spans.items[i].start;
        if (options->report == REPORT_LINES) {
            buffer_put_short(out, text, size);
            buffer_put_byte(out, options->style.terminator);
        } else if (!tally_add(&presenter->tally, text, size, 1)) {
            fault_no_memory(&showing->piece->fault);
            return;
        }
    }
}

/* `marks`, unless NULL, are those of the lines that hold matches. */
static void show(struct showing *showing, const uint64_t *marks)
{
    struct presenter *presenter = showing->presenter;
    const struct search_options *options = presenter->options;
    struct piece *piece = showing->piece;
    if (piece->fault.kind)
        return;
    showing->size = showing->lines->size;
    presenter->spans.count = presenter->hits.count = 0;
    if (presenter_wants_spans(options) || presenter_wants_which(options))
        find_details(showing, marks);
    if (options->hide_invalid && options->style.only_matching && !showing->lines->ascii)
        hide_invalid_matches(showing);
    if (needs_no_units(presenter, piece->label))
        show_details(showing);
    else
        show_units(showing);
    if (piece->text.failed)
        fault_no_memory(&piece->fault);
}

static bool check_listing(const struct listing *listing, struct piece *piece)
{
    piece->hid_text |= listing->hid_text;
    return listing->failed ? fault_no_memory(&piece->fault) : listing->units.count > 0;
}

void present_listing(struct presenter *presenter, const struct lines *lines, uint64_t lines_before,
                     struct piece *piece)
{
    struct showing showing = {presenter, lines, piece, .lines_before = lines_before};
    if (check_listing(&presenter->listing, piece))
        show(&showing, NULL);
}

struct trail present_passage(struct presenter *presenter, const struct passage *passage,
                             struct piece *piece)
{
    struct showing showing = {presenter, passage->lines, piece,
                              .lines_before = passage->lines_before};
    bool of_lines = !query_has_records(presenter->selector->query);
    bool marks_match = of_lines && !presenter->options->invert;
    showing.line_ends = of_lines ? passage->unit_ends : NULL;
    struct trail trail = passage->trail;
    if (!marks_match || !needs_no_units(presenter, piece->label)) {
        trail = context_list(presenter->options, passage, &presenter->listing);
        if (!check_listing(&presenter->listing, piece))
            return trail;
    }
    show(&showing, marks_match ? passage->marks : NULL);
    return trail;
}
