#include "regex/syntax/fold.h"

#include <ctype.h>

#include "regex/syntax/unicode_tables.h"

/* The index of the first entry of unicode_cases that is not below `code`. */
static size_t find_case(uint32_t code)
{
    size_t low = 0;
    for (size_t high = unicode_case_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (unicode_cases[middle].code < code)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint32_t fold_ascii(uint32_t code)
{
    return code >= 'A' && code <= 'Z' ? code + ('a' - 'A') : code;
}

uint32_t fold_char(enum encoding encoding, uint32_t code)
{
    if (encoding == ENCODING_BYTES)
        return code > UINT8_MAX ? code : (uint32_t)tolower(toupper((int)code));
    if (code < 0x80)
        return fold_ascii(code);
    size_t at = find_case(code);
    if (at == unicode_case_count || unicode_cases[at].code != code)
        return code;
    /* A ring ascends, so its one step down leads to its least member. */
    while (unicode_cases[at].next > at)
        at = unicode_cases[at].next;
    return fold_ascii(unicode_cases[unicode_cases[at].next].code);
}

static const struct charset *other_bytes(struct arena *arena, const struct charset *set)
{
    bool wanted[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < set->count; i++)
        for (uint32_t c = set->ranges[i].first; c <= set->ranges[i].last && c <= UINT8_MAX; c++)
            wanted[fold_char(ENCODING_BYTES, c)] = true;
    struct char_range found[UINT8_MAX + 1];
    size_t count = 0;
    for (uint32_t c = 0; c <= UINT8_MAX; c++)
        if (wanted[fold_char(ENCODING_BYTES, c)] && !charset_has(set, c))
            found[count++] = (struct char_range){c, c};
    return charset_of(arena, found, count);
}

static const struct charset *other_code_points(struct arena *arena, const struct charset *set)
{
    struct char_range *found = NULL;
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        for (size_t at = find_case(set->ranges[i].first);
             at < unicode_case_count && unicode_cases[at].code <= set->ranges[i].last; at++) {
            for (size_t other = unicode_cases[at].next; other != at;
                 other = unicode_cases[other].next) {
                uint32_t code = unicode_cases[other].code;
                if (!charset_has(set, code))
                    ARENA_PUSH(arena, found, count, ((struct char_range){code, code}));
            }
        }
    }
    return charset_of(arena, found, count);
}

const struct charset *fold_charset(struct arena *arena, enum encoding encoding,
                                   const struct charset *set)
{
    return charset_union(arena, set,
                         encoding == ENCODING_BYTES ? other_bytes(arena, set)
                                                    : other_code_points(arena, set));
}
