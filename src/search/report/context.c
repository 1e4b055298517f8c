#include "search/report/context.h"

#include <stdlib.h>

/* A passage while its units are listed. */
struct lister {
    const struct search_options *options;
    const struct passage *passage;
    struct listing *listing; /* NULL to follow the trail only */
    struct trail trail;
};

void context_reset(struct context *context)
{
    lines_clear(&context->history, 0);
    context->sizes.count = context->oldest = 0;
    context->adjacent = false;
    context->pending = 0;
}

void context_free(struct context *context)
{
    lines_free(&context->history);
    free(context->sizes.items);
}

/* The start of the unit that ends at `end`. */
static size_t unit_start(const struct lister *lister, size_t end)
{
    const struct reader_options *reader = &lister->options->reader;
    if (lister->passage->unit_ends)
        return bits_after_previous(lister->passage->unit_ends, end - 1);
    return reader->scan->line_start(lister->passage->lines->text, end - 1, reader->terminator);
}

static size_t unit_end(const struct lister *lister, size_t start)
{
    const struct lines *lines = lister->passage->lines;
    if (lister->passage->unit_ends)
        return bits_next(lister->passage->unit_ends, start, lines->size) + 1;
    const struct reader_options *reader = &lister->options->reader;
    return reader->scan->line_end(lines->text, start, reader->terminator) + 1;
}

/* Steps back from `at` over the units that -B asks for, but over none that was printed. Returns
   where it stops, and sets `*missing` to the number of units that it did not find. */
static size_t step_back(const struct lister *lister, size_t at, uint64_t *missing)
{
    size_t printed = lister->trail.printed;
    size_t bound = printed == NOT_ADJACENT ? lister->passage->place.start : printed;
    for (*missing = lister->options->before; *missing && at > bound; --*missing)
        at = unit_start(lister, at);
    return at;
}

/* As in GNU grep, a unit that is hidden leaves the trail where it was. */
static inline bool list_unit(struct lister *lister, size_t start, size_t end, enum unit_role role)
{
    const struct search_options *options = lister->options;
    const struct lines *lines = lister->passage->lines;
    struct listing *listing = lister->listing;
    if (listing && options->hide_invalid && !lines->ascii && !options->style.only_matching &&
        !options->reader.scan->is_utf8(lines->text + start, end - start)) {
        listing->hid_text = true;
        return false;
    }
    if (listing && !VECTOR_PUSH(&listing->units, (struct unit){{start, end}, role, INSTANT_NONE}))
        listing->failed = true;
    if (role != UNIT_SEPARATOR)
        lister->trail.printed = end;
    return true;
}

static void list_pending(struct lister *lister, size_t limit)
{
    struct trail *trail = &lister->trail;
    if (trail->pending && trail->printed == NOT_ADJACENT)
        trail->printed = lister->passage->place.start;
    while (trail->pending && trail->printed < limit) {
        bool listed =
            list_unit(lister, trail->printed, unit_end(lister, trail->printed), UNIT_CONTEXT);
        trail->pending = listed ? trail->pending - 1 : 0;
    }
}

/* Lists the context that precedes a selected unit at `start`. */
static void list_context(struct lister *lister, size_t start)
{
    list_pending(lister, start);
    uint64_t missing;
    size_t at = step_back(lister, start, &missing);
    if (at != lister->trail.printed)
        list_unit(lister, at, at, UNIT_SEPARATOR);
    while (at < start) {
        size_t end = unit_end(lister, at);
        list_unit(lister, at, end, UNIT_CONTEXT);
        at = end;
    }
    lister->trail.pending = lister->options->after;
}

struct trail context_list(const struct search_options *options, const struct passage *passage,
                          struct listing *listing)
{
    struct lister lister = {options, passage, listing, passage->trail};
    listing_clear(listing);
    size_t end = passage->place.start;
    for (uint64_t left = passage->count; left; left--) {
        size_t previous_end = end;
        end = options->reader.scan->next_bit(passage->marks, end, passage->place.end) + 1;
        size_t start = unit_start(&lister, end);
        /* GNU grep takes a run of lines under -v as one, which shows where some are hidden. A last
           line without a terminator comes to it separately. */
        bool in_run = options->invert && left < passage->count && start == previous_end &&
                      !(passage->lines->unterminated && end == passage->lines->size);
        if (options->context && !in_run)
            list_context(&lister, start);
        list_unit(&lister, start, end, UNIT_SELECTED);
    }
    list_pending(&lister, passage->place.end);
    return lister.trail;
}

struct trail context_foresee(const struct search_options *options, const struct passage *passage)
{
    struct lister lister = {options, passage, NULL, passage->trail};
    if (passage->count)
        lister.trail =
            (struct trail){bits_after_previous(passage->marks, passage->place.end), options->after};
    list_pending(&lister, passage->place.end);
    return lister.trail;
}

/* Forgets all but the latest `count` units. */
static void trim_history(struct context *context, uint64_t count)
{
    size_t size = 0;
    while (context->sizes.count - context->oldest > count) {
        size += context->sizes.items[context->oldest++];
        context->adjacent = false;
    }
    lines_drop(&context->history, size);
    size_t kept = context->sizes.count - context->oldest;
    if (context->oldest > kept) {
        memcpy(context->sizes.items, context->sizes.items + context->oldest, kept * sizeof(size_t));
        context->sizes.count = kept;
        context->oldest = 0;
    }
}

void context_enter(struct context *context, const struct search_options *options,
                   struct passage *passage, struct listing *listing)
{
    listing_clear(listing);
    bool adjacent = context->adjacent && !context->history.size;
    passage->trail =
        (struct trail){adjacent ? passage->place.start : NOT_ADJACENT, context->pending};
    if (!passage->count || !context->history.size)
        return;
    struct lister lister = {options, passage, listing, passage->trail};
    size_t first_end =
        options->reader.scan->next_bit(passage->marks, passage->place.start, passage->place.end) +
        1;
    uint64_t missing;
    step_back(&lister, unit_start(&lister, first_end), &missing);
    if (!missing)
        return;
    trim_history(context, missing);
    lister.passage = &(struct passage){.lines = &context->history};
    if (!context->adjacent)
        list_unit(&lister, 0, 0, UNIT_SEPARATOR);
    for (size_t i = context->oldest, at = 0; i < context->sizes.count; i++) {
        list_unit(&lister, at, at + context->sizes.items[i], UNIT_CONTEXT);
        at += context->sizes.items[i];
    }
    passage->trail.printed = passage->place.start;
}

bool context_leave(struct context *context, const struct search_options *options,
                   const struct passage *passage, struct trail trail)
{
    struct lister lister = {options, passage, NULL, trail};
    bool printed = trail.printed != NOT_ADJACENT;
    uint64_t missing;
    struct span kept = {step_back(&lister, passage->place.end, &missing), passage->place.end};
    if (printed || kept.start > passage->place.start) {
        context_reset(context);
        context->adjacent = kept.start == trail.printed;
    }
    context->pending = trail.pending;
    for (size_t at = kept.start; at < kept.end;) {
        size_t end = unit_end(&lister, at);
        if (!VECTOR_PUSH(&context->sizes, end - at))
            return false;
        at = end;
    }
    if (!lines_append(&context->history, passage->lines, kept))
        return false;
    trim_history(context, options->before);
    return true;
}
