/* UTF-16 and UTF-32 to UTF-8. The C library's iconv is ten times slower at this. */
#ifndef BSGREP_INPUT_ENCODING_WIDE_H
#define BSGREP_INPUT_ENCODING_WIDE_H

#include "input/stream/stream.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD };

struct wide_form {
    size_t unit; /* 2 or 4 bytes, or 1 for 8-bit text */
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

/* A "narrow" unit is ASCII or Latin-1. Its zero byte is the main sign of UTF-16. */
static inline bool is_narrow(uint32_t unit)
{
    return unit && unit <= UINT8_MAX;
}

static inline bool has_lf_byte(uint32_t unit)
{
    return (unit & 0xFF) == '\n' || unit >> 8 == '\n';
}

/* Whether another encoding or alignment may begin with `unit`: at a line start, in a hole, or where
   8-bit text would have a line end. */
static inline bool wide_is_suspect(uint32_t unit, bool starts_line)
{
    return !is_narrow(unit) && (starts_line || !unit || has_lf_byte(unit));
}

/* Converts whole characters while `room` has UTF8_LONGEST bytes, up to a suspect unit other than
   the first, and returns how much of `text` it took. A unit that is no character becomes U+FFFD. */
size_t wide_convert(struct wide_form form, bool plain, const uint8_t *text, size_t size,
                    struct room *room);

/* How many bytes at the start of `text` are narrow units of UTF-16BE. */
size_t wide_narrow_prefix(const uint8_t *text, size_t size);

#endif
