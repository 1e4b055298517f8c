#include "search/select/long_lines.h"

#include <stdlib.h>

#include "input/batch.h"

enum { LONG_END = 8 << 10, MOST_NOTES = 1 << 22 };

/* What is known of the line that is open at the end of a window. */
struct note {
    bool has_start; /* if not, the line is also open at the end of the window before */
    bool continued; /* that start is a cut */
    bool unsure;    /* the text is not what the matcher would see of the whole line */
    clues found;
    uint64_t start;
};

/* A note is one word, which is zero until it is written. */
enum {
    NOTED = 2 * CLUE_MATCH,
    HAS_START = NOTED << 1,
    CONTINUED = NOTED << 2,
    UNSURE = NOTED << 3,
    START_UNIT = NOTED << 4,
};

struct notes notes_for(const struct reader *reader)
{
    uint64_t count = reader->windowed ? reader->size / reader->window : 0;
    struct notes notes = {0};
    if (count && count <= MOST_NOTES && (notes.words = calloc((size_t)count, sizeof *notes.words)))
        notes.count = count;
    return notes;
}

/* Whether it is enough to know the matches, and the number of lines that have one. */
static bool matches_are_enough(const struct search_options *options)
{
    enum report report = options->report;
    const struct style *style = &options->style;
    bool of_matches = report == REPORT_LINES && style->only_matching && !style->which;
    return (of_matches || report == REPORT_TALLY || report == REPORT_COUNT ||
            report == REPORT_TOTAL) &&
           !options->invert && !options->context && !options->hide_invalid &&
           options->tail == NO_TAIL && !style->replacement;
}

bool long_lines_are_printed(const struct query *query, const struct search_options *options)
{
    return !query_has_records(query) && options->report == REPORT_LINES &&
           !style_shows_spans(&options->style) && !options->style.which && !options->hide_invalid;
}

bool long_lines_init(struct long_lines *lines, struct scanners *scanners)
{
    const struct query *query = scanners->query;
    const struct search_options *options = scanners->options;
    bool needs_text = report_needs_text(options->report);
    bool holds = options->time.used || options->follow;
    bool alone = !holds && query->tests == 1;
    *lines = (struct long_lines){
        .scanners = scanners,
        .feeds = !holds && query->takes_pieces,
        .cuts = alone && matches_are_enough(options) &&
                tuning_allows(&options->reader.tuning, FAST_CUT),
        .overlap = alone ? matcher_skim_overlap(query->terms.items[0].matcher) : 0,
        .shows_matching = needs_text && (options->context || !options->invert),
        .shows_others = needs_text && (options->context || options->invert),
        .matches = calloc(query->tests, sizeof(bool)),
    };
    /* A piece loses the character that is cut at either end. */
    lines->overlap += lines->overlap ? (size_t)2 * UTF8_LONGEST : 0;
    if (lines->overlap > reader_window_size(&options->reader))
        lines->overlap = 0;
    return lines->matches;
}

void long_lines_free(struct long_lines *lines)
{
    free(lines->matches);
    lines_free(&lines->spare);
}

/* Whether lines of any length are allowed. The limit does not depend on which ones are held. */
static bool lifts_limit(const struct long_lines *lines)
{
    return lines->feeds && !lines->shows_matching && !lines->shows_others;
}

static bool is_printed(const struct intake *intake)
{
    const struct scanners *scanners = intake->lines->scanners;
    return long_lines_are_printed(scanners->query, scanners->options);
}

/* Feed */

static bool feed(struct intake *intake, const uint8_t *piece, size_t size, size_t line_end)
{
    const struct scanners *scanners = intake->lines->scanners;
    struct fault *fault = &intake->batch->fault;
    for (size_t i = 0; i < scanners->query->tests; i++) {
        if (!intake->fed)
            scanner_begin_line(scanners->of[i]);
        size_t hidden = scanners->query->terms.items[i].effect_of_cr != EFFECT_NONE ? line_end : 0;
        if (!scanner_feed_line(scanners->of[i], piece, size - hidden, &fault->error)) {
            fault->kind = FAULT_FATAL;
            return false;
        }
    }
    intake->fed = true;
    return true;
}

static size_t trailing_crs(const struct intake *intake, size_t end)
{
    size_t start = end;
    while (intake->lines->scanners->options->style.crlf && start &&
           intake->batch->lines.text[start - 1] == '\r')
        start--;
    return end - start;
}

static bool feeds(const struct intake *intake)
{
    return intake->feeds || lifts_limit(intake->lines);
}

size_t long_lines_bound(const struct intake *intake)
{
    const struct reader *reader = intake->reader;
    if (!feeds(intake))
        return reader->options->max_line_size;
    size_t held_back = intake->fed ? intake->batch->lines.size : 0;
    return held_back ? 2 * held_back + 1 : LONG_LINE_WINDOWS * reader->window;
}

bool long_lines_relieve(struct intake *intake)
{
    struct batch *batch = intake->batch;
    struct lines *lines = &batch->lines;
    if (!feeds(intake))
        return fault_too_long(&batch->fault, "line", intake->reader->options->max_line_size);
    /* What may be the line's end stays in the batch, with a byte before it. */
    size_t kept = trailing_crs(intake, lines->size) + 1;
    size_t size = lines->size > kept ? lines->size - kept : 0;
    uint64_t start = lines_offset(lines, 0);
    if (!feed(intake, lines->text, size, 0))
        return false;
    intake->seams->elided = batch->inside_line = true;
    lines->size -= size;
    memmove(lines->text, lines->text + size, lines->size);
    lines->offset = batch->end - lines->size;
    lines->holes.count = 0;
    lines->ascii = lines->text[0] < 0x80;
    return lines_elide(lines, 0, start) || fault_no_memory(&batch->fault);
}

static bool finish_feeding(struct intake *intake)
{
    const struct scanners *scanners = intake->lines->scanners;
    struct batch *batch = intake->batch;
    size_t size = batch_first_line_size(intake->reader, batch);
    if (!feed(intake, batch->lines.text, size, trailing_crs(intake, size)))
        return false;
    for (size_t i = 0; i < scanners->query->tests; i++)
        if (!scanner_end_line(scanners->of[i], &intake->lines->matches[i], &batch->fault.error))
            return false;
    return true;
}

void long_lines_finish(struct intake *intake)
{
    struct batch *batch = intake->batch;
    size_t whole = batch->whole;
    batch_finish(intake->reader, batch, !lifts_limit(intake->lines));
    intake->seams->cut &= batch->whole == whole;
    intake->seams->elided &= batch->whole > 0;
    if (intake->fed && batch->whole && !finish_feeding(intake)) {
        batch->fault.kind = FAULT_FATAL;
        batch->last = true;
        batch->lines.size = 0;
    }
}

/* Cut */

/* The part of a line at the end of a window is long from this size on. The next window is read with
   so much before it. */
static size_t long_size(const struct intake *intake)
{
    size_t half = (intake->reader->window + 1) / 2;
    size_t size = half < LONG_END ? half : LONG_END;
    return size > intake->lines->overlap ? size : intake->lines->overlap;
}

/* Whether the line that has the long_size bytes before `end` may be cut among them. The text before
   the cut then goes up to cut->end, and that after it begins at cut->start. The answer depends on
   those bytes alone, so the windows on either side agree.

   A line that is cut is never measured, so that is not done where the limit could apply. By GNU's
   rule, a NUL late in a line hides its earlier matches too. */
static bool find_cut(const struct intake *intake, size_t end, struct span *cut)
{
    const struct reader *reader = intake->reader;
    const struct scan_kernels *scan = reader->options->scan;
    struct fault *fault = &intake->batch->fault;
    size_t size = long_size(intake);
    const uint8_t *text = intake->batch->lines.text + end - size;
    if (!intake->lines->cuts || reader->nul_ends_line ||
        (!lifts_limit(intake->lines) && reader->size > reader->options->max_line_size) ||
        memchr(text, 0, size) || scan->find_pair(text, size, "\r\r") < size ||
        scan->find_pair(text, size, UTF8_MARK) < size)
        return false;
    bool found = false;
    if (!scanner_find_cut(intake->lines->scanners->of[0], text, size, cut, &found, &fault->error))
        fault->kind = FAULT_FATAL;
    if (found) {
        *cut = (struct span){end - size + cut->start, end - size + cut->end};
        tuning_note(&reader->options->tuning, FAST_CUT);
    }
    return found;
}

/* Ends the batch's unfinished line at a cut, which leaves out its last `size` bytes. */
static void end_at_cut(struct intake *intake, size_t size)
{
    struct lines *lines = &intake->batch->lines;
    lines->size -= size;
    lines->text[lines->size++] = intake->reader->options->terminator;
    intake->batch->whole = lines->size;
    intake->cut_off = size;
    intake->seams->cut = true;
}

bool long_lines_begin_window(struct intake *intake, uint64_t index)
{
    const struct reader *reader = intake->reader;
    struct batch *batch = intake->batch;
    uint64_t start = reader_window_start(reader, index);
    size_t size = long_size(intake);
    if (!batch->inside_line && start - batch->end < size)
        return false;
    if (start - batch->end < size && !reader_fetch_window(reader, batch, index, size, NULL, NULL))
        batch->fetched = 0;
    struct span cut;
    if (batch->fetched && start - batch->end >= size &&
        find_cut(intake, (size_t)(start - batch->end), &cut)) {
        intake->seams->continued = true;
        batch->inside_line = false;
        batch->fetched -= cut.start;
        batch->lines.text += cut.start;
        batch->lines.offset = batch->end += cut.start;
    }
    if (batch->inside_line || intake->seams->continued)
        batch->reach = size;
    return true;
}

/* Skim */

/* Skims `part` of the batch. `torn_before` and `torn_after` tell which of its ends are not the
   line's. */
static clues skim(const struct intake *intake, struct span part, bool torn_before, bool torn_after)
{
    if (!intake->lines->overlap || intake->batch->altered)
        return CLUE_DOUBT;
    const struct lines *lines = &intake->batch->lines;
    uint8_t *text = lines->text + part.start;
    size_t size = part.end - part.start;
    for (size_t i = 1; torn_before && i < UTF8_LONGEST && size && utf8_continues(*text);
         i++, size--)
        text++;
    size -= torn_after ? utf8_unfinished(text, size) : 0;
    uint8_t covered = text[size];
    text[size] = intake->reader->options->terminator;
    clues found =
        scanner_skim(intake->lines->scanners->of[0], (struct block){text, size + 1, lines->ascii});
    text[size] = covered;
    tuning_note(&intake->reader->options->tuning, FAST_SKIM);
    return found;
}

/* For a batch that has been read to the end of a window. If the line that is open there is long, it
   either ends the batch at a cut or leaves a note. */
static bool study_end(struct intake *intake, uint64_t index, struct note *note)
{
    struct batch *batch = intake->batch;
    const struct lines *lines = &batch->lines;
    size_t whole = batch->whole;
    *note = (struct note){.has_start = whole || !batch->inside_line,
                          .continued = !whole && intake->seams->continued,
                          .unsure = batch->altered,
                          .found = CLUE_DOUBT,
                          .start = whole ? lines_offset(lines, whole - 1) + 1 : lines->offset};
    if (batch->end - note->start < long_size(intake))
        return false;
    struct span cut;
    if (lines->size - whole >= long_size(intake) && find_cut(intake, lines->size, &cut)) {
        end_at_cut(intake, lines->size - cut.end);
        return true;
    }
    note->found = skim(intake, (struct span){whole, lines->size}, !note->has_start, true);
    if (index < intake->notes.count)
        atomic_store(&intake->notes.words[index],
                     note->start * START_UNIT | NOTED | (note->unsure ? UNSURE : 0) |
                         (note->has_start ? HAS_START : 0) | (note->continued ? CONTINUED : 0) |
                         note->found);
    return true;
}

/* A window that has no note yet is read once more, aside. */
static bool recall(const struct intake *intake, uint64_t index, struct note *note)
{
    uint64_t word = index < intake->notes.count ? atomic_load(&intake->notes.words[index]) : 0;
    *note = (struct note){word & HAS_START, word & CONTINUED, word & UNSURE, (clues)(word % NOTED),
                          word / START_UNIT};
    if (word)
        return true;
    const struct reader *reader = intake->reader;
    struct batch batch = {0};
    struct intake aside = {intake->lines, reader, intake->notes, &batch,
                           .seams = &(struct seams){0}};
    *note = (struct note){.has_start = index * reader->window <= reader->origin,
                          .found = CLUE_DOUBT,
                          .start = reader->origin};
    if (reader_fetch_window(reader, &batch, index, long_size(intake), NULL, NULL)) {
        (void)long_lines_begin_window(&aside, index);
        struct text_flags flags =
            reader->options->scan->text_flags(batch.lines.text, batch.fetched);
        /* A stream takes over before this line ends, so what is said of it does not matter. */
        if (flags.has_nul && reader_decodes_nuls(reader))
            *note = (struct note){.has_start = true, .found = CLUE_DOUBT, .start = batch.end};
        else if (batch_take(reader, &batch, flags) && !batch.last)
            (void)study_end(&aside, index, note);
    }
    lines_free(&batch.lines);
    if (batch.fault.kind)
        intake->batch->fault = batch.fault;
    return !batch.fault.kind;
}

/* Joins the notes on the line that the batch begins inside. */
static bool trace_line(struct intake *intake, uint64_t index, struct note *line)
{
    clues found = 0;
    bool unsure = false;
    do {
        if (!recall(intake, --index, line)) {
            intake->batch->whole = intake->batch->lines.size = 0;
            return false;
        }
        found |= line->found;
        unsure |= line->unsure;
    } while (!line->has_start);
    line->found = unsure ? CLUE_DOUBT : found;
    line->unsure = unsure;
    intake->seams->continued = line->continued;
    return true;
}

/* Whether the search can do without the text of that line. */
static bool may_elide(const struct intake *intake, struct note line)
{
    const struct long_lines *lines = intake->lines;
    const struct reader *reader = intake->reader;
    const struct batch *batch = intake->batch;
    size_t end = batch_first_line_size(reader, batch);
    if (line.found == CLUE_DOUBT || line.unsure || batch->altered || trailing_crs(intake, end) > 1)
        return false;
    uint64_t size = batch->lines.offset + end - line.start;
    if (!lifts_limit(lines) && size > reader->options->max_line_size)
        return false;
    /* After a cut, an earlier part may have matched. */
    bool shown =
        line.found & CLUE_MATCH || line.continued ? lines->shows_matching : lines->shows_others;
    return !shown || (is_printed(intake) && size > reader->window);
}

static void elide_first_line(struct intake *intake, struct note line)
{
    struct batch *batch = intake->batch;
    size_t left_out = batch_first_line_size(intake->reader, batch) - 1;
    intake->seams->elided = true;
    intake->lines->matches[0] = line.found & CLUE_MATCH;
    batch->whole -= batch->whole ? left_out : 0;
    if (!lines_elide(&batch->lines, left_out, line.start))
        fault_no_memory(&batch->fault);
}

/* Hold */

static void give_larger_room(struct lines *to, struct lines *from)
{
    if (from->capacity <= to->capacity)
        return;
    struct lines smaller = *to;
    *to = *from;
    *from = smaller;
}

void long_lines_reclaim(struct long_lines *lines, struct batch *batch, size_t window)
{
    lines_clear(&batch->lines, 0); /* which gives back what is too large to keep */
    if (batch->lines.capacity > 3 * window)
        give_larger_room(&lines->spare, &batch->lines);
}

/* To hold the line, or to feed it. */
static void read_line_again(struct intake *intake, uint64_t index, struct note line)
{
    const struct reader *reader = intake->reader;
    struct batch *batch = intake->batch;
    size_t window = reader->window;
    size_t limit = reader->options->max_line_size;
    uint64_t behind = index * window - line.start;
    batch->reach = behind < window / 2 ? 2 * (size_t)behind : batch->reach;
    bool cut = intake->seams->cut;
    intake->seams->cut = false;
    intake->feeds = intake->lines->feeds && is_printed(intake) && batch->end - line.start <= limit;
    if (behind > window)
        give_larger_room(&batch->lines, &intake->lines->spare);
    if (!batch_begin(reader, batch, line.start, 1))
        return;
    /* Growing step by step would copy it again and again. A failure shows soon enough. */
    if (!feeds(intake) && behind <= limit)
        (void)lines_reserve(&batch->lines, (size_t)behind + 2 * window);
    for (size_t bound = long_lines_bound(intake);
         !batch->last && !batch->whole && batch->end <= index * window;) {
        if (batch->lines.size > bound) {
            if (!long_lines_relieve(intake))
                return;
            bound = long_lines_bound(intake);
        }
        if (!reader_extend(reader, batch))
            return;
    }
    /* The file may have changed since the cut was found. */
    if (cut && !batch->last && batch->lines.size - batch->whole > intake->cut_off)
        end_at_cut(intake, intake->cut_off);
}

bool long_lines_end_window(struct intake *intake, uint64_t index)
{
    struct batch *batch = intake->batch;
    struct note line;
    bool is_long = !batch->last && study_end(intake, index, &line);
    if (!batch->inside_line || (!batch->whole && !batch->last))
        return is_long;
    struct span end = {0, batch_first_line_size(intake->reader, batch)};
    clues found = intake->seams->cut ? CLUE_DOUBT : skim(intake, end, true, false);
    if (!trace_line(intake, index, &line))
        return true;
    line.found |= found;
    if (may_elide(intake, line))
        elide_first_line(intake, line);
    else
        read_line_again(intake, index, line);
    return true;
}

void long_lines_yield_window(struct intake *intake, uint64_t index)
{
    struct batch *batch = intake->batch;
    struct note line = {.start = batch->lines.offset};
    if (batch->inside_line && !trace_line(intake, index, &line))
        return;
    batch->ends_pass = true;
    batch->last = false;
    fault_clear(&batch->fault);
    batch->lines.offset = batch->end = line.start;
}
