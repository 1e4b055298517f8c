/* Bit streams, as in Parabix (Cameron and others, "Bitwise data parallelism in regular expression
   matching", 2014): one bit for each byte of narrow text, and 512 offsets at a time.

   They compile the tree, and use no follow sets. A stream of cursors has bit i set where a match
   can have got as far as offset i, and each node takes cursors to cursors. A class shifts them by
   one and keeps those that it allows, a union is an OR, and a star over a class is one addition.
   Any other loop is run until it finds nothing new. There are no states, so nothing can blow up.

       a[0-9]*z on      a 4 2 z a z
       at the start     1 1 1 1 1 1 1
       after a          . 1 . . . 1 .
       after [0-9]*     . 1 1 1 . 1 .
       after z          . . . . 1 . 1

   A cursor never crosses a line end, because no class holds the terminator.

   A run of one class, such as x{40}, is crossed in a few doubling steps. Once the first bytes of a
   string have left few cursors, the rest is compared at each. */
#ifndef BSGREP_REGEX_BITSTREAM_BITSTREAM_H
#define BSGREP_REGEX_BITSTREAM_BITSTREAM_H

#include "base/tuning.h"
#include "regex/alphabet/symbols.h"

/* Read-only once built. */
struct stream_program;

/* For a plain expression. NULL if it is too large to be worth it. */
const struct stream_program *streams_build(struct arena *arena, const struct expr *expr,
                                           const struct symbol_map *map);

/* The passes over a stream that it makes at most, with each cycle counted twice. */
size_t streams_passes(const struct stream_program *program);

/* The characters that a piece of a line must repeat of the piece before it, or 0 if the program
   cannot take a line in pieces. */
size_t streams_overlap(const struct stream_program *program);

/* One thread's scratch. */
struct streams;

/* NULL if memory ran out. */
struct streams *streams_new(const struct stream_program *program, enum isa isa);
void streams_free(struct streams *streams);

/* Turns the scratch to another program, so that many can share what is in the processor's cache.
   False, with no change, if memory ran out. */
bool streams_use(struct streams *streams, const struct stream_program *program);

enum stream_result {
    STREAM_LINES, /* the mark of each line that has a match */
    STREAM_ENDS,  /* the offset at which each match ends */
};

/* Sets the bits of the result for the lines of the narrow `block` from offset `from` on. Returns
   the lines at which it gave up, for taking too many passes or too much memory. That span is empty,
   and at the end of the block, if it did not. */
struct span streams_run(struct streams *streams, struct block block, size_t from,
                        enum stream_result result, uint64_t *bits);

/* Searches a piece of one line, as a narrow block whose terminator counts only in the last piece.
   `fresh` is the size of its overlap, which is 0 in the first. False if memory ran out. */
bool streams_feed(struct streams *streams, struct block piece, size_t fresh, bool last,
                  bool *matched);

#endif
