/* The classes of characters that some expressions can tell apart. Automata read one symbol for each
   class, so none of them knows of encodings or case. Read-only once built. */
#ifndef BSGREP_REGEX_ALPHABET_ALPHABET_H
#define BSGREP_REGEX_ALPHABET_ALPHABET_H

#include "regex/syntax/expr.h"

/* The characters from `first` up to the next interval's all have `symbol`. */
struct interval {
    uint32_t first, symbol;
};

struct alphabet {
    size_t count;            /* of symbols, numbered in the order of their samples */
    const uint32_t *samples; /* each symbol's lowest character */
    const uint8_t *sides;    /* each symbol's enum side; SIDE_OTHER if none tests for words */
    const struct interval *intervals; /* from character 0; one more, at CHAR_LIMIT, ends them */
    size_t interval_count;
};

/* The characters in `apart` get a symbol each. */
const struct alphabet *alphabet_build(struct arena *arena, const struct expr *const *exprs,
                                      size_t count, const struct charset *word,
                                      const uint8_t *apart, size_t apart_count);

uint32_t alphabet_symbol(const struct alphabet *alphabet, uint32_t code);

#endif
