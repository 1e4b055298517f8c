#include <criterion/criterion.h>
#include <stdlib.h>
#include <time.h>

#include "time/when.h"

static const instant now = 1774780200 * ONE_SECOND; /* 2026-03-29T12:30:00+02:00 */
static struct error error;

static void use_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

static void set_up(void)
{
    use_zone("CET-1CEST,M3.5.0,M10.5.0/3");
}

TestSuite(calendar, .init = set_up);

Test(calendar, dates_are_those_of_the_c_library)
{
    for (int64_t days = -26000; days < 81000; days++) {
        struct tm fields;
        gmtime_r(&(time_t){days * DAY_SECONDS}, &fields);
        struct date date = date_of_days(days), next = {date.year, date.month, date.day + 1};
        if (date.year != fields.tm_year + 1900 || date.month != fields.tm_mon + 1 ||
            date.day != fields.tm_mday || date_to_days(date) != days ||
            date_exists(next) != (date_of_days(days + 1).day > 1))
            cr_assert_fail("day %lld", (long long)days);
    }
}

static instant time_of(const char *text)
{
    struct when when;
    instant time;
    cr_assert(when_parse(&when, text, now, NULL, &error), "%s", error.message);
    cr_assert(
        when_resolve(&when, &(struct stamp_rules){.modified = now}, &time, &(bool){false}, &error));
    return time;
}

Test(calendar, reads_each_form_of_when)
{
    static const char *const forms[][2] = {
        {"2026-03-09", "2026-03-09T00:00:00+01:00"},
        {"2026-03-09 10:05", "2026-03-09T10:05:00+01:00"},
        {"2026-03-09T10:05Z", "2026-03-09T11:05:00+01:00"},
        {"2026-03-09 10:05:07.5 -02:30", "2026-03-09T13:35:07.500+01:00"},
        {"9:05", "2026-03-29T09:05:00+02:00"},
        {"01:05:07", "2026-03-29T01:05:07+01:00"},
        {"now", "2026-03-29T12:30:00+02:00"},
        {"today", "2026-03-29T00:00:00+01:00"},
        {"yesterday", "2026-03-28T00:00:00+01:00"},
        {"-15m", "2026-03-29T12:15:00+02:00"},
        {"-1.5h", "2026-03-29T11:00:00+02:00"},
        {"15 minutes ago", "2026-03-29T12:15:00+02:00"},
        {"1 day ago", "2026-03-28T11:30:00+01:00"},
        {"@0.25", "1970-01-01T01:00:00.250+01:00"},
        {"@-0.25", "1970-01-01T00:59:59.750+01:00"},
        {"Dec 31 23:00:00", "2025-12-31T23:00:00+01:00"},
        {"[09/Mar/2026:10:05:07 +0000]", "2026-03-09T11:05:07+01:00"},
        {"Mon, 09 Mar 2026 10:05:07 GMT", "2026-03-09T11:05:07+01:00"},
        {"1h", "2026-03-29T11:30:00+02:00"},
        {"1h ago", "2026-03-29T11:30:00+02:00"},
        {"an hour ago", "2026-03-29T11:30:00+02:00"},
        {"10 min ago", "2026-03-29T12:20:00+02:00"},
        {"-5min", "2026-03-29T12:25:00+02:00"},
        {"-1h30m", "2026-03-29T11:00:00+02:00"},
        {"1 hour 30 minutes ago", "2026-03-29T11:00:00+02:00"},
        {"+15m", "2026-03-29T12:45:00+02:00"},
        {"now-500ms", "2026-03-29T12:29:59.500+02:00"},
        {"last week", "2026-03-22T11:30:00+01:00"},
        {"yesterday 10:00", "2026-03-28T10:00:00+01:00"},
        {"10pm Yesterday", "2026-03-28T22:00:00+01:00"},
        {"tomorrow", "2026-03-30T00:00:00+02:00"},
        {"Mar 27 14:00", "2026-03-27T14:00:00+01:00"},
        {"27 March", "2026-03-27T00:00:00+01:00"},
        {"2026/03/27", "2026-03-27T00:00:00+01:00"},
        {"Thu 2026-03-19 05:05:07 EST", "2026-03-19T11:05:07+01:00"},
        {"2026-03-19 10:05:07.5 +0000 UTC", "2026-03-19T11:05:07.500+01:00"},
        {"1773050707123", "2026-03-09T11:05:07.123+01:00"},
    };
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        struct instant_text actual = instant_text(&(struct zone_cache){0}, time_of(forms[i][0]));
        cr_expect_str_eq(actual.text, forms[i][1]);
    }
    cr_expect_eq(time_of("9999-12-31"), INSTANT_MAX);
    cr_expect_eq(time_of("0001-01-01"), INSTANT_MIN);
}

Test(calendar, refuses_other_whens_and_spans)
{
    static const char *const whens[] = {"",
                                        "15x",
                                        "-15",
                                        "2026-02-29",
                                        "24:00",
                                        "10:5",
                                        "2026-03-09x",
                                        "nowish",
                                        "-15 minutes ago",
                                        "1005",
                                        "yesterday 10",
                                        "@",
                                        "x Mar  9 10:05:07",
                                        "Mar  9 10:05:07 x"};
    struct when when;
    for (size_t i = 0; i < sizeof whens / sizeof *whens; i++)
        cr_expect(!when_parse(&when, whens[i], now, NULL, &error) &&
                      strstr(error.message, "a stamp from the log"),
                  "%s", whens[i]);
    static const char *const spans[] = {"",    "5",  "m",    "-5m",
                                        "5mi", "0s", "0.5s", "99999999999999999999w"};
    duration length;
    for (size_t i = 0; i < sizeof spans / sizeof *spans; i++)
        cr_expect_not(duration_parse_step(&length, spans[i], &error), "%s", spans[i]);
    cr_expect(duration_parse(&length, "0s", &error) && !length);
    cr_expect(duration_parse_step(&length, "1h 30min", &error) && length == 90 * ONE_MINUTE);
}

static void expect_span(const char *span, const char *time, const char *since, const char *until)
{
    duration length;
    cr_assert(duration_parse_step(&length, span, &error));
    struct time_range range = calendar_span(&(struct zone_cache){0}, length, time_of(time));
    cr_expect(range.since == time_of(since) && range.until == time_of(until), "%s %s", span, time);
}

Test(calendar, spans_count_from_local_midnight)
{
    expect_span("7m", "00:08", "00:07", "00:14");
    expect_span("7m", "2026-03-09 23:59", "2026-03-09 23:55", "2026-03-10");
    expect_span("6h", "08:00", "07:00", "13:00");
    expect_span("1h", "2026-10-25 02:30+01", "2026-10-25 02:00+01", "2026-10-25 03:00+01");
    expect_span("1d", "23:59", "2026-03-29", "2026-03-30");
    expect_span("24h", "2026-10-25 23:30", "2026-10-25", "2026-10-26");
    expect_span("1w", "now", "2026-03-23", "2026-03-30");
    use_zone("AAA3BBB,M3.5.0/0,M10.5.0/0:01"); /* it skips a midnight, and goes back across one */
    expect_span("1d", "2026-03-29 12:00", "2026-03-29 01:00", "2026-03-30");
    expect_span("1d", "2026-10-24 23:30-03", "2026-10-25 00:00-02", "2026-10-26");
}
