/* The stream that converts text to UTF-8. Whatever is not a character of its encoding becomes
   U+FFFD, one unit at a time, so that the line end after it is never lost. */
#ifndef BSGREP_INPUT_DECODE_CONVERT_H
#define BSGREP_INPUT_DECODE_CONVERT_H

#include <iconv.h>

#include "input/decode/wide.h"

struct converter {
    struct stream stream;
    struct stream *from;
    struct wide_form form; /* for iconv only the unit counts, and may be 1 */
    bool by_iconv;
    bool has_iconv; /* `iconv` is open; it is kept from one input to the next */
    iconv_t iconv;
};

/* Whether iconv can convert from `name`. */
bool converter_knows(const char *name, struct error *error);

bool converter_start_wide(struct converter *converter, struct stream *from, struct wide_form form,
                          struct error *error);

/* `name` must be the same each time for one converter. */
bool converter_start_named(struct converter *converter, struct stream *from, const char *name,
                           struct error *error);

void converter_release(struct converter *converter);

#endif
