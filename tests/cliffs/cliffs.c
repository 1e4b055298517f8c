/* Lists the searches whose work for each byte is far above the plain engine's. It counts steps and
   fixes every timed choice, so a seed gives the same figures on each run. See docs/testing.md. */
#include <stdlib.h>
#include <string.h>

#include "cliffs/draw.h"
#include "regex/regex.h"

enum {
    BLOCKS = 8,
    BLOCK_SIZE = 64 << 10,
    STATE_WEIGHT = 8, /* cached steps that take as long as moving one member of a state */
    MOST_PATTERNS = 3,
};

enum report { LINES, SPANS, GROUPS, WHICH, REPORT_COUNT };

static const char *const report_options[REPORT_COUNT] = {" -c", " -o", " -o --replace='$1'",
                                                         " --which"};

struct search {
    bool perl;
    enum report report;
    size_t count;
    char patterns[MOST_PATTERNS][PATTERN_ROOM];
};

/* These were once far slower than their neighbours, and every run begins with them. */
static const struct search known[] = {
    {false, SPANS, 1, {".{80}$"}},
    {false, SPANS, 1, {".{100}Googlebot"}},
    {false, SPANS, 1, {".{0,80}planSummary.{0,80}"}},
    {false, SPANS, 1, {"(.* ){0,10}"}},
    {false, SPANS, 1, {"([^ ]+ ){0,10}.{76}$"}},
    {false, SPANS, 2, {".{1}", "[^ ]{1,452}$"}},
};

static struct block blocks[BLOCKS];

static void draw_log(void)
{
    static char room[BLOCKS][BLOCK_PAD + BLOCK_SIZE + BLOCK_PAD];
    struct random random = {0};
    for (size_t i = 0; i < BLOCKS; i++) {
        char *text = room[i] + BLOCK_PAD;
        size_t size = 0;
        while (size + LONGEST_LINE <= BLOCK_SIZE)
            size += draw_line(&random, text + size);
        blocks[i] = (struct block){(const uint8_t *)text, size, true};
    }
}

static struct search draw_search(struct random random)
{
    static const enum report reports[] = {LINES, SPANS, SPANS, SPANS, GROUPS, WHICH};
    struct search search = {.perl = random_one_in(&random, 2)};
    search.report = RANDOM_PICK(&random, reports);
    search.count = search.report == WHICH || random_one_in(&random, 8)
                       ? random_between(&random, 2, MOST_PATTERNS)
                       : 1;
    for (size_t i = 0; i < search.count; i++)
        draw_pattern(&random, search.perl, search.report == GROUPS, search.patterns[i]);
    return search;
}

static struct matcher *compile(const struct search *search, enum report report, unsigned off,
                               struct pattern *patterns, struct error *error)
{
    static const struct group_name group = {.number = 1};
    struct match_options options = {
        .dialect = {search->perl ? SYNTAX_PERL : SYNTAX_EXTENDED, ENCODING_UTF8},
        .terminator = '\n',
        .tuning = tuning_default(),
        .wants_spans = report == SPANS || report == GROUPS,
        .wants_which = report == WHICH,
        .groups = &group,
        .group_count = report == GROUPS};
    options.tuning.off = off;
    for (size_t i = 0; i < search->count; i++)
        patterns[i] =
            (struct pattern){(const uint8_t *)search->patterns[i], strlen(search->patterns[i])};
    return tuning_parse(&options.tuning, "fixed", error)
               ? matcher_new(patterns, search->count, &options, &(struct warnings){0}, error)
               : NULL;
}

/* Printing lines and counting them ask the same of the matcher. */
static bool ask(struct scanner *scanner, enum report report, struct block block,
                struct error *error)
{
    static span_list spans;
    static span_list groups;
    static hit_list hits;
    uint64_t marks[BLOCK_SIZE / 64 + 64] = {0};
    return scanner_mark(scanner, block, marks, error) &&
           (report == WHICH   ? scanner_which(scanner, block, marks, &hits, error)
            : report >= SPANS ? scanner_groups(scanner, block, marks, &spans, &groups, error)
                              : true);
}

/* The steps for each byte of the log, with the fast paths `off`. It stops early past `enough`. One
   step for each byte stands for the engines whose work cannot grow: scans, bit streams and cached
   states. */
static double work_of(const struct search *search, enum report report, unsigned off, double enough)
{
    struct pattern patterns[MOST_PATTERNS];
    struct error error = {"out of memory", ERROR_NOWHERE, ERROR_NOWHERE};
    struct matcher *matcher = compile(search, report, off, patterns, &error);
    struct scanner *scanner = matcher ? scanner_new(matcher) : NULL;
    double work = 1;
    for (size_t i = 0; i < BLOCKS && work <= enough; i++) {
        if (!scanner || !ask(scanner, report, blocks[i], &error)) {
            fprintf(stderr, "cliffs: %s: %s\n", search->patterns[0], error.message);
            exit(2);
        }
        struct match_stats stats = {0};
        scanner_add_stats(scanner, &stats);
        work = 1 + (double)(stats.span_steps + STATE_WEIGHT * stats.state_steps) /
                       (BLOCKS * (BLOCK_SIZE - LONGEST_LINE));
    }
    scanner_free(scanner);
    matcher_free(matcher);
    return work;
}

/* The plain engine's work to select the lines. Selection stops at a line's first match, but --which
   has to decide every pattern, so for that each is run alone. */
static double plain_work_of(const struct search *search, double enough)
{
    if (search->report != WHICH)
        return work_of(search, LINES, FAST_ALL, enough);
    double work = 0;
    for (size_t i = 0; i < search->count; i++) {
        struct search one = {.perl = search->perl, .count = 1};
        memcpy(one.patterns[0], search->patterns[i], PATTERN_ROOM);
        work += work_of(&one, LINES, FAST_ALL, enough);
    }
    return work;
}

/* Prints the search if it takes more than `factor` times the plain engine's steps. */
static bool is_cliff(const struct search *search, double factor)
{
    double work = work_of(search, search->report, 0, 100 * factor);
    double plain = work > factor ? plain_work_of(search, work / factor) : 1;
    if (work <= factor * plain)
        return false;
    printf("%7.1f steps for each byte, against %5.1f: bsgrep -%c%s", work, plain,
           search->perl ? 'P' : 'E', report_options[search->report]);
    for (size_t i = 0; i < search->count; i++)
        printf(" -e '%s'", search->patterns[i]);
    putchar('\n');
    fflush(stdout);
    return true;
}

static bool read_option(const char *argument, const char *name, unsigned long *value)
{
    size_t size = strlen(name);
    char *end = NULL;
    if (strncmp(argument, name, size) == 0 && argument[size] >= '0' && argument[size] <= '9')
        *value = strtoul(argument + size, &end, 10);
    return end && !*end;
}

int main(int argc, char **argv)
{
    unsigned long seed = 1;
    unsigned long cases = 200;
    unsigned long factor = 16;
    for (int i = 1; i < argc; i++)
        if (!read_option(argv[i], "--seed=", &seed) && !read_option(argv[i], "--cases=", &cases) &&
            !read_option(argv[i], "--factor=", &factor)) {
            fputs("usage: cliffs [--seed=N] [--cases=N] [--factor=N]\n", stderr);
            return 2;
        }
    draw_log();
    size_t total = COUNT_OF(known) + cases;
    size_t cliffs = 0;
    for (size_t i = 0; i < total; i++) {
        struct search search =
            i < COUNT_OF(known) ? known[i] : draw_search(random_stream(seed, i - COUNT_OF(known)));
        cliffs += is_cliff(&search, (double)factor);
    }
    printf("%zu passed, %zu failed\n", total - cliffs, cliffs);
    return cliffs > 0;
}
