/* The backtracker's program: a graph of operations, each of which names its successors. Private to
   this directory.

   A state of the search is an operation, a place in the line, and the number of enclosing loops
   whose current turn has matched nothing yet. Such a turn ends its loop, so no state leads back to
   itself, and a state that is reached for the second time has already been explored in full. */
#ifndef BSGREP_REGEX_BACKTRACK_PROGRAM_H
#define BSGREP_REGEX_BACKTRACK_PROGRAM_H

#include "base/byteset.h"
#include "base/simd/dispatch.h"
#include "regex/backtrack/backtrack.h"

enum op_kind {
    /* Operations that read characters. */
    OP_BYTE, /* `byte` */
    OP_SET,  /* a character of `set` */
    OP_RUN,  /* `min` to `max` of them, the most first */
    OP_STAR, /* any number of them, the most first */
    /* Operations that leave the place in the line unchanged. */
    OP_SPLIT,      /* `next`, or else `other` */
    OP_ASSERT,     /* `contexts` */
    OP_PEEK,       /* a look-around at one character of `set` */
    OP_RESUME,     /* \G */
    OP_TURN_START, /* of a loop whose body can match nothing */
    OP_TURN_END,   /* to `next`, or out of the loop to `other` after an empty turn */
    OP_ATOMIC,     /* a scope: its body is at `other`, and ends in OP_CUT */
    OP_LOOK,       /* the same, but it consumes nothing */
    OP_CALL,       /* of `group`: a copy of it is at `other`, and ends in OP_RETURN */
    OP_IF_CALLED,  /* `group` */
    OP_OPEN,       /* of the capture in `slot` */
    OP_CLOSE,
    OP_IF_SET,
    /* Operations that tell nothing about the next character. */
    OP_BACK, /* steps back `min` characters */
    OP_BACKREF,
    OP_VERB,   /* one that acts when the search comes back to it, or a mark for such a verb */
    OP_ACCEPT, /* leaves the loops around it; from `next` on, groups and scopes are closed */
    OP_CUT,    /* ends a scope; with `next`, on the way out from an OP_ACCEPT */
    OP_RETURN,
    OP_MATCH,
};

/* \K is an OP_OPEN of this slot. */
enum { SLOT_MATCH = 0 };

enum verdict { VERDICT_OUT, VERDICT_IN, VERDICT_DECODE };

/* A set of characters, with a verdict for each first byte, so that few need decoding. */
struct matchset {
    const struct charset *characters;
    uint8_t verdicts[256];
    struct byteset first_bytes, whole_bytes; /* not VERDICT_OUT, and VERDICT_IN */
    const struct byte_test *stops; /* for runs: the bytes that are not VERDICT_IN; may be NULL */
    bool narrow;                   /* each member is one byte */
};

struct op {
    uint8_t kind;
    bool possessive : 1; /* a run or star that gives nothing back; a return that leaves no choice */
    bool negated : 1;    /* a peek, look or condition */
    bool behind : 1;     /* a peek or look */
    bool has_verbs : 1;  /* a look */
    bool caseless : 1;   /* a back-reference */
    bool needs_text : 1; /* an optional back-reference: skipping it covers the empty match */
    bool pure : 1;       /* lies in a scope whose outcome depends only on where it starts */
    bool isolated : 1;   /* lies in any other scope, or in a call */
    uint16_t turns;      /* the loops around it, in its scope, that can make an empty turn */
    uint32_t row;        /* where paths join: the first of its rows in the memo; otherwise 0 */
    union {
        uint8_t byte;
        unsigned contexts;
        uint32_t slot, group, min;
        enum verb verb;
    };
    union {
        uint32_t max, mark;
    };
    struct op *next, *other;
    struct matchset *set;     /* of a split: NULL, or bytes that only lead back to it */
    const struct op *backref; /* of a run or a lazy loop: the back-reference after it */
    union {
        const struct byte_test *follows; /* the bytes that `next` can start with, or NULL */
        const struct byteset *guards[2]; /* the same for each way out of a split */
        const struct op *branch;         /* the mark that (*THEN) goes back to, or NULL */
    };
    uint64_t live; /* the parts of captures that may still be read */
};

/* A test for the byte at `offset` from the start of a match. `size` byte values pass it. */
struct start_probe {
    size_t offset, size;
    struct byte_test test;
};

/* In every match, the character at offset `copy` repeats the one at offset `source`. */
struct repeated_pair {
    uint32_t source, copy;
};

/* The starts of a line are filtered 64 * WINDOW_WORDS bytes at a time. */
enum { WINDOW_WORDS = 4 };

struct backtrack_kernels {
    /* Clears the bits of the places in `text` where `pair` is sure to fail, even if case is
       ignored. */
    void (*keep_pairs)(const uint8_t *text, size_t words, struct repeated_pair pair,
                       uint64_t *bits);
    /* Clears the bits of all places but the starts of words that the next word may repeat. `gaps`
       has the bytes that are in no word. It does nothing unless the text is ASCII. */
    void (*keep_repeated_words)(const uint8_t *text, size_t words, const uint64_t *gaps,
                                uint64_t *bits);
};

DISPATCH(backtrack_kernels)

enum { MOST_PROBES = 4 };

/* Conditions on where a match can start, other than at the end of the line. */
struct start_filter {
    bool anchored; /* only at the origin of the search */
    struct start_probe probes[MOST_PROBES];
    struct repeated_pair pairs[MOST_PROBES];
    size_t probe_count, pair_count;
    bool repeats_word; /* each match starts with a whole word, and the next word starts with that */
    const struct matchset *run; /* if one start in a run of this fails, so do the later ones */
    /* Each match starts by taking all of a run of `lead`, and one of `after_lead` must follow. */
    const struct matchset *lead;
    struct byteset after_lead;
};

struct backtrack_program {
    struct backtrack_options options;
    struct op **ops;
    size_t op_count;
    struct op *entry;
    struct matchset *word;
    uint32_t *slots; /* by group; 0 for one that does not capture */
    uint32_t group_count, slot_count, row_limit;
    bool budgeted;
    bool refuses_empty, refuses_empty_at_origin;
    struct start_filter starts;
};

/* Fills in the rows of a finished program, and the captures that its states depend on. */
void backtrack_plan_memo(struct backtrack_program *program);

/* Fills in the shortcuts of a finished program, and its guards. */
void backtrack_add_shortcuts(struct arena *arena, struct backtrack_program *program,
                             bool has_verbs);

#endif
