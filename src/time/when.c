#include "time/when.h"

#include <time.h>

#include "time/find.h"
#include "time/format.h"
#include "time/pieces.h"

/* No WHEN is longer, and no SPAN. */
enum { LONGEST_WHEN = 200, LONGEST_SPAN_DAYS = 36525 };

static const struct unit {
    const char *name; /* whose first letter is its symbol */
    int64_t seconds;
} units[] = {
    {"second", 1}, {"minute", 60}, {"hour", 3600}, {"day", DAY_SECONDS}, {"week", 7 * DAY_SECONDS},
};

/* Digits with any fraction, as so many seconds. A huge number gives INSTANT_MAX. */
static bool take_seconds(const uint8_t **at, duration *length)
{
    if (!is_digit(**at))
        return false;
    int64_t seconds = 0;
    for (; is_digit(**at); ++*at)
        seconds = seconds < INT64_MAX / 100 ? seconds * 10 + **at - '0' : seconds;
    *length = instant_of(seconds, **at == '.' ? take_fraction(at) : 0);
    return true;
}

/* "15m", or with `in_words` "15 minutes". */
static bool take_duration(const uint8_t **at, bool in_words, duration *length)
{
    if (!take_seconds(at, length) || (in_words && !take_byte(at, ' ')))
        return false;
    for (const struct unit *unit = units; unit < units + sizeof units / sizeof *units; unit++) {
        if (in_words ? take_text(at, unit->name) : take_byte(at, (uint8_t)unit->name[0])) {
            if (in_words)
                take_byte(at, 's');
            if (__builtin_mul_overflow(*length, unit->seconds, length))
                *length = INSTANT_MAX;
            return true;
        }
    }
    return false;
}

bool duration_parse(duration *length, const char *text, struct error *error)
{
    const uint8_t *at = (const uint8_t *)text;
    if (!take_duration(&at, false, length) || *at)
        return error_set(error,
                         "invalid span '%.60s'; give a number and s, m, h, d or w, as in 30s or 5m",
                         text);
    return *length <= LONGEST_SPAN_DAYS * ONE_DAY ||
           error_set(error, "the span '%.60s' is over the limit of %dd", text, LONGEST_SPAN_DAYS);
}

bool duration_parse_step(duration *length, const char *text, struct error *error)
{
    return duration_parse(length, text, error) &&
           ((*length && *length % ONE_SECOND == 0) ||
            error_set(error, "invalid span '%.60s'; give whole seconds, 1s or more", text));
}

static bool set_instant(struct reading *reading, instant time)
{
    *reading = (struct reading){.kind = DATE_UNIX, .rest = time};
    return true;
}

/* now, -15m, 15 minutes ago, @1773050707 */
static bool read_instant(const uint8_t *text, instant now, struct reading *reading)
{
    const uint8_t *at = text;
    duration length;
    if (take_text(&at, "now"))
        return !*at && set_instant(reading, now);
    if (take_byte(&at, '@')) {
        bool negative = take_byte(&at, '-');
        return take_seconds(&at, &length) && !*at &&
               set_instant(reading, negative ? -length : length);
    }
    bool in_words = !take_byte(&at, '-');
    return take_duration(&at, in_words, &length) && (!in_words || take_text(&at, " ago")) && !*at &&
           set_instant(reading, instant_add(now, -length));
}

static bool take_date(const uint8_t **at, struct date *date)
{
    return take_digits(at, 4, 9999, &date->year) && take_byte(at, '-') &&
           take_digits(at, 2, 12, &date->month) && take_byte(at, '-') &&
           take_digits(at, 2, 31, &date->day) && date_exists(*date);
}

/* 10:05, with any seconds, fraction and zone, and nothing after. */
static bool read_clock(const uint8_t *at, struct reading *reading)
{
    int minute, second;
    if (!take_digits(&at, is_digit(at[1]) ? 2 : 1, 23, &reading->hour) || !take_byte(&at, ':') ||
        !take_digits(&at, 2, 59, &minute))
        return false;
    reading->rest = minute * ONE_MINUTE;
    if (take_byte(&at, ':')) {
        if (!take_digits(&at, 2, 60, &second))
            return false;
        reading->rest += second * ONE_SECOND + take_fraction(&at);
    }
    take_zone(&at, &reading->offset);
    return !*at;
}

/* today, yesterday, 10:05, 2026-03-09, 2026-03-09 10:05 */
static bool read_calendar(const uint8_t *text, instant now, struct reading *reading)
{
    struct zone_cache zone = {0};
    const uint8_t *at = text;
    bool yesterday = take_text(&at, "yesterday");
    *reading = (struct reading){.date = date_of_days(zone_local_day(&zone, now) - yesterday),
                                .offset = OFFSET_MISSING};
    if (yesterday || take_text(&at, "today"))
        return !*at;
    if (text[1] == ':' || text[2] == ':')
        return read_clock(text, reading);
    return take_date(&at, &reading->date) &&
           (!*at || ((*at == ' ' || *at == 'T') && read_clock(at + 1, reading)));
}

/* Whether `place` is all of the text, but for brackets or quotes that were pasted with it. */
static bool is_all(const uint8_t *text, size_t size, struct span place)
{
    const char *chars = (const char *)text;
    return strspn(chars, "[\" ") >= place.start &&
           place.end + strspn(chars + place.end, "]\" ") == size;
}

static bool read_by_format(const uint8_t *text, size_t size, const struct time_format *format,
                           struct reading *reading)
{
    struct format_match match;
    if (!format || !time_format_find(format, text, size, &match))
        return false;
    *reading = match.reading;
    return is_all(text, size, match.place);
}

static bool read_pasted(const uint8_t *text, size_t size, struct reading *reading)
{
    struct finder finder = {0};
    struct found found;
    if (!size || !find_stamp(&finder, text, size, &found))
        return false;
    *reading = found.reading;
    /* As in "Mon, 09 Mar 2026 10:05:07 GMT". */
    size_t start = found.tail - found.head.size;
    if (start == 5 && weekday_named(text, 3) && text[3] == ',')
        start = 0;
    return is_all(text, size, (struct span){start, found.end});
}

bool when_parse(struct when *when, const char *text, instant now, const struct time_format *format,
                struct error *error)
{
    uint8_t padded[LONGEST_WHEN + BLOCK_PAD] = {0};
    size_t size = strlen(text);
    struct reading *reading = &when->reading;
    tzset();
    if (size < LONGEST_WHEN) {
        memcpy(padded, text, size + 1);
        if (read_instant(padded, now, reading) || read_calendar(padded, now, reading) ||
            read_by_format(padded, size, format, reading) || read_pasted(padded, size, reading))
            return true;
    }
    return error_set(error,
                     "invalid time '%.40s'; give 2026-03-09, '2026-03-09 10:05', "
                     "2026-03-09T10:05:07.5+01:00, 10:05, now, today, yesterday, -15m, "
                     "'15 minutes ago', @1773050707, or a stamp from the log",
                     text);
}

bool when_depends_on_input(const struct when *when)
{
    const struct reading *reading = &when->reading;
    return reading->kind == DATE_SWAPPABLE || reading->date.year == YEAR_MISSING;
}

bool when_resolve(const struct when *when, const struct stamp_rules *rules, instant *time,
                  struct error *error)
{
    struct zone_cache zone = {0};
    struct date date = when->reading.date;
    *time = reading_resolve(&when->reading, rules, &zone);
    if (*time != INSTANT_NONE)
        return true;
    if (when->reading.kind != DATE_SWAPPABLE)
        return error_set(error, "cannot tell the year of a time; write it as in 2026-03-09");
    return error_set(error,
                     "cannot tell day from month in %02d/%02d/%d; write %d-%02d-%02d or "
                     "%d-%02d-%02d, or give --time-format",
                     date.month, date.day, date.year, date.year, date.month, date.day, date.year,
                     date.day, date.month);
}
