/* Patterns whose point is their structure: which way of matching is preferred, what the groups hold
   then, and Perl's means of steering the search. */
#include "draw.h"

static struct node *draw_pair(struct drawing *drawing, enum node_kind kind, struct node *first,
                              struct node *second)
{
    struct node *pair = draw_node(drawing, kind, 0);
    node_add(drawing->arena, pair, first);
    node_add(drawing->arena, pair, second);
    return pair;
}

/* The label is brought into range once the pattern is whole, so the group may come later. */
static struct node *draw_reference(struct drawing *drawing, enum node_kind kind)
{
    return draw_node(drawing, kind, random_below(drawing->random, 60));
}

/* Most calls come after a character, since one that comes after none may never end. */
static struct node *draw_call(struct drawing *drawing)
{
    struct node *call = draw_reference(drawing, NODE_CALL);
    if (random_one_in(drawing->random, 4))
        call->code = WHOLE_PATTERN;
    if (random_one_in(drawing->random, 4))
        return call;
    call = draw_pair(drawing, NODE_CONCAT, draw_string(drawing, 1), call);
    return random_one_in(drawing->random, 2) ? call : node_repeat(drawing->arena, call, 0, 1);
}

static struct node *draw_test(struct drawing *drawing)
{
    static const char *const texts[] = {"(R)", "(R)", "(R)", "(VERSION>=10.4)", "(VERSION=9.0)"};
    struct random *random = drawing->random;
    bool calls = drawing->constructs & WITH_CALLS;
    if (random_one_in(random, 3))
        return draw_look(drawing, random_one_in(random, 3));
    if (random_one_in(random, calls ? 4 : 30))
        return draw_text(drawing, NODE_TEST, RANDOM_PICK(random, texts));
    struct node *test = draw_reference(drawing, NODE_TEST);
    test->negated = calls && random_one_in(random, 3);
    return test;
}

static struct node *draw_conditional(struct drawing *drawing, uint32_t size)
{
    struct node *conditional = node_over(drawing->arena, NODE_CONDITIONAL, draw_test(drawing));
    for (uint32_t i = random_between(drawing->random, 1, 2); i > 0; i--)
        node_add(drawing->arena, conditional, draw_expression(drawing, (size + 1) / 2));
    return conditional;
}

static struct node *draw_verb(struct drawing *drawing)
{
    static const char *const verbs[] = {
        "(*SKIP)(*F)", "(*SKIP)(*FAIL)", "(*SKIP)",     "(*SKIP)",     "(*PRUNE)",  "(*PRUNE)",
        "(*COMMIT)",   "(*COMMIT)",      "(*THEN)",     "(*THEN)",     "(*ACCEPT)", "(*ACCEPT)",
        "(*F)",        "(*MARK:m)",      "(*:m)",       "(*:k)",       "(*SKIP:m)", "(*SKIP:m)",
        "(*PRUNE:m)",  "(*THEN:m)",      "(*COMMIT:m)", "(*ACCEPT:m)", "(*FAIL:m)",
    };
    return draw_text(drawing, NODE_PERL_ATOM, RANDOM_PICK(drawing->random, verbs));
}

/* (?|..) numbers the groups of each branch alike. The others are spelled with words. */
static struct node *draw_rare_group(struct drawing *drawing, uint32_t size)
{
    static const char *const openers[] = {"(?|", "(?|", "(?|", "(*atomic:", "(*pla:", "(*nla:"};
    struct node *group = draw_text(drawing, NODE_PERL_GROUP, RANDOM_PICK(drawing->random, openers));
    struct node *branches = draw_node(drawing, NODE_UNION, 0);
    for (int i = 0; i < 2; i++)
        node_add(drawing->arena, branches, draw_expression(drawing, (size + 1) / 2));
    node_add(drawing->arena, group, branches);
    return group;
}

struct node *draw_control(struct drawing *drawing, uint32_t size)
{
    struct random *random = drawing->random;
    unsigned constructs = drawing->constructs;
    if (drawing->shape != SHAPE_CONTROL)
        return NULL;
    if (constructs & WITH_CONDITIONALS && random_one_in(random, size > 1 ? 4 : 12))
        return draw_conditional(drawing, size);
    if (size > 1)
        return random_one_in(random, 20) ? draw_rare_group(drawing, size) : NULL;
    if (constructs & WITH_CALLS && random_one_in(random, 4))
        return draw_call(drawing);
    if (constructs & WITH_VERBS && random_one_in(random, 3)) {
        struct node *run = draw_run(drawing);
        return draw_pair(drawing, NODE_CONCAT, run, draw_verb(drawing));
    }
    if (constructs & WITH_VERBS && random_one_in(random, 8))
        return draw_verb(drawing);
    if (constructs & WITH_BACKREFS && random_one_in(random, 10))
        return draw_reference(drawing, NODE_BACKREF);
    if (!(constructs & WITH_CLUSTERS) || !random_one_in(random, 3))
        return NULL;
    struct node *cluster = draw_text(drawing, NODE_PERL_ATOM, "\\X");
    cluster->code = 'a';
    return cluster;
}

/* Balanced brackets, as in (\{(?:[^{}]|(?1))*\}). */
static struct node *draw_nesting(struct drawing *drawing)
{
    struct node *call = draw_node(drawing, NODE_CALL, 0);
    struct node *either = draw_pair(drawing, NODE_UNION, draw_run(drawing), call);
    struct node *opener = draw_string(drawing, 1);
    struct node *nest = draw_pair(drawing, NODE_CONCAT, opener, draw_repeat(drawing, either));
    node_add(drawing->arena, nest, draw_string(drawing, 1));
    call->code = random_one_in(drawing->random, 2) ? WHOLE_PATTERN : drawing->labels;
    return call->code == WHOLE_PATTERN ? nest : draw_capture(drawing, nest);
}

/* A word and its repetition, as in \b(\w+) \1. */
static struct node *draw_doubling(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct node *copy = draw_node(drawing, NODE_BACKREF, drawing->labels);
    struct node *letter = draw_text(drawing, NODE_PERL_ATOM, "\\w");
    letter->code = 'a';
    struct node *letters =
        random_one_in(random, 2) ? draw_repeat(drawing, letter) : draw_run(drawing);
    struct node *word = draw_pair(drawing, NODE_CONCAT, draw_text(drawing, NODE_PERL_ATOM, "\\b"),
                                  draw_capture(drawing, letters));
    node_add(drawing->arena, word,
             random_one_in(random, 2) ? draw_run(drawing)
                                      : draw_node(drawing, NODE_CHARACTER, ' '));
    node_add(drawing->arena, word, copy);
    return word;
}

/* Fields between separators, as in (\w+) \S+ "(.*?)" (\d+). */
static struct node *draw_fields(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct node *fields = draw_node(drawing, NODE_CONCAT, 0);
    for (uint32_t i = random_between(random, 1, 5); i > 0; i--) {
        struct node *field =
            random_one_in(random, 5) ? draw_expression(drawing, 2) : draw_run(drawing);
        if (!random_one_in(random, 3))
            field = draw_capture(drawing, field);
        if (!random_one_in(random, 4))
            field = draw_pair(drawing, NODE_CONCAT,
                              draw_string(drawing, random_between(random, 1, 3)), field);
        node_add(drawing->arena, fields,
                 random_one_in(random, 6) ? draw_repeat(drawing, field) : field);
    }
    return fields;
}

static struct node *draw_definition(struct drawing *drawing, struct node *rest)
{
    struct node *group = draw_capture(drawing, draw_expression(drawing, 2));
    struct node *definition =
        draw_pair(drawing, NODE_CONDITIONAL, draw_text(drawing, NODE_TEST, "(DEFINE)"), group);
    return draw_pair(drawing, NODE_CONCAT, definition, rest);
}

static void settle_references(struct node *node, uint32_t labels)
{
    for (size_t i = 0; i < node->count; i++)
        settle_references(node->children[i], labels);
    if (labels && node_refers(node))
        node->code %= labels;
}

static const char *draw_start_option(struct drawing *drawing)
{
    static const char *const options[] = {
        "(*UCP)",
        "(*UCP)",
        "(*UCP)",
        "(*UCP)",
        "(*UCP)",
        "(*UCP)(*NO_JIT)",
        "(*NOTEMPTY)",
        "(*NOTEMPTY_ATSTART)",
        "(*NO_START_OPT)",
        "(*NO_AUTO_POSSESS)",
        "(*NO_DOTSTAR_ANCHOR)",
        "(*LIMIT_HEAP=99999)",
        "(*LF)",
        "(*CR)",
        "(*CRLF)",
        "(*ANYCRLF)",
        "(*ANY)",
        "(*NUL)",
        "(*BSR_ANYCRLF)",
        "(*BSR_UNICODE)",
    };
    bool unicode = drawing->trial->dialect.encoding != ENCODING_BYTES;
    if (unicode && random_one_in(drawing->random, 10))
        return "(*UTF)(*UCP)";
    return RANDOM_PICK(drawing->random, options);
}

static unsigned draw_constructs(struct drawing *drawing)
{
    static const unsigned controls[] = {WITH_CALLS,        WITH_CALLS,   WITH_CONDITIONALS,
                                        WITH_CONDITIONALS, WITH_VERBS,   WITH_VERBS,
                                        WITH_CLUSTERS,     WITH_BACKREFS};
    struct random *random = drawing->random;
    unsigned constructs = WITH_GROUPS;
    if (random_one_in(random, 3))
        constructs |= WITH_EMPTY;
    if (drawing_is_perl(drawing) && random_one_in(random, 3))
        constructs |= WITH_LOOKS;
    for (bool more = drawing->shape == SHAPE_CONTROL; more; more = random_one_in(random, 3))
        constructs |= RANDOM_PICK(random, controls);
    return constructs;
}

struct tree draw_structured(struct drawing *drawing)
{
    struct random *random = drawing->random;
    struct tree tree = {0};
    bool control = drawing->shape == SHAPE_CONTROL;
    drawing->labels = 0;
    drawing->constructs = draw_constructs(drawing);
    if (control && random_one_in(random, 5))
        tree.start_option = draw_start_option(drawing);
    if (tree.start_option && random_one_in(random, 2))
        drawing->constructs &= WITH_GROUPS | WITH_EMPTY | WITH_LOOKS;
    tree.duplicate_names = control && random_one_in(random, 6);
    bool calls = drawing->constructs & WITH_CALLS;
    if (calls && random_one_in(random, 4))
        tree.root = draw_nesting(drawing);
    else if (drawing->constructs & WITH_BACKREFS && random_one_in(random, 3))
        tree.root = draw_doubling(drawing);
    else if (!control && random_one_in(random, 3))
        tree.root = draw_fields(drawing);
    else
        tree.root = draw_expression(drawing, random_between(random, 2, 7));
    if (calls && random_one_in(random, 6))
        tree.root = draw_definition(drawing, tree.root);
    if (!drawing->labels && node_any(tree.root, node_refers)) {
        struct node *group = draw_repeat(drawing, draw_capture(drawing, draw_run(drawing)));
        tree.root = draw_pair(drawing, NODE_CONCAT, group, tree.root);
    }
    settle_references(tree.root, drawing->labels);
    drawing->labels = drawing->constructs = 0;
    return tree;
}
