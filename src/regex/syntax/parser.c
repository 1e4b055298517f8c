#include "regex/syntax/parser.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/os/strings.h"

enum { MOST_NODES = 4 * EXPR_MAX_SYMBOLS };

uint32_t parser_take_char(struct parser *parser)
{
    struct character next = text_decode(parser->dialect->encoding, parser->text + parser->at,
                                        parser->text + parser->size);
    parser->at += next.size;
    return next.code;
}

static unsigned digit_value(int byte)
{
    if (byte >= '0' && byte <= '9')
        return (unsigned)(byte - '0');
    int small = byte | CASE_BIT;
    return small >= 'a' && small <= 'f' ? (unsigned)(small - 'a' + 10) : UINT8_MAX;
}

size_t parser_take_number(struct parser *parser, unsigned base, size_t most, uint32_t *value)
{
    size_t count = 0;
    for (*value = 0; count < most && digit_value(parser_peek(parser, 0)) < base; count++) {
        uint64_t longer = (uint64_t)*value * base + digit_value(parser->text[parser->at++]);
        *value = longer < INT32_MAX ? (uint32_t)longer : INT32_MAX;
    }
    return count;
}

size_t parser_find(const struct parser *parser, const char *text)
{
    const uint8_t *found =
        memmem(parser->text + parser->at, parser->size - parser->at, text, strlen(text));
    return found ? (size_t)(found - parser->text) : parser->size;
}

void *parser_fail(struct parser *parser, size_t offset, const char *format, ...)
{
    char message[sizeof parser->error->message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error_set(parser->error, "%s", message);
    parser->error->offset = offset;
    return NULL;
}

void *parser_complain(struct parser *parser, size_t offset, const char *gnu, const char *ours)
{
    return parser_fail(parser, offset, "%s", parser->dialect->gnu_only ? gnu : ours);
}

void parser_warn(struct parser *parser, enum warning_kind kind, const char *message)
{
    if (!parser->warnings || !parser->warnings->warn)
        return;
    parser->wants_second_pass = true;
    if (parser->second_pass)
        parser->warnings->warn(parser->warnings->context, kind, message);
}

bool parser_reach(struct parser *parser, unsigned level, size_t offset)
{
    if (level > EXPR_MAX_NESTING)
        return parser_fail(parser, offset, "nesting is deeper than the limit of %d levels",
                           EXPR_MAX_NESTING);
    if (level > parser->deepest)
        parser->deepest = level;
    return true;
}

bool parser_descend(struct parser *parser, size_t offset)
{
    return parser_reach(parser, ++parser->depth, offset);
}

bool parser_check_bounds(struct parser *parser, struct bounds bounds, size_t offset)
{
    if ((bounds.max == EXPR_UNBOUNDED ? bounds.min : bounds.max) <= EXPR_MAX_REPEAT)
        return true;
    if (parser->dialect->gnu_only && parser->dialect->syntax != SYNTAX_PERL)
        return parser_fail(parser, offset, "Regular expression too big");
    return parser_fail(parser, offset, "repeat count is above the limit of %d", EXPR_MAX_REPEAT);
}

bool parser_check_code(struct parser *parser, uint32_t code, size_t offset)
{
    if (parser->dialect->encoding == ENCODING_BYTES && code > UINT8_MAX)
        return parser_fail(parser, offset, "a character code above FF needs a UTF-8 locale");
    if (!utf8_can_encode(code))
        return parser_fail(parser, offset, "no Unicode character has this code");
    return true;
}

static void *fail_size(struct parser *parser, size_t offset, int limit, const char *units)
{
    return parser_fail(
        parser, offset,
        "pattern is too big: with its repeats unrolled it is above the limit of %d %s", limit,
        units);
}

const struct expr *parser_check_size(struct parser *parser, const struct expr *expr, size_t offset)
{
    return expr->symbols <= EXPR_MAX_SYMBOLS
               ? expr
               : fail_size(parser, offset, EXPR_MAX_SYMBOLS, "symbols");
}

/* Few symbols can still unroll into very many operators, as in (((a?)?)?){1000}. Stops counting
   just above the limit. */
static uint64_t unrolled_nodes(const struct expr *expr)
{
    uint64_t nodes = 0;
    for (size_t i = 0; i < expr->count && nodes < MOST_NODES; i++)
        nodes += expr->children[i]->count ? unrolled_nodes(expr->children[i]) : 1;
    if (expr->kind == EXPR_REPEAT)
        nodes *= expr_copies(expr);
    return (nodes < MOST_NODES ? nodes : MOST_NODES) + 1;
}

bool parser_check_unrolled(struct parser *parser, const struct expr *expr, uint64_t symbols)
{
    if (symbols > EXPR_MAX_SYMBOLS)
        return fail_size(parser, 0, EXPR_MAX_SYMBOLS, "symbols");
    return unrolled_nodes(expr) <= MOST_NODES ||
           fail_size(parser, 0, MOST_NODES, "symbols and operators");
}

/* However it is written, a regular expression without symbols is one assertion. Making it so keeps
   the work of unrolling in proportion to the symbols, which are limited. */
static const struct expr *collapsed(struct parser *parser, const struct expr *expr)
{
    if (expr->symbols == 0 && !expr->needs && expr->kind != EXPR_EMPTY)
        return expr_empty(parser->arena, expr->nullable);
    return expr;
}

/* As expr_like, for a list or a repeat. Patterns share their small parts, which saves memory and
   makes it quick to tell that they are equal. */
static const struct expr *shared(struct parser *parser, struct expr model,
                                 const struct expr *const *children, size_t count)
{
    enum { MOST_CHILDREN = 16 };
    if (count > MOST_CHILDREN)
        return expr_like(parser->arena, &model, children, count);
    uint64_t hash = model.kind + ((uint64_t)model.min << 8) + ((uint64_t)model.max << 24);
    for (size_t i = 0; i < count; i++)
        hash = (hash + (uintptr_t)children[i]) * UINT64_C(0x9E3779B97F4A7C15);
    const struct expr **slot = &parser->cache->nodes[(hash >> 40) % PARSER_CACHED_NODES];
    const struct expr *known = *slot;
    if (known && known->kind == model.kind && known->count == count && known->min == model.min &&
        known->max == model.max && known->lazy == model.lazy &&
        memcmp(known->children, children, count * sizeof(const struct expr *)) == 0)
        return known;
    return *slot = expr_like(parser->arena, &model, children, count);
}

const struct expr *parser_wrap(struct parser *parser, struct expr model, const struct expr *child)
{
    return expr_like(parser->arena, &model, &child, child ? 1 : 0);
}

const struct expr *parser_repeat(struct parser *parser, const struct expr *child,
                                 struct bounds bounds, bool lazy, size_t offset)
{
    if (bounds.max == 0)
        return parser_assertion(parser, CONTEXTS_ALL);
    struct expr model = {.kind = EXPR_REPEAT, .min = bounds.min, .max = bounds.max, .lazy = lazy};
    return parser_check_size(parser, collapsed(parser, shared(parser, model, &child, 1)), offset);
}

/* If all matches of the body have one length, backtracking into it changes nothing, so it needs no
   atomic group. */
const struct expr *parser_atomic(struct parser *parser, const struct expr *body)
{
    struct expr_length length = body->needs ? (struct expr_length){0, 1} : expr_length(body);
    if (length.min == length.max)
        return body;
    return parser_wrap(parser, (struct expr){.kind = EXPR_ATOMIC}, body);
}

struct expr_list parser_end_list(struct parser *parser, size_t list)
{
    size_t count = parser->cache->stack.count - list;
    parser->cache->stack.count = list;
    return (struct expr_list){count ? parser->cache->stack.items + list : NULL, count};
}

const struct expr *parser_join(struct parser *parser, enum expr_kind kind, size_t list)
{
    const struct expr **stack = parser->cache->stack.items;
    size_t kept = list;
    for (size_t i = list; i < parser->cache->stack.count; i++) {
        const struct expr *item = stack[i];
        if (item->kind == EXPR_EMPTY && kept > list && stack[kept - 1]->kind == EXPR_EMPTY)
            item = collapsed(parser, expr_pair(parser->arena, kind, stack[--kept], item));
        stack[kept++] = item;
    }
    parser->cache->stack.count = kept;
    struct expr_list items = parser_end_list(parser, list);
    return items.count > 1 ? shared(parser, (struct expr){.kind = kind}, items.items, items.count)
                           : expr_list(parser->arena, kind, items.items, items.count);
}
