/* Tells which lines match any of some expressions, by one automaton for their union and the
   prefilters that may stand in front of it.

   For `Failed (password|publickey) for [a-z]+`, a vector scan looks for "Failed p", and the
   automaton reads only the lines that have it. Each literal, each way to scan for it, and the
   automaton alone, is a route; a chooser keeps the one that is fastest on this input. */
#ifndef BSGREP_REGEX_SELECT_MERGED_H
#define BSGREP_REGEX_SELECT_MERGED_H

#include "regex/prefilter/needles.h"
#include "regex/select/automaton.h"
#include "regex/select/packed_lines.h"

enum {
    MERGED_SETS = 3,
    MERGED_ROUTES = 6,
    MERGED_SMALL = 1 << 13, /* symbols; a union of more is not worth bit streams */
};

struct merged {
    struct automaton automaton;
    struct needles needles[MERGED_SETS];
    size_t set_count;
    struct odd_spellings odd; /* of all those literals */
};

struct route {
    double cost;                           /* a guess, in cycles for each byte */
    struct needle_scan scans[MERGED_SETS]; /* a line must pass them all */
    size_t scan_count;                     /* 0 for the automaton alone */
};

struct merged_state {
    struct automaton_state automaton;
    struct rarity rarity;
    size_t samples, bytes_since_sampled;
    struct route routes[MERGED_ROUTES];
    struct chooser chooser;
    struct blank_bitmap passed;
    struct odd_lines odd;
    bitmap spare, places, ends;
    struct needle_places found; /* by the last prescan, for the next route; or NULLs */
    size_t prescanned;          /* the bytes of that prescan */
    struct needle_scan skimmers[MERGED_SETS];
    struct packed_lines packed;
};

/* Forms of `expr` that are cheaper to run, where the tuning allows: without the ends that cannot
   matter to which lines it selects, and with its branches' common prefixes shared. */
const struct expr *merged_trimmed(const struct match_plan *plan, const struct expr *expr);
const struct expr *merged_factored(const struct match_plan *plan, const struct expr *expr);

/* `exprs` are plain, or need derivatives. */
const struct merged *merged_build(struct match_plan *plan, const struct expr *const *exprs,
                                  size_t count, const struct text_rules *rules);
void merged_close(struct merged_state *state);

/* Fills in the routes worth trying on text of this rarity, best guess first, and returns their
   number. */
size_t merged_routes(const struct merged *merged, const struct match_plan *plan,
                     const struct rarity *rarity, struct route routes[MERGED_ROUTES]);

bool merged_mark(const struct merged *merged, struct merged_state *state,
                 struct match_context *context, struct block block, uint64_t *marks);

/* As scanner_prescan and scanner_mark_prescanned. */
bool merged_prescan(const struct merged *merged, struct merged_state *state,
                    struct match_context *context, struct first_pass pass,
                    struct text_flags *text_flags);
bool merged_mark_prescanned(const struct merged *merged, struct merged_state *state,
                            struct match_context *context, struct block block, uint64_t *marks,
                            bool *any);

/* For a block of one line: finds whether it matches, and which of the first `sets` sets of needles
   it lacks. */
bool merged_skim(const struct merged *merged, struct merged_state *state,
                 struct match_context *context, struct block line, size_t sets, skim_result *found);

void merged_explain(const struct merged *merged, const struct match_plan *plan, FILE *out);

#endif
