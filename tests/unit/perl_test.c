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

Test(perl, calls)
{
    static const struct match_case cases[] = {
        {"P", "\\{(?:[^{}]|(?R))*\\}", "{a{b}{}} {{c}", "{a{b}{}},{c}"},
        {"P", "\\((?R)\\)|a|ab", "(ab)", "(ab)"},
        {"P", "^((.)(?1)\\2|.?)$", "abcba", "abcba"},
        {"P", "^((.)(?1)\\2|.?)$", "abcab", NULL},
        {"P", "(a|b)(?1)\\1", "abb aba", "aba"},
        {"P", "(?+1)(?<n>a|b)(?-1)(?&n)(?P>n)\\g<1>\\g'n'", "abababa", "abababa"},
        {"P", "(a)(?i)(?1)", "aA aa", "aa"},
        {"P", "(?|(a)|(b))(?1)", "bb ba", "ba"},
        {"P", "(?(DEFINE)(?<n>\\d(?&n)?))x(?&n)", "1 x12", "x12"},
        {"P", "(a\\K){0}(?1)b", "ab", "b"},
        {"P", "(?<=(?1))c|(a.){0}x", "c abc", "c"},
        {"P", "\\b(\\w)\\w++(?<=\\1)", "ab aba", "aba"},
        {"Px", "a(?R)?b", "aabb", NULL},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, conditions)
{
    static const struct match_case cases[] = {
        {"P", "(<)?\\w+(?(1)>)", "<a> <b c>", "<a>,b,c"},
        {"P", "(?<q>')?a(?(q)'|!)(?(<q>)x)(?('q')y)(?(-1)z)", "'a'xyz a!", "'a'xyz,a!"},
        {"P", "(?(?=\\d)\\w\\w|\\w)", "1ab", "1a,b"},
        {"P", "(?(?<!a)b|c)", "ac ab b", "c,b"},
        {"P", "((?(R1)a+|(?1)b))", "aab", "aab"},
        {"P", "(?(R)a|b(?R))", "a ba", "ba"},
        {"P", "(?<n>(?(R&n)a|b))(?&n)", "bb ba", "ba"},
        {"P", "(?<R>x)?(?(R)a|b)", "xa b", "xa,b"},
        {"P", "(?(VERSION>=10.4)a|b)(?(VERSION=10.4)c|d)", "ac ad", "ad"},
        {"P", "(?J)(?:(?<n>a)|(?<n>b))\\k<n>(?(n)c)", "abc bbc", "bbc"},
        {"P", "(?J)(?<n>a)(?<n>b)\\k<n>", "abb aba", "aba"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, verbs)
{
    static const struct match_case cases[] = {
        {"P", "\"[^\"]*\"(*SKIP)(*F)|\\w+", "a \"b c\" d", "a,d"},
        {"P", "a+(*COMMIT)b", "aacaab", NULL},
        {"P", "(*COMMIT)abc", "xyzabc", "abc"},
        {"P", "(*COMMIT)[ab]", ";a", NULL},
        {"P", "(*NO_START_OPT)(*COMMIT)abc", "xyzabc", NULL},
        {"P", "a+(*PRUNE)ab|b", "aab", "b"},
        {"P", "aa(*SKIP)b|a", "aaa", "a"},
        {"P", "x(?R).(*SKIP)|.{1,2}", "xxaab", "xx,aa,b"},
        {"P", "(?=((?(1)(*SKIP)(*F))))+a", "a", NULL},
        {"P", "(b(?R))?a(*THEN)|b", "bbbaaa", "b,bbaaa"},
        {"P", "(*NOTEMPTY)(?>(*ACCEPT)|a)", "a", "a"},
        {"P", "(*NOTEMPTY)((\\2{0,2}){2,3}){1,4}|z", "abcdefghijklmnopqrstuvwxyz", "z"},
        {"P", "a(*:m)a(*SKIP:m)b|ac", "aac", "ac"},
        {"P", "a(?>(*MARK:m))(*SKIP:m)(*F)|.", "ab", "a,b"},
        {"P", "a(?:b+(*THEN)b|bb)c|x", "abbc", "abbc"},
        {"P", "^.*?(?(?=a)a|b(*THEN)c)", "ba", NULL},
        {"P", "a(b(*ACCEPT)|c)d", "abd acd ac", "ab,acd"},
        {"P", "(?1)c|(a(*ACCEPT)b){0}x", "abc ac", "ac"},
        {"P", "(?1)|(a(*COMMIT)b){0}.c", "ac", "ac"},
        {"P", "(?!a(*COMMIT)b)a.", "ac", "ac"},
        {"P", "(?=a(*COMMIT)b)a.|c", "ac", NULL},
        {"P", "(?(?=a(*COMMIT)b)ab|a)x|c", "ac", "c"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, start_options)
{
    static const struct match_case cases[] = {
        {"P", "(*UTF)(*UCP)\\b\\w\\d\\s", "éé٣\u2003 é٣\u2003", "é٣\u2003"},
        {"Pi", "(*UCP)[[:lower:]][[:punct:]]", "É$ é© é«", "é«"},
        {"Pw", "(*UCP)a", "éa", NULL},
        {"PCi", "(*UCP)\\xe9\\w", "\xc9\xe9", "\xc9\xe9"},
        {"P", "(*NOTEMPTY)a*?", "baa", "a,a"},
        {"P", "(*NOTEMPTY)a*", "b", NULL},
        {"P", "(*NOTEMPTY_ATSTART)^a*", "b", NULL},
        {"P", "(*LIMIT_MATCH=9)(*NO_JIT)(*CR)(?m)^.+$", "ab\rc", "ab,c"},
        {"Pz", "(*CRLF).+", "a\nb\r\n", "a\nb,\n"},
        {"P", "(*BSR_ANYCRLF)\\R", "\f", NULL},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, grapheme_clusters)
{
    static const struct match_case cases[] = {
        {"P", "\\X", "e\u0301\u0302x\t\u0301", "e\u0301\u0302,x,\t,\u0301"},
        {"P", "\\X", "\u1100\u1161\u11A8\uAC01\u1161", "\u1100\u1161\u11A8,\uAC01,\u1161"},
        {"P", "\\X", "🇩🇪🇫🇷👩\u200D💻a", "🇩🇪,🇫🇷,👩\u200D💻,a"},
        {"P", "\\X\\x{301}", "e\u0301", NULL},
        {"Pz", "\\X", "\r\n\r", "\r\n,\r"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(perl, what_is_left_out_is_refused_by_name)
{
    static const struct error_case cases[] = {
        {"P", "(?C1)", 0, "callouts"},      {"P", "(?*a)", 0, "non-atomic"},
        {"P", "(*sr:a)", 0, "script runs"}, {"P", "\\C", 0, "\\C"},
        {"P", "\\u0041", 0, "\\u"},         {"P", "\\N{DASH}", 0, "\\N{name}"},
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
        {"P", "(?2)(a)", 0, "non-existent"},
        {"P", "(?&x)", 3, "non-existent"},
        {"P", "(a)(?(R2)b)", 6, "non-existent"},
        {"P", "(?1", 0, "missing closing"},
        {"P", "(?(1a)b)", 4, "parenthesis for condition"},
        {"P", "(?(?:a)b)", 2, "assertion expected"},
        {"P", "(a)(?(1)b|c|d)", 3, "more than two branches"},
        {"P", "(?(DEFINE)a|b)", 0, "more than one branch"},
        {"P", "(?(VERSION>=10.421)a)", 2, "VERSION"},
        {"P", "(?<x>a)(?<x>b)", 7, "(?J)"},
        {"P", "(?|(?<x>a)|(?<y>b))", 11, "different names"},
        {"P", "(a+)(?<=\\1)", 4, "not fixed length"},
        {"P", "(a(?<=(?1))(?1))", 2, "not fixed length"},
        {"P", "(?<=\\X)", 0, "not fixed length"},
        {"P", "a(*UCP)", 1, "not recognized"},
        {"P", "(*MARK)", 0, "must have an argument"},
        {"P", "(*PRUNE)+", 8, "quantifier does not follow"},
        {"PU", "a\xff", 1, "UTF-8 error"},
    };
    expect_errors(cases, COUNT_OF(cases));
}

Test(perl, regular_patterns_stay_plain)
{
    struct arena arena = {0};
    cr_expect_eq(tree_of(&arena, "P", "(?m)^(?<!\\w)(?<x>a+?)\\R(?!\\w)(?!^)\\Z")->needs, 0);
    cr_expect_eq(tree_of(&arena, "P", "a(?!\\d)")->needs, NEEDS_LOOKS);
    cr_expect_eq(tree_of(&arena, "P", "(?>\\d\\d)a++b(*:m)(?(DEFINE)(c|d(?2))(e+))(?1)(*F)")->needs,
                 0);
    cr_expect_eq(tree_of(&arena, "P", "(?(?=ab)a|c)\\X")->needs, NEEDS_LOOKS | NEEDS_ATOMICS);
    cr_expect_eq(tree_of(&arena, "P", "(a(?1)?)")->needs, NEEDS_BUDGET);
    arena_free(&arena);
}
