#include "cli/stats.h"

#include <inttypes.h>
#include <stdlib.h>

#include "time/grammar/grammar.h"

static void print_count_row(const char *name, uint64_t count, FILE *out)
{
    (void)fprintf(out, "%-18s%" PRIu64 "\n", name, count);
}

static void print_engines(unsigned used, FILE *out)
{
    (void)fprintf(out, "%-18s%s", "engine:", used ? "" : "none");
    for (unsigned method = 1; method & METHOD_ALL; method <<= 1)
        if (used & method)
            (void)fprintf(out, "%s%s", used & (method - 1) ? ", " : "", match_method_name(method));
    (void)fputc('\n', out);
}

/* A row with the names of the bits that are set, if any is. */
static void print_names(const char *title, unsigned bits, const char *const *names, FILE *out)
{
    if (bits)
        (void)fprintf(out, "%-18s", title);
    for (unsigned left = bits; left; left &= left - 1)
        (void)fprintf(out, "%s%s", names[bits_lowest(left)], left & (left - 1) ? ", " : "\n");
}

static void print_layout(const struct stamp_stats *stamps, FILE *out)
{
    char field[KEY_SIZE + sizeof "in the field "];
    (void)snprintf(field, sizeof field, "in %s%.39s", *stamps->key ? "the field " : "a field",
                   notice_quote((const uint8_t *)stamps->key, strlen(stamps->key)).text);
    const char *const places[] = {
        field,
        "at the start of the line",
        [2 + RANK_HEADER] = "after a level or tags",
        [2 + RANK_NAME] = "after a name",
        [2 + RANK_BARE] = "as plain numbers or after a clock",
        [2 + RANK_LABEL] = "after a label (guessed)",
        [2 + RANK_INDENTED] = "indented (guessed)",
        [2 + RANK_SENTENCE] = "after a sentence (guessed)",
        [2 + RANK_VALUE] = "in a value (guessed)",
        [2 + RANK_INDENTED_TEXT] = "in indented text (guessed)",
    };
    print_names("layout:", stamps->sources / PLACE_IN_FIELD | stamps->ranks << 2, places, out);
}

static void print_stamps(const struct stamp_stats *stamps, FILE *out)
{
    static const char *const formats[] = {
        [STAMP_ISO] = "ISO 8601",
        [STAMP_YEAR_FIRST] = "year/month/day",
        [STAMP_CTIME] = "ctime",
        [STAMP_SYSLOG] = "syslog",
        [STAMP_ACCESS] = "Common Log Format",
        [STAMP_TOMCAT] = "day-month-year",
        [STAMP_MAIL] = "day month year",
        [STAMP_JAVA] = "month day year",
        [STAMP_GLOG] = "glog",
        [STAMP_LOGCAT] = "logcat",
        [STAMP_DOTTED] = "day.month.year",
        [STAMP_YEAR_LAST] = "month/day/year or day/month/year",
        [STAMP_COMPACT] = "ISO 8601 basic",
        [STAMP_SHORT_YEAR] = "two digits of a year",
        [STAMP_MONTH_DAY] = "month and day",
        [STAMP_UNIX] = "Unix time",
        [STAMP_UNIX_FIELD] = "Unix time in a field",
        [STAMP_TAI64N] = "TAI64N",
        [STAMP_GIVEN] = "--time-format",
    };
    static const char *const orders[] = {"month first", "day first", "year first",
                                         "month first (guessed)", "day first (guessed)"};
    struct zone_cache zone = {0};
    struct instant_text first = instant_text(&zone, stamps->first);
    char local[64], guessed[96];
    const char *name = getenv("TZ");
    (void)snprintf(local, sizeof local, "%s%.40s (guessed)", name ? "TZ=" : "the system's",
                   name ? name : "");
    (void)snprintf(guessed, sizeof guessed, "%.4s (guessed from when the input was modified)",
                   instant_text(&zone, stamps->last_guessed).text);
    const char *const zones[] = {"written", local, "a name in doubt, read by TZ (guessed)"};
    const char *const years[] = {"written", "--year", guessed,
                                 "the day on which the input was modified (guessed)"};
    print_names("stamp formats:", stamps->formats, formats, out);
    print_layout(stamps, out);
    print_names("order:", stamps->sources % PLACE_IN_FIELD / ORDER_SHOWN, orders, out);
    print_names("zone:", stamps->sources % YEAR_WRITTEN, zones, out);
    print_names("year:", stamps->sources % ORDER_SHOWN / YEAR_WRITTEN, years, out);
    (void)fprintf(out, "%-18s%s\n", "first time:", first.text);
    (void)fprintf(out, "%-18s%s\n", "last time:", instant_text(&zone, stamps->last).text);
}

/* For whoever works with BSGREP_TUNING. */
static void print_tuning(const struct match_stats *stats, unsigned ran, FILE *out)
{
    (void)fprintf(out, "%-18s%s", "fast paths:", ran ? "" : "none");
    for (unsigned path = 1; path & FAST_ALL; path <<= 1)
        if (ran & path)
            (void)fprintf(out, "%s%s", ran & (path - 1) ? ", " : "", fast_path_name(path));
    (void)fprintf(out, "\n%-18s", "choices:");
    struct choice_log choices = stats->choices;
    choices.bytes[CHOICE_FETCH][1] = ran & FAST_MAPPING;
    choice_log_print(&choices, out);
    (void)fputc('\n', out);
}

void stats_print(const struct search_result *result, bool records, unsigned ran, double seconds,
                 FILE *out)
{
    const struct match_stats *stats = &result->stats.matching;
    print_count_row("inputs:", result->inputs, out);
    print_count_row("bytes:", result->bytes, out);
    print_count_row(records ? "selected records:" : "selected lines:", result->selected, out);
    (void)fprintf(out, "%-18s%.3f s\n", "time:", seconds);
    print_count_row("threads:", result->threads, out);
    print_engines(stats->used, out);
    (void)fprintf(out, "%-18s", "filter hit rate:");
    if (stats->filtered_bytes)
        (void)fprintf(out, "%.2f%% of bytes\n",
                      100 * (double)stats->passed_bytes / (double)stats->filtered_bytes);
    else
        (void)fputs("no filter\n", out);
    print_count_row("DFA states:", stats->dfa_states, out);
    print_count_row("cache flushes:", stats->cache_flushes, out);
    if (result->stats.stamps.formats)
        print_stamps(&result->stats.stamps, out);
    if (getenv("BSGREP_TUNING"))
        print_tuning(stats, ran, out);
}
