/* Marks a block by whichever of several routes a chooser finds fastest. */
#ifndef BSGREP_REGEX_SELECT_SLICES_H
#define BSGREP_REGEX_SELECT_SLICES_H

#include "regex/select/context.h"

typedef bool slice_route(void *closure, size_t route, struct block block, uint64_t *marks);

/* Marks the block, a slice at a time. `marks` is NULL for routes that answer in another way. */
bool slices_mark(struct chooser *chooser, struct match_context *context, slice_route *route,
                 void *closure, struct block block, uint64_t *marks);

#endif
