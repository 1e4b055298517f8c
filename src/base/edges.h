/* Edge characters: those at the start or end of a line that are not part of its text, unless a
   pattern names them. This is all that a matcher knows of them. input/line_rules.h says
   which they are. */
#ifndef BSGREP_BASE_EDGES_H
#define BSGREP_BASE_EDGES_H

#include "base/scan.h"

enum { EDGE_CHARS = 3 };

/* In a set of edge characters, bit i stands for codes[i]. */
struct edge_chars {
    uint32_t codes[EDGE_CHARS];
    unsigned trailing; /* the set of those that stand at a line's end; the others lead it */
    /* The members of `set` for which `trim` may change some line of the block. */
    unsigned (*find)(unsigned set, const struct scan_kernels *scan, struct block block);
    /* The bytes `line` of `text`, less the members of `set` at either end. */
    struct span (*trim)(unsigned set, const uint8_t *text, struct span line);
};

#endif
