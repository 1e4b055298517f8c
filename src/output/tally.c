#include "output/tally.h"

#include <endian.h>
#include <stdlib.h>

#include "output/printer.h"

enum { WORD = sizeof(uint64_t), FIRST_CAPACITY = 256 };

struct tally_slot {
    uint64_t count; /* 0 in a free slot */
    uint64_t key;   /* the text's hash, or for sorting its first bytes */
    union {
        size_t offset;       /* in tally.texts, while that may move */
        const uint8_t *text; /* for sorting */
    };
    size_t size;
};

/* The first of `size` bytes, up to a word of them, as a number that orders as they do. */
static uint64_t leading_word(const uint8_t *text, size_t size)
{
    uint64_t word;
    memcpy(&word, text, WORD);
    return be64toh(word) & (size < WORD ? ~(UINT64_MAX >> 8 * size) : UINT64_MAX);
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

bool tally_add(struct tally *tally, const uint8_t *text, size_t size, uint64_t count)
{
    if (tally->count >= tally->capacity / 4 * 3 && !grow(tally))
        return false;
    uint64_t hash = hash_text(text, size);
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

bool tally_merge(struct tally *tally, const struct tally *other)
{
    /* Texts arrive in the order of their hashes, and would pile up in a table with fewer slots. */
    while (tally->capacity / 4 * 3 < tally->count + other->count)
        if (!grow(tally))
            return false;
    for (size_t i = 0; i < other->capacity; i++) {
        const struct tally_slot *slot = &other->slots[i];
        if (slot->count &&
            !tally_add(tally, other->texts.items + slot->offset, slot->size, slot->count))
            return false;
    }
    return true;
}

static int by_rank(const void *left, const void *right)
{
    const struct tally_slot *a = left;
    const struct tally_slot *b = right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    int order = memcmp(a->text, b->text, a->size < b->size ? a->size : b->size);
    return order ? order : (a->size > b->size) - (a->size < b->size);
}

void tally_print(struct tally *tally, uint8_t terminator, struct buffer *out)
{
    size_t count = 0;
    for (size_t i = 0; i < tally->capacity; i++) {
        struct tally_slot slot = tally->slots[i];
        if (!slot.count)
            continue;
        slot.text = tally->texts.items + slot.offset;
        slot.key = leading_word(slot.text, slot.size);
        tally->slots[count++] = slot;
    }
    if (count)
        qsort(tally->slots, count, sizeof *tally->slots, by_rank);
    for (const struct tally_slot *slot = tally->slots; count; count--, slot++)
        print_counted_text(slot->count, slot->text, slot->size, terminator, out);
}

void tally_free(struct tally *tally)
{
    free(tally->slots);
    free(tally->texts.items);
}
