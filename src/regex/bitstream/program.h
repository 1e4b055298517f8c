/* What streams_build makes and streams_run interprets. */
#ifndef BSGREP_REGEX_BITSTREAM_PROGRAM_H
#define BSGREP_REGEX_BITSTREAM_PROGRAM_H

#include "base/simd/dispatch.h"
#include "regex/bitstream/bitstream.h"

enum {
    STREAM_MARGIN = 8,          /* zero words before each stream */
    STREAM_LONGEST_SHIFT = 256, /* bits, which must fit in the margin */
    STREAM_MOST_MASKS = 256,
    STREAM_MOST_PASSES = 4096,
    STREAM_MOST_STARS = 64,
    STREAM_LONGEST_STRING = 64,
    STREAM_WIDEST_OVERLAP = 32, /* words */
};

/* A mask is a stream that depends on the text alone. It is worked out when first needed. */
enum mask_kind {
    MASK_ALL,
    MASK_CLASS,    /* the byte before the offset is one of `bytes` */
    MASK_CRLF_END, /* a terminator, or a CR and a terminator, stand at the offset */
    MASK_AND,      /* `a` held `shift` bytes earlier, and `b` holds */
    MASK_OR,
    MASK_NOT,
    MASK_AHEAD, /* `a` holds one byte later */
};

struct mask {
    enum mask_kind kind;
    uint32_t a, b, shift;
    struct byteset bytes;
};

/* A step takes cursors to cursors. */
enum step_kind {
    STEP_READ,     /* over `shift` bytes, to where `mask` holds */
    STEP_MAY_READ, /* that, or stay */
    STEP_STAR,     /* over any number of bytes of the class `mask` */
    STEP_UNION,    /* through any of `paths` */
    STEP_REPEAT,   /* through the one path, `min` to `max` times */
};

struct path {
    struct step *steps;
    size_t count;
};

struct step {
    enum step_kind kind;
    uint32_t mask, shift, min, max;
    uint32_t star; /* the number of a STEP_STAR */
    const struct path *paths;
    size_t path_count;
    /* So many steps from this one on each read one byte, which is value[i] once loose[i] is set in
     * it. */
    uint32_t string_size;
    const uint8_t *value, *loose;
};

struct stream_program {
    struct path path;
    struct mask *masks;      /* the first is MASK_ALL */
    struct byte_test *tests; /* beside them, for each MASK_CLASS */
    size_t mask_count;
    size_t depth; /* of paths within paths */
    size_t passes;
    /* Where only stars read without bound, a line can be cut. The next tile begins this many words
       before the cut, and each star gets back the cursors that it had there. Else 0. */
    size_t overlap;
    size_t star_count;
    uint8_t terminator;
    bool may_split_crlf; /* a cursor can stop between the two, where it must not count */
};

/* Streams have a multiple of 8 words. `to` is none of the inputs unless it is said to be. Those
   that return a bool tell whether their last output has any bit. */
struct stream_kernels {
    bool (*read)(uint64_t *to, const uint64_t *from, unsigned shift, const uint64_t *mask,
                 size_t words);
    void (*may_read)(uint64_t *to, const uint64_t *from, unsigned shift, const uint64_t *mask,
                     size_t words);
    void (*star)(uint64_t *to, const uint64_t *from, const uint64_t *mask, size_t words);
    /* `to` may be `a`. */
    void (*unite)(uint64_t *to, const uint64_t *a, const uint64_t *b, size_t words);
    /* The same, and `fresh`, which may be `found`, gets what `known` lacked. */
    bool (*absorb)(uint64_t *to, const uint64_t *known, const uint64_t *found, uint64_t *fresh,
                   size_t words);
    void (*negate)(uint64_t *to, const uint64_t *from, size_t words);
    void (*look_ahead)(uint64_t *to, const uint64_t *from, size_t words);
    void (*find_crlf_ends)(uint64_t *to, const uint8_t *text, uint8_t terminator, size_t words);
};

DISPATCH(stream_kernels)

#endif
