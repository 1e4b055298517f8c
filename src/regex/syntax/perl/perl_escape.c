/* Everything in -P that starts with a backslash. */
#include <string.h>

#include "regex/syntax/perl/perl.h"

static const struct char_range horizontal_space[] = {
    {0x09, 0x09},     {0x20, 0x20},     {0xA0, 0xA0},     {0x1680, 0x1680}, {0x180E, 0x180E},
    {0x2000, 0x200A}, {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000},
};
static const struct char_range vertical_space[] = {{0x0A, 0x0D}, {0x85, 0x85}, {0x2028, 0x2029}};

/* \h, \H, \v or \V. */
static const struct charset *space_set(struct parser *parser, int letter)
{
    bool horizontal = letter == 'h' || letter == 'H';
    const struct charset *space = charset_of(
        parser->arena, horizontal ? horizontal_space : vertical_space,
        (horizontal ? sizeof horizontal_space : sizeof vertical_space) / sizeof(struct char_range));
    return letter == 'H' || letter == 'V' ? parser_negate(parser, space)
                                          : parser_clip(parser, space);
}

static const struct charset *read_property(struct parser *parser, size_t start, bool negated)
{
    bool braced = parser_take(parser, "{");
    size_t end = braced ? parser_find(parser, "}") : parser->at + 1;
    if (end + braced > parser->size)
        return parser_fail(parser, start, "malformed \\P or \\p sequence");
    const struct charset *set = parser_property(parser, end, negated);
    parser->at += braced;
    return set;
}

/* Digits and a closing brace. */
static bool read_braced_code(struct parser *parser, size_t start, unsigned base, uint32_t *code)
{
    if (!parser_take_number(parser, base, SIZE_MAX, code) && parser_sees(parser, "}"))
        return parser_fail(parser, start, "digits missing in \\x{} or \\o{} or \\N{U+}");
    if (!parser_take(parser, "}"))
        return parser_fail(parser, parser->at,
                           base == 8 ? "non-octal character in \\o{} (closing brace missing?)"
                                     : "non-hex character in \\x{} (closing brace missing?)");
    return parser_check_code(parser, *code, start);
}

static bool read_control(struct parser *parser, size_t start, uint32_t *code)
{
    int next = parser_peek(parser, 0);
    if (next < ' ' || next > '~')
        return parser_fail(parser, start, "\\c must be followed by a printable ASCII character");
    parser->at++;
    *code = (uint32_t)(next >= 'a' && next <= 'z' ? next - ('a' - 'A') : next) ^ 0x40;
    return true;
}

/* The escapes that give a character by its number. */
static bool sees_code(const struct parser *parser)
{
    return parser_is_one_of(parser_peek(parser, 0), "01234567cox") || parser_sees(parser, "N{U+");
}

static bool read_code(struct parser *parser, size_t start, uint32_t *code)
{
    if (parser_take(parser, "c"))
        return read_control(parser, start, code);
    if (parser_sees(parser, "N") && parser->dialect->encoding == ENCODING_BYTES)
        return parser_fail(parser, start, "\\N{U+dddd} needs a UTF-8 locale");
    if (parser_take(parser, "x{") || parser_take(parser, "N{U+"))
        return read_braced_code(parser, start, 16, code);
    if (parser_take(parser, "o{"))
        return read_braced_code(parser, start, 8, code);
    if (parser_sees(parser, "o"))
        return parser_fail(parser, start, "missing opening brace after \\o");
    bool hex = parser_take(parser, "x");
    parser_take_number(parser, hex ? 16 : 8, hex ? 2 : 3, code);
    return parser_check_code(parser, *code, start);
}

bool perl_read_escaped(struct perl *perl, size_t start, struct escaped *escaped)
{
    /* Outside brackets, \b and \g have other meanings and do not get here. */
    static const char controls[] = "abefnrt";
    struct parser *parser = perl->parser;
    int letter = parser_peek(parser, 0);
    *escaped = (struct escaped){0};
    if (letter == PARSER_END)
        return parser_fail(parser, start, "\\ at end of pattern");
    if (sees_code(parser))
        return read_code(parser, start, &escaped->code);
    escaped->code = parser_take_char(parser);
    if (!is_ascii_letter((size_t)letter) || letter == 'g')
        return true;
    if (parser_is_one_of(letter, controls)) {
        escaped->code = (uint32_t) "\a\b\033\f\n\r\t"[strchr(controls, letter) - controls];
        return true;
    }
    if (parser_is_one_of(letter, "pP"))
        escaped->set = read_property(parser, start, letter == 'P');
    else if (parser_is_one_of(letter, "hHvV"))
        escaped->set = space_set(parser, letter);
    else if (parser_is_one_of(letter, "dDsSwW"))
        escaped->set = parser_shorthand(parser, letter);
    else if (parser_is_one_of(letter, "FLlUu"))
        perl_refuse(perl, start, "\\F, \\L, \\l, \\U or \\u");
    else if (parser_is_one_of(letter, "ABCGKNRXZkz"))
        parser_fail(parser, start, "escape sequence is invalid in character class");
    else
        parser_fail(parser, start, "unrecognized character follows \\");
    return escaped->set;
}

/* From just after \g: a back-reference, or in angle brackets or quotes a call. */
static const struct expr *read_g_reference(struct parser *parser, size_t start)
{
    const char *closer = parser_take(parser, "<")   ? ">"
                         : parser_take(parser, "'") ? "'"
                         : parser_take(parser, "{") ? "}"
                                                    : "";
    enum expr_kind kind = parser_is_one_of(*closer, ">'") ? EXPR_CALL : EXPR_BACKREF;
    int64_t group;
    bool numbered = perl_take_group_number(parser, &group);
    if (!numbered && *closer)
        return perl_read_named_reference(parser, kind, *closer);
    if (!numbered || !parser_take(parser, closer))
        return parser_fail(parser, start, "\\g is not followed by a number or a name in braces");
    return perl_refer(parser, start, kind, group);
}

/* From just after \k. */
static const struct expr *read_k_reference(struct parser *parser, size_t start)
{
    if (parser_take(parser, "<"))
        return perl_read_named_reference(parser, EXPR_BACKREF, '>');
    if (parser_take(parser, "{"))
        return perl_read_named_reference(parser, EXPR_BACKREF, '}');
    if (parser_take(parser, "'"))
        return perl_read_named_reference(parser, EXPR_BACKREF, '\'');
    return parser_fail(parser, start,
                       "\\k is not followed by a braced, angle-bracketed, or quoted name");
}

/* Steps over digits that are a group's number, but not over those that are an octal code. */
static bool take_group_number(struct parser *parser, uint32_t *group)
{
    size_t start = parser->at;
    int first = parser_peek(parser, 0);
    if (first != '0' && parser_take_number(parser, 10, SIZE_MAX, group) &&
        (*group < 10 || first >= '8' || *group <= parser->groups_opened))
        return true;
    parser->at = start;
    return false;
}

static const struct expr *line_break(struct parser *parser)
{
    unsigned singles = parser->start_options & START_BREAKS_ARE_CR_OR_LF ? NEWLINE_CR | NEWLINE_LF
                                                                         : NEWLINE_VERTICAL;
    return parser_atomic(parser, perl_newline(parser, singles | NEWLINE_CRLF));
}

/* \Z: at the end, or before a newline there. */
static const struct expr *near_end(struct perl *perl)
{
    struct parser *parser = perl->parser;
    struct arena *arena = parser->arena;
    const struct expr *end = parser_assertion(parser, CONTEXTS_LINE_END);
    const struct expr *newline = perl_newline(parser, parser->start_options);
    if (!newline)
        return end;
    return perl_look(perl, expr_pair(arena, EXPR_CONCAT, expr_repeat(arena, newline, 0, 1), end),
                     false, false);
}

/* From just after a letter that cannot be escaped inside brackets. */
static const struct expr *read_outer_escape(struct perl *perl, size_t start, uint32_t letter)
{
    struct parser *parser = perl->parser;
    switch (letter) {
    case 'A':
        return parser_assertion(parser, CONTEXTS_LINE_START);
    case 'z':
        return parser_assertion(parser, CONTEXTS_LINE_END);
    case 'Z':
        return near_end(perl);
    case 'b':
        return parser_assertion(parser, CONTEXTS_WORD_BOUNDARY);
    case 'B':
        return parser_assertion(parser, CONTEXTS_ALL ^ CONTEXTS_WORD_BOUNDARY);
    case 'G':
        return parser_wrap(parser, (struct expr){.kind = EXPR_RESUME}, NULL);
    case 'K':
        if (perl->looks > 0)
            return parser_fail(parser, start, "\\K is not allowed in lookarounds");
        return parser_wrap(parser, (struct expr){.kind = EXPR_KEEP}, NULL);
    case 'N':
        if (parser_sees(parser, "{") && !perl_sees_interval(parser))
            return perl_refuse(perl, start, "\\N{name}");
        return perl_dot(perl, false);
    case 'R':
        return line_break(parser);
    case 'g':
        return read_g_reference(parser, start);
    case 'k':
        return read_k_reference(parser, start);
    case 'X':
        return perl_cluster(parser);
    default:
        return perl_refuse(perl, start, "\\C (single bytes)");
    }
}

const struct expr *perl_read_escape(struct perl *perl, size_t start)
{
    struct parser *parser = perl->parser;
    uint32_t group;
    if (take_group_number(parser, &group))
        return perl_refer(parser, start, EXPR_BACKREF, group);
    if (parser_is_one_of(parser_peek(parser, 0), "ABCGKNRXZbgkz") && !sees_code(parser))
        return read_outer_escape(perl, start, parser_take_char(parser));
    if (parser_is_one_of(parser_peek(parser, 0), "dDsSwW"))
        return parser_shorthand_node(parser, parser->text[parser->at++]);
    struct escaped escaped;
    if (!perl_read_escaped(perl, start, &escaped))
        return NULL;
    return escaped.set ? parser_set(parser, escaped.set) : parser_literal(parser, escaped.code);
}
