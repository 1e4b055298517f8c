/* For the tests of the kernels, the automata and the matcher: padded blocks and what is found in
   them. Everything lives in an arena that each test starts with, and that cannot run out. */
#ifndef BSGREP_UNIT_BLOCKS_H
#define BSGREP_UNIT_BLOCKS_H

#include "regex/alphabet/symbols.h"
#include "regex/regex.h"

/* Each instruction set that this machine runs. */
#define EACH_ISA(isa)                                                                              \
    for (enum isa isa = 0; (isa) < ISA_COUNT; (isa)++)                                             \
        if (isa_available(isa))

/* A copy of `size` bytes, between pads of line ends and letters that must not be taken for text. */
struct block block_of_bytes(struct arena *arena, const void *text, size_t size);
struct block block_of(struct arena *arena, const char *text);

/* `count` pieces drawn from the words of `menu`, which a space separates, and a final newline. In a
   word, _ is a space. */
struct block random_block(struct arena *arena, uint64_t seed, const char *menu, size_t count);

uint64_t *bitmap_for(struct arena *arena, struct block block);

/* A digit for each line: whether it is marked. Fails the test if any other bit is set. */
const char *marked_lines(struct arena *arena, struct block block, const uint64_t *marks);

/* For the flags of dialect_of, with LF and CRLF line ends. */
struct text_rules rules_of(struct arena *arena, const char *flags);

#endif
