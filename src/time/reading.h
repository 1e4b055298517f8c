/* What a stamp says, before the zone and the input supply what it leaves out. */
#ifndef BSGREP_TIME_READING_H
#define BSGREP_TIME_READING_H

#include "time/rules.h"

enum { YEAR_MISSING = -1, OFFSET_MISSING = INT32_MIN };

/* Stamps lie in these years, so that the difference of any two fits a duration. */
enum { FIRST_YEAR = 1900, LAST_YEAR = 2189 };

enum date_kind {
    DATE_WRITTEN,
    DATE_NUMBERS, /* which number is which may depend on the input */
    DATE_MISSING, /* there is only a clock */
    DATE_UNIX,    /* `rest` is the instant */
};

/* A date such as 03/09/2026, 17/06/09 or 03-09. */
struct date_numbers {
    int16_t values[3];   /* as written */
    uint8_t year_digits; /* 4, 2 or 0 */
    uint8_t mark;        /* between them, or 0 */
    uint32_t orders;     /* in which they make a date */
};

/* It has no padding before `rest`, so two of one hour have the same bytes up to there. */
struct reading {
    enum date_kind kind;
    struct date date; /* of DATE_NUMBERS: in one of the possible orders */
    struct date_numbers numbers;
    int hour;
    int offset;            /* seconds east of UTC */
    struct zone_name zone; /* counts if the offset is missing */
    duration rest;         /* since the hour began */
};

static inline int full_year(int two_digits)
{
    return two_digits + (two_digits < 69 ? 2000 : 1900);
}

/* Whether a stamp can have this date, whose year may be missing. */
bool reading_allows_date(struct date date);

struct date numbers_in_order(const struct date_numbers *numbers, unsigned order);

/* An index for habits.orders. */
size_t numbers_class(const struct date_numbers *numbers);

/* The order to read them in, or 0 if that is in doubt. `*is_guess` tells whether it is only the
   usual one for such a date. */
unsigned numbers_order(const struct date_numbers *numbers, const struct habits *habits,
                       bool *is_guess);

/* INSTANT_NONE if there is no such date, or its order is in doubt. It sets `*unsure` if the zone's
   name is in doubt. */
instant reading_resolve(const struct reading *reading, const struct stamp_rules *rules,
                        struct zones *zones, bool *unsure);

/* The local midnight at which `year` begins. */
instant start_of_year(struct zones *zones, int64_t year);

#endif
