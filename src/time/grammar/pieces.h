/* The pieces that stamps are made of, and a cursor to read them with. Nothing here needs to know
   where the line ends, since no piece can hold a terminator. */
#ifndef BSGREP_TIME_GRAMMAR_PIECES_H
#define BSGREP_TIME_GRAMMAR_PIECES_H

#include <string.h>

#include "base/text.h"
#include "time/reading.h"

enum { ESCAPE = 0x1B };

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

static inline bool is_space_or_tab(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

static inline bool is_one_of(uint8_t byte, const char *bytes)
{
    for (; *bytes; bytes++)
        if (byte == (uint8_t)*bytes)
            return true;
    return false;
}

/* Each `take` function reads a piece at `*at`, and moves past it if it is there. */

static inline bool take_byte(const uint8_t **at, uint8_t byte)
{
    if (**at != byte)
        return false;
    ++*at;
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
    for (text += digits; is_digit(*text) && text - *at < 64;)
        text++;
    *at = text;
    return value * scales[digits];
}

/* The size of the colour code that `text` begins with, or 0. */
size_t colour_code_size(const uint8_t *text);

/* Whether it has the digits and dashes of 2026-03-09, and no further digit. */
bool begins_with_iso_date(const uint8_t *text);

/* The number, from 1, of the English month or weekday that these letters name in any case, in full
   or by its first three. Else 0. */
int month_named(const uint8_t *letters, size_t size);
int weekday_named(const uint8_t *letters, size_t size);

/* Whether `words`, in lower case and each between spaces, include this one in any case. */
bool is_among_words(const uint8_t *letters, size_t size, const char *words);

/* A place in a line, and the range of bytes that have been looked at. All are offsets from
   `anchor`. */
struct stamp_cursor {
    const uint8_t *anchor;
    int line_start; /* 0 or less */
    int at;
    int low, high;
};

/* The byte that is so far after the cursor. */
static inline uint8_t peek(struct stamp_cursor *cursor, int distance)
{
    int at = cursor->at + distance;
    cursor->high = at < cursor->high ? cursor->high : at + 1;
    return cursor->anchor[at];
}

/* The byte that is so far before it, from 1, or 0 before the line. */
static inline uint8_t peek_back(struct stamp_cursor *cursor, int distance)
{
    int at = cursor->at - distance;
    at = at < cursor->line_start ? cursor->line_start - 1 : at;
    cursor->low = at < cursor->low ? at : cursor->low;
    return at < cursor->line_start ? 0 : cursor->anchor[at];
}

static inline bool pass_byte(struct stamp_cursor *cursor, uint8_t byte)
{
    bool is_there = peek(cursor, 0) == byte;
    cursor->at += is_there;
    return is_there;
}

/* How many digits begin so far after the cursor, counting no further than `most`. */
static inline int count_digits(struct stamp_cursor *cursor, int distance, int most)
{
    int count = 0;
    while (count < most && is_digit(peek(cursor, distance + count)))
        count++;
    return count;
}

static inline int digits_value(const uint8_t *digits, int count)
{
    int value = 0;
    for (int i = 0; i < count; i++)
        value = value * 10 + digits[i] - '0';
    return value;
}

/* Moves past digits that have been counted. */
static inline int pass_number(struct stamp_cursor *cursor, int count)
{
    cursor->at += count;
    return digits_value(cursor->anchor + cursor->at - count, count);
}

#endif
