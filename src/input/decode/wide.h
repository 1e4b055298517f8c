/* UTF-16 and UTF-32 to UTF-8. The C library's iconv is ten times slower at this. */
#ifndef BSGREP_INPUT_DECODE_WIDE_H
#define BSGREP_INPUT_DECODE_WIDE_H

#include "input/decode/stream.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD };

struct wide_form {
    size_t unit; /* 2 or 4 bytes */
    bool big_endian;
};

static inline uint32_t wide_unit(struct wide_form form, const uint8_t *at)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < form.unit; i++)
        unit = unit << 8 | at[form.big_endian ? i : form.unit - 1 - i];
    return unit;
}

static inline bool is_high_surrogate(uint32_t unit)
{
    return unit >= 0xD800 && unit < 0xDC00;
}

static inline bool is_low_surrogate(uint32_t unit)
{
    return unit >= 0xDC00 && unit < 0xE000;
}

/* Converts whole characters while `room` has UTF8_LONGEST bytes, and returns how much of `text` it
   took. A unit that is no character becomes U+FFFD. */
size_t wide_convert(struct wide_form form, const uint8_t *text, size_t size, struct room *room);

#endif
