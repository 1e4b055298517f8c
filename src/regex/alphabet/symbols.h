/* From text to the symbols of an alphabet.

   The fast engines take one step for each byte, so they read "narrow" text, which has one byte for
   each character. ASCII is narrow already. Any other character becomes an ASCII member of its class
   if there is one, and else a byte from 0x80 up that stands for its symbol. */
#ifndef BSGREP_REGEX_ALPHABET_SYMBOLS_H
#define BSGREP_REGEX_ALPHABET_SYMBOLS_H

#include "base/byteset.h"
#include "regex/alphabet/alphabet.h"
#include "regex/alphabet/text_rules.h"

enum narrowing {
    NARROWING_NEEDLESS, /* the text reads the same as it is */
    NARROWING_NEEDED,   /* where the text is not ASCII */
    NARROWING_TOO_WIDE, /* there are more symbols than bytes to stand for them */
};

/* Read-only once built. */
struct symbol_map {
    const struct alphabet *alphabet;
    struct text_rules rules;
    enum narrowing narrowing;
    uint32_t first_high;  /* the first symbol that has no ASCII member */
    uint8_t of_byte[256]; /* the symbol of each byte of narrow text */
};

/* The terminator and CR get symbols of their own. */
const struct symbol_map *symbol_map_build(struct arena *arena, const struct expr *const *exprs,
                                          size_t count, const struct text_rules *rules);

/* The byte that stands for `symbol` in narrow text. */
static inline uint8_t symbol_narrow(const struct symbol_map *map, uint32_t symbol)
{
    return (uint8_t)(symbol < map->first_high ? map->alphabet->samples[symbol]
                                              : 0x80 + symbol - map->first_high);
}

/* The bytes of narrow text that stand for members of `set`, one of the alphabet's own sets. */
struct byteset symbol_bytes_of(const struct symbol_map *map, const struct charset *set);

#endif
