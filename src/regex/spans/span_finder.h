/* A finder gives the matches in a line of one pattern, or of several that run as one. It uses the
   span DFA while that stays within its allowance, and then the backward pass, so the time is
   linear. A pattern that needs a budget has the backtracker in place of that pass, and the DFA only
   if its calls can be unrolled and its verbs are (*SKIP)(*FAIL). Engines are built at first use. */
#ifndef BSGREP_REGEX_SPANS_SPAN_FINDER_H
#define BSGREP_REGEX_SPANS_SPAN_FINDER_H

#include "regex/backtrack/backtrack.h"
#include "regex/spans/span_dfa.h"
#include "regex/spans/span_starts.h"

/* What a finder looks for. */
struct finder_target {
    const struct expr *const *exprs;
    const struct group_numbers *const *groups; /* duplicate names only if `count` is 1 */
    size_t count;
    const struct text_rules *rules;
    enum goal goal;
    bool alone; /* no filter picks its lines, so starts are worth marking */
};

/* What the finders of one part share on one thread. */
struct finder_pool {
    struct arena arena;
    struct span_cache cache;
    struct span_finder *newest;
};

struct span_finder {
    struct finder_target target;
    struct finder_pool *pool;
    struct match_context *context;
    struct span_finder *older;
    const struct span_kernels *kernels;
    struct span_dfa *dfa;       /* or NULL */
    struct span_starts *starts; /* for the DFA, or NULL */
    struct span_pass pass;
    struct backtracker *backtracker; /* or NULL */
    const uint32_t *numbers;         /* of the group in each pair of slots */
    size_t pairs;

    struct line line;
    bool by_dfa, has_passed;
    size_t *match; /* the last one found, in slots, as offsets in the line */
};

/* Whether every match of `expr` ends with its line, and has a long count, as .{80}$ does. A DFA
   could need many states for such a count. So a finder marks the exact starts by reading backwards,
   and takes the rest of the line from the first. */
bool finder_needs_only_starts(const struct match_plan *plan, const struct expr *expr);

/* NULL if memory ran out. */
struct span_finder *finder_new(struct finder_pool *pool, struct match_context *context,
                               struct finder_target target);
void finder_pool_close(struct finder_pool *pool);

/* Call this before taking the lines of a block one by one. */
bool finder_prepare(struct span_finder *finder, struct block block);

static inline bool finder_can_improve_starts(const struct span_finder *finder)
{
    return finder->starts && finder->starts->improvable;
}

enum { FINDER_SPARE_STEPS = 48 << 10 };

/* Turns to the line at offset `base` of that block, and sets the DFA's allowance of steps. While
   better starts can be had, or before the backtracker, that is 3 for each byte, and what is left of
   it carries over from line to line. After that it is about what the backward pass would cost. */
static inline void finder_start(struct span_finder *finder, struct line line, size_t base)
{
    enum { CHEAP_STEPS = 3, STEPS_PER_BYTE = 8, SPARE_BYTES = 32 };
    struct span_dfa *dfa = finder->dfa;
    finder->line = line;
    finder->by_dfa = dfa;
    finder->has_passed = false;
    if (dfa) {
        dfa->line = line;
        dfa->base = base;
        int64_t size = (int64_t)line.size;
        int64_t kept = dfa->steps_left < FINDER_SPARE_STEPS ? dfa->steps_left : FINDER_SPARE_STEPS;
        dfa->steps_left = finder_can_improve_starts(finder) || finder->backtracker
                              ? kept + (size + 1) * CHEAP_STEPS
                              : (size + SPARE_BYTES) * (STEPS_PER_BYTE + dfa->lists->node_count);
    }
    if (finder->backtracker)
        backtracker_start(finder->backtracker, line.text, line.size);
}

/* The rest of finder_find, where the DFA has not answered. */
bool finder_fall_back(struct span_finder *finder, size_t from, enum span_result result,
                      bool *found);

/* Looks for the first match, empty or not, from the character boundary `from` on. Calls for one
   line come with ascending `from`. */
static inline bool finder_find(struct span_finder *finder, size_t from, bool *found)
{
    enum span_result result =
        finder->by_dfa ? finder->kernels->find(finder->dfa, from, finder->match) : SPAN_SPENT;
    *found = result == SPAN_FOUND;
    return result <= SPAN_FOUND || finder_fall_back(finder, from, result, found);
}

/* Searches all lines of a block in one run, which is quicker. If it cannot, it leaves `*done` false
   and no spans, and the lines must be taken one by one. */
bool finder_find_all(struct span_finder *finder, struct block block, struct bulk_output output,
                     bool *done);

/* Gives the wanted groups of that match, as offsets from `base`. */
void finder_groups(const struct span_finder *finder, size_t base, struct span *groups);

#endif
