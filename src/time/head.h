/* The formats that need no option. A stamp is read in two parts. Its head is the date and the hour,
   which neighbouring lines share; its tail is the rest.

       [09/Mar/2026:10:05:07 +0000]
        '---head-----''---tail---'

   Clocks look alike in every format and dates do not, so the clock is found first, and the head is
   read backwards from there. */
#ifndef BSGREP_TIME_HEAD_H
#define BSGREP_TIME_HEAD_H

#include "time/reading.h"

enum stamp_format {
    STAMP_ISO,        /* 2026-03-09T10:05:07, or with a space */
    STAMP_YEAR_FIRST, /* 2026/03/09 10:05:07 */
    STAMP_CTIME,      /* Mon Mar 09 10:05:07 2026 */
    STAMP_SYSLOG,     /* Mar  9 10:05:07 */
    STAMP_ACCESS,     /* 09/Mar/2026:10:05:07 */
    STAMP_TOMCAT,     /* 09-Mar-2026 10:05:07 */
    STAMP_MAIL,       /* 09 Mar 2026 10:05:07 */
    STAMP_JAVA,       /* Mar 09, 2026 10:05:07 */
    STAMP_GLOG,       /* I0309 10:05:07 */
    STAMP_LOGCAT,     /* 03-09 10:05:07 */
    STAMP_DOTTED,     /* 09.03.2026 10:05:07 */
    STAMP_YEAR_LAST,  /* 3/19/2026 10:05:07 or 19/03/2026 10:05:07 */
    STAMP_COMPACT,    /* 20260309T100507 */
    STAMP_UNIX,       /* 1773050707, or in ms; its head is empty */
    STAMP_UNIX_FIELD, /* the same in a field, where it may also be in us or ns */
    STAMP_GIVEN,      /* --time-format */
    STAMP_SHORT_YEAR, /* 17/06/09 10:05:07, which is known only to be refused */
};

struct head {
    enum stamp_format format;
    enum day_order order; /* what this date proves */
    struct reading reading;
    size_t size;
};

/* No head is longer, and none is decided by a byte that is further back. */
enum { HEAD_REACH = 48 };

/* Reads the head that ends just before `line[end]`. `*reach` is set to the number of bytes before
   `end` that decided it, where the start of the line counts as one. */
bool head_read(const uint8_t *line, size_t end, struct head *head, size_t *reach);

#endif
