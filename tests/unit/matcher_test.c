/* The matcher's answers for cases worked out by hand, on every engine and path. */
#include <criterion/criterion.h>
#include <string.h>

#include "regex/match/chooser.h"
#include "regex/match/matcher_inside.h"
#include "unit/blocks.h"
#include "unit/patterns.h"

static struct arena arena;
static struct matcher *matcher;
static struct scanner *scanner;
static struct error error;

static void close_matcher(void)
{
    scanner_free(scanner);
    matcher_free(matcher);
    scanner = NULL;
    matcher = NULL;
}

static void tear_down(void)
{
    close_matcher();
    arena_free(&arena);
}

TestSuite(matcher, .fini = tear_down);

static const struct way {
    enum engine engine;
    unsigned off;
    bool eager;
} ways[] = {{ENGINE_AUTO, 0, false},
            {ENGINE_AUTO, 0, true},
            {ENGINE_AUTO, FAST_ALL, false},
            {ENGINE_AUTO, FAST_DICTIONARY, true},
            {ENGINE_DERIVATIVE, 0, false}};

/* `list` has a pattern on each line. */
static void open_matcher(const char *flags, const char *list, struct way way)
{
    struct pattern *patterns = NULL;
    size_t count = 0;
    for (const char *at = list; at; at = strchr(at, '\n')) {
        at += count > 0;
        ARENA_PUSH(&arena, patterns, count,
                   ((struct pattern){(const uint8_t *)at, strcspn(at, "\n")}));
    }
    struct match_options options = {.dialect = dialect_of(flags),
                                    .terminator = '\n',
                                    .crlf = true,
                                    .engine = way.engine,
                                    .cache_size = MATCHER_DEFAULT_CACHE,
                                    .tuning = {tuning_default().isa, way.off, way.eager, 0},
                                    .wants_spans = true,
                                    .wants_which = true};
    close_matcher();
    matcher = matcher_new(patterns, count, &options, &(struct warnings){0}, &error);
    scanner = matcher ? scanner_new(matcher) : NULL;
}

static uint64_t *mark(struct block block)
{
    uint64_t *marks = bitmap_for(&arena, block);
    cr_assert(scanner && scanner_mark(scanner, block, marks, &error), "%s", error.message);
    return marks;
}

/* The spans of the lines, then the patterns that match each. */
static const char *describe(struct block block, const uint64_t *marks)
{
    char *text = ARENA_NEW(&arena, char, 1024);
    char *end = text;
    span_list spans = {0};
    hit_list hits = {0};
    cr_assert(scanner_spans(scanner, block, marks, &spans, &error));
    cr_assert(scanner_which(scanner, block, marks, &hits, &error));
    for (size_t i = 0; i < spans.count; i++)
        end += sprintf(end, "%.*s,", (int)(spans.items[i].end - spans.items[i].start),
                       block.text + spans.items[i].start);
    for (size_t i = 0; i < hits.count; i++)
        end += sprintf(end, "%s%zu",
                       i && hits.items[i].line_end == hits.items[i - 1].line_end ? "+" : " ",
                       hits.items[i].pattern);
    free(spans.items);
    free(hits.items);
    return text;
}

Test(matcher, lines_spans_and_patterns)
{
    static const struct {
        const char *flags, *list, *text, *lines, *found;
    } cases[] = {
        {"E", "a|ab\nabc?d", "xabd\nab\nx\n", "110", "abd,ab, 0+1 0"},
        {"E", "ssh2$", "ssh2\r\nssh2\rx\nssh2\n", "101", "ssh2,ssh2, 0 0"},
        {"E", "a\\r\nb$", "a\r\nb\r\na\n", "110", "a\r,b, 0 1"},
        {"E", "^$", "\n\r\n\r\r\n", "110", " 0 0"},
        {"Ei", "ask", "a\xC5\xBF\xE2\x84\xAA\nASK\nas\n", "110", "a\xC5\xBF\xE2\x84\xAA,ASK, 0 0"},
        {"Fi", "ask\nrené\nb\nB\nzz", "a\xC5\xBFk\nREN\xC9 b\nren\n", "110",
         "a\xC5\xBFk,REN\xC9,b, 0 1+2+3"},
        {"Fw", "да\n-2\nx\ny", "дата\nда,\n1-2\n -2\n", "0101", "да,-2, 0 1"},
        {"Fx", "a\nab\nb\nc", "ab\r\nabc\nc\n", "101", "ab,c, 1 3"},
        {"E", "one\ntwo\nsix\nten\nt[a-z]+s\n(.)\\1", "tens\noo one\nto\n", "110",
         "tens,oo,one, 3+4 0+5"},
        {"P", "a|ab\nk=\\K\\d+", "ab k=12\n", "1", "a,12, 0+1"},
        {"P", "(s|\\r).\ns", "sa\n", "1", "sa, 0+1"}, /* the first pattern wins a tie */
        {"P", "ab\nabc\nx\ny", "abc\n", "1", "ab, 0+1"},
        {"P", "x\na.\nabc\nb\ny\nb.", "abc bc\n", "1", "ab,b, 1+2+3+5"},
        {"Xx", ".*a.*&~(.*b.*)", "ca\nab\n", "10", "ca, 0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            struct block block = block_of(&arena, cases[i].text);
            open_matcher(cases[i].flags, cases[i].list, ways[way]);
            const uint64_t *marks = mark(block);
            cr_expect_str_eq(marked_lines(&arena, block, marks), cases[i].lines,
                             "case %zu, way %zu", i, way);
            const char *found = describe(block, marks);
            cr_expect_str_eq(found, cases[i].found, "case %zu, way %zu: %s", i, way, found);
        }
}

/* Strings this long go to the dictionary whatever the tuning is. */
Test(matcher, perls_order_holds_in_a_huge_list_of_strings)
{
    const char *list =
        repeated_text(&arena, "0123456789abcdef\n", EXPR_MAX_SYMBOLS / 16, "xy\nxyz");
    open_matcher("P", list, ways[0]);
    struct block block = block_of(&arena, "xyz\n");
    cr_assert_str_eq(describe(block, mark(block)), "xy, 131072+131073");
}

/* Reading to the end of the line from each start would take 2e10 steps. */
Test(matcher, spans_need_one_pass_where_each_start_could_reach_far)
{
    struct block block = block_of(&arena, repeated_text(&arena, "A", 200000, "\n"));
    span_list spans = {0};
    for (size_t perl = 0; perl < 2; perl++) {
        open_matcher(perl ? "P" : "E", perl ? "A\nA.*" : ".*[^A-Z]|[A-Z]", ways[0]);
        cr_assert(scanner_spans(scanner, block, mark(block), &spans, &error));
        cr_assert_eq(spans.count, 200000);
        cr_assert_eq(spans.items[199999].start, 199999);
    }
    free(spans.items);
}

static bool feed(const char *head, const char *piece, size_t count, const char *tail)
{
    bool matched;
    scanner_begin_line(scanner);
    cr_assert(scanner_feed_line(scanner, (const uint8_t *)head, strlen(head), &error));
    const char *rest = repeated_text(&arena, piece, count, tail);
    for (size_t size = strlen(rest), at = 0; at < size; at += 1001)
        cr_assert(scanner_feed_line(scanner, (const uint8_t *)rest + at,
                                    size - at < 1001 ? size - at : 1001, &error));
    cr_assert(scanner_end_line(scanner, &matched, &error));
    return matched;
}

/* The lengths move the end of the line across the cuts between windows. */
Test(matcher, a_line_in_pieces)
{
    for (size_t way = 1; way < COUNT_OF(ways); way++) {
        size_t step = ways[way].eager ? 7 : 20011;
        open_matcher("E", "^x[^-]*я.{3}y$", ways[way]);
        for (size_t count = 10; count < 200 * step && count < 90000; count += step) {
            cr_assert(feed("x", "яa", count, "€ay\r"), "way %zu, %zu", way, count);
            cr_assert_not(feed("x", "яa", count, "€ay\r\r"));
            cr_assert_not(feed("x-", "яa", count, "€ay"));
        }
        open_matcher("Fw", "ab\nba\nяя\nzz", ways[way]);
        for (size_t count = 10; count < 200 * step && count < 90000; count += step) {
            cr_assert_not(feed("", "abяя", count, ""));
            cr_assert(
                feed("", "abяя", count, " яя ababababababababababababababababababababababababab"));
        }
    }
}

Test(matcher, the_patterns_of_a_list_share_large_sets)
{
    open_matcher("E", repeated_text(&arena, "\\W[[:alpha:]_]\n", 1000, "x"), ways[0]);
    cr_assert_lt(matcher->arena.total, 4 << 20); /* a copy for each would take 12 MB */
}

Test(matcher, an_error_names_its_pattern)
{
    open_matcher("E", "a\nb(", ways[0]);
    cr_assert(!matcher && error.pattern == 1);
    open_matcher("X", "a&b", (struct way){.engine = ENGINE_FOLLOW});
    cr_assert(!matcher && strstr(error.message, "--engine=follow"));
    open_matcher("E", "(a{1000}){1500}\n(b{1000}){1500}", ways[0]);
    cr_assert(!matcher && error.pattern == 1 && strstr(error.message, "together"));
}

static void expect_plan(const char *flags, const char *list, struct way way, const char *words)
{
    char text[2048] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    open_matcher(flags, list, way);
    matcher_explain(matcher, out);
    fclose(out);
    cr_expect(strstr(text, words), "%s", text);
}

Test(matcher, the_plan_says_how_and_why)
{
    expect_plan("E", "ERROR", ways[0], "a vector scan for \"ERROR\", since that is all it takes");
    expect_plan("E", "\\w{5}", ways[0], "filter: none, since no rare literal");
    expect_plan("E", "\\w{5}", ways[0], "engine: bit streams");
    expect_plan("E", "ERROR", (struct way){.engine = ENGINE_FOLLOW},
                "engine: the lazy DFA over follow sets");
    expect_plan("E", "x*", ways[0], "every line matches");
    expect_plan("X", "a&b", ways[0], "& and ~ cannot be marked");
    expect_plan("E", "(a)\\1", ways[0], "the backtracker");
    expect_plan("P", "a", ways[0], "Perl's order");
    expect_plan("F", "a\nb\nc\nd", ways[1], "4 plain strings: a hashed dictionary");
    expect_plan("E", "foo.\nbar.\n.", ways[1], "a literal from 2 of 3");
}

Test(matcher, the_choice_follows_the_times)
{
    enum { SIZE = 128 << 10 };
    struct chooser chooser = {0};
    chooser_reset(&chooser, 3);
    for (size_t phase = 0; phase < 2; phase++) {
        const double costs[2][3] = {{1, 0.2, 300}, {1, 5, 300}}; /* nanoseconds for each byte */
        double spent = 0;
        double bytes = 0;
        for (size_t round = 0; round < 4000; round++) {
            size_t size = SIZE;
            size_t route = chooser_choose(&chooser, &size);
            size = size < SIZE ? size : SIZE;
            chooser_record(&chooser, route, (uint64_t)(costs[phase][route] * (double)size), size);
            spent += costs[phase][route] * (double)size;
            bytes += (double)size;
        }
        cr_assert_eq(chooser.best, 1 - phase);
        cr_assert_lt(spent / bytes, 1.05 * costs[phase][chooser.best]);
    }
}
