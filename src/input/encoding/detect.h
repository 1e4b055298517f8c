/* What the first block of an input says about all of it. */
#ifndef BSGREP_INPUT_ENCODING_DETECT_H
#define BSGREP_INPUT_ENCODING_DETECT_H

#include "input/encoding/wide.h"

/* The control characters that text does not use: 01-06, 10-1A and 1C-1F. */
static inline bool is_alien_control(uint32_t code)
{
    return code < 0x20 && 0xF7FF007EU >> code & 1;
}

/* Whether `unit` of UTF-16, after `before`, is not found in text. */
static inline bool is_alien_unit(uint32_t before, uint32_t unit)
{
    return is_alien_control(unit) || unit >= 0xFFFE || unit == '\n' << 8 ||
           is_high_surrogate(before) != is_low_surrogate(unit);
}

bool detect_alien_control(struct sample sample);

/* Whether it is UTF-16 without a BOM, and if so in which `form`. */
bool detect_utf16(struct sample sample, struct wide_form *form);

/* Whether it has several CRs and no LF. */
bool detect_lone_cr(struct sample sample);

/* Whether it has both a NUL and a control byte that text does not use. */
bool detect_binary(struct sample sample);

bool detect_utf8(struct sample sample);

#endif
