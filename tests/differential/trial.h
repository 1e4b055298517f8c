/* One case: patterns, an input, and several setups that must all give the oracle's answer. A case
   depends on nothing but the seed, its number and the scope. */
#ifndef BSGREP_DIFFERENTIAL_TRIAL_H
#define BSGREP_DIFFERENTIAL_TRIAL_H

#include "bytes.h"
#include "node.h"
#include "regex/regex.h"

/* The option letter of each enum syntax. */
#define SYNTAX_LETTERS "EGFPX"

/* The kinds of pattern that a run can keep to. */
enum shape {
    SHAPE_ANY,
    SHAPE_GROUPS,  /* groups, loops that can be empty, nested look-around, \K */
    SHAPE_CONTROL, /* calls, conditionals, verbs, start options, duplicate names, \X */
    SHAPE_RULES,   /* sets like the published ones, and long alternations */
    SHAPE_COUNT,
};

extern const char *const shape_names[SHAPE_COUNT];

/* What to draw cases from. */
struct scope {
    const struct characters *characters;
    uint64_t seed;
    const char *syntaxes; /* some of SYNTAX_LETTERS */
    enum shape shape;
    uint32_t lines;      /* in each case; 0 leaves it to chance */
    uint32_t patience;   /* the milliseconds of CPU time that the oracles get for a case */
    bool enumerate;      /* only small patterns, in order, against all short strings */
    bool brief;          /* one pattern, a few short lines and one setup, for more cases a second */
    const char *command; /* a shell command that runs a grep */
    bool foreign;        /* it is not bsgrep: ask it everything, and only what greps agree on */
    bool names_syntax;   /* it takes -E and the like */
};

static inline const char *scope_default_syntaxes(const struct scope *scope)
{
    static const char *const for_shape[SHAPE_COUNT] = {SYNTAX_LETTERS, "EGPPPPP", "P", "EGPP"};
    return scope->foreign ? "E" : for_shape[scope->shape];
}

enum question {
    ASK_LINES,   /* scanner_mark, or -n */
    ASK_NARROW,  /* scanner_narrow */
    ASK_SPANS,   /* scanner_spans, or -ob */
    ASK_GROUPS,  /* scanner_groups, or -on --replace */
    ASK_WHICH,   /* scanner_which, or --which */
    ASK_PIECES,  /* scanner_feed_line */
    ASK_COUNT,   /* -c */
    ASK_INVERSE, /* -vn */
    ASK_KINDS,
};

/* How the lines are put to bsgrep. None of this may change an answer. */
struct setup {
    unsigned questions; /* a bit for each; one scanner takes them all, a command only one */
    enum engine engine;
    size_t cache_size; /* 0 if not given */
    struct tuning tuning;
    unsigned groups;  /* a bit for each of the exam's groups that ASK_GROUPS asks for */
    bool wants_empty; /* empty matches count as spans */

    bool by_command;
    bool piped;
    unsigned threads;

    uint64_t seed;     /* for the choices below */
    unsigned blocks;   /* about how many the input is cut into */
    unsigned sparsity; /* where a call takes marks, one line in so many has one */
    bool litter;       /* the padding holds text that might match, else zeros */
    bool hides_ascii;  /* block.ascii is never set */
};

struct tree {
    struct node *root;
    bool caseless; /* it starts with (?i) */
    bool duplicate_names;
    const char *start_option; /* such as (*UCP), or NULL */
};

/* Without its terminator. */
struct line {
    uint8_t *text;
    size_t size;
};

enum { MOST_SETUPS = 9 };

struct trial {
    const struct scope *scope;
    uint64_t number;
    struct dialect dialect;
    bool raw;         /* -U */
    bool keeps_edges; /* NULs that start a line and CRs that end it, for patterns that spell them */
    uint8_t terminator;
    struct tree *trees;
    size_t tree_count;
    struct line *lines; /* each is judged once, however often the input has it */
    size_t line_count;
    uint32_t *order; /* the input, as indexes of lines */
    size_t order_count;
    struct setup setups[MOST_SETUPS];
    size_t setup_count;
};

/* `arena` owns the parts of the case. */
void trial_draw(struct trial *trial, struct arena *arena, const struct scope *scope,
                uint64_t number);

static inline bool trial_has_crlf(const struct trial *trial)
{
    return !trial->raw && trial->terminator == '\n';
}

static inline struct reading trial_reading(const struct trial *trial, const struct tree *tree)
{
    return (struct reading){trial->scope->characters, trial->dialect.encoding,
                            trial->dialect.ignore_case || tree->caseless};
}

static inline bool trial_any(const struct trial *trial, bool (*test)(const struct node *node))
{
    for (size_t i = 0; i < trial->tree_count; i++)
        if (node_any(trial->trees[i].root, test))
            return true;
    return false;
}

/* Whether bsgrep promises linear time, and so must never run out of a budget. */
static inline bool trial_is_plain(const struct trial *trial)
{
    for (size_t i = 0; i < trial->tree_count; i++)
        if (trial->trees[i].start_option || trial->trees[i].duplicate_names)
            return false;
    return !trial_any(trial, node_needs_budget);
}

static inline bool setup_asks(const struct setup *setup, enum question question)
{
    return setup->questions >> question & 1;
}

/* One lane of the lazy DFA, with no fast path. */
static inline struct setup setup_plain(unsigned questions)
{
    return (struct setup){.questions = questions,
                          .tuning = {.isa = ISA_PORTABLE, .off = FAST_ALL},
                          .groups = ~0U,
                          .threads = 1,
                          .blocks = 1,
                          .sparsity = 1};
}

#endif
