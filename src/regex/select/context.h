/* What all the pieces of a matcher share.

   Each piece comes as a read-only struct and a `_state` for one thread. A state starts as all
   zeros, allocates when it first needs to, and is freed by the piece's `_close`. A call that
   returns false has set match_context.error. Calls that take marks only ever set them. */
#ifndef BSGREP_REGEX_SELECT_CONTEXT_H
#define BSGREP_REGEX_SELECT_CONTEXT_H

#include "base/bitmap.h"
#include "base/chooser.h"
#include "regex/dfa/dfa.h"
#include "regex/regex.h"

/* For building, and read-only afterwards. */
struct match_plan {
    struct arena *arena;
    struct match_options options;
    size_t dfa_count;                  /* how many share a scanner's cache */
    size_t symbols;                    /* of all the expressions, once repeats are unrolled */
    const struct pattern_names *names; /* for explanations, or NULL */
};

/* One scanner's. */
struct match_context {
    const struct match_plan *plan;
    const struct scan_kernels *scan;
    struct error *error;
    struct match_stats stats;
    struct dfa_stats dfa_stats;
    struct choice_log choices;
};

/* The bytes that each of a scanner's DFAs may hold. */
size_t plan_cache_share(const struct match_plan *plan);

/* With an engine chosen by name, nothing stands in front of its DFA or takes its place. */
static inline bool plan_allows(const struct match_plan *plan, enum fast_path path)
{
    unsigned shortcuts = FAST_NEEDLES | FAST_DICTIONARY | FAST_STREAMS;
    return tuning_allows(&plan->options.tuning, path) &&
           (plan->options.engine == ENGINE_AUTO || !(path & shortcuts));
}

static inline bool plan_is_eager(const struct match_plan *plan)
{
    return plan->options.tuning.eager;
}

static inline void context_init_chooser(struct match_context *context, struct chooser *chooser,
                                        size_t count, enum choice choice)
{
    chooser_init(chooser, count, &context->plan->options.tuning, choice, &context->choices);
}

/* A stretch of a line that is too long to hold, made a block by a terminator. It is cut between
   characters, and begins with the end of the window before it. */
struct line_window {
    struct block block;
    size_t fresh; /* where that overlap ends */
    bool first, last;
};

typedef VECTOR(uint8_t) text_buffer;

/* A bitmap of zeros over `size` bytes, or NULL. */
uint64_t *context_bitmap(struct match_context *context, bitmap *bits, size_t size);

/* Room for `size` bytes with BLOCK_PAD on both sides, or NULL. What it held is kept. */
uint8_t *context_text(struct match_context *context, text_buffer *buffer, size_t size);

/* Zeroed memory for the caller to free, or NULL. */
void *context_alloc(struct match_context *context, size_t count, size_t size);

/* The marks of all the block's lines, or NULL. */
uint64_t *context_line_ends(struct match_context *context, bitmap *bits, struct block block);

/* Overwrites `lines` with those that are marked, each up to its terminator. */
bool context_list_lines(struct match_context *context, struct block block, const uint64_t *marks,
                        span_list *lines);

/* Builds something that this thread has come to need, by a copy of the plan that has `arena`. */
bool context_build(struct match_context *context, struct arena *arena,
                   void (*build)(struct match_plan *plan, void *closure), void *closure);

/* For the statistics: a prefilter has left these marks on the block. */
void context_count_filtered(struct match_context *context, struct block block,
                            const uint64_t *marks);

/* Returns `done`, and reports a lack of memory if it is false. */
static inline bool context_got(struct match_context *context, bool done)
{
    return done || error_no_memory(context->error);
}

/* The line of `block` that starts at `start`, up to its terminator. */
static inline struct span context_line(const struct match_context *context, struct block block,
                                       size_t start)
{
    uint8_t terminator = context->plan->options.terminator;
    return (struct span){start, context->scan->line_end(block.text, start, terminator)};
}

#endif
