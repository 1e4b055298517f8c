/* Marks a block by whichever of several routes a chooser finds fastest. */
#ifndef BSGREP_REGEX_MATCH_CHOOSER_H
#define BSGREP_REGEX_MATCH_CHOOSER_H

#include "regex/match/context.h"

typedef bool chooser_route(void *closure, size_t route, struct block block, uint64_t *marks);

/* Marks the block, a slice at a time. */
bool chooser_mark(struct chooser *chooser, struct match_context *context, chooser_route *route,
                  void *closure, struct block block, uint64_t *marks);

static inline void chooser_reset(struct chooser *chooser, size_t count)
{
    chooser_init(chooser, count, &(struct tuning){0}, CHOICE_STARTS, NULL);
}

static inline void chooser_close(struct chooser *chooser)
{
    (void)chooser;
}

#endif
