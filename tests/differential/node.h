/* The fuzzer's own tree of a pattern. It is written out in each syntax for bsgrep to parse, while
   the oracles work from the tree, so they share nothing with bsgrep's parsers. */
#ifndef BSGREP_DIFFERENTIAL_NODE_H
#define BSGREP_DIFFERENTIAL_NODE_H

#include "base/arena.h"
#include "characters.h"

#define UNBOUNDED UINT32_MAX
#define WHOLE_PATTERN UINT32_MAX

enum node_kind {
    NODE_EMPTY,
    NODE_CHARACTER, /* `code` */
    NODE_ANY,
    NODE_CLASS,     /* the one item, as an escape such as \w */
    NODE_BRACKETS,  /* `items`, perhaps `negated` */
    NODE_ASSERTION, /* `code` is an enum assertion */
    NODE_BACKREF,   /* to the NODE_CAPTURE with the same `code` */
    NODE_CALL,      /* of that group, or of WHOLE_PATTERN */
    NODE_TEST,      /* whether that group is set or, if `negated`, being called; or else `text` */
    NODE_PERL_ATOM, /* `text`, which may match `code` */
    NODE_CONCAT,
    NODE_UNION,
    NODE_INTERSECT,
    NODE_COMPLEMENT,
    NODE_REPEAT,      /* `text` is the suffix that makes it lazy or possessive, or NULL */
    NODE_CAPTURE,     /* `code` labels it */
    NODE_PERL_GROUP,  /* `text` opens it */
    NODE_CONDITIONAL, /* a NODE_TEST or a look-around, and one or two branches */
};

enum assertion {
    AT_LINE_START,
    AT_LINE_END,
    AT_BOUNDARY,
    AT_NO_BOUNDARY,
    AT_WORD_START,
    AT_WORD_END,
    AT_COUNT,
};

/* A range of characters, or a named class. */
struct item {
    uint32_t first, last;
    bool named, negated; /* `first` is then an index of named_classes */
};

struct node {
    enum node_kind kind;
    uint32_t code;
    uint32_t min, max;
    uint32_t style; /* chooses among the ways to write it; 0 is the plainest */
    bool negated;
    const char *text;
    struct item *items;
    size_t item_count;
    struct node **children;
    size_t count;
};

/* What a node means depends on these. */
struct reading {
    const struct characters *characters;
    enum encoding encoding;
    bool caseless;
};

struct node *node_new(struct arena *arena, enum node_kind kind, uint32_t code);
void node_add(struct arena *arena, struct node *parent, struct node *child);
struct node *node_over(struct arena *arena, enum node_kind kind, struct node *child);
struct node *node_repeat(struct arena *arena, struct node *child, uint32_t min, uint32_t max);

/* Whether it matches exactly one character. */
static inline bool node_is_set(const struct node *node)
{
    return node->kind >= NODE_CHARACTER && node->kind <= NODE_BRACKETS;
}

/* Whether the set `node` holds `code`, as -E reads it. */
bool node_holds(const struct node *node, const struct reading *reading, uint32_t code);

/* Whether `test` holds for `node` or any node below it. */
bool node_any(const struct node *node, bool (*test)(const struct node *node));

bool node_is_backref(const struct node *node);
bool node_is_boolean(const struct node *node);
bool node_is_call(const struct node *node);
bool node_is_cluster(const struct node *node);
bool node_is_look(const struct node *node);
bool node_is_loop(const struct node *node);
bool node_is_verb(const struct node *node);
bool node_spells_cr(const struct node *node);
bool node_spells_nul(const struct node *node);

/* Whether its `code` is the label of a group elsewhere. */
bool node_refers(const struct node *node);

/* Whether it is \K, \G or a verb, with which a match depends on where the search began. */
bool node_minds_start(const struct node *node);

/* Whether it may keep a pattern from being plain; true when in doubt. */
bool node_needs_budget(const struct node *node);

/* Whether it may match the empty string somewhere; true when in doubt. */
bool node_may_be_empty(const struct node *node);

/* Its number of nodes once repeats are unrolled, which is about what it costs to run. */
uint64_t node_weight(const struct node *node);

#endif
