/* Follow sets, alphabets, the lazy DFA's cache, narrow text and bit streams. */
#include <criterion/criterion.h>
#include <string.h>

#include "regex/alphabet/narrow.h"
#include "regex/automata/positions.h"
#include "regex/bitstream/bitstream.h"
#include "regex/dfa/dfa.h"
#include "unit/blocks.h"
#include "unit/patterns.h"

static struct arena arena;

static void tear_down(void)
{
    arena_free(&arena);
}

TestSuite(automata, .fini = tear_down);

/* The members of a set, as bits: positions from bit 1, as the paper numbers them, and ! at bit 0.
 */
static unsigned members_of(const struct follow_graph *graph, uint32_t set, unsigned context)
{
    struct follow_walk walk;
    cr_assert(follow_walk_init(&walk, graph));
    follow_walk_add(&walk, set, context);
    unsigned members = 0;
    for (size_t i = 0; i < walk.count; i++)
        members |= walk.found[i] < graph->position_count ? 2U << walk.found[i] : 1;
    follow_walk_free(&walk);
    return members;
}

static const struct follow_graph *graph_of(const char *pattern)
{
    const struct expr *expr = tree_of(&arena, "E", pattern);
    return follow_build(&arena, &expr, 1);
}

Test(automata, the_follow_sets_of_figure_4)
{
    const unsigned first = 1 << 1 | 1 << 3 | 1 << 4;
    const unsigned follow[] = {1 << 2, first, first, 1 << 5, 1};
    const unsigned anywhere = CONTEXT(SIDE_OTHER, SIDE_OTHER);
    const struct follow_graph *graph = graph_of("(ab|b)*ba");
    cr_assert_eq(graph->position_count, 5);
    cr_assert_eq(members_of(graph, graph->first_of_all, anywhere), first);
    for (size_t i = 0; i < 5; i++)
        cr_expect_eq(members_of(graph, graph->positions[i].follow, anywhere), follow[i]);
}

Test(automata, an_assertion_is_a_condition_on_an_edge)
{
    const struct follow_graph *graph = graph_of("a(\\b-|b)");
    uint32_t follow = graph->positions[0].follow;
    cr_expect_eq(members_of(graph, follow, CONTEXT(SIDE_WORD, SIDE_OTHER)), 1 << 2 | 1 << 3);
    cr_expect_eq(members_of(graph, follow, CONTEXT(SIDE_WORD, SIDE_WORD)), 1 << 3);
}

/* Written out, these sets have a million members. */
Test(automata, follow_sets_take_linear_space)
{
    const struct follow_graph *graph = graph_of("((a?){1000})*");
    cr_assert_eq(graph->position_count, 1000);
    cr_assert_leq(graph->union_count, 3 * graph->position_count);
}

static const struct symbol_map *map_of(const char *flags, const struct expr *expr)
{
    struct text_rules rules = rules_of(&arena, flags);
    return symbol_map_build(&arena, &expr, 1, &rules);
}

Test(automata, an_alphabet_tells_apart_only_what_the_pattern_does)
{
    const struct alphabet *alphabet = map_of("E", tree_of(&arena, "E", "\\w{50}[0-9]"))->alphabet;
    cr_assert_eq(alphabet->count, 5); /* LF, CR, digits, other word characters, the rest */
    cr_expect_eq(alphabet_symbol(alphabet, 'a'), alphabet_symbol(alphabet, 0x44F));
    cr_expect_neq(alphabet_symbol(alphabet, 'a'), alphabet_symbol(alphabet, '7'));
    cr_expect_eq(alphabet_symbol(alphabet, ' '), alphabet_symbol(alphabet, 0x2014));
}

Test(automata, text_is_decoded_only_where_that_can_matter)
{
    cr_expect_eq(map_of("E", tree_of(&arena, "E", "^a.*b$"))->narrowing, NARROWING_NEEDLESS);
    cr_expect_eq(map_of("E", tree_of(&arena, "E", "a.b"))->narrowing, NARROWING_NEEDED);
    cr_expect_eq(map_of("P", tree_of(&arena, "P", "\\B"))->narrowing, NARROWING_NEEDED);
}

Test(automata, narrow_text_has_the_symbol_of_each_character)
{
    static const char *const menus[] = {
        "а я ё _ а я \n", "我 的 一 。 龍 \n", "é € 😀 \xE9 \x80 \xED\xA0\x80 \xE0\xA4\x85 я 我 x",
        "abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz 😀"};
    const struct symbol_map *map = map_of("E", tree_of(&arena, "E", "[а-п]\\w我😀é€"));
    struct narrow_table *table = ARENA_NEW(&arena, struct narrow_table, 1);
    narrow_table_fill(table, map);
    for (size_t i = 0; i < COUNT_OF(menus); i++)
        EACH_ISA (isa) {
            struct block block = random_block(&arena, i, menus[i], 5000);
            uint8_t *narrow = ARENA_NEW(&arena, uint8_t, block.size + BLOCK_PAD);
            uint64_t *leads = bitmap_for(&arena, block);
            size_t size = narrow_kernels(isa)->narrow(table, block, narrow, leads);
            size_t count = 0;
            for (size_t at = 0; at < block.size; count++) {
                struct character next =
                    text_decode(ENCODING_UTF8, block.text + at, block.text + block.size);
                cr_assert_eq(map->of_byte[narrow[count]],
                             alphabet_symbol(map->alphabet, next.code));
                cr_assert(bits_test(leads, at));
                at += next.size;
                cr_assert_eq(bits_next(leads, at - next.size + 1, block.size), at);
            }
            cr_assert_eq(size, count);
        }
}

static const char *by_dfa(const struct expr *expr, struct block block, size_t cache_size,
                          bool in_lanes, struct dfa_stats *stats)
{
    struct state_source *source = position_source_new(follow_build(&arena, &expr, 1), false);
    struct dfa *dfa = dfa_new(map_of("E", expr), source, cache_size, false, stats);
    uint64_t *marks = bitmap_for(&arena, block);
    struct error error;
    cr_assert(dfa_mark_lines(dfa, scan_kernels(ISA_PORTABLE), block.text,
                             (struct span){0, block.size}, in_lanes, marks, &error));
    dfa_free(dfa);
    return marked_lines(&arena, block, marks);
}

Test(automata, a_full_cache_is_flushed_and_then_given_up)
{
    const struct expr *expr = tree_of(&arena, "E", "a[ab]{11}$");
    struct block block = random_block(&arena, 1, "a b a b a b ab ba aab bba a b a b \n", 40000);
    char *expected = ARENA_NEW(&arena, char, block.size);
    for (size_t at = 0, start = 0, count = 0; at < block.size; at++)
        if (block.text[at] == '\n') {
            expected[count++] = at - start >= 12 && block.text[at - 12] == 'a' ? '1' : '0';
            start = at + 1;
        }
    for (size_t in_lanes = 0; in_lanes < 2; in_lanes++) {
        struct dfa_stats roomy = {0};
        struct dfa_stats tight = {0};
        cr_assert_str_eq(by_dfa(expr, block, 8 << 20, in_lanes, &roomy), expected);
        cr_assert(roomy.flushes == 0 && roomy.states > 2000 && !roomy.stepped_directly);
        cr_assert_str_eq(by_dfa(expr, block, 1, in_lanes, &tight), expected);
        cr_assert(tight.flushes > 10 && tight.stepped_directly);
    }
}

Test(automata, a_cr_is_text_unless_the_line_ends_after_it)
{
    struct block block = block_of(&arena, "a\r\na\r\r\na\rb\na\n\r\n");
    struct dfa_stats stats = {0};
    cr_expect_str_eq(by_dfa(tree_of(&arena, "E", "a$"), block, 1, true, &stats), "10010");
    cr_expect_str_eq(by_dfa(tree_of(&arena, "E", "a."), block, 1, true, &stats), "01100");
}

static const char *by_streams(const struct expr *expr, struct block block, enum isa isa,
                              struct span *left)
{
    struct streams *streams = streams_new(streams_build(&arena, expr, map_of("E", expr)), isa);
    uint64_t *marks = bitmap_for(&arena, block);
    *left = streams_run(streams, block, 0, STREAM_LINES, marks);
    streams_free(streams);
    return marked_lines(&arena, block, marks);
}

/* Each line is many tiles long, and its start and its end decide. */
Test(automata, streams_carry_stars_across_a_long_line)
{
    static const char *const patterns[] = {"^x.*y$", "x[ab]*y", "(x[ab]*|z)y\\b",
                                           "^x(a[ab]*)?.{70}y", "xa[ab]*b{3}[ab]+y"};
    struct dfa_stats stats = {0};
    uint8_t *text = NULL;
    size_t size = 0;
    for (uint64_t line = 0; line < 150; line++) {
        struct block middle =
            random_block(&arena, line, "a b", (16 << 10) * (1 + line % 2) - 200 + 2 * line);
        ARENA_PUSH(&arena, text, size, line % 5 ? 'x' : 'a');
        for (size_t i = 0; i + 1 < middle.size; i++)
            ARENA_PUSH(&arena, text, size, i == 9000 && line % 7 == 0 ? '-' : middle.text[i]);
        for (const char *end = line % 3 ? "y\r\n" : "\n"; *end; end++)
            ARENA_PUSH(&arena, text, size, (uint8_t)*end);
    }
    struct block block = block_of_bytes(&arena, text, size);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        const struct expr *expr = tree_of(&arena, "E", patterns[i]);
        const char *expected = by_dfa(expr, block, 8 << 20, true, &stats);
        cr_assert(strchr(expected, '0') && strchr(expected, '1'));
        struct span left;
        cr_expect_str_eq(by_streams(expr, block, tuning_default().isa, &left), expected, "%s",
                         patterns[i]);
        cr_expect_eq(left.start, block.size);
    }
}

Test(automata, streams_give_up_on_a_cycle_that_goes_round_too_often)
{
    const struct expr *expr = tree_of(&arena, "E", "^(ab)*$");
    struct span left;
    EACH_ISA (isa) {
        cr_expect_str_eq(by_streams(expr, block_of(&arena, "abab\naba\n\n"), isa, &left), "101");
        cr_expect_eq(left.start, left.end);
        by_streams(expr, block_of(&arena, repeated_text(&arena, "ab", 5000, "\n")), isa, &left);
        cr_expect(left.start == 0 && left.end == 10001);
    }
}
