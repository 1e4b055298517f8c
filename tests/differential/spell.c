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
    if (speller->syntax == SYNTAX_BASIC)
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

static void put_backref(struct speller *speller, const struct node *node)
{
    uint32_t number = speller->numbers[node->code];
    if (number == 0 || (number > 9 && speller->syntax != SYNTAX_PERL))
        speller->impossible = true;
    else if (speller->present)
        bytes_format(speller->out, speller->reading.caseless ? "(?i:\\g{%u})" : "\\g{%u}", number);
    else if (speller->syntax != SYNTAX_PERL)
        bytes_format(speller->out, "\\%u", number);
    else if (node->code % 3 == 2)
        bytes_format(speller->out, node->style % 2 ? "(?P=n%u)" : "\\k<n%u>", node->code);
    else if (node->style % 3 == 1)
        bytes_format(speller->out, "\\g{-%u}", speller->groups + 1 - number);
    else
        bytes_format(speller->out, node->style % 3 ? "\\g{%u}" : "(?:\\%u)", number);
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
    if (speller->present || (may_skip_number && node->style % 5 > 2))
        put(speller, "?:");
    else
        speller->groups++;
    put_inside(speller, node);
}

static void put_capture(struct speller *speller, const struct node *node)
{
    uint32_t number = ++speller->groups;
    put_operator(speller, "(");
    if (speller->syntax == SYNTAX_PERL && !speller->present && node->code % 3 == 2)
        bytes_format(speller->out, node->style % 2 ? "?P<n%u>" : "?<n%u>", node->code);
    /* Perl lets a group refer to what it matched in the round before. */
    if (speller->syntax == SYNTAX_PERL)
        speller->numbers[node->code] = number;
    put_inside(speller, node->children[0]);
    speller->numbers[node->code] = number;
}

static void put_perl_group(struct speller *speller, const struct node *node)
{
    bool spaced = speller->spaced;
    speller->spaced |= !strcmp(node->text, "(?x:");
    put(speller, node->text);
    put_inside(speller, node->children[0]);
    speller->spaced = spaced;
}

static void put_counts(struct speller *speller, const struct node *node)
{
    put_operator(speller, "{");
    if (node->min || node->max == UNBOUNDED || node->max == 0 || node->style % 4 != 1 ||
        speller->syntax == SYNTAX_PERL || !speller->additions)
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
    put_node(speller, body, stacks && body->kind == NODE_REPEAT ? BIND_REPEAT : BIND_ATOM, false);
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
    for (size_t i = 0; i < node->count; i++) {
        if (i)
            put_operator(speller, "|");
        if (speller->syntax != SYNTAX_PERL)
            memcpy(speller->numbers, before, sizeof before);
        speller->branch_start = speller->out->count;
        put_node(speller, node->children[i], BIND_UNION, true);
        for (size_t label = 0; label < MOST_LABELS; label++)
            after[label] = speller->numbers[label] ? speller->numbers[label] : after[label];
    }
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
    case NODE_PERL_ATOM:
        put(speller, node->text);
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

static bool spell(bytes *out, const struct trial *trial, const struct tree *tree, bool strays)
{
    enum syntax syntax = trial->dialect.syntax;
    struct speller speller = {
        .out = out,
        .syntax = syntax,
        .reading = trial_reading(trial, tree),
        .additions = syntax == SYNTAX_PERL || (syntax != SYNTAX_FIXED && !trial->scope->foreign),
        .strays = strays,
        .branch_start = out->count,
    };
    if (tree->caseless)
        put(&speller, "(?i)");
    put_node(&speller, tree->root, BIND_UNION, true);
    return !speller.impossible;
}

bool spell_pattern(bytes *out, const struct trial *trial, const struct tree *tree)
{
    return spell(out, trial, tree, true);
}

void spell_for_pcre(bytes *out, const struct trial *trial, const struct tree *tree,
                    const repertoire *present)
{
    const struct dialect *dialect = &trial->dialect;
    bool perl = dialect->syntax == SYNTAX_PERL;
    struct speller speller = {.out = out,
                              .syntax = SYNTAX_PERL,
                              .reading = trial_reading(trial, tree),
                              .present = perl ? NULL : present};
    put_template(&speller, dialect->whole_lines   ? "\\A(?:"
                           : dialect->whole_words ? "(?<!W)(?:"
                                                  : "(?:");
    if (perl)
        spell(out, trial, tree, false);
    else
        put_node(&speller, tree->root, BIND_UNION, true);
    put_template(&speller, dialect->whole_lines ? ")\\z" : dialect->whole_words ? ")(?!W)" : ")");
}
