/* The grammar of -P: branches, pieces and their repeats. */
#include "regex/syntax/perl.h"

void *perl_refuse(struct perl *perl, size_t offset, const char *feature)
{
    return parser_fail(perl->parser, offset, "-P does not support %s", feature);
}

bool perl_take_quote_mark(struct perl *perl)
{
    if (parser_take(perl->parser, "\\E"))
        perl->quoting = false;
    else if (!perl->quoting && parser_take(perl->parser, "\\Q"))
        perl->quoting = true;
    else
        return false;
    return true;
}

static bool take_space(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t code = parser_take_char(parser);
    if (code == ' ' || (code >= '\t' && code <= '\r') || code == 0x85 || (code | 1) == 0x200F ||
        (code | 1) == 0x2029)
        return true;
    parser->at = code == '#' ? parser_find(parser, "\n") : start;
    return code == '#';
}

/* Steps over comments, quote marks and, under (?x), white space. */
static void skip_filler(struct perl *perl)
{
    struct parser *parser = perl->parser;
    while (parser->at < parser->size) {
        if (perl_take_quote_mark(perl))
            continue;
        if (perl->quoting)
            return;
        size_t end = parser_sees(parser, "(?#") ? parser_find(parser, ")") : parser->size;
        if (end < parser->size)
            parser->at = end + 1;
        else if (!(perl->options & PERL_SPACED) || !take_space(parser))
            return;
    }
}

/* The byte at the cursor if it can be an operator, and otherwise 0. */
static int next_operator(struct perl *perl)
{
    skip_filler(perl);
    int next = parser_peek(perl->parser, 0);
    return perl->quoting && next != PARSER_END ? 0 : next;
}

static size_t skip_digits(const struct parser *parser, size_t ahead)
{
    while (parser_peek(parser, ahead) >= '0' && parser_peek(parser, ahead) <= '9')
        ahead++;
    return ahead;
}

bool perl_sees_interval(const struct parser *parser)
{
    size_t end = parser_sees(parser, "{") ? skip_digits(parser, 1) : 1;
    if (end > 1 && parser_peek(parser, end) == ',')
        end = skip_digits(parser, end + 1);
    return end > 1 && parser_peek(parser, end) == '}';
}

static bool sees_repeat(struct perl *perl)
{
    int next = next_operator(perl);
    return parser_is_one_of(next, "*+?") || (next == '{' && perl_sees_interval(perl->parser));
}

static bool read_bounds(struct parser *parser, struct bounds *bounds)
{
    size_t start = parser->at;
    uint32_t mark = parser_take_char(parser);
    *bounds = (struct bounds){mark == '+', mark == '?' ? 1 : EXPR_UNBOUNDED};
    if (mark != '{')
        return true;
    parser_take_number(parser, 10, SIZE_MAX, &bounds->min);
    bounds->max = bounds->min;
    if (parser_take(parser, ",") && !parser_take_number(parser, 10, SIZE_MAX, &bounds->max))
        bounds->max = EXPR_UNBOUNDED;
    parser->at++;
    if (bounds->min > bounds->max)
        return parser_fail(parser, start, "numbers out of order in {} quantifier");
    return parser_check_bounds(parser, *bounds, start);
}

static const struct expr *read_repeat(struct perl *perl, const struct expr *atom)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at;
    struct bounds bounds;
    if (!read_bounds(parser, &bounds))
        return NULL;
    int mode = next_operator(perl);
    parser->at += mode == '?' || mode == '+';
    bool lazy = mode != '+' && (mode == '?') != ((perl->options & PERL_UNGREEDY) != 0);
    const struct expr *repeat = parser_repeat(parser, atom, bounds, lazy, start);
    if (repeat && mode == '+')
        return parser_wrap(parser, (struct expr){.kind = EXPR_ATOMIC}, repeat);
    return repeat;
}

const struct expr *perl_look(struct perl *perl, const struct expr *body, bool behind, bool negated)
{
    /* A look at no more than an assertion does, such as (?<!\w), needs no backtracker. */
    struct parser *parser = perl->parser;
    unsigned contexts = behind ? CONTEXTS_AFTER(SIDE_WORD) : CONTEXTS_BEFORE(SIDE_WORD);
    if (body->kind == EXPR_EMPTY)
        contexts = body->contexts;
    else if (body->kind != EXPR_SET ||
             !charset_equal(body->set, parser_class(parser, CLASS_WORD, false)))
        return parser_wrap(
            parser, (struct expr){.kind = EXPR_LOOK, .behind = behind, .negated = negated}, body);
    return expr_empty(parser->arena, negated ? CONTEXTS_ALL ^ contexts : contexts);
}

const struct expr *perl_dot(struct perl *perl, bool all)
{
    struct bracket newline = {&(struct char_range){'\n', '\n'}, all ? 0 : 1, NULL};
    return bracket_finish(perl->parser, &newline, true);
}

/* ^ or $. Under (?m) they also hold beside a newline, but ^ not after one that ends the line. */
static const struct expr *anchor(struct perl *perl, bool start)
{
    struct parser *parser = perl->parser;
    struct arena *arena = parser->arena;
    const struct expr *edge = expr_empty(arena, start ? CONTEXTS_LINE_START : CONTEXTS_LINE_END);
    if (!(perl->options & PERL_MULTILINE) || !parser->dialect->null_data)
        return edge;
    const struct expr *inner = perl_look(perl, parser_literal(parser, '\n'), start, false);
    if (start)
        inner = expr_pair(arena, EXPR_CONCAT, inner,
                          expr_empty(arena, CONTEXTS_ALL ^ CONTEXTS_LINE_END));
    return expr_pair(arena, EXPR_UNION, edge, inner);
}

static const struct expr *read_atom(struct perl *perl, bool *repeatable)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at;
    uint32_t code = parser_take_char(parser);
    switch (perl->quoting ? 0 : code) {
    case '(':
        return perl_read_group(perl, start, repeatable);
    case '[':
        *repeatable = !parser_take(parser, "[:<:]]") && !parser_take(parser, "[:>:]]");
        if (*repeatable)
            return perl_read_class(perl, start);
        return expr_empty(parser->arena,
                          parser->text[start + 3] == '<' ? CONTEXTS_WORD_START : CONTEXTS_WORD_END);
    case '\\':
        *repeatable = !parser_is_one_of(parser_peek(parser, 0), "AbBGKzZ");
        return perl_read_escape(perl, start);
    case '.':
        return perl_dot(perl, perl->options & PERL_DOT_ALL);
    case '^':
    case '$':
        *repeatable = false;
        return anchor(perl, code == '^');
    default:
        return parser_literal(parser, code);
    }
}

static const struct expr *read_branch(struct perl *perl)
{
    struct parser *parser = perl->parser;
    struct expr_vector pieces = {0};
    for (int next; (next = next_operator(perl)) != PARSER_END && next != '|' && next != ')';) {
        if (sees_repeat(perl))
            return parser_fail(parser, parser->at, "quantifier does not follow a repeatable item");
        bool repeatable = true;
        const struct expr *piece = read_atom(perl, &repeatable);
        if (piece && repeatable && sees_repeat(perl))
            piece = read_repeat(perl, piece);
        if (!piece)
            return NULL;
        parser_append(parser, &pieces, piece);
    }
    return parser_join(parser, EXPR_CONCAT, pieces);
}

bool perl_read_branches(struct perl *perl, bool renumber, struct expr_vector *branches)
{
    struct parser *parser = perl->parser;
    uint32_t opened_before = parser->groups_opened;
    uint32_t most_opened = opened_before;
    do {
        parser->groups_opened = renumber ? opened_before : most_opened;
        const struct expr *branch = read_branch(perl);
        if (!branch)
            return false;
        parser_append(parser, branches, branch);
        most_opened = parser->groups_opened > most_opened ? parser->groups_opened : most_opened;
    } while (parser_take(parser, "|"));
    parser->groups_opened = most_opened;
    return true;
}

const struct expr *parse_perl(struct parser *parser)
{
    if (parser->dialect->encoding == ENCODING_UTF8_STRICT) {
        size_t valid = utf8_valid_prefix(parser->text, parser->size);
        if (valid < parser->size)
            return parser_fail(parser, valid, "UTF-8 error: the pattern has an invalid byte");
    }
    struct perl perl = {.parser = parser};
    struct expr_vector branches = {0};
    if (!perl_read_branches(&perl, false, &branches))
        return NULL;
    if (parser->at < parser->size)
        return parser_fail(parser, parser->at, "unmatched closing parenthesis");
    for (size_t i = 0; perl.refers_forward && i < parser->group_count; i++)
        parser->groups[i].referenced |= parser->groups[i].name.size > 0;
    return parser_join(parser, EXPR_UNION, branches);
}
