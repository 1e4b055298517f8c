#include <criterion/criterion.h>

#include "patterns.h"
#include "regex/syntax/rewrite.h"

struct rewrite_case {
    const char *before, *after;
};

static void expect_rewrites(const struct expr *(*rewrite)(struct arena *, const struct expr *),
                            const struct rewrite_case *cases, size_t count)
{
    struct arena arena = {0};
    for (size_t i = 0; i < count; i++)
        cr_expect(expr_equal(rewrite(&arena, tree_of(&arena, "X", cases[i].before)),
                             tree_of(&arena, "X", cases[i].after)),
                  "%s", cases[i].before);
    arena_free(&arena);
}

Test(rewrite, reversed)
{
    static const struct rewrite_case cases[] = {
        {"^a(bc|d)*\\>", "\\<(cb|d)*a$"},
        {"ab&~(c\\b)", "ba&~(\\bc)"},
    };
    expect_rewrites(rewrite_reversed, cases, COUNT_OF(cases));
}

static const struct expr *trimmed(struct arena *arena, const struct expr *expr)
{
    return rewrite_trimmed(arena, expr, ENCODING_UTF8, '\n');
}

Test(rewrite, trimming_keeps_an_anchor_if_the_dot_can_fail)
{
    struct arena arena = {0};
    const struct expr *tree = tree_of(&arena, "P", "^.*a");
    cr_expect_eq(trimmed(&arena, tree)->kind, EXPR_SET);
    cr_expect_eq(rewrite_trimmed(&arena, tree, ENCODING_UTF8, 0), tree);
    cr_expect_eq(rewrite_trimmed(&arena, tree, ENCODING_UTF8_STRICT, '\n'), tree);
    arena_free(&arena);
}

Test(rewrite, trimmed)
{
    static const struct rewrite_case cases[] = {
        {".*x[0-9]+", "x[0-9]"},
        {"a{2,5}bc{3,}", "a{2}bc{3}"},
        {"(a?b|c+d)e", "(b|cd)e"},
        {"(a*b){3}c", "(b(a*b){2})c"},
        {"^a*b+$", "^a*b+$"},
        {"\\ba*b", "\\ba*b"},
        {"a*|b", ""},
        {"^.*a?foo.*$", "foo"},
        {".{300,}$", ".{300}"},
        {"^.+a", ".a"},
        {"^.{0,3}a", "^.{0,3}a"},
    };
    expect_rewrites(trimmed, cases, COUNT_OF(cases));
}

Test(rewrite, simplified)
{
    static const struct rewrite_case cases[] = {
        {"a(b(cd))", "abcd"},      {"a|(b|[x-z])", "[abx-z]"},
        {"xab|xac|xa", "xa[bc]?"}, {"aa+a?b", "a{2,}b"},
        {"(a+)*", "a*"},           {"(a{2}){3}", "a{6}"},
        {"(a{2,3})+", "a{2,}"},    {"(a{2})+", "(a{2})+"},
        {"(a{2,})?", "(a{2,})?"},  {"ab{0}c{1}", "ac"},
        {"ab|ab", "ab"},           {"a{32767}a", "a{32767}a"},
    };
    expect_rewrites(rewrite_simplified, cases, COUNT_OF(cases));
}

Test(rewrite, relaxed)
{
    static const struct {
        const char *flags, *before, *after;
        bool exact;
    } cases[] = {
        {"P", "user=\\K\\S+", "user=\\S+", true},
        {"P", "(?<=\\[)[^]]+(?=\\])", "\\[[^]]+\\]", true},
        {"P", "\\Ga(?>b|c)", "^a[bc]", true},
        {"P", "a++b", "a+b", true},
        {"P", "a++a", "a+a", false},
        {"P", "a(?<=ba)(?!cd)", "a", false},
        {"P", "(?:a(?=b))+", "a+", false},
        {"P", "^(?=.*needle)(?=.*x).*", "^.*needle", false},
        {"P", "(\\ba|b$)-\\1", "(\\ba|b$)-[ab]", false},
        {"P", "(a)(?i)\\1", "a[aA]", false},
        {"P", "a(*SKIP)(*F)|b(*COMMIT)c", "a(*F)|bc", false},
        {"P", "a(?:b(*ACCEPT)|c)d", "a[bc]", false},
        {"P", "(<)?a(?(1)>|!)", "<?a[>!]", false},
        {"P", "(?(DEFINE)(a|b\\1))c(?(R)d)(?(1)e)x", "cd?e?x", false},
        {"X", ".*ERROR.*&~(.*x.*)&.+", ".*ERROR.*", false},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bool exact;
        const struct expr *found =
            rewrite_relaxed(&arena, tree_of(&arena, cases[i].flags, cases[i].before), &exact);
        const struct expr *wanted = tree_of(&arena, cases[i].flags, cases[i].after);
        cr_expect(expr_equal(rewrite_simplified(&arena, found), rewrite_simplified(&arena, wanted)),
                  "%s", cases[i].before);
        cr_expect_eq(exact, cases[i].exact, "%s", cases[i].before);
    }
    arena_free(&arena);
}

Test(rewrite, relaxing_keeps_strays_and_stays_small)
{
    struct arena arena = {0};
    bool exact;
    const struct expr *any = rewrite_relaxed(&arena, tree_of(&arena, "XU", "~a"), &exact);
    cr_expect(charset_has(any->children[0]->set, CHAR_STRAY + 0xFF));

    const struct expr *look = rewrite_relaxed(&arena, tree_of(&arena, "PU", "(?!\\d)"), &exact);
    cr_expect(exact && charset_has(look->children[0]->set, CHAR_STRAY + 0xFF));
    cr_expect_eq(look->nullable, CONTEXTS_LINE_END);

    const struct expr *copies = tree_of(&arena, "P", "(a{1000})(\\1{1000})(\\2{1000}\\3)");
    cr_expect_lt(rewrite_relaxed(&arena, copies, &exact)->symbols, 10000);
    arena_free(&arena);
}
