/* The span DFA: a lazy DFA over follow lists, which finds the end and the groups of the match that
   begins at a given offset.

   A state is a list of threads in order of preference, and a thread is the follow list of a
   position that has just been read. For Perl's rules, a thread that reaches `!` drops the threads
   after it, as in RE2. For POSIX's they stay, so the last match seen is the longest. An edge
   records the source of each new thread and the tags that it passed, and groups are read from those
   records backwards, as in the Berry-Sethi parser of Borsotti and others.

   For (a+?)b on "aab": {first} -a-> {follow 1} -a-> {follow 1} -b-> {follow 2}, and then `!`. Only
   the first and the third edge have anything to record, and a vector scan crosses the second.

   If the next character cannot decide a look-around, the edge has a test: a run of the same DFA
   over the look-around's body. A choice in an atomic group is tested in the same way.

   False starts and tests can read the same text many times. To keep the time linear, each line has
   an allowance of steps, after which the caller turns to span_pass.h. */
#ifndef BSGREP_REGEX_SPANS_SPAN_DFA_H
#define BSGREP_REGEX_SPANS_SPAN_DFA_H

#include "base/simd/dispatch.h"
#include "regex/alphabet/alphabet.h"
#include "regex/dfa/dfa.h"
#include "regex/regex.h"
#include "regex/spans/span_pass.h"

enum goal { GOAL_PREFERRED, GOAL_LONGEST, GOAL_ANY };

enum { SPAN_DFA_MOST_SLOTS = 64, SPAN_DFA_RECENT = 512 };

/* The bytes at which a vector scan stops. low[b & 15] has bit b >> 4 set for each ASCII byte b of
   the set. To include all bytes above ASCII, the table holds the complement and `flip` is all
   ones. */
struct stops {
    uint8_t low[16];
    uint64_t flip;
};

enum {
    EDGE_MATCH = 1 << 0,   /* a match ends before this symbol */
    EDGE_DEAD = 1 << 1,    /* no thread is left */
    EDGE_RECORD = 1 << 2,  /* it has tags, or moves threads */
    EDGE_SCAN = 1 << 3,    /* a self-loop, shared by all bytes but the state's `stops` */
    EDGE_DISCARD = 1 << 4, /* with EDGE_MATCH: that match is not to be reported */
    EDGE_TEST = 1 << 5,    /* it depends on `test` */
    EDGE_UNKNOWN = 1 << 6, /* it is not worked out yet, or the byte has to be decoded */
};

struct edge {
    union {
        struct span_state *to;
        struct edge_test *test;
    };
    uint32_t flags;
    uint32_t sources; /* in span_cache.sources: one for the match, then one for each thread */
};

struct thread_source {
    uint64_t tags; /* a bit for each slot */
    size_t thread;
};

struct state_key {
    const struct span_dfa *dfa;
    const uint32_t *threads;
    uint32_t count;
    uint32_t before; /* a symbol of the class of the last one read */
    uint16_t floor;  /* the depth of the atomic group whose end counts as a match, or 0 */
    uint8_t goal;
    bool initial; /* each thread is a whole pattern */
};

struct span_state {
    struct state_key key;
    struct span_state *chain; /* in the hash table */
    bool scans;
    struct stops stops;
    struct edge edges[]; /* for each symbol, and one for the bytes that have to be decoded */
};

/* The start states for one node, by the class of the preceding symbol. */
struct start_states {
    struct state_key key;
    bool looks_back; /* if not, only the first is used */
    struct span_state **states;
};

struct edge_test {
    uint32_t node, behind;
    enum list_kind kind; /* of that node */
    struct start_states entry;
    const struct edge_test *parent; /* the test before it on the same edge, or NULL */
    bool parent_outcome;
    struct edge outcomes[2];
};

/* The states of all span DFAs of one part and thread. Set the first three fields; zero the rest. */
struct span_cache {
    size_t budget;
    struct dfa_stats *stats;
    uint64_t *steps; /* where the steps of its DFAs are added up */
    struct arena arena;
    size_t used, flushes;
    struct span_state **buckets;
    size_t bucket_count, state_count;
    VECTOR(struct thread_source) sources;
    VECTOR(struct edge_record {
        const uint8_t *at;
        uint32_t sources;
    })
    records; /* of the run in hand */
    struct recent_character {
        const struct alphabet *alphabet;
        uint32_t code, symbol;
    } recent[SPAN_DFA_RECENT];
};

enum span_result {
    SPAN_NONE,
    SPAN_FOUND,
    SPAN_SPENT,    /* the allowance of steps ran out */
    SPAN_TOO_DEEP, /* a thread came to a LIST_CALL */
    SPAN_CACHE_FULL,
    SPAN_NO_MEMORY,
};

struct span_dfa {
    /* The text in hand, which the caller sets: a line, or for find_all several. */
    struct line line;
    const uint64_t *starts; /* bit `base + i` for each offset i where a match may begin; or NULL */
    size_t base;
    int64_t steps_left; /* of its allowance */

    const struct follow_lists *lists;
    const struct text_rules *rules;
    const struct alphabet *alphabet;
    struct span_cache *cache;
    uint32_t columns[256]; /* the offset in a state of the edge for each byte */
    uint8_t symbols[128];  /* of ASCII */
    uint32_t *classes;     /* by symbol: symbols of a class are equal to every look-behind */
    uint32_t *samples;     /* a symbol of each class */
    uint32_t class_count, end_symbol;
    bool wants_empty;
    bool anchored; /* every match begins where the line does */
    bool anywhere; /* a match that counts may begin at any byte, and not just at `first_bytes` */
    struct stops first_bytes;
    struct stepper *stepper;

    size_t origin;            /* of the search in hand */
    enum span_result failure; /* why a run was abandoned */
    size_t flushes;           /* the cache's count when `entry` was made */
    struct start_states entry;
};

static inline bool span_tracks_tags(const struct span_dfa *dfa, const struct state_key *key)
{
    return dfa->lists->has_tags && key->goal != GOAL_ANY;
}

/* Whether the DFA can track the groups: there are few enough, and none is inside a look-around. */
bool span_dfa_takes(const struct follow_lists *lists);

/* With `empty`, empty matches count. Without, some may still be reported. */
struct span_dfa *span_dfa_new(struct arena *arena, const struct follow_lists *lists,
                              const struct alphabet *alphabet, const struct text_rules *rules,
                              enum goal goal, bool empty, struct span_cache *cache);

void span_cache_flush(struct span_cache *cache);
void span_cache_close(struct span_cache *cache);

/* A pair of slots as the group that scanner_groups gives, with `base` added to its offsets. */
static inline struct span group_in_slots(const size_t *pair, size_t base)
{
    if (pair[0] == SLOT_UNSET)
        return (struct span){0, 0};
    return base + pair[1] ? (struct span){base + pair[0], base + pair[1]} : (struct span){1, 1};
}

/* Such a group with `shift` added, which may wrap around to subtract. */
static inline struct span group_moved(struct span group, size_t shift)
{
    return group_in_slots((size_t[]){group.end ? group.start : SLOT_UNSET, group.end}, shift);
}

/* Where the matches of a block go. Any of these may be NULL. */
struct bulk_output {
    span_list *spans, *groups; /* get the matches, and a span for each pair of slots */
    const uint64_t *only;      /* the marks of the lines to take those from */
    uint64_t *marks;           /* get that of each line that has a match */
    size_t base;               /* the offset in the block of the text in hand */
};

struct span_kernels {
    /* Fills in the first match from the character boundary `from` on; for GOAL_ANY, only so far as
       to tell that there is one. */
    enum span_result (*find)(struct span_dfa *dfa, size_t from, size_t *match);
    /* Finds the matches of many lines in one run, and returns SPAN_NONE at their end. The pattern
       must not have \G. `match` is scratch. */
    enum span_result (*find_all)(struct span_dfa *dfa, struct bulk_output output, size_t *match);
};

DISPATCH(span_kernels)

/* The rest is for the kernels. Each returns false with dfa->failure set. */

/* Makes entry->states[class]. After a flush, this must first be called for dfa->entry. */
bool span_dfa_make_start(struct span_dfa *dfa, struct start_states *entry, uint32_t class);

/* Works out the edge of `state` for `symbol`: its own, or if `test` is not NULL, that for an
   outcome of the test. */
bool span_dfa_work_out(struct span_dfa *dfa, struct span_state *state, uint32_t symbol,
                       struct edge_test *test, bool outcome);

/* In span_step.c: one step, worked out from the follow lists. */

/* A boundary between two symbols, with the outcomes of the tests made there. */
struct boundary {
    uint32_t before, after;
    const struct edge_test *test; /* the last, or NULL */
    bool outcome;
};

struct stepper {
    /* The result of a step. It is void if `needed` names a node, which must be tested first. */
    uint32_t needed;
    uint32_t matched; /* 0, or EDGE_MATCH with or without EDGE_DISCARD */
    struct state_key next;
    struct thread_source *sources; /* of the match, and then of each thread */

    uint32_t *threads;
    uint32_t *seen, *listed, round;
    uint32_t *best_copy; /* for each repeat, the thread with the most copies left so far */
    struct pending_node {
        uint32_t node;
        uint64_t tags;
    } * stack;
};

struct stepper *stepper_new(struct arena *arena, const struct follow_lists *lists);

/* Leaves the results in dfa->stepper. */
void span_step(struct span_dfa *dfa, const struct state_key *from, struct boundary boundary);

/* Whether the symbol before can matter to these threads. If not, `before` is the end symbol. */
bool span_looks_back(const struct state_key *key);

#endif
