/* Finds the stamp of a line by a --time-format. */
#ifndef BSGREP_TIME_FORMAT_H
#define BSGREP_TIME_FORMAT_H

#include "time/reading.h"

/* What the directives of a format give. */
enum format_value {
    VALUE_IGNORED,
    VALUE_YEAR,
    VALUE_CENTURY,
    VALUE_SHORT_YEAR,
    VALUE_MONTH,
    VALUE_DAY,
    VALUE_DAY_OF_YEAR,
    VALUE_HOUR,
    VALUE_HALF_DAY_HOUR,
    VALUE_AFTERNOON,
    VALUE_MINUTE,
    VALUE_SECOND,
    VALUE_FRACTION,
    VALUE_OFFSET,
    VALUE_UTC,
    VALUE_UNIX,
    VALUE_COUNT,
};

/* A match that has got as far as the minutes. It goes on from here for any line that has the same
   first `reach` bytes. */
struct format_progress {
    size_t at, reach;
    int64_t values[VALUE_COUNT];
};

/* Whether a stamp may follow white space at the start of a line: the format begins with some. */
bool time_format_is_indented(const struct time_format *format);

/* Finds the first text in the line that fits, and sets `*place` to it. */
bool time_format_find(const struct time_format *format, const uint8_t *text, size_t size,
                      struct format_progress *progress, struct reading *reading,
                      struct span *place);

/* It overwrites only the values that follow, so `progress` serves again. */
bool time_format_resume(const struct time_format *format, const uint8_t *text,
                        struct format_progress *progress, struct reading *reading);

#endif
