/* What all the pieces of a matcher share.

   Each piece comes as a read-only struct and a `_state` for one thread. A state starts as all
   zeros, allocates when it first needs to, and is freed by the piece's `_close`. A call that
   returns false has set workshop.error. Calls that take marks only ever set them. */
#ifndef BSGREP_MATCH_WORKSHOP_H
#define BSGREP_MATCH_WORKSHOP_H

#include "automata/dfa.h"
#include "base/bitmap.h"
#include "match/matcher.h"

/* For building, and read-only afterwards. */
struct plan {
    struct arena *arena;
    struct match_options options;
    size_t dfa_count; /* how many share a scanner's cache */
};

/* One scanner's. */
struct workshop {
    const struct plan *plan;
    const struct scan_kernels *scan;
    struct error *error;
    struct match_stats stats;
    struct dfa_stats dfa_stats;
};

/* With an engine chosen by name, nothing stands in front of its DFA or takes its place. */
static inline bool plan_allows(const struct plan *plan, enum fast_path path)
{
    unsigned shortcuts = FAST_NEEDLES | FAST_DICTIONARY | FAST_STREAMS;
    return tuning_allows(&plan->options.tuning, path) &&
           (plan->options.engine == ENGINE_AUTO || !(path & shortcuts));
}

static inline bool plan_is_eager(const struct plan *plan)
{
    return plan->options.tuning.eager;
}

/* A stretch of a line that is too long to hold, made a block by a terminator. It is cut between
   characters, and begins with the end of the window before it. */
struct window {
    struct block block;
    size_t fresh; /* where that overlap ends */
    bool first, last;
};

typedef VECTOR(uint8_t) text_buffer;

/* A bitmap of zeros over `size` bytes, or NULL. */
uint64_t *workshop_bitmap(struct workshop *shop, bitmap *bits, size_t size);

/* Room for `size` bytes with BLOCK_PAD on both sides, or NULL. What it held is kept. */
uint8_t *workshop_text(struct workshop *shop, text_buffer *buffer, size_t size);

/* Zeroed memory for the caller to free, or NULL. */
void *workshop_alloc(struct workshop *shop, size_t count, size_t size);

/* For the statistics: a literal filter has left these marks on the block. */
void workshop_count_filtered(struct workshop *shop, struct block block, const uint64_t *marks);

/* Returns `done`, and reports a lack of memory if it is false. */
static inline bool workshop_got(struct workshop *shop, bool done)
{
    return done || error_no_memory(shop->error);
}

/* The line of `block` that starts at `start`, up to its terminator. */
static inline struct span workshop_line(const struct workshop *shop, struct block block,
                                        size_t start)
{
    uint8_t terminator = shop->plan->options.terminator;
    return (struct span){start, shop->scan->line_end(block.text, start, terminator)};
}

#endif
