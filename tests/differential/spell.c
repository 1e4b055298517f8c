#include <string.h>

#include "speller.h"

/* How tightly a node binds. */
enum binding { BIND_UNION, BIND_INTERSECT, BIND_CONCAT, BIND_COMPLEMENT, BIND_REPEAT, BIND_ATOM };

/* `last`: the node ends an alternative, which is where -G takes $ for an anchor. */
static void put_node(struct speller *speller, const struct node *node, enum binding least,
                     bool last);

static void put(struct speller *speller, const char *text)
{
    bytes_add_text(speller->out, text);
}

static void put_operator(struct speller *speller, const char *text)
{
    if (speller->syntax == SYNTAX_BASIC && !speller->present)
        put(speller, "\\");
    put(speller, text);
}

/* For PCRE2, W stands for the class of word characters. */
static void put_template(struct speller *speller, const char *text)
{
    struct item word = {.first = CLASS_WORD, .named = true};
    struct node class = {.kind = NODE_CLASS, .items = &word, .item_count = 1};
    bool caseless = speller->reading.caseless;
    speller->reading.caseless = false;
    for (; *text; text++)
        if (*text == 'W')
            spell_set(speller, &class);
        else
            PUSH(speller->out, (uint8_t)*text);
    speller->reading.caseless = caseless;
}

static void put_assertion(struct speller *speller, const struct node *node)
{
    static const char *const posix[][AT_COUNT] = {{"^", "$", "\\b", "\\B", "\\<", "\\>"},
                                                  {"\\`", "\\'", "\\b", "\\B", "\\<", "\\>"}};
    static const char *const perl[][AT_COUNT] = {
        {"^", "$", "\\b", "\\B", "\\b(?=\\w)", "\\b(?<=\\w)"},
        {"\\A", "\\z", "\\b", "\\B", "(?<!\\w)(?=\\w)", "(?<=\\w)(?!\\w)"}};
    static const char *const translated[AT_COUNT] = {
        "\\A",         "\\z",        "(?:(?<=W)(?!W)|(?<!W)(?=W))", "(?:(?<=W)(?=W)|(?<!W)(?!W))",
        "(?<!W)(?=W)", "(?<=W)(?!W)"};
    bool rare = speller->additions && node->style % 8 == 7;
    if (speller->present)
        put_template(speller, translated[node->code]);
    else
        put(speller, (speller->syntax == SYNTAX_PERL ? perl : posix)[rare][node->code]);
}

enum { NO_NAME = -1 };

/* The number in the name of the group with this label. */
static int name_of(const struct speller *speller, uint32_t label)
{
    if (speller->syntax != SYNTAX_PERL)
        return NO_NAME;
    return speller->duplicate_names ? (int)label % 2 : label % 3 == 2 ? (int)label : NO_NAME;
}

/* Each form is the text before a group's number or name, and the text after it. */
struct reference_forms {
    const char *named[4][2], *relative[2][2], *numbered[2][2];
};

static void put_reference(struct speller *speller, const struct node *node,
                          const struct reference_forms *forms)
{
    uint32_t number = speller->numbers[node->code];
    int name = name_of(speller, node->code);
    int distance = (int)number - (int)speller->groups.count;
    speller->impossible |= number == 0;
    if (name != NO_NAME && node->style % 5 != 4) {
        const char *const *form = forms->named[node->style % 5];
        bytes_format(speller->out, "%sn%d%s", form[0], name, form[1]);
    } else if (node->style % 3 == 1 && !node->negated) {
        const char *const *form = forms->relative[node->style / 3 % 2];
        bytes_format(speller->out, "%s%+d%s", form[0], distance - (distance <= 0), form[1]);
    } else {
        const char *const *form = forms->numbered[node->style / 3 % 2];
        bytes_format(speller->out, "%s%u%s", form[0], number, form[1]);
    }
}

static void put_backref(struct speller *speller, const struct node *node)
{
    static const struct reference_forms forms = {
        {{"\\k<", ">"}, {"(?P=", ")"}, {"\\k{", "}"}, {"\\g{", "}"}},
        {{"\\g{", "}"}, {"(?:\\g", ")"}},
        {{"\\g{", "}"}, {"(?:\\", ")"}}};
    uint32_t number = speller->numbers[node->code];
    if (speller->syntax == SYNTAX_PERL)
        put_reference(speller, node, &forms);
    else if (number == 0 || number > 9)
        speller->impossible = true;
    else if (speller->present)
        bytes_format(speller->out, speller->reading.caseless ? "(?i:\\g{%u})" : "\\g{%u}", number);
    else
        bytes_format(speller->out, "\\%u", number);
}

static void put_call(struct speller *speller, const struct node *node)
{
    static const char *const whole[] = {"(?R)", "(?0)", "\\g<0>"};
    static const struct reference_forms forms = {
        {{"(?&", ")"}, {"(?P>", ")"}, {"\\g<", ">"}, {"\\g'", "'"}},
        {{"(?", ")"}, {"\\g<", ">"}},
        {{"(?", ")"}, {"\\g<", ">"}}};
    if (node->code == WHOLE_PATTERN)
        put(speller, whole[node->style % 3]);
    else
        put_reference(speller, node, &forms);
}

static void put_conditional(struct speller *speller, const struct node *node)
{
    static const struct reference_forms is_set = {
        {{"(<", ">)"}, {"('", "')"}, {"(", ")"}, {"(<", ">)"}},
        {{"(", ")"}, {"(", ")"}},
        {{"(", ")"}, {"(", ")"}}};
    static const struct reference_forms is_called = {
        .named = {{"(R&", ")"}, {"(R&", ")"}, {"(R&", ")"}, {"(R&", ")"}},
        .numbered = {{"(R", ")"}, {"(R", ")"}}};
    const struct node *test = node->children[0];
    put(speller, "(?");
    if (node_is_look(test))
        put_node(speller, test, BIND_ATOM, false);
    else if (test->kind != NODE_TEST)
        speller->impossible = true;
    else if (test->text)
        put(speller, test->text);
    else
        put_reference(speller, test, test->negated ? &is_called : &is_set);
    for (size_t i = 1; i < node->count; i++) {
        put(speller, i > 1 ? "|" : "");
        put_node(speller, node->children[i], BIND_CONCAT, false);
    }
    put(speller, ")");
}

static void put_inside(struct speller *speller, const struct node *node)
{
    speller->branch_start = speller->out->count;
    put_node(speller, node, BIND_UNION, true);
    put_operator(speller, ")");
}

static void put_parenthesised(struct speller *speller, const struct node *node)
{
    bool may_skip_number = speller->additions && speller->syntax != SYNTAX_BASIC;
    put_operator(speller, "(");
    if (may_skip_number && node->style % 5 > 2)
        put(speller, "?:");
    else
        speller->groups.count++;
    put_inside(speller, node);
}

static void put_capture(struct speller *speller, const struct node *node)
{
    static const char *const forms[][2] = {{"?<", ">"}, {"?P<", ">"}, {"?'", "'"}};
    uint32_t number = ++speller->groups.count;
    int name = name_of(speller, node->code);
    put_operator(speller, "(");
    if (name != NO_NAME) {
        const char *const *form = forms[node->style % 3];
        bytes_format(speller->out, "%sn%d%s", form[0], name, form[1]);
        speller->groups.names |= 1U << name;
    }
    put_inside(speller, node->children[0]);
    speller->numbers[node->code] = number;
}

static void put_perl_group(struct speller *speller, const struct node *node)
{
    bool spaced = speller->spaced;
    speller->spaced |= !strcmp(node->text, "(?x:");
    speller->resets = !strcmp(node->text, "(?|") && node->children[0]->kind == NODE_UNION;
    put(speller, node->text);
    put_inside(speller, node->children[0]);
    speller->spaced = spaced;
}

static void put_counts(struct speller *speller, const struct node *node)
{
    put_operator(speller, "{");
    if (node->min || node->max == UNBOUNDED || node->max == 0 || node->style % 4 != 1 ||
        speller->syntax == SYNTAX_PERL || speller->present || !speller->additions)
        bytes_format(speller->out, "%u", node->min);
    if (node->max != node->min)
        put(speller, ",");
    if (node->max != node->min && node->max != UNBOUNDED)
        bytes_format(speller->out, "%u", node->max);
    put_operator(speller, "}");
}

static void put_repeat(struct speller *speller, const struct node *node)
{
    bool stacks = speller->syntax != SYNTAX_PERL && speller->additions && node->style % 3 == 1;
    const struct node *body = node->children[0];
    stacks &= body->kind == NODE_REPEAT;
    put(speller, stacks && speller->present ? "(?:" : "");
    put_node(speller, body, stacks ? BIND_REPEAT : BIND_ATOM, false);
    put(speller, stacks && speller->present ? ")" : "");
    bool counted = node->style % 8 == 7;
    if (!counted && node->min == 0 && node->max == UNBOUNDED)
        put(speller, "*");
    else if (!counted && node->min == 1 && node->max == UNBOUNDED)
        put_operator(speller, "+");
    else if (!counted && node->min == 0 && node->max == 1)
        put_operator(speller, "?");
    else
        put_counts(speller, node);
    if (node->text)
        put(speller, node->text);
}

/* In POSIX a back-reference cannot name a group of another alternative. */
static void put_union(struct speller *speller, const struct node *node)
{
    uint32_t before[MOST_LABELS];
    uint32_t after[MOST_LABELS] = {0};
    memcpy(before, speller->numbers, sizeof before);
    bool resets = speller->resets;
    uint32_t first_group = speller->groups.count;
    uint32_t last_group = first_group;
    for (size_t i = 0; i < node->count; i++) {
        speller->resets = resets && node->children[i]->kind == NODE_UNION;
        speller->groups.count = resets ? first_group : last_group;
        if (i)
            put_operator(speller, "|");
        if (speller->syntax != SYNTAX_PERL)
            memcpy(speller->numbers, before, sizeof before);
        speller->branch_start = speller->out->count;
        put_node(speller, node->children[i], BIND_UNION, true);
        for (size_t label = 0; label < MOST_LABELS; label++)
            after[label] = speller->numbers[label] ? speller->numbers[label] : after[label];
        last_group = speller->groups.count > last_group ? speller->groups.count : last_group;
    }
    speller->groups.count = last_group;
    memcpy(speller->numbers, after, sizeof after);
}

static void put_sequence(struct speller *speller, const struct node *node, bool last)
{
    for (size_t i = 0; i < node->count; i++) {
        if (i && (node->kind == NODE_INTERSECT || speller->spaced))
            put(speller, node->kind == NODE_INTERSECT ? "&" : " ");
        put_node(speller, node->children[i], BIND_CONCAT, last && i + 1 == node->count);
    }
}

static enum binding binding_of(const struct speller *speller, const struct node *node, bool last)
{
    switch (node->kind) {
    case NODE_EMPTY:
        return speller->syntax == SYNTAX_FIXED ? BIND_ATOM : BIND_UNION;
    case NODE_UNION:
        return BIND_UNION;
    case NODE_INTERSECT:
        return BIND_INTERSECT;
    case NODE_ASSERTION:
        if (speller->syntax == SYNTAX_BASIC && node->code <= AT_LINE_END &&
            !(node->code == AT_LINE_END ? last : speller->branch_start == speller->out->count))
            return BIND_UNION;
        return BIND_CONCAT;
    case NODE_PERL_ATOM:
        return node->code ? BIND_ATOM : BIND_CONCAT;
    case NODE_CONCAT:
        return BIND_CONCAT;
    case NODE_COMPLEMENT:
        return BIND_COMPLEMENT;
    case NODE_REPEAT:
        return BIND_REPEAT;
    default:
        return BIND_ATOM;
    }
}

static void put_node(struct speller *speller, const struct node *node, enum binding least,
                     bool last)
{
    if (binding_of(speller, node, last) < least) {
        put_parenthesised(speller, node);
        return;
    }
    switch (node->kind) {
    case NODE_EMPTY:
        break;
    case NODE_ASSERTION:
        put_assertion(speller, node);
        break;
    case NODE_BACKREF:
        put_backref(speller, node);
        break;
    case NODE_CALL:
        put_call(speller, node);
        break;
    case NODE_TEST:
        speller->impossible = true;
        break;
    case NODE_CONDITIONAL:
        put_conditional(speller, node);
        break;
    case NODE_PERL_ATOM: /* PCRE2 backs out of \X* by other rules than it went in by */
        put(speller, speller->for_pcre && node_is_cluster(node) ? "(?:\\X)" : node->text);
        break;
    case NODE_CONCAT:
    case NODE_INTERSECT:
        put_sequence(speller, node, last);
        break;
    case NODE_UNION:
        put_union(speller, node);
        break;
    case NODE_COMPLEMENT:
        put(speller, "~");
        put_node(speller, node->children[0], BIND_COMPLEMENT, last);
        break;
    case NODE_REPEAT:
        put_repeat(speller, node);
        break;
    case NODE_CAPTURE:
        put_capture(speller, node);
        break;
    case NODE_PERL_GROUP:
        put_perl_group(speller, node);
        break;
    default:
        spell_set(speller, node);
    }
}

static struct speller speller_for(bytes *out, const struct trial *trial, const struct tree *tree)
{
    enum syntax syntax = trial->dialect.syntax;
    if (tree->start_option)
        bytes_add_text(out, tree->start_option);
    return (struct speller){
        .out = out,
        .syntax = syntax,
        .reading = trial_reading(trial, tree),
        .additions = syntax == SYNTAX_PERL || (syntax != SYNTAX_FIXED && !trial->scope->foreign),
        .duplicate_names = tree->duplicate_names,
    };
}

/* Perl can refer to a group that comes later, whose number a rehearsal finds. */
static void put_tree(struct speller *speller, const struct tree *tree)
{
    speller->branch_start = speller->out->count;
    if (tree->caseless && !speller->present)
        put(speller, "(?i)");
    if (tree->duplicate_names)
        put(speller, "(?J)");
    if (speller->syntax == SYNTAX_PERL && node_any(tree->root, node_refers)) {
        struct speller rehearsal = *speller;
        size_t start = speller->out->count;
        put_node(&rehearsal, tree->root, BIND_UNION, true);
        memcpy(speller->numbers, rehearsal.numbers, sizeof speller->numbers);
        speller->out->count = start;
    }
    put_node(speller, tree->root, BIND_UNION, true);
}

bool spell_pattern(bytes *out, const struct trial *trial, const struct tree *tree,
                   struct group_list *groups)
{
    struct speller speller = speller_for(out, trial, tree);
    speller.strays = true;
    put_tree(&speller, tree);
    *groups = speller.groups;
    return !speller.impossible;
}

void spell_for_pcre(bytes *out, const struct trial *trial, const struct tree *tree,
                    const repertoire *present)
{
    const struct dialect *dialect = &trial->dialect;
    struct speller speller = speller_for(out, trial, tree);
    speller.for_pcre = true;
    speller.present = dialect->syntax == SYNTAX_PERL ? NULL : present;
    put_template(&speller, dialect->whole_lines   ? "\\A(?:"
                           : dialect->whole_words ? "(?<!W)(?:"
                                                  : "(?:");
    put_tree(&speller, tree);
    put_template(&speller, dialect->whole_lines ? ")\\z" : dialect->whole_words ? ")(?!W)" : ")");
}
