/* What the backtracker knows of the states that it has been in. A state is a key and a place.

   Anything here may be forgotten at any time, at the cost of doing its work again. */
#ifndef BSGREP_REGEX_BACKTRACK_MEMO_H
#define BSGREP_REGEX_BACKTRACK_MEMO_H

#include "base/block.h"

/* One key at 64 neighbouring places. */
struct memo_entry {
    uint64_t key; /* 0 where the entry is free */
    size_t first;
    uint64_t visited;
    uint64_t succeeded; /* of those, the states from which their scope was matched */
    uint64_t outcome;   /* where it then ended */
};

/* All zeros is an empty memo with no limit. */
struct memo {
    struct memo_entry *entries;
    size_t count, capacity;
    size_t limit;   /* in bytes, if not 0 */
    size_t horizon; /* places before this one are the first to be forgotten */
    struct memo_entry *recent;
};

void memo_clear(struct memo *memo);

/* Finds or adds an entry, which stays valid until the next call. NULL if memory ran out. */
struct memo_entry *memo_find(struct memo *memo, uint64_t key, size_t first);

/* The entry that holds the place `at`, as its bit memo_bit(at). */
static inline struct memo_entry *memo_at(struct memo *memo, uint64_t key, size_t at)
{
    struct memo_entry *recent = memo->recent;
    size_t first = at & ~(size_t)63;
    return recent && recent->key == key && recent->first == first ? recent
                                                                  : memo_find(memo, key, first);
}

static inline uint64_t memo_bit(size_t at)
{
    return UINT64_C(1) << at % 64;
}

/* Notes that the scope ends at `outcome` from each place from `first` to `last`. */
bool memo_succeed(struct memo *memo, uint64_t key, size_t first, size_t last, size_t outcome);

/* Forgets the place `at` for all keys below `limit`. */
void memo_forget(struct memo *memo, uint64_t limit, size_t at);

#endif
