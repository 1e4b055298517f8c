/* Reads the windows of a plain file, each without regard to the others. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "input/filling.h"

enum { LEAST_REACH = 1024 };

/* Reads from a plain file until `size` bytes or the end. */
static bool read_at(const struct reader *reader, uint64_t offset, uint8_t *buffer, size_t size,
                    size_t *got, struct fault *fault)
{
    for (*got = 0; *got < size;) {
        ssize_t count =
            pread(reader->fd, buffer + *got, size - *got, (off_t)(reader->start + offset + *got));
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0) {
            fault->kind = FAULT_READ;
            return error_set(&fault->error, "%s", strerror(errno));
        }
        *got += (size_t)count;
        if (!count || offset + *got == reader->size)
            break;
    }
    return true;
}

/* Sets the batch, which is empty, to begin where the line does that began before `offset`. */
static bool find_line_start(struct filling *filling, uint64_t offset)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    for (size_t whole = 0, size = batch->reach; offset && !whole; offset += whole, size *= 2) {
        size = size < reader->window ? size : reader->window;
        size = size < offset ? size : (size_t)offset;
        size_t got;
        offset -= size;
        if (!read_at(reader, offset, batch->lines.text, size, &got, &batch->fault))
            return false;
        whole = reader_whole_size(reader, batch->lines.text, got);
    }
    batch->last = false;
    batch->end = offset;
    lines_clear(&batch->lines, offset);
    return batch_make_aligned_room(reader, batch, offset, 0);
}

/* One read of a plain file, to just after a batch's text. */
struct fetch {
    const struct reader *reader;
    const struct lookout *lookout; /* or NULL */
    uint64_t offset;
    size_t size;
    size_t behind; /* of the bytes in front, the whole lines are to be skipped */
    struct look look;
    /* What came of it, with `look` for the text: */
    size_t skipped;
    struct survey survey;
    bool looked;
};

static void take_look(struct fetch *fetch)
{
    const struct lookout *lookout = fetch->lookout;
    const struct scan_kernels *scan = fetch->reader->options->scan;
    struct look look = fetch->look;
    bool has_start = fetch->skipped || fetch->offset == 0;
    fetch->looked = lookout && has_start && lookout->look(lookout->context, look, &fetch->survey);
    if (!fetch->looked)
        fetch->survey = look.to ? scan->copy(look) : scan->survey(look.from, look.size);
}

/* The first line is copied to the start of a cache line, which suits every later pass. */
static bool copy_mapped(void *context)
{
    struct fetch *fetch = context;
    struct look *look = &fetch->look;
    struct look front = {.from = look->from, .to = look->to, .size = fetch->behind};
    if (fetch->reader->options->scan->copy(front).has_nul)
        return false;
    fetch->skipped = reader_whole_size(fetch->reader, front.to, front.size);
    look->from += fetch->skipped;
    look->size -= fetch->skipped;
    take_look(fetch);
    look->from = look->to;
    return !fetch->survey.has_nul;
}

static bool copy_by_read(struct fetch *fetch, uint8_t *to, struct fault *fault)
{
    size_t got;
    if (!read_at(fetch->reader, fetch->offset, to, fetch->size, &got, fault))
        return false;
    fetch->skipped =
        got < fetch->behind ? got : reader_whole_size(fetch->reader, to, fetch->behind);
    fetch->look = (struct look){.from = to + fetch->skipped, .size = got - fetch->skipped};
    take_look(fetch);
    return true;
}

/* By whichever way is faster for this file. The text of an empty batch moves to what was read. */
static bool perform(struct fetch *fetch, struct batch *batch)
{
    const struct reader *reader = fetch->reader;
    struct lines *lines = &batch->lines;
    uint8_t *to = lines->text + lines->size;
    fetch->look = (struct look){
        .from = mapping_find(reader->mapping, reader->start + fetch->offset, fetch->size),
        .to = lines->size ? to : to - (uintptr_t)to % CACHE_LINE,
        .size = fetch->size,
    };
    if (!(fetch->look.from && mapping_guard(copy_mapped, fetch)) &&
        !copy_by_read(fetch, to, &batch->fault))
        return false;
    lines->text += fetch->look.from - to;
    batch->last = fetch->skipped + fetch->look.size < fetch->size;
    return true;
}

static void read_to_line_end(struct filling *filling)
{
    struct batch *batch = filling->batch;
    while (!batch->last && !filling->whole) {
        struct fetch fetch = {.reader = filling->reader,
                              .offset = batch->end,
                              .size = filling_left_in_window(filling)};
        batch->looked = false;
        if (!filling_bound_long_line(filling) || !batch_make_room(batch, fetch.size) ||
            !perform(&fetch, batch) || !filling_absorb(filling, fetch.look.size, fetch.survey))
            return;
    }
}

/* One read usually brings both the window and the start of its first line. */
static void fill_window(struct filling *filling, uint64_t start, bool read_on,
                        const struct lookout *lookout)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    struct lines *lines = &batch->lines;
    size_t reach = batch->reach > LEAST_REACH ? batch->reach : LEAST_REACH;
    reach = reach < reader->window ? reach : reader->window;
    size_t behind = start ? reach : 0;
    struct fetch fetch = {.reader = reader,
                          .lookout = lookout,
                          .offset = start - behind,
                          .size = behind + reader->window,
                          .behind = behind};
    if (!batch_make_aligned_room(reader, batch, fetch.offset, reach + reader->window) ||
        !perform(&fetch, batch) || fetch.skipped + fetch.look.size < behind)
        return;
    batch->end = fetch.offset + fetch.skipped + fetch.look.size;
    if (fetch.skipped || !fetch.offset) {
        size_t ample = 2 * (behind - fetch.skipped);
        batch->reach = ample > reach ? ample : reach - reach / 128;
        batch->looked = fetch.looked && !fetch.survey.has_nul;
        lines->offset = batch->end = fetch.offset + fetch.skipped;
        if (filling_absorb(filling, fetch.look.size, fetch.survey) && read_on)
            read_to_line_end(filling);
    } else if (read_on || batch->last || reader_whole_size(reader, lines->text, fetch.look.size)) {
        batch->reach = 4 * reach;
        if (find_line_start(filling, fetch.offset))
            read_to_line_end(filling);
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
