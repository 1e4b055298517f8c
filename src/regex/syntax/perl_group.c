/* Everything in -P that starts with a parenthesis, and the names of groups. */
#include <assert.h>
#include <string.h>

#include "regex/syntax/perl.h"

enum { LONGEST_NAME = 32, MOST_NAMED_GROUPS = 10000 };

enum form {
    FORM_PLAIN,
    FORM_RENUMBERED,
    FORM_ATOMIC,
    FORM_AHEAD,
    FORM_NOT_AHEAD,
    FORM_BEHIND,
    FORM_NOT_BEHIND,
};

static const struct {
    char opener[24];
    enum form form;
} forms[] = {
    {"?:", FORM_PLAIN},
    {"?|", FORM_RENUMBERED},
    {"?>", FORM_ATOMIC},
    {"?=", FORM_AHEAD},
    {"?!", FORM_NOT_AHEAD},
    {"?<=", FORM_BEHIND},
    {"?<!", FORM_NOT_BEHIND},
    {"*atomic:", FORM_ATOMIC},
    {"*pla:", FORM_AHEAD},
    {"*nla:", FORM_NOT_AHEAD},
    {"*plb:", FORM_BEHIND},
    {"*nlb:", FORM_NOT_BEHIND},
    {"*positive_lookahead:", FORM_AHEAD},
    {"*negative_lookahead:", FORM_NOT_AHEAD},
    {"*positive_lookbehind:", FORM_BEHIND},
    {"*negative_lookbehind:", FORM_NOT_BEHIND},
};

static bool is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

static bool is_name_character(struct parser *parser, uint32_t code)
{
    bool in_unicode = code >= 0x80 && parser->dialect->encoding != ENCODING_BYTES;
    return charset_has(in_unicode ? class_members(parser->arena, ENCODING_UTF8, CLASS_ALNUM)
                                  : parser_class(parser, CLASS_WORD, false),
                       code);
}

static bool read_name(struct parser *parser, char closer, struct pattern *name)
{
    size_t start = parser->at;
    if (is_digit(parser_peek(parser, 0)))
        return parser_fail(parser, start, "subpattern name must start with a non-digit");
    size_t end = start;
    while (parser->at < parser->size && is_name_character(parser, parser_take_char(parser)))
        end = parser->at;
    parser->at = end;
    *name = (struct pattern){parser->text + start, end - start};
    if (name->size == 0)
        return parser_fail(parser, start, "subpattern name expected");
    if (name->size > LONGEST_NAME)
        return parser_fail(parser, start, "subpattern name is too long (maximum %d code units)",
                           LONGEST_NAME);
    if (!parser_take(parser, (char[]){closer, '\0'}))
        return parser_fail(parser, end, "syntax error in subpattern name (missing terminator?)");
    return true;
}

/* The number of the group with this name, or 0. */
static uint32_t find_name(const struct parser *parser, struct pattern name)
{
    assert(name.text);
    for (uint32_t i = 0; i < parser->group_count && i < MOST_NAMED_GROUPS; i++) {
        struct pattern known = parser->groups[i].name;
        if (known.size == name.size && memcmp(known.text, name.text, name.size) == 0)
            return i + 1;
    }
    return 0;
}

const struct expr *perl_read_named_reference(struct perl *perl, char closer)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at;
    struct pattern name = {0};
    if (!read_name(parser, closer, &name))
        return NULL;
    uint32_t group = find_name(parser, name);
    if (group > 0)
        return parser_backref(parser, group);
    if (parser->second_pass)
        return parser_fail(parser, start, "reference to non-existent subpattern");
    perl->refers_forward = parser->wants_second_pass = true;
    return parser_wrap(parser, (struct expr){.kind = EXPR_BACKREF}, NULL);
}

static bool has_backref(const struct expr *expr)
{
    for (size_t i = 0; i < expr->count; i++)
        if (has_backref(expr->children[i]))
            return true;
    return expr->kind == EXPR_BACKREF;
}

static bool check_lengths(struct perl *perl, size_t start, struct expr_vector branches)
{
    for (size_t i = 0; i < branches.count; i++) {
        struct expr_length length = expr_length(branches.items[i]);
        if (length.min != length.max && has_backref(branches.items[i]))
            return perl_refuse(perl, start, "back-references in a look-behind");
        if (length.min != length.max)
            return parser_fail(perl->parser, start, "lookbehind assertion is not fixed length");
    }
    return true;
}

/* From just after the opener. Options that are set inside last to the closing parenthesis. */
static const struct expr *read_body(struct perl *perl, size_t start, enum form form)
{
    struct parser *parser = perl->parser;
    unsigned outer_options = perl->options;
    bool outer_case = parser->ignore_case;
    struct expr_vector branches = {0};
    perl->looks += form >= FORM_AHEAD;
    if (!parser_descend(parser, start) ||
        !perl_read_branches(perl, form == FORM_RENUMBERED, &branches))
        return NULL;
    if (!parser_take(parser, ")"))
        return parser_fail(parser, start, "missing closing parenthesis");
    if (form >= FORM_BEHIND && !check_lengths(perl, start, branches))
        return NULL;
    parser->depth--;
    parser->ignore_case = outer_case;
    perl->options = outer_options;
    perl->looks -= form >= FORM_AHEAD;

    const struct expr *body = parser_join(parser, EXPR_UNION, branches);
    if (form >= FORM_AHEAD)
        return perl_look(perl, body, form >= FORM_BEHIND,
                         form == FORM_NOT_AHEAD || form == FORM_NOT_BEHIND);
    return form == FORM_ATOMIC ? parser_wrap(parser, (struct expr){.kind = EXPR_ATOMIC}, body)
                               : body;
}

/* `closer` ends the group's name, or is 0 if it has none. */
static const struct expr *read_capture(struct perl *perl, size_t start, char closer)
{
    struct parser *parser = perl->parser;
    uint32_t group = parser_open_group(parser);
    struct pattern name = {0};
    if (closer) {
        if (!read_name(parser, closer, &name))
            return NULL;
        if (group > MOST_NAMED_GROUPS)
            return parser_fail(parser, start, "only the first %d groups can have names",
                               MOST_NAMED_GROUPS);
        uint32_t namesake = find_name(parser, name);
        if (namesake != group && namesake != 0)
            return perl_refuse(perl, start, "two groups with the same name");
        if (namesake != group && parser->groups[group - 1].name.size > 0)
            return perl_refuse(perl, start, "two names for the same group");
        parser->groups[group - 1].name = name;
    }
    const struct expr *body = read_body(perl, start, FORM_PLAIN);
    return body ? parser_close_group(parser, group, body) : NULL;
}

static unsigned option_bits(int letter)
{
    switch (letter) {
    case 'm':
        return PERL_MULTILINE;
    case 'n':
        return PERL_NO_CAPTURE;
    case 's':
        return PERL_DOT_ALL;
    case 'x':
        return PERL_SPACED;
    case 'U':
        return PERL_UNGREEDY;
    default:
        return 0;
    }
}

/* Applies letters such as `i-sx` or `^m`. */
static void take_options(struct perl *perl)
{
    struct parser *parser = perl->parser;
    bool resets = parser_take(parser, "^");
    if (resets) {
        perl->options &= PERL_UNGREEDY;
        parser->ignore_case = false;
    }
    unsigned set = 0;
    unsigned unset = 0;
    bool on = true;
    while (parser_is_one_of(parser_peek(parser, 0), on && !resets ? "imnsxJU-" : "imnsxJU")) {
        int letter = parser->text[parser->at++];
        on &= letter != '-';
        parser->ignore_case = letter == 'i' ? on : parser->ignore_case;
        *(on ? &set : &unset) |= option_bits(letter);
        if (letter == 'x' && parser_take(parser, "x") && on)
            set |= PERL_SPACED_CLASSES;
    }
    if ((unset & PERL_SPACED) || (set & (PERL_SPACED | PERL_SPACED_CLASSES)) == PERL_SPACED)
        unset |= PERL_SPACED_CLASSES;
    perl->options = (perl->options | set) & ~unset;
}

/* (?i) or (?i:...), from just after the question mark. */
static const struct expr *read_options(struct perl *perl, size_t start, bool *repeatable)
{
    struct parser *parser = perl->parser;
    unsigned outer_options = perl->options;
    bool outer_case = parser->ignore_case;
    take_options(perl);
    if (parser_take(parser, ")")) {
        *repeatable = false;
        return expr_empty(parser->arena, CONTEXTS_ALL);
    }
    if (parser->at == parser->size)
        return parser_fail(parser, start, "missing closing parenthesis");
    if (!parser_take(parser, ":"))
        return parser_fail(parser, parser->at, "unrecognized character after (? or (?-");
    const struct expr *body = read_body(perl, start, FORM_PLAIN);
    perl->options = outer_options;
    parser->ignore_case = outer_case;
    return body;
}

/* The name of the feature that the cursor is at, if it is one that is left out. */
static const char *unsupported_feature(const struct parser *parser)
{
    int next = parser_peek(parser, 1);
    if (parser_sees(parser, "?*") || parser_sees(parser, "?<*") || parser_sees(parser, "*nap") ||
        parser_sees(parser, "*non_atomic"))
        return "non-atomic look-around";
    if (parser_sees(parser, "*sr:") || parser_sees(parser, "*asr:") ||
        parser_sees(parser, "*script_run:") || parser_sees(parser, "*atomic_script_run:"))
        return "script runs";
    if (!parser_sees(parser, "?"))
        return NULL;
    if (next == 'R' || next == '&' || is_digit(next) || parser_sees(parser, "?P>") ||
        ((next == '+' || next == '-') && is_digit(parser_peek(parser, 2))))
        return "recursion or subroutine calls";
    return next == '(' ? "conditional groups" : next == 'C' ? "callouts" : NULL;
}

static void *refuse_verb(struct parser *parser, size_t start)
{
    size_t size = 0;
    while (size < LONGEST_NAME && parser_peek(parser, size) >= '0' &&
           parser_peek(parser, size) <= 'z' &&
           is_name_character(parser, parser->text[parser->at + size]))
        size++;
    return parser_fail(parser, start, "-P does not support verbs such as (*%.*s)", (int)size,
                       (const char *)parser->text + parser->at);
}

const struct expr *perl_read_group(struct perl *perl, size_t start, bool *repeatable)
{
    struct parser *parser = perl->parser;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        if (parser_take(parser, forms[i].opener))
            return read_body(perl, start, forms[i].form);
    const char *feature = unsupported_feature(parser);
    if (feature)
        return perl_refuse(perl, start, feature);
    if (!parser_sees(parser, "*)") && parser_take(parser, "*"))
        return refuse_verb(parser, start);
    if (parser_sees(parser, "?#"))
        return parser_fail(parser, start, "missing ) after (?# comment");
    if (parser_take(parser, "?<") || parser_take(parser, "?P<"))
        return read_capture(perl, start, '>');
    if (parser_take(parser, "?'"))
        return read_capture(perl, start, '\'');
    if (parser_take(parser, "?P="))
        return perl_read_named_reference(perl, ')');
    if (parser_take(parser, "?"))
        return read_options(perl, start, repeatable);
    return perl->options & PERL_NO_CAPTURE ? read_body(perl, start, FORM_PLAIN)
                                           : read_capture(perl, start, 0);
}
