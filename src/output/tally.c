#include "output/tally.h"

#include <stdlib.h>

#include "base/bitmap.h"
#include "base/os/heap.h"
#include "output/printer.h"

enum { WORD = sizeof(uint64_t), FIRST_CAPACITY = 256, AHEAD = 16 };

struct tally_slot {
    uint64_t count; /* 0 in a free slot */
    uint64_t key;   /* the text's hash, or what it is being sorted by */
    union {
        size_t offset;       /* in tally.texts, while that may move */
        const uint8_t *text; /* for sorting */
    };
    size_t size;
};

/* The first of `size` bytes, up to a word of them, as a number that orders as they do. */
static uint64_t leading_word(const uint8_t *text, size_t size)
{
    return __builtin_bswap64(word_at(text)) &
           (size < WORD ? ~(UINT64_MAX >> 8 * size) : UINT64_MAX);
}

static uint64_t hash_text(const uint8_t *text, size_t size)
{
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t hash = size;
    for (size_t at = 0; at < size; at += WORD) {
        hash ^= leading_word(text + at, size - at);
        hash = (hash ^ hash >> 32) * odd;
    }
    hash = (hash ^ hash >> 32) * odd;
    return hash ^ hash >> 32;
}

static bool grow(struct tally *tally)
{
    size_t capacity = tally->capacity ? 2 * tally->capacity : FIRST_CAPACITY;
    struct tally_slot *slots = calloc(capacity, sizeof *slots);
    if (!slots)
        return false;
    heap_advise(slots, capacity * sizeof *slots);
    for (size_t i = 0; i < tally->capacity; i++) {
        if (!tally->slots[i].count)
            continue;
        size_t at = (size_t)tally->slots[i].key & (capacity - 1);
        while (slots[at].count)
            at = (at + 1) & (capacity - 1);
        slots[at] = tally->slots[i];
    }
    free(tally->slots);
    tally->slots = slots;
    tally->capacity = capacity;
    return true;
}

static inline bool add_hashed(struct tally *tally, const uint8_t *text, size_t size, uint64_t hash,
                              uint64_t count)
{
    if (tally->count >= tally->capacity / 4 * 3 && !grow(tally))
        return false;
    size_t at = (size_t)hash & (tally->capacity - 1);
    for (; tally->slots[at].count; at = (at + 1) & (tally->capacity - 1)) {
        struct tally_slot *slot = &tally->slots[at];
        if (slot->key == hash && slot->size == size &&
            !memcmp(tally->texts.items + slot->offset, text, size)) {
            slot->count += count;
            return true;
        }
    }
    size_t offset = tally->texts.count;
    if (!VECTOR_RESERVE(&tally->texts, offset + size + WORD))
        return false;
    memcpy(tally->texts.items + offset, text, size);
    tally->texts.count += size;
    tally->slots[at] = (struct tally_slot){count, hash, {offset}, size};
    tally->count++;
    return true;
}

bool tally_add(struct tally *tally, const uint8_t *text, size_t size, uint64_t count)
{
    return add_hashed(tally, text, size, hash_text(text, size), count);
}

bool tally_merge(struct tally *tally, const struct tally *other)
{
    /* Texts arrive in the order of their hashes, and would pile up in a table with fewer slots. */
    while (tally->capacity / 4 * 3 < tally->count + other->count)
        if (!grow(tally))
            return false;
    for (size_t i = 0; i < other->capacity; i++) {
        const struct tally_slot *slot = &other->slots[i];
        if (i + AHEAD < other->capacity)
            __builtin_prefetch(other->texts.items + slot[AHEAD].offset);
        if (slot->count && !add_hashed(tally, other->texts.items + slot->offset, slot->size,
                                       slot->key, slot->count))
            return false;
    }
    return true;
}

/* The sort runs on one thread after the search, so it is a radix sort for speed. */

static int by_text(const void *left, const void *right)
{
    const struct tally_slot *a = left;
    const struct tally_slot *b = right;
    int order = memcmp(a->text, b->text, a->size < b->size ? a->size : b->size);
    return order ? order : (a->size > b->size) - (a->size < b->size);
}

/* A stable radix sort, over the bytes in which the keys differ. */
static void sort_by_key(struct tally_slot *slots, struct tally_slot *spare, size_t count)
{
    uint64_t varied = 0;
    for (size_t i = 1; i < count; i++)
        varied |= slots[i].key ^ slots->key;
    struct tally_slot *from = slots;
    for (unsigned shift = 0; shift < 64; shift += 8) {
        if (!(varied >> shift & UINT8_MAX))
            continue;
        struct tally_slot *to = from == slots ? spare : slots;
        size_t starts[UINT8_MAX + 2] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(from[i].key >> shift & UINT8_MAX) + 1]++;
        for (size_t i = 1; i <= UINT8_MAX; i++)
            starts[i] += starts[i - 1];
        for (size_t i = 0; i < count; i++)
            to[starts[from[i].key >> shift & UINT8_MAX]++] = from[i];
        from = to;
    }
    if (from != slots)
        memcpy(slots, from, count * sizeof *slots);
}

/* The texts are alike up to `depth`. */
static void sort_by_text(struct tally_slot *slots, struct tally_slot *spare, size_t count,
                         size_t depth)
{
    enum { FEW = 64, DEEPEST = 256 };
    if (count < FEW || depth >= DEEPEST) {
        qsort(slots, count, sizeof *slots, by_text);
        return;
    }
    for (struct tally_slot *slot = slots; slot < slots + count; slot++)
        slot->key = slot->size > depth ? leading_word(slot->text + depth, slot->size - depth) : 0;
    sort_by_key(slots, spare, count);
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && slots[end].key == slots[start].key)
            end++;
        if (end - start > 1)
            sort_by_text(slots + start, spare, end - start, depth + WORD);
    }
}

bool tally_print(struct tally *tally, uint8_t terminator, struct buffer *out)
{
    struct tally_slot *slots = tally->slots;
    size_t count = 0;
    for (size_t i = 0; i < tally->capacity; i++) {
        slots[count] = slots[i];
        slots[count].text = tally->texts.items + slots[i].offset;
        count += slots[count].count > 0;
    }
    struct tally_slot *spare = count ? malloc(count * sizeof *spare) : NULL;
    if (!spare)
        return !count;
    heap_advise(spare, count * sizeof *spare);
    sort_by_text(slots, spare, count, 0);
    for (size_t i = 0; i < count; i++)
        slots[i].key = ~slots[i].count;
    sort_by_key(slots, spare, count);
    free(spare);
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(slots[i + AHEAD < count ? i + AHEAD : i].text);
        print_counted_text(slots[i].count, slots[i].text, slots[i].size, terminator, out);
    }
    return true;
}

void tally_free(struct tally *tally)
{
    free(tally->slots);
    free(tally->texts.items);
}
