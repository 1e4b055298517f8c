/* The matcher's answers for cases worked out by hand, on every engine and path. */
#include <criterion/criterion.h>
#include <string.h>

#include "input/line_rules.h"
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

/* `list` has a pattern on each line. `more` has the options that the others do not set. */
static void open_with(const char *flags, const char *list, struct way way,
                      struct match_options more)
{
    struct pattern *patterns = NULL;
    size_t count = 0;
    for (const char *at = list; at; at = strchr(at, '\n')) {
        at += count > 0;
        ARENA_PUSH(&arena, patterns, count,
                   ((struct pattern){(const uint8_t *)at, strcspn(at, "\n")}));
    }
    struct match_options options = {
        .dialect = dialect_of(flags),
        .terminator = '\n',
        .crlf = true,
        .engine = way.engine,
        .cache_size = more.cache_size,
        .kept = more.kept,
        .wants_empty = more.wants_empty,
        .groups = more.groups,
        .group_count = more.group_count,
        .tuning = {tuning_default().isa, .off = way.off, .eager = way.eager},
        .wants_spans = true,
        .wants_which = true};
    close_matcher();
    matcher = matcher_new(patterns, count, &options, &(struct warnings){0}, &error);
    scanner = matcher ? scanner_new(matcher) : NULL;
}

static void open_matcher(const char *flags, const char *list, struct way way)
{
    open_with(flags, list, way, (struct match_options){0});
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

/* Each span as OFFSET:TEXT, and then its groups in brackets. */
static const char *list_spans(struct block block, size_t group_count)
{
    char *text = ARENA_NEW(&arena, char, 1024);
    char *end = text;
    span_list spans = {0};
    span_list groups = {0};
    cr_assert(scanner_groups(scanner, block, mark(block), &spans, &groups, &error));
    cr_assert_eq(groups.count, spans.count * group_count);
    for (size_t i = 0; i < spans.count; i++) {
        end += sprintf(end, "%s%zu:", i ? " " : "", spans.items[i].start);
        for (size_t k = 0; k <= group_count; k++) {
            struct span span = k ? groups.items[i * group_count + k - 1] : spans.items[i];
            end += sprintf(end, k ? "[%.*s]" : "%.*s", (int)(span.end - span.start),
                           block.text + span.start);
        }
    }
    free(spans.items);
    free(groups.items);
    return text;
}

struct span_case {
    const char *flags, *list, *text, *spans;
};

static void expect_spans(const struct span_case *cases, size_t count, struct match_options options)
{
    for (size_t i = 0; i < count; i++)
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            open_with(cases[i].flags, cases[i].list, ways[way], options);
            const char *found = list_spans(block_of(&arena, cases[i].text), options.group_count);
            cr_expect_str_eq(found, cases[i].spans, "%s, way %zu: %s", cases[i].list, way, found);
        }
}

Test(matcher, perls_spans)
{
    static const struct span_case cases[] = {
        {"P", "a+?|b.*?c", "aa bxcc\n", "0:a 1:a 3:bxc"},
        {"P", "(|a)+b|(a|)+", "aab aa\n", "0:aab 4:aa"},
        {"P", "(|a)*", "aa\n", ""}, /* a turn that reads nothing is the last */
        {"P", "x*\nab", "abxx\n", "0:ab 2:xx"},
        {"P", "(?<=é.)\\d+(?!\\d|%)", "é=12% é€34\r\n", "12:34"},
        {"P", "(?<=a|bc)(?<!xa).", "a1bc2xa3\n", "1:1 4:2"},
        {"P", "(?<=(?<!x)a(?=bb)).", "xabb abb ab\n", "6:b"},
        {"P", "(?>a|ab)c|\\d++\\d|(?>x+?)y", "abc ac 12 xxy\n", "4:ac 11:xy"},
        {"P", "(?:\\G(?!^)|=),?\\K\\d", "1=2,3 4\n", "2:2 4:3"},
        {"P", "ab\\Kc\nb", "abc\n", "1:b 2:c"},
    };
    expect_spans(cases, COUNT_OF(cases), (struct match_options){0});
}

Test(matcher, groups)
{
    static const struct span_case cases[] = {
        {"P", "(a+?)(a*)b", "aaab\n", "0:aaab[a][aa]"},
        {"P", "(?:(a)|(b))+", "aba b\n", "0:aba[a][b] 4:b[][b]"},
        {"P", "(\\S+)[^\"]*\" (\\d+)", "/é/x y\" 200\n", "0:/é/x y\" 200[/é/x][200]"},
        {"P", "(?<=(\\w)=)(?=(\\d+))\\d", "k=12\n", "2:1[k][12]"},
        {"P", "(a)(b)\n(c)\nd", "dcab\n", "0:d[][] 1:c[c][] 2:ab[a][b]"},
        {"P", "(.)\\1(.)\n(x)", "xaab\n", "0:x[x][] 1:aab[a][b]"},
        /* Perl's choice among the ways to match the longest span. */
        {"E", "(a|ab)(c|bcd)?", "abcd abc\n", "0:abcd[a][bcd] 5:abc[ab][c]"},
        {"E", "(a|ab)(b*)", "abb\n", "0:abb[a][bb]"},
        {"E", "(a)(b)\n(a)bc?", "ab abc\n", "0:ab[a][b] 3:abc[a][]"},
    };
    static const struct group_name two[] = {{.number = 1}, {.number = 2}};
    expect_spans(cases, COUNT_OF(cases), (struct match_options){.groups = two, .group_count = 2});

    static const struct span_case named[] = {
        {"P", "(a)(?<n>b)\n(?<n>c)", "cab\n", "0:c[c] 1:ab[b]"},
        {"P", "(?J)(?<n>a)?(?<n>b)", "ab b\n", "0:ab[a] 3:b[b]"},
    };
    struct match_options by_name = {.groups = &(struct group_name){"n", 1, 0}, .group_count = 1};
    expect_spans(named, COUNT_OF(named), by_name);
    open_with("P", "(a)\n(?<m>b)", ways[0], by_name);
    cr_assert(!matcher && strstr(error.message, "named 'n', which no pattern has"));
    open_with("E", "(a)", ways[0], (struct match_options){.groups = two, .group_count = 2});
    cr_assert(!matcher && strstr(error.message, "group 2, which no pattern has"));
}

Test(matcher, empty_spans_on_request)
{
    static const struct span_case cases[] = {
        {"E", "^$", "a\n\r\n", "2:"},          {"E", "a*", "éab\n", "0: 2:a 4:"},
        {"P", "\\b\nb", "a b\n", "0: 1: 2:b"}, {"X", "a*&~(aa)", "bab\n", "0: 1:a 3:"},
        {"E", "(a?)\\1", "baa\n", "0: 1:aa"},
    };
    expect_spans(cases, COUNT_OF(cases), (struct match_options){.wants_empty = true});
}

Test(matcher, only_patterns_that_spell_a_kept_prefix_see_it)
{
    static const char text[] = "??a\n\xEF\xBB\xBF?b\n?\nc?\n";
    struct block block = block_of(&arena, text);
    for (size_t i = 0; i < block.size; i++)
        ((uint8_t *)block.text)[i] = text[i] == '?' ? 0 : (uint8_t)text[i];
    struct match_options both = {.kept = EDGE_NUL | EDGE_BOM};
    for (size_t way = 0; way < COUNT_OF(ways); way++) {
        open_with("P", "^.$\n^\\x00(?=\\x00)\n^$\n^\\x{feff}", ways[way], both);
        cr_assert_eq(matcher_named(matcher), both.kept);
        cr_assert_str_eq(marked_lines(&arena, block, mark(block)), "1110");
        cr_assert_str_eq(describe(block, mark(block)), ",a,\xEF\xBB\xBF,b, 0+1 0+3 2");
        open_with("Fx", "a\nb\nc\nd", ways[way], both);
        cr_assert_str_eq(describe(block, mark(block)), "a,b, 0 1");
    }
}

Test(matcher, a_run_of_crs_is_text_only_to_patterns_that_spell_one)
{
    static const struct span_case cases[] = {
        {"E", "(a)$\nb\\r", "xa\r\r\r\nb\r\r\na\r\rx\n", "1:a[a] 6:b\r[]"},
        {"P", "(.)$\nq\\r", "\r\r\né\r\r\n", "3:é[é]"},
    };
    expect_spans(cases, COUNT_OF(cases),
                 (struct match_options){.kept = EDGE_CR,
                                        .groups = &(struct group_name){.number = 1},
                                        .group_count = 1});
}

Test(matcher, spans_can_be_found_while_selecting)
{
    struct block block = block_of(&arena, "k=1 k=2\r\nk=\nx\nk=3\n");
    span_list spans = {0};
    span_list groups = {0};
    for (size_t way = 0; way < COUNT_OF(ways); way++) {
        uint64_t *marks = bitmap_for(&arena, block);
        open_with(
            "P", "(k)=\\K\\d*", ways[way],
            (struct match_options){.groups = &(struct group_name){.number = 1}, .group_count = 1});
        cr_assert(scanner_mark_groups(scanner, block, marks, &spans, &groups, &error));
        cr_assert_str_eq(marked_lines(&arena, block, marks), "1101");
        cr_assert(spans.count == 3 && groups.count == 3);
        cr_assert(spans.items[1].start == 6 && spans.items[1].end == 7 &&
                  groups.items[2].start == 14);
    }
    free(spans.items);
    free(groups.items);
}

/* The steps that it takes to select the line `count` times `piece` and then `tail`, and to find its
   `expected` spans. */
static uint64_t steps_for(const char *flags, const char *list, const char *piece, size_t count,
                          const char *tail, size_t expected)
{
    struct block block = block_of(&arena, repeated_text(&arena, piece, count, tail));
    span_list spans = {0};
    struct match_stats stats = {0};
    open_matcher(flags, list, ways[0]);
    cr_assert(scanner_spans(scanner, block, mark(block), &spans, &error), "%s", error.message);
    cr_assert_eq(spans.count, expected, "%s: %zu spans", list, spans.count);
    free(spans.items);
    scanner_add_stats(scanner, &stats);
    cr_assert_not(stats.used & METHOD_BACKTRACKER);
    return stats.span_steps;
}

/* Each piece has `each` spans. Quadratic work would grow sixteenfold. */
static void expect_linear(const char *flags, const char *list, const char *piece, const char *tail,
                          size_t each)
{
    enum { COUNT = 4000 };
    uint64_t once = steps_for(flags, list, piece, COUNT, tail, each * COUNT);
    uint64_t fourfold = steps_for(flags, list, piece, 4 * COUNT, tail, each * 4 * COUNT);
    cr_expect(once >= COUNT && fourfold < 5 * once, "%.40s: %llu steps, and then %llu", list,
              (unsigned long long)once, (unsigned long long)fourfold);
}

Test(matcher, spans_take_linear_work_where_each_start_could_reach_far)
{
    expect_linear("E", ".*[^A-Z]|[A-Z]", "A", "\n", 1);
    expect_linear("P", "A.*x|A", "A", "\n", 1);
    expect_linear("P", "(?:A|AA)*+B|A", "A", "\n", 1);
    expect_linear("P", "\\G.*x|\\GA", "A", "\n", 1);
}

Test(matcher, nested_look_around_takes_linear_work)
{
    expect_linear("P", "a(?=(?:(?!.*x).(?<=(?=[ab]*c).))*c)", "ab", "c\n", 1);
    expect_linear("P", "(?=.*(?=.*(?!.*c)(?<!c)$))a", "ab", "c\n", 0);
}

/* Each of these reads to the end of the line, only to be passed by a match of the first. */
Test(matcher, a_hundred_overlapping_patterns_take_linear_work)
{
    for (size_t keeps = 0; keeps < 2; keeps++) {
        char *list = ARENA_NEW(&arena, char, 4096);
        char *end = list + sprintf(list, "x*\nab");
        for (size_t i = 2; i < 100; i++)
            end += sprintf(end, keeps && i % 20 == 0 ? "\na\\Kb.*(?:%zu)?" : "\nb.*(?:%zu)?", i);
        expect_linear("P", list, "ab", "\n", 1);
    }
}

/* Each matches once, at the end of a line in which every offset begins a prefix of it. */
Test(matcher, a_long_gap_is_not_read_again_from_each_offset)
{
    static const char *const lists[] = {".{80}$", ".{100}x", ".{0,80}ababx.{0,80}", "(..){100}x"};
    enum { COUNT = 100 * 1000 };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        cr_expect_lt(steps_for("E", lists[i], "ab", COUNT, "x\n", 1), 20 * COUNT, "%s", lists[i]);
}

/* The DFA for this has a state for each pattern of the last thirteen characters. */
Test(matcher, spans_outlive_a_full_cache)
{
    char *text = ARENA_NEW(&arena, char, 4100);
    for (uint32_t i = 0, random = 1; i < 4000; i++) {
        random = random * 1103515245 + 12345;
        text[i] = i % 1000 == 986 ? 'a' : i % 1000 == 999 ? '\n' : random >> 20 & 1 ? 'a' : 'b';
    }
    struct block block = block_of(&arena, text);
    span_list spans = {0};
    open_with("P", "^.*a[ab]{12}", ways[0], (struct match_options){.cache_size = 1});
    cr_assert(scanner_spans(scanner, block, mark(block), &spans, &error));
    for (size_t i = 0; i < 4; i++)
        cr_assert(spans.items[i].start == 1000 * i && spans.items[i].end == 1000 * i + 999);
    struct match_stats stats = {0};
    scanner_add_stats(scanner, &stats);
    cr_assert(stats.cache_flushes && stats.used & METHOD_BACKWARD_PASS);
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
    open_matcher("E", repeated_text(&arena, "(a{1000}){2000}\n", 9, "b"), ways[0]);
    cr_assert(!matcher && error.pattern == 8 && strstr(error.message, "together"));
}

static void expect_plan(const char *flags, const char *list, struct way way, const char *words)
{
    char text[2048] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    open_matcher(flags, list, way);
    matcher_explain_plan(matcher, NULL, out);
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
    expect_plan("P", "k=\\K.(?!x)y", ways[0], "the span DFA over follow lists");
    expect_plan("P", "a", ways[2], "one backward pass over the follow lists");
    expect_plan("F", "a\nb\nc\nd", ways[1], "4 plain strings: a hashed dictionary");
    expect_plan("E", "foo.\nbar.\n.", ways[1], "1 of 3 rules has no usable literal");
}
