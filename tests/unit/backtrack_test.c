#include <criterion/criterion.h>
#include <string.h>

#include "patterns.h"
#include "regex/backtrack/state.h"

Test(backtrack, posix_takes_the_longest_and_perl_the_first)
{
    static const struct match_case cases[] = {
        {"E", "a|ab|abc", "abcab", "abc,ab"},
        {"P", "a|ab|abc", "abcab", "a,a"},
        {"E", "(a|ab)(c|bcd)?\\1*", "abcda", "abcda"},
        {"P", "<.+?>|a{2,3}?", "<a><b>aaa", "<a>,<b>,aa"},
        {"P", "(?:ab)*?c", "ababc", "ababc"},
        {"P", "|a", "a", ""},
        {"P", "(?:|a)*", "aa", ""},
        {"P", "(?:a|)*b", "aab", "aab"},
        {"P", "(?:(?:|a)*|b)*c", "abc", "abc"},
        {"P", "é*éж", "éééж", "éééж"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(backtrack, back_references)
{
    static const struct match_case cases[] = {
        {"E", "\\b(\\w+) \\1\\b", "the the then été été", "the the,été été"},
        {"Ei", "(.)(.)\\2\\1", "abab aBbA éaaé", "aBbA,éaaé"},
        {"E", "([0-9]{2}):\\1+", "12:13 14:1414", "14:1414"},
        {"E", "(a)?b\\1", "b", NULL},
        {"P", "(a)?b\\1*", "b", "b"},
        {"E", "((a)|b)*\\2", "aba", "aba"},
        {"G", "\\(a*\\)*x\\1", "axa", "axa"},
        {"G", "^\\(a*\\)*x\\1$", "ax", "ax"},
        {"Ei", "(k)\\1", "k\u212A", "k\u212A"},
        {"E", "(.)\\1", "é\xe9", "é\xe9"},
        {"EU", "(\xc3)-\\1", "\xc3-é", NULL},
        {"P", "(?=(a+))a*b\\1", "baaabac", "aba"},
        {"P", "(?!(a)b)a\\1", "aa", NULL},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(backtrack, scopes_and_places)
{
    static const struct match_case cases[] = {
        {"P", "(?>a*)a", "aa", NULL},
        {"P", "(?>(?:a|b)*)b", "abab", NULL},
        {"P", "(?>a|ab)c", "abc ac", "ac"},
        {"P", "a{1,2}+a", "aaaaa", "aaa"},
        {"P", "(?<=\\[)[^]]+(?=\\])", "[a] [bé] [c", "a,bé"},
        {"P", "(?<=é|ab)x|(?<!..)y", "yéx abx bxy", "y,x,x"},
        {"P", "(?<=id=)\\d", "1 id=2 d=3", "2"},
        {"P", "(?<!\\d)\\d\\d(?!\\d)", "12 345 67", "12,67"},
        {"P", "(?<=a)a", "aaa", "a,a"},
        {"P", "(?=.*c)(?!a*b).", "abac", "a,c"},
        {"P", "user=\\K\\S+", "user=a user=bé", "a,bé"},
        {"P", "(?>a\\Kb)c|ab", "abd", "ab"},
        {"P", "a\\K|b", "ab", ""},
        {"P", "\\w+(?==)|x", "ab= c =dx", "ab,x"},
        {"P", "\\B[aé]+=", "baé= aa= a=", "aé=,a="},
        {"P", "[aé]*?(?:=|$)", "a é=aé", "é=,aé"},
        {"P", "\\Ga", "aaba", "a,a"},
        {"P", "^a", "aa", "a"},
        {"P", "\\x{a9}", "é\xa9", "\xa9"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

/* The number of matches in a line of `count` copies of `piece` and a tail, or -1 on failure. */
static long count_matches(const char *pattern, const char *piece, size_t count, const char *tail,
                          struct error *error)
{
    struct arena arena = {0};
    struct backtracker *backtracker = backtracker_for(&arena, "P", pattern, true);
    const char *line = repeated_text(&arena, piece, count, tail);
    size_t size = strlen(line);
    backtracker_start(backtracker, (const uint8_t *)line, size);
    struct span span = {0, 0};
    long found = 0;
    enum backtrack_result result;
    while ((result = find_printed(backtracker, line, size, &span, error)) == BACKTRACK_FOUND)
        found++;
    backtracker_free(backtracker);
    arena_free(&arena);
    return result == BACKTRACK_NONE ? found : -1;
}

/* Without the memo, these would go past the budget or never end. */
Test(backtrack, memo_keeps_long_lines_linear)
{
    enum { LONG = 60000 };
    static const struct {
        const char *pattern, *piece, *tail;
        long matches;
    } cases[] = {
        {"(a+)+b", "a", "", 0},
        {"(a|aa)*\\d|(a*)*b", "a", "", 0},
        {"(?:(?:a?)*)*?b|c", "a", "c", 1},
        {".*[^A-Z]|[A-Z]", "A", "", LONG},
        {".*?x.*?y|é", "é", "", LONG},
        {"(?>(?:a|b)*)c", "ab", "", 0},
        {"(?=.*z).", "é", "z", LONG + 1},
        {"(?!a++z)a|(?>.*a)b", "a", "", LONG},
        {".{1,30000}x", "a", "x", 1},
        {"(a+)+b(.)\\2", "a", "bxy", 0},
        {"<(?:[^<>]+|(?R))*>", "a", "<aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", 0},
        {"^(?1)b|(c(?1)|(?:a+)+){0}x", "a", "", 0},
        {"(?:a+)+b(*SKIP)c", "a", "", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect_eq(count_matches(cases[i].pattern, cases[i].piece, LONG, cases[i].tail,
                                   &(struct error){0}),
                     cases[i].matches, "%s", cases[i].pattern);
}

Test(backtrack, budgets_end_in_an_error)
{
    struct error error;
    cr_expect_eq(count_matches("(?:(|b){300}a)*\\1\\d", "a", 3000, "", &error), -1);
    cr_expect(strstr(error.message, "budget of memory"), "%s", error.message);

    cr_expect_eq(count_matches("(?:b|(?R))a", "bc", 1, "", &error), -1);
    cr_expect(strstr(error.message, "calls itself without end"), "%s", error.message);
    cr_expect_eq(count_matches("a(?R)?", "a", 100000, "", &error), 1);

    /* The line starts with nearly all of its steps spent, to save the seconds that they take. */
    struct arena arena = {0};
    struct backtracker *backtracker = backtracker_for(&arena, "E", "(a*)(a*)\\1\\2b", false);
    const uint8_t *line = (const uint8_t *)repeated_text(&arena, "a", 100, "");
    backtracker_start(backtracker, line, 100);
    backtracker->memoising = true;
    backtracker->steps_left = 10000;
    cr_expect_eq(backtracker_test(backtracker, &error), BACKTRACK_FAILED);
    cr_expect(strstr(error.message, "budget of steps"), "%s", error.message);
    backtracker_start(backtracker, line, 20);
    cr_expect_eq(backtracker_test(backtracker, &error), BACKTRACK_NONE);
    backtracker_free(backtracker);
    arena_free(&arena);
}

Test(backtrack, nested_loops_make_a_small_program)
{
    struct arena arena = {0};
    backtracker_free(backtracker_for(&arena, "E", "a++++++++++++++++++++", true));
    cr_expect_lt(arena.total, 100000);
    arena_free(&arena);
}

Test(backtrack, a_search_may_resume_inside_the_last_match)
{
    struct arena arena = {0};
    struct backtracker *backtracker = backtracker_for(&arena, "P", "(?:a|b)+c", false);
    backtracker_start(backtracker, (const uint8_t *)repeated_text(&arena, "ab", 3, "c"), 7);
    for (size_t from = 0; from < 6; from++) {
        struct span span;
        cr_assert_eq(backtracker_next(backtracker, from, &span, &(struct error){0}),
                     BACKTRACK_FOUND);
        cr_expect(span.start == from && span.end == 7);
    }
    backtracker_free(backtracker);
    arena_free(&arena);
}

Test(backtrack, groups_are_those_of_the_first_way_to_the_span)
{
    static const struct {
        const char *flags, *pattern, *line, *groups;
    } cases[] = {
        {"Pr", "(a|ab)(c|bcd)?(d*)", "abcd", "a,bcd,"},
        {"Pr", "(a|ab)(c)?(x)?", "abc", "a,-,-"},
        {"Er", "(a|ab)(c)?(x)?", "abc", "ab,c,-"},
        {"Er", "(a*)(a*)\\1", "aaa", "a,a,-"},
        {"Pr", "(?:(a)x|(a)y)(?!(b)c)", "ayb", "-,a,-"},
        {"Pr", "(?=(a+))(?|(b)|(a))", "aa", "aa,a,-"},
        {"Pr", "(<(\\w)(?1)?>)", "<a<b>>", "<a<b>>,a,-"},
        {"Pr", "(a(?>(b(*ACCEPT)c))d)(e)", "ab", "ab,b,-"},
        {"Pr", "(?(?!(a))b|(.))", "a", "a,a,-"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        struct arena arena = {0};
        const char *pattern = cases[i / 2].pattern;
        struct backtracker *backtracker =
            backtracker_for(&arena, cases[i / 2].flags, pattern, i % 2);
        const char *line = repeated_text(&arena, "", 0, cases[i / 2].line);
        backtracker_start(backtracker, (const uint8_t *)line, strlen(line));
        struct span span;
        cr_assert_eq(backtracker_next(backtracker, 0, &span, &(struct error){0}), BACKTRACK_FOUND);
        char found[64] = {0};
        char *end = found;
        for (uint32_t group = 1; group <= 3; group++) {
            span = backtracker_group(backtracker, group);
            end = stpcpy(end, group > 1 ? "," : "");
            end = span.start == SIZE_MAX ? stpcpy(end, "-")
                                         : mempcpy(end, line + span.start, span.end - span.start);
        }
        cr_expect_str_eq(found, cases[i / 2].groups, "%s gave %s", pattern, found);
        backtracker_free(backtracker);
        arena_free(&arena);
    }
}
