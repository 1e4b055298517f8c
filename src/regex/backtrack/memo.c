#include "regex/backtrack/memo.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 64 };

void memo_clear(struct memo *memo)
{
    free(memo->entries);
    *memo = (struct memo){.limit = memo->limit, .horizon = memo->horizon};
}

/* The entry for this key and place, or the free one where it belongs. */
static struct memo_entry *probe(const struct memo *memo, uint64_t key, size_t first)
{
    uint64_t hash = (key * UINT64_C(0x9E3779B97F4A7C15) + first) * UINT64_C(0xD6E8FEB86659FD93);
    for (size_t i = (size_t)(hash >> 28);; i++) {
        struct memo_entry *entry = &memo->entries[i & (memo->capacity - 1)];
        if (entry->key == 0 || (entry->key == key && entry->first == first))
            return entry;
    }
}

static bool still_matters(const struct memo *memo, const struct memo_entry *entry)
{
    return entry->key != 0 && (entry->first | 63) >= memo->horizon;
}

/* Rehashes the entries from the horizon on into a larger table. At the limit it drops them all. */
static bool make_room(struct memo *memo)
{
    struct memo old = *memo;
    size_t kept = 0;
    for (size_t i = 0; i < old.capacity; i++)
        kept += still_matters(&old, &old.entries[i]);
    size_t capacity = FIRST_CAPACITY;
    while (capacity < kept * 8 / 3)
        capacity *= 2;
    if (memo->limit && capacity > memo->limit / sizeof *memo->entries) {
        capacity = FIRST_CAPACITY;
        memo_clear(&old);
    }
    *memo = (struct memo){.limit = old.limit, .horizon = old.horizon};
    memo->entries = calloc(capacity, sizeof *memo->entries);
    memo->capacity = memo->entries ? capacity : 0;
    for (size_t i = 0; memo->entries && i < old.capacity; i++) {
        if (still_matters(&old, &old.entries[i])) {
            *probe(memo, old.entries[i].key, old.entries[i].first) = old.entries[i];
            memo->count++;
        }
    }
    free(old.entries);
    return memo->entries;
}

struct memo_entry *memo_find(struct memo *memo, uint64_t key, size_t first)
{
    if (memo->count >= memo->capacity / 4 * 3 && !make_room(memo))
        return NULL;
    struct memo_entry *entry = probe(memo, key, first);
    if (entry->key == 0) {
        *entry = (struct memo_entry){.key = key, .first = first};
        memo->count++;
    }
    return memo->recent = entry;
}

bool memo_succeed(struct memo *memo, uint64_t key, size_t first, size_t last, size_t outcome)
{
    for (size_t at = first; at <= last; at = (at | 63) + 1) {
        struct memo_entry *entry = memo_at(memo, key, at);
        if (!entry)
            return false;
        /* An entry has room for one outcome. */
        if (entry->outcome != outcome) {
            entry->visited &= ~entry->succeeded;
            entry->succeeded = 0;
            entry->outcome = outcome;
        }
        uint64_t places = -memo_bit(at) & (last > (at | 63) ? UINT64_MAX : memo_bit(last) * 2 - 1);
        entry->visited |= places;
        entry->succeeded |= places;
    }
    return true;
}

void memo_forget(struct memo *memo, uint64_t limit, size_t at)
{
    for (uint64_t key = 1; memo->count > 0 && key < limit; key++) {
        struct memo_entry *entry = probe(memo, key, at & ~(size_t)63);
        entry->visited &= ~memo_bit(at);
        entry->succeeded &= ~memo_bit(at);
    }
}
