/* An anchor is a byte that every stamp of some format has, and little else does: the first colon of
   "10:05:07", the T of "20260309T100507", and the parenthesis of "audit(1773050707". */
#ifndef BSGREP_TIME_ANCHOR_H
#define BSGREP_TIME_ANCHOR_H

#include "base/block.h"
#include "base/simd/dispatch.h"

/* So many bytes of a stamp, at least, come before its anchor. */
enum { ANCHOR_LEAD = 5 };

struct anchor_kernels {
    /* The first place in `within` that may be an anchor, or else a place past it. */
    size_t (*next)(const uint8_t *text, struct span within);
};

DISPATCH(anchor_kernels)

#endif
