/* How bytes are read as characters. */
#ifndef BSGREP_BASE_TEXT_H
#define BSGREP_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A "stray" is a byte that is not part of a valid UTF-8 sequence. Each is one character. */
enum encoding {
    ENCODING_BYTES,       /* a character is a byte, with the current locale's classes and case */
    ENCODING_UTF8,        /* a stray is the character that it is in Windows-1252 */
    ENCODING_UTF8_STRICT, /* a stray is CHAR_STRAY + byte: in no class, not even `.` or [^a] */
};

enum {
    CHAR_LAST_UNICODE = 0x10FFFF,
    CHAR_STRAY = 0x110000,
    CHAR_LIMIT = CHAR_STRAY + 256, /* every character is below this */
    UTF8_LONGEST = 4,
};

/* The bit in which the two cases of an ASCII letter differ. */
enum { CASE_BIT = 0x20 };

static inline bool is_ascii_letter(size_t byte)
{
    return (byte | CASE_BIT) >= 'a' && (byte | CASE_BIT) <= 'z';
}

struct character {
    uint32_t code;
    uint32_t size; /* in bytes, at least 1 */
};

/* The last character that a class can hold. */
static inline uint32_t text_last_character(enum encoding encoding)
{
    return encoding == ENCODING_BYTES ? UINT8_MAX : CHAR_LAST_UNICODE;
}

/* The rest of text_decode, for a first byte above ASCII. */
struct character text_decode_high(enum encoding encoding, const uint8_t *at, const uint8_t *end);

/* The character that starts at `at`, which is before `end`. */
static inline struct character text_decode(enum encoding encoding, const uint8_t *at,
                                           const uint8_t *end)
{
    if (*at < 0x80 || encoding == ENCODING_BYTES)
        return (struct character){*at, 1};
    if (*at >= 0xC2 && *at < 0xE0 && end - at > 1 && (at[1] & 0xC0) == 0x80)
        return (struct character){(*at & 0x1FU) << 6 | (at[1] & 0x3FU), 2};
    return text_decode_high(encoding, at, end);
}

/* The character that ends just before `at`, a character boundary after `start`. */
struct character text_decode_before(enum encoding encoding, const uint8_t *start,
                                    const uint8_t *at);

/* The stray byte that reads as `code` under `encoding`, or 0 if there is none. */
uint8_t text_stray_for(enum encoding encoding, uint32_t code);

static inline bool utf8_continues(uint8_t byte)
{
    return (byte & 0xC0) == 0x80;
}

static inline bool utf8_can_encode(uint32_t code)
{
    return code <= CHAR_LAST_UNICODE && (code < 0xD800 || code > 0xDFFF);
}

/* Writes a Unicode code point and returns its size. */
static inline size_t utf8_encode(uint32_t code, uint8_t out[UTF8_LONGEST])
{
    if (code < 0x80) {
        out[0] = (uint8_t)code;
        return 1;
    }
    if (code < 0x800) {
        out[0] = (uint8_t)(0xC0 | code >> 6);
        out[1] = (uint8_t)(0x80 | (code & 0x3F));
        return 2;
    }
    size_t size = code < 0x10000 ? 3 : 4;
    out[0] = (uint8_t)(size == 3 ? 0xE0 | code >> 12 : 0xF0 | code >> 18);
    if (size == 4)
        out[1] = (uint8_t)(0x80 | (code >> 12 & 0x3F));
    out[size - 2] = (uint8_t)(0x80 | (code >> 6 & 0x3F));
    out[size - 1] = (uint8_t)(0x80 | (code & 0x3F));
    return size;
}

/* The same for any character: its byte if it is a strict stray, or under ENCODING_BYTES. */
static inline size_t text_encode(enum encoding encoding, uint32_t code, uint8_t out[UTF8_LONGEST])
{
    if (encoding != ENCODING_BYTES && code < CHAR_STRAY)
        return utf8_encode(code, out);
    out[0] = (uint8_t)code;
    return 1;
}

/* The size of the longest prefix of `text` that is valid UTF-8. */
size_t utf8_valid_prefix(const uint8_t *text, size_t size);

/* How many bytes at the end of `text` start a sequence that later bytes might complete. */
size_t utf8_unfinished(const uint8_t *text, size_t size);

#endif
