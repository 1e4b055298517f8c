#include "time/when.h"

#include "time/finder.h"
#include "time/grammar/format.h"

/* No WHEN is longer, and no SPAN. */
enum { LONGEST_WHEN = 200, LONGEST_SPAN_DAYS = 36525 };

/* Those of systemd.time(7), which has a year of 365.25 days and a month of a twelfth of that. */
static const struct unit {
    const char *names;
    duration length;
} units[] = {
    {" ms msec millisecond milliseconds ", ONE_SECOND / 1000},
    {" s sec secs second seconds ", ONE_SECOND},
    {" m min mins minute minutes ", ONE_MINUTE},
    {" h hr hrs hour hours ", ONE_HOUR},
    {" d day days ", ONE_DAY},
    {" w week weeks ", 7 * ONE_DAY},
    {" fortnight fortnights ", 14 * ONE_DAY},
    {" month months ", 2629800 * ONE_SECOND},
    {" y year years ", 31557600 * ONE_SECOND},
};

static void pass_spaces(const uint8_t **at)
{
    while (take_byte(at, ' '))
        continue;
}

/* One of `words` in any case, with the spaces after it. */
static bool take_word(const uint8_t **at, const char *words)
{
    size_t size = 0;
    while (is_letter((*at)[size]))
        size++;
    if (!size || !is_among_words(*at, size, words))
        return false;
    *at += size;
    pass_spaces(at);
    return true;
}

static duration take_unit(const uint8_t **at)
{
    /* To systemd, M is a month and m a minute. */
    if (**at == 'M' && !is_letter((*at)[1]))
        return take_word(at, " m "), 2629800 * ONE_SECOND;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (take_word(at, units[i].names))
            return units[i].length;
    return 0;
}

/* Digits with any fraction, in billionths. A huge number gives INSTANT_MAX. */
static bool take_number(const uint8_t **at, int64_t *number)
{
    if (!is_digit(**at))
        return false;
    int64_t whole = 0;
    for (; is_digit(**at); ++*at)
        whole = whole < INT64_MAX / 100 ? whole * 10 + **at - '0' : whole;
    bool has_fraction = **at == '.' && is_digit((*at)[1]);
    *at += has_fraction;
    *number = instant_of(whole, has_fraction ? take_decimals(at) : 0);
    return true;
}

/* "15m", "1h30m" or "1 hour 30 minutes". */
static bool take_duration(const uint8_t **at, duration *length)
{
    *length = 0;
    do {
        int64_t number;
        if (!take_number(at, &number))
            return false;
        pass_spaces(at);
        duration unit = take_unit(at), part;
        if (!unit)
            return false;
        if (unit < ONE_SECOND)
            part = number / (ONE_SECOND / unit);
        else if (__builtin_mul_overflow(number, unit / ONE_SECOND, &part))
            part = INSTANT_MAX;
        *length = instant_add(*length, part);
    } while (is_digit(**at));
    return true;
}

bool duration_parse(duration *length, const char *text, struct error *error)
{
    const uint8_t *at = (const uint8_t *)text;
    if (!take_duration(&at, length) || *at)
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

static bool set_instant(struct when *when, instant time)
{
    when->reading = (struct reading){.kind = DATE_UNIX, .rest = time};
    return true;
}

/* @1773050707 */
static bool read_unix_time(const uint8_t *at, struct when *when)
{
    instant time;
    if (!take_byte(&at, '@'))
        return false;
    bool is_negative = take_byte(&at, '-');
    return take_number(&at, &time) && !*at && set_instant(when, is_negative ? -time : time);
}

/* now, -15m, +15m, 15m, 15 min ago, 15 min left, now-1h, last week, an hour ago */
static bool read_relative(const uint8_t *at, instant now, struct when *when)
{
    duration length = 0;
    when->kind = WHEN_IS_RELATIVE;
    if (take_word(&at, " now ") && !*at)
        return set_instant(when, now);
    bool is_later = take_byte(&at, '+'), has_sign = is_later || take_byte(&at, '-');
    pass_spaces(&at);
    if (!has_sign && ((is_later = take_word(&at, " next ")) || take_word(&at, " last a an "))) {
        if (!(length = take_unit(&at)))
            return false;
    } else if (!take_duration(&at, &length)) {
        return false;
    }
    if (!has_sign && !is_later && !take_word(&at, " ago "))
        is_later = take_word(&at, " left hence ");
    return !*at && set_instant(when, instant_add(now, is_later ? length : -length));
}

/* today, yesterday or tomorrow */
static bool take_day(const uint8_t **at, struct zones *zones, instant now, struct date *date)
{
    int days = take_word(at, " yesterday ") ? -1 : take_word(at, " tomorrow ");
    if (!days && !take_word(at, " today "))
        return false;
    *date = date_of_days(zone_local_day(&zones->local, now) + days);
    return true;
}

/* Any year will do here, unlike in a stamp. */
static bool take_iso_date(const uint8_t **at, struct date *date)
{
    if (!begins_with_iso_date(*at))
        return false;
    *date = (struct date){digits_value(*at, 4), digits_value(*at + 5, 2), digits_value(*at + 8, 2)};
    *at += strlen("2026-03-09");
    *at += is_one_of(**at, " T") && (*at)[1];
    return true;
}

/* 10:05, yesterday, yesterday 10:05, 10pm today, 2026-03-09 UTC, 2026-03-09 10:05 */
static bool read_calendar(struct finder *finder, const uint8_t *at, instant now, struct when *when)
{
    struct date date = date_of_days(zone_local_day(&finder->zones.local, now));
    struct stamp clock = {.reading.offset = OFFSET_MISSING};
    when->kind = take_iso_date(&at, &date)                   ? WHEN_IS_DATE
                 : take_day(&at, &finder->zones, now, &date) ? WHEN_IS_RELATIVE
                                                             : WHEN_IS_CLOCK;
    struct stamp_cursor zone = {.anchor = at};
    if (when->kind == WHEN_IS_DATE && is_capital(*at) &&
        zone_read(&zone, &finder->zones, &clock.reading)) {
        at += zone.at;
    } else if (when->kind == WHEN_IS_CLOCK || *at) {
        take_word(&at, " at ");
        if (!grammar_read_clock((struct grammar){&finder->rules.layout.habits, &finder->zones}, at,
                                &clock))
            return false;
        at += clock.text.end;
        pass_spaces(&at);
    }
    if (when->kind == WHEN_IS_CLOCK && take_day(&at, &finder->zones, now, &date))
        when->kind = WHEN_IS_RELATIVE;
    when->reading = clock.reading;
    when->reading.kind = DATE_WRITTEN;
    when->reading.date = date;
    return !*at && date_exists(date);
}

/* Whether the stamp is all of the text, but for what may have been pasted with it: brackets,
   quotes, a weekday, and the name that Go, Java and JavaScript put after an offset. */
static bool is_all(const uint8_t *text, const uint8_t *anchor, const struct stamp *stamp)
{
    const uint8_t *at = text + strspn((const char *)text, "[\" "), *end = anchor + stamp->text.end;
    size_t letters = 0;
    while (is_letter(at[letters]))
        letters++;
    if (weekday_named(at, letters))
        at += letters + strspn((const char *)at + letters, ", ");
    if (stamp->reading.offset != OFFSET_MISSING) {
        pass_spaces(&end);
        if (*end == '(' || *end == '[')
            end += strcspn((const char *)end, ")]");
        while (is_capital(*end))
            end++;
    }
    return at >= anchor + stamp->text.start && !end[strspn((const char *)end, "])\" ")];
}

static bool read_by_format(struct finder *finder, struct value text,
                           const struct time_format *format, struct when *when)
{
    struct stamp stamp;
    if (!format || !time_format_find(format, &finder->zones, text.text, text.size, &stamp))
        return false;
    *when = (struct when){stamp.reading, WHEN_IS_DATE};
    return is_all(text.text, text.text, &stamp);
}

static bool read_pasted(struct finder *finder, struct value text, struct when *when)
{
    struct finding found;
    if (!finder_read_value(finder, text, text.size, &found) &&
        !(*text.text == '[' && finder_read_number(finder, text, 1, &found)))
        return false;
    *when = (struct when){found.stamp.reading, WHEN_IS_DATE};
    return is_all(text.text, found.anchor, &found.stamp);
}

bool when_parse(struct when *when, const char *text, instant now, const struct time_format *format,
                struct error *error)
{
    enum { MIDNIGHT_SIZE = sizeof " 00:00:00" - 1 };
    uint8_t padded[LONGEST_WHEN + MIDNIGHT_SIZE + BLOCK_PAD] = {0};
    struct value value = {padded, strlen(text)};
    struct finder finder;
    bool is_read = false;
    finder_init(&finder, &(struct tuning){.off = FAST_STAMPS}, (struct value){0});
    *when = (struct when){.kind = WHEN_IS_DATE};
    if (value.size < LONGEST_WHEN) {
        memcpy(padded, text, value.size + 1);
        is_read = read_unix_time(padded, when) || read_relative(padded, now, when) ||
                  read_calendar(&finder, padded, now, when) ||
                  read_by_format(&finder, value, format, when) || read_pasted(&finder, value, when);
        /* A date alone, such as "Mar 27", is its midnight. */
        memcpy(padded + value.size, " 00:00:00", MIDNIGHT_SIZE + 1);
        value.size += MIDNIGHT_SIZE;
        bool is_short_number = value.size < MIDNIGHT_SIZE + 8 && !text[strspn(text, "0123456789.")];
        is_read = is_read || (!is_short_number && read_pasted(&finder, value, when));
    }
    finder_free(&finder);
    return is_read || error_set(error,
                                "invalid time '%.40s'; give 2026-03-09, '2026-03-09 10:05', "
                                "2026-03-09T10:05:07.5+01:00, 10:05, now, today, yesterday, -15m, "
                                "'15 minutes ago', @1773050707, or a stamp from the log",
                                text);
}

bool when_depends_on_input(const struct when *when)
{
    const struct reading *reading = &when->reading;
    return reading->kind == DATE_NUMBERS || reading->date.year == YEAR_MISSING;
}

bool when_resolve(const struct when *when, const struct stamp_rules *rules, instant *time,
                  bool *unsure, struct error *error)
{
    struct zones zones;
    struct stamp_rules widened = *rules;
    zones_init(&zones);
    /* Under --year, a time in the two months before an input begins is not one of its next year. */
    instant new_year = start_of_year(&zones, rules->year);
    if (rules->year && rules->year_start > new_year) {
        instant earlier = rules->year_start - 53 * ONE_DAY;
        widened.year_start = earlier > new_year ? earlier : new_year;
    }
    *time = reading_resolve(&when->reading, &widened, &zones, unsure);
    if (*time != INSTANT_NONE)
        return true;
    const struct date_numbers *numbers = &when->reading.numbers;
    if (when->reading.kind != DATE_NUMBERS || numbers->year_digits != 4)
        return error_set(error, "cannot tell the year, month and day of a time; write it as in "
                                "2026-03-09");
    const int16_t *values = numbers->values;
    return error_set(error,
                     "cannot tell day from month in %02d/%02d/%d; write %d-%02d-%02d or "
                     "%d-%02d-%02d, or give --time-format",
                     values[0], values[1], values[2], values[2], values[0], values[1], values[2],
                     values[1], values[0]);
}
