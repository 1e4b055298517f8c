/* Bracket expressions of -E and -G, in which a backslash is an ordinary character. */
#include "regex/syntax/parser.h"

struct element {
    enum { ELEMENT_CHARACTER, ELEMENT_EQUIVALENCE, ELEMENT_CLASS } kind;
    uint32_t code;
    const struct charset *set; /* of a class */
};

static void *fail_unmatched(struct parser *parser, size_t offset)
{
    return parser_complain(parser, offset, "Unmatched [, [^, [:, [., or [=", "unmatched [");
}

static void *fail_range(struct parser *parser, size_t offset, const char *cause)
{
    return parser_complain(parser, offset, "Invalid range end", cause);
}

/* [:name:], [.c.] or [=c=]. */
static bool read_delimited(struct parser *parser, struct element *element)
{
    size_t start = parser->at;
    const char closer[] = {(char)parser_peek(parser, 1), ']', '\0'};
    parser->at += 2;
    size_t end = parser_find(parser, closer);
    if (end + 2 >= parser->size)
        return fail_unmatched(parser, start);
    if (closer[0] == ':') {
        enum named_class which = class_by_name(parser->text + parser->at, end - parser->at);
        if (which >= CLASS_WORD)
            return parser_complain(parser, start, "Invalid character class name",
                                   "invalid character class name");
        *element = (struct element){ELEMENT_CLASS, 0, parser_class(parser, which, false)};
    } else {
        element->kind = closer[0] == '=' ? ELEMENT_EQUIVALENCE : ELEMENT_CHARACTER;
        element->code = parser_take_char(parser);
        if (parser->at != end)
            return parser_complain(parser, start, "Invalid collation character",
                                   "invalid collating element: it must be one character");
    }
    parser->at = end + 2;
    return true;
}

static bool read_element(struct parser *parser, struct element *element)
{
    *element = (struct element){ELEMENT_CHARACTER, 0, NULL};
    if (parser_peek(parser, 0) == '[' && parser_is_one_of(parser_peek(parser, 1), ":.="))
        return read_delimited(parser, element);
    element->code = parser_take_char(parser);
    return true;
}

static bool sees_range_hyphen(const struct parser *parser)
{
    return parser_peek(parser, 0) == '-' && parser_peek(parser, 1) != ']' &&
           parser_peek(parser, 1) != PARSER_END;
}

/* An element, or a range between two. */
static bool read_term(struct parser *parser, struct bracket *bracket)
{
    size_t start = parser->at;
    struct element first;
    if (!read_element(parser, &first))
        return false;
    struct element last = first;
    if (sees_range_hyphen(parser)) {
        parser->at++;
        if (!read_element(parser, &last))
            return false;
        if (first.kind != ELEMENT_CHARACTER || last.kind != ELEMENT_CHARACTER)
            return fail_range(parser, start, "invalid range: a class cannot be one of its ends");
        if (last.code < first.code)
            return fail_range(parser, start, "invalid range: it ends before it starts");
        if (sees_range_hyphen(parser))
            return fail_range(parser, parser->at, "invalid range: a literal - goes first or last");
    }
    if (first.kind == ELEMENT_CLASS)
        bracket_add_class(parser, bracket, first.set);
    else
        bracket_add_range(parser, bracket, first.code, last.code);
    if (first.kind == ELEMENT_EQUIVALENCE)
        bracket_add_class(parser, bracket, parser_equivalents(parser, first.code));
    return true;
}

/* Whether the text between the brackets is like `:space:`. */
static bool lacks_outer_brackets(const uint8_t *text, size_t size, const struct bracket *bracket)
{
    if (text[0] != ':' || text[size - 1] != ':' || bracket->classes)
        return false;
    bool has_name = false;
    for (size_t i = 0; i < bracket->count; i++) {
        if (bracket->ranges[i].first != bracket->ranges[i].last)
            return false;
        has_name |= bracket->ranges[i].first != ':';
    }
    return has_name;
}

#define LITERAL_BACKSLASH(letter, advice)                                                          \
    "inside brackets \\" letter " is a backslash and the letter " letter "; " advice

static const char *advice_for(int letter)
{
    switch (letter) {
    case 'd':
        return LITERAL_BACKSLASH("d", "for digits write 0-9 or [:digit:], as in [0-9.]");
    case 's':
        return LITERAL_BACKSLASH("s", "for white space write [:space:], as in [[:space:],]");
    case 'w':
        return LITERAL_BACKSLASH("w", "for word characters write [:alnum:]_, as in [[:alnum:]_.]");
    case 't':
        return LITERAL_BACKSLASH("t", "write [[:blank:]] for a space or tab, or \\t outside them");
    case 'r':
        return LITERAL_BACKSLASH("r", "for a carriage return write \\r outside them");
    case 'D':
        return LITERAL_BACKSLASH("D", "for all but digits write [^0-9]");
    case 'S':
        return LITERAL_BACKSLASH("S", "for all but white space write [^[:space:]]");
    case 'W':
        return LITERAL_BACKSLASH("W", "for all but word characters write [^[:alnum:]_]");
    case 'x':
        return LITERAL_BACKSLASH("x", "write the character itself, or \\xHH outside them");
    case 'p':
        return LITERAL_BACKSLASH("p", "for a property write \\p{...} outside them");
    default:
        return NULL;
    }
}

/* Warns of the first escape in a pattern that other tools would read as a class or a control,
 * unless an earlier pattern of the list had the same. */
static void warn_of_escapes(struct parser *parser, const uint8_t *text, size_t size)
{
    for (size_t i = 0; i + 1 < size && !parser->warned_of_escape; i++) {
        const char *advice = text[i] == '\\' ? advice_for(text[++i]) : NULL;
        if (!advice)
            continue;
        bool *advised = &parser->cache->advised[text[i]];
        if (!*advised)
            parser_warn(parser, WARNING_ESCAPE_IN_BRACKETS, advice);
        *advised |= parser->second_pass;
        parser->warned_of_escape = true;
    }
}

const struct expr *parse_posix_bracket(struct parser *parser)
{
    size_t open = parser->at - 1;
    struct known_bracket known;
    const struct expr *recalled = bracket_recall(parser, &known);
    if (recalled)
        return recalled;
    bool negated = parser_take(parser, "^");
    size_t start = parser->at;
    if (start == parser->size)
        return parser_complain(parser, open, "Invalid regular expression", "unmatched [");
    struct bracket bracket = {0};
    do {
        if (!read_term(parser, &bracket))
            return NULL;
        if (parser->at == parser->size)
            return fail_unmatched(parser, open);
    } while (!parser_take(parser, "]"));

    size_t size = parser->at - 1 - start;
    /* As in GNU grep, any other error comes first. */
    bool lacks_brackets = lacks_outer_brackets(parser->text + start, size, &bracket);
    parser->wants_second_pass |= lacks_brackets;
    if (lacks_brackets && parser->second_pass)
        return parser_fail(parser, open, "character class syntax is [[:space:]], not [:space:]");
    if (!parser->dialect->gnu_only)
        warn_of_escapes(parser, parser->text + start, size);
    return bracket_remember(parser, known, bracket_finish(parser, &bracket, negated));
}
