#include "regex/syntax/parser.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool parser_take(struct parser *parser, const char *text)
{
    if (!parser_sees(parser, text))
        return false;
    parser->at += strlen(text);
    return true;
}

bool parser_is_one_of(int byte, const char *bytes)
{
    return byte > 0 && strchr(bytes, byte);
}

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

void parser_warn(struct parser *parser, const char *message)
{
    if (!parser->warnings || !parser->warnings->warn)
        return;
    parser->wants_second_pass = true;
    if (parser->second_pass)
        parser->warnings->warn(parser->warnings->context, message);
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

const struct expr *parser_check_size(struct parser *parser, const struct expr *expr, size_t offset)
{
    if (expr->symbols <= EXPR_MAX_SYMBOLS)
        return expr;
    return parser_fail(parser, offset,
                       "pattern is too big: with its repeats unrolled it is above the limit of %d "
                       "symbols",
                       EXPR_MAX_SYMBOLS);
}

/* However it is written, a plain expression without symbols is one assertion. Making it so keeps
   the work of unrolling in proportion to the symbols, which are limited. */
static const struct expr *collapsed(struct parser *parser, const struct expr *expr)
{
    if (expr->symbols == 0 && !expr->needs && expr->kind != EXPR_EMPTY)
        return expr_empty(parser->arena, expr->nullable);
    return expr;
}

const struct expr *parser_wrap(struct parser *parser, struct expr model, const struct expr *child)
{
    return expr_like(parser->arena, &model, &child, child ? 1 : 0);
}

const struct expr *parser_repeat(struct parser *parser, const struct expr *child,
                                 struct bounds bounds, bool lazy, size_t offset)
{
    struct expr model = {.kind = EXPR_REPEAT, .min = bounds.min, .max = bounds.max, .lazy = lazy};
    return parser_check_size(parser, collapsed(parser, parser_wrap(parser, model, child)), offset);
}

void parser_append(struct parser *parser, struct expr_vector *list, const struct expr *expr)
{
    ARENA_PUSH(parser->arena, list->items, list->count, expr);
}

const struct expr *parser_join(struct parser *parser, enum expr_kind kind, struct expr_vector list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list.count; i++) {
        const struct expr *item = list.items[i];
        if (kept > 0 && item->kind == EXPR_EMPTY && list.items[kept - 1]->kind == EXPR_EMPTY)
            item = collapsed(parser, expr_pair(parser->arena, kind, list.items[--kept], item));
        list.items[kept++] = item;
    }
    return expr_list(parser->arena, kind, list.items, kept);
}

/* The group's record, which a reference may ask for before the group is opened. */
static struct group *group_record(struct parser *parser, uint32_t group)
{
    while (parser->group_count < group)
        ARENA_PUSH(parser->arena, parser->groups, parser->group_count, (struct group){0});
    return &parser->groups[group - 1];
}

uint32_t parser_open_group(struct parser *parser)
{
    group_record(parser, ++parser->groups_opened);
    return parser->groups_opened;
}

const struct expr *parser_close_group(struct parser *parser, uint32_t group,
                                      const struct expr *body)
{
    struct group *record = group_record(parser, group);
    record->closed = true;
    if (!record->referenced)
        return body;
    return parser_wrap(parser, (struct expr){.kind = EXPR_CAPTURE, .group = group}, body);
}

const struct expr *parser_backref(struct parser *parser, uint32_t group)
{
    parser->wants_second_pass = true;
    group_record(parser, group)->referenced = true;
    struct expr model = {.kind = EXPR_BACKREF, .group = group, .caseless = parser->ignore_case};
    return parser_wrap(parser, model, NULL);
}
