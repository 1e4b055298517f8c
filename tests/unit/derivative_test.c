/* Derivatives, and the results of Berry and Sethi's paper that rest on them. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "differential/random.h"
#include "regex/automata/derivative.h"
#include "regex/automata/follow.h"
#include "regex/syntax/parse.h"

#define INSIDE CONTEXT(SIDE_OTHER, SIDE_OTHER)

enum { MOST_DERIVATIVES = 256, MOST_MARKS = 10 };

/* Criterion runs each test in a process of its own. */
static struct arena arena;
static struct terms terms;
static struct state_source *source;

static void set_up(void)
{
    cr_assert(terms_init(&terms));
}

static void tear_down(void)
{
    if (source)
        source->destroy(source);
    terms_free(&terms);
    arena_free(&arena);
}

TestSuite(derivative, .init = set_up, .fini = tear_down);

static const struct expr *parse(const char *text)
{
    struct dialect dialect = {.syntax = SYNTAX_AUGMENTED, .encoding = ENCODING_BYTES};
    struct pattern pattern = {(const uint8_t *)text, strlen(text)};
    struct parsed parsed;
    struct error error;
    cr_assert(parse_pattern(&arena, parse_cache_new(&arena), pattern, &dialect,
                            &(struct warnings){0}, &parsed, &error));
    return parsed.expr;
}

static uint32_t term_of(const char *text)
{
    return term_from_expr(&terms, parse(text));
}

/* Definition 2.3. */
static uint32_t by_string(uint32_t term, const char *string)
{
    for (; *string; string++)
        term = derivative_of(&terms, term, INSIDE, (uint8_t)*string);
    return term;
}

/* Algorithm 2.5, over the first MOST_MARKS letters. Returns the number of derivatives. */
static size_t list_derivatives(uint32_t term, uint32_t found[MOST_DERIVATIVES])
{
    size_t count = 1;
    found[0] = term;
    for (size_t i = 0; i < count; i++)
        for (uint32_t letter = 'a'; letter < 'a' + MOST_MARKS; letter++) {
            if (count == MOST_DERIVATIVES)
                cr_assert_fail("the derivatives do not converge");
            found[count] = derivative_of(&terms, found[i], INSIDE, letter);
            size_t first = 0;
            while (found[first] != found[count])
                first++;
            count += first == count;
        }
    return count;
}

/* Whether they denote one language: no string takes one to acceptance and not the other. */
static bool equivalent(uint32_t a, uint32_t b)
{
    uint32_t pair[] = {a, b};
    for (size_t side = 0; side < 2; side++) {
        term_push(&terms, pair[side]);
        term_push(&terms, term_complement(&terms, pair[!side]));
        uint32_t found[MOST_DERIVATIVES];
        for (size_t i = list_derivatives(term_list(&terms, EXPR_INTERSECT, 0), found); i-- > 0;)
            if (term_nullable(&terms, found[i], INSIDE))
                return false;
    }
    return true;
}

Test(derivative, definition_2_1)
{
    cr_expect_eq(by_string(TERM_ONE, "a"), TERM_ZERO);
    cr_expect_eq(by_string(TERM_ZERO, "a"), TERM_ZERO);
    cr_expect_eq(by_string(term_of("a"), "a"), TERM_ONE);
    cr_expect_eq(by_string(term_of("b"), "a"), TERM_ZERO);
    cr_expect_eq(by_string(term_of("aba|bb"), "a"), term_of("ba"));
    cr_expect_eq(by_string(term_of("aba|bb"), "ab"), term_of("a"));
    cr_expect_eq(by_string(term_of("a?ab"), "a"), term_of("ab|b"));
    cr_expect_eq(by_string(term_of("(ab)*"), "a"), term_of("b(ab)*"));
}

Test(derivative, remark_2_2)
{
    cr_expect(equivalent(by_string(term_of("ab*&a"), "a"), TERM_ONE));
    cr_expect(equivalent(by_string(term_of("ab*&~a"), "a"), term_of("b+")));
    cr_expect_not(equivalent(by_string(term_of("ab*&~a"), "a"), term_of("b*")));
}

Test(derivative, lists_are_associative_commutative_and_idempotent)
{
    cr_expect_eq(term_of("(ab|c)|de"), term_of("de|(c|ab|c)"));
    cr_expect_eq(term_of("(a*&b*)&c*"), term_of("c*&(b*&a*&b*)"));
    cr_expect_eq(term_of("ab|ab"), term_of("ab"));
    cr_expect_eq(term_of("~~(ab)"), term_of("ab"));
    cr_expect_neq(term_of("ab|c"), term_of("ab&c"));
}

Test(derivative, proposition_2_4_makes_them_converge)
{
    uint32_t found[MOST_DERIVATIVES];
    uint32_t term = term_of("a*(aa)*");
    cr_expect_eq(by_string(term, "aaa"), by_string(term, "aa"));
    cr_expect_eq(list_derivatives(term, found), 4, "the term, two derivatives, and 0");
}

/* The marked a1, b2 and a3 are the distinct letters a, b and c. */
Test(derivative, remark_3_1_marking_changes_an_intersection)
{
    cr_expect(equivalent(term_of("ab*&a"), term_of("a")));
    cr_expect(equivalent(term_of("ab*&c"), TERM_ZERO));
    cr_expect_not(equivalent(term_of("ab*&a"), TERM_ZERO));
}

Test(derivative, remark_3_1_marking_changes_a_difference)
{
    cr_expect(equivalent(term_of("ab*&~a"), term_of("abb*")));
    cr_expect(equivalent(term_of("ab*&~c"), term_of("ab*")));
    cr_expect_not(equivalent(term_of("abb*"), term_of("ab*")));
}

/* An expression with `size` leaves, whose symbols are the next letters from `*letter` on. */
static const struct expr *draw_marked(struct random *random, uint32_t size, uint32_t *letter)
{
    static const uint32_t counts[][2] = {{0, EXPR_UNBOUNDED}, {1, EXPR_UNBOUNDED}, {0, 1}};
    if (random_one_in(random, 3)) {
        const uint32_t *pair = RANDOM_PICK(random, counts);
        return expr_repeat(&arena, draw_marked(random, size, letter), pair[0], pair[1]);
    }
    if (size == 1 && random_one_in(random, 8))
        return expr_empty(&arena, CONTEXTS_ALL);
    if (size == 1) {
        uint32_t code = (*letter)++;
        return expr_set(&arena, charset_of(&arena, &(struct char_range){code, code}, 1));
    }
    uint32_t share = random_between(random, 1, size - 1);
    const struct expr *left = draw_marked(random, share, letter);
    const struct expr *right = draw_marked(random, size - share, letter);
    return expr_pair(&arena, random_one_in(random, 2) ? EXPR_CONCAT : EXPR_UNION, left, right);
}

/* first(C!) as bits, with the end marker after the `marks` positions. */
static unsigned first_of(uint32_t continuation, uint32_t marks)
{
    unsigned first = (unsigned)term_nullable(&terms, continuation, INSIDE) << marks;
    for (uint32_t mark = 0; mark < marks; mark++)
        if (derivative_of(&terms, continuation, INSIDE, 'a' + mark) != TERM_ZERO)
            first |= 1U << mark;
    return first;
}

static unsigned members_of(const struct follow_graph *graph, uint32_t set)
{
    struct follow_walk walk;
    if (!follow_walk_init(&walk, graph))
        cr_assert_fail("out of memory");
    follow_walk_add(&walk, set, INSIDE);
    unsigned members = 0;
    for (size_t i = 0; i < walk.count; i++)
        members |= 1U << walk.found[i];
    follow_walk_free(&walk);
    return members;
}

/* Returns the name of the result that does not hold for the symbol `mark`, or NULL. */
static const char *check_continuation(const struct follow_graph *graph, const uint32_t *derivatives,
                                      size_t count, uint32_t mark)
{
    uint32_t continuation = TERM_ZERO;
    for (size_t i = 0; i < count; i++) {
        uint32_t next = derivative_of(&terms, derivatives[i], INSIDE, 'a' + mark);
        if (continuation == TERM_ZERO)
            continuation = next;
        if (next != TERM_ZERO && next != continuation && !equivalent(next, continuation))
            return "Theorem 3.4";
    }
    if (continuation == TERM_ZERO)
        return "Definition 3.5";
    unsigned follow = members_of(graph, graph->positions[mark].follow);
    return first_of(continuation, graph->position_count) == follow ? NULL : "Proposition 4.2";
}

Test(derivative, theorem_3_4_and_proposition_4_2)
{
    size_t checked = 0;
    for (unsigned seed = 0; seed < 3000; seed++) {
        struct random random = random_stream(seed, 0);
        uint32_t letter = 'a';
        const struct expr *expr = draw_marked(&random, 1 + seed % MOST_MARKS, &letter);
        const struct follow_graph *graph = follow_build(&arena, &expr, 1);
        uint32_t found[MOST_DERIVATIVES];
        size_t count = list_derivatives(term_from_expr(&terms, expr), found);
        if (first_of(found[0], graph->position_count) != members_of(graph, graph->first_of_all))
            cr_assert_fail("the first sets differ for seed %u", seed);
        for (uint32_t mark = 0; mark < graph->position_count; mark++, checked++) {
            const char *broken = check_continuation(graph, found, count, mark);
            if (broken)
                cr_assert_fail("%s fails for symbol %u of seed %u", broken, mark, seed);
        }
    }
    cr_expect_gt(checked, 10000);
}

Test(derivative, repeats_stay_counters)
{
    uint32_t term = term_of("(ab){2,30000}");
    cr_expect_lt(terms.all.count, 10);
    cr_expect_eq(by_string(term, "ababab"), term_of("(ab){0,29997}"));
}

Test(derivative, assertions_go_by_context)
{
    uint32_t term = term_of("(\\b|a){3}b");
    cr_expect_eq(derivative_of(&terms, term, CONTEXT(SIDE_EDGE, SIDE_WORD), 'a'),
                 term_of("(\\b|a){0,2}b"));
    cr_expect_eq(derivative_of(&terms, term, CONTEXT(SIDE_WORD, SIDE_WORD), 'a'),
                 term_of("(\\b|a){2}b"));
    cr_expect_eq(derivative_of(&terms, term, CONTEXT(SIDE_EDGE, SIDE_WORD), 'b'), TERM_ONE);
    cr_expect_eq(derivative_of(&terms, term, CONTEXT(SIDE_WORD, SIDE_WORD), 'b'), TERM_ZERO);
}

Test(derivative, a_long_chain_of_options_takes_no_stack)
{
    enum { LENGTH = 300000 };
    uint32_t option = term_of("a?");
    uint32_t chain = term_of("b");
    for (size_t i = 0; i < LENGTH; i++)
        chain = term_concat(&terms, option, chain);
    cr_expect_eq(by_string(chain, "aab"), TERM_ONE);
}

static bool read_in_place(struct state *state, uint32_t code, struct error *error)
{
    uint32_t member = state->members[0];
    struct state before = {state->start, state->count, &member};
    return source->step(source, &before, INSIDE, code, state, error);
}

Test(derivative, a_flush_keeps_the_states_in_use_and_bounds_memory)
{
    source = derivative_source_new((const struct expr *[]){parse("a[ab]{20}&~(.*aaaaaa.*)")}, 1);
    cr_assert_not_null(source);
    struct random random = {1};
    struct state state = {START_ALL, 0, &(uint32_t){0}};
    struct error error;
    char text[20001] = {0};
    size_t flushes = 0;
    size_t matches = 0;
    for (size_t i = 0; i + 1 < sizeof text; i++) {
        text[i] = random_one_in(&random, 2) ? 'a' : 'b';
        bool expected = i >= 20 && text[i - 20] == 'a' && !strstr(text + i - 20, "aaaaaa");
        if (!read_in_place(&state, (uint8_t)text[i], &error))
            cr_assert_fail("%s", error.message);
        if (source->bytes_held(source) > 4096) {
            flushes += source->flush(source, &state, 1, &error);
            uint32_t start;
            cr_assert_lt(terms_bytes(derivative_source_terms(source, &start)), 8192);
        }
        if (source->accepts(source, &state, INSIDE) != expected)
            cr_assert_fail("wrong after %zu characters", i + 1);
        matches += expected;
    }
    cr_expect_gt(flushes, 100);
    cr_expect_gt(matches, 1000);
}

Test(derivative, nesting_costs_linear_space)
{
    char text[4 * EXPR_MAX_NESTING + 2] = {0};
    char *end = stpcpy((char *)memset(text, '(', EXPR_MAX_NESTING) + EXPR_MAX_NESTING, "a");
    for (int i = 0; i < EXPR_MAX_NESTING; i++)
        end = stpcpy(end, ")*b");
    cr_expect_neq(by_string(term_of(text), "abbabbb"), TERM_ZERO);
    cr_expect_lt(terms.all.count, 10 * EXPR_MAX_NESTING);
}

/* The expression understates its size, and so gets the least budget. */
Test(derivative, one_that_outgrows_the_budget_is_an_error)
{
    enum { ALTERNATIVES = 90000 };
    char *text = ARENA_NEW(&arena, char, sizeof "|a00000" * ALTERNATIVES);
    char *end = stpcpy(text, "(b");
    for (int i = 0; i < ALTERNATIVES; i++)
        end += snprintf(end, sizeof "|a00000", "|a%05d", i);
    stpcpy(end, ")c?");
    struct expr modest = *parse(text);
    modest.symbols = 0;
    source = derivative_source_new((const struct expr *[]){&modest}, 1);
    cr_assert_not_null(source);
    struct state state = {START_ALL, 0, &(uint32_t){0}};
    struct error error;
    cr_assert_not(read_in_place(&state, 'a', &error));
    cr_expect_str_eq(error.message,
                     "a derivative of the pattern is over its memory budget of 4 MiB");
    cr_assert(source->flush(source, &state, 1, &error));
    cr_assert(read_in_place(&state, 'b', &error), "the source is still of use");
    cr_expect(source->accepts(source, &state, INSIDE));
}
