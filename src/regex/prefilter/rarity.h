/* How common each byte is: a guess for text in general, corrected by samples of the input. */
#ifndef BSGREP_REGEX_PREFILTER_RARITY_H
#define BSGREP_REGEX_PREFILTER_RARITY_H

#include "base/block.h"
#include "base/byteset.h"

/* All zeros is the guess alone. */
struct rarity {
    uint32_t counts[256];
    uint32_t total;
};

/* Counts a few thousand bytes from all over the block. */
void rarity_sample(struct rarity *rarity, struct block block);

/* The share of all bytes that are `byte`, or in `set`. Never zero for one byte. */
double rarity_of_byte(const struct rarity *rarity, uint8_t byte);
double rarity_of_set(const struct rarity *rarity, const struct byteset *set);

/* By the guess alone, in parts of RARITY_WHOLE. */
enum { RARITY_WHOLE = 1200 };
unsigned rarity_guess(uint8_t byte);

enum { GRAMS_SAMPLE = 32 << 10 };

/* How common short strings are in samples of the input, whatever their case: a hashed counter for
   each few bytes in a row. All zeros is no sample. */
struct grams {
    uint8_t counts[1 << 16];
};

/* Counts up to GRAMS_SAMPLE bytes from all over the block. Earlier samples fade. */
void grams_sample(struct grams *grams, struct block block);

/* At least as many times as the string was met, up to 255. */
unsigned grams_count(const struct grams *grams, const uint8_t *string, size_t size);

#endif
