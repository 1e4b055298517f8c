/* What a stamp says, before the zone and the input supply what it leaves out. */
#ifndef BSGREP_TIME_READING_H
#define BSGREP_TIME_READING_H

#include "time/calendar.h"
#include "time/stamp.h"

enum { YEAR_MISSING = -1, OFFSET_MISSING = INT32_MIN };

/* Stamps lie in these years, so that the difference of any two fits a duration. */
enum { FIRST_YEAR = 1900, LAST_YEAR = 2189 };

enum date_kind {
    DATE_WRITTEN,
    DATE_SWAPPABLE, /* month and day are as written, and may be the other way round */
    DATE_UNIX,      /* there is none, and `rest` is the instant */
};

struct reading {
    enum date_kind kind;
    struct date date;
    int hour;
    int offset;    /* seconds east of UTC */
    duration rest; /* since the hour began */
};

/* Whether a stamp can have this date, whose year may be missing. */
bool reading_allows_date(struct date date);

/* INSTANT_NONE if there is no such date, or day and month are in doubt. */
instant reading_resolve(const struct reading *reading, const struct stamp_rules *rules,
                        struct zone_cache *zone);

#endif
