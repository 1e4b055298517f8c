#include "regex/syntax/parse.h"

#include "base/os/strings.h"
#include "regex/syntax/parser.h"

static const struct expr *parse_fixed(struct parser *parser)
{
    size_t characters = parser_begin_list(parser);
    while (parser->at < parser->size)
        parser_append(parser, parser_literal(parser, parser_take_char(parser)));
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
    return expr && parser_check_unrolled(parser, expr, expr->symbols) ? expr : NULL;
}

static const struct expr *between(struct parser *parser, unsigned before, const struct expr *expr,
                                  unsigned after)
{
    const struct expr *parts[] = {parser_assertion(parser, before), expr,
                                  parser_assertion(parser, after)};
    return expr_list(parser->arena, EXPR_CONCAT, parts, 3);
}

static const struct group_numbers *capture_wanted_groups(struct parser *parser)
{
    const struct dialect *dialect = parser->dialect;
    if (dialect->wanted_group_count == 0)
        return NULL;
    struct group_numbers *found =
        ARENA_NEW(parser->arena, struct group_numbers, dialect->wanted_group_count);
    for (size_t i = 0; i < dialect->wanted_group_count && dialect->syntax != SYNTAX_AUGMENTED; i++)
        found[i] = parser_capture(parser, dialect->wanted_groups[i]);
    return found;
}

static const struct expr *finish(struct parser *parser, const struct expr *expr)
{
    if (parser->dialect->whole_lines)
        expr = between(parser, CONTEXTS_LINE_START, expr, CONTEXTS_LINE_END);
    else if (parser->dialect->whole_words)
        expr = between(parser, CONTEXTS_NOT_AFTER_WORD, expr, CONTEXTS_NOT_BEFORE_WORD);
    if (!parser_link_groups(parser, expr))
        return NULL;
    return parser->dialect->syntax == SYNTAX_PERL ? perl_finish(parser, expr) : expr;
}

struct dialect parse_dialect_for(const struct pattern *patterns, size_t count,
                                 struct dialect dialect)
{
    if (dialect.syntax == SYNTAX_PERL && dialect.encoding == ENCODING_BYTES) {
        size_t asking = 0;
        while (asking < count && perl_asks_for_utf(patterns[asking]))
            asking++;
        dialect.encoding = count > 0 && asking == count ? ENCODING_UTF8_STRICT : ENCODING_BYTES;
    }
    if (!dialect.gnu_only || dialect.syntax == SYNTAX_PERL || dialect.syntax == SYNTAX_AUGMENTED)
        return dialect;
    for (size_t i = 0; i < count && dialect.encoding == ENCODING_UTF8_STRICT; i++)
        if (utf8_valid_prefix(patterns[i].text, patterns[i].size) < patterns[i].size) {
            dialect.encoding = ENCODING_BYTES;
            dialect.utf8_in_bytes = true;
        }
    return dialect;
}

struct parse_cache *parse_cache_new(struct arena *arena)
{
    return ARENA_NEW(arena, struct parse_cache, 1);
}

bool parse_pattern(struct arena *arena, struct parse_cache *cache, struct pattern pattern,
                   const struct dialect *dialect, const struct warnings *warnings,
                   struct parsed *parsed, struct error *error)
{
    struct dialect as_written = *dialect;
    if (dialect->utf8_in_bytes)
        as_written.encoding = ENCODING_UTF8_STRICT;
    struct parser parser = {
        .arena = arena,
        .dialect = &as_written,
        .error = error,
        .text = pattern.text,
        .size = pattern.size,
        .warnings = warnings,
        .cache = cache,
    };
    cache->stack.count = 0;
    const struct expr *expr = run_pass(&parser);
    const struct group_numbers *groups = expr ? capture_wanted_groups(&parser) : NULL;
    if (expr && parser.wants_second_pass) {
        parser_close_group(&parser, 0, expr);
        parser.second_pass = true;
        expr = run_pass(&parser);
    }
    expr = expr ? finish(&parser, expr) : NULL;
    *parsed = (struct parsed){expr, parser.named, groups, parser.groups_opened};
    return expr;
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
    if (dialect->utf8_in_bytes && (dialect->ignore_case || dialect->whole_words))
        return false;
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

unsigned parse_named_in(struct pattern string, const struct dialect *dialect)
{
    unsigned named = 0;
    for (unsigned i = 0; dialect->edges && i < EDGE_CHARS; i++) {
        uint8_t bytes[UTF8_LONGEST];
        size_t size = utf8_encode(dialect->edges->codes[i], bytes);
        if (memchr(string.text, *bytes, string.size) &&
            memmem(string.text, string.size, bytes, size))
            named |= 1U << i;
    }
    return named;
}
