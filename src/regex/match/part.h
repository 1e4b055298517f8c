/* A matcher sorts its patterns into parts, by what it takes to run them. A line matches if it
   matches in any part. */
#ifndef BSGREP_REGEX_MATCH_PART_H
#define BSGREP_REGEX_MATCH_PART_H

#include "regex/select/context.h"
#include "regex/spans/span_dfa.h"

/* A part and one thread's state of it. */
struct part_job {
    const struct part *part;
    void *state;
    struct match_context *context;
};

/* A search for the next matches in a line, with empty ones only if the options want them. Searches
   of a line begin at its start and then move forward. All offsets are the block's. */
struct span_search {
    struct block block;
    struct span line;
    size_t finder; /* one that `finders` has named, or else 0 */
    size_t from;
    bool fresh; /* it is that finder's first search of the line */
    struct span *spans;
    struct span *groups; /* room for those of each span, unless none are wanted */
    size_t room;
    size_t count;   /* of those found: fewer than there is room for only if there are no more */
    size_t pattern; /* the one that the last match found is of, wherever that can break a tie */
};

/* A part that does not take on a task leaves its functions NULL. */
struct part_kind {
    size_t state_size;
    void (*close)(void *state);
    void (*explain)(const struct part *part, const struct match_plan *plan, FILE *out);

    bool (*mark)(const struct part_job *job, struct block block, uint64_t *marks);
    /* As scanner_prescan and scanner_mark_prescanned. */
    bool (*prescan)(const struct part_job *job, struct first_pass pass,
                    struct text_flags *text_flags);
    bool (*mark_prescanned)(const struct part_job *job, struct block block, uint64_t *marks,
                            bool *any);
    /* Appends hits, in no order and perhaps with repeats. */
    bool (*which)(const struct part_job *job, struct block block, hit_list *hits);
    /* Sets `*matched` once the line is known to match. */
    bool (*feed)(const struct part_job *job, struct line_window window, bool *matched);
    skim_result (*skim)(const struct part_job *job, struct block piece);

    /* Comes before the calls of next_spans on a block. */
    bool (*prepare_spans)(const struct part_job *job, struct block block);
    /* For a part whose patterns are searched one by one: names, as the `pattern` of hits, those
       that may match the line that ends here, and returns their number. Lines come in order. */
    size_t (*finders)(const struct part_job *job, size_t line_end, const struct hit **hits);
    bool (*next_spans)(const struct part_job *job, struct span_search *search);
    /* For a part with one finder, in place of all that: as finder_find_all. */
    bool (*find_all)(const struct part_job *job, struct block block, struct bulk_output output,
                     bool *done);
};

/* The first member of each kind's own struct. */
struct part {
    const struct part_kind *kind;
    struct text_rules rules;
    size_t count;        /* of patterns */
    size_t overlap;      /* the bytes that it needs a window to repeat */
    size_t skim_overlap; /* the same for a piece that is skimmed, or 0 if it cannot skim */
};

/* Patterns for one part, with the index of each among all patterns. */
struct members {
    union {
        const struct expr **exprs;
        struct pattern *strings;
    };
    size_t *indexes;
    const struct group_numbers **groups; /* of each expression: the wanted ones */
    size_t count;
};

/* Fixed strings, by a dictionary. */
bool string_part_takes(struct pattern string, const struct match_options *options);
const struct part *string_part_build(struct match_plan *plan, struct members strings,
                                     const struct text_rules *rules);

/* Selects lines by automata. */
const struct part *regular_part_build(struct match_plan *plan, struct members exprs,
                                      const struct text_rules *rules);

/* Selects lines where an automaton can only rule some out: for look-around, and the backtracker. */
const struct part *checked_part_build(struct match_plan *plan, struct members exprs,
                                      const struct text_rules *rules);

/* Finds spans and groups. `alone` says that no other part does. */
const struct part *span_part_build(struct match_plan *plan, struct members exprs,
                                   const struct text_rules *rules, bool alone);

/* Finds the spans of patterns with & or ~. */
const struct part *longest_part_build(struct match_plan *plan, struct members exprs,
                                      const struct text_rules *rules);

/* Orders hits by line and pattern, and drops repeats. `spare` is scratch. */
bool hits_sort(struct match_context *context, hit_list *hits, hit_list *spare);

#endif
