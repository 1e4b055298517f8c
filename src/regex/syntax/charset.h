/* Sets of characters. A set is read-only once built, and lives in an arena or in a static table. */
#ifndef BSGREP_REGEX_SYNTAX_CHARSET_H
#define BSGREP_REGEX_SYNTAX_CHARSET_H

#include "base/arena.h"
#include "base/text.h"

struct char_range {
    uint32_t first, last;
};

/* Ascending ranges that neither overlap nor touch. */
struct charset {
    const struct char_range *ranges;
    size_t count;
};

static inline bool charset_has(const struct charset *set, uint32_t code)
{
    size_t low = 0;
    for (size_t high = set->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (set->ranges[middle].last < code)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set->count && set->ranges[low].first <= code;
}

/* The number of characters. */
size_t charset_size(const struct charset *set);

/* Both are quick on large sets that share their ranges, as the uses of one named class do. */
bool charset_equal(const struct charset *a, const struct charset *b);
uint64_t charset_hash(const struct charset *set);

/* From ranges in any order, which may overlap. They are copied. */
const struct charset *charset_of(struct arena *arena, const struct char_range *ranges,
                                 size_t count);
const struct charset *charset_union(struct arena *arena, const struct charset *a,
                                    const struct charset *b);

/* The characters up to `last` that are not in `set`. */
const struct charset *charset_complement(struct arena *arena, const struct charset *set,
                                         uint32_t last);

/* The characters of `set` up to `last`. */
const struct charset *charset_up_to(struct arena *arena, const struct charset *set, uint32_t last);

bool charset_overlaps(const struct charset *a, const struct charset *b);

#endif
