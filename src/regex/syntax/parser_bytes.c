/* UTF-8 patterns for engines that read bytes. Only so can a stray byte in a pattern match a part of
   a character, as it does in GNU grep. */
#include "regex/syntax/parser.h"

enum { CONTINUATION = 0x80, CONTINUATIONS = 64, CONTINUATION_BITS = 6 };

/* The codes from `first` on, in `count` equal runs, each of which shares one byte from `byte` on
   and differs in the `left` bytes after it. */
struct level {
    uint32_t first, byte, count, left;
};

static const struct expr *byte_range(struct arena *arena, uint32_t first, uint32_t last)
{
    return expr_set(arena, charset_of(arena, &(struct char_range){first, last}, 1));
}

/* The spellings at `level` of the members of `set`, whose complement is `rest`. */
static const struct expr *spell_level(struct parser *parser, const struct charset *set,
                                      const struct charset *rest, struct level level)
{
    struct arena *arena = parser->arena;
    struct char_range whole[UINT8_MAX + 1];
    size_t whole_count = 0;
    size_t ways = parser_begin_list(parser);
    uint32_t size = 1U << CONTINUATION_BITS * level.left;
    for (uint32_t i = 0, byte = level.byte; i < level.count; i++, byte++) {
        uint32_t first = level.first + i * size;
        struct charset run = {&(struct char_range){first, first + size - 1}, 1};
        if (!charset_overlaps(&run, rest)) {
            whole[whole_count++] = (struct char_range){byte, byte};
        } else if (level.left && charset_overlaps(&run, set)) {
            struct level next = {first, CONTINUATION, CONTINUATIONS, level.left - 1};
            parser_append(parser, expr_pair(arena, EXPR_CONCAT, byte_range(arena, byte, byte),
                                            spell_level(parser, set, rest, next)));
        }
    }
    if (whole_count > 0) {
        size_t bytes = parser_begin_list(parser);
        parser_append(parser, expr_set(arena, charset_of(arena, whole, whole_count)));
        for (uint32_t i = 0; i < level.left; i++)
            parser_append(parser,
                          byte_range(arena, CONTINUATION, CONTINUATION + CONTINUATIONS - 1));
        parser_append(parser, parser_join(parser, EXPR_CONCAT, bytes));
    }
    return parser_join(parser, EXPR_UNION, ways);
}

const struct expr *parser_spell_in_bytes(struct parser *parser, const struct charset *set)
{
    static const struct {
        struct level level;
        struct char_range others[3]; /* the codes that are not spelled so */
    } lengths[] = {
        {{0, 0x00, 128, 0}, {{0x80, CHAR_LIMIT}, {0x80, 0x80}, {0x80, 0x80}}},
        {{0, 0xC0, 32, 1}, {{0, 0x7F}, {0x800, CHAR_LIMIT}, {0, 0}}},
        {{0, 0xE0, 16, 2}, {{0, 0x7FF}, {0xD800, 0xDFFF}, {0x10000, CHAR_LIMIT}}},
        {{0, 0xF0, 5, 3}, {{0, 0xFFFF}, {CHAR_STRAY, CHAR_LIMIT}, {0, 0}}},
        {{CHAR_STRAY, 0x00, 256, 0}, {{0, CHAR_LAST_UNICODE}, {0, 0}, {0, 0}}},
    };
    enum { PAST_ALL = 1 << 21 };
    struct arena *arena = parser->arena;
    const struct charset *outside = charset_complement(arena, set, PAST_ALL);
    size_t ways = parser_begin_list(parser);
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        const struct charset *rest =
            charset_union(arena, outside, charset_of(arena, lengths[i].others, 3));
        const struct charset *members = charset_complement(arena, rest, PAST_ALL);
        if (members->count > 0)
            parser_append(parser, spell_level(parser, members, rest, lengths[i].level));
    }
    return parser_join(parser, EXPR_UNION, ways);
}
