/* Vector scans that know no pattern. All text here needs BLOCK_PAD readable bytes on both sides,
   and all bitmaps need bits_room(size) words. */
#ifndef BSGREP_BASE_SCAN_H
#define BSGREP_BASE_SCAN_H

#include "base/block.h"
#include "base/byteset.h"
#include "base/simd/dispatch.h"

struct text_flags {
    bool has_nul;
    bool ascii;
    bool may_have_mark; /* it has a byte as high as the first of UTF-8's byte-order mark */
};

/* Places in a text, in order. Each line that matches has at least one. */
struct candidates {
    size_t *places;
    size_t count, room;
};

/* The first pass over a text waits for memory, so other work can be done in it at little cost. */
struct first_pass {
    const uint8_t *from;
    size_t size;
    /* Where to set the bit of each terminator, or NULL. Bits past `size` mean nothing. */
    uint64_t *ends;
    /* To be listed, or NULL. The text is then whole lines, and may change meanwhile. */
    struct candidates *candidates;
};

struct scan_kernels {
    /* All flags in one pass. */
    struct text_flags (*text_flags)(const uint8_t *text, size_t size);
    /* Copies, and gives the flags. `from` needs no padding in front, and may change meanwhile. */
    struct text_flags (*copy)(const uint8_t *from, size_t size, uint8_t *to);

    /* The first offset at which the two bytes of `pair` stand, or `size`. */
    size_t (*find_pair)(const uint8_t *text, size_t size, const char pair[2]);
    bool (*is_utf8)(const uint8_t *text, size_t size);
    size_t (*count_byte)(const uint8_t *text, size_t size, uint8_t byte);
    /* The set bits of a bitmap over `size` bytes. */
    size_t (*count_bits)(const uint64_t *bits, size_t size);
    /* The set bits from `start` up to `end`, which is within the bitmap. */
    size_t (*count_bits_between)(const uint64_t *bits, size_t start, size_t end);
    /* As bits_next, and faster where few bits are set. */
    size_t (*next_bit)(const uint64_t *bits, size_t from, size_t size);
    /* Sets the bit of each `byte` in `text`, and clears the others. */
    void (*mark_byte)(const uint8_t *text, size_t size, uint8_t byte, uint64_t *bits);
    /* Flips the bits that `mask` has. With the line ends as `mask`, that inverts a selection. It
       overwrites the slack words of `bits`. */
    void (*flip_bits)(uint64_t *bits, const uint64_t *mask, size_t size);
    /* The offset at which the line that holds offset `at` starts. */
    size_t (*line_start)(const uint8_t *text, size_t at, uint8_t terminator);
    /* The offset of that line's terminator. */
    size_t (*line_end)(const uint8_t *text, size_t at, uint8_t terminator);
    /* Fills `words` words with a bit for each byte that passes `test`. */
    void (*mark_test)(const uint8_t *text, size_t words, const struct byte_test *test,
                      uint64_t *bits);
    /* Sets the mark of each line that has a bit in `places`, its terminator's included, unless
       `crlf` is set and a CR precedes that. `places` is read in whole vectors. Returns whether
       there is a place after the last terminator. */
    bool (*mark_lines)(const uint8_t *text, size_t size, const uint64_t *places, uint8_t terminator,
                       bool crlf, uint64_t *marks);
    /* Lists the lines that `marks` has, without their terminators, and returns their number. */
    size_t (*list_lines)(struct block block, const uint64_t *marks, uint8_t terminator,
                         struct span *lines);
    /* Copies listed lines, with their terminators, one after another. `to` needs padding too. */
    void (*copy_lines)(const uint8_t *text, const struct span *lines, size_t count, uint8_t *to);
};

DISPATCH(scan_kernels)

#endif
