#include "regex/alphabet/symbols.h"

/* Whether `expr` could tell one `code` from several in a row. It cannot if it reads `code` only
   under a star, and has no assertion that holds between two of them. */
static bool counts(const struct expr *expr, uint32_t code)
{
    switch (expr->kind) {
    case EXPR_SET:
        return charset_has(expr->set, code);
    case EXPR_EMPTY:
        return expr->contexts != CONTEXTS_ALL &&
               expr->contexts & (CONTEXT(SIDE_OTHER, SIDE_OTHER) | CONTEXT(SIDE_WORD, SIDE_WORD));
    case EXPR_REPEAT:
        if (expr->children[0]->kind == EXPR_SET && !expr->min && expr->max == EXPR_UNBOUNDED)
            return false;
        break;
    case EXPR_COMPLEMENT:
    case EXPR_INTERSECT:
        return true;
    default:
        break;
    }
    for (size_t i = 0; i < expr->count; i++)
        if (counts(expr->children[i], code))
            return true;
    return false;
}

/* Whether reading each byte of a multibyte character as that character gives the same result. */
static bool bytes_will_do(const struct symbol_map *map, const struct expr *const *exprs,
                          size_t count)
{
    const struct alphabet *alphabet = map->alphabet;
    uint32_t limit = map->rules.encoding == ENCODING_UTF8 ? CHAR_STRAY : CHAR_LIMIT;
    uint32_t symbol = alphabet_symbol(alphabet, 0x80);
    for (size_t i = 0; alphabet->intervals[i].first < limit; i++)
        if (alphabet->intervals[i].first > 0x80 && alphabet->intervals[i].symbol != symbol)
            return false;
    for (size_t i = 0; i < count; i++)
        if (counts(exprs[i], 0x80))
            return false;
    return true;
}

const struct symbol_map *symbol_map_build(struct arena *arena, const struct expr *const *exprs,
                                          size_t count, const struct text_rules *rules)
{
    const uint8_t apart[] = {rules->terminator, '\r'};
    const struct alphabet *alphabet =
        alphabet_build(arena, exprs, count, rules->word, apart, sizeof apart);
    struct symbol_map *map = ARENA_NEW(arena, struct symbol_map, 1);
    *map = (struct symbol_map){.alphabet = alphabet, .rules = *rules};
    for (uint32_t byte = 0, i = 0; byte < 256; byte++) {
        i += alphabet->intervals[i + 1].first == byte;
        map->of_byte[byte] = (uint8_t)alphabet->intervals[i].symbol;
    }
    while (map->first_high < alphabet->count && alphabet->samples[map->first_high] < 0x80)
        map->first_high++;
    if (rules->encoding == ENCODING_BYTES || bytes_will_do(map, exprs, count))
        return map;

    size_t high = alphabet->count - map->first_high;
    map->narrowing = high > 0x80 ? NARROWING_TOO_WIDE : NARROWING_NEEDED;
    /* Bytes that narrow text never has copy a neighbour, which keeps sets of bytes simple. */
    for (uint32_t i = 0; i < 0x80; i++)
        map->of_byte[0x80 + i] = i < high ? (uint8_t)(map->first_high + i) : map->of_byte[0x7F + i];
    return map;
}

struct byteset symbol_bytes_of(const struct symbol_map *map, const struct charset *set)
{
    struct byteset bytes = {0};
    /* A single ASCII character, the usual set in a long list, is a class by itself. */
    if (set->count == 1 && set->ranges->first == set->ranges->last && set->ranges->last < 0x80) {
        byteset_add(&bytes, (uint8_t)set->ranges->first);
        return bytes;
    }
    bool inside = false;
    for (size_t byte = 0; byte < 256; byte++) {
        if (!byte || map->of_byte[byte] != map->of_byte[byte - 1])
            inside = charset_has(set, map->alphabet->samples[map->of_byte[byte]]);
        if (inside)
            byteset_add(&bytes, (uint8_t)byte);
    }
    return bytes;
}
