/* The stream that turns each CR that ends a line by itself into LF. A CRLF stays as it is. */
#ifndef BSGREP_INPUT_ENCODING_LONE_CR_H
#define BSGREP_INPUT_ENCODING_LONE_CR_H

#include "input/stream/stream.h"

struct lone_cr {
    struct stream stream;
    struct stream *from;
    /* A pipe went quiet after a CR, so the line was ended without knowing whether LF follows. */
    bool ended_early;
};

void lone_cr_start(struct lone_cr *lone_cr, struct stream *from);

#endif
