/* Reads the windows of a plain file, each without regard to the others. */
#include "input/fetch.h"
#include "input/skim.h"

enum { LEAST_REACH = 1024 };

/* Sets the batch, which is empty, to begin where the line does that began before `offset`. */
static bool find_line_start(struct filling *filling, uint64_t offset)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    for (size_t whole = 0, size = batch->reach; !whole && (offset = skim_back_from(reader, offset));
         offset += whole, size *= 2) {
        size = size < reader->window ? size : reader->window;
        size = size < offset ? size : (size_t)offset;
        offset -= size;
        struct fetch fetch = {.reader = reader, .offset = offset, .size = size};
        lines_clear(&batch->lines, offset);
        if (!batch_make_aligned_room(reader, batch, offset, size) || !fetch_into(&fetch, batch))
            return false;
        whole = reader_whole_size(reader, batch->lines.text, fetch.look.size);
    }
    return filling_start_at(filling, offset);
}

static void read_to_line_end(struct filling *filling)
{
    for (bool skimmed = false; !filling->batch->last && !filling->whole;) {
        bool skims = !skimmed && skim_is_due(filling);
        if (skims ? !skim_line(filling) : !filling_bound_long_line(filling) || !fetch_more(filling))
            return;
        skimmed |= skims;
    }
}

/* How far before its window the first read begins. */
static size_t reach_for(const struct filling *filling)
{
    size_t reach = filling->batch->reach > LEAST_REACH ? filling->batch->reach : LEAST_REACH;
    reach = reach > skim_overlap(filling) ? reach : skim_overlap(filling);
    return reach < filling->reader->window ? reach : filling->reader->window;
}

/* One read usually brings both the window and the start of its first line. */
static void fill_window(struct filling *filling, uint64_t start, bool read_on,
                        const struct lookout *lookout)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    size_t reach = reach_for(filling);
    size_t behind = start ? reach : 0;
    struct fetch fetch = {.reader = reader,
                          .lookout = lookout,
                          .offset = start - behind,
                          .size = behind + reader->window,
                          .behind = behind};
    if (!batch_make_aligned_room(reader, batch, fetch.offset, reach + reader->window) ||
        !fetch_into(&fetch, batch) || fetch.skipped + fetch.look.size < behind)
        return;
    batch->end = fetch.offset + fetch.skipped + fetch.look.size;
    if (fetch.skipped || !fetch.offset) {
        size_t ample = 2 * (behind - fetch.skipped);
        batch->reach = ample > reach ? ample : reach - reach / 128;
        bool alters = fetch.survey.has_nul && (reader->nul_ends_line || reader->skips_holes);
        batch->looked = fetch.looked && !alters;
        lines->offset = batch->end = fetch.offset + fetch.skipped;
        if (filling_absorb(filling, fetch.look.size, fetch.survey) && read_on)
            read_to_line_end(filling);
    } else if (read_on || batch->last || reader_whole_size(reader, lines->text, fetch.look.size)) {
        batch->reach = 4 * reach;
        if (find_line_start(filling, fetch.offset))
            read_to_line_end(filling);
    } else if (skim_overlap(filling) && behind >= skim_overlap(filling) && !fetch.survey.has_nul) {
        batch->skimmed =
            skim_window(filling, start / reader->window, fetch.look.size, fetch.survey.ascii);
        batch->reach = 0;
    }
}

void reader_read_window(const struct reader *reader, uint64_t index, bool read_on,
                        const struct spill *spill, const struct lookout *lookout,
                        struct batch *batch)
{
    uint64_t start = index * reader->window;
    struct filling filling = filling_begin(reader, spill, batch, start);
    fill_window(&filling, start, read_on, lookout);
    batch->consumed = batch->end > start ? batch->end - start : 0;
    filling_end(&filling);
}
