#include "regex/select/slices.h"

#include <stdlib.h>

enum { SLICE = 512 << 10 }; /* bounds the scratch of the routes */

static void merge_marks(uint64_t *marks, size_t offset, const uint64_t *more, size_t size)
{
    marks += offset / 64;
    for (size_t i = 0; i < bits_words(size); i++)
        if (more[i]) {
            marks[i] |= more[i] << offset % 64;
            marks[i + 1] |= more[i] >> 1 >> (63 - offset % 64);
        }
}

/* The lines from `at` up to just past `limit` bytes. If no line end is near, the slice is the rest
   of the block, since a search for the line end could cost as much as the route. */
static struct block slice_of(const struct match_context *context, struct block block, size_t at,
                             size_t limit)
{
    enum { LONG_LINE = 128 << 10 };
    struct block slice = {block.text + at, block.size - at, block.ascii};
    if (slice.size <= limit)
        return slice;
    size_t reach = slice.size - limit < LONG_LINE ? slice.size - limit : LONG_LINE;
    const uint8_t *end = memchr(slice.text + limit, context->plan->options.terminator, reach);
    slice.size = end ? (size_t)(end - slice.text) + 1 : slice.size;
    return slice;
}

static bool mark_slices(struct chooser *chooser, struct match_context *context, bitmap *spare,
                        slice_route *route, void *closure, struct block block, uint64_t *marks)
{
    for (size_t at = 0; at < block.size;) {
        size_t limit = SLICE;
        size_t chosen = chooser_choose(chooser, &limit);
        struct block slice = slice_of(context, block, at, limit);
        uint64_t *slice_marks = marks && at ? context_bitmap(context, spare, slice.size) : marks;
        uint64_t began = chooser_begin(chooser);
        if ((marks && !slice_marks) || !route(closure, chosen, slice, slice_marks))
            return false;
        chooser_end(chooser, chosen, began, slice.size);
        if (marks && at)
            merge_marks(marks, at, slice_marks, slice.size);
        at += slice.size;
    }
    return true;
}

bool slices_mark(struct chooser *chooser, struct match_context *context, slice_route *route,
                 void *closure, struct block block, uint64_t *marks)
{
    bitmap spare = {0}; /* only a trial or a very large block needs it */
    bool done = mark_slices(chooser, context, &spare, route, closure, block, marks);
    free(spare.items);
    return done;
}
