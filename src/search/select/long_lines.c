#include "search/select/long_lines.h"

#include <stdlib.h>

#include "input/batch/batch.h"

enum { LONG_END = 8 << 10, MOST_NOTES = 1 << 22 };

/* What is known of the line that is open at the end of a window. */
struct note {
    bool has_start; /* if not, the line is also open at the end of the window before */
    bool continued; /* that start is a cut */
    bool unsure;    /* the text is not what the matcher would see of the whole line */
    skim_result found;
    uint64_t start;
};

/* A note is one word, which is zero until it is written. */
enum {
    NOTED = 2 * SKIM_MATCH,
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

void long_lines_init(struct long_lines *lines, struct scanners *scanners)
{
    const struct search_options *options = scanners->options;
    bool needs_text = search_needs(options, NEED_TEXT);
    *lines = (struct long_lines){
        .scanners = scanners,
        .shows_matching = needs_text && (options->context || !options->invert),
        .shows_others = needs_text && (options->context || options->invert),
    };
    if (search_may(options, SHORTCUT_SKIM))
        lines->overlap = matcher_skim_overlap(scanners->query->terms.items[0].matcher);
    /* A piece loses the character that is cut at either end. */
    lines->overlap += lines->overlap ? (size_t)2 * UTF8_LONGEST : 0;
    if (lines->overlap > reader_window_size(&options->reader))
        lines->overlap = 0;
}

void long_lines_free(struct long_lines *lines)
{

    lines_free(&lines->spare);
}

/* Whether lines of any length are allowed. The limit does not depend on which ones are held. */
static bool lifts_limit(const struct long_lines *lines)
{
    return search_may(lines->scanners->options, SHORTCUT_FEED) && !lines->shows_matching &&
           !lines->shows_others;
}

static bool may(const struct filling *filling, enum shortcut shortcut)
{
    return search_may(filling->lines->scanners->options, shortcut);
}

/* Feed */

static bool feed(struct filling *filling, const uint8_t *piece, size_t size, size_t line_end)
{
    const struct scanners *scanners = filling->lines->scanners;
    struct fault *fault = &filling->batch->fault;
    for (size_t i = 0; i < scanners->query->tests; i++) {
        if (!filling->fed)
            scanner_begin_line(scanners->of[i]);
        size_t hidden = scanners->query->terms.items[i].effect_of_cr != EFFECT_NONE ? line_end : 0;
        if (!scanner_feed_line(scanners->of[i], piece, size - hidden, &fault->error)) {
            fault->kind = FAULT_FATAL;
            return false;
        }
    }
    filling->fed = true;
    return true;
}

static size_t trailing_crs(const struct filling *filling, size_t end)
{
    size_t start = end;
    while (filling->lines->scanners->options->style.crlf && start &&
           filling->batch->lines.text[start - 1] == '\r')
        start--;
    return end - start;
}

static bool feeds(const struct filling *filling)
{
    return filling->feeds || lifts_limit(filling->lines);
}

size_t long_lines_bound(const struct filling *filling)
{
    const struct reader *reader = filling->reader;
    if (!feeds(filling))
        return reader->options->max_line_size;
    size_t held_back = filling->fed ? filling->batch->lines.size : 0;
    return held_back ? 2 * held_back + 1 : LONG_LINE_WINDOWS * reader->window;
}

bool long_lines_relieve(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    if (!feeds(filling))
        return fault_too_long(&batch->fault, "line", filling->reader->options->max_line_size);
    /* What may be the line's end stays in the batch, with a byte before it. */
    size_t kept = trailing_crs(filling, lines->size) + 1;
    size_t size = lines->size > kept ? lines->size - kept : 0;
    uint64_t start = lines_offset(lines, 0);
    if (!feed(filling, lines->text, size, 0))
        return false;
    filling->joins->elided = batch->inside_line = true;
    lines->size -= size;
    memmove(lines->text, lines->text + size, lines->size);
    lines->offset = batch->end - lines->size;
    lines->gaps.count = 0;
    lines->ascii = lines->text[0] < 0x80;
    return lines_elide(lines, 0, start) || fault_no_memory(&batch->fault);
}

static bool finish_feeding(struct filling *filling)
{
    const struct scanners *scanners = filling->lines->scanners;
    struct batch *batch = filling->batch;
    size_t size = batch_first_line_size(filling->reader, batch);
    if (!VECTOR_RESERVE(&filling->joins->matches, scanners->query->tests))
        return fault_no_memory(&batch->fault);
    if (!feed(filling, batch->lines.text, size, trailing_crs(filling, size)))
        return false;
    for (size_t i = 0; i < scanners->query->tests; i++)
        if (!scanner_end_line(scanners->of[i], &filling->joins->matches.items[i],
                              &batch->fault.error))
            return false;
    return true;
}

void long_lines_finish(struct filling *filling)
{
    struct batch *batch = filling->batch;
    size_t whole = batch->whole;
    batch_finish(filling->reader, batch, !lifts_limit(filling->lines));
    filling->joins->cut &= batch->whole == whole;
    filling->joins->elided &= batch->whole > 0;
    if (filling->fed && batch->whole && !finish_feeding(filling)) {
        batch->fault.kind = FAULT_FATAL;
        batch->last = true;
        batch->lines.size = 0;
    }
}

/* Cut */

size_t long_lines_least_size(const struct filling *filling)
{
    size_t half = (filling->reader->window + 1) / 2;
    size_t size = half < LONG_END ? half : LONG_END;
    return size > filling->lines->overlap ? size : filling->lines->overlap;
}

/* Whether the line that has the least size of a long line before `end` may be cut there. The text
   before the cut then goes up to cut->end, and that after it begins at cut->start. The answer
   depends on those bytes alone, so the windows on either side agree.

   The length of a cut line is never known, so no line is cut where --max-line-size could apply. Nor
   is one cut under GNU's binary rule, where a NUL late in a line hides its earlier matches. */
static bool find_cut(const struct filling *filling, size_t end, struct span *cut)
{
    const struct reader *reader = filling->reader;
    const struct scan_kernels *scan = reader->options->scan;
    struct fault *fault = &filling->batch->fault;
    size_t size = long_lines_least_size(filling);
    const uint8_t *text = filling->batch->lines.text + end - size;
    if (!may(filling, SHORTCUT_CUT) || reader->rules.nul_ends_line ||
        (!lifts_limit(filling->lines) && reader->size > reader->options->max_line_size) ||
        memchr(text, 0, size) || scan->find_pair(text, size, "\r\r") < size ||
        scan->find_pair(text, size, UTF8_BOM) < size)
        return false;
    bool found = false;
    if (!scanner_find_cut(filling->lines->scanners->of[0], text, size, cut, &found, &fault->error))
        fault->kind = FAULT_FATAL;
    if (found) {
        *cut = (struct span){end - size + cut->start, end - size + cut->end};
        tuning_note(&reader->options->tuning, FAST_CUT);
    }
    return found;
}

/* Ends the batch's unfinished line at a cut, which leaves out its last `size` bytes. */
static void end_at_cut(struct filling *filling, size_t size)
{
    struct lines *lines = &filling->batch->lines;
    lines->size -= size;
    lines->text[lines->size++] = filling->reader->options->terminator;
    filling->batch->whole = lines->size;
    filling->cut_off = size;
    filling->joins->cut = true;
}

bool long_lines_begin_window(struct filling *filling, uint64_t index)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    uint64_t start = reader_window_start(reader, index);
    size_t size = long_lines_least_size(filling);
    if (!batch->inside_line && start - batch->end < size)
        return false;
    if (start - batch->end < size && !reader_fetch_window(reader, batch, index, size, NULL, NULL))
        batch->fetched = 0;
    struct span cut;
    if (batch->fetched && start - batch->end >= size &&
        find_cut(filling, (size_t)(start - batch->end), &cut)) {
        filling->joins->continued = true;
        batch->inside_line = false;
        batch->fetched -= cut.start;
        batch->lines.text += cut.start;
        batch->lines.offset = batch->end += cut.start;
    }
    if (batch->inside_line || filling->joins->continued)
        batch->reach = size;
    return true;
}

/* Skim */

/* Skims `part` of the batch. `torn_before` and `torn_after` tell which of its ends are not the
   line's. */
static skim_result skim(const struct filling *filling, struct span part, bool torn_before,
                        bool torn_after)
{
    if (!filling->lines->overlap || filling->batch->altered)
        return SKIM_UNSURE;
    const struct lines *lines = &filling->batch->lines;
    uint8_t *text = lines->text + part.start;
    size_t size = part.end - part.start;
    for (size_t i = 1; torn_before && i < UTF8_LONGEST && size && utf8_continues(*text);
         i++, size--)
        text++;
    size -= torn_after ? utf8_unfinished(text, size) : 0;
    uint8_t covered = text[size];
    text[size] = filling->reader->options->terminator;
    skim_result found =
        scanner_skim(filling->lines->scanners->of[0], (struct block){text, size + 1, lines->ascii});
    text[size] = covered;
    tuning_note(&filling->reader->options->tuning, FAST_SKIM);
    return found;
}

/* For a batch that has been read to the end of a window. If the line that is open there is long, it
   either ends the batch at a cut or leaves a note. */
static bool study_end(struct filling *filling, uint64_t index, struct note *note)
{
    struct batch *batch = filling->batch;
    const struct lines *lines = &batch->lines;
    size_t whole = batch->whole;
    *note = (struct note){.has_start = whole || !batch->inside_line,
                          .continued = !whole && filling->joins->continued,
                          .unsure = batch->altered,
                          .found = SKIM_UNSURE,
                          .start = whole ? lines_offset(lines, whole - 1) + 1 : lines->offset};
    if (batch->end - note->start < long_lines_least_size(filling))
        return false;
    struct span cut;
    if (lines->size - whole >= long_lines_least_size(filling) &&
        find_cut(filling, lines->size, &cut)) {
        end_at_cut(filling, lines->size - cut.end);
        return true;
    }
    note->found = skim(filling, (struct span){whole, lines->size}, !note->has_start, true);
    if (index < filling->notes.count)
        atomic_store(&filling->notes.words[index],
                     note->start * START_UNIT | NOTED | (note->unsure ? UNSURE : 0) |
                         (note->has_start ? HAS_START : 0) | (note->continued ? CONTINUED : 0) |
                         note->found);
    return true;
}

/* Gets the note of a window. If no thread has written it yet, the window is read again to make it.
 */
static bool recall(const struct filling *filling, uint64_t index, struct note *note)
{
    uint64_t word = index < filling->notes.count ? atomic_load(&filling->notes.words[index]) : 0;
    *note = (struct note){word & HAS_START, word & CONTINUED, word & UNSURE,
                          (skim_result)(word % NOTED), word / START_UNIT};
    if (word)
        return true;
    const struct reader *reader = filling->reader;
    struct batch batch = {0};
    struct filling aside = {filling->lines, reader, filling->notes, &batch,
                            .joins = &(struct line_joins){0}};
    *note = (struct note){.has_start = index * reader->window <= reader->origin,
                          .found = SKIM_UNSURE,
                          .start = reader->origin};
    if (reader_fetch_window(reader, &batch, index, long_lines_least_size(filling), NULL, NULL)) {
        (void)long_lines_begin_window(&aside, index);
        struct text_flags flags =
            reader->options->scan->text_flags(batch.lines.text, batch.fetched);
        /* A stream takes over before this line ends, so this note is never used. */
        if (flags.has_nul && reader_decodes_nuls(reader))
            *note = (struct note){.has_start = true, .found = SKIM_UNSURE, .start = batch.end};
        else if (batch_take(reader, &batch, flags) && !batch.last)
            (void)study_end(&aside, index, note);
    }
    lines_free(&batch.lines);
    if (batch.fault.kind)
        filling->batch->fault = batch.fault;
    return !batch.fault.kind;
}

/* Joins the notes on the line that the batch begins inside. */
static bool trace_line(struct filling *filling, uint64_t index, struct note *line)
{
    skim_result found = 0;
    bool unsure = false;
    do {
        if (!recall(filling, --index, line)) {
            filling->batch->whole = filling->batch->lines.size = 0;
            return false;
        }
        found |= line->found;
        unsure |= line->unsure;
    } while (!line->has_start);
    line->found = unsure ? SKIM_UNSURE : found;
    line->unsure = unsure;
    filling->joins->continued = line->continued;
    return true;
}

/* Whether the search can do without the text of the line that trace_line describes. */
static bool may_elide(const struct filling *filling, struct note line)
{
    const struct long_lines *lines = filling->lines;
    const struct reader *reader = filling->reader;
    const struct batch *batch = filling->batch;
    size_t end = batch_first_line_size(reader, batch);
    if (line.found == SKIM_UNSURE || line.unsure || batch->altered ||
        trailing_crs(filling, end) > 1)
        return false;
    uint64_t size = batch->lines.offset + end - line.start;
    if (!lifts_limit(lines) && size > reader->options->max_line_size)
        return false;
    /* After a cut, an earlier part may have matched. */
    bool shown =
        line.found & SKIM_MATCH || line.continued ? lines->shows_matching : lines->shows_others;
    return !shown || (may(filling, SHORTCUT_PRINT_FROM_FILE) && size > reader->window);
}

static void elide_first_line(struct filling *filling, struct note line)
{
    struct batch *batch = filling->batch;
    size_t left_out = batch_first_line_size(filling->reader, batch) - 1;
    filling->joins->matches.count = 0;
    filling->joins->elided = VECTOR_PUSH(&filling->joins->matches, line.found & SKIM_MATCH);
    batch->whole -= batch->whole ? left_out : 0;
    if (!lines_elide(&batch->lines, left_out, line.start) || !filling->joins->elided) {
        fault_no_memory(&batch->fault);
        batch->whole = 0;
    }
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

/* Reads the line from its start, to hold it or to feed it. */
static void read_line_again(struct filling *filling, uint64_t index, struct note line)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    size_t window = reader->window;
    size_t limit = reader->options->max_line_size;
    uint64_t behind = index * window - line.start;
    batch->reach = behind < window / 2 ? 2 * (size_t)behind : batch->reach;
    bool cut = filling->joins->cut;
    filling->joins->cut = false;
    filling->feeds = may(filling, SHORTCUT_FEED) && may(filling, SHORTCUT_PRINT_FROM_FILE) &&
                     batch->end - line.start <= limit;
    if (behind > window)
        give_larger_room(&batch->lines, &filling->lines->spare);
    if (!batch_begin(reader, batch, line.start, 1))
        return;
    /* Reserving all at once avoids copies. If this fails, so will the next read. */
    if (!feeds(filling) && behind <= limit)
        (void)lines_reserve(&batch->lines, (size_t)behind + 2 * window);
    for (size_t bound = long_lines_bound(filling);
         !batch->last && !batch->whole && batch->end <= index * window;) {
        if (batch->lines.size > bound) {
            if (!long_lines_relieve(filling))
                return;
            bound = long_lines_bound(filling);
        }
        if (!reader_extend(reader, batch))
            return;
    }
    /* The file may have changed since the cut was found. */
    if (cut && !batch->last && batch->lines.size - batch->whole > filling->cut_off)
        end_at_cut(filling, filling->cut_off);
}

bool long_lines_end_window(struct filling *filling, uint64_t index)
{
    struct batch *batch = filling->batch;
    struct note line;
    bool is_long = !batch->last && study_end(filling, index, &line);
    if (!batch->inside_line || (!batch->whole && !batch->last))
        return is_long;
    struct span end = {0, batch_first_line_size(filling->reader, batch)};
    skim_result found = filling->joins->cut ? SKIM_UNSURE : skim(filling, end, true, false);
    if (!trace_line(filling, index, &line))
        return true;
    line.found |= found;
    if (may_elide(filling, line))
        elide_first_line(filling, line);
    else
        read_line_again(filling, index, line);
    return true;
}

void long_lines_yield_window(struct filling *filling, uint64_t index)
{
    struct batch *batch = filling->batch;
    struct note line = {.start = batch->lines.offset};
    if (batch->inside_line && !trace_line(filling, index, &line))
        return;
    batch->ends_pass = true;
    batch->last = false;
    fault_clear(&batch->fault);
    batch->lines.offset = batch->end = line.start;
}
