#include "base/text.h"

#include <string.h>

/* Windows-1252 from 0x80 to 0x9F. Above that it is Latin-1; its five gaps keep their number. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

static struct character stray(enum encoding encoding, uint8_t byte)
{
    if (encoding == ENCODING_UTF8_STRICT)
        return (struct character){CHAR_STRAY + (uint32_t)byte, 1};
    return (struct character){byte < 0xA0 ? windows_1252[byte - 0x80] : byte, 1};
}

static uint32_t size_announced_by(uint8_t lead)
{
    return lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
}

struct character text_decode_high(enum encoding encoding, const uint8_t *at, const uint8_t *end)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t size = size_announced_by(*at);
    if (size == 1 || size > (size_t)(end - at))
        return stray(encoding, *at);
    uint32_t code = *at & (0x7FU >> size);
    for (uint32_t i = 1; i < size; i++) {
        if (!utf8_continues(at[i]))
            return stray(encoding, *at);
        code = code << 6 | (at[i] & 0x3FU);
    }
    if (code < least[size] || !utf8_can_encode(code))
        return stray(encoding, *at);
    return (struct character){code, size};
}

struct character text_decode_before(enum encoding encoding, const uint8_t *start, const uint8_t *at)
{
    const uint8_t *lead = at - 1;
    if (*lead < 0x80 || encoding == ENCODING_BYTES)
        return (struct character){*lead, 1};
    while (lead > start && at - lead < UTF8_LONGEST && utf8_continues(*lead))
        lead--;
    struct character found = text_decode(encoding, lead, at);
    return lead + found.size == at ? found : stray(encoding, at[-1]);
}

uint8_t text_stray_for(enum encoding encoding, uint32_t code)
{
    if (encoding == ENCODING_BYTES || code < 0x80)
        return 0;
    if (encoding == ENCODING_UTF8_STRICT)
        return code >= CHAR_STRAY ? (uint8_t)(code - CHAR_STRAY) : 0;
    if (code >= 0xA0 && code <= 0xFF)
        return (uint8_t)code;
    for (size_t i = 0; i < 32; i++)
        if (windows_1252[i] == code)
            return (uint8_t)(0x80 + i);
    return 0;
}

size_t utf8_valid_prefix(const uint8_t *text, size_t size)
{
    size_t at = 0;
    while (at < size) {
        uint64_t word;
        if (size - at >= sizeof word) {
            memcpy(&word, text + at, sizeof word);
            if (!(word & 0x8080808080808080U)) {
                at += sizeof word;
                continue;
            }
        }
        struct character next = text_decode(ENCODING_UTF8_STRICT, text + at, text + size);
        if (next.code >= CHAR_STRAY)
            break;
        at += next.size;
    }
    return at;
}

size_t utf8_unfinished(const uint8_t *text, size_t size)
{
    for (size_t back = 1; back < UTF8_LONGEST && back <= size; back++)
        if (!utf8_continues(text[size - back]))
            return size_announced_by(text[size - back]) > back ? back : 0;
    return 0;
}
