#include "field/address.h"

#include <stdlib.h>
#include <string.h>

#include "base/bitmap.h"

enum { IPV4, IPV6, MAPPED = 0xFFFF, LONGEST_ADDRESS = 45, MOST_TOP_BITS = 20 };

static size_t family_of(uint128 address)
{
    return address >> 32 == MAPPED ? IPV4 : IPV6;
}

/* Reads up to five decimal digits at `*at`. UINT32_MAX if there are none. */
static inline uint32_t read_decimal(struct value text, size_t *at)
{
    uint32_t number = 0;
    size_t start = *at;
    for (; *at < text.size && *at < start + 5 && text.text[*at] - (unsigned)'0' <= 9; ++*at)
        number = 10 * number + (text.text[*at] - (unsigned)'0');
    return *at > start ? number : UINT32_MAX;
}

/* A leading zero is refused, since some programs read such a part as octal. */
static inline bool read_ipv4(struct value text, size_t *at, uint32_t *address)
{
    *address = 0;
    for (int i = 0; i < 4; i++) {
        if (i && (*at == text.size || text.text[(*at)++] != '.'))
            return false;
        size_t start = *at;
        uint32_t part = read_decimal(text, at);
        if (part > UINT8_MAX || (text.text[start] == '0' && *at > start + 1))
            return false;
        *address = *address << 8 | part;
    }
    return true;
}

/* Reads groups of hexadecimal digits with single colons between, up to the end or a "::". Returns
   the number of bits, or more than 128 if the text is wrong. */
static unsigned read_groups(struct value text, size_t *at, uint128 *bits)
{
    enum { WRONG = 256 };
    unsigned count = 0;
    for (*bits = 0; *at < text.size && text.text[*at] != ':';) {
        size_t start = *at;
        uint32_t group = 0;
        if (read_ipv4(text, at, &group) && *at == text.size) {
            *bits = *bits << 32 | group;
            return count + 32;
        }
        for (group = 0, *at = start; *at < text.size && text.text[*at] != ':'; ++*at) {
            unsigned digit = text.text[*at] - (unsigned)'0',
                     letter = (text.text[*at] | CASE_BIT) - (unsigned)'a';
            if ((digit > 9 && letter > 5) || *at == start + 4)
                return WRONG;
            group = group << 4 | (digit <= 9 ? digit : letter + 10);
        }
        *bits = *bits << 16 | group;
        count += 16;
        *at += *at + 1 < text.size && text.text[*at + 1] != ':';
    }
    return count;
}

static bool parse_ipv6(struct value text, uint128 *address)
{
    size_t at = 0;
    unsigned high = text.size <= LONGEST_ADDRESS ? read_groups(text, &at, address) : 0;
    if (at == text.size)
        return high == 128;
    if (high >= 128 || text.size > LONGEST_ADDRESS || at + 1 == text.size ||
        memcmp(text.text + at, "::", 2) != 0)
        return false;
    at += 2;
    uint128 low;
    if (high + read_groups(text, &at, &low) >= 128 || at < text.size)
        return false;
    *address = (high ? *address << (128 - high) : 0) | low;
    return true;
}

bool address_parse(struct value text, uint128 *address)
{
    size_t at = 0;
    uint32_t low;
    if (!read_ipv4(text, &at, &low))
        return parse_ipv6(text, address);
    *address = (uint128)MAPPED << 32 | low;
    return at == text.size;
}

static bool ends_or_has_port(struct value text, size_t at)
{
    return at == text.size ||
           (text.text[at++] == ':' && read_decimal(text, &at) <= UINT16_MAX && at == text.size);
}

/* An address as logs write it: 10.0.0.1:443, [::1]:80, fe80::1%eth0 or ::ffff:10.0.0.1:443. */
static bool parse_spelling(struct value text, uint128 *address)
{
    size_t at = 0;
    uint32_t low;
    if (read_ipv4(text, &at, &low)) {
        *address = (uint128)MAPPED << 32 | low;
        return ends_or_has_port(text, at);
    }
    struct value inside = text;
    if (text.size && *text.text == '[') {
        const uint8_t *close = memchr(text.text, ']', text.size);
        if (!close || !ends_or_has_port(text, (size_t)(close - text.text) + 1))
            return false;
        inside = (struct value){text.text + 1, (size_t)(close - text.text) - 1};
    }
    const uint8_t *zone = memchr(inside.text, '%', inside.size);
    if (zone)
        return parse_ipv6((struct value){inside.text, (size_t)(zone - inside.text)}, address);
    const uint8_t *dot = memchr(inside.text, '.', inside.size);
    const uint8_t *port = dot ? memchr(dot, ':', inside.size - (size_t)(dot - inside.text)) : NULL;
    if (port && ends_or_has_port(inside, (size_t)(port - inside.text)))
        inside.size = (size_t)(port - inside.text);
    return address_parse(inside, address);
}

enum address_entry address_set_add(struct address_set *set, struct value entry, struct error *error)
{
    const uint8_t *slash = memchr(entry.text, '/', entry.size);
    size_t at = slash ? (size_t)(slash - entry.text) : entry.size;
    uint128 address;
    if (!address_parse((struct value){entry.text, at}, &address))
        return ENTRY_IS_TEXT;
    uint32_t width = memchr(entry.text, ':', at) ? 128 : 32;
    at++;
    uint32_t length = slash ? read_decimal(entry, &at) : width;
    if (length > width || at < entry.size) {
        error_set(error, "the length of this network must be a number from 0 to %u", width);
        error->offset = (size_t)(slash - entry.text) + 1;
        return ENTRY_IS_WRONG;
    }
    uint128 hosts = length == width ? 0 : ~(uint128)0 >> (128 - width + length);
    struct address_range range = {address & ~hosts, address | hosts};
    if (VECTOR_PUSH(&set->ranges[family_of(range.first)], range))
        return ENTRY_IS_NETWORK;
    error_no_memory(error);
    return ENTRY_IS_WRONG;
}

static int by_first(const void *left, const void *right)
{
    uint128 a = ((const struct address_range *)left)->first,
            b = ((const struct address_range *)right)->first;
    return (a > b) - (a < b);
}

static size_t sort_and_join(struct address_range *ranges, size_t count)
{
    if (!count)
        return 0;
    qsort(ranges, count, sizeof *ranges, by_first);
    struct address_range *kept = ranges;
    for (size_t i = 1; i < count; i++)
        if (ranges[i].first > kept->last)
            *++kept = ranges[i];
        else if (ranges[i].last > kept->last)
            kept->last = ranges[i].last;
    return (size_t)(kept - ranges) + 1;
}

bool address_set_seal(struct address_set *set)
{
    for (size_t i = IPV4; i <= IPV6; i++)
        set->ranges[i].count = sort_and_join(set->ranges[i].items, set->ranges[i].count);
    size_t count = set->ranges[IPV4].count;
    unsigned bits = 1;
    while (bits < MOST_TOP_BITS && (size_t)1 << bits < 4 * count)
        bits++;
    set->shift = 32 - bits;
    if (!(set->first_by_top = malloc((((size_t)1 << bits) + 1) * sizeof *set->first_by_top)))
        return false;
    for (size_t top = 0, next = 0; top <= (size_t)1 << bits; top++) {
        while (next < count && (uint32_t)set->ranges[IPV4].items[next].last >> set->shift < top)
            next++;
        set->first_by_top[top] = (uint32_t)next;
    }
    return true;
}

/* The usual spelling, read without a branch on the lengths of its parts, which no processor can
 * predict. */
static inline bool parse_bare_ipv4(struct value text, uint128 *address)
{
    uint64_t bits = MAPPED;
    size_t at = 0;
    bool wrong = false;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        uint32_t digits = (uint32_t)word_at(text.text + at) ^ 0x30303030;
        size_t size =
            bits_lowest((((digits & 0x7F7F7F7F) + 0x76767676) | digits | 0x80000000) & 0x80808080) /
            8;
        uint32_t aligned = digits << (24 - 8 * size);
        uint32_t part =
            (aligned & 0xFF) * 100 + (aligned >> 8 & 0xFF) * 10 + (aligned >> 16 & 0xFF);
        wrong |= !size | (part > UINT8_MAX) | ((size > 1) & !(digits & 0xFF)) |
                 ((i < 3) & (text.text[at + size] != '.'));
        bits = bits << 8 | part;
        at += size + 1;
    }
    *address = bits;
    return !wrong && at == text.size + 1;
}

bool address_set_has(const struct address_set *set, struct value value)
{
    uint128 address;
    if (!parse_bare_ipv4(value, &address) && !parse_spelling(value_unquoted(value), &address))
        return false;
    size_t family = family_of(address);
    const struct address_range *ranges = set->ranges[family].items;
    const uint32_t *top = set->first_by_top + ((uint32_t)address >> set->shift);
    size_t low = family == IPV4 ? top[0] : 0;
    for (size_t high = family == IPV4 ? top[1] : set->ranges[family].count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (ranges[middle].last < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set->ranges[family].count && ranges[low].first <= address;
}

void address_set_free(struct address_set *set)
{
    free(set->ranges[IPV4].items);
    free(set->ranges[IPV6].items);
    free(set->first_by_top);
}
