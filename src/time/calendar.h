/* The Gregorian calendar, and the local zone that TZ names. */
#ifndef BSGREP_TIME_CALENDAR_H
#define BSGREP_TIME_CALENDAR_H

#include <stdbool.h>

#include "time/instant.h"

enum { DAY_SECONDS = 24 * 60 * 60 };

/* Rounds down, where `/` rounds towards zero. */
static inline int64_t floor_divide(int64_t number, int64_t divisor)
{
    return number / divisor - (number % divisor < 0);
}

struct date {
    int year, month, day; /* January is 1 */
};

bool date_exists(struct date date);

/* Days since 1970-01-01, and back. */
int64_t date_to_days(struct date date);
struct date date_of_days(int64_t days);

/* The offsets from UTC of some days, as the C library gave them. All zeros is empty. */
struct zone_cache {
    struct zone_day {
        int64_t day;
        int change;        /* the second of the day from which `after` holds; 0 if unused */
        int before, after; /* seconds east */
    } days[16];
};

/* Seconds east of UTC, at so many seconds since 1970. */
int zone_offset(struct zone_cache *zone, int64_t seconds);

/* The seconds since 1970 at which local clocks show `wall`, itself in seconds since they showed
   1970. A time that they repeat or skip takes the offset from before the change. */
int64_t zone_to_utc(struct zone_cache *zone, int64_t wall);

/* The local date, in days since 1970-01-01. */
int64_t zone_local_day(struct zone_cache *zone, instant time);

/* The span that holds `time`, among those of `length`, which is whole seconds. Spans shorter than a
   day count from each local midnight, so a day's last may be short. Longer ones go by local clocks
   from 1970-01-01, or from a Monday if they are whole weeks. */
struct time_range calendar_span(struct zone_cache *zone, duration length, instant time);

struct instant_text {
    char text[48];
};

/* As 2026-03-09T10:05:00+01:00, in local time, with a fraction only if there is one. */
struct instant_text instant_text(struct zone_cache *zone, instant time);

#endif
