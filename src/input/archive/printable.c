#include "input/archive/printable.h"

#include <string.h>

#include "base/text.h"

static bool is_printable(uint32_t code)
{
    return code >= ' ' && !(code >= 0x7F && code <= 0x9F) && !(code >= 0x2028 && code <= 0x202E) &&
           !(code >= 0x2066 && code <= 0x2069) && code < CHAR_STRAY;
}

size_t printable_copy(char *to, size_t room, const char *text, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    const uint8_t *at = (const uint8_t *)text, *end = at + size;
    size_t used = 0;
    while (at < end) {
        struct character next = text_decode(ENCODING_UTF8_STRICT, at, end);
        const char spelled[] = {'\\', 'x', digits[*at >> 4], digits[*at & 0xF]};
        bool printable = is_printable(next.code);
        size_t count = printable ? next.size : sizeof spelled;
        if (count > room - used)
            break;
        memcpy(to + used, printable ? (const char *)at : spelled, count);
        used += count;
        at += printable ? next.size : 1;
    }
    return used;
}
