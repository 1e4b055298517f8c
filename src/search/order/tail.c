#include "search/order/tail.h"

#include <stdlib.h>

enum { SHORT_STRETCH = 256 << 10 };

static size_t unit_count(const struct tail *tail)
{
    return tail->units.count - tail->oldest;
}

static struct kept_unit *unit_at(const struct tail *tail, size_t index)
{
    return &tail->units.items[tail->oldest + index];
}

void tail_drop(struct tail *tail, size_t units)
{
    size_t size = 0;
    for (; units; units--, tail->oldest++) {
        const struct kept_unit *unit = unit_at(tail, 0);
        if (unit_count(tail) == 1 || unit[1].member != unit->member)
            free(unit->member);
        size += unit->size;
        tail->selected -= unit->role == UNIT_SELECTED;
    }
    lines_drop(&tail->text, size);
    if (tail->oldest > unit_count(tail)) {
        memcpy(tail->units.items, unit_at(tail, 0), unit_count(tail) * sizeof(struct kept_unit));
        tail->units.count -= tail->oldest;
        tail->oldest = 0;
    }
}

void tail_clear(struct tail *tail)
{
    tail_drop(tail, unit_count(tail));
    lines_clear(&tail->text, 0);
}

void tail_free(struct tail *tail)
{
    tail_clear(tail);
    lines_free(&tail->text);
    free(tail->units.items);
}

void tail_thin(struct passage *passage, uint64_t count)
{
    if (passage->count <= count)
        return;
    size_t end = passage->place.end;
    for (uint64_t i = 0; i < count; i++)
        end = bits_after_previous(passage->marks, end) - 1;
    bits_clear_before(passage->marks, end);
    passage->count = count;
}

/* The number of the oldest units that come before the last `count` selected ones. */
static size_t units_before_last(const struct tail *tail, uint64_t count)
{
    size_t index = 0;
    for (uint64_t left = tail->selected; index < unit_count(tail); index++)
        if (unit_at(tail, index)->role == UNIT_SELECTED && left-- <= count)
            break;
    return index;
}

/* Leaves the context before the first unit that is wanted. Returns the index of that unit. */
static size_t drop_unwanted(struct tail *tail, const struct search_options *options)
{
    size_t first = units_before_last(tail, options->tail);
    size_t start = first;
    while (first < unit_count(tail) && start && first - start < options->before &&
           unit_at(tail, start - 1)->role != UNIT_SEPARATOR)
        start--;
    /* One more stays, to become the separator that each input puts before its first group. */
    start -= first < unit_count(tail) && start && options->context;
    tail_drop(tail, start);
    return first - start;
}

bool tail_keep(struct tail *tail, const struct search_options *options, const struct lines *lines,
               uint64_t lines_before, const struct listing *listing, const char *member)
{
    const struct reader_options *reader = &options->reader;
    if (!listing->units.count)
        return !listing->failed;
    char *name = unit_count(tail) ? unit_at(tail, unit_count(tail) - 1)->member : NULL;
    if (listing->failed ||
        !VECTOR_RESERVE(&tail->units, tail->units.count + listing->units.count) ||
        (member && !(name && !strcmp(name, member)) && !(name = strdup(member))))
        return false;
    bool kept = true;
    for (size_t i = 0, counted = 0; kept && i < listing->units.count; i++) {
        struct unit unit = listing->units.items[i];
        if (options->style.numbers)
            lines_before += reader->scan->count_byte(
                lines->text + counted, unit.place.start - counted, reader->terminator);
        counted = unit.place.start;
        kept = lines_append(&tail->text, lines, unit.place);
        tail->units.items[tail->units.count++] = (struct kept_unit){
            kept ? unit.place.end - unit.place.start : 0, unit.role, unit.time, lines_before, name};
        tail->selected += unit.role == UNIT_SELECTED;
    }
    /* Dropping moves the holes, so it waits until that takes no longer than adding did. */
    if (tail->selected > options->tail &&
        (tail->selected - options->tail) / 2 > options->tail / 8 + options->before / 2)
        (void)drop_unwanted(tail, options);
    return kept;
}

uint64_t tail_trim(struct tail *tail, const struct search_options *options)
{
    size_t first = drop_unwanted(tail, options);
    for (size_t i = 0; i < first; i++) {
        struct kept_unit *unit = unit_at(tail, i);
        tail->selected -= unit->role == UNIT_SELECTED;
        unit->role = i ? UNIT_CONTEXT : UNIT_SEPARATOR;
    }
    if (first) {
        lines_drop(&tail->text, unit_at(tail, 0)->size);
        unit_at(tail, 0)->size = 0;
    }
    return unit_count(tail) ? lines_offset(&tail->text, 0) : 0;
}

instant tail_first_time(const struct tail *tail)
{
    return unit_at(tail, units_before_last(tail, tail->selected))->time;
}

bool tail_peek(const struct tail *tail, struct stretch *stretch, struct listing *listing)
{
    if (!unit_count(tail))
        return false;
    const struct kept_unit *first = unit_at(tail, 0);
    stretch->member = first->member;
    stretch->selected = stretch->units = stretch->lines_before.count = 0;
    listing->units.count = 0;
    listing->hid_text = listing->failed = false;
    size_t size = 0;
    size_t most = SHORT_STRETCH + tail->text.size / 8;
    for (; stretch->units < unit_count(tail) && size < most; stretch->units++) {
        const struct kept_unit *unit = unit_at(tail, stretch->units);
        if (unit->member != first->member)
            break;
        listing->failed |=
            !VECTOR_PUSH(&stretch->lines_before, unit->lines_before) ||
            !VECTOR_PUSH(&listing->units,
                         (struct unit){{size, size + unit->size}, unit->role, unit->time});
        stretch->selected += unit->role == UNIT_SELECTED;
        size += unit->size;
    }
    stretch->ends_member = stretch->units == unit_count(tail) ||
                           unit_at(tail, stretch->units)->member != first->member;
    lines_clear(&stretch->lines, 0);
    listing->failed |= !lines_append(&stretch->lines, &tail->text, (struct span){0, size});
    return true;
}
