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
    struct first_pass pass = fetch->pass;
    bool has_start = fetch->skipped || fetch->offset == 0;
    fetch->prescanned =
        lookout && has_start && lookout->prescan(lookout->context, pass, &fetch->text_flags);
    if (!fetch->prescanned)
        fetch->text_flags = pass.to ? scan->copy(pass) : scan->text_flags(pass.from, pass.size);
}

/* The first line is copied to the start of a cache line, which suits every later pass. */
static bool copy_mapped(void *context)
{
    struct fetch *fetch = context;
    struct first_pass *pass = &fetch->pass;
    struct first_pass front = {.from = pass->from, .to = pass->to, .size = fetch->behind};
    if (fetch->reader->options->scan->copy(front).has_nul)
        return false;
    fetch->skipped = reader_whole_size(fetch->reader, front.to, front.size);
    pass->from += fetch->skipped;
    pass->size -= fetch->skipped;
    take_look(fetch);
    pass->from = pass->to;
    return !fetch->text_flags.has_nul;
}

static bool copy_by_read(struct fetch *fetch, uint8_t *to, struct fault *fault)
{
    size_t got;
    if (!read_at(fetch->reader, fetch->offset, to, fetch->size, &got, fault))
        return false;
    fetch->skipped =
        got < fetch->behind ? got : reader_whole_size(fetch->reader, to, fetch->behind);
    fetch->pass = (struct first_pass){.from = to + fetch->skipped, .size = got - fetch->skipped};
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
    fetch->pass = (struct first_pass){
        .from = mapping_find(reader->mapping, reader->start + fetch->offset, fetch->size),
        .to = may_align ? to - back : to,
        .size = fetch->size,
    };
    if (!(fetch->pass.from && mapping_guard(copy_mapped, fetch)) &&
        !copy_by_read(fetch, to, &batch->fault))
        return false;
    lines->text += fetch->pass.from - to;
    batch->last = fetch->skipped + fetch->pass.size < fetch->size;
    return true;
}

bool fetch_more(struct filling *filling)
{
    struct batch *batch = filling->batch;
    struct fetch fetch = {
        .reader = filling->reader, .offset = batch->end, .size = filling_left_in_window(filling)};
    batch->prescanned = false;
    return batch_make_room(batch, fetch.size) && fetch_into(&fetch, batch) &&
           filling_absorb(filling, fetch.pass.size, fetch.text_flags);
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
