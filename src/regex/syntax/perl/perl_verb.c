/* What is written (*NAME) in -P: the backtracking verbs, and the options at a pattern's start. */
#include "regex/syntax/fold.h"
#include "regex/syntax/perl/perl.h"

enum { LONGEST_MARK = 255 };

static const struct expr *verb_node(struct parser *parser, enum verb verb, uint32_t mark)
{
    return parser_wrap(parser, (struct expr){.kind = EXPR_VERB, .verb = verb, .mark = mark}, NULL);
}

/* The number of a name that some (*SKIP:NAME) asks for, or 0. */
static uint32_t find_mark(const struct parser *parser, struct pattern name)
{
    for (uint32_t i = 0; i < parser->mark_count; i++)
        if (pattern_equal(parser->marks[i], name))
            return i + 1;
    return 0;
}

static const struct expr *skip_to_mark(struct parser *parser, struct pattern name)
{
    parser->wants_second_pass = true;
    if (!find_mark(parser, name))
        ARENA_PUSH(parser->arena, parser->marks, parser->mark_count, name);
    return verb_node(parser, VERB_SKIP, find_mark(parser, name));
}

const struct expr *perl_read_verb(struct parser *parser, size_t start, bool *repeatable)
{
    static const struct {
        char name[8];
        enum verb verb;
        bool fails;
    } verbs[] = {
        {"ACCEPT", VERB_ACCEPT, false}, {"COMMIT", VERB_COMMIT, false},
        {"PRUNE", VERB_PRUNE, false},   {"SKIP", VERB_SKIP, false},
        {"THEN", VERB_THEN, false},     {"MARK", VERB_MARK, false},
        {"FAIL", VERB_MARK, true},      {"F", VERB_MARK, true},
        {"", VERB_MARK, false},
    };
    size_t which = 0;
    while (!parser_take(parser, verbs[which].name))
        which++;
    size_t end = parser_find(parser, ")");
    if (end == parser->size || (parser->at < end && !parser_take(parser, ":")))
        return parser_fail(parser, start, "(*VERB) not recognized or malformed");
    struct pattern name = {parser->text + parser->at, end - parser->at};
    parser->at = end + 1;
    if (name.size > LONGEST_MARK)
        return parser_fail(parser, start, "the name in a verb is longer than %d bytes",
                           LONGEST_MARK);
    enum verb verb = verbs[which].verb;
    *repeatable = verb == VERB_ACCEPT;
    if (verbs[which].fails)
        return parser_assertion(parser, 0);
    if (verb == VERB_SKIP && name.size > 0)
        return skip_to_mark(parser, name);
    if (verb != VERB_MARK)
        return verb_node(parser, verb, 0);
    if (name.size == 0)
        return parser_fail(parser, start, "(*MARK) must have an argument");
    uint32_t mark = find_mark(parser, name);
    return mark ? verb_node(parser, verb, mark) : parser_assertion(parser, CONTEXTS_ALL);
}

/* Our own budget stands in for PCRE2's limits. */
static bool take_limit(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t limit;
    bool whole =
        (parser_take(parser, "(*LIMIT_HEAP=") || parser_take(parser, "(*LIMIT_MATCH=") ||
         parser_take(parser, "(*LIMIT_DEPTH=") || parser_take(parser, "(*LIMIT_RECURSION=")) &&
        parser_take_number(parser, 10, SIZE_MAX, &limit) && parser_take(parser, ")");
    parser->at = whole ? parser->at : start;
    return whole;
}

unsigned perl_take_start_options(struct parser *parser)
{
    static const struct {
        char text[24];
        unsigned set, unset;
    } options[] = {
        {"(*UTF)", START_UTF, 0},
        {"(*UTF8)", START_UTF, 0},
        {"(*UCP)", START_UCP, 0},
        {"(*NOTEMPTY)", START_NOT_EMPTY, 0},
        {"(*NOTEMPTY_ATSTART)", START_NOT_EMPTY_AT_ORIGIN, 0},
        {"(*NO_START_OPT)", START_AT_EVERY_PLACE, 0},
        {"(*NO_AUTO_POSSESS)", 0, 0},
        {"(*NO_DOTSTAR_ANCHOR)", 0, 0},
        {"(*NO_JIT)", 0, 0},
        {"(*BSR_ANYCRLF)", START_BREAKS_ARE_CR_OR_LF, 0},
        {"(*BSR_UNICODE)", 0, START_BREAKS_ARE_CR_OR_LF},
        {"(*LF)", NEWLINE_LF, NEWLINE_ALL},
        {"(*CR)", NEWLINE_CR, NEWLINE_ALL},
        {"(*CRLF)", NEWLINE_CRLF, NEWLINE_ALL},
        {"(*NUL)", NEWLINE_NUL, NEWLINE_ALL},
        {"(*ANYCRLF)", NEWLINE_LF | NEWLINE_CR | NEWLINE_CRLF, NEWLINE_ALL},
        {"(*ANY)", NEWLINE_VERTICAL | NEWLINE_CRLF, NEWLINE_ALL},
    };
    unsigned taken = NEWLINE_LF;
    for (size_t before = SIZE_MAX; parser->at != before && parser_sees(parser, "(*");) {
        before = parser->at;
        take_limit(parser);
        for (size_t i = 0; i < sizeof options / sizeof *options; i++)
            if (parser_take(parser, options[i].text))
                taken = (taken & ~options[i].unset) | options[i].set;
    }
    return taken;
}

static bool is_one_letter(const struct charset *set)
{
    size_t size = charset_size(set);
    return size == 1 ||
           (size == 2 && fold_char(ENCODING_UTF8, set->ranges[0].first) ==
                             fold_char(ENCODING_UTF8, set->ranges[set->count - 1].last));
}

/* The one character, in any of its cases, that `expr` starts with; or NULL. */
static const struct expr *first_literal(const struct expr *expr)
{
    if (expr->kind == EXPR_SET)
        return is_one_letter(expr->set) ? expr : NULL;
    if (expr->nullable || expr->count == 0)
        return NULL;
    size_t first = 0;
    while (expr->kind == EXPR_CONCAT && expr_length(expr->children[first]).max == 0 &&
           first + 1 < expr->count)
        first++;
    const struct expr *literal = first_literal(expr->children[first]);
    for (size_t i = 1; literal && expr->kind == EXPR_UNION && i < expr->count; i++) {
        const struct expr *other = first_literal(expr->children[i]);
        literal = other && expr_equal(other, literal) ? literal : NULL;
    }
    return literal;
}

const struct expr *perl_apply_start_options(struct parser *parser, const struct expr *expr)
{
    /* PCRE2 passes over the places that lack a pattern's first character, and so never meets the
       verb of (*COMMIT)abc there. */
    unsigned options = parser->start_options;
    if ((expr->needs & (NEEDS_VERBS | NEEDS_ACCEPT)) == NEEDS_VERBS &&
        !(options & START_AT_EVERY_PLACE)) {
        const struct expr *literal = first_literal(expr);
        if (literal)
            expr = expr_pair(parser->arena, EXPR_CONCAT,
                             parser_wrap(parser, (struct expr){.kind = EXPR_LOOK}, literal), expr);
    }
    if (!(options & (START_NOT_EMPTY | START_NOT_EMPTY_AT_ORIGIN)) ||
        !(expr->nullable || (expr->needs & (NEEDS_KEEP | NEEDS_BUDGET))))
        return expr;
    enum verb verb = options & START_NOT_EMPTY ? VERB_NOT_EMPTY : VERB_NOT_EMPTY_AT_ORIGIN;
    return expr_pair(parser->arena, EXPR_CONCAT, verb_node(parser, verb, 0), expr);
}
