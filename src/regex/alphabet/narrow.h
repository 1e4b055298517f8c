/* Turns UTF-8 into narrow text (see symbols.h), and results on that text back again. */
#ifndef BSGREP_REGEX_ALPHABET_NARROW_H
#define BSGREP_REGEX_ALPHABET_NARROW_H

#include "base/simd/dispatch.h"
#include "regex/alphabet/symbols.h"

enum { NARROW_PLANE = 0x10000 };

/* The narrow byte of each character of the first plane. A thread fills one in when it first needs
   it. */
struct narrow_table {
    const struct symbol_map *map;
    uint8_t of_code[NARROW_PLANE];
    /* By the lead of a two-byte character: the narrow byte, or the terminator if that varies. */
    uint8_t of_short_lead[32];
    /* By the lead of a three-byte character: the commonest narrow byte, and a bit. That bit is set
       in `unusual_pages` for each second byte under which some character has another. */
    uint8_t of_long_lead[16], long_lead_bits[16];
    uint8_t unusual_pages[64];
    uint8_t orders[256][8]; /* the set bits of each byte, for closing gaps */
};

void narrow_table_fill(struct narrow_table *table, const struct symbol_map *map);

struct narrow_kernels {
    /* Returns the size of the narrow text. `to` needs room for the block and its padding. In
       `leads` it sets the bit of the first byte of each character. */
    size_t (*narrow)(const struct narrow_table *table, struct block block, uint8_t *to,
                     uint64_t *leads);
    /* For each bit of a bitmap over the narrow text, sets that of its character in `bits`. */
    void (*widen)(const uint64_t *narrow_bits, const uint64_t *leads, size_t size, uint64_t *bits);
    /* Writes the lines of a narrow block backwards, behind as many empty lines as fill 64 *
       bits_words(block.size) bytes. With `crlf`, the CR of a line end becomes an empty line. The
       place before byte i is then the place before the i-th byte from the end. */
    void (*reverse)(struct block block, uint8_t terminator, bool crlf, uint8_t *to);
};

DISPATCH(narrow_kernels)

#endif
