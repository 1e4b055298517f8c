/* Finds the stamp of a line, in the formats that need no option. */
#ifndef BSGREP_TIME_FIND_H
#define BSGREP_TIME_FIND_H

#include "time/anchor.h"
#include "time/head.h"

/* With all zeros it takes no shortcuts. */
struct finder {
    const struct anchor_kernels *anchors;
    /* The last head, and the bytes that decided it. */
    struct head head;
    size_t reach;
    uint8_t bytes[HEAD_REACH];
};

struct found {
    struct head head;
    struct reading reading; /* of head and tail */
    size_t tail, end;       /* offsets in the line */
    /* Any line that has the same bytes before `tail`, and a tail there, has its stamp there. */
    bool repeatable;
    /* If not 0, so many bytes before `tail` do instead, where `tail` is the line's first anchor. */
    size_t reach;
    struct span refused; /* a date with a short year that was passed over, or empty */
};

/* The line is not empty, and does not begin with white space. `found->refused` is always set. */
bool find_stamp(struct finder *finder, const uint8_t *text, size_t size, struct found *found);

/* The place of the line's first anchor, if nothing can take precedence over a stamp there. Else 0.
   The finder must have `anchors`. */
size_t find_first_anchor(const struct finder *finder, const uint8_t *text, size_t size);

#endif
