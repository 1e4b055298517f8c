/* What refers to a group in -P: names, back-references, calls and conditions. */
#include "regex/syntax/perl/perl.h"

enum { LONGEST_NAME = 32, HIGHEST_GROUP = 65535, PCRE2_VERSION = 1042 };

static bool is_name_character(struct parser *parser, uint32_t code)
{
    if (code >= 0x80 && parser->dialect->encoding != ENCODING_BYTES)
        return charset_has(class_members(parser->arena, ENCODING_UTF8, CLASS_ALNUM), code);
    return is_ascii_letter(code) || parser_is_digit((int)code) || code == '_';
}

bool perl_read_name(struct parser *parser, char closer, struct pattern *name)
{
    size_t start = parser->at;
    if (parser_is_digit(parser_peek(parser, 0)))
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

static void *fail_missing(struct parser *parser, size_t offset)
{
    return parser_fail(parser, offset, "reference to non-existent subpattern");
}

const struct expr *perl_refer(struct parser *parser, size_t start, enum expr_kind kind,
                              int64_t group)
{
    bool whole = group == 0 && (kind == EXPR_CALL || kind == EXPR_IF_CALLED);
    if (!whole && (group < 1 || group > HIGHEST_GROUP ||
                   (parser->second_pass && !parser->groups[group].body)))
        return fail_missing(parser, start);
    return parser_refer(parser, (struct expr){.kind = kind, .group = (uint32_t)group});
}

/* The test that holds just where `test` does not. */
static const struct expr *opposite(struct parser *parser, const struct expr *test)
{
    if (test->kind == EXPR_EMPTY)
        return expr_empty(parser->arena, CONTEXTS_ALL ^ test->contexts);
    struct expr model = *test;
    if (test->kind == EXPR_LOOK)
        model.negated ^= true;
    else if (test->kind == EXPR_UNION)
        return parser_wrap(parser, (struct expr){.kind = EXPR_LOOK, .negated = true}, test);
    else
        model.inverted ^= true;
    return expr_like(parser->arena, &model, test->children, test->count);
}

/* Of several groups with one name, a call takes the first, a back-reference the first that is set,
   and a condition any. */
static const struct expr *refer_by_name(struct parser *parser, size_t start, enum expr_kind kind,
                                        struct pattern name)
{
    if (!parser->second_pass) {
        /* Not all names are known yet, so any node that needs the second pass stands in. */
        if (kind == EXPR_BACKREF || kind == EXPR_IF_SET)
            ARENA_PUSH(parser->arena, parser->read_names, parser->read_name_count, name);
        return perl_refer(parser, start, EXPR_IF_CALLED, 0);
    }
    uint32_t first = parser_find_name(parser, name, 0);
    if (first == 0)
        return fail_missing(parser, start);
    if (kind == EXPR_CALL || !parser_find_name(parser, name, first))
        return perl_refer(parser, start, kind, first);
    size_t ways = parser_begin_list(parser);
    const struct expr *none_before = parser_assertion(parser, CONTEXTS_ALL);
    unsigned count = 0;
    for (uint32_t group = first; group; group = parser_find_name(parser, name, group)) {
        const struct expr *way = perl_refer(parser, start, kind, group);
        if (kind == EXPR_BACKREF) {
            if (!parser_reach(parser, parser->depth + ++count, start))
                return NULL;
            way = expr_pair(parser->arena, EXPR_CONCAT, none_before, way);
            none_before =
                expr_pair(parser->arena, EXPR_CONCAT, none_before,
                          opposite(parser, perl_refer(parser, start, EXPR_IF_SET, group)));
        }
        parser_append(parser, way);
    }
    return parser_check_size(parser, parser_join(parser, EXPR_UNION, ways), start);
}

const struct expr *perl_read_named_reference(struct parser *parser, enum expr_kind kind,
                                             char closer)
{
    size_t start = parser->at;
    struct pattern name = {0};
    return perl_read_name(parser, closer, &name) ? refer_by_name(parser, start, kind, name) : NULL;
}

bool perl_take_group_number(struct parser *parser, int64_t *group)
{
    int sign = parser_peek(parser, 0);
    bool relative = sign == '-' || sign == '+';
    if (!parser_is_digit(parser_peek(parser, relative)))
        return false;
    parser->at += relative;
    uint32_t number;
    parser_take_number(parser, 10, SIZE_MAX, &number);
    int64_t opened = parser->groups_opened;
    *group = !relative ? number : sign == '-' ? opened + 1 - number : opened + number;
    if (relative && (number == 0 || *group == 0))
        *group = -1;
    return true;
}

/* From just after `VERSION=` or `VERSION>=`. */
static const struct expr *read_version_test(struct parser *parser, size_t start, bool at_least)
{
    uint32_t major;
    uint32_t minor = 0;
    bool valid = parser_take_number(parser, 10, SIZE_MAX, &major) && major <= 1000;
    size_t digits = parser_take(parser, ".") ? parser_take_number(parser, 10, 2, &minor) : 2;
    if (!valid || digits == 0 || !parser_take(parser, ")"))
        return parser_fail(parser, start, "syntax error or number too big in (?(VERSION condition");
    uint32_t version = major * 100 + (digits == 1 ? minor * 10 : minor);
    bool holds = at_least ? PCRE2_VERSION >= version : PCRE2_VERSION == version;
    return parser_assertion(parser, holds ? CONTEXTS_ALL : 0);
}

/* A bare name, which tests for a call if it is R or R and a number, and no group has it. */
static const struct expr *read_bare_test(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t group = 0;
    bool is_call = parser_take(parser, "R");
    parser_take_number(parser, 10, SIZE_MAX, &group);
    is_call &= parser_sees(parser, ")");
    parser->at = start;
    struct pattern name = {0};
    if (!perl_read_name(parser, ')', &name))
        return NULL;
    if (is_call && parser->second_pass && !parser_find_name(parser, name, 0))
        return perl_refer(parser, start, EXPR_IF_CALLED,
                          group < parser->group_count ? (int64_t)group : -1);
    return refer_by_name(parser, start, EXPR_IF_SET, name);
}

/* From just after the parenthesis that opens the condition, to just after the one that ends it. */
static const struct expr *read_test(struct perl *perl)
{
    struct parser *parser = perl->parser;
    size_t start = parser->at - 1;
    if (parser_is_one_of(parser_peek(parser, 0), "?*"))
        return perl_read_look(perl, start);
    if (parser_take(parser, "VERSION=") || parser_take(parser, "VERSION>="))
        return read_version_test(parser, start, parser->text[parser->at - 2] == '>');
    if (parser_take(parser, "R&"))
        return perl_read_named_reference(parser, EXPR_IF_CALLED, ')');
    const struct expr *test;
    int64_t group;
    if (perl_take_group_number(parser, &group))
        test = perl_refer(parser, start, EXPR_IF_SET, group);
    else if (parser_take(parser, "<"))
        test = perl_read_named_reference(parser, EXPR_IF_SET, '>');
    else if (parser_take(parser, "'"))
        test = perl_read_named_reference(parser, EXPR_IF_SET, '\'');
    else
        return read_bare_test(parser);
    if (test && !parser_take(parser, ")"))
        return parser_fail(parser, parser->at, "missing closing parenthesis for condition");
    return test;
}

/* `test`, then `branch`. A verb escapes from a positive look but not from a condition, so such a
   look is tried inside a negative one first. */
static const struct expr *guarded(struct parser *parser, const struct expr *test,
                                  const struct expr *branch)
{
    if (test->kind == EXPR_LOOK && !test->negated && (test->needs & NEEDS_VERBS)) {
        struct expr refusal = {.kind = EXPR_LOOK, .negated = true};
        test = expr_pair(parser->arena, EXPR_CONCAT,
                         parser_wrap(parser, refusal, opposite(parser, test)), test);
    }
    return expr_pair(parser->arena, EXPR_CONCAT, test, branch);
}

/* (?(T)A|B) is TA|(not T)B, which automata can run if T is a look. */
const struct expr *perl_read_conditional(struct perl *perl, size_t start)
{
    struct parser *parser = perl->parser;
    if (!parser_descend(parser, start))
        return NULL;
    bool defines = parser_take(parser, "DEFINE)");
    const struct expr *test = defines ? parser_assertion(parser, 0) : read_test(perl);
    parser->depth--;
    size_t branches = parser_begin_list(parser);
    if (!test || !perl_read_branches_to_close(perl, start, false))
        return NULL;
    struct expr_list list = parser_end_list(parser, branches);
    if (list.count > (defines ? 1 : 2))
        return parser_fail(parser, start,
                           defines ? "DEFINE subpattern contains more than one branch"
                                   : "conditional subpattern contains more than two branches");
    const struct expr *yes = list.items[0];
    const struct expr *no = list.count > 1 ? list.items[1] : parser_assertion(parser, CONTEXTS_ALL);
    if (test->kind == EXPR_EMPTY && (test->contexts == 0 || expr_is_unit(test)))
        return test->contexts ? yes : no;
    const struct expr *ways[] = {guarded(parser, test, yes),
                                 guarded(parser, opposite(parser, test), no)};
    struct expr model = {.kind = EXPR_UNION, .conditional = true};
    return parser_check_size(parser, expr_like(parser->arena, &model, ways, 2), start);
}
