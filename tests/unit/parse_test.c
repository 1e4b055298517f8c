#include <criterion/criterion.h>
#include <string.h>

#include "input/line_rules.h"
#include "patterns.h"

Test(parse, extended_is_as_lenient_as_gnu_grep)
{
    static const struct match_case cases[] = {
        {"E", "a{1", "a{1", "a{1"},
        {"E", "a{1,x}", "a{1,x}", "a{1,x}"},
        {"E", "a{,2}", "aaa", "aa,a"},
        {"E", "a{,}", "aaa", "aaa"},
        {"E", "a{2}{2}", "aaaaa", "aaaa"},
        {"E", "{2,1}", "{2,1}", "{2,1}"},
        {"E", "*a", "*a", "a"},
        {"E", "^*a", "ba", "a"},
        {"E", "()", "x", ""},
        {"E", "a|", "x", ""},
        {"E", "a)", "a)", "a)"},
        {"E", "a^b", "a^b", NULL},
        {"E", "a&~b", "a&~b", "a&~b"},
        {"E", "\\-\\q", "-q", "-q"},
        {"E", "\\`a|b\\'", "aabb", "a,b"},
        {"E", "\\<.|.\\>", "été x", "é,é,x"},
        {"E", "\\B\\w\\b", "ab c", "b"},
        {"E", "\\s\\S\\W", "a b-", " b-"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(parse, basic_takes_operators_by_their_place)
{
    static const struct match_case cases[] = {
        {"G", "a+?(|){1}", "a+?(|){1}", "a+?(|){1}"},
        {"G", "\\(ab\\)\\{2\\}c\\?d\\+", "ababdd", "ababdd"},
        {"G", "*a", "a*a", "*a"},
        {"G", "^*", "**", "*"},
        {"G", "\\(*\\)\\|\\+", "*+", "*,+"},
        {"G", "\\{1\\}", "{1}", "{1}"},
        {"G", "a^b$c", "a^b$c", "a^b$c"},
        {"G", "\\(^a\\)\\|b$\\|^^", "aabb", "a,b"},
        {"G", "\\(a$\\)", "aa", "a"},
        {"F", "a.\\[", "ab\\[a.\\[", "a.\\["},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(parse, brackets)
{
    static const struct match_case cases[] = {
        {"E", "[]a-]+", "b]a-", "]a-"},
        {"E", "[^]a]+", "]bé", "bé"},
        {"E", "[--/]+", ",-./0", "-./"},
        {"E", "[\\d]+", "1\\d", "\\d"},
        {"E", "[а-я]+", "Жук", "ук"},
        {"E", "[[.-.]-/[=a=]]+", "a.b", "a."},
        {"E", "[[:upper:][:digit:]]+", "aÉ1b", "É1"},
        {"EC", "[[:alpha:]]+", "aéb", "a,b"},
        {"E", "[::]", ":", ":"},
        {"E", "[:a-b:]+", ":ac", ":a"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(parse, additions_are_absent_under_gnu_names)
{
    static const struct match_case cases[] = {
        {"E", "\\d+\\D", "d12x", "12x"},
        {"Eg", "\\d+\\t", "1\tddt", "ddt"},
        {"G", "\\t\\r", "\t\r", "\t\r"},
        {"E", "\\x41\\xe9\\x{416}", "AéЖ", "AéЖ"},
        {"EC", "\\xe9", "é\xe9", "\xe9"},
        {"E", "\\x|\\x4|\\p|\\x{g", "x4 p x{g", "x4,p,x{g"},
        {"E", "\\p{Greek}+\\P{L}", "aβγ1", "βγ1"},
        {"Ei", "\\P{Lu}", "aA1", "1"},
        {"E", "(?:a)(b)\\1", "abb", "abb"},
        {"E", "(a(?i)b|c)d", "aBd Cd AbD aBD", "aBd,Cd"},
        {"Ei", "(?-i:a)b", "Ab aB", "aB"},
        {"Eg", "(?i)a", "A ia", "ia"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(parse, case_words_lines_and_strays)
{
    static const struct match_case cases[] = {
        {"Ei", "σ+", "ΣσςS", "Σσς"},      {"Ei", "[^k]", "kK\u212Ax", "x"},
        {"ECi", "k", "K\u212A", "K"},     {"Ei", "[[:upper:]]+", "aB1", "aB"},
        {"Ew", "a|ab", "ab éa a_", "ab"}, {"Fw", "-2", "x-2 -2", "-2"},
        {"Ewx", "a|b", "a b", NULL},      {"E", "René", "Ren\xe9", "Ren\xe9"},
        {"E", "\x80", "€", "€"},          {"EU", "a.|a[^b]|a[\xe9]|aé", "a\xe9", NULL},
        {"EU", "\xa9", "é\xa9", "\xa9"},
    };
    expect_matches(cases, COUNT_OF(cases));
}

Test(parse, errors_have_a_cause_and_a_place)
{
    static const struct error_case cases[] = {
        {"E", "a(b(c)", 1, "unmatched ("},
        {"Eg", "(*)", 1, "Unmatched ( or \\("},
        {"Gg", "a\\)", 1, "Unmatched ) or \\)"},
        {"Gg", "a\\{1", 1, "Unmatched \\{"},
        {"Gg", "a\\{1,x\\}", 1, "Invalid content of \\{\\}"},
        {"Eg", "a{}", 1, "Invalid content of \\{\\}"},
        {"Eg", "a{1,2,3}", 1, "Invalid content of \\{\\}"},
        {"E", "ab{2,1}", 2, "minimum is above"},
        {"Eg", "a\\", 1, "Trailing backslash"},
        {"Eg", "a[^", 1, "Invalid regular expression"},
        {"Eg", "a[]", 1, "Unmatched [, [^, [:, [., or [="},
        {"E", "[[:alpha]", 1, "unmatched ["},
        {"Eg", "[[:word:]]", 1, "Invalid character class name"},
        {"Eg", "[[.ab.]]", 1, "Invalid collation character"},
        {"Eg", "[az-a]", 2, "Invalid range end"},
        {"E", "[a-c-e]", 4, "invalid range"},
        {"E", "[[:alpha:]-z]", 1, "invalid range"},
        {"E", "a[:space:]", 1, "syntax is [[:space:]], not [:space:]"},
        {"E", "[:space:](", 9, "unmatched ("},
        {"Eg", "(a)|\\1", 4, "Invalid back reference"},
        {"E", "(a\\1)", 2, "invalid back-reference"},
        {"E", "\\x{d800}", 0, "no Unicode character"},
        {"EC", "\\x{100}", 0, "needs a UTF-8 locale"},
        {"E", "\\p{Nope}", 3, "property"},
        {"X", "(a)\\1", 3, "-X"},
        {"X", "a~|b", 1, "nothing follows ~"},
    };
    expect_errors(cases, COUNT_OF(cases));
}

static const char *nested(struct arena *arena, const char *open, size_t depth, const char *close)
{
    return repeated_text(arena, open, depth,
                         repeated_text(arena, "a", 1, repeated_text(arena, close, depth, "")));
}

Test(parse, limits_are_exact)
{
    struct arena arena = {0};
    cr_expect_eq(tree_of(&arena, "E", "a{32767}")->symbols, 32767);
    cr_expect_eq(tree_of(&arena, "E", "(a{2048}){1024}")->symbols, EXPR_MAX_SYMBOLS);
    cr_expect_eq(tree_of(&arena, "E", nested(&arena, "(", 1000, ")*"))->symbols, 1);
    cr_expect_eq(tree_of(&arena, "P", nested(&arena, "(?:", 1000, ")"))->symbols, 1);
    cr_expect_eq(tree_of(&arena, "E", "(((){32767}){32767}){32767}")->kind, EXPR_EMPTY);
    cr_expect_eq(tree_of(&arena, "E", repeated_text(&arena, "ab", 500000, ""))->symbols, 1000000);
    const struct error_case cases[] = {
        {"E", "a{32768}", 1, "limit of 32767"},
        {"P", "a{1,99999999999999999999}", 1, "limit of 32767"},
        {"Eg", "a{32768,}", 1, "Regular expression too big"},
        {"E", "(a{2048}){1025}", 9, "limit of 2097152"},
        {"E", "(a{2048}){1024}b", 0, "limit of 2097152"},
        {"E", "(a?????{2000}){1000}", 0, "symbols and operators"},
        {"E", nested(&arena, "(", 1001, ")"), 1000, "limit of 1000"},
        {"P", nested(&arena, "(", 1001, ")"), 1000, "limit of 1000"},
        {"X", nested(&arena, "~", 1001, ""), 1000, "limit of 1000"},
        {"E", nested(&arena, "", 1002, "*"), 1002, "limit of 1000"},
        {"E", nested(&arena, "(", 501, ")**"), 2001, "limit of 1000"},
    };
    expect_errors(cases, COUNT_OF(cases));
    arena_free(&arena);
}

Test(parse, copies_of_a_large_class_share_their_ranges)
{
    struct arena arena = {0};
    const struct expr *tree = tree_of(&arena, "Ei", "[^[:alnum:].]\\P{Lu}[^[:alnum:].]\\P{Lu}");
    for (size_t i = 0; i < 2; i++)
        cr_expect_eq(tree->children[i]->set->ranges, tree->children[i + 2]->set->ranges);
    arena_free(&arena);
}

Test(parse, augmented_operators_bind_in_order)
{
    struct arena arena = {0};
    const struct expr *tree = tree_of(&arena, "X", "a|b&~c*d");
    cr_expect(expr_equal(tree, tree_of(&arena, "X", "a|(b&((~(c*))d))")));
    cr_expect_eq(tree->needs, NEEDS_DERIVATIVES);
    cr_expect(expr_equal(tree_of(&arena, "X", "\\&\\~"), tree_of(&arena, "F", "&~")));
    cr_expect_eq(tree_of(&arena, "X", "~(^)&$")->nullable,
                 CONTEXTS_LINE_END & ~CONTEXTS_LINE_START);
    arena_free(&arena);
}

Test(parse, only_groups_that_are_referred_to_capture)
{
    struct arena arena = {0};
    cr_expect(expr_equal(tree_of(&arena, "E", "(a)(b)"), tree_of(&arena, "E", "ab")));
    const struct expr *tree = tree_of(&arena, "E", "(a)(b)\\2");
    cr_expect_eq(tree->children[0]->kind, EXPR_SET);
    cr_expect_eq(tree->children[1]->kind, EXPR_CAPTURE);
    arena_free(&arena);
}

struct heard {
    size_t count;
    const char *last;
};

static void hear(void *context, enum warning_kind kind, const char *message)
{
    (void)kind;
    struct heard *heard = context;
    *heard = (struct heard){heard->count + 1, message};
}

Test(parse, warnings_and_spelled_carriage_returns)
{
    static const struct {
        const char *flags, *pattern, *warning;
        size_t count;
        bool spells_cr;
    } cases[] = {
        {"E", "*a|+(b)\\1", "+ at start of expression", 2, false},
        {"E", "^{1}a", "{...} at start of expression", 1, false},
        {"E", "*a(", "", 0, false},
        {"G", "*a\\.\\r", "", 0, true},
        {"E", "[\\d.][ \\t]", "0-9", 1, false},
        {"E", "[\\\\d]\\x0d", "", 0, true},
        {"Eg", "[\\d.]\\r", "", 0, false},
        {"E", "\\s[[:cntrl:]][\x01-\x1f]", "", 0, false},
        {"P", "[^\\r]", "", 0, true},
        {"Pz", "\\R\\v", "", 0, false},
        {"F", "\r", "", 0, true},
        {"E", "(?<=a)b(?!c)\\K", "needs -P", 1, false},
        {"Eg", "(?=a)\\K", "? at start of expression", 1, false},
        {"Eo", "a.*?b", "lazy repeat", 1, false},
        {"E", "a.*?b", "", 0, false},
        {"Eo", "a{2}?b", "", 0, false},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct dialect dialect = dialect_of(cases[i].flags);
        struct heard heard = {0, ""};
        struct parsed parsed = {0};
        parse_pattern(&arena, parse_cache_new(&arena), pattern_of(cases[i].pattern), &dialect,
                      &(struct warnings){hear, &heard}, &parsed, &(struct error){0});
        cr_expect(heard.count == cases[i].count && strstr(heard.last, cases[i].warning) &&
                      !!(parsed.named & EDGE_CR) == cases[i].spells_cr,
                  "%s", cases[i].pattern);
    }
    arena_free(&arena);
}

static struct parsed parsed_in(struct arena *arena, struct dialect dialect, const char *pattern)
{
    struct parsed parsed = {0};
    cr_assert(parse_pattern(arena, parse_cache_new(arena), pattern_of(pattern), &dialect, NULL,
                            &parsed, &(struct error){0}),
              "%s", pattern);
    return parsed;
}

Test(parse, nul_and_the_mark_count_only_when_spelled_out)
{
    static const struct {
        const char *flags, *pattern;
        bool nul, mark;
    } cases[] = {
        {"P", "[\\0-\\x08]", true, false},      {"E", "\\x00|\\x{feff}", true, true},
        {"F", "\uFEFF", false, true},           {"PC", "^\\xEF\\xBB\\xBF", false, true},
        {"P", "\\xEF\\xBB\\xBF", false, false}, {"E", ".[[:cntrl:]]\\W", false, false},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct parsed parsed = parsed_in(&arena, dialect_of(cases[i].flags), cases[i].pattern);
        cr_expect(!!(parsed.named & EDGE_NUL) == cases[i].nul &&
                      !!(parsed.named & EDGE_BOM) == cases[i].mark,
                  "%s", cases[i].pattern);
    }
    arena_free(&arena);
}

Test(parse, wanted_groups_are_found_by_name_and_number)
{
    struct arena arena = {0};
    struct dialect dialect = dialect_of("P");
    dialect.wanted_groups =
        (struct wanted_group[]){{pattern_of("n"), 0}, {.number = 2}, {.number = 5}};
    dialect.wanted_group_count = 3;
    struct parsed parsed = parsed_in(&arena, dialect, "(?J)(?<n>a)(b)(?<n>c)(d)");
    cr_assert(parsed.groups[0].count == 2 && parsed.groups[1].count == 1);
    cr_expect(parsed.groups[0].items[0] == 1 && parsed.groups[0].items[1] == 3);
    cr_expect(parsed.groups[1].items[0] == 2 && parsed.groups[2].count == 0);
    cr_expect_eq(parsed.expr->children[3]->kind, EXPR_CAPTURE);
    cr_expect_eq(parsed.expr->children[4]->kind, EXPR_SET);
    dialect.syntax = SYNTAX_AUGMENTED;
    cr_expect_eq(parsed_in(&arena, dialect, "(a)(b)").groups[1].count, 0);
    arena_free(&arena);
}

Test(parse, the_patterns_of_a_list_share_only_what_is_equal)
{
    static const char *const patterns[] = {
        "[a-c]+x", "(?i)[a-c]+x", "[a-c]+?x", "[a-c]*x",      "[a\\]b]",     "[a\\]c]",
        "[a\\r]",  "[a\\r]",      "[ \\w]",   "(*UCP)[ \\w]", "(?xx)[ \\w]",
    };
    struct arena arena = {0};
    struct dialect dialect = dialect_of("P");
    struct parse_cache *cache = parse_cache_new(&arena);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        struct parsed alone = parsed_in(&arena, dialect, patterns[i]);
        struct parsed listed;
        cr_assert(parse_pattern(&arena, cache, pattern_of(patterns[i]), &dialect, NULL, &listed,
                                &(struct error){0}));
        cr_expect(expr_equal(alone.expr, listed.expr) && alone.named == listed.named, "%s",
                  patterns[i]);
    }
    arena_free(&arena);
}

Test(parse, strings_are_known_without_a_tree)
{
    static const struct {
        const char *flags, *pattern, *string;
    } cases[] = {
        {"F", "a.\\", "a.\\"},   {"E", "10\\.0\\\\&", "10.0\\&"},
        {"G", "a+(b)", "a+(b)"}, {"P", "\\<a\\+", "<a+"},
        {"E", "a.", NULL},       {"E", "\\<a", NULL},
        {"G", "a\\+", NULL},     {"X", "a&b", NULL},
        {"E", "a\\", NULL},      {"E", "\\d", NULL},
        {"PU", "\xff", NULL},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct dialect dialect = dialect_of(cases[i].flags);
        struct pattern string;
        const char *wanted = cases[i].string;
        bool found = parse_as_string(&arena, pattern_of(cases[i].pattern), &dialect, &string);
        cr_expect(wanted ? found && string.size == strlen(wanted) &&
                               memcmp(string.text, wanted, string.size) == 0
                         : !found,
                  "%s", cases[i].pattern);
    }
    arena_free(&arena);
}
