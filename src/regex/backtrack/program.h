/* The backtracker's program: a graph of operations, each of which names its successors. Private to
   the backtrack* files.

   A state of the search is an operation, a place in the line, and the number of enclosing loops
   whose current turn has matched nothing yet. Such a turn ends its loop, so no state leads back to
   itself, and a state that is reached for the second time has already been explored in full. */
#ifndef BSGREP_REGEX_BACKTRACK_PROGRAM_H
#define BSGREP_REGEX_BACKTRACK_PROGRAM_H

#include "base/byteset.h"
#include "regex/backtrack/backtrack.h"
#include "regex/backtrack/backtrack_kernel.h"

enum op_kind {
    OP_BYTE,       /* `byte` */
    OP_SET,        /* a character of `set` */
    OP_RUN,        /* `min` to `max` of them, the most first */
    OP_STAR,       /* any number of them, the most first */
    OP_SPLIT,      /* `next`, or else `other` */
    OP_ASSERT,     /* `contexts` */
    OP_PEEK,       /* a look-around at one character of `set` */
    OP_RESUME,     /* \G */
    OP_BACK,       /* steps back `min` characters */
    OP_TURN_START, /* of a loop whose body can match nothing */
    OP_TURN_END,   /* to `next`, or out of the loop to `other` after an empty turn */
    OP_OPEN,       /* of the capture in `slot` */
    OP_CLOSE,
    OP_BACKREF,
    OP_ATOMIC, /* a scope: its body is at `other`, and ends in OP_CUT */
    OP_LOOK,   /* the same, but it consumes nothing */
    OP_CUT,
    OP_MATCH,
};

/* \K is an OP_OPEN of this slot. */
enum { SLOT_MATCH = 0 };

enum verdict { VERDICT_OUT, VERDICT_IN, VERDICT_DECODE };

/* A set of characters, judged by the first byte wherever that is enough. */
struct matchset {
    const struct charset *characters;
    uint8_t verdicts[256];
    struct byteset first_bytes;
    const struct byte_test *stops; /* for runs: the bytes that are not VERDICT_IN; may be NULL */
    bool narrow;                   /* each member is one byte */
};

struct op {
    uint8_t kind;
    bool possessive : 1; /* a run or star that gives nothing back */
    bool lazy : 1;       /* a star that only passes over what cannot start the rest of x*? */
    bool negated : 1;    /* a peek or look */
    bool behind : 1;     /* a peek */
    bool caseless : 1;   /* a back-reference */
    bool in_loop : 1;    /* may be passed more than once on one path */
    bool unsaved : 1;    /* an open or close whose old value no earlier choice can read */
    bool commits : 1;    /* a split whose `other` cannot fail, so that no earlier choice matters */
    bool isolated : 1;   /* lies in a scope whose outcome depends on more than where it starts */
    uint16_t level;      /* the scopes around it */
    uint32_t row;        /* where paths join: the first of its rows in the memo; otherwise 0 */
    union {
        uint8_t byte;
        unsigned contexts;
        uint32_t slot;
        uint32_t min;
    };
    uint32_t max;
    struct op *next, *other;
    union {
        struct {
            struct matchset *set;
            const struct byte_test *follows; /* the bytes that `next` can start with, or NULL */
        };
        /* For each way out of a split, the bytes that it can start with, or NULL. */
        const struct byteset *guards[2];
    };
};

/* A test that the byte at `offset` from a place must pass. */
struct probe {
    int offset;
    struct byte_test test;
};

enum { MOST_PROBES = 8 };

/* Where a match can start. */
struct starts {
    bool anchored; /* only where the search does */
    struct probe probes[MOST_PROBES];
    struct echo echoes[MOST_PROBES];
    size_t probe_count, echo_count;
    bool probes_behind; /* some probes have a negative offset */
    bool at_end;        /* the end of the line counts as passing them */

    const struct matchset *run; /* every match starts with an unbounded run of this, if not NULL */
    bool probes_after_run;      /* the probes find where that run ends, and not where it starts */
    bool run_fails_whole;       /* if one start in a run fails, so do the later ones */
};

struct backtrack_program {
    struct backtrack_options options;
    struct op *ops;
    size_t op_count;
    struct op *entry;
    const struct matchset *word;
    uint32_t row_limit, slot_count, level_count;
    const uint64_t *live; /* for each operation, the parts of captures that may still be read */
    bool budgeted;
    struct starts starts;
};

/* Bits of `live`. Slots past the 32nd share them. */
static inline uint64_t live_value(uint32_t slot)
{
    return UINT64_C(1) << slot % 32 * 2;
}

static inline uint64_t live_opening(uint32_t slot)
{
    return live_value(slot) << 1;
}

/* Fills in the shortcuts of a finished program, and its guards. */
void backtrack_add_shortcuts(struct arena *arena, struct backtrack_program *program);

#endif
