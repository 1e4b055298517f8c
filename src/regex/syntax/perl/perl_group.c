/* Everything in -P that starts with a parenthesis. */
#include "regex/syntax/perl/perl.h"

enum form {
    FORM_GROUP,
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
    {"?:", FORM_GROUP},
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

bool perl_read_branches_to_close(struct perl *perl, size_t start, bool renumber)
{
    /* Options that are set inside last to the closing parenthesis. */
    struct parser *parser = perl->parser;
    unsigned outer_options = perl->options;
    bool outer_case = parser->ignore_case;
    if (!parser_descend(parser, start) || !perl_read_branches(perl, renumber))
        return false;
    parser->depth--;
    parser->ignore_case = outer_case;
    perl->options = outer_options;
    return parser_take(parser, ")") || parser_fail(parser, start, "missing closing parenthesis");
}

bool perl_check_look_behind(struct parser *parser, struct look_behind look)
{
    struct expr_length length = expr_length(look.branch);
    return (length.min == length.max && length.max != EXPR_UNBOUNDED) ||
           parser_fail(parser, look.offset, "lookbehind assertion is not fixed length");
}

/* A branch that refers to groups must wait until they are all known. */
static bool check_look_behind(struct parser *parser, size_t start, size_t branches)
{
    for (size_t i = branches; i < parser_begin_list(parser); i++) {
        struct look_behind look = {parser->cache->stack.items[i], start};
        if (!(look.branch->needs & NEEDS_BUDGET)) {
            if (!perl_check_look_behind(parser, look))
                return false;
        } else if (parser->second_pass) {
            ARENA_PUSH(parser->arena, parser->look_behinds, parser->look_behind_count, look);
        } else {
            parser->wants_second_pass = true;
        }
    }
    return true;
}

/* From just after the opener. */
static const struct expr *read_body(struct perl *perl, size_t start, enum form form)
{
    struct parser *parser = perl->parser;
    size_t branches = parser_begin_list(parser);
    perl->looks += form >= FORM_AHEAD;
    if (!perl_read_branches_to_close(perl, start, form == FORM_RENUMBERED) ||
        (form >= FORM_BEHIND && !check_look_behind(parser, start, branches)))
        return NULL;
    perl->looks -= form >= FORM_AHEAD;
    perl->look_end = form >= FORM_AHEAD ? parser->at : 0;
    const struct expr *body = parser_join(parser, EXPR_UNION, branches);
    if (form >= FORM_AHEAD)
        return perl_look(perl, body, form >= FORM_BEHIND,
                         form == FORM_NOT_AHEAD || form == FORM_NOT_BEHIND);
    return form == FORM_ATOMIC ? parser_atomic(parser, body) : body;
}

static bool name_group(struct perl *perl, size_t start, uint32_t group, struct pattern name)
{
    struct parser *parser = perl->parser;
    if (group > PARSER_MOST_NAMED_GROUPS)
        return parser_fail(parser, start, "only the first %d groups can have names",
                           PARSER_MOST_NAMED_GROUPS);
    struct pattern *known = &parser->groups[group].name;
    if (pattern_equal(*known, name))
        return true;
    if (known->size > 0)
        return parser_fail(parser, start,
                           "different names for subpatterns of the same number are not allowed");
    if (!(perl->options & PERL_DUPLICATE_NAMES) && parser_find_name(parser, name, 0))
        return parser_fail(parser, start,
                           "two named subpatterns have the same name, which needs (?J)");
    *known = name;
    return true;
}

/* `closer` ends the group's name, or is 0 if it has none. */
static const struct expr *read_capture(struct perl *perl, size_t start, char closer)
{
    struct parser *parser = perl->parser;
    uint32_t group = parser_open_group(parser);
    struct pattern name = {0};
    if (closer && !(perl_read_name(parser, closer, &name) && name_group(perl, start, group, name)))
        return NULL;
    const struct expr *body = read_body(perl, start, FORM_GROUP);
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
    case 'J':
        return PERL_DUPLICATE_NAMES;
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
        perl->options &= PERL_UNGREEDY | PERL_DUPLICATE_NAMES;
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
        return parser_assertion(parser, CONTEXTS_ALL);
    }
    if (parser->at == parser->size)
        return parser_fail(parser, start, "missing closing parenthesis");
    if (!parser_take(parser, ":"))
        return parser_fail(parser, parser->at, "unrecognized character after (? or (?-");
    const struct expr *body = read_body(perl, start, FORM_GROUP);
    perl->options = outer_options;
    parser->ignore_case = outer_case;
    return body;
}

/* The name of the feature that the cursor is at, if it is one that is left out. */
static const char *unsupported_feature(const struct parser *parser)
{
    if (parser_sees(parser, "?*") || parser_sees(parser, "?<*") || parser_sees(parser, "*nap") ||
        parser_sees(parser, "*non_atomic"))
        return "non-atomic look-around";
    if (parser_sees(parser, "*sr:") || parser_sees(parser, "*asr:") ||
        parser_sees(parser, "*script_run:") || parser_sees(parser, "*atomic_script_run:"))
        return "script runs";
    return parser_sees(parser, "?C") ? "callouts" : NULL;
}

const struct expr *perl_read_look(struct perl *perl, size_t start)
{
    struct parser *parser = perl->parser;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        if (forms[i].form >= FORM_AHEAD && parser_take(parser, forms[i].opener))
            return read_body(perl, start, forms[i].form);
    if (parser_sees(parser, "?C"))
        return perl_refuse(perl, start, "callouts");
    return parser_fail(parser, start, "assertion expected after (?(");
}

/* From just after the question mark. */
static const struct expr *read_call_or_options(struct perl *perl, size_t start, bool *repeatable)
{
    struct parser *parser = perl->parser;
    int64_t group = 0;
    if (parser_take(parser, "&") || parser_take(parser, "P>"))
        return perl_read_named_reference(parser, EXPR_CALL, ')');
    if (!parser_take(parser, "R") && !perl_take_group_number(parser, &group))
        return read_options(perl, start, repeatable);
    if (!parser_take(parser, ")"))
        return parser_fail(parser, start, "missing closing parenthesis");
    return perl_refer(parser, start, EXPR_CALL, group);
}

const struct expr *perl_read_group(struct perl *perl, size_t start, bool *repeatable)
{
    struct parser *parser = perl->parser;
    if (!parser_is_one_of(parser_peek(parser, 0), "?*"))
        return perl->options & PERL_NO_CAPTURE ? read_body(perl, start, FORM_GROUP)
                                               : read_capture(perl, start, 0);
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        if (parser_take(parser, forms[i].opener))
            return read_body(perl, start, forms[i].form);
    const char *feature = unsupported_feature(parser);
    if (feature)
        return perl_refuse(perl, start, feature);
    if (!parser_sees(parser, "*)") && parser_take(parser, "*"))
        return perl_read_verb(parser, start, repeatable);
    if (parser_take(parser, "?("))
        return perl_read_conditional(perl, start);
    if (parser_sees(parser, "?#"))
        return parser_fail(parser, start, "missing ) after (?# comment");
    if (parser_take(parser, "?<") || parser_take(parser, "?P<"))
        return read_capture(perl, start, '>');
    if (parser_take(parser, "?'"))
        return read_capture(perl, start, '\'');
    if (parser_take(parser, "?P="))
        return perl_read_named_reference(parser, EXPR_BACKREF, ')');
    if (parser_take(parser, "?"))
        return read_call_or_options(perl, start, repeatable);
    return parser_fail(parser, parser->at, "quantifier does not follow a repeatable item");
}
