#include "regex/syntax/parse.h"

#include "regex/syntax/parser.h"
#include "regex/syntax/rewrite.h"

enum { MOST_NODES = 4 * EXPR_MAX_SYMBOLS };

/* Few symbols can still unroll into very many operators, as in (((a?)?)?){1000}. Stops counting
   just above the limit. */
static uint64_t unrolled_nodes(const struct expr *expr)
{
    uint64_t nodes = 0;
    for (size_t i = 0; i < expr->count; i++)
        nodes += unrolled_nodes(expr->children[i]);
    if (expr->kind == EXPR_REPEAT)
        nodes *= expr_copies(expr);
    return (nodes < MOST_NODES ? nodes : MOST_NODES) + 1;
}

static const struct expr *parse_fixed(struct parser *parser)
{
    struct expr_vector characters = {0};
    while (parser->at < parser->size)
        parser_append(parser, &characters, parser_literal(parser, parser_take_char(parser)));
    return parser_join(parser, EXPR_CONCAT, characters);
}

static const struct expr *run_pass(struct parser *parser)
{
    parser->at = 0;
    parser->groups_opened = 0;
    parser->ignore_case = parser->dialect->ignore_case;
    parser->warned_of_escape = false;
    enum syntax syntax = parser->dialect->syntax;
    const struct expr *expr = syntax == SYNTAX_FIXED  ? parse_fixed(parser)
                              : syntax == SYNTAX_PERL ? parse_perl(parser)
                                                      : parse_posix(parser);
    if (!expr || !parser_check_size(parser, expr, 0))
        return NULL;
    if (unrolled_nodes(expr) > MOST_NODES)
        return parser_fail(parser, 0,
                           "pattern is too big: with its repeats unrolled it is above the limit of "
                           "%d symbols and operators",
                           MOST_NODES);
    return expr;
}

static const struct expr *between(struct arena *arena, unsigned before, const struct expr *expr,
                                  unsigned after)
{
    const struct expr *parts[] = {expr_empty(arena, before), expr, expr_empty(arena, after)};
    return expr_list(arena, EXPR_CONCAT, parts, 3);
}

/* Asks for a second pass in which the wanted groups capture. */
static const struct group_numbers *find_wanted_groups(struct parser *parser)
{
    const struct dialect *dialect = parser->dialect;
    if (dialect->wanted_group_count == 0)
        return NULL;
    struct group_numbers *found =
        ARENA_NEW(parser->arena, struct group_numbers, dialect->wanted_group_count);
    for (size_t i = 0; i < dialect->wanted_group_count && dialect->syntax != SYNTAX_AUGMENTED;
         i++) {
        struct wanted_group wanted = dialect->wanted_groups[i];
        uint32_t *numbers = NULL;
        for (uint32_t number = 1; number <= parser->group_count; number++) {
            struct group *group = &parser->groups[number - 1];
            if (wanted.name.size ? pattern_equal(wanted.name, group->name)
                                 : wanted.number == number) {
                ARENA_PUSH(parser->arena, numbers, found[i].count, number);
                group->referenced = parser->wants_second_pass = true;
            }
        }
        found[i].items = numbers;
    }
    return found;
}

struct parse_cache *parse_cache_new(struct arena *arena)
{
    return ARENA_NEW(arena, struct parse_cache, 1);
}

bool parse_pattern(struct arena *arena, struct parse_cache *cache, struct pattern pattern,
                   const struct dialect *dialect, const struct warnings *warnings,
                   struct parsed *parsed, struct error *error)
{
    struct parser parser = {
        .arena = arena,
        .dialect = dialect,
        .error = error,
        .text = pattern.text,
        .size = pattern.size,
        .warnings = warnings,
        .cache = cache,
    };
    const struct expr *expr = run_pass(&parser);
    const struct group_numbers *groups = expr ? find_wanted_groups(&parser) : NULL;
    if (expr && parser.wants_second_pass) {
        parser.second_pass = true;
        expr = run_pass(&parser);
    }
    if (!expr)
        return false;
    expr = rewrite_without_atomics(arena, expr);
    if (dialect->whole_lines)
        expr = between(arena, CONTEXTS_LINE_START, expr, CONTEXTS_LINE_END);
    else if (dialect->whole_words)
        expr = between(arena, CONTEXTS_NOT_AFTER_WORD, expr, CONTEXTS_NOT_BEFORE_WORD);
    *parsed =
        (struct parsed){expr, parser.spells_cr, parser.spells_nul, parser.spells_mark, groups};
    return true;
}

#define IN(syntax) (1U << (syntax))

enum {
    IN_UNESCAPED = IN(SYNTAX_EXTENDED) | IN(SYNTAX_AUGMENTED) | IN(SYNTAX_PERL),
    IN_POSIX = IN(SYNTAX_EXTENDED) | IN(SYNTAX_AUGMENTED) | IN(SYNTAX_BASIC),
    IN_ALL = IN_UNESCAPED | IN_POSIX,
};

/* The syntaxes in which a byte may be an operator. */
static const uint8_t operators[UINT8_MAX + 1] = {
    ['\\'] = IN_ALL,
    ['.'] = IN_ALL,
    ['['] = IN_ALL,
    ['*'] = IN_ALL,
    ['^'] = IN_ALL,
    ['$'] = IN_ALL,
    ['+'] = IN_UNESCAPED,
    ['?'] = IN_UNESCAPED,
    ['{'] = IN_UNESCAPED,
    ['|'] = IN_UNESCAPED,
    ['('] = IN_UNESCAPED,
    [')'] = IN_UNESCAPED,
    ['&'] = IN(SYNTAX_AUGMENTED),
    ['~'] = IN(SYNTAX_AUGMENTED),
};

static bool escapes_to_itself(enum syntax syntax, uint8_t byte)
{
    return parser_is_one_of(byte, ".-/\\[]*^$ !\"#%&,:;=@_}~") ||
           (syntax != SYNTAX_BASIC && parser_is_one_of(byte, "+?{|()")) ||
           (syntax == SYNTAX_PERL && parser_is_one_of(byte, "<>`'"));
}

bool parse_as_string(struct arena *arena, struct pattern pattern, const struct dialect *dialect,
                     struct pattern *string)
{
    size_t escapes = 0;
    for (size_t i = 0; dialect->syntax != SYNTAX_FIXED && i < pattern.size; i++) {
        if (!(operators[pattern.text[i]] & IN(dialect->syntax)))
            continue;
        if (pattern.text[i] != '\\' || ++i == pattern.size ||
            !escapes_to_itself(dialect->syntax, pattern.text[i]))
            return false;
        escapes++;
    }
    if (dialect->syntax == SYNTAX_PERL && dialect->encoding == ENCODING_UTF8_STRICT &&
        utf8_valid_prefix(pattern.text, pattern.size) < pattern.size)
        return false;
    *string = pattern;
    if (escapes > 0) {
        uint8_t *copy = ARENA_NEW(arena, uint8_t, pattern.size - escapes);
        *string = (struct pattern){copy, pattern.size - escapes};
        for (size_t i = 0; i < pattern.size; i++) {
            i += pattern.text[i] == '\\';
            *copy++ = pattern.text[i];
        }
    }
    return true;
}
