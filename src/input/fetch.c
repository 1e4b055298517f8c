#include "input/fetch.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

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

bool fetch_into(struct fetch *fetch, struct batch *batch)
{
    const struct reader *reader = fetch->reader;
    struct lines *lines = &batch->lines;
    uint8_t *to = lines->text + lines->size;
    size_t back = (uintptr_t)to % CACHE_LINE;
    bool may_align = !lines->size && (size_t)(to - lines->storage) >= BLOCK_PAD + back;
    fetch->look = (struct look){
        .from = mapping_find(reader->mapping, reader->start + fetch->offset, fetch->size),
        .to = may_align ? to - back : to,
        .size = fetch->size,
    };
    if (!(fetch->look.from && mapping_guard(copy_mapped, fetch)) &&
        !copy_by_read(fetch, to, &batch->fault))
        return false;
    lines->text += fetch->look.from - to;
    batch->last = fetch->skipped + fetch->look.size < fetch->size;
    return true;
}

bool fetch_more(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct fetch fetch = {
        .reader = filling->reader, .offset = batch->end, .size = filling_left_in_window(filling)};
    batch->looked = false;
    return batch_make_room(batch, fetch.size) && fetch_into(&fetch, batch) &&
           filling_absorb(filling, fetch.look.size, fetch.survey);
}

bool reader_read_again(const struct reader *reader, uint64_t offset, uint8_t *to, size_t size,
                       struct fault *fault)
{
    size_t got;
    if (!read_at(reader, offset, to, size, &got, fault))
        return false;
    if (got == size && !memchr(to, reader->options->terminator, size))
        return true;
    fault->kind = FAULT_READ;
    return error_set(&fault->error, "the file changed while a long line of it was printed");
}
