#include "search/report/presenter.h"

#include <stdlib.h>

#include "output/json.h"

/* The state of presenting one block of lines. */
struct showing {
    struct presenter *presenter;
    const struct lines *lines;
    struct piece *piece;
    size_t size;      /* of the text that comes before any fault */
    size_t span, hit; /* the next of each */
    size_t counted;   /* the text up to here is in `lines_before` */
    uint64_t lines_before;
    const uint64_t *line_ends;  /* or NULL */
    struct early_spans *early;  /* or NULL */
    struct known_values *known; /* or NULL */
};

bool presenter_init(struct presenter *presenter, struct scanners *scanners,
                    struct timekeeper *timekeeper)
{
    *presenter = (struct presenter){.query = scanners->query,
                                    .options = scanners->options,
                                    .timekeeper = timekeeper,
                                    .details.scanners = scanners};
    return totals_init(&presenter->totals, &scanners->tester);
}

void presenter_free(struct presenter *presenter)
{
    free(presenter->listing.units.items);
    details_free(&presenter->details);
    free(presenter->replacement.bytes);
    free(presenter->listing.lines_before.items);
    free(presenter->patterns.items);
    totals_free(&presenter->totals);
}

/* Where the terminator is of the line at `start` in `unit`. */
static size_t line_end(const struct showing *showing, struct span unit, size_t start)
{
    if (!query_has_records(showing->presenter->query))
        return unit.end - 1;
    const struct reader_options *reader = &showing->presenter->options->reader;
    return reader->scan->line_end(showing->lines->text, start, reader->terminator);
}

/* Marks the lines of the listed units that hold matches. NULL if memory ran out. */
static uint64_t *mark_listed(const struct showing *showing)
{
    struct presenter *presenter = showing->presenter;
    enum unit_role matching = presenter->options->invert ? UNIT_CONTEXT : UNIT_SELECTED;
    if (!bitmap_reset(&presenter->details.marks, showing->size))
        return NULL;
    for (size_t i = 0; i < presenter->listing.units.count; i++) {
        struct unit unit = presenter->listing.units.items[i];
        for (size_t at = unit.place.start; unit.role == matching && at < unit.place.end; at++) {
            at = line_end(showing, unit.place, at);
            bits_set(presenter->details.marks.items, at);
        }
    }
    return presenter->details.marks.items;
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
    const hit_list *hits = &showing->presenter->details.hits;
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

/* Fills in the number, offset and spans of the line at `place`. Lines must come in order. */
static void describe_line(struct showing *showing, struct span place, struct printed_line *line)
{
    const struct search_options *options = showing->presenter->options;
    const span_list *spans = &showing->presenter->details.spans;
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
    while (showing->span < spans->count && spans->items[showing->span].start <= place.end)
        showing->span++;
    line->span_count = showing->span - first;
    line->spans = line->span_count ? spans->items + first : NULL;
    if (line->span_count) {
        const struct details *details = &showing->presenter->details;
        size_t stride = options->group_count;
        line->groups = stride ? details->groups.items + first * stride : NULL;
        line->unreplaced = details->unreplaced.count ? details->unreplaced.items + first : NULL;
    }
}

static void print_unit(struct showing *showing, struct unit unit)
{
    struct tester *tester = &showing->presenter->details.scanners->tester;
    struct presenter *presenter = showing->presenter;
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
        bool as_it_is = options->passthru && !line.selected;
        /* A record is one row, and a selected one is one message. Its further lines are counted
         * with the next gap. */
        bool is_whole = options->report == REPORT_FIELDS
                            ? !as_it_is
                            : options->report == REPORT_JSON && line.selected;
        describe_line(showing, (struct span){at, is_whole ? unit.place.end - 1 : end}, &line);
        showing->counted = end + 1;
        if (options->report == REPORT_JSON) {
            struct json_fields fields = {field_row_put_json, tester, options->rows_of_matches};
            json_line(&options->style, piece->label, &line, options->fields.count ? &fields : NULL,
                      &presenter->replacement, &piece->text);
        } else if (as_it_is) {
            print_line_prefix(&options->style, piece->label, &line, &piece->text);
            buffer_put(&piece->text, line.block + at, end + 1 - at);
        } else if (is_whole) {
            field_rows_print(tester, piece->label, &line, &presenter->replacement, &piece->text);
        } else {
            print_line(&options->style, piece->label, &line, &piece->text);
        }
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

/* Copies the line from the file, a part at a time. False after a fault. */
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

static void count_unit(struct showing *showing, struct unit unit)
{
    struct presenter *presenter = showing->presenter;
    struct printed_line line = {.block = showing->lines->text};
    describe_line(showing, (struct span){unit.place.start, unit.place.end - 1}, &line);
    if (search_needs(presenter->options, NEED_WHICH))
        gather_patterns(showing, unit.place.end);
    line.patterns = presenter->patterns.items;
    line.pattern_count = presenter->patterns.count;
    if (!showing->piece->fault.kind && !totals_add(&presenter->totals, &line, unit.time))
        fault_no_memory(&showing->piece->fault);
}

static void show_units(struct showing *showing)
{
    struct presenter *presenter = showing->presenter;
    const struct search_options *options = presenter->options;
    const struct style *style = &options->style;
    const struct unit *units = presenter->listing.units.items;
    size_t count = presenter->listing.units.count;
    struct piece *piece = showing->piece;
    bool elides = showing->lines->has_elided && search_may(options, SHORTCUT_PRINT_FROM_FILE);
    bool copies = options->report == REPORT_LINES && !style_shows_spans(style) &&
                  style_is_bare(style, piece->label) && !elides;
    bool simple = options->report == REPORT_LINES && style_is_simple(style) &&
                  !query_has_records(presenter->query);
    for (size_t i = 0; i < count && units[i].place.end <= showing->size; i++) {
        struct span place = units[i].place;
        if (presenter->listing.lines_before.count) {
            showing->lines_before = presenter->listing.lines_before.items[i];
            showing->counted = place.start;
        }
        if (units[i].role == UNIT_SEPARATOR) {
            print_group_separator(style, &piece->text);
        } else if (copies) {
            while (i + 1 < count && units[i + 1].place.start == place.end &&
                   units[i + 1].role != UNIT_SEPARATOR && !options->merge)
                place.end = units[++i].place.end;
            buffer_put(&piece->text, showing->lines->text + place.start, place.end - place.start);
        } else if (elides &&
                   lines_is_elided(showing->lines, (struct span){place.start, place.end - 1})) {
            if (!print_elided(showing, units[i]))
                return;
        } else if (simple) {
            print_simply(showing, units[i]);
        } else if (search_needs(options, NEED_PRINTED)) {
            print_unit(showing, units[i]);
        } else {
            count_unit(showing, units[i]);
        }
        if (options->merge &&
            !VECTOR_PUSH(&piece->timed, (struct timed_text){units[i].time, piece->text.size}))
            fault_no_memory(&piece->fault);
    }
}

/* Whether the spans or hits are all that the report needs, so that no unit has to be listed. */
static bool needs_no_units(const struct presenter *presenter, const struct label *label)
{
    const struct search_options *options = presenter->options;
    if (search_needs(options, NEED_PRINTED))
        return options->report == REPORT_LINES && options->style.only_matching &&
               !search_needs(options, NEED_CONTEXT | NEED_TIMES) &&
               style_is_bare(&options->style, label);
    return options->report == REPORT_JSON_SUMMARY ||
           (!search_needs(options, NEED_TIMES | NEED_FIELDS) &&
            !(search_needs(options, NEED_WHICH) &&
              search_needs(options, NEED_RECORDS | NEED_SPANS)));
}

static void print_matches(const struct style *style, const struct printed_line *all,
                          struct buffer *out)
{
    for (size_t i = 0; i < all->span_count; i++) {
        if (style->replacement)
            print_replacement(style, all, i, out);
        else
            buffer_put_short(out, all->block + all->spans[i].start,
                             all->spans[i].end - all->spans[i].start);
        buffer_put_byte(out, style->terminator);
    }
}

static void show_details(const struct showing *showing)
{
    struct presenter *presenter = showing->presenter;
    const struct details *details = &presenter->details;
    const struct printed_line all = {showing->lines->text, .spans = details->spans.items,
                                     .span_count = details->spans.count,
                                     .groups = details->groups.items};
    bool counted = true;
    if (presenter->options->report == REPORT_LINES)
        print_matches(&presenter->options->style, &all, &showing->piece->text);
    else if (presenter->options->report == REPORT_JSON_SUMMARY)
        showing->piece->matches += all.span_count;
    else if (all.span_count)
        counted = totals_add(&presenter->totals, &all, INSTANT_NONE);
    for (size_t i = 0; counted && i < details->hits.count; i++)
        counted = totals_count(&presenter->totals, INSTANT_NONE, details->hits.items[i].pattern, 1);
    if (!counted)
        fault_no_memory(&showing->piece->fault);
}

/* `marks`, unless NULL, are those of the lines that hold matches. */
static void show(struct showing *showing, uint64_t *marks)
{
    struct presenter *presenter = showing->presenter;
    struct details *details = &presenter->details;
    const struct search_options *options = presenter->options;
    struct piece *piece = showing->piece;
    if (piece->fault.kind)
        return;
    showing->size = showing->lines->size;
    (void)tester_begin(presenter->totals.tester, showing->known, showing->lines->text, false);
    details->spans.count = details->hits.count = 0;
    if (search_needs(options, NEED_SPANS | NEED_WHICH)) {
        if (!marks && !(marks = mark_listed(showing))) {
            fault_no_memory(&piece->fault);
            return;
        }
        showing->size = details_find(details, showing->lines, marks, showing->early,
                                     showing->lines_before, &piece->fault);
    }
    if (options->hide_invalid && options->style.only_matching && !showing->lines->ascii)
        piece->hid_text |= details_hide_invalid(details, showing->lines);
    if (needs_no_units(presenter, piece->label))
        show_details(showing);
    else
        show_units(showing);
    if (presenter->totals.tester->reader.is_fast && search_needs(options, NEED_FIELDS))
        tuning_note(&options->reader.tuning, FAST_STRUCTURE);
    if (piece->text.failed || presenter->totals.tester->reader.failed)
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
    if (check_listing(&presenter->listing, piece))
        show(&(struct showing){presenter, lines, piece, .lines_before = lines_before}, NULL);
}

static bool walk_passage(const struct presenter *presenter, const struct passage *passage,
                         struct stamp_walk *walk)
{
    return timekeeper_walk(presenter->timekeeper, passage->frame, lines_block(passage->lines),
                           passage->marks,
                           query_has_records(presenter->query) ? passage->unit_ends : NULL, walk);
}

/* Gives each listed unit its time. The listing has no context here, but may lack a hidden unit. */
static bool add_times(struct presenter *presenter, const struct passage *passage)
{
    struct listing *listing = &presenter->listing;
    struct stamp_walk walk;
    if (!walk_passage(presenter, passage, &walk))
        return false;
    for (size_t next = 0; stamp_walk_next(&walk);)
        for (size_t i = 0; i < walk.count && next < listing->units.count; i++)
            if (walk.lines[i].start == listing->units.items[next].place.start)
                listing->units.items[next++].time =
                    walk.times[i] == INSTANT_NONE ? passage->time_before : walk.times[i];
    return true;
}

struct trail presenter_list(struct presenter *presenter, const struct passage *passage)
{
    const struct search_options *options = presenter->options;
    struct trail trail = context_list(options, passage, &presenter->listing);
    if (search_needs(options, NEED_TIMES))
        presenter->listing.failed |= !add_times(presenter, passage);
    return trail;
}

static bool count_by_time(struct presenter *presenter, const struct passage *passage)
{
    const struct scan_kernels *scan = presenter->options->reader.scan;

    struct stamp_walk walk;
    if (!walk_passage(presenter, passage, &walk))
        return false;
    while (stamp_walk_next(&walk))
        for (size_t i = 0; i < walk.count; i++)
            if (!totals_count(&presenter->totals, walk.times[i], 0, 1))
                return false;
    size_t end = walk.seen.untimed_end;
    return !end || totals_count(&presenter->totals, passage->time_before, 0,
                                scan->count_bits_between(walk.marks, 0, end));
}

struct trail present_passage(struct presenter *presenter, const struct passage *passage,
                             struct piece *piece)
{
    struct showing showing = {presenter,
                              passage->lines,
                              piece,
                              .lines_before = passage->lines_before,
                              .early = passage->early,
                              .known = passage->known};
    bool of_lines = !query_has_records(presenter->query);
    bool marks_match = of_lines && !presenter->options->invert;
    showing.line_ends = of_lines ? passage->unit_ends : NULL;
    struct trail trail = passage->trail;
    if (presenter->options->table &&
        !search_needs(presenter->options, NEED_SPANS | NEED_WHICH | NEED_FIELDS)) {
        if (!count_by_time(presenter, passage))
            fault_no_memory(&piece->fault);
    } else if (marks_match && needs_no_units(presenter, piece->label)) {
        show(&showing, passage->marks);
    } else {
        trail = presenter_list(presenter, passage);
        if (check_listing(&presenter->listing, piece))
            show(&showing, marks_match ? passage->marks : NULL);
    }
    timekeeper_check(presenter->timekeeper, &piece->fault);
    return trail;
}
