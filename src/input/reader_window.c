/* Reads the windows of a plain file, each without regard to the others. */
#include "input/fetch.h"
#include "input/tail.h"

enum { LEAST_REACH = 1024 };

/* Reads a window and `behind` bytes before it, and keeps them from the last line start or cut among
   those. False if that failed, or the file ends before the window. */
static bool fetch_window(struct filling *filling, uint64_t index, size_t behind,
                         const struct lookout *lookout)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    uint64_t start = index * reader->window;
    size_t room = behind + reader->window;
    behind = start ? behind : 0;
    struct fetch fetch = {.reader = reader,
                          .lookout = lookout,
                          .offset = start - behind,
                          .size = behind + reader->window,
                          .behind = behind};
    if (!batch_make_aligned_room(reader, batch, fetch.offset, room) || !fetch_into(&fetch, batch) ||
        fetch.skipped + fetch.pass.size < behind)
        return false;
    bool alters = fetch.text_flags.has_nul && (reader->nul_ends_line || reader->skips_holes);
    batch->prescanned = fetch.prescanned && !alters;
    filling->inside_line = fetch.offset && !fetch.skipped;
    size_t before = behind - fetch.skipped;
    struct span cut = {0};
    if (before >= tail_long_size(filling)) {
        batch->prescanned = false;
        batch->continued = tail_find_cut(filling, lines->text, before, &cut);
        filling->inside_line &= !batch->continued;
    }
    lines->text += cut.start;
    lines->offset = batch->end = fetch.offset + fetch.skipped + cut.start;
    return !batch->fault.kind &&
           filling_absorb(filling, fetch.pass.size - cut.start, fetch.text_flags);
}

/* One read usually brings both the window and the start of its first line. */
static bool fetch_far_enough(struct filling *filling, uint64_t index, const struct lookout *lookout)
{
    struct batch *batch = filling->batch;
    size_t window = filling->reader->window;
    size_t reach = batch->reach > LEAST_REACH ? batch->reach : LEAST_REACH;
    reach = reach < window ? reach : window;
    if (!fetch_window(filling, index, reach, lookout))
        return false;
    size_t ample = 2 * (size_t)(index * window - batch->lines.offset);
    size_t long_size = tail_long_size(filling);
    batch->reach = ample > reach ? ample : reach - reach / 128;
    if (filling->inside_line || batch->continued)
        batch->reach = long_size;
    if (!filling->inside_line || reach >= long_size)
        return true;
    *filling = filling_begin(filling->reader, filling->help, batch, index * window);
    return fetch_window(filling, index, long_size, NULL);
}

/* For a window that another thread has not finished with, or that has no note. */
static bool study_aside(struct filling *filling, uint64_t index, struct tail *tail)
{
    const struct reader *reader = filling->reader;
    struct batch aside = {0};
    struct filling other = filling_begin(reader, filling->help, &aside, index * reader->window);
    *tail = (struct tail){.has_start = !index, .found = CLUE_DOUBT};
    if (fetch_window(&other, index, tail_long_size(filling), NULL) && !aside.last)
        *tail = tail_study(&other, index);
    lines_free(&aside.lines);
    if (aside.fault.kind)
        filling->batch->fault = aside.fault;
    return !aside.fault.kind;
}

/* Joins the notes on the line that the batch begins inside. */
static bool trace_line(struct filling *filling, uint64_t index, struct tail *line)
{
    const struct batch *batch = filling->batch;
    clues found = batch->cut ? CLUE_DOUBT : tail_skim_end(filling);
    do {
        index--;
        if (!tail_recall(filling->reader, index, line) && !study_aside(filling, index, line))
            return false;
        found |= line->found;
    } while (!line->has_start);
    line->found = found;
    return true;
}

/* Whether the search can do without the text of that line. */
static bool may_elide(const struct filling *filling, struct tail line)
{
    const struct long_line_help *help = filling->help;
    const struct reader *reader = filling->reader;
    const struct batch *batch = filling->batch;
    if (line.found == CLUE_DOUBT || filling->has_nul)
        return false;
    uint64_t size = batch->lines.offset + filling_first_line_size(filling) - line.start;
    if (!lifts_line_limit(help) && size > reader->options->max_line_size)
        return false;
    /* After a cut, an earlier part may have matched. */
    bool shown =
        line.found & CLUE_MATCH || line.continued ? help->shows_matching : help->shows_others;
    return !shown || (help->reads_again && !line.has_nul && size > reader->window);
}

static void elide_first_line(struct filling *filling, struct tail line)
{
    struct batch *batch = filling->batch;
    size_t left_out = filling_first_line_size(filling) - 1;
    batch->spilled = true;
    batch->skimmed = line.found;
    filling->whole -= filling->whole ? left_out : 0;
    if (!lines_elide(&batch->lines, left_out, line.start))
        fault_no_memory(&batch->fault);
}

static void give_larger_room(struct lines *to, struct lines *from)
{
    if (from->capacity <= to->capacity)
        return;
    struct lines smaller = *to;
    *to = *from;
    *from = smaller;
}

static void read_line_again(struct filling *filling, uint64_t index, struct tail line)
{
    struct batch *batch = filling->batch;
    size_t window = filling->reader->window;
    uint64_t behind = index * window - line.start;
    batch->reach = behind < window / 2 ? 2 * (size_t)behind : batch->reach;
    bool cut = batch->cut;
    batch->cut = false;
    filling->spills |= filling->help->take && filling->help->reads_again &&
                       batch->end - line.start <= filling->reader->options->max_line_size;
    if (filling->help->spare && behind > window)
        give_larger_room(&batch->lines, filling->help->spare);
    if (!filling_start_at(filling, line.start))
        return;
    /* Growing step by step would copy it again and again. A failure shows soon enough. */
    if (!filling->spills && !line.has_nul && behind <= filling->reader->options->max_line_size)
        (void)lines_reserve(&batch->lines, (size_t)behind + 2 * window);
    while (!batch->last && !filling->whole && batch->end <= index * window)
        if (!filling_bound_long_line(filling) || !fetch_more(filling))
            return;
    /* The file may have changed since the cut was found. */
    if (cut && !batch->last && batch->lines.size - filling->whole > filling->cut_off)
        filling_cut(filling, filling->cut_off);
}

static void fill_window(struct filling *filling, uint64_t index, const struct lookout *lookout)
{
    struct batch *batch = filling->batch;
    if (!fetch_far_enough(filling, index, lookout))
        return;
    if (!batch->last)
        (void)tail_study(filling, index);
    if (!filling->inside_line || (!filling->whole && !batch->last))
        return;
    struct tail line;
    if (!trace_line(filling, index, &line)) {
        filling->whole = batch->lines.size = 0;
        return;
    }
    batch->continued = line.continued;
    if (may_elide(filling, line))
        elide_first_line(filling, line);
    else
        read_line_again(filling, index, line);
}

void reader_read_window(const struct reader *reader, uint64_t index,
                        const struct long_line_help *help, const struct lookout *lookout,
                        struct batch *batch)
{
    uint64_t start = index * reader->window;
    lines_clear(&batch->lines, start); /* which gives back what is too large to keep */
    if (help->spare && batch->lines.capacity > 3 * reader->window)
        give_larger_room(help->spare, &batch->lines);
    struct filling filling = filling_begin(reader, help, batch, start);
    fill_window(&filling, index, lookout);
    batch->consumed = batch->end > start ? batch->end - start : 0;
    filling_end(&filling);
}
