/* The steps that draw a case. */
#ifndef BSGREP_DIFFERENTIAL_DRAW_H
#define BSGREP_DIFFERENTIAL_DRAW_H

#include "random.h"
#include "trial.h"

/* What the current pattern may have beyond the common grammar. */
enum construct {
    WITH_GROUPS = 1 << 0,
    WITH_BACKREFS = 1 << 1,
    WITH_EMPTY = 1 << 2, /* many empty branches, and so loops that can be empty */
    WITH_LOOKS = 1 << 3, /* much look-around, and \K */
    WITH_CALLS = 1 << 4,
    WITH_CONDITIONALS = 1 << 5,
    WITH_VERBS = 1 << 6,
    WITH_CLUSTERS = 1 << 7, /* \X */
};

struct drawing {
    struct trial *trial;
    struct arena *arena;
    struct random *random;
    enum shape shape;
    /* Patterns and lines share a few characters, so that lines come close to matching. */
    uint32_t *palette;
    size_t palette_size;
    bool wide;       /* it has hundreds instead, for alphabets of as many classes */
    bool strays;     /* lines may hold bytes that are not UTF-8 */
    uint64_t weight; /* of all patterns; the more it is, the less input they get */
    unsigned constructs;
    uint32_t labels; /* given to the groups of the current pattern so far */
};

enum { HEAVY = 500 };

void draw_palette(struct drawing *drawing);
void draw_patterns(struct drawing *drawing);

/* The first lines are made of other characters than the patterns, as most of a log is. */
enum { FILLER_LINES = 4 };
void draw_lines(struct drawing *drawing);

/* Takes pattern number `index` of all patterns in order of size, and all short strings as lines. */
void enumerate_case(struct drawing *drawing, uint64_t index);

/* A pattern of about `size` leaves, from the grammar of the case's syntax. */
struct node *draw_expression(struct drawing *drawing, uint32_t size);
struct node *draw_set(struct drawing *drawing);
struct node *draw_assertion(struct drawing *drawing);
struct node *draw_look(struct drawing *drawing, bool behind);
struct node *draw_repeat(struct drawing *drawing, struct node *body);
struct node *draw_string(struct drawing *drawing, uint32_t length);
struct node *draw_run(struct drawing *drawing);
struct node *draw_capture(struct drawing *drawing, struct node *body);

/* One of Perl's constructs that `drawing->constructs` allows; NULL if it draws none this time. */
struct node *draw_control(struct drawing *drawing, uint32_t size);

/* A pattern of SHAPE_GROUPS or SHAPE_CONTROL. */
struct tree draw_structured(struct drawing *drawing);

/* All the patterns of a case of SHAPE_RULES. */
void draw_rules(struct drawing *drawing);

/* Adds it to the case, if bsgrep and the oracles can take it. */
bool draw_keep(struct drawing *drawing, struct tree tree);

static inline uint32_t draw_character(struct drawing *drawing)
{
    return drawing->palette[random_below(drawing->random, drawing->palette_size)];
}

static inline bool drawing_is_perl(const struct drawing *drawing)
{
    return drawing->trial->dialect.syntax == SYNTAX_PERL;
}

/* A node to be written in any style. */
static inline struct node *draw_node(struct drawing *drawing, enum node_kind kind, uint32_t code)
{
    struct node *node = node_new(drawing->arena, kind, code);
    node->style = (uint32_t)random_next(drawing->random);
    return node;
}

static inline struct node *draw_text(struct drawing *drawing, enum node_kind kind, const char *text)
{
    struct node *node = draw_node(drawing, kind, 0);
    node->text = text;
    return node;
}

#endif
