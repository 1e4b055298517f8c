#include <criterion/criterion.h>
#include <stdio.h>
#include <time.h>

#include "differential/random.h"
#include "fuzz/stamp_target.h"
#include "input/zone_files.h"
#include "unit/blocks.h"

#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"
#define AT_TEN "2026-03-09T10:05:07+01:00"
#define AT_TEN_AND "2026-03-09T10:05:07.123+01:00"
#define AT_ELEVEN "2026-03-09T11:05:07+01:00"

static struct arena arena;
static struct stamp_reader *reader;
static struct stamp_rules rules;
static struct error error;
static struct time_format *formats[30];
static size_t format_count;

static void set_up(void)
{
    setenv("TZ", BERLIN, 1);
    struct tuning tuning = tuning_default();
    reader = stamp_reader_new(&tuning, '\n', (struct value){0});
    rules = (struct stamp_rules){.load_zone = zone_file_read,
                                 .modified = 1773050707 * ONE_SECOND}; /* AT_ELEVEN */
}

static void tear_down(void)
{
    stamp_reader_free(reader);
    arena_free(&arena);
    while (format_count)
        free(formats[--format_count]);
}

TestSuite(stamp, .init = set_up, .fini = tear_down);

struct example {
    const char *line, *time;
    const char *format;
};

static const struct example examples[] = {
    {"2026-03-09T10:05:07.123+01:00", AT_TEN_AND, NULL},
    {"2026-03-09 09:05:07,123 UTC x", AT_TEN_AND, NULL},
    {"2026/03/09 10:05:07 [error]", AT_TEN, NULL},
    {"<13>Mar  9 10:05:07 host", AT_TEN, NULL},
    {"1.2.3.4 - - [09/Mar/2026:10:05:07 +0000] \"GET", AT_ELEVEN, NULL},
    {"[Mon Mar 09 10:05:07.123456 2025]", "2025-03-09T10:05:07.123456+01:00", NULL},
    {"Mon Mar  9 10:05:07 CET 2020", "2020-03-09T10:05:07+01:00", NULL},
    {"Date: Mon Mar 9 10:05:07 2020 -0100", "2020-03-09T12:05:07+01:00", NULL},
    {"09-Mar-2026 10:05:07.123 INFO", AT_TEN_AND, NULL},
    {"1:M 09 Mar 2026 10:05:07.123 * Ready", AT_TEN_AND, NULL},
    {"Mar 09, 2026 10:05:07 AM org", AT_TEN, NULL},
    {"March 9, 2026 12:05:07\xE2\x80\xAF"
     "AM",
     "2026-03-09T00:05:07+01:00", NULL},
    {"I0309 10:05:07.123000  1 main.go", AT_TEN_AND, NULL},
    {"03-09 10:05:07.123  1702", AT_TEN_AND, NULL},
    {"09.03.2026 10:05:07", AT_TEN, NULL},
    {"app_20260309T100507Z", AT_ELEVEN, NULL},
    {"3/19/2026 10:05:07 PM", "2026-03-19T22:05:07+01:00", NULL},
    {"3/3/2026, 12:05:07 pm", "2026-03-03T12:05:07+01:00", NULL},
    {"19/03/2026 22:05:07", "2026-03-19T22:05:07+01:00", NULL},
    {"1773047107.123 x", AT_TEN_AND, NULL},
    {"1773047107123,5", AT_TEN_AND, NULL},
    {"type=LOGIN msg=audit(1773047107.123:45): x", AT_TEN_AND, NULL},
    {"\xEF\xBB\xBF"
     "1773047107",
     AT_TEN, NULL},

    /* Zones, and what only looks like one. */
    {"2026-03-09T14:35:07+0530", AT_TEN, NULL},
    {"2026-03-09 06:05:07.123 -03 [7] LOG", AT_TEN_AND, NULL},
    {"Mon Mar 09 2026 11:05:07 GMT+0200", AT_TEN, NULL},
    {"2026-03-09 14:35:07 UTC+5:30", AT_TEN, NULL},
    {"2026-03-09 10:05:07 -12 items", AT_TEN, NULL},
    {"2026-03-09 10:05:07-10:06:00", AT_TEN, NULL},
    {"2026-03-09 10:05:07 Zookeeper", AT_TEN, NULL},
    {"Mar  9 10:05:07 PM sshd[7]: x", AT_TEN, NULL},
    {"Mar  9 10:05:07 pm-2 x", AT_TEN, NULL},
    {"Mar  9 10:05:07 2001:db8::1 x", AT_TEN, NULL},
    {"Mar  9 10:05:07 2020-01-01 00:00:00", AT_TEN, NULL},
    {"10.0.0.12 Mar 09 10:05:07 x", AT_TEN, NULL},
    {"2026-03-09 10:05:07 WEST wing is closed", AT_TEN, NULL},
    {"2026-03-09 11:05:07 CAT [7] x", AT_TEN, NULL},
    {"2026-03-09 06:05:07 -03 up", AT_TEN, NULL},
    {"2026-03-09 09:05:07 (UTC) up", AT_TEN, NULL},
    {"+0800 2026-03-09 17:05:07 up", AT_TEN, NULL},
    {"[EST Mar  9 04:05:07] up", AT_TEN, NULL},
    {"2026-10-25 02:30:00 CET x", "2026-10-25T02:30:00+01:00", NULL},
    {"2026-07-09 10:05:07 CET x", "2026-07-09T11:05:07+02:00", NULL},
    {"2026-03-09 10:05:07 IST is in doubt", AT_TEN, NULL},
    {"2026-03-29 02:30:00 is skipped", "2026-03-29T03:30:00+02:00", NULL},
    {"2026-03-29 03:00:00", "2026-03-29T03:00:00+02:00", NULL},
    {"2026-10-25 02:59:59 is repeated", "2026-10-25T02:59:59+02:00", NULL},
    {"2026-10-25 03:00:00", "2026-10-25T03:00:00+01:00", NULL},
    {"2026-10-25 02:59:60", "2026-10-25T03:00:00+01:00", NULL},
    {"2016-12-31T23:59:60Z", "2017-01-01T01:00:00+01:00", NULL},
    {"2026-03-09T10:05:07.1234567891234", "2026-03-09T10:05:07.123456789+01:00", NULL},

    /* Missing years. */
    {"Mar 10 11:05:07", "2026-03-10T11:05:07+01:00", NULL},
    {"Mar 10 11:05:08", "2025-03-10T11:05:08+01:00", NULL},
    {"Feb 29 10:05:07", "2024-02-29T10:05:07+01:00", NULL},

    /* Fields. */
    {"{\"m\":\"2020-01-01 00:00:00 \\\"\",\"o\":{\"t\":1600000000},\"ts\":1773047107.123}",
     AT_TEN_AND, NULL},
    {"{ \"m\" : \"\\\\\" , \"@timestamp\" : \"2026-03-09T10:05:07Z\" }", AT_ELEVEN, NULL},
    {"{\"t\":{\"$date\":\"2026-03-09T10:05:07.123+01:00\"}}", AT_TEN_AND, NULL},
    {"{\"t\":{\"$date\":{\"$numberLong\":\"1773047107123\"}}}", AT_TEN_AND, NULL},
    {"{\"time\":12,\"t\":{\"a\":1600000000},\"timestamp\":1773047107123000000}", AT_TEN_AND, NULL},
    {"{\"at\":\"2026-03-09 10:05:07\",\"time\":\"soon\"}", AT_TEN, NULL},
    {"msg=\"at 2020-01-01 00:00:00 ts=1600000000\" uptime=1600000000 t=1773047107", AT_TEN, NULL},
    {"level=info date=2026-03-09 10:05:07 msg=x", AT_TEN, NULL},
    {"Mar  9 10:05:07 host dockerd: time=\"2020-01-01T00:00:00Z\"", AT_TEN, NULL},

    /* The first that is one. */
    {"a.2017-05-16_13:53:08 2026-02-30 10:00:00 2026-03-09 10:05:07 2020-01-01 00:00:00", AT_TEN,
     NULL},
    {" 2026-03-09 10:05:07", AT_TEN, NULL},
    {"Mar 19 24:00:00", NULL, NULL},
    {"10.1.12.26 10:05:07", NULL, NULL},
    {"10:05:07 x", NULL, NULL},
    {"2026-03-09 24:00:00", NULL, NULL},
    {"2026-03-09 10:60:00", NULL, NULL},
    {"2026-03-09 10:05:071", NULL, NULL},
    {"26-03-09 10:05:07", NULL, NULL},
    {"0001-01-01T00:00:00Z", NULL, NULL},
    {"Omar 9 10:05:07", NULL, NULL},
    {"Mon Feb 29 10:05:07 2026", NULL, NULL},
    {"x 1773047107", NULL, NULL},
    {"17730471071", NULL, NULL},
    {"1773047107123000", AT_TEN_AND, NULL},
    {"5551234567", NULL, NULL},
    {"{\"time\":\"2026-03-09 10:0", NULL, NULL},

    {"x 260309 100507 1", AT_TEN, "%y%m%d %H%M%S"},
    {"20260309-10:5:7:123|x", AT_TEN_AND, "%Y%m%d-%H:%M:%S:%f"},
    {"[13.09 10:05:07] [03.09 10:05:07]", AT_TEN, "[%m.%d %T]"},
    {"- 1773047107123 x", AT_TEN_AND, "%s%f"},
    {"MONDAY,  9 march 2026 4:05:07 pm +07:00", AT_TEN, "%A, %e %B %Y %r %z"},
    {" 9.3.26 10:05:07 UTC", AT_ELEVEN, "%e.%-m.%y %X %Z"},
    {"2026 068 100%", "2026-03-09T10:00:00+01:00", "%C%y %j %H0%%"},
    {"Mon Mar  9 10:05:07 2026", AT_TEN, "%c"},
    {"2026 366", NULL, "%Y %j"},
    {"9260309 100507", NULL, "%y%m%d %H%M%S"},
    {"10:05:07 x", AT_TEN, "%T"},
    {"2026-03-09 18:05:07 Asia/Tokyo", AT_TEN, "%F %T %Z"},
    {"\t260309 100507", AT_TEN, "%y%m%d %H%M%S"},
    {"2026-03-09 10:05:07", NULL, "%d/%m/%Y"},
};

static struct instant_text text_of(instant time)
{
    return time == INSTANT_NONE ? (struct instant_text){"none"}
                                : instant_text(&(struct zone_cache){0}, time);
}

static bool settle(const char *text)
{
    return stamp_rules_settle(&rules, reader, block_of(&arena, text), &error);
}

static bool check_reader(void)
{
    return stamp_reader_check(reader, &(struct stamp_warnings){0}, &error);
}

static instant time_of(const char *line)
{
    char text[400];
    snprintf(text, sizeof text, "%s\n", line);
    return stamp_of_line(reader, &rules, block_of(&arena, text).text, strlen(line));
}

static void expect_time(const char *line, const char *expected)
{
    /* The second reading finds the memos. */
    for (int i = 0; i < 2; i++) {
        struct instant_text actual = text_of(time_of(line));
        cr_expect_str_eq(actual.text, expected ? expected : "none", "%s: %s", line, actual.text);
    }
}

/* Of an input that has only this line. */
static void expect_time_alone(const char *line, const char *expected)
{
    char text[400];
    snprintf(text, sizeof text, "%s\n", line);
    settle(text);
    expect_time(line, expected);
}

static struct time_format *format_of(const char *text)
{
    cr_assert(!text || (formats[format_count++] = time_format_new(text, &error)));
    return text ? formats[format_count - 1] : NULL;
}

Test(stamp, reads_each_example)
{
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        rules.format = format_of(examples[i].format);
        expect_time_alone(examples[i].line, examples[i].time);
    }
}

Test(stamp, begins_within_256_bytes_unless_in_a_field)
{
    char line[390];
    snprintf(line, sizeof line, "x%254s2026-03-09 10:05:07", "");
    expect_time_alone(line, AT_TEN);
    snprintf(line, sizeof line, "x%255s2026-03-09 10:05:07", "");
    expect_time_alone(line, NULL);
    snprintf(line, sizeof line, "{\"log\":\"%300s\",\"time\":\"2026-03-09 10:05:07\"}", "");
    expect_time_alone(line, AT_TEN);
}

Test(stamp, takes_the_order_of_day_and_month_from_the_first_block)
{
    cr_assert(settle("03/09/2026 10:05:07\n3/19/2026 10:05:07\n"));
    expect_time("03/09/2026 10:05:07", AT_TEN);
    cr_assert(settle("19/03/2026 10:05:07\n"));
    expect_time("03/09/2026 10:05:07", "2026-09-03T10:05:07+02:00");
    cr_expect(check_reader());

    cr_expect_not(settle("03/09/2026 10:05:07 PM\n"));
    cr_expect_not(settle("3/19/2026 10:05:07\n19/3/2026 10:05:07\n03/09/2026 10:05:07\n"));
    cr_expect_not(settle("17/06/09 20:10:40\n"));
    (void)check_reader();
    cr_assert(settle("2026-03-09 10:05:07 03/09/2026 10:05:07\n"));
    expect_time("03/09/2026 10:05:07", NULL);
    cr_expect_not(check_reader());
    cr_expect(strstr(error.message, "03/09/2026") && strstr(error.message, "--time-format"));
    cr_expect(check_reader());
}

Test(stamp, refuses_a_bad_format)
{
    const char *const bad[][2] = {
        {"%F %Q", "'%Q'"}, {"%F %", "ends"}, {"%d %T", "no date"}, {"", "no date"}};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        cr_expect(!time_format_new(bad[i][0], &error) && strstr(error.message, bad[i][1]));
}

Test(stamp, narrows_marks_and_tells_what_it_saw)
{
    struct block block = block_of(&arena, "a\nb\n1773047100\n c\n1773047300\n1773047200\n d\n");
    cr_assert(stamp_rules_settle(&rules, reader, block, &error));
    uint64_t *marks = bitmap_for(&arena, block);
    scan_kernels(ISA_PORTABLE)->mark_byte(block.text, block.size, '\n', marks);
    bits_clear(marks, 14);
    struct time_range range = {1773047200 * ONE_SECOND, 1773047300 * ONE_SECOND};
    struct stamps_seen seen = stamps_narrow(reader, &rules, block, marks, range);
    cr_expect_str_eq(marked_lines(&arena, block, marks), "1100011");
    cr_expect_eq(seen.untimed_end, 4);
    cr_expect(seen.earliest == 1773047100 * ONE_SECOND && seen.latest == range.until);
    cr_expect(seen.setback == 100 * ONE_SECOND && seen.setback_line == 29);

    size_t line;
    cr_expect(stamp_first(reader, &rules, block, &line) == seen.earliest && line == 4);
    cr_expect(stamp_last(reader, &rules, block, &line) == range.since && line == 29);
    struct stamp_stats stats = {0};
    stamp_reader_add_stats(reader, &stats);
    cr_expect(stats.first == seen.earliest && stats.last == seen.latest);
    cr_expect_eq(stats.formats, 1U << STAMP_UNIX);
}

/* Fills `text` with lines that each differ a little from the one before, or not at all, so that the
   template is always nearly right. */
static size_t drift(struct random *random, const char *example, char *text, size_t room)
{
    static const char *const pieces[] = {
        "0", "1",   "2",   "5",   "6",    "9",     "59",   "60", " ",       ":", "-",
        "+", "/",   ".",   ",",   "=",    "\"",    "{",    "}",  "T",       "Z", "(",
        "a", " PM", "UTC", "+01", " -03", " 2020", " CET", "[",  "\033[0m", "\\"};
    char line[200] = "";
    size_t used = 0, size = strlen(example) + 4;
    for (; used + size < room; used += size + 1) {
        if (!used || random_one_in(random, 8))
            snprintf(line, sizeof line, "%s x y", example);
        const char *piece = RANDOM_PICK(random, pieces);
        if (random_one_in(random, 2))
            for (char *at = line + random_below(random, size); *piece;)
                *at++ = *piece++;
        memcpy(text + used, line, size);
        text[used + size] = '\n';
    }
    return used;
}

Test(stamp, shortcuts_change_no_time)
{
    struct random random = {1};
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        const struct time_format *format = format_of(examples[i].format);
        EACH_ISA (isa) {
            char text[20000];
            size_t size = drift(&random, examples[i].line, text, sizeof text);
            uint8_t choice = (uint8_t)random_next(&random);
            cr_expect(shortcuts_agree(text, size, format, isa, choice), "%s", examples[i].line);
        }
    }
}
