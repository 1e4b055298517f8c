#include "time/reading.h"

bool reading_allows_date(struct date date)
{
    enum { A_LEAP_YEAR = 2000 };
    if (date.year == YEAR_MISSING)
        date.year = A_LEAP_YEAR;
    return date.year >= FIRST_YEAR && date.year <= LAST_YEAR && date_exists(date);
}

static instant resolve_on(const struct reading *reading, struct date date, struct zone_cache *zone)
{
    int64_t wall = date_to_days(date) * DAY_SECONDS + reading->hour * 3600;
    wall += reading->rest / ONE_SECOND;
    bool local = reading->offset == OFFSET_MISSING;
    return instant_of(local ? zone_to_utc(zone, wall) : wall - reading->offset,
                      reading->rest % ONE_SECOND);
}

instant reading_resolve(const struct reading *reading, const struct stamp_rules *rules,
                        struct zone_cache *zone)
{
    struct date date = reading->date;
    if (reading->kind == DATE_UNIX)
        return reading->rest;
    if (reading->kind == DATE_SWAPPABLE && rules->order == ORDER_UNKNOWN)
        return INSTANT_NONE;
    if (reading->kind == DATE_SWAPPABLE && rules->order == ORDER_DAY_FIRST)
        date = (struct date){date.year, date.day, date.month};
    if (date.year != YEAR_MISSING)
        return resolve_on(reading, date, zone);
    instant latest = instant_add(rules->modified, ONE_DAY);
    /* No zone is a day ahead of UTC. */
    int year = date_of_days(floor_divide(latest, ONE_DAY) + 1).year;
    for (date.year = year < LAST_YEAR ? year : LAST_YEAR; date.year >= FIRST_YEAR; date.year--) {
        instant time = date_exists(date) ? resolve_on(reading, date, zone) : INSTANT_NONE;
        if (time != INSTANT_NONE && time <= latest)
            return time;
    }
    return INSTANT_NONE;
}
