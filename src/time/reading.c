#include "time/reading.h"

bool reading_allows_date(struct date date)
{
    enum { A_LEAP_YEAR = 2000 };
    if (date.year == YEAR_MISSING)
        date.year = A_LEAP_YEAR;
    return date.year >= FIRST_YEAR && date.year <= LAST_YEAR && date_exists(date);
}

struct date numbers_in_order(const struct date_numbers *numbers, unsigned order)
{
    const int16_t *values = numbers->values;
    struct date date = order == YEAR_FIRST  ? (struct date){values[0], values[1], values[2]}
                       : order == DAY_FIRST ? (struct date){values[2], values[1], values[0]}
                                            : (struct date){values[2], values[0], values[1]};
    if (numbers->year_digits < 4)
        date.year = numbers->year_digits ? full_year(date.year) : YEAR_MISSING;
    return date;
}

size_t numbers_class(const struct date_numbers *numbers)
{
    size_t mark = numbers->mark == '/'   ? 0
                  : numbers->mark == '-' ? 1
                  : numbers->mark == '.' ? 2
                                         : 3;
    return (size_t)numbers->year_digits / 2 * 4 + mark;
}

static bool same_date(struct date a, struct date b)
{
    return a.year == b.year && a.month == b.month && a.day == b.day;
}

/* 09.03.2026 has its day first wherever it is written, and 03-09 its month. */
static unsigned usual_order(const struct date_numbers *numbers)
{
    if (numbers->year_digits)
        return numbers->mark == '.' ? DAY_FIRST : 0;
    return numbers->mark == '-' ? MONTH_FIRST : 0;
}

unsigned numbers_order(const struct date_numbers *numbers, const struct habits *habits,
                       bool *is_guess)
{
    unsigned fitting = numbers->orders & habits->orders[numbers_class(numbers)];
    unsigned orders = fitting ? fitting : numbers->orders, first = orders & -orders;
    *is_guess = false;
    for (unsigned order = first << 1; order <= orders; order <<= 1)
        if (orders & order)
            *is_guess |=
                !same_date(numbers_in_order(numbers, first), numbers_in_order(numbers, order));
    return *is_guess ? orders & usual_order(numbers) : first;
}

/* The parts of a resolution that are the same for each year that is tried. */
struct resolution {
    const struct reading *reading;
    const struct stamp_rules *rules;
    struct zones *zones;
    bool unsure; /* of the last date */
};

static instant resolve_on(struct resolution *resolution, struct date date)
{
    const struct reading *reading = resolution->reading;
    if (!date_exists(date))
        return INSTANT_NONE;
    int64_t wall = date_to_days(date) * DAY_SECONDS + reading->hour * 3600;
    wall += reading->rest / ONE_SECOND;
    resolution->unsure = false;
    int64_t seconds = reading->offset != OFFSET_MISSING
                          ? wall - reading->offset
                          : zones_to_utc(resolution->zones, resolution->rules->load_zone,
                                         &reading->zone, wall, &resolution->unsure);
    return instant_of(seconds, reading->rest % ONE_SECOND);
}

static instant resolve_by_given_year(struct resolution *resolution, struct date date)
{
    const struct stamp_rules *rules = resolution->rules;
    for (date.year = (int)rules->year - 1; date.year <= rules->year + 1; date.year++) {
        instant time = resolve_on(resolution, date);
        if (time >= rules->year_start && time < rules->year_start + 366 * ONE_DAY)
            return time;
    }
    return INSTANT_NONE;
}

static instant resolve_by_modification(struct resolution *resolution, struct date date)
{
    instant latest = instant_add(resolution->rules->modified, ONE_DAY);
    /* No zone is a day ahead of UTC. */
    int year = date_of_days(floor_divide(latest, ONE_DAY) + 1).year;
    for (date.year = year < LAST_YEAR ? year : LAST_YEAR; date.year >= FIRST_YEAR; date.year--) {
        instant time = resolve_on(resolution, date);
        if (time != INSTANT_NONE && time <= latest)
            return time;
    }
    return INSTANT_NONE;
}

instant reading_resolve(const struct reading *reading, const struct stamp_rules *rules,
                        struct zones *zones, bool *unsure)
{
    struct resolution resolution = {reading, rules, zones, false};
    struct date date = reading->date;
    if (reading->kind == DATE_UNIX)
        return reading->rest;
    if (reading->kind == DATE_MISSING) {
        date = date_of_days(zone_local_day(&zones->local, rules->modified));
        if (!reading_allows_date(date))
            return INSTANT_NONE;
    }
    if (reading->kind == DATE_NUMBERS) {
        bool is_guess;
        unsigned order = numbers_order(&reading->numbers, &rules->layout.habits, &is_guess);
        if (!order)
            return INSTANT_NONE;
        date = numbers_in_order(&reading->numbers, order);
        date.year = date.year == YEAR_MISSING ? reading->date.year : date.year;
    }
    instant time = date.year != YEAR_MISSING ? resolve_on(&resolution, date)
                   : rules->year             ? resolve_by_given_year(&resolution, date)
                                             : resolve_by_modification(&resolution, date);
    *unsure |= resolution.unsure;
    return time;
}

instant start_of_year(struct zones *zones, int64_t year)
{
    int64_t wall = date_to_days((struct date){(int)year, 1, 1}) * DAY_SECONDS;
    return instant_of(zone_to_utc(&zones->local, wall), 0);
}
