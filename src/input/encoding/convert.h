/* A named encoding to UTF-8, through iconv. Whatever is not a character of it becomes U+FFFD. Each
   line is converted by itself, so that neither damage nor a shift left open reaches the next. */
#ifndef BSGREP_INPUT_ENCODING_CONVERT_H
#define BSGREP_INPUT_ENCODING_CONVERT_H

#include <iconv.h>

#include "input/encoding/wide.h"

/* The least room to convert into. One character of a code page can be several of Unicode. */
enum { CONVERT_GRAIN = 32 };

/* All zeros can be started. */
struct converter {
    bool open; /* `iconv` is kept from one input to the next */
    iconv_t iconv;
    struct wide_form form; /* a unit of 1 for a code page */
    int newline;           /* the byte that ends a line of a code page, or -1 */
    bool keeps_ascii;      /* ASCII stands for itself */
    bool single_byte;      /* it keeps ASCII, and each byte is a character */
    bool is_shift_jis; /* for which iconv gives a yen sign and an overline in place of \ and ~ */
    bool after_damage; /* the next unit, if it is bad, already has its U+FFFD */
    bool fresh;        /* at the start of a line */
};

/* Whether iconv can convert from `name`. */
bool converter_knows(const char *name, struct error *error);

/* `name` must be the same each time for one converter. */
bool converter_start(struct converter *converter, const char *name, struct error *error);

/* Converts while `room` has CONVERT_GRAIN bytes, and returns how much of `sample` it took. It
   leaves an unfinished character, unless the sample is whole. */
size_t converter_run(struct converter *converter, struct sample sample, struct room *room);

/* Gives any character that iconv still holds. */
void converter_finish(struct converter *converter, struct room *room);

void converter_release(struct converter *converter);

#endif
