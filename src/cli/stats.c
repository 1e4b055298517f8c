#include "cli/stats.h"

#include <inttypes.h>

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

void stats_print(const struct search_result *result, bool records, double seconds, FILE *out)
{
    const struct match_stats *stats = &result->stats;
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
}
