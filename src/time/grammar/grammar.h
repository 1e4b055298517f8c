/* The grammar of a stamp: a date, a separator, a clock and what may follow it.

       [Thu, 19 Mar 2026 10:05:07.123 PM CET]
        '-----date-----' '--clock---' '-suffixes

   Clocks look alike in every log and dates do not. So the clock is found first, by its anchor
   (time/anchor.h), and the date is read backwards from there.

   Every byte is read through a cursor that notes how far it has looked. The bytes in that range
   decide the stamp, which is what makes a template exact (time/template.h). */
#ifndef BSGREP_TIME_GRAMMAR_GRAMMAR_H
#define BSGREP_TIME_GRAMMAR_GRAMMAR_H

#include "time/grammar/pieces.h"

/* The kinds of date that --stats tells apart. The grammar takes any clock after each. */
enum stamp_format {
    STAMP_ISO,        /* 2026-03-09 */
    STAMP_YEAR_FIRST, /* 2026/03/09, 2026 Mar 9 */
    STAMP_CTIME,      /* Mon Mar 09 */
    STAMP_SYSLOG,     /* Mar  9 */
    STAMP_ACCESS,     /* 09/Mar/2026 */
    STAMP_TOMCAT,     /* 09-Mar-2026 */
    STAMP_MAIL,       /* 09 Mar 2026 */
    STAMP_JAVA,       /* Mar 09, 2026 */
    STAMP_GLOG,       /* I0309 */
    STAMP_LOGCAT,     /* 03-09 */
    STAMP_DOTTED,     /* 09.03.2026 */
    STAMP_YEAR_LAST,  /* 3/19/2026, 19-03-2026 */
    STAMP_COMPACT,    /* 20260309 */
    STAMP_SHORT_YEAR, /* 3/19/26, 260319 */
    STAMP_MONTH_DAY,  /* 03/19, 19.03., 19 Mar */
    STAMP_UNIX,       /* 1773050707 */
    STAMP_UNIX_FIELD, /* the same in a field */
    STAMP_TAI64N,     /* @4000000069ae9b5d00000000 */
    STAMP_GIVEN,      /* --time-format */
};

/* What else there is to know of a stamp, for learning and for messages. */
enum stamp_trait {
    TRAIT_WEAK = 1 << 0,         /* an id or a version could look the same */
    TRAIT_LETTER_T = 1 << 1,     /* that is its separator */
    TRAIT_MERIDIEM = 1 << 2,     /* AM or PM follows the clock, whether or not it was taken */
    TRAIT_ZONE = 1 << 3,         /* so does a zone */
    TRAIT_STRAY_NUMBER = 1 << 4, /* a number stands where the year or the day could, but is none */
    TRAIT_LOOSE_YEAR = 1 << 5,   /* the year was such a number */
    TRAIT_NAMED_MONTH = 1 << 6,
    TRAIT_WEEKDAY = 1 << 7,
    TRAIT_AFTER_NUMBER = 1 << 8, /* of a clock without a date: it may have one that is not read */
    TRAIT_UNSURE_ZONE = 1 << 9,  /* set when the reading is resolved */
    TRAIT_JOINED = 1 << 10,      /* its separator is - or _, as in the names of files */
};

/* Offsets from an anchor. */
struct stretch {
    int start, end;
};

struct stamp {
    struct reading reading;
    enum stamp_format format;
    unsigned traits;
    struct stretch text;      /* all of it */
    struct stretch separator; /* between date and clock */
    struct stretch looked;    /* the bytes that had a say. The start of the line counts as one. */
    /* If not 0, suffix_may_begin was false there, and the bytes there had no other say. */
    int open_end;
    /* Digits that had no say but in the time. The first of `unix_digits` is worth 1,000 seconds. */
    struct stretch minute, second, fraction, unix_digits;
};

/* What the grammar needs besides the text. */
struct grammar {
    const struct habits *habits;
    const struct zones *zones;
};

/* Reads the stamp that has its anchor at `text[anchor]`. False if there is not even a clock. A
   clock alone is DATE_MISSING. `stamp->looked` is set either way. */
bool grammar_read(struct grammar grammar, const uint8_t *text, size_t anchor, struct stamp *stamp);

/* Reads the clock and suffixes that `text` begins with, as a person types them: "9:05", "10pm". */
bool grammar_read_clock(struct grammar grammar, const uint8_t *text, struct stamp *stamp);

/* Each reads the stamp that `text` begins with. That is its anchor. */
bool grammar_read_unix(const uint8_t *text, struct stamp *stamp);
bool grammar_read_tai64n(const uint8_t *text, struct stamp *stamp);

/* Moves the cursor back over the separator and date that end at it. With `is_compact`, the date
   must be one run of digits. */
bool date_read_back(struct stamp_cursor *cursor, const struct habits *habits, bool is_compact,
                    struct stamp *stamp);

/* Moves the cursor over AM or PM, a zone and a year, as far as they follow. False if the year is
   one that lacks the date. */
bool suffixes_read(struct stamp_cursor *cursor, struct grammar grammar, struct stamp *stamp);

/* Moves it over a zone of any kind, and sets the offset or the zone of `reading`. */
enum name_kind zone_read(struct stamp_cursor *cursor, const struct zones *zones,
                         struct reading *reading);

/* False only if no AM, PM or zone begins at `text`, and no year either with `wants_year`. */
static inline bool suffix_may_begin(const struct zones *zones, const uint8_t *text, bool wants_year)
{
    if (is_capital(text[0]) && is_letter(text[1]) && is_letter(text[2]))
        return zones_may_begin(zones, text);
    switch (text[0]) {
    case 'A':
    case 'a':
    case 'P':
    case 'p':
        return text[1] == '.' || ((text[1] | CASE_BIT) == 'm' && !is_letter(text[2]));
    case 'U':
    case 'Z':
        return true;
    case '+':
    case '-':
        return is_digit(text[1]);
    case '(':
        return is_capital(text[1]) || text[1] == '+' || text[1] == '-';
    default:
        return wants_year && is_digit(text[0]);
    }
}

/* Whether a year may still follow the clock. A number there is a process id in glog and logcat. */
static inline bool stamp_wants_year(const struct stamp *stamp)
{
    return stamp->reading.date.year == YEAR_MISSING && stamp->reading.kind != DATE_MISSING &&
           stamp->format != STAMP_GLOG && stamp->format != STAMP_LOGCAT;
}

#endif
