/* Finds the stamp of a line by a --time-format. */
#ifndef BSGREP_TIME_FORMAT_H
#define BSGREP_TIME_FORMAT_H

#include "time/reading.h"
#include "time/template.h"

struct format_match {
    struct reading reading;
    struct span place;
    size_t reach; /* the bytes of the line that had a say */
    /* The digits that had no other say, or empty spans. */
    struct span minute, second, fraction, unix_time;
};

/* Whether a stamp may follow white space at the start of a line: the format begins with some. */
bool time_format_is_indented(const struct time_format *format);

/* Finds the first text in the line that fits. */
bool time_format_find(const struct time_format *format, const uint8_t *text, size_t size,
                      struct format_match *match);

/* Lets the digits of a match vary, in a template that was begun with its line. */
void time_format_vary(struct stamp_template *form, const struct format_match *match);

#endif
