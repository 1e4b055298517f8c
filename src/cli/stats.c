#include "cli/stats.h"

#include <inttypes.h>
#include <stdlib.h>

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

static void print_stamps(const struct stamp_stats *stamps, FILE *out)
{
    struct zone_cache zone = {0};
    (void)fprintf(out, "%-18s", "stamp formats:");
    for (unsigned left = stamps->formats; left; left &= left - 1)
        (void)fprintf(out, "%s%s", stamp_format_name((unsigned)bits_lowest(left)),
                      left & (left - 1) ? ", " : "\n");
    (void)fprintf(out, "%-18s%s\n", "first time:", instant_text(&zone, stamps->first).text);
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
