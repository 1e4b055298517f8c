#include <ctype.h>

#include "draw.h"
#include "speller.h"

static uint32_t draw_member(struct drawing *drawing)
{
    uint32_t code = draw_character(drawing);
    return code >= CHAR_STRAY ? 'a' : code;
}

static struct item draw_escape_class(struct drawing *drawing)
{
    const struct trial *trial = drawing->trial;
    uint32_t last = trial->scope->foreign ? CLASS_SPACE : CLASS_DIGIT;
    if (!trial->scope->foreign && trial->dialect.encoding != ENCODING_BYTES &&
        random_one_in(drawing->random, 5))
        last = CLASS_COUNT - 1;
    return (struct item){.first = random_between(drawing->random, CLASS_WORD, last), .named = true};
}

/* What any other range holds depends on the locale's order, and under -i on the grep. */
static bool is_portable_range(uint32_t one, uint32_t other)
{
    return (one | other) < 0x80 && isalnum((int)one) && isalnum((int)other) &&
           one >> 5 == other >> 5;
}

static struct item draw_item(struct drawing *drawing)
{
    struct random *random = drawing->random;
    uint32_t choice = random_below(random, 10);
    if (choice == 0)
        return (struct item){.first = random_below(random, CLASS_WORD), .named = true};
    if (choice == 1 && drawing_is_perl(drawing)) {
        struct item item = draw_escape_class(drawing);
        item.negated = random_one_in(random, 3);
        return item;
    }
    uint32_t one = draw_member(drawing);
    uint32_t other = choice < 5 ? draw_member(drawing) : one;
    if (drawing->trial->scope->foreign && !is_portable_range(one, other))
        other = one;
    return (struct item){.first = one < other ? one : other, .last = one < other ? other : one};
}

struct node *draw_set(struct drawing *drawing)
{
    struct random *random = drawing->random;
    uint32_t choice = random_below(random, 10);
    if (choice < 2)
        return draw_node(drawing, NODE_ANY, 0);
    struct node *set = draw_node(drawing, choice < 4 ? NODE_CLASS : NODE_BRACKETS, 0);
    set->negated = random_one_in(random, 4);
    set->item_count = set->kind == NODE_CLASS ? 1 : random_between(random, 1, 3);
    set->items = ARENA_NEW(drawing->arena, struct item, set->item_count);
    for (size_t i = 0; i < set->item_count; i++)
        set->items[i] = set->kind == NODE_CLASS ? draw_escape_class(drawing) : draw_item(drawing);
    return set;
}

struct node *draw_assertion(struct drawing *drawing)
{
    return draw_node(drawing, NODE_ASSERTION, random_below(drawing->random, AT_COUNT));
}

struct node *draw_string(struct drawing *drawing, uint32_t length)
{
    struct node *string = draw_node(drawing, length ? NODE_CONCAT : NODE_EMPTY, 0);
    for (uint32_t i = 0; i < length; i++)
        node_add(drawing->arena, string,
                 draw_node(drawing, NODE_CHARACTER, draw_character(drawing)));
    return string;
}

static bool is_capture(const struct node *node)
{
    return node->kind == NODE_CAPTURE;
}

struct node *draw_repeat(struct drawing *drawing, struct node *body)
{
    static const uint32_t counts[][2] = {
        {0, UNBOUNDED}, {0, UNBOUNDED}, {0, UNBOUNDED}, {1, UNBOUNDED}, {1, UNBOUNDED},
        {0, 1},         {0, 1},         {2, UNBOUNDED}, {2, 2},         {3, 3},
        {0, 2},         {1, 3},         {2, 4},         {1, 1},         {0, 0},
    };
    struct random *random = drawing->random;
    /* POSIX and Perl disagree on what a group holds after an empty round. */
    if (!drawing_is_perl(drawing) && drawing->constructs & WITH_BACKREFS &&
        node_any(body, is_capture) && node_may_be_empty(body))
        return body;
    struct node *repeat = draw_node(drawing, NODE_REPEAT, 0);
    node_add(drawing->arena, repeat, body);
    const uint32_t *pair = RANDOM_PICK(random, counts);
    repeat->min = pair[0];
    repeat->max = pair[1];
    if (node_is_set(body) && random_one_in(random, 6)) {
        repeat->min = random_scale(random, random_one_in(random, 8) ? 150 : 20) - 1;
        uint32_t more = random_one_in(random, 2) ? 0 : random_scale(random, 40);
        repeat->max = random_one_in(random, 4) ? UNBOUNDED : repeat->min + more;
    }
    if (drawing_is_perl(drawing) && random_one_in(random, 3))
        repeat->text = random_one_in(random, 3) ? "+" : "?";
    return repeat;
}

struct node *draw_run(struct drawing *drawing)
{
    struct node *set = random_one_in(drawing->random, 4)
                           ? draw_node(drawing, NODE_CHARACTER, draw_character(drawing))
                           : draw_set(drawing);
    return random_one_in(drawing->random, 3) ? set : draw_repeat(drawing, set);
}

struct node *draw_capture(struct drawing *drawing, struct node *body)
{
    if (drawing->labels == MOST_LABELS)
        return body;
    struct node *group = draw_node(drawing, NODE_CAPTURE, drawing->labels++);
    node_add(drawing->arena, group, body);
    return group;
}

static struct node *draw_perl_atom(struct drawing *drawing)
{
    static const struct {
        const char *text;
        uint32_t sample;
    } atoms[] = {
        {"\\K", 0},   {"\\K", 0},    {"\\K", 0},   {"\\G", 0},    {"\\Z", 0},       {"(?i)", 0},
        {"(?-i)", 0}, {"(?s)", 0},   {"(?m)", 0},  {"(?U)", 0},   {"(?#c)", 0},     {"\\h", ' '},
        {"\\H", 'a'}, {"\\v", '\v'}, {"\\V", 'a'}, {"\\R", '\v'}, {"(?:\\N)", 'a'},
    };
    size_t choice = random_below(drawing->random, COUNT_OF(atoms));
    struct node *atom = draw_node(drawing, NODE_PERL_ATOM, atoms[choice].sample);
    atom->text = atoms[choice].text;
    return atom;
}

static struct node *draw_leaf(struct drawing *drawing)
{
    struct random *random = drawing->random;
    if (drawing->constructs & WITH_BACKREFS && drawing->labels && random_one_in(random, 3))
        return draw_node(drawing, NODE_BACKREF, random_below(random, drawing->labels));
    if (drawing->constructs & WITH_EMPTY && random_one_in(random, 5))
        return draw_node(drawing, NODE_EMPTY, 0);
    if (drawing->constructs & WITH_LOOKS && random_one_in(random, 16))
        return draw_text(drawing, NODE_PERL_ATOM, "\\K");
    if (drawing_is_perl(drawing) && random_one_in(random, 12))
        return draw_perl_atom(drawing);
    uint32_t choice = random_below(random, 40);
    if (choice == 0)
        return draw_node(drawing, NODE_EMPTY, 0);
    if (choice < 5)
        return draw_assertion(drawing);
    if (choice < 16)
        return draw_set(drawing);
    if (choice < 21)
        return draw_string(drawing, random_between(random, 2, 5));
    return draw_node(drawing, NODE_CHARACTER, draw_character(drawing));
}

enum { LOOK_OPENERS = 4, ALL_OPENERS = 11 };

static struct node *draw_perl_group(struct drawing *drawing, uint32_t size, size_t kinds);

/* Each alternative of a look-behind must have one length. */
static struct node *draw_fixed_lengths(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct node *alternatives = draw_node(drawing, NODE_UNION, 0);
    do {
        struct node *branch = draw_string(drawing, random_between(random, 1, 3));
        for (size_t i = 0; i < branch->count; i++)
            if (random_one_in(random, 3))
                branch->children[i] =
                    random_one_in(random, 4) ? draw_assertion(drawing) : draw_set(drawing);
        if (node_is_set(branch->children[0]) && random_one_in(random, 6))
            branch->children[0] = node_repeat(drawing->arena, branch->children[0], 2, 2);
        if (drawing->constructs & WITH_GROUPS && random_one_in(random, 4))
            branch->children[0] = draw_capture(drawing, branch->children[0]);
        if (drawing->constructs & WITH_LOOKS && random_one_in(random, 3)) {
            struct node **place = &branch->children[random_below(random, branch->count)];
            *place = draw_perl_group(drawing, 1, LOOK_OPENERS);
        }
        node_add(drawing->arena, alternatives, branch);
    } while (random_one_in(random, 4));
    return alternatives;
}

struct node *draw_look(struct drawing *drawing, bool behind)
{
    static const char *const openers[2][2] = {{"(?=", "(?!"}, {"(?<=", "(?<!"}};
    struct node *look = draw_node(drawing, NODE_PERL_GROUP, 0);
    look->text = RANDOM_PICK(drawing->random, openers[behind]);
    node_add(drawing->arena, look,
             random_one_in(drawing->random, 3) ? draw_set(drawing) : draw_fixed_lengths(drawing));
    return look;
}

/* A look-behind, or a group with one of the first so many `kinds` of opener. */
static struct node *draw_perl_group(struct drawing *drawing, uint32_t size, size_t kinds)
{
    static const char *const openers[ALL_OPENERS] = {"(?=",   "(?=",  "(?!",  "(?!",  "(?>", "(?>",
                                                     "(?-i:", "(?i:", "(?s:", "(?x:", "(?m:"};
    if (random_one_in(drawing->random, kinds / 2))
        return draw_look(drawing, true);
    struct node *group = draw_node(drawing, NODE_PERL_GROUP, 0);
    group->text = openers[random_below(drawing->random, kinds)];
    node_add(drawing->arena, group, draw_expression(drawing, size));
    return group;
}

static struct node *draw_list(struct drawing *drawing, enum node_kind kind, uint32_t size)
{
    struct node *list = draw_node(drawing, kind, 0);
    for (uint32_t left = size; left > 0;) {
        uint32_t share = random_between(drawing->random, 1, left < size ? left : size - 1);
        node_add(drawing->arena, list, draw_expression(drawing, share));
        left -= share;
    }
    return list;
}

/* The operands of & seldom have a string in common unless one is this loose. */
static struct node *draw_containing(struct drawing *drawing, struct node *inner)
{
    struct node *around = draw_node(drawing, NODE_CONCAT, 0);
    for (int side = 0; side < 2; side++) {
        struct node *any = draw_node(drawing, NODE_ANY, 0);
        if (side)
            node_add(drawing->arena, around, inner);
        node_add(drawing->arena, around, node_repeat(drawing->arena, any, 0, UNBOUNDED));
    }
    return around;
}

static struct node *draw_intersection(struct drawing *drawing, uint32_t size)
{
    struct node *list = draw_list(drawing, NODE_INTERSECT, size);
    for (size_t i = 1; i < list->count; i++) {
        if (random_one_in(drawing->random, 2))
            list->children[i] = draw_containing(drawing, list->children[i]);
        if (random_one_in(drawing->random, 2))
            list->children[i] = node_over(drawing->arena, NODE_COMPLEMENT, list->children[i]);
    }
    return list;
}

struct node *draw_expression(struct drawing *drawing, uint32_t size)
{
    struct random *random = drawing->random;
    bool augmented = drawing->trial->dialect.syntax == SYNTAX_AUGMENTED;
    if (random_one_in(random, 4))
        return draw_repeat(drawing, draw_expression(drawing, size));
    if (drawing_is_perl(drawing) && random_one_in(random, 8))
        return draw_perl_group(drawing, size, ALL_OPENERS);
    if (drawing->constructs & WITH_LOOKS && random_one_in(random, 8))
        return draw_perl_group(drawing, size, LOOK_OPENERS);
    struct node *control = draw_control(drawing, size);
    if (control)
        return control;
    if (augmented && random_one_in(random, 10))
        return node_over(drawing->arena, NODE_COMPLEMENT, draw_expression(drawing, size));
    if (drawing->constructs & WITH_GROUPS && random_one_in(random, 6))
        return draw_capture(drawing, draw_expression(drawing, size));
    if (size < 2)
        return draw_leaf(drawing);
    if (augmented && random_one_in(random, 3))
        return draw_intersection(drawing, size);
    return draw_list(drawing, random_one_in(random, 3) ? NODE_UNION : NODE_CONCAT, size);
}
