/* Tests for whether bytes are a line of 8-bit text and not UTF-16. None is proof, since any two
   ASCII letters are also one Chinese character. Callers choose a stricter or a looser test. */
#ifndef BSGREP_INPUT_ENCODING_BYTE_LINE_H
#define BSGREP_INPUT_ENCODING_BYTE_LINE_H

#include "input/encoding/wide.h"

enum {
    EVIDENT = 24,       /* so many bytes of UTF-16 are hardly ever clean UTF-8 */
    MOST_LF_BYTES = 16, /* so many line ends of 8-bit text are too many for one line of UTF-16 */
    /* The high byte of U+4E0A, "above", and U+4E00, "one". Many Chinese words begin with them, and
       their low bytes pass for LF and NUL. */
    ABOVE = 0x4E,
};

/* UNSURE asks for a larger sample. */
enum verdict { NO, YES, UNSURE };

/* The bytes in front of the first LF or NUL. They are whole if that is an LF. */
struct sample byte_line_first(struct sample sample);

/* After 8-bit text: whether `sample` clearly begins with more of it. */
enum verdict byte_line_is_evident(struct sample sample);

/* At the start of an input, or after a hole: whether `sample` probably begins with 8-bit text. */
bool byte_line_is_likely(struct sample sample);

/* Stronger signs, for a line from byte_line_first that follows UTF-16. */
bool byte_line_ends_in_crlf(struct sample line);
bool byte_line_has_words(struct sample line);
bool byte_line_is_prose(struct sample line); /* whatever ends it */

/* Whether `unit` of UTF-16, after `before`, is more likely the end of an 8-bit line. */
bool byte_line_end_shows(struct wide_form form, uint32_t before, uint32_t unit);

/* After UTF-16: whether bytes that show no clear sign of either form can be 8-bit text. */
bool byte_lines_are_plausible(struct sample sample, bool mid_line);

#endif
