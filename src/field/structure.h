/* The scans that find a line's structure: its columns, its strings and the nesting of its JSON.

   They follow only quotes and brackets, and check no syntax. A string runs from a double quote to
   the next one that no backslash escapes. Outside strings, { and [ go one level deeper, and } and ]
   one level back. Each scan starts afresh, so damage stays in its line.

   structure_kernel.c does this with bitmaps, 64 bytes at a time, and may read BLOCK_PAD bytes past
   `end`. structure.c does it byte by byte, and is what the kernels are checked against. */
#ifndef BSGREP_FIELD_STRUCTURE_H
#define BSGREP_FIELD_STRUCTURE_H

#include "base/bitmap.h"
#include "base/simd/dispatch.h"
#include "field/field.h"

struct structure_kernels {
    /* Lists the units whose last byte `marks` has, without that byte. `ends` has the last byte of
       every unit. It may write one more than it returns. */
    size_t (*list_units)(const uint64_t *marks, const uint64_t *ends, size_t size,
                         struct span *units);
    /* Column `index`, from 0, between runs of blanks. It is empty if there is none. */
    struct span (*column)(const uint8_t *text, size_t end, uint64_t index);
    /* Passes over `*count` delimiters, but stops at the first column that has a quote. Returns
       where the column that it has come to starts, and leaves in `*count` the delimiters still to
       pass. */
    size_t (*skip_delimiters)(const uint8_t *text, size_t end, uint8_t delimiter, uint64_t *count);
    /* The closing quote of the string that `at` is in, or `end`. Sets `*escaped` if a backslash
     * comes first. */
    size_t (*string_end)(const uint8_t *text, size_t at, size_t end, bool *escaped);
    /* From `at`, directly inside an object or array: the opening quote of the next string at that
       level that passes may_be_key, or else the closing bracket, or else `end`. With no key text,
       it passes over all strings. */
    size_t (*next_member)(const uint8_t *text, size_t at, size_t end, struct value key);
    /* The next place outside strings where `key` stands before = or a dot, or else `end`. At first,
       `*in_string` tells of `at`. If there is no such place, it then tells of `end`. */
    size_t (*next_pair)(const uint8_t *text, size_t at, size_t end, struct value key,
                        bool *in_string);

    /* For field_find_many, and NULL in the plain set. Each gives a place for each line, or an empty
       one. The first is that of a column. The second is that of the word after the first key=, if
       that follows a space. */
    void (*find_columns)(const uint8_t *text, const struct span *lines, size_t count,
                         uint64_t index, struct span *places);
    void (*find_words)(const uint8_t *text, const struct span *lines, size_t count,
                       struct value key, struct span *places);
};

DISPATCH(structure_kernels)

extern const struct structure_kernels structure_plain;

static inline bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t' || byte == '\n';
}

/* As !memcmp, and quicker for short texts. It reads both in whole words. */
static inline bool same_bytes(const uint8_t *text, const uint8_t *other, size_t size)
{
    size_t at = 0;
    for (; size - at > sizeof(uint64_t); at += sizeof(uint64_t))
        if (word_at(text + at) != word_at(other + at))
            return false;
    return !size || !((word_at(text + at) ^ word_at(other + at)) << (64 - 8 * (size - at)));
}

/* Whether the string whose inside starts at `at` may be `key`, or `key` and a dot and more. A
   backslash in it could stand for anything, and any string may be the empty key. */
static inline bool may_be_key(const uint8_t *text, size_t at, size_t end, struct value key)
{
    if (key.size >= end - at)
        return false;
    if (!key.size || ((text[at + key.size] == '"' || text[at + key.size] == '.') &&
                      same_bytes(text + at, key.text, key.size)))
        return true;
    size_t same = 0;
    while (same < key.size && text[at + same] == key.text[same] && text[at + same] != '\\')
        same++;
    return text[at + same] == '\\';
}

static inline bool is_key_of_pair(const uint8_t *text, size_t at, size_t end, struct value key)
{
    return key.size < end - at && (text[at + key.size] == '=' || text[at + key.size] == '.') &&
           same_bytes(text + at, key.text, key.size);
}

#endif
