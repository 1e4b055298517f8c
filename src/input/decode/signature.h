/* Knowing a format by its first bytes, while waiting for no more of them than it takes. */
#ifndef BSGREP_INPUT_DECODE_SIGNATURE_H
#define BSGREP_INPUT_DECODE_SIGNATURE_H

#include "input/decode/stream.h"

struct signature {
    const char *bytes;
    const char *mask; /* the bits that count, or NULL for all */
    size_t size;
    size_t least; /* an input that ends after this many of the bytes is a cut one of the format */
};

enum likeness { UNLIKE, ALIKE_SO_FAR, ALIKE };

/* Compares with the bytes that `stream` holds. */
enum likeness signature_compare(const struct signature *signature, const struct stream *stream);

/* Whether `stream` goes on with `signature`. Waits until that is certain, and takes nothing. */
bool signature_awaits(const struct signature *signature, struct stream *stream);

#endif
