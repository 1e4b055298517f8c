#include "search/order/tail.h"

#include <stdlib.h>

enum { BLOCK_SIZE = 256 << 10, ROLES = 3, LONGEST_UNIT = 3 * 10 };

void tail_drop_first(struct tail *tail)
{
    struct tail_block *block = tail->first;
    tail->first = block->next;
    tail->selected -= block->selected;
    lines_free(&block->text);
    free(block->units.items);
    free(block);
}

void tail_clear(struct tail *tail)
{
    while (tail->first)
        tail_drop_first(tail);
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

/* Seven bits in each byte, the lowest first. The top bit says that more follow. */
static void put_number(struct tail_block *block, uint64_t number)
{
    for (; number > 0x7F; number >>= 7)
        block->units.items[block->units.count++] = (uint8_t)(number | 0x80);
    block->units.items[block->units.count++] = (uint8_t)number;
}

static uint64_t get_number(const struct tail_block *block, size_t *at)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = block->units.items[(*at)++];
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte <= 0x7F)
            return number;
    }
}

/* The size and role, then where they are needed the steps in line number and in time. */
static void put_unit(struct tail_block *block, const struct search_options *options,
                     struct unit unit, uint64_t lines_before)
{
    put_number(block, (uint64_t)(unit.place.end - unit.place.start) * ROLES + unit.role);
    if (search_needs(options, NEED_NUMBERS))
        put_number(block, lines_before - block->last_line);
    if (search_needs(options, NEED_TIMES))
        put_number(block, (uint64_t)unit.time - (uint64_t)block->last_time);
    block->last_line = lines_before;
    block->last_time = unit.time;
    block->selected += unit.role == UNIT_SELECTED;
}

/* A walk over the units of a block. All zeros is before the first. */
struct unit_walk {
    size_t at;
    struct unit unit;
    uint64_t lines_before;
};

static bool next_unit(const struct tail_block *block, const struct search_options *options,
                      struct unit_walk *walk)
{
    if (walk->at == block->units.count)
        return false;
    struct unit *unit = &walk->unit;
    uint64_t number = get_number(block, &walk->at);
    unit->place = (struct span){unit->place.end, unit->place.end + (size_t)(number / ROLES)};
    unit->role = (enum unit_role)(number % ROLES);
    if (search_needs(options, NEED_NUMBERS))
        walk->lines_before += get_number(block, &walk->at);
    if (search_needs(options, NEED_TIMES))
        unit->time = (instant)((uint64_t)unit->time + get_number(block, &walk->at));
    return true;
}

/* The block that takes more units of `member`, or NULL if memory ran out. */
static struct tail_block *open_block(struct tail *tail, const char *member)
{
    if (tail->first && tail->last->text.size < BLOCK_SIZE && !strcmp(tail->last->member, member))
        return tail->last;
    struct tail_block *block = calloc(1, sizeof *block + strlen(member) + 1);
    if (!block)
        return NULL;
    memcpy(block->member, member, strlen(member) + 1);
    *(tail->first ? &tail->last->next : &tail->first) = block;
    return tail->last = block;
}

/* Each selected unit beyond those that --tail asks for can serve as one of the context before. */
static void drop_old_blocks(struct tail *tail, const struct search_options *options)
{
    while (tail->first != tail->last) {
        uint64_t rest = tail->selected - tail->first->selected;
        if (rest < options->tail || rest - options->tail < options->before)
            return;
        tail_drop_first(tail);
    }
}

bool tail_keep(struct tail *tail, const struct search_options *options, const struct lines *lines,
               uint64_t lines_before, const struct listing *listing, const char *member)
{
    const struct reader_options *reader = &options->reader;
    for (size_t i = 0, counted = 0; i < listing->units.count; i++) {
        struct unit unit = listing->units.items[i];
        struct tail_block *block = open_block(tail, member ? member : "");
        if (!block || !VECTOR_RESERVE(&block->units, block->units.count + LONGEST_UNIT))
            return false;
        size_t holes = block->text.gaps.count;
        if (!lines_append(&block->text, lines, unit.place))
            return false;
        /* Holes take more room than short lines, and matter only for offsets and elided lines. */
        if (!options->style.offsets && !search_needs(options, NEED_LIMIT) && !lines->gaps.count &&
            !holes)
            block->text.gaps.count = 0;
        if (search_needs(options, NEED_NUMBERS))
            lines_before += reader->scan->count_byte(
                lines->text + counted, unit.place.start - counted, reader->terminator);
        counted = unit.place.start;
        put_unit(block, options, unit, lines_before);
        tail->selected += unit.role == UNIT_SELECTED;
    }
    if (tail->first)
        drop_old_blocks(tail, options);
    return !listing->failed;
}

static uint64_t offset_of_unit(const struct tail *tail, const struct search_options *options,
                               uint64_t index)
{
    for (const struct tail_block *block = tail->first;; block = block->next)
        for (struct unit_walk walk = {0}; next_unit(block, options, &walk);)
            if (!index--)
                return lines_offset(&block->text, walk.unit.place.start);
}

struct tail_start tail_trim(struct tail *tail, const struct search_options *options)
{
    struct tail_start start = {0, INSTANT_NONE};
    uint64_t excess = tail->selected > options->tail ? tail->selected - options->tail : 0;
    uint64_t index = 0, group_start = 0;
    tail->needs_separator = options->context;
    for (const struct tail_block *block = tail->first; block; block = block->next)
        for (struct unit_walk walk = {0}; next_unit(block, options, &walk); index++) {
            if (walk.unit.role == UNIT_SEPARATOR)
                group_start = index + 1;
            if (walk.unit.role != UNIT_SELECTED || excess--)
                continue;
            tail->leading =
                index - group_start < options->before ? index - group_start : options->before;
            tail->unwanted = index - tail->leading;
            start.time = walk.unit.time;
            start.offset = offset_of_unit(tail, options, tail->unwanted);
            return start;
        }
    tail_clear(tail);
    return start;
}

static void list_numbered(struct listing *listing, struct unit unit, uint64_t lines_before)
{
    listing->failed |=
        !VECTOR_PUSH(&listing->units, unit) || !VECTOR_PUSH(&listing->lines_before, lines_before);
}

void tail_list_first(struct tail *tail, const struct search_options *options,
                     struct listing *listing)
{
    listing_clear(listing);
    for (struct unit_walk walk = {0}; next_unit(tail->first, options, &walk);) {
        struct unit unit = walk.unit;
        if (tail->unwanted) {
            tail->unwanted--;
            continue;
        }
        if (tail->needs_separator)
            list_numbered(
                listing,
                (struct unit){{unit.place.start, unit.place.start}, UNIT_SEPARATOR, INSTANT_NONE},
                walk.lines_before);
        tail->needs_separator = false;
        if (tail->leading) {
            tail->leading--;
            unit.role = UNIT_CONTEXT;
        }
        list_numbered(listing, unit, walk.lines_before);
    }
}
