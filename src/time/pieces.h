/* The pieces that stamps are made of: digits, fractions, zones and names.

   Each `take` function reads one at `*at`, and moves past it if it is there. None needs to know
   where the line ends, since no piece can hold a terminator. */
#ifndef BSGREP_TIME_PIECES_H
#define BSGREP_TIME_PIECES_H

#include <string.h>

#include "time/reading.h"

static inline bool is_digit(uint8_t byte)
{
    return (unsigned)byte - '0' < 10;
}

static inline bool is_capital(uint8_t byte)
{
    return (unsigned)byte - 'A' < 26;
}

static inline bool is_letter(uint8_t byte)
{
    return is_capital(byte & 0xDF);
}

static inline bool is_alphanumeric(uint8_t byte)
{
    return is_digit(byte) || is_letter(byte);
}

static inline bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

static inline bool take_byte(const uint8_t **at, uint8_t byte)
{
    if (**at != byte)
        return false;
    ++*at;
    return true;
}

static inline bool take_text(const uint8_t **at, const char *text)
{
    size_t size = 0;
    for (; text[size]; size++)
        if ((*at)[size] != (uint8_t)text[size])
            return false;
    *at += size;
    return true;
}

/* Exactly so many digits, which make at most `most`. */
static inline bool take_digits(const uint8_t **at, int digits, int most, int *number)
{
    int value = 0;
    for (int i = 0; i < digits; i++) {
        if (!is_digit((*at)[i]))
            return false;
        value = value * 10 + (*at)[i] - '0';
    }
    if (value > most)
        return false;
    *at += digits;
    *number = value;
    return true;
}

/* The digits after a decimal point, as a part of a second. Those past the ninth are dropped. */
static inline duration take_decimals(const uint8_t **at)
{
    static const int32_t scales[] = {1000000000, 100000000, 10000000, 1000000, 100000,
                                     10000,      1000,      100,      10,      1};
    const uint8_t *text = *at;
    duration value = 0;
    size_t digits = 0;
    for (; digits < 9 && is_digit(text[digits]); digits++)
        value = value * 10 + text[digits] - '0';
    for (text += digits; is_digit(*text);)
        text++;
    *at = text;
    return value * scales[digits];
}

/* ".123" or ",123", or else nothing, which is 0. */
static inline duration take_fraction(const uint8_t **at)
{
    if ((**at != '.' && **at != ',') || !is_digit((*at)[1]))
        return 0;
    ++*at;
    return take_decimals(at);
}

/* +01, +0100 or +01:00, in seconds east. */
static inline bool take_offset(const uint8_t **at, int *offset)
{
    const uint8_t *text = *at;
    int hours, minutes = 0, sign = *text == '-' ? -1 : 1;
    if (!(take_byte(&text, '+') || take_byte(&text, '-')) || !take_digits(&text, 2, 23, &hours))
        return false;
    text += *text == ':' && is_digit(text[1]);
    if (is_digit(*text) && !take_digits(&text, 2, 59, &minutes))
        return false;
    *offset = sign * (hours * 3600 + minutes * 60);
    *at = text;
    return true;
}

/* What may follow a clock, with or without a space: Z, UTC, GMT, an offset, or UTC+1 and the like.
   It must not be the start of a longer word or number. */
bool take_zone(const uint8_t **at, int *offset);

/* The number, from 1, of the English month or weekday that these letters name in any case, in full
   or by its first three. Else 0. */
int month_named(const uint8_t *letters, size_t size);
int weekday_named(const uint8_t *letters, size_t size);

#endif
