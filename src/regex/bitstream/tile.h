/* Runs a stream program on one tile of text, small enough for its streams to stay in the nearest
   cache. */
#ifndef BSGREP_REGEX_BITSTREAM_TILE_H
#define BSGREP_REGEX_BITSTREAM_TILE_H

#include "base/scan.h"
#include "base/vector.h"
#include "regex/bitstream/program.h"

struct tile {
    const uint8_t *text;
    size_t size;
    bool at_block_start; /* what lies before it is not text */
    bool resumes;        /* it begins with the overlap of the last tile, which was cut */
    bool cut;            /* it ends inside a line, after a whole word */
};

struct streams {
    const struct stream_program *program;
    const struct stream_kernels *kernels;
    const struct scan_kernels *scan;
    uint64_t *scratch; /* the masks, then the streams of each depth; each behind its margin */
    size_t capacity;   /* in words, of each */
    size_t count;      /* of those that there is room for */

    struct tile tile;
    size_t text_words, words;
    size_t passes;
    uint64_t ready[STREAM_MOST_MASKS / 64];
    uint64_t empty[STREAM_MOST_MASKS / 64];

    uint64_t waiting,
        kept;      /* a bit for each star with cursors from the last cut, or for the next */
    size_t unread; /* of the last piece that was fed */
    VECTOR(uint64_t) overlaps; /* those cursors */
};

/* Sets `*cursors` to the ends of the matches, or to NULL if there are none. Bits past the tile's
   size mean nothing. False if it would take too many passes or too much memory. */
bool streams_run_tile(struct streams *streams, struct tile tile, const uint64_t **cursors);

#endif
