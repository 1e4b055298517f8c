/* Free use of the grammar seldom gives the patterns that the fast paths are for, so most patterns
   are drawn in one of the shapes that people write. */
#include <string.h>

#include "draw.h"
#include "spell.h"

/* Within what PCRE2 compiles. */
enum { HEAVIEST_PATTERN = 2000 };

static struct node *draw_strings(struct drawing *drawing, uint32_t count)
{
    struct node *strings = draw_node(drawing, NODE_UNION, 0);
    uint32_t least = random_between(drawing->random, 1, 5);
    for (uint32_t i = 0; i < count; i++)
        node_add(drawing->arena, strings,
                 draw_string(drawing, least + random_below(drawing->random, 5)));
    return strings;
}

/* Runs of classes, for the bit streams, with `literals` in ten parts left to the filters. */
static struct node *draw_sequence(struct drawing *drawing, uint32_t literals)
{
    struct random *random = drawing->random;
    struct node *sequence = draw_node(drawing, NODE_CONCAT, 0);
    for (uint32_t i = random_between(random, 1, 5); i > 0; i--) {
        struct node *part;
        if (random_below(random, 10) < literals)
            part = random_one_in(random, 4) ? draw_strings(drawing, 1 + random_scale(random, 12))
                                            : draw_string(drawing, random_scale(random, 14));
        else if (random_one_in(random, 8))
            part = draw_assertion(drawing);
        else if (random_one_in(random, 8))
            part = draw_expression(drawing, 3);
        else
            part = draw_run(drawing);
        if (random_one_in(random, 12))
            part = draw_repeat(drawing, part);
        node_add(drawing->arena, sequence, part);
    }
    return sequence;
}

/* a.{n}b has 2^n states, which fill any cache. */
static struct node *draw_window(struct drawing *drawing)
{
    struct node *sequence = draw_string(drawing, 3);
    struct node *any = draw_node(drawing, NODE_ANY, 0);
    uint32_t width = random_between(drawing->random, 6, 24);
    uint32_t least = random_one_in(drawing->random, 4) ? width / 2 : width;
    sequence->children[1] = node_repeat(drawing->arena, any, least, width);
    if (random_one_in(drawing->random, 2))
        node_add(drawing->arena, sequence, draw_assertion(drawing));
    return sequence;
}

static struct node *draw_with_backrefs(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct node *sequence = draw_node(drawing, NODE_CONCAT, 0);
    if (random_one_in(random, 3))
        node_add(drawing->arena, sequence, draw_expression(drawing, 1));
    struct node *group = draw_node(drawing, NODE_CAPTURE, 0);
    node_add(drawing->arena, group, draw_expression(drawing, random_between(random, 1, 3)));
    node_add(drawing->arena, sequence,
             random_one_in(random, 4) ? draw_repeat(drawing, group) : group);
    drawing->labels = 1;
    drawing->constructs = WITH_GROUPS | WITH_BACKREFS;
    node_add(drawing->arena, sequence, draw_expression(drawing, random_between(random, 1, 4)));
    if (!node_any(sequence, node_is_backref))
        node_add(drawing->arena, sequence, draw_node(drawing, NODE_BACKREF, 0));
    drawing->labels = drawing->constructs = 0;
    return sequence;
}

/* What -oP is used for: user=\K\S+, or (?<=\[)[^]]+(?=\]). */
static struct node *draw_extraction(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct node *sequence = draw_node(drawing, NODE_CONCAT, 0);
    if (random_one_in(random, 3)) {
        node_add(drawing->arena, sequence, draw_string(drawing, random_scale(random, 6)));
        node_add(drawing->arena, sequence, draw_text(drawing, NODE_PERL_ATOM, "\\K"));
    } else if (!random_one_in(random, 4)) {
        node_add(drawing->arena, sequence, draw_look(drawing, true));
    }
    node_add(drawing->arena, sequence,
             random_one_in(random, 2) ? draw_run(drawing) : draw_sequence(drawing, 2));
    if (random_one_in(random, 2))
        node_add(drawing->arena, sequence, draw_look(drawing, false));
    return sequence;
}

/* Names each character of the palette, so that each is a class of its own. */
static struct node *draw_wide(struct drawing *drawing)
{
    struct node *pairs = draw_node(drawing, NODE_UNION, 0);
    for (size_t i = 0; i < drawing->palette_size; i++) {
        struct node *pair = draw_string(drawing, 2);
        pair->children[0]->code = drawing->palette[i];
        if (drawing->palette[i] < CHAR_STRAY)
            node_add(drawing->arena, pairs, pair);
    }
    struct node *sequence = node_over(drawing->arena, NODE_CONCAT, pairs);
    node_add(drawing->arena, sequence, draw_expression(drawing, 1));
    return sequence;
}

static struct node *draw_common(struct drawing *drawing)
{
    struct random *random = drawing->random;
    const struct trial *trial = drawing->trial;
    if (trial->dialect.syntax == SYNTAX_FIXED)
        return draw_string(drawing, random_scale(random, 80));
    if (drawing->wide && trial->tree_count == 0)
        return draw_wide(drawing);
    if (trial->dialect.syntax == SYNTAX_PERL && random_one_in(random, 5))
        return draw_extraction(drawing);
    uint32_t choice = random_below(random, 20);
    if (choice < 2 && trial->dialect.syntax != SYNTAX_AUGMENTED && !trial->scope->foreign)
        return draw_with_backrefs(drawing);
    if (choice == 2)
        return draw_window(drawing);
    if (choice == 3)
        return draw_strings(drawing, 1 + random_scale(random, 60));
    if (choice < 11 && (trial->dialect.syntax != SYNTAX_AUGMENTED || choice < 6))
        return draw_sequence(drawing, choice % 2 ? 5 : 0);
    return draw_expression(drawing, random_between(random, 1, choice == 19 ? 20 : 7));
}

/* A string that repeats, extends or overlaps an earlier one. */
static struct node *draw_relative(struct drawing *drawing, const struct node *earlier,
                                  uint32_t least)
{
    struct random *random = drawing->random;
    struct node *string = draw_node(drawing, NODE_CONCAT, 0);
    size_t from = random_one_in(random, 2) ? 0 : random_below(random, earlier->count);
    size_t to = earlier->count - random_below(random, (earlier->count - from + 1) / 2);
    for (size_t i = from; i < to; i++)
        node_add(drawing->arena, string,
                 draw_node(drawing, NODE_CHARACTER, earlier->children[i]->code));
    while (string->count < least || random_one_in(random, 2))
        node_add(drawing->arena, string,
                 draw_node(drawing, NODE_CHARACTER, draw_character(drawing)));
    return string;
}

/* The kind of list that is being drawn. */
struct recipe {
    uint32_t least, spread; /* of the lengths of strings */
    uint32_t expressions;   /* in ten */
    bool rules;             /* each expression has a literal of its own */
    const struct node *last_string;
};

static struct node *draw_entry(struct drawing *drawing, struct recipe *recipe)
{
    struct random *random = drawing->random;
    bool expression = random_below(random, 10) < recipe->expressions;
    if (expression && !recipe->rules)
        return draw_common(drawing);
    struct node *string =
        recipe->last_string && random_one_in(random, 4)
            ? draw_relative(drawing, recipe->last_string, recipe->least)
            : draw_string(drawing, recipe->least + random_below(random, recipe->spread));
    recipe->last_string = string->count ? string : NULL;
    if (!expression)
        return string;
    struct node *rule = draw_node(drawing, NODE_CONCAT, 0);
    if (random_one_in(random, 2))
        node_add(drawing->arena, rule, draw_expression(drawing, 1));
    node_add(drawing->arena, rule, string);
    node_add(drawing->arena, rule, draw_sequence(drawing, 2));
    return rule;
}

static bool is_anchor(const struct node *node)
{
    return node->kind == NODE_ASSERTION || node->kind == NODE_PERL_ATOM;
}

static bool is_skip_to_mark(const struct node *node)
{
    return node->text && !strcmp(node->text, "(*SKIP:m)");
}

/* PCRE2 10.42 takes (x|^){0}y for anchored, and forgets the characters above 255 that \W, \D or \S
   bring to brackets with a POSIX class or a property, as in [\W[:alpha:]]. A (*SKIP:m) that finds
   no mark can end its search early, which with loops hides how much work the line is. In (?1){2,}+
   it leaves the first calls outside the atomic group. */
static bool misleads_pcre(const struct node *node)
{
    bool negated_escape = false;
    bool other_class = false;
    for (size_t i = 0; i < node->item_count; i++) {
        const struct item *item = &node->items[i];
        bool escape = item->first >= CLASS_WORD && item->first < CLASS_FIRST_PROPERTY;
        negated_escape |= item->named && escape && item->negated;
        other_class |= item->named && !escape;
    }
    bool possessive = node->kind == NODE_REPEAT && node->text && !strcmp(node->text, "+");
    return (negated_escape && other_class) ||
           (possessive && node->min > 1 && node_is_call(node->children[0])) ||
           (node->kind == NODE_REPEAT && node->max == 0 && node_any(node, is_anchor)) ||
           (node->kind == NODE_REPEAT && node_any(node, is_skip_to_mark));
}

static bool is_keep(const struct node *node)
{
    return node->text && !strcmp(node->text, "\\K");
}

static bool is_refused(const struct node *node)
{
    return node_is_look(node) && node_any(node, is_keep);
}

static bool is_nest_of_loops(const struct node *node)
{
    return node_is_loop(node) && node_any(node->children[0], node_is_loop);
}

static bool is_look_with_call(const struct node *node)
{
    return node_is_look(node) && node_any(node, node_is_call);
}

static bool is_commit(const struct node *node)
{
    return node->text && !strncmp(node->text, "(*COMMIT", strlen("(*COMMIT"));
}

/* What (*COMMIT) does depends on whether the first character of a match is known. bsgrep sees one
   in [bb] and behind x{0}, where PCRE2 does not, and PCRE2 looks only for its first byte. */
static bool hides_first_character(const struct node *node)
{
    bool singles = node->item_count > 1;
    bool wide = node->kind == NODE_CHARACTER && node->code >= 0x80;
    for (size_t i = 0; i < node->item_count; i++) {
        singles &= !node->items[i].named && node->items[i].first == node->items[i].last;
        wide |= node->items[i].first >= 0x80;
    }
    return singles || wide || (node->kind == NODE_REPEAT && node->max == 0);
}

static bool is_branch_reset(const struct node *node)
{
    return node->text && !strcmp(node->text, "(?|");
}

static bool is_usable(const struct drawing *drawing, const struct tree *tree)
{
    const struct trial *trial = drawing->trial;
    /* GNU grep is known to be wrong on these, and would hide what else there is to find. */
    if (trial->scope->foreign && trial->dialect.whole_words && node_may_be_empty(tree->root))
        return false;
    if (node_any(tree->root, misleads_pcre) || node_any(tree->root, is_refused) ||
        (node_any(tree->root, is_commit) && node_any(tree->root, hides_first_character)) ||
        (node_any(tree->root, is_skip_to_mark) && node_any(tree->root, is_nest_of_loops)))
        return false;
    /* A pattern that does not see a line's NULs is also tried on an empty line for each, where a
       call may not end. */
    if (trial->keeps_edges && node_any(tree->root, node_is_call))
        return false;
    /* A call can take \K into a look-around. bsgrep then starts no match before its attempt. */
    if (node_any(tree->root, is_keep) && node_any(tree->root, is_look_with_call))
        return false;
    /* The first group with a name is then not the one with the lowest number, which bsgrep takes.
     */
    if (tree->duplicate_names && node_any(tree->root, is_branch_reset))
        return false;
    bytes text = {0};
    bool usable = (drawing->shape == SHAPE_RULES || node_weight(tree->root) < HEAVIEST_PATTERN) &&
                  spell_pattern(&text, trial, tree, &(struct group_list){0});
    free(text.items);
    return usable;
}

bool draw_keep(struct drawing *drawing, struct tree tree)
{
    struct trial *trial = drawing->trial;
    bool usable = is_usable(drawing, &tree);
    if (usable) {
        ARENA_PUSH(drawing->arena, trial->trees, trial->tree_count, tree);
        drawing->weight += node_weight(tree.root);
    } else if (random_one_in(drawing->random, 4)) {
        /* The palette may be mostly of characters that this syntax cannot write. */
        ARENA_PUSH(drawing->arena, drawing->palette, drawing->palette_size, 'a');
    }
    return usable;
}

static uint32_t draw_count(struct drawing *drawing)
{
    struct random *random = drawing->random;
    const struct trial *trial = drawing->trial;
    bool fixed = trial->dialect.syntax == SYNTAX_FIXED;
    if (drawing->shape != SHAPE_ANY)
        return random_one_in(random, 6) ? 1 + random_scale(random, 5) : 1;
    if (trial->scope->brief || (trial->scope->foreign && trial->dialect.syntax == SYNTAX_PERL))
        return 1;
    if (fixed && !trial->scope->foreign && random_one_in(random, 500))
        return random_between(random, 2000, 70000);
    if (fixed && drawing->wide)
        return 200;
    if (!random_one_in(random, fixed ? 1 : trial->dialect.syntax == SYNTAX_PERL ? 12 : 5))
        return 1;
    return random_scale(random, random_one_in(random, fixed ? 5 : 10) ? 600 : 15);
}

void draw_patterns(struct drawing *drawing)
{
    static const uint32_t expressions[] = {0, 0, 1, 5, 10, 10};
    struct random *random = drawing->random;
    struct trial *trial = drawing->trial;
    enum syntax syntax = trial->dialect.syntax;
    if (drawing->shape == SHAPE_RULES) {
        draw_rules(drawing);
        return;
    }
    uint32_t count = draw_count(drawing);
    struct recipe recipe = {.least = random_one_in(random, 20) ? 0 : random_scale(random, 20)};
    if (count > 1000)
        recipe.least = random_between(random, 12, 18);
    recipe.spread = random_scale(random, count < 20 && random_one_in(random, 10) ? 400 : 24);
    recipe.expressions = syntax == SYNTAX_FIXED ? 0 : RANDOM_PICK(random, expressions);
    if (count > 60 && recipe.expressions > 1 && !random_one_in(random, 8))
        count = 60;
    recipe.rules = count > 40 || random_one_in(random, 2);
    bool has_flag = syntax != SYNTAX_FIXED && syntax != SYNTAX_BASIC && !trial->scope->foreign;
    bool flags = has_flag && random_one_in(random, 12);
    while (trial->tree_count < count) {
        struct tree tree = {0};
        if (drawing->shape != SHAPE_ANY)
            tree = draw_structured(drawing);
        else
            tree.root = count == 1 ? draw_common(drawing) : draw_entry(drawing, &recipe);
        tree.caseless = flags && random_one_in(random, 2);
        draw_keep(drawing, tree);
    }
}
