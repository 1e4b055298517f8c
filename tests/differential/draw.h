/* The steps that draw a case. */
#ifndef BSGREP_DIFFERENTIAL_DRAW_H
#define BSGREP_DIFFERENTIAL_DRAW_H

#include "random.h"
#include "trial.h"

struct drawing {
    struct trial *trial;
    struct arena *arena;
    struct random *random;
    /* Patterns and lines share a few characters, so that lines come close to matching. */
    uint32_t *palette;
    size_t palette_size;
    bool wide;       /* it has hundreds instead, for alphabets of as many classes */
    bool strays;     /* lines may hold bytes that are not UTF-8 */
    uint64_t weight; /* of all patterns; the more it is, the less input they get */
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

static inline uint32_t draw_character(struct drawing *drawing)
{
    return drawing->palette[random_below(drawing->random, drawing->palette_size)];
}

/* A node to be written in any style. */
static inline struct node *draw_node(struct drawing *drawing, enum node_kind kind, uint32_t code)
{
    struct node *node = node_new(drawing->arena, kind, code);
    node->style = (uint32_t)random_next(drawing->random);
    return node;
}

#endif
