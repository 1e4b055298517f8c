#include "time/zone/tzif.h"

#include <string.h>

enum { HEADER_SIZE = 44, TYPE_SIZE = 6 };

/* The counts of a header, in the order of the file. */
struct counts {
    uint64_t utc_flags, standard_flags, leaps, times, types, name_bytes;
};

static uint64_t big_endian(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[i];
    return number;
}

/* Reads the header at `*at`, and moves past it and its data, whose times have `time_size` bytes. */
static bool pass_part(const uint8_t *bytes, size_t size, size_t time_size, size_t *at,
                      struct counts *counts)
{
    const uint8_t *header = bytes + *at;
    if (size - *at < HEADER_SIZE || memcmp(header, "TZif", 4) || header[4] < '2')
        return false;
    *counts = (struct counts){big_endian(header + 20, 4), big_endian(header + 24, 4),
                              big_endian(header + 28, 4), big_endian(header + 32, 4),
                              big_endian(header + 36, 4), big_endian(header + 40, 4)};
    uint64_t end = *at + HEADER_SIZE + counts->times * (time_size + 1) + counts->types * TYPE_SIZE +
                   counts->name_bytes + counts->leaps * (time_size + 4) + counts->standard_flags +
                   counts->utc_flags;
    *at = (size_t)end;
    return end <= size && counts->types;
}

static bool pass_mark(const char **at, char mark)
{
    bool is_there = **at == mark;
    *at += is_there;
    return is_there;
}

static int take_number(const char **at)
{
    int number = 0;
    for (int digits = 0; digits < 3 && **at >= '0' && **at <= '9'; digits++)
        number = number * 10 + *(*at)++ - '0';
    return number;
}

/* [+-]h[:mm[:ss]], in seconds. */
static int take_length(const char **at)
{
    int sign = pass_mark(at, '-') ? -1 : (pass_mark(at, '+'), 1);
    int seconds = take_number(at) * 3600;
    for (int unit = 60; unit && pass_mark(at, ':'); unit /= 60)
        seconds += take_number(at) * unit;
    return sign * seconds;
}

static bool pass_abbreviation(const char **at)
{
    size_t size = strcspn(*at, **at == '<' ? ">" : "+-,0123456789\n");
    *at += size;
    pass_mark(at, '>');
    return size;
}

/* ,M3.5.0/3 is the only form of a change that tzdata writes. */
static bool take_change(const char **at, struct tzif_change *change)
{
    if (!pass_mark(at, ',') || !pass_mark(at, 'M'))
        return false;
    change->month = take_number(at);
    change->week = pass_mark(at, '.') ? take_number(at) : 0;
    change->weekday = pass_mark(at, '.') ? take_number(at) : 0;
    change->seconds = pass_mark(at, '/') ? take_length(at) : 2 * 3600;
    return change->month >= 1 && change->month <= 12 && change->week >= 1 && change->week <= 5;
}

/* The file ends with a value for TZ, such as CET-1CEST,M3.5.0,M10.5.0/3. Without daylight saving
   it only repeats the last offset. */
static bool parse_rule(struct tzif *zone, const char *at)
{
    if (!pass_mark(&at, '\n') || !pass_abbreviation(&at))
        return false;
    zone->standard = -take_length(&at);
    if (!pass_abbreviation(&at))
        return false;
    zone->daylight = *at == ',' ? zone->standard + 3600 : -take_length(&at);
    return take_change(&at, &zone->begins) && take_change(&at, &zone->ends);
}

bool tzif_parse(struct tzif *zone, size_t size)
{
    struct counts counts;
    size_t at = 0;
    /* The first part has times of 32 bits, and the second repeats it with 64. */
    if (!pass_part(zone->bytes, size, 4, &at, &counts))
        return false;
    zone->times = at + HEADER_SIZE;
    if (!pass_part(zone->bytes, size, 8, &at, &counts))
        return false;
    zone->count = (size_t)counts.times;
    zone->type_indexes = zone->times + 8 * zone->count;
    zone->types = zone->type_indexes + zone->count;
    for (size_t i = 0; i < zone->count; i++)
        if (zone->bytes[zone->type_indexes + i] >= counts.types)
            return false;
    zone->bytes[size] = '\0';
    zone->has_rule = parse_rule(zone, (const char *)zone->bytes + at);
    return true;
}

/* When local clocks show that change in `year`. */
static int64_t wall_of_change(struct tzif_change change, int year)
{
    enum { THURSDAY = 4 }; /* 1970-01-01 */
    int64_t first = date_to_days((struct date){year, change.month, 1});
    int day = 1 + (int)(((change.weekday - THURSDAY - first) % 7 + 7) % 7) + 7 * (change.week - 1);
    day -= date_exists((struct date){year, change.month, day}) ? 0 : 7;
    return (first + day - 1) * DAY_SECONDS + change.seconds;
}

static int offset_by_rule(const struct tzif *zone, int64_t seconds)
{
    int year = date_of_days(floor_divide(seconds + zone->standard, DAY_SECONDS)).year;
    int64_t begins = wall_of_change(zone->begins, year) - zone->standard;
    int64_t ends = wall_of_change(zone->ends, year) - zone->daylight;
    bool is_daylight =
        begins < ends ? seconds >= begins && seconds < ends : seconds >= begins || seconds < ends;
    return is_daylight ? zone->daylight : zone->standard;
}

static int offset_at(const struct tzif *zone, int64_t seconds)
{
    size_t passed = 0;
    for (size_t high = zone->count; passed < high;) {
        size_t middle = (passed + high) / 2;
        if ((int64_t)big_endian(zone->bytes + zone->times + 8 * middle, 8) <= seconds)
            passed = middle + 1;
        else
            high = middle;
    }
    if (passed == zone->count && zone->has_rule)
        return offset_by_rule(zone, seconds);
    size_t type = passed ? zone->bytes[zone->type_indexes + passed - 1] : 0;
    return (int32_t)big_endian(zone->bytes + zone->types + type * TYPE_SIZE, 4);
}

int64_t tzif_to_utc(const struct tzif *zone, int64_t wall)
{
    int before = offset_at(zone, wall - DAY_SECONDS), after = offset_at(zone, wall - before);
    return wall - (offset_at(zone, wall - after) == after ? after : before);
}
