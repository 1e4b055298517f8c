/* Tells, from the start of a line on, whether it is 8-bit text or UTF-16, and at which byte its
   units begin. The answer depends only on the form of the line before and on the bytes from there
   on, and takes no more of them than it needs: as a rule, the line.

   In UTF-16 spaces, digits and line ends have a zero byte, which 8-bit text lacks. Read as UTF-16,
   8-bit text has line ends in the wrong places: "ok\r\n" would be U+6B6F U+0A0D. */
#ifndef BSGREP_INPUT_ENCODING_LINE_FORM_H
#define BSGREP_INPUT_ENCODING_LINE_FORM_H

#include "input/encoding/wide.h"

enum {
    LINE_FORM_MOST_SAMPLE = 64 << 10,
    LINE_FORM_MOST_BACK = 3,
    UTF8_BOM_SIZE = 3,
};

struct line_form {
    struct wide_form form;
    /* Latin UTF-16LE after one extra zero byte, as `tail` leaves it, is also valid UTF-16BE. It is
       read as UTF-16BE, a line at a time, until a line with other characters settles the order. */
    bool order_in_doubt;
};

struct line_question {
    struct line_form before;
    /* The bytes after `zeros` zero bytes. Up to LINE_FORM_MOST_BACK of those lie in front of it. */
    struct sample sample;
    uint64_t zeros;
    bool mid_line;
};

struct line_answer {
    struct line_form form;
    size_t back; /* how many of the zeros are part of the first unit */
    size_t bom;  /* the size of a byte-order mark that begins there, or 0 */
    size_t sure; /* with the order in doubt: the bytes that read the same in both */
};

/* False if it takes a larger sample, which is never so for a whole one. */
bool line_form_decide(const struct line_question *question, struct line_answer *answer);

bool line_form_has_utf8_bom(struct sample sample);

/* Whether a BOM of UTF-16 or UTF-32 comes next. If so, it is in `answer`. */
bool line_form_find_bom(const struct line_question *question, struct line_answer *answer);

#endif
