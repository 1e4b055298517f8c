#include "time/calendar.h"

#include <stdlib.h>
#include <time.h>

/* Dates are counted in years that begin on 1 March, so that the leap day comes last, and in eras of
   400 years, after which the calendar repeats (Howard Hinnant's algorithms). */
enum { ERA_DAYS = 146097, DAYS_BEFORE_1970 = 719468 };

bool date_exists(struct date date)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (date.month < 1 || date.month > 12 || date.day < 1)
        return false;
    bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    return date.day <= lengths[date.month - 1] + (date.month == 2 && leap);
}

int64_t date_to_days(struct date date)
{
    int64_t year = date.year - (date.month <= 2);
    int64_t era = floor_divide(year, 400);
    year -= era * 400;
    int day = (153 * ((date.month + 9) % 12) + 2) / 5 + date.day - 1;
    return era * ERA_DAYS + year * 365 + year / 4 - year / 100 + day - DAYS_BEFORE_1970;
}

struct date date_of_days(int64_t days)
{
    int64_t era = floor_divide(days + DAYS_BEFORE_1970, ERA_DAYS);
    int day = (int)(days + DAYS_BEFORE_1970 - era * ERA_DAYS);
    int year = (day - day / 1460 + day / 36524 - day / (ERA_DAYS - 1)) / 365;
    day -= year * 365 + year / 4 - year / 100;
    int month = (5 * day + 2) / 153;
    return (struct date){(int)era * 400 + year + (month >= 10), (month + 2) % 12 + 1,
                         day - (153 * month + 2) / 5 + 1};
}

static int ask_offset(int64_t seconds)
{
    time_t time = (time_t)seconds;
    struct tm local, utc;
    if (!localtime_r(&time, &local) || !gmtime_r(&time, &utc))
        return 0;
    int days =
        local.tm_year == utc.tm_year ? local.tm_yday - utc.tm_yday : local.tm_year - utc.tm_year;
    int minutes = (days * 24 + local.tm_hour - utc.tm_hour) * 60 + local.tm_min - utc.tm_min;
    return minutes * 60 + local.tm_sec - utc.tm_sec;
}

/* No zone changes its offset twice in a day, so bisection finds the change. */
static struct zone_day ask_day(int64_t day)
{
    int64_t start = day * DAY_SECONDS;
    struct zone_day found = {day, DAY_SECONDS, ask_offset(start), ask_offset(start + DAY_SECONDS)};
    for (int low = 0; found.before != found.after && found.change - low > 1;) {
        int middle = (low + found.change) / 2;
        *(ask_offset(start + middle) == found.before ? &low : &found.change) = middle;
    }
    return found;
}

int zone_offset(struct zone_cache *zone, int64_t seconds)
{
    int64_t day = floor_divide(seconds, DAY_SECONDS);
    struct zone_day *known = &zone->days[(uint64_t)day % (sizeof zone->days / sizeof *zone->days)];
    if (!known->change || known->day != day)
        *known = ask_day(day);
    return seconds - day * DAY_SECONDS < known->change ? known->before : known->after;
}

int64_t zone_to_utc(struct zone_cache *zone, int64_t wall)
{
    int before = zone_offset(zone, wall - DAY_SECONDS);
    int after = zone_offset(zone, wall - before);
    bool changed = after != before && zone_offset(zone, wall - after) == after;
    return wall - (changed ? after : before);
}

int64_t zone_local_day(struct zone_cache *zone, instant time)
{
    int64_t seconds = floor_divide(time, ONE_SECOND);
    return floor_divide(seconds + zone_offset(zone, seconds), DAY_SECONDS);
}

struct time_range calendar_span(struct zone_cache *zone, duration length, instant time)
{
    enum { WEEK = 7 * DAY_SECONDS, FIRST_MONDAY = 4 * DAY_SECONDS };
    int64_t step = length / ONE_SECOND, seconds = floor_divide(time, ONE_SECOND);
    int64_t period = step < DAY_SECONDS ? DAY_SECONDS : step;
    int64_t origin = period % WEEK ? 0 : FIRST_MONDAY;
    int64_t wall = seconds + zone_offset(zone, seconds);
    wall = origin + floor_divide(wall - origin, period) * period;
    /* Clocks that are set back across the start of a period do not return to the one before, and a
       start that they skip is put off. */
    while (zone_to_utc(zone, wall + period) <= seconds)
        wall += period;
    while (zone_to_utc(zone, wall) > seconds)
        wall -= period;
    int64_t start = zone_to_utc(zone, wall), end = zone_to_utc(zone, wall + period);
    if (step < DAY_SECONDS) {
        start += (seconds - start) / step * step;
        end = start + step < end ? start + step : end;
    }
    return (struct time_range){instant_of(start, 0), instant_of(end, 0)};
}

/* Puts `mark`, and then `number` in so many digits. */
static char *put_number(char *to, char mark, int64_t number, int digits)
{
    if (mark)
        *to++ = mark;
    for (int i = digits; i--; number /= 10)
        to[i] = (char)('0' + number % 10);
    return to + digits;
}

struct instant_text instant_text(struct zone_cache *zone, instant time)
{
    int64_t seconds = floor_divide(time, ONE_SECOND);
    int64_t fraction = (time % ONE_SECOND + ONE_SECOND) % ONE_SECOND;
    int offset = zone_offset(zone, seconds), east = abs(offset);
    int64_t days = zone_local_day(zone, time), clock = seconds + offset - days * DAY_SECONDS;
    struct date date = date_of_days(days);
    struct instant_text result = {0};
    char *to = put_number(result.text, 0, date.year, 4);
    to = put_number(put_number(to, '-', date.month, 2), '-', date.day, 2);
    to = put_number(to, 'T', clock / 3600, 2);
    to = put_number(put_number(to, ':', clock / 60 % 60, 2), ':', clock % 60, 2);
    if (fraction) {
        int digits = 9;
        for (; fraction % 1000 == 0; fraction /= 1000)
            digits -= 3;
        to = put_number(to, '.', fraction, digits);
    }
    to = put_number(put_number(to, offset < 0 ? '-' : '+', east / 3600, 2), ':', east / 60 % 60, 2);
    if (east % 60)
        put_number(to, ':', east % 60, 2);
    return result;
}
