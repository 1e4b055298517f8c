/* Sets shaped like the published ones. Their rules share long prefixes and a few common words, and
   have counted gaps and anchors, so that many rules fire on each line and few of them match. */
#include "draw.h"

enum { MOST_PREFIXES = 3, MOST_WORDS = 24, MOST_RULES = 250, MOST_BRANCHES = 50 };

/* What the rules of one set have in common. They share these nodes. */
struct stock {
    struct node *prefixes[MOST_PREFIXES];
    struct node *words[MOST_WORDS];
    struct node *runs[MOST_WORDS / 4];
    uint32_t word_count;
    uint32_t widest_gap; /* 0 for no gaps */
    bool own_words;      /* most rules have a word that no other has */
};

static struct node *draw_word(struct drawing *drawing, const struct stock *stock)
{
    return stock->words[random_scale(drawing->random, stock->word_count) - 1];
}

static struct node *draw_gap(struct drawing *drawing, uint32_t widest)
{
    struct random *random = drawing->random;
    struct node *set =
        random_one_in(random, 3) ? draw_set(drawing) : draw_node(drawing, NODE_ANY, 0);
    uint32_t least = random_below(random, 2);
    uint32_t most = random_one_in(random, 5) ? UNBOUNDED : random_between(random, 1, widest);
    struct node *gap = node_repeat(drawing->arena, set, least, most);
    if (drawing_is_perl(drawing) && random_one_in(random, 3))
        gap->text = "?";
    return gap;
}

static struct node *draw_choice(struct drawing *drawing, const struct stock *stock)
{
    struct node *choice = draw_node(drawing, NODE_UNION, 0);
    for (uint32_t i = random_between(drawing->random, 1, 4); i > 0; i--)
        node_add(drawing->arena, choice, draw_word(drawing, stock));
    return random_one_in(drawing->random, 2) ? choice : node_repeat(drawing->arena, choice, 0, 1);
}

static struct node *draw_part(struct drawing *drawing, const struct stock *stock)
{
    struct random *random = drawing->random;
    uint32_t choice = random_below(random, 32);
    if (choice < 12)
        return draw_word(drawing, stock);
    if (choice < 17)
        return draw_choice(drawing, stock);
    if (choice < 21 && stock->widest_gap)
        return draw_gap(drawing, stock->widest_gap);
    if (choice == 21)
        return drawing_is_perl(drawing) ? draw_look(drawing, random_one_in(random, 2))
                                        : draw_assertion(drawing);
    if (choice == 22)
        return draw_expression(drawing, 2);
    struct node *run = RANDOM_PICK(random, stock->runs);
    return choice < 26 ? node_over(drawing->arena, NODE_CAPTURE, run) : run;
}

static struct node *draw_prefix(struct drawing *drawing, const struct stock *stock, bool anchored)
{
    struct node *prefix = draw_node(drawing, NODE_CONCAT, 0);
    if (anchored)
        node_add(drawing->arena, prefix, draw_node(drawing, NODE_ASSERTION, AT_LINE_START));
    for (uint32_t i = random_between(drawing->random, 1, 4); i > 0; i--)
        node_add(drawing->arena, prefix, draw_part(drawing, stock));
    return prefix;
}

static void draw_stock(struct drawing *drawing, struct stock *stock)
{
    static const uint32_t gaps[] = {0, 8, 8, 40, 40, 200};
    struct random *random = drawing->random;
    stock->word_count = random_between(random, 3, MOST_WORDS);
    stock->widest_gap = RANDOM_PICK(random, gaps);
    stock->own_words = !random_one_in(random, 3);
    for (size_t i = 0; i < stock->word_count; i++)
        stock->words[i] = draw_string(drawing, random_between(random, 1, 9));
    for (size_t i = 0; i < COUNT_OF(stock->runs); i++)
        stock->runs[i] = draw_run(drawing);
    bool anchored = random_one_in(random, 2);
    for (size_t i = 0; i < MOST_PREFIXES; i++)
        stock->prefixes[i] = draw_prefix(drawing, stock, anchored);
}

static struct node *draw_rule(struct drawing *drawing, const struct stock *stock)
{
    struct random *random = drawing->random;
    struct node *rule = draw_node(drawing, NODE_CONCAT, 0);
    if (!random_one_in(random, 5))
        node_add(drawing->arena, rule, stock->prefixes[random_scale(random, MOST_PREFIXES) - 1]);
    uint32_t parts = random_between(random, 1, 5);
    uint32_t own = stock->own_words ? random_below(random, parts + 1) : parts;
    for (uint32_t i = 0; i < parts; i++)
        node_add(drawing->arena, rule,
                 i == own ? draw_string(drawing, random_between(random, 3, 12))
                          : draw_part(drawing, stock));
    if (random_one_in(random, 3))
        node_add(drawing->arena, rule, draw_node(drawing, NODE_ASSERTION, AT_LINE_END));
    return rule;
}

void draw_rules(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct trial *trial = drawing->trial;
    struct stock stock;
    bool joined = random_one_in(random, 4);
    bool flags = !joined && trial->dialect.syntax != SYNTAX_BASIC && random_one_in(random, 6);
    uint32_t count = 2 + random_scale(random, joined ? MOST_BRANCHES : MOST_RULES);
    draw_stock(drawing, &stock);
    for (uint32_t refused = 0; trial->tree_count < count;) {
        struct tree tree = {.root = draw_rule(drawing, &stock)};
        tree.caseless = flags && random_one_in(random, 2);
        if (trial->tree_count && random_one_in(random, 30))
            tree = trial->trees[random_below(random, trial->tree_count)];
        refused = draw_keep(drawing, tree) ? 0 : refused + 1;
        if (refused > 8)
            draw_stock(drawing, &stock);
    }
    if (!joined)
        return;
    struct node *branches = draw_node(drawing, NODE_UNION, 0);
    for (size_t i = 0; i < count; i++)
        node_add(drawing->arena, branches, trial->trees[i].root);
    trial->trees[0].root = branches;
    trial->tree_count = 1;
}
