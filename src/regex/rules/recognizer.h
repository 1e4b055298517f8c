/* Tells which lines a set of rules matches, and which of the rules do. The branches of a long
   alternation count as rules.

   Rules can run merged into one automaton (merged.h), which reads each byte once however many they
   are, but whose states multiply when they have gaps such as `.{1,200}`. Or they can run apart
   (rules.h), each on the lines that have its trigger, which costs as much as they are triggered. A
   chooser times both. A large set is first sorted into groups that have different best ways:

   1. Rules anchored at the line's start. Merged, they form a trie that most lines soon leave.
   2. Rules with a trigger of their own.
   3. Rules of fixed length that share their triggers with many others, such as a list of addresses
      with unescaped dots. These always run merged.
   4. The rest.

   Each rule is in exactly one group. A thread builds a large automaton only if it needs it. */
#ifndef BSGREP_REGEX_RULES_RECOGNIZER_H
#define BSGREP_REGEX_RULES_RECOGNIZER_H

#include "regex/rules/rules.h"
#include "regex/select/merged.h"

enum { RECOGNIZER_GROUPS = 4 };

enum rule_way { WAY_MERGED, WAY_APART };

/* The ways that may be taken, best guess first. */
struct rule_ways {
    enum rule_way items[2];
    size_t count;
};

struct rule_group {
    struct rule_list list;
    size_t symbols;
    const struct merged *merged;        /* NULL if it is large and may not be needed */
    struct rule_ways to_mark, to_which; /* for recognizer_mark and recognizer_which */
};

struct recognizer {
    struct rule_group groups[RECOGNIZER_GROUPS];
    size_t group_count;
    size_t pattern_count;
    struct text_rules text_rules;
};

struct recognizer_state {
    struct group_state *groups[RECOGNIZER_GROUPS];
    bitmap matching;
};

/* `exprs` are plain, or need derivatives. A hit names one by its entry in `owners`. With
   `for_which`, recognizer_which will be called. */
const struct recognizer *recognizer_build(struct match_plan *plan, const struct expr *const *exprs,
                                          const size_t *owners, size_t count,
                                          const struct text_rules *rules, bool for_which);
void recognizer_close(struct recognizer_state *state);

/* The one automaton that was built for all the rules, or NULL. */
static inline const struct merged *recognizer_whole(const struct recognizer *recognizer)
{
    return recognizer->group_count == 1 ? recognizer->groups[0].merged : NULL;
}

bool recognizer_mark(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block block, uint64_t *marks);

/* Appends hits, in no order and perhaps with repeats. */
bool recognizer_which(const struct recognizer *recognizer, struct recognizer_state *state,
                      struct match_context *context, struct block block, hit_list *hits);

/* As scanner_prescan and scanner_mark_prescanned. */
bool recognizer_prescan(const struct recognizer *recognizer, struct recognizer_state *state,
                        struct match_context *context, struct first_pass pass,
                        struct text_flags *text_flags);
bool recognizer_mark_prescanned(const struct recognizer *recognizer, struct recognizer_state *state,
                                struct match_context *context, struct block block, uint64_t *marks,
                                bool *any);

/* As automaton_overlap and automaton_feed. */
size_t recognizer_overlap(const struct recognizer *recognizer, const struct match_plan *plan);
bool recognizer_feed(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct line_window window, bool *matched);

/* As merged_skim, where there is a recognizer_whole. */
bool recognizer_skim(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block line, size_t sets,
                     skim_result *found);

void recognizer_explain(const struct recognizer *recognizer, const struct match_plan *plan,
                        FILE *out);

#endif
