#include "regex/syntax/charset.h"

#include <stdlib.h>
#include <string.h>

size_t charset_size(const struct charset *set)
{
    size_t size = 0;
    for (size_t i = 0; i < set->count; i++)
        size += set->ranges[i].last - set->ranges[i].first + 1;
    return size;
}

bool charset_equal(const struct charset *a, const struct charset *b)
{
    return a->count == b->count &&
           (a->count == 0 || a->ranges == b->ranges ||
            memcmp(a->ranges, b->ranges, a->count * sizeof *a->ranges) == 0);
}

uint64_t charset_hash(const struct charset *set)
{
    /* Large sets are named classes with a few changes, which are nearly always at the low end. */
    enum { HASHED_RANGES = 32 };
    uint64_t hash = set->count * UINT64_C(0xD6E8FEB86659FD93);
    for (size_t i = 0; i < set->count && i < HASHED_RANGES; i++) {
        hash ^= (uint64_t)set->ranges[i].first << 32 | set->ranges[i].last;
        hash *= UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    return hash;
}

/* A set that is being written in ascending order of first characters. */
struct draft {
    struct charset *set;
    struct char_range *ranges;
};

static struct draft draft_new(struct arena *arena, size_t room)
{
    struct draft draft = {ARENA_NEW(arena, struct charset, 1),
                          ARENA_NEW(arena, struct char_range, room)};
    draft.set->ranges = draft.ranges;
    return draft;
}

static void draft_add(struct draft draft, struct char_range range)
{
    size_t count = draft.set->count;
    if (count == 0 || range.first > draft.ranges[count - 1].last + 1)
        draft.ranges[draft.set->count++] = range;
    else if (range.last > draft.ranges[count - 1].last)
        draft.ranges[count - 1].last = range.last;
}

static int compare_ranges(const void *left, const void *right)
{
    const struct char_range *a = left;
    const struct char_range *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

const struct charset *charset_of(struct arena *arena, const struct char_range *ranges, size_t count)
{
    struct draft draft = draft_new(arena, count);
    if (count > 0)
        memcpy(draft.ranges, ranges, count * sizeof *ranges);
    if (count > 1)
        qsort(draft.ranges, count, sizeof *ranges, compare_ranges);
    for (size_t i = 0; i < count; i++)
        draft_add(draft, draft.ranges[i]);
    return draft.set;
}

const struct charset *charset_union(struct arena *arena, const struct charset *a,
                                    const struct charset *b)
{
    if (a->count == 0)
        return b;
    if (b->count == 0 || charset_equal(a, b))
        return a;
    struct draft draft = draft_new(arena, a->count + b->count);
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        bool from_a = j == b->count || (i < a->count && a->ranges[i].first < b->ranges[j].first);
        draft_add(draft, from_a ? a->ranges[i++] : b->ranges[j++]);
    }
    return draft.set;
}

const struct charset *charset_complement(struct arena *arena, const struct charset *set,
                                         uint32_t last)
{
    struct draft draft = draft_new(arena, set->count + 1);
    uint32_t next = 0;
    for (size_t i = 0; i < set->count && set->ranges[i].first <= last; i++) {
        if (set->ranges[i].first > next)
            draft_add(draft, (struct char_range){next, set->ranges[i].first - 1});
        next = set->ranges[i].last + 1;
    }
    if (next <= last)
        draft_add(draft, (struct char_range){next, last});
    return draft.set;
}

const struct charset *charset_up_to(struct arena *arena, const struct charset *set, uint32_t last)
{
    if (set->count == 0 || set->ranges[set->count - 1].last <= last)
        return set;
    size_t count = 0;
    while (count < set->count && set->ranges[count].first <= last)
        count++;
    struct draft draft = draft_new(arena, count);
    for (size_t i = 0; i < count; i++) {
        struct char_range range = set->ranges[i];
        draft_add(draft, (struct char_range){range.first, range.last < last ? range.last : last});
    }
    return draft.set;
}

bool charset_overlaps(const struct charset *a, const struct charset *b)
{
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        if (a->ranges[i].last < b->ranges[j].first)
            i++;
        else if (b->ranges[j].last < a->ranges[i].first)
            j++;
        else
            return true;
    }
    return false;
}
