/* Bracket expressions of -P, in which a backslash escapes. */
#include "regex/syntax/perl/perl.h"

/* If the byte before the cursor opens [:name:], [.name.] or [=name=], the size of the name and its
   first delimiter. Otherwise 0. */
static size_t measure_posix_item(const struct parser *parser)
{
    int delimiter = parser_peek(parser, 0);
    if (!parser_is_one_of(delimiter, ":.="))
        return 0;
    for (size_t i = 1; parser_peek(parser, i + 1) != PARSER_END; i++) {
        int byte = parser_peek(parser, i);
        int next = parser_peek(parser, i + 1);
        if (byte == '\\' && (next == ']' || next == '\\'))
            i++;
        else if (byte == ']' || (byte == '[' && next == delimiter))
            break;
        else if (byte == delimiter && next == ']')
            return i;
    }
    return 0;
}

static const struct charset *read_posix_class(struct parser *parser, size_t start, size_t size)
{
    size_t end = parser->at + size;
    if (!parser_take(parser, ":"))
        return parser_fail(parser, start, "POSIX collating elements are not supported");
    bool negated = parser_take(parser, "^");
    enum named_class which = class_by_name(parser->text + parser->at, end - parser->at);
    if (parser_take(parser, "ascii:]")) {
        const struct charset *ascii = charset_of(parser->arena, &(struct char_range){0, 0x7F}, 1);
        return negated ? parser_negate(parser, ascii) : ascii;
    }
    if (which == CLASS_COUNT)
        return parser_fail(parser, start, "unknown POSIX class name");
    parser->at = end + 2;
    return parser_class(parser, which, negated);
}

/* Steps over quote marks and, under (?xx), blanks. Returns the next byte, or 0 if it is quoted. */
static int skip_filler(struct perl *perl)
{
    struct parser *parser = perl->parser;
    bool spaced = perl->options & PERL_SPACED_CLASSES;
    while (perl_take_quote_mark(perl) ||
           (spaced && !perl->quoting && (parser_take(parser, " ") || parser_take(parser, "\t"))))
        ;
    return perl->quoting && parser->at < parser->size ? 0 : parser_peek(parser, 0);
}

static bool read_element(struct perl *perl, struct escaped *element)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at;
    *element = (struct escaped){NULL, parser_take_char(parser)};
    if (perl->quoting)
        return true;
    if (element->code == '\\')
        return perl_read_escaped(perl, start, element);
    size_t size = element->code == '[' ? measure_posix_item(parser) : 0;
    if (size > 0)
        element->set = read_posix_class(parser, start, size);
    return size == 0 || element->set;
}

static bool fail_range(struct parser *parser, size_t offset)
{
    return parser_fail(parser, offset, "invalid range in character class");
}

/* An element, or a range between two. */
static bool read_term(struct perl *perl, struct bracket *bracket)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at;
    struct escaped first;
    if (!read_element(perl, &first))
        return false;
    if (first.set) {
        bracket_add_class(parser, bracket, first.set);
        bool starts_range = parser_sees(parser, "-") && !parser_sees(parser, "-]") &&
                            parser_peek(parser, 1) != PARSER_END;
        return !starts_range || fail_range(parser, start);
    }
    struct escaped last = first;
    if (skip_filler(perl) == '-') {
        parser->at++;
        int next = skip_filler(perl);
        if (next == ']' || next == PARSER_END)
            bracket_add_range(parser, bracket, '-', '-');
        else if (!read_element(perl, &last))
            return false;
    }
    if (last.set)
        return fail_range(parser, start);
    if (last.code < first.code)
        return parser_fail(parser, start, "range out of order in character class");
    bracket_add_range(parser, bracket, first.code, last.code);
    return true;
}

const struct expr *perl_read_class(struct perl *perl, size_t start)
{
    struct parser *parser = perl->parser;
    if (measure_posix_item(parser) > 0)
        return parser_fail(parser, start,
                           parser_sees(parser, ":")
                               ? "POSIX named classes are supported only within a class"
                               : "POSIX collating elements are not supported");
    struct known_bracket known = {0};
    const struct expr *recalled =
        perl->options & PERL_SPACED_CLASSES ? NULL : bracket_recall(parser, &known);
    if (recalled)
        return recalled;
    bool negated = skip_filler(perl) == '^';
    parser->at += negated;
    struct bracket bracket = {0};
    for (bool first = true;; first = false) {
        int next = skip_filler(perl);
        if (next == PARSER_END)
            return parser_fail(parser, start, "missing terminating ] for character class");
        if (next == ']' && !first)
            break;
        if (!read_term(perl, &bracket))
            return NULL;
    }
    parser->at++;
    const struct expr *expr = bracket_finish(parser, &bracket, negated);
    return known.text.text ? bracket_remember(parser, known, expr) : expr;
}
