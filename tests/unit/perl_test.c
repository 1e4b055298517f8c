#include <criterion/criterion.h>

#include "patterns.h"

Test(perl, escapes)
{
    static const struct match_case cases[] = {
        {"P", "\\a\\e\\f\\t\\cA\\cz", "\a\033\f\t\001\032", "\a\033\f\t\001\032"},
        {"P", "\\101\\o{102}\\x43\\x{e9}\\N{U+416}\\x9", "ABCéЖ\t", "ABCéЖ\t"},
        {"P", "\\011\\11\\18", "\t\t\0018", "\t\t\0018"},
        {"P", "\\Qa.\\E+\\Q(", "a..(", "a..("},
        {"P", "a\\E\\Q\\E+", "aa", "aa"},
        {"P", "\\h+\\H\\v\\V", "\u00A0 a\rb", "\u00A0 a\rb"},
        {"P", "\\w+|\\s", "aé\u2003b", "a,b"},
        {"P", "\\pL\\p{^L}\\P{^Lu}", "é1Ж", "é1Ж"},
        {"Pi", "\\p{Lu}", "aB", "B"},
        {"P", "\\Aa|b\\z|c\\Z", "aabb", "a,b"},
        {"P", "\\N{2}\\R", "ab\u2028", "ab\u2028"},
        {"P", "a{,2}|b{x}", "aa{,2} b{x}", "a{,2},b{x}"},
        {"Pw", "a", "éa ba", "a"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, brackets)
{
    static const struct match_case cases[] = {
        {"P", "[]\\d\\-a-c-]+", "x]1-b", "]1-b"},     {"P", "[^\\W\\d]+", "é1ab", "ab"},
        {"P", "[\\b\\8\\101\\g]+", "\b8Ag", "\b8Ag"}, {"P", "[\\Q^]\\E-a]+", "^_]", "^_]"},
        {"P", "[a\\Q-\\Ec]+", "b-a", "-a"},           {"P", "[[:^ascii:][:word:]]+", "é_-", "é_"},
        {"Pi", "[[:^lower:]]", "aA1", "1"},           {"P", "[[:a]+", "[:a", "[:a"},
        {"P", "(?xx)[ ^ a b ]", "a b", " "},          {"P", "[[:<:]].|.[[:>:]]", "abc", "a,c"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, options_last_to_the_end_of_their_group)
{
    static const struct match_case cases[] = {
        {"P", "(a(?i)b|c)d", "aBd Cd aBD", "aBd,Cd"},
        {"Pi", "(?^:a)b(?-i)c", "Abc aBc abC", "aBc"},
        {"P", "(?x) a + \\  [ ] # comment", "aa  ", "aa  "},
        {"P", "a(?#one)+(?#two)?", "aa", "a,a"},
        {"P", "(?U)a+b+?", "aabb", "aabb"},
        {"P", "(?n)(a)(?<x>b)\\1", "aba abb", "abb"},
        {"Pz", "a.b|(?s)c.d", "a\nb c\nd", "c\nd"},
        {"Pz", "(?m)^.|.$", "abc\ndef\n", "a,c,d,f"},
        {"Pz", "(?m)\\n^", "a\n", NULL},
        {"Pz", "a$|b\\Z", "a\nb\n", "b"},
        {"Pz", "\\R\\n", "\r\n", NULL},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, references)
{
    static const struct match_case cases[] = {
        {"P", "(a)(b)\\g1\\g{2}\\g-2\\g{-1}", "ababab", "ababab"},
        {"P", "(?<x>a)(?'y'b)(?P<z>c)\\k<x>\\k'y'\\k{z}\\g{x}(?P=y)", "abcabcab", "abcabcab"},
        {"P", "(?:\\k<x>b|(?<x>a))+", "aab", "aab"},
        {"P", "(?:\\g{+1}b|(a))+", "aab", "aab"},
        {"P", "(?|(a)|(b))(c)\\1\\2", "bcbc", "bcbc"},
        {"P", "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)\\10", "abcdefghijj", "abcdefghijj"},
        {"P", "(a)(?i)\\1", "AA aA", "aA"},
        {"P", "^(a|b\\1)+$", "ababba", "ababba"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, what_is_left_out_is_refused_by_name)
{
    static const struct error_case cases[] = {
        {"P", "(?C1)", 0, "callouts"},
        {"P", "(?*a)", 0, "non-atomic"},
        {"P", "(*sr:a)", 0, "script runs"},
        {"P", "\\C", 0, "\\C"},
        {"P", "\\u0041", 0, "\\u"},
        {"P", "\\N{DASH}", 0, "\\N{name}"},
    };
    expect_errors(cases, COUNT_OF(cases));
}

Test(perl, errors_have_a_cause_and_a_place)
{
    static const struct error_case cases[] = {
        {"P", "a(b", 1, "missing closing parenthesis"},
        {"P", "(?i", 0, "missing closing parenthesis"},
        {"P", "a)", 1, "unmatched closing"},
        {"P", "(?#a", 0, "comment"},
        {"P", "(?z)", 2, "unrecognized character after"},
        {"P", "a**", 2, "quantifier does not follow"},
        {"P", "^*", 1, "quantifier does not follow"},
        {"P", "a{2,1}", 1, "out of order"},
        {"P", "[a-", 0, "missing terminating ]"},
        {"P", "[z-a]", 1, "out of order"},
        {"P", "[\\d-z]", 1, "invalid range"},
        {"P", "[a-\\d]", 1, "invalid range"},
        {"P", "[\\B]", 1, "invalid in character class"},
        {"P", "[:alpha:]", 0, "only within a class"},
        {"P", "[[:nope:]]", 1, "unknown POSIX class"},
        {"P", "[[.a.]]", 1, "collating"},
        {"P", "a\\", 1, "at end of pattern"},
        {"P", "\\y", 0, "unrecognized character follows"},
        {"P", "\\cé", 0, "printable ASCII"},
        {"P", "\\x{}", 0, "digits missing"},
        {"P", "\\o{8}", 3, "non-octal"},
        {"P", "\\o1", 0, "missing opening brace"},
        {"PC", "\\400", 0, "needs a UTF-8 locale"},
        {"PC", "\\N{U+41}", 0, "needs a UTF-8 locale"},
        {"P", "\\p{L", 0, "malformed"},
        {"P", "(a)\\2", 3, "non-existent"},
        {"P", "(a)\\g{-2}", 3, "non-existent"},
        {"P", "\\k<x>", 3, "non-existent"},
        {"P", "\\g{1", 0, "\\g is not followed"},
        {"P", "\\kx", 0, "\\k is not followed"},
        {"P", "(?<1>a)", 3, "non-digit"},
        {"P", "(?<>a)", 3, "name expected"},
        {"P", "(?<a-b>)", 4, "missing terminator"},
        {"P", "(?<abcdefghijklmnopqrstuvwxyzabcdefg>)", 3, "too long"},
        {"P", "(?<=a+)", 0, "not fixed length"},
        {"P", "(?<=(a|bc))", 0, "not fixed length"},
        {"P", "(?=a\\K)", 4, "not allowed in lookarounds"},
        {"PU", "a\xff", 1, "UTF-8 error"},
    };
    expect_errors(cases, COUNT_OF(cases));
}

Test(perl, regular_patterns_stay_plain)
{
    struct arena arena = {0};
    cr_expect_eq(tree_of(&arena, "P", "(?m)^(?<!\\w)(?<x>a+?)\\R(?!\\w)(?!^)\\Z")->needs, 0);
    cr_expect_eq(tree_of(&arena, "P", "a(?!\\d)")->needs, NEEDS_LOOKS);
    arena_free(&arena);
}
