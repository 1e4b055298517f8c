/* Counts how often each distinct text occurs. */
#ifndef BSGREP_OUTPUT_TALLY_H
#define BSGREP_OUTPUT_TALLY_H

#include "base/vector.h"
#include "output/buffer.h"

/* All zeros is empty. */
struct tally {
    struct tally_slot *slots;
    size_t capacity, count;
    VECTOR(uint8_t) texts;
};

/* Both return false if memory ran out. `text` must be followed by 8 readable bytes. */
bool tally_add(struct tally *tally, const uint8_t *text, size_t size, uint64_t count);
bool tally_merge(struct tally *tally, const struct tally *other);

/* Most frequent first, and ties in ascending byte order. After this it can only be freed. */
bool tally_print(struct tally *tally, uint8_t terminator, struct buffer *out);

void tally_free(struct tally *tally);

#endif
