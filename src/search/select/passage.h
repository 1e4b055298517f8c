/* The part of a chunk that the cursor leaves to be presented. */
#ifndef BSGREP_SEARCH_SELECT_PASSAGE_H
#define BSGREP_SEARCH_SELECT_PASSAGE_H

#include "search/plan/options.h"

#define NOT_ADJACENT SIZE_MAX

/* How far into a passage units have been printed. */
struct trail {
    size_t printed; /* where the last printed unit ends, or NOT_ADJACENT if that is further back */
    uint64_t pending; /* units of trailing context still due */
};

/* Whole units, some of them selected. */
struct passage {
    const struct lines *lines;
    struct span place;
    uint64_t lines_before;     /* in the input, before lines->text */
    uint64_t *marks;           /* the last byte of each selected unit */
    uint64_t count;            /* of marks */
    const uint64_t *unit_ends; /* the last byte of every unit; may be NULL for lines */
    struct trail trail;        /* at its start */
    const struct time_frame *frame;
    instant time_before;        /* of the lines before the first stamp of `lines` */
    struct known_values *known; /* or NULL */
    struct early_spans *early;  /* or NULL */
};

#endif
