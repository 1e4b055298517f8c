/* Follow lists: Proposition 4.3 read with lists in place of sets, the preferred position first.
   Among the ways to match, Perl's is the one that always takes the first entry that can succeed.
   (Borsotti, Breveglieri, Crespi Reghizzi and Morzenti call this the Berry-Sethi parser.)

   As in follow.h, lists share their tails, so each is a node in a graph of linear size. A list is
   what a walk from its node meets, depth first, before it reads a character. On the way to an entry
   lie the conditions on that edge, and the tags that note where a group opens or closes:

       (a+?)b      first: open 1      1 a: close 2, 1      2 b: !

   No walk comes back to a node without reading. Read-only once built. */
#ifndef BSGREP_REGEX_AUTOMATA_FOLLOW_LISTS_H
#define BSGREP_REGEX_AUTOMATA_FOLLOW_LISTS_H

#include "regex/syntax/expr.h"

#define LIST_NONE UINT32_MAX

enum list_kind {
    LIST_POSITION, /* reads a character of `set`; `next` is its follow list */
    LIST_CHOICE,   /* `next`, and then `other` */
    LIST_TAG,      /* notes the offset in `slot` */
    LIST_ASSERT,   /* goes on in `contexts` */
    LIST_AFTER,    /* goes on if the character before is in `set`, or with `negated` if it is not */
    LIST_LOOK,     /* the same, by whether the body `look` matches */
    LIST_RESUME,   /* goes on where the search began: \G */
    LIST_CALL,     /* a call that was not expanded: only the backtracker can tell what follows */
    LIST_END,      /* of a pattern, where it is the paper's `!`, or of a body: `next` is LIST_NONE;
                      or else of an atomic group, past which no choice made inside it is undone */
};

struct list_node {
    uint8_t kind;
    bool negated;    /* of an end: the match is to be discarded, as after (*SKIP)(*FAIL) */
    bool looks_back; /* a walk from here may depend on the character before */
    uint16_t depth;  /* in atomic groups */
    uint32_t next;
    /* The choices that enter the optional copies of one repeat share this number, and a later node
       has more copies left. It is 0 in other nodes, and inside an atomic group. */
    uint32_t repeat;
    union {
        const struct charset *set;
        uint32_t other, slot, contexts, look;
    };
};

/* The body of a look-around. One that looks behind is matched forwards, from `behind` characters
   earlier. */
struct list_look {
    uint32_t first, behind;
    bool has_tags;
    const struct expr *source;
};

/* A match is an array of `slot_count` offsets. Its groups follow these two, a pair for each, and \K
   is a tag for its start. */
enum { SLOT_START, SLOT_END, SLOT_GROUPS };

#define SLOT_UNSET SIZE_MAX

struct follow_lists {
    const struct list_node *nodes; /* the positions of a pattern are in reverse order as written */
    const uint32_t *order;         /* each node after all that a walk from it can meet */
    const uint32_t *first;         /* the list first(E!) of each pattern */
    const struct list_look *looks;
    uint32_t node_count, pattern_count, look_count, slot_count;
    uint32_t passes; /* one more than the depth of look-behinds within look-behinds */
    bool has_tags, resumes;
};

/* `groups` has the number of the group for each pair of slots, or 0. Others get no tags. */
struct tagged_expr {
    const struct expr *expr;
    const uint32_t *groups;
};

/* Whether the lists of `expr` stay within a small multiple of its size. It may be a result of
   rewrite_unrolled, whose lists only the span DFA can run. */
bool follow_lists_fit(const struct expr *expr);

/* Whether follow lists alone can find the matches of `expr`. */
static inline bool follow_lists_take(const struct expr *expr)
{
    return !(expr->needs & (NEEDS_BUDGET | NEEDS_DERIVATIVES)) && follow_lists_fit(expr);
}

const struct follow_lists *follow_lists_build(struct arena *arena,
                                              const struct tagged_expr *patterns, size_t count,
                                              size_t group_count);

#endif
