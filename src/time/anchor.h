/* An anchor is a place at which a stamp is worth looking for: the first colon of "10:05", the first
   of six or more digits, the first dot of "-10.05.07", and the = or { that fields begin with. */
#ifndef BSGREP_TIME_ANCHOR_H
#define BSGREP_TIME_ANCHOR_H

#include "base/block.h"
#include "base/simd/dispatch.h"

struct anchor_kernels {
    /* The first place in `within` that may be an anchor, or else a place past it. */
    size_t (*next)(const uint8_t *text, struct span within);
};

DISPATCH(anchor_kernels)

#endif
