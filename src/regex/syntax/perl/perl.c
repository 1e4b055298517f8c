/* The grammar of -P: branches, pieces and their repeats. */
#include "regex/syntax/perl/perl.h"

#include "regex/syntax/rewrite.h"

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

/* The newlines that are one character. */
static const struct charset *newline_set(struct parser *parser, unsigned newlines)
{
    static const struct {
        unsigned kind;
        struct char_range range;
    } kinds[] = {
        {NEWLINE_LF, {'\n', '\n'}},
        {NEWLINE_CR, {'\r', '\r'}},
        {NEWLINE_NUL, {0, 0}},
        {NEWLINE_VERTICAL, {'\n', '\r'}},
        {NEWLINE_VERTICAL, {0x85, 0x85}},
        {NEWLINE_VERTICAL, {0x2028, 0x2029}},
    };
    struct char_range ranges[sizeof kinds / sizeof *kinds];
    size_t count = 0;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (newlines & kinds[i].kind)
            ranges[count++] = kinds[i].range;
    return parser_clip(parser, charset_of(parser->arena, ranges, count));
}

const struct expr *perl_newline(struct parser *parser, unsigned newlines)
{
    struct arena *arena = parser->arena;
    newlines &= NEWLINE_ALL;
    if (!parser->dialect->null_data && (newlines == NEWLINE_LF || newlines == NEWLINE_CRLF))
        return NULL;
    size_t ways = parser_begin_list(parser);
    if (parser->dialect->null_data && (newlines & NEWLINE_CRLF))
        parser_append(parser, expr_pair(arena, EXPR_CONCAT,
                                        expr_set(arena, newline_set(parser, NEWLINE_CR)),
                                        expr_set(arena, newline_set(parser, NEWLINE_LF))));
    if (newlines != NEWLINE_CRLF)
        parser_append(parser, expr_set(arena, newline_set(parser, newlines)));
    return parser_join(parser, EXPR_UNION, ways);
}

static void skip_comment(struct parser *parser)
{
    const struct charset *ends = newline_set(parser, parser->start_options);
    while (parser->at < parser->size &&
           !((parser->start_options & NEWLINE_CRLF) && parser_take(parser, "\r\n")) &&
           !charset_has(ends, parser_take_char(parser)))
        ;
}

static bool take_space(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t code = parser_take_char(parser);
    if (code == ' ' || (code >= '\t' && code <= '\r') || code == 0x85 || (code | 1) == 0x200F ||
        (code | 1) == 0x2029)
        return true;
    if (code == '#')
        skip_comment(parser);
    else
        parser->at = start;
    return code == '#';
}

/* Steps over comments, quote marks and, under (?x), white space. */
static void skip_filler(struct perl *perl)
{
    struct parser *parser = perl->parser;
    while (parser->at < parser->size) {
        if (!(perl->options & PERL_SPACED) && !parser_is_one_of(parser->text[parser->at], "\\("))
            return;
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
    while (parser_is_digit(parser_peek(parser, ahead)))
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

static const struct expr *read_repeat(struct perl *perl, const struct expr *atom, bool is_look)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at;
    struct bounds bounds;
    if (!read_bounds(parser, &bounds))
        return NULL;
    /* PCRE2 gives a look one more turn, though it is empty. That shows if it tests its own groups.
     */
    if (is_look && atom->needs & NEEDS_BUDGET && bounds.max == EXPR_UNBOUNDED &&
        bounds.min < EXPR_MAX_REPEAT)
        bounds.max = bounds.min + 1;
    int mode = next_operator(perl);
    parser->at += mode == '?' || mode == '+';
    bool lazy = mode != '+' && (mode == '?') != ((perl->options & PERL_UNGREEDY) != 0);
    const struct expr *repeat = parser_repeat(parser, atom, bounds, lazy, start);
    return repeat && mode == '+' ? parser_atomic(parser, repeat) : repeat;
}

const struct expr *perl_look(struct perl *perl, const struct expr *body, bool behind, bool negated)
{
    /* A look at no more than an assertion does, such as (?<!\w), is only a context. */
    struct parser *parser = perl->parser;
    unsigned contexts = behind ? CONTEXTS_AFTER(SIDE_WORD) : CONTEXTS_BEFORE(SIDE_WORD);
    if (body->kind == EXPR_EMPTY)
        contexts = body->contexts;
    else if (body->kind != EXPR_SET || parser->ucp ||
             !charset_equal(body->set, parser_class(parser, CLASS_WORD, false)))
        return parser_wrap(
            parser, (struct expr){.kind = EXPR_LOOK, .behind = behind, .negated = negated}, body);
    return expr_empty(parser->arena, negated ? CONTEXTS_ALL ^ contexts : contexts);
}

const struct expr *perl_dot(struct perl *perl, bool all)
{
    struct parser *parser = perl->parser;
    unsigned newlines = all ? 0 : parser->start_options & NEWLINE_ALL;
    if (newlines <= NEWLINE_LF)
        return parser_any(parser, newlines);
    const struct expr *dot =
        parser_set(parser, parser_negate(parser, newline_set(parser, newlines)));
    const struct expr *pair = newlines == NEWLINE_CRLF ? perl_newline(parser, newlines) : NULL;
    return pair ? expr_pair(parser->arena, EXPR_CONCAT, perl_look(perl, pair, false, true), dot)
                : dot;
}

/* ^ or $. Under (?m) they also hold beside a newline, but ^ not after one that ends the line. */
static const struct expr *anchor(struct perl *perl, bool start)
{
    struct parser *parser = perl->parser;
    struct arena *arena = parser->arena;
    const struct expr *edge =
        parser_assertion(parser, start ? CONTEXTS_LINE_START : CONTEXTS_LINE_END);
    const struct expr *newline =
        perl->options & PERL_MULTILINE ? perl_newline(parser, parser->start_options) : NULL;
    if (!newline)
        return edge;
    const struct expr *inner = perl_look(perl, newline, start, false);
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
        return parser_assertion(parser, parser->text[start + 3] == '<' ? CONTEXTS_WORD_START
                                                                       : CONTEXTS_WORD_END);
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

/* Whether `piece` is x{m,n} over a set, and `next` starts with a character outside it. Then only
   the longest run can be followed by `next`. */
static bool run_ends_at(const struct expr *piece, const struct expr *next)
{
    while (!next->nullable && (next->kind == EXPR_CONCAT || next->kind == EXPR_REPEAT ||
                               next->kind == EXPR_ATOMIC || next->kind == EXPR_CAPTURE))
        next = next->children[0];
    return piece->kind == EXPR_REPEAT && !piece->lazy && piece->children[0]->kind == EXPR_SET &&
           next->kind == EXPR_SET && !charset_overlaps(piece->children[0]->set, next->set);
}

static const struct expr *read_branch(struct perl *perl)
{
    struct parser *parser = perl->parser;
    size_t pieces = parser_begin_list(parser);
    const struct expr *last = NULL;
    for (int next; (next = next_operator(perl)) != PARSER_END && next != '|' && next != ')';) {
        if (last && last->kind == EXPR_SET && !perl->quoting && !(perl->options & PERL_SPACED)) {
            parser_append(parser, last);
            last = NULL;
            if (parser_append_text(parser))
                continue;
        }
        if (sees_repeat(perl))
            return parser_fail(parser, parser->at, "quantifier does not follow a repeatable item");
        bool repeatable = true;
        const struct expr *piece = read_atom(perl, &repeatable);
        bool is_look = perl->look_end == parser->at;
        if (piece && repeatable && sees_repeat(perl))
            piece = read_repeat(perl, piece, is_look);
        if (!piece)
            return NULL;
        /* What follows (*ACCEPT) is never reached, and adds nothing to a look-behind's length. */
        if (last && last->kind == EXPR_VERB && last->verb == VERB_ACCEPT)
            continue;
        if (last && last->kind == EXPR_ATOMIC && run_ends_at(last->children[0], piece))
            last = last->children[0];
        if (last)
            parser_append(parser, last);
        last = piece;
    }
    if (last)
        parser_append(parser, last);
    return parser_join(parser, EXPR_CONCAT, pieces);
}

bool perl_read_branches(struct perl *perl, bool renumber)
{
    struct parser *parser = perl->parser;
    uint32_t opened_before = parser->groups_opened;
    uint32_t most_opened = opened_before;
    do {
        parser->groups_opened = renumber ? opened_before : most_opened;
        const struct expr *branch = read_branch(perl);
        if (!branch)
            return false;
        parser_append(parser, branch);
        most_opened = parser->groups_opened > most_opened ? parser->groups_opened : most_opened;
    } while (parser_take(parser, "|"));
    parser->groups_opened = most_opened;
    return true;
}

bool perl_asks_for_utf(struct pattern pattern)
{
    struct parser parser = {.text = pattern.text, .size = pattern.size};
    return perl_take_start_options(&parser) & START_UTF;
}

const struct expr *parse_perl(struct parser *parser)
{
    if (parser->dialect->encoding == ENCODING_UTF8_STRICT) {
        size_t valid = utf8_valid_prefix(parser->text, parser->size);
        if (valid < parser->size)
            return parser_fail(parser, valid, "UTF-8 error: the pattern has an invalid byte");
    }
    parser->start_options = perl_take_start_options(parser);
    parser->ucp = parser->start_options & START_UCP;
    if ((parser->start_options & START_UTF) && parser->dialect->encoding == ENCODING_BYTES)
        return parser_fail(parser, 0,
                           "outside a UTF-8 locale, (*UTF) must start every pattern or none");
    struct perl perl = {.parser = parser};
    size_t branches = parser_begin_list(parser);
    if (!perl_read_branches(&perl, false))
        return NULL;
    if (parser->at < parser->size)
        return parser_fail(parser, parser->at, "unmatched closing parenthesis");
    for (size_t i = 0; i < parser->read_name_count && !parser->second_pass; i++)
        parser_capture(parser, (struct wanted_group){.name = parser->read_names[i]});
    return parser_join(parser, EXPR_UNION, branches);
}

const struct expr *perl_finish(struct parser *parser, const struct expr *whole)
{
    for (size_t i = 0; i < parser->look_behind_count; i++) {
        parser_measure_groups(parser, parser->look_behinds[i].branch, 0);
        if (!perl_check_look_behind(parser, parser->look_behinds[i]))
            return NULL;
    }
    const struct expr *expanded = rewrite_without_calls(parser->arena, whole);
    if (expanded != whole && !parser_check_unrolled(parser, expanded, expanded->symbols))
        expanded = whole;
    return perl_apply_start_options(parser, expanded);
}
