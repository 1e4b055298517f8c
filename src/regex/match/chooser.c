#include "regex/match/chooser.h"

#include <stdlib.h>

#include "base/clock.h"

enum {
    SLICE = 512 << 10, /* bounds the scratch of the routes */
    LEAST_SLICE = 512,
    FIRST_TRIAL = 100 * 1000, /* nanoseconds */
    TRIAL_TIME = 30 * 1000,   /* what a trial may take beyond the best route's time */
    MEMORY = 1 << 20,         /* the bytes over which a cost is averaged */
    PATIENCE = 100,           /* a route waits this many times as long as it wasted */
    MOST_LOSSES = 6,          /* each of which doubles that, for a route that is nearly the best */
};

void chooser_reset(struct chooser *chooser, size_t count)
{
    *chooser = (struct chooser){.count = count, .marks = chooser->marks};
    for (size_t i = 1; i < count; i++)
        chooser->trials[i].due = i * FIRST_TRIAL;
}

void chooser_close(struct chooser *chooser)
{
    free(chooser->marks.items);
}

size_t chooser_choose(const struct chooser *chooser, size_t *limit)
{
    const struct trial *best = &chooser->trials[chooser->best];
    for (size_t i = 0; i < chooser->count; i++) {
        const struct trial *trial = &chooser->trials[i];
        if (trial == best || trial->due > chooser->spent)
            continue;
        double excess = trial->cost - best->cost;
        if (!trial->bytes || excess * LEAST_SLICE > TRIAL_TIME)
            *limit = LEAST_SLICE;
        else if (excess * SLICE > TRIAL_TIME)
            *limit = (size_t)(TRIAL_TIME / excess);
        return i;
    }
    return chooser->best;
}

void chooser_record(struct chooser *chooser, size_t route, uint64_t time, size_t size)
{
    struct trial *trial = &chooser->trials[route];
    double cost = (double)(time + 1) / (double)size;
    /* A thread that loses the processor must not ruin a route's name, and one that has been resting
       is judged mostly by its latest run, in which a DFA may have warmed up. */
    if (trial->bytes && cost > 3 * trial->cost)
        cost = 3 * trial->cost;
    bool loses = route != chooser->best && trial->bytes && cost > 0.9 * trial->cost;
    trial->losses = loses ? trial->losses + (trial->losses < MOST_LOSSES) : 0;
    size_t memory = route == chooser->best ? MEMORY : size;
    trial->bytes = (trial->bytes < memory ? trial->bytes : memory) + size;
    trial->cost += (cost - trial->cost) * (double)size / (double)trial->bytes;
    chooser->spent += time;
    for (size_t i = 0; i < chooser->count; i++)
        if (chooser->trials[i].bytes > 8 * LEAST_SLICE &&
            chooser->trials[i].cost < chooser->trials[chooser->best].cost)
            chooser->best = i;
    double least = chooser->trials[chooser->best].cost;
    double waste = trial->cost - least + least * (1U << trial->losses) / 32;
    trial->due = chooser->spent + (waste > 0 ? (uint64_t)(PATIENCE * waste * (double)size) : 0);
}

static bool is_timed(const struct chooser *chooser, const struct match_context *context)
{
    return chooser->count > 1 && !plan_is_eager(context->plan);
}

bool chooser_foresee(const struct chooser *chooser, const struct match_context *context,
                     size_t *route)
{
    if (!chooser->count)
        return false;
    if (!is_timed(chooser, context)) {
        *route = chooser->spent % chooser->count;
        return true;
    }
    *route = chooser->best;
    return chooser_choose(chooser, &(size_t){0}) == chooser->best;
}

/* Only the rest of the work is timed here, so that can show a route to be slower than was thought,
   but never faster. */
bool chooser_finish(struct chooser *chooser, struct match_context *context, chooser_route *route,
                    void *closure, struct block block, uint64_t *marks)
{
    if (!is_timed(chooser, context))
        return route(closure, chooser->spent++ % chooser->count, block, marks);
    uint64_t began = clock_nanoseconds();
    if (!route(closure, chooser->best, block, marks))
        return false;
    uint64_t time = clock_nanoseconds() - began;
    uint64_t usual = (uint64_t)(chooser->trials[chooser->best].cost * (double)block.size);
    if (time > usual)
        chooser_record(chooser, chooser->best, time, block.size);
    else
        chooser->spent += usual;
    return true;
}

static void merge_marks(uint64_t *marks, size_t offset, const uint64_t *more, size_t size)
{
    marks += offset / 64;
    for (size_t i = 0; i < bits_words(size); i++)
        if (more[i]) {
            marks[i] |= more[i] << offset % 64;
            marks[i + 1] |= more[i] >> 1 >> (63 - offset % 64);
        }
}

/* The lines from `at` up to just past `limit` bytes. A long line takes all the rest with it, since
   finding its end would cost as much as some routes do. */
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

bool chooser_mark(struct chooser *chooser, struct match_context *context, chooser_route *route,
                  void *closure, struct block block, uint64_t *marks)
{
    bool timed = is_timed(chooser, context);
    for (size_t at = 0; at < block.size;) {
        size_t limit = SLICE;
        size_t chosen = timed ? chooser_choose(chooser, &limit) : chooser->spent++ % chooser->count;
        struct block slice = slice_of(context, block, at, limit);
        uint64_t *slice_marks = at ? context_bitmap(context, &chooser->marks, slice.size) : marks;
        if (!slice_marks)
            return false;
        uint64_t began = timed ? clock_nanoseconds() : 0;
        if (!route(closure, chosen, slice, slice_marks))
            return false;
        if (timed)
            chooser_record(chooser, chosen, clock_nanoseconds() - began, slice.size);
        if (at)
            merge_marks(marks, at, slice_marks, slice.size);
        at += slice.size;
    }
    return true;
}
