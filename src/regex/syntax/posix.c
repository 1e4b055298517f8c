/* The grammar of -E, -G and -X, as lenient as GNU grep's. */
#include <string.h>

#include "regex/syntax/parser.h"

struct posix {
    struct parser *parser;
    bool basic, augmented, additions;
    const char *open, *close, *bar; /* how ( ) and | are spelled */
    unsigned open_groups;
    unsigned closed; /* a bit for each of groups 1 to 9 that a back-reference here may name */
    size_t branch_start;
    bool leading; /* the branch has held nothing but assertions, so there is nothing to repeat */
};

enum reading { READ_NOTHING, READ_DONE, READ_FAILED };

static const struct expr *read_union(struct posix *posix);

#define ONLY_IN_PERL(what, effect) what " is Perl's syntax and needs -P; here " effect

/* One such warning is enough for a whole list. */
static void warn_of_perl(struct posix *posix, const char *message)
{
    struct parser *parser = posix->parser;
    if (!parser->cache->advised_perl)
        parser_warn(parser, WARNING_PERL_SYNTAX, message);
    parser->cache->advised_perl |= parser->second_pass;
}

static bool may_be_perl(const struct posix *posix)
{
    return posix->additions && !posix->basic;
}

static bool ends_branch(const struct posix *posix)
{
    const struct parser *parser = posix->parser;
    return parser->at == parser->size || parser_sees(parser, posix->bar) ||
           (posix->open_groups > 0 && parser_sees(parser, posix->close)) ||
           (posix->augmented && parser_sees(parser, "&"));
}

/* From just after the opening brace. In -E, what does not look like an interval is text. */
static enum reading read_interval(struct posix *posix, size_t start, struct bounds *bounds)
{
    struct parser *parser = posix->parser;
    bool has_min = parser_take_number(parser, 10, SIZE_MAX, &bounds->min);
    bool has_comma = parser_take(parser, ",");
    bounds->max = bounds->min;
    if (has_comma && !parser_take_number(parser, 10, SIZE_MAX, &bounds->max))
        bounds->max = EXPR_UNBOUNDED;
    bool closed = parser_take(parser, posix->basic ? "\\}" : "}");
    if (closed && (has_min || has_comma) && bounds->min <= bounds->max)
        return parser_check_bounds(parser, *bounds, start) ? READ_DONE : READ_FAILED;

    bool shaped = closed || parser_sees(parser, ",");
    if (!posix->basic && (!shaped || posix->leading)) {
        parser->at = start;
        return READ_NOTHING;
    }
    if (!shaped && parser_find(parser, "\\}") == parser->size &&
        parser_find(parser, ",") == parser->size)
        parser_complain(parser, start, "Unmatched \\{", "unmatched \\{");
    else
        parser_complain(parser, start, "Invalid content of \\{\\}",
                        bounds->min > bounds->max
                            ? "invalid repeat count: the minimum is above the maximum"
                            : "invalid repeat count: braces take N, N,M, N, or ,M");
    return READ_FAILED;
}

static enum reading read_repeat(struct posix *posix, struct bounds *bounds)
{
    struct parser *parser = posix->parser;
    size_t start = parser->at;
    if (!parser_is_one_of(parser_peek(parser, 0), posix->basic ? "*\\" : "*+?{") ||
        (posix->basic && posix->leading))
        return READ_NOTHING;
    const char *warning = NULL;
    if (parser_take(parser, "*")) {
        *bounds = (struct bounds){0, EXPR_UNBOUNDED};
        warning = "* at start of expression";
    } else if (parser_take(parser, posix->basic ? "\\+" : "+")) {
        *bounds = (struct bounds){1, EXPR_UNBOUNDED};
        warning = "+ at start of expression";
    } else if (parser_take(parser, posix->basic ? "\\?" : "?")) {
        *bounds = (struct bounds){0, 1};
        warning = "? at start of expression";
    } else if (parser_take(parser, posix->basic ? "\\{" : "{")) {
        enum reading reading = read_interval(posix, start, bounds);
        if (reading != READ_DONE)
            return reading;
        if (posix->leading)
            parser_warn(parser, WARNING_OF_GNU_GREP, "{...} at start of expression");
        posix->leading = false;
    } else {
        return READ_NOTHING;
    }
    if (posix->leading && posix->open_groups > 0 && parser_sees(parser, ")")) {
        parser_complain(parser, start, "Unmatched ( or \\(", "nothing to repeat in this group");
        return READ_FAILED;
    }
    if (posix->leading && may_be_perl(posix) && start > 0 && parser->text[start - 1] == '(' &&
        parser->text[start] == '?' &&
        parser_is_one_of(parser_peek(parser, parser_sees(parser, "<")), "=!"))
        warn_of_perl(posix, ONLY_IN_PERL("look-around", "it is a group of ordinary text"));
    else if (posix->leading)
        parser_warn(parser, WARNING_OF_GNU_GREP, warning);
    else if (may_be_perl(posix) && parser->dialect->extent_matters && bounds->min != bounds->max &&
             parser_sees(parser, "?"))
        warn_of_perl(posix, ONLY_IN_PERL("a lazy repeat", "it matches as much as it can"));
    return READ_DONE;
}

/* From just after the opening parenthesis, and any `?:`. */
static const struct expr *read_group(struct posix *posix, size_t start, bool captures)
{
    struct parser *parser = posix->parser;
    if (!parser_descend(parser, start))
        return NULL;
    uint32_t group = captures ? parser_open_group(parser) : 0;
    posix->open_groups++;
    const struct expr *body = read_union(posix);
    if (!body)
        return NULL;
    if (!parser_take(parser, posix->close))
        return parser_complain(parser, start, "Unmatched ( or \\(",
                               posix->basic ? "unmatched \\(" : "unmatched (");
    posix->open_groups--;
    parser->depth--;
    posix->leading = false;
    if (group <= 9)
        posix->closed |= 1U << group;
    return captures ? parser_close_group(parser, group, body) : body;
}

static bool sees_group_name(const struct parser *parser)
{
    return parser_sees(parser, "?P<") || parser_sees(parser, "?'") ||
           (parser_sees(parser, "?<") && !parser_is_one_of(parser_peek(parser, 2), "=!"));
}

/* From just after the opening parenthesis. A change of case lasts to the end of its group. */
static const struct expr *read_parenthesis(struct posix *posix, size_t start)
{
    struct parser *parser = posix->parser;
    bool outer_case = parser->ignore_case;
    bool captures = true;
    if (may_be_perl(posix)) {
        if (sees_group_name(parser))
            parser_warn(parser, WARNING_NAMED_GROUP,
                        ONLY_IN_PERL("a named group", "its name is ordinary text"));
        if (parser_take(parser, "?i)") || parser_take(parser, "?-i)")) {
            parser->ignore_case = parser->text[start + 2] == 'i';
            return parser_assertion(parser, CONTEXTS_ALL);
        }
        if (parser_take(parser, "?i:") || parser_take(parser, "?-i:")) {
            parser->ignore_case = parser->text[start + 2] == 'i';
            captures = false;
        } else {
            captures = !parser_take(parser, "?:");
        }
    }
    const struct expr *group = read_group(posix, start, captures);
    parser->ignore_case = outer_case;
    return group;
}

static const struct expr *read_backref(struct posix *posix, size_t start)
{
    struct parser *parser = posix->parser;
    uint32_t group = parser_take_char(parser) - '0';
    if (posix->augmented)
        return parser_fail(parser, start, "back-references cannot be used with -X");
    if (!(posix->closed >> group & 1))
        return parser_complain(parser, start, "Invalid back reference",
                               "invalid back-reference: no such group is closed before it");
    return parser_refer(parser, (struct expr){.kind = EXPR_BACKREF, .group = group});
}

/* HH or {H...}. The cursor stays where it is if neither follows. */
static bool take_hex_code(struct parser *parser, uint32_t *code)
{
    size_t start = parser->at;
    bool whole = parser_take(parser, "{")
                     ? parser_take_number(parser, 16, SIZE_MAX, code) && parser_take(parser, "}")
                     : parser_take_number(parser, 16, 2, code) == 2;
    if (!whole)
        parser->at = start;
    return whole;
}

/* An escape that GNU grep does not have, from just after its letter. */
static const struct expr *read_added_escape(struct parser *parser, size_t start, uint32_t letter)
{
    uint32_t code = letter;
    if (letter == 'd' || letter == 'D')
        return parser_shorthand_node(parser, (int)letter);
    if (letter == 't' || letter == 'r')
        return parser_literal(parser, letter == 't' ? '\t' : '\r');
    if (letter == 'x' && take_hex_code(parser, &code))
        return parser_check_code(parser, code, start) ? parser_literal(parser, code) : NULL;
    if ((letter == 'p' || letter == 'P') && parser_sees(parser, "{")) {
        size_t end = parser_find(parser, "}");
        if (end < parser->size) {
            parser->at++;
            const struct charset *set = parser_property(parser, end, letter == 'P');
            parser->at++;
            return set ? parser_set(parser, set) : NULL;
        }
    }
    return parser_literal(parser, letter);
}

/* From just after the backslash. */
static const struct expr *read_escape(struct posix *posix, size_t start)
{
    struct parser *parser = posix->parser;
    int next = parser_peek(parser, 0);
    if (next == PARSER_END)
        return parser_complain(parser, start, "Trailing backslash", "trailing backslash");
    if (next == ')' && posix->basic)
        return parser_complain(parser, start, "Unmatched ) or \\)", "unmatched \\)");
    if (next >= '1' && next <= '9')
        return read_backref(posix, start);
    uint32_t code = parser_take_char(parser);
    if (next == 'K' && may_be_perl(posix))
        warn_of_perl(posix, ONLY_IN_PERL("\\K", "it is the letter K"));
    if (parser_is_one_of(next, "sSwW"))
        return parser_shorthand_node(parser, next);
    return posix->additions ? read_added_escape(parser, start, code) : parser_literal(parser, code);
}

/* The contexts of the assertion at the cursor, which steps over it, or 0 if there is none. */
static unsigned take_assertion(struct posix *posix)
{
    static const char escapes[] = "`'<>bB";
    static const unsigned contexts[] = {
        CONTEXTS_LINE_START, CONTEXTS_LINE_END,      CONTEXTS_WORD_START,
        CONTEXTS_WORD_END,   CONTEXTS_WORD_BOUNDARY, CONTEXTS_ALL ^ CONTEXTS_WORD_BOUNDARY,
    };
    struct parser *parser = posix->parser;
    if (parser_sees(parser, "\\") && parser_is_one_of(parser_peek(parser, 1), escapes)) {
        parser->at += 2;
        return contexts[strchr(escapes, parser->text[parser->at - 1]) - escapes];
    }
    if ((!posix->basic || parser->at == posix->branch_start) && parser_take(parser, "^"))
        return CONTEXTS_LINE_START;
    if (parser_take(parser, "$")) {
        if (!posix->basic || ends_branch(posix))
            return CONTEXTS_LINE_END;
        parser->at--;
    }
    return 0;
}

static const struct expr *read_atom(struct posix *posix)
{
    struct parser *parser = posix->parser;
    size_t start = parser->at;
    unsigned contexts = take_assertion(posix);
    if (contexts)
        return parser_assertion(parser, contexts);
    if (parser_take(parser, posix->open))
        return read_parenthesis(posix, start);
    posix->leading = false;
    uint32_t code = parser_take_char(parser);
    switch (code) {
    case '.':
        return parser_any(parser, false);
    case '[':
        return parse_posix_bracket(parser);
    case '\\':
        return read_escape(posix, start);
    default:
        return parser_literal(parser, code);
    }
}

/* An atom and its repeats. Each repeat after the first is a level of nesting. */
static const struct expr *read_piece(struct posix *posix)
{
    struct parser *parser = posix->parser;
    unsigned outer_deepest = parser->deepest;
    parser->deepest = parser->depth;
    const struct expr *piece = NULL;
    for (bool repeated = false;;) {
        size_t start = parser->at;
        struct bounds bounds;
        enum reading reading = read_repeat(posix, &bounds);
        if (reading == READ_NOTHING && piece)
            return parser_reach(parser, outer_deepest, start) ? piece : NULL;
        if (reading == READ_NOTHING) {
            piece = read_atom(posix);
        } else if (reading == READ_DONE &&
                   parser_reach(parser, parser->deepest + repeated, start)) {
            piece = piece ? piece : parser_assertion(parser, CONTEXTS_ALL);
            piece = parser_repeat(parser, piece, bounds, false, start);
            repeated = true;
        } else {
            return NULL;
        }
        if (!piece)
            return NULL;
    }
}

static const struct expr *read_complement(struct posix *posix)
{
    struct parser *parser = posix->parser;
    size_t start = parser->at;
    if (!posix->augmented || !parser_take(parser, "~"))
        return read_piece(posix);
    if (ends_branch(posix))
        return parser_fail(parser, start, "nothing follows ~; the character itself is \\~");
    posix->leading = true;
    const struct expr *operand = parser_descend(parser, start) ? read_complement(posix) : NULL;
    if (!operand)
        return NULL;
    parser->depth--;
    posix->leading = false;
    return parser_wrap(parser, (struct expr){.kind = EXPR_COMPLEMENT}, operand);
}

static const struct expr *read_concatenation(struct posix *posix)
{
    size_t pieces = parser_begin_list(posix->parser);
    posix->branch_start = posix->parser->at;
    posix->leading = true;
    while (!ends_branch(posix)) {
        if (parser_append_text(posix->parser)) {
            posix->leading = false;
            continue;
        }
        const struct expr *piece = read_complement(posix);
        if (!piece)
            return NULL;
        parser_append(posix->parser, piece);
    }
    return parser_join(posix->parser, EXPR_CONCAT, pieces);
}

static const struct expr *read_intersection(struct posix *posix)
{
    if (!posix->augmented)
        return read_concatenation(posix);
    size_t sides = parser_begin_list(posix->parser);
    do {
        const struct expr *side = read_concatenation(posix);
        if (!side)
            return NULL;
        parser_append(posix->parser, side);
    } while (parser_take(posix->parser, "&"));
    struct expr_list list = parser_end_list(posix->parser, sides);
    return expr_list(posix->parser->arena, EXPR_INTERSECT, list.items, list.count);
}

static const struct expr *read_union(struct posix *posix)
{
    size_t branches = parser_begin_list(posix->parser);
    unsigned closed_before = posix->closed;
    unsigned closed_in_any = 0;
    do {
        posix->closed = closed_before;
        const struct expr *branch = read_intersection(posix);
        if (!branch)
            return NULL;
        parser_append(posix->parser, branch);
        closed_in_any |= posix->closed;
    } while (parser_take(posix->parser, posix->bar));
    posix->closed = closed_in_any;
    return parser_join(posix->parser, EXPR_UNION, branches);
}

const struct expr *parse_posix(struct parser *parser)
{
    bool basic = parser->dialect->syntax == SYNTAX_BASIC;
    struct posix posix = {
        .parser = parser,
        .basic = basic,
        .augmented = parser->dialect->syntax == SYNTAX_AUGMENTED,
        .additions = !parser->dialect->gnu_only,
        .open = basic ? "\\(" : "(",
        .close = basic ? "\\)" : ")",
        .bar = basic ? "\\|" : "|",
    };
    return read_union(&posix);
}
