/* Finds the stamp of a line by a --time-format. */
#ifndef BSGREP_TIME_GRAMMAR_FORMAT_H
#define BSGREP_TIME_GRAMMAR_FORMAT_H

#include "base/block.h"
#include "base/error.h"
#include "time/grammar/grammar.h"

/* A compiled format, which is read-only. NULL with `error` set if `text` gives neither a date nor
   only a clock. The caller frees it with free(). */
struct time_format *time_format_new(const char *text, struct error *error);

/* Whether a stamp may follow white space at the start of a line: the format begins with some. */
bool time_format_is_indented(const struct time_format *format);

/* Finds the first text in the line that fits. The stamp's anchor is the start of the line. */
bool time_format_find(const struct time_format *format, const struct zones *zones,
                      const uint8_t *text, size_t size, struct stamp *stamp);

#endif
