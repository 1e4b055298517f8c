/* The prefilter for a set of rules: strings, one of which every match of a rule has.

   A rule usually offers several choices. `sshd\[[0-9]+\]: (Accepted|Failed) key` can be triggered
   by "sshd[", or by the pair "]: Accepted key" and "]: Failed key". Which is best depends on the
   input, so all are kept, as in RE2's FilteredRE2, and each thread makes an index of those that
   are rarest in a sample of its own input. */
#ifndef BSGREP_REGEX_PREFILTER_TRIGGERS_H
#define BSGREP_REGEX_PREFILTER_TRIGGERS_H

#include "regex/prefilter/dictionary.h"
#include "regex/prefilter/literals.h"

enum { TRIGGER_FAR = UINT8_MAX };

struct trigger {
    struct pattern string;
    uint32_t rule; /* in an index */
    uint16_t at_start, at_end;
    uint8_t reach; /* the most characters from a match's start to its end, or TRIGGER_FAR */
    bool exact;    /* it is a match of the rule, if its two ends are in those contexts */
    bool caseless; /* some of its letters may be in the other case */
};

/* The choices for one rule. It has none if no literal is worth looking for. */
struct rule_triggers {
    struct trigger_choice {
        const struct trigger *triggers;
        size_t count;
    } * choices;
    size_t count;
    bool crowded;                    /* each choice has a trigger that many other rules have too */
    const struct odd_spellings *odd; /* that a match may have in place of a trigger, or NULL */
};

/* One for each of `exprs`, which are plain or need derivatives. With `eager`, any string is worth
   looking for. */
struct rule_triggers *triggers_find(struct arena *arena, const struct expr *const *exprs,
                                    size_t count, const struct text_rules *rules, bool eager);

struct trigger_index {
    const struct dictionary *dictionary; /* NULL if no rule has a trigger */
    const struct trigger *triggers;      /* beside its strings */
    size_t count;
    size_t rule_count;        /* of those that have any */
    bool caseless;            /* the dictionary is */
    struct odd_spellings odd; /* of all the rules */
};

struct trigger_index triggers_index(struct arena *arena, const struct rule_triggers *rules,
                                    size_t count, const struct grams *sample,
                                    const struct tuning *tuning);

#endif
