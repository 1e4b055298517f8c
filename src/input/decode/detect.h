/* What the first block of an input says about all of it. */
#ifndef BSGREP_INPUT_DECODE_DETECT_H
#define BSGREP_INPUT_DECODE_DETECT_H

#include "input/decode/wide.h"

struct sample {
    const uint8_t *text;
    size_t size;
    bool whole; /* the input ends here */
};

/* Whether it is UTF-16 without a mark, and if so in which `form`. */
bool detect_utf16(struct sample sample, struct wide_form *form);

/* Whether it has several CRs and no LF. */
bool detect_lone_cr(struct sample sample);

/* Whether it has both a NUL and a control byte that text does not use. */
bool detect_binary(struct sample sample);

bool detect_utf8(struct sample sample);

#endif
