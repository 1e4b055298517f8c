/* The one tree that every syntax parses into. Read-only once built; subtrees may be shared.

   The parsers bound its depth by a small multiple of EXPR_MAX_NESTING, so walks may recurse. A
   line's terminator is never offered to an expression, whatever its sets hold. */
#ifndef BSGREP_REGEX_SYNTAX_EXPR_H
#define BSGREP_REGEX_SYNTAX_EXPR_H

#include "regex/syntax/charset.h"

enum {
    EXPR_MAX_REPEAT = 32767,
    EXPR_MAX_NESTING = 1000,
    EXPR_MAX_SYMBOLS = 1 << 21, /* marked symbols in a pattern once its repeats are unrolled */
    EXPR_MAX_TOTAL_SYMBOLS = 1 << 24, /* and in all patterns together */
};

#define EXPR_UNBOUNDED UINT32_MAX

/* What stands on one side of a place in a line. */
enum side { SIDE_EDGE, SIDE_WORD, SIDE_OTHER, SIDE_COUNT };

/* A place is in one of nine contexts, and an assertion is the set of those in which it holds. */
#define CONTEXT(before, after) (1U << ((before)*SIDE_COUNT + (after)))
#define CONTEXTS_AFTER(before) (07U << (before)*SIDE_COUNT)
#define CONTEXTS_BEFORE(after) (0111U << (after))

enum {
    CONTEXTS_ALL = 0777,
    CONTEXTS_LINE_START = CONTEXTS_AFTER(SIDE_EDGE),
    CONTEXTS_LINE_END = CONTEXTS_BEFORE(SIDE_EDGE),
    CONTEXTS_NOT_AFTER_WORD = CONTEXTS_ALL ^ CONTEXTS_AFTER(SIDE_WORD),
    CONTEXTS_NOT_BEFORE_WORD = CONTEXTS_ALL ^ CONTEXTS_BEFORE(SIDE_WORD),
    CONTEXTS_WORD_START = CONTEXTS_NOT_AFTER_WORD & CONTEXTS_BEFORE(SIDE_WORD),
    CONTEXTS_WORD_END = CONTEXTS_AFTER(SIDE_WORD) & CONTEXTS_NOT_BEFORE_WORD,
    CONTEXTS_WORD_BOUNDARY = CONTEXTS_WORD_START | CONTEXTS_WORD_END,
};

enum expr_kind {
    /* The kinds of a regular expression, whose characters the paper marks as positions. */
    EXPR_SET,    /* one character of `set` */
    EXPR_EMPTY,  /* no character, in `contexts`: the paper's 1 in all of them, its 0 in none */
    EXPR_CONCAT, /* two or more children */
    EXPR_UNION,  /* two or more children, in order of preference */
    EXPR_REPEAT, /* one child, `min` to `max` times */
    /* The kinds that only derivatives can run (Remark 2.2). */
    EXPR_INTERSECT,  /* two or more children */
    EXPR_COMPLEMENT, /* one child */
    /* The kinds that follow lists can run, still in linear time. */
    EXPR_CAPTURE, /* one child; present only where the pattern or the caller names `group` */
    EXPR_KEEP,    /* \K */
    EXPR_RESUME,  /* \G */
    EXPR_LOOK,    /* one child */
    EXPR_ATOMIC,  /* one child */
    /* The kinds that need the backtracker, under a budget. None has a child. */
    EXPR_BACKREF,
    EXPR_CALL,      /* of `group`, or for 0 of the whole pattern */
    EXPR_IF_SET,    /* holds if `group` has captured */
    EXPR_IF_CALLED, /* holds if the latest call is of `group`, or for 0 if there is one */
    EXPR_VERB,
};

enum verb {
    VERB_ACCEPT,
    VERB_COMMIT,
    VERB_PRUNE,
    VERB_SKIP,
    VERB_THEN,
    VERB_MARK,
    VERB_DISCARD, /* (*SKIP)(*FAIL) as one node, made only by rewrite_with_discards */
    /* The start options (*NOTEMPTY) and (*NOTEMPTY_ATSTART), which hold for the whole pattern. */
    VERB_NOT_EMPTY,
    VERB_NOT_EMPTY_AT_ORIGIN,
};

/* Bits of expr.needs. */
enum {
    NEEDS_DERIVATIVES = 1 << 0,
    NEEDS_GROUPS = 1 << 1,
    NEEDS_KEEP = 1 << 2,
    NEEDS_RESUME = 1 << 3,
    NEEDS_LOOKS = 1 << 4,
    NEEDS_ATOMICS = 1 << 5,
    NEEDS_BUDGET = 1 << 6,
    NEEDS_VERBS = 1 << 7,  /* never without NEEDS_BUDGET */
    NEEDS_ACCEPT = 1 << 8, /* never without NEEDS_VERBS */
};

/* The fewest and the most characters in a match; EXPR_UNBOUNDED where they cannot be counted. */
struct expr_length {
    uint32_t min, max;
};

/* What a call or a back-reference knows of its group, which the tree need not hold. */
struct expr_group {
    const struct expr *body;
    struct expr_length length; /* worked out only for the sake of a look-behind */
    bool has_namesakes;        /* later groups, in (?|...), have the same number */
};

struct expr {
    enum expr_kind kind;
    uint16_t
        needs; /* of this node and all below it; 0 for a regular expression, as the paper has it */
    uint16_t nullable; /* the paper's delta: the contexts in which it matches the empty string;
                          an upper bound with looks, \G or a budget */
    uint32_t symbols;  /* marked symbols once unrolled, saturating: x{2,5} has 5, x{2,} 2, x* 1 */
    uint32_t count;
    const struct expr *const *children;
    union {
        const struct charset *set;
        unsigned contexts;
        struct {
            uint32_t min, max;
            bool lazy;
        };
        struct {
            uint32_t group; /* from 1 */
            bool caseless;  /* of a back-reference */
            bool inverted;  /* of a condition */
            const struct expr_group *target;
        };
        struct {
            enum verb verb;
            uint32_t mark; /* from 1, the same for a (*MARK) and a (*SKIP) with one name; or 0 */
        };
        bool conditional; /* a union that stands for (?(T)A|B), and so does not stop (*THEN) */
        struct {
            bool behind, negated; /* behind, the child or each of its branches has one length */
        };
    };
};

/* The copies of its child that a repeat unrolls into. */
static inline uint32_t expr_copies(const struct expr *repeat)
{
    return repeat->max != EXPR_UNBOUNDED ? repeat->max : repeat->min > 0 ? repeat->min : 1;
}

/* Whether it is the paper's 1, which matches the empty string everywhere. */
static inline bool expr_is_unit(const struct expr *expr)
{
    return expr->kind == EXPR_EMPTY && expr->contexts == CONTEXTS_ALL;
}

/* Constructors fill in `needs`, `nullable` and `symbols`. */
const struct expr *expr_set(struct arena *arena, const struct charset *set);
const struct expr *expr_empty(struct arena *arena, unsigned contexts);
const struct expr *expr_repeat(struct arena *arena, const struct expr *child, uint32_t min,
                               uint32_t max);

/* A concatenation, union or intersection of a copy of `children`. One child is returned as it is,
   and none gives the operator's unit. */
const struct expr *expr_list(struct arena *arena, enum expr_kind kind,
                             const struct expr *const *children, size_t count);

const struct expr *expr_pair(struct arena *arena, enum expr_kind kind, const struct expr *first,
                             const struct expr *second);

/* A node like `model`, of any kind, over a copy of `children`. */
const struct expr *expr_like(struct arena *arena, const struct expr *model,
                             const struct expr *const *children, size_t count);

/* As expr_like, but the array `children` is not copied, and so must outlive the node. */
const struct expr *expr_over(struct arena *arena, const struct expr *model,
                             const struct expr *const *children, size_t count);

/* A node like `expr` over what `change` makes of each child, or `expr` itself if none changes. */
const struct expr *expr_map(struct arena *arena, const struct expr *expr,
                            const struct expr *(*change)(void *context, const struct expr *child),
                            void *context);

/* A stack of the children of lists that are still being built, with those of the innermost list on
   top. All zeros is an empty stack. */
struct expr_stack {
    const struct expr **items;
    size_t count, room;
};

void expr_stack_grow(struct arena *arena, struct expr_stack *stack);

static inline void expr_stack_push(struct arena *arena, struct expr_stack *stack,
                                   const struct expr *expr)
{
    if (stack->count == stack->room)
        expr_stack_grow(arena, stack);
    stack->items[stack->count++] = expr;
}

/* Whether the two are the same tree. */
bool expr_equal(const struct expr *a, const struct expr *b);

struct expr_length expr_length(const struct expr *expr);

/* Whether every match begins where its line does, or with `at_end`, ends there. */
bool expr_is_anchored(const struct expr *expr, bool at_end);

#endif
