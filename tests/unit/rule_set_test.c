/* Sets of rules: which triggers are chosen, and the bound on the cache. */
#include <criterion/criterion.h>
#include <string.h>

#include "regex/rules/rules.h"
#include "unit/blocks.h"
#include "unit/patterns.h"

static struct arena arena;

static void tear_down(void)
{
    arena_free(&arena);
}

TestSuite(rule_set, .fini = tear_down);

static void expect_triggers(const char *pattern, const char *input, const char *expected)
{
    struct text_rules rules = rules_of(&arena, "E");
    const struct expr *expr = tree_of(&arena, "E", pattern);
    struct grams *sample = ARENA_NEW(&arena, struct grams, 1);
    grams_sample(sample, (struct block){(const uint8_t *)input, strlen(input), true});
    struct trigger_index index = triggers_index(
        &arena, triggers_find(&arena, &expr, 1, &rules, false), 1, sample, &(struct tuning){0});
    char text[256] = "";
    for (size_t i = 0; i < index.count; i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "<%.*s>",
                 (int)index.triggers[i].string.size, index.triggers[i].string.text);
    cr_expect_str_eq(text, expected, "%s gave %s", pattern, text);
}

Test(rule_set, the_trigger_is_the_literal_that_is_rarest_in_the_input)
{
    expect_triggers("AppleWebKit.*Nokia", "AppleWebKit/5\nAppleWebKit/6\n", "<Nokia>");
    expect_triggers("AppleWebKit.*Nokia", "Nokia 1\nNokia 2\n", "<AppleWebKit>");
    expect_triggers("(ghu|ghs)_.*token", "token\n", "<ghu_><ghs_>");
    expect_triggers("LG[ -]\\w+", "", "<LG ><LG->");
    expect_triggers("[a-f0-9]{40}", "", "");
    expect_triggers("secret|\\w+", "", "");
}

Test(rule_set, only_an_anchored_rule_without_a_wide_gap_goes_in_the_trie)
{
    cr_expect(rule_suits_trie(tree_of(&arena, "E", "^[0-9T:]{32} sshd: .*$")));
    cr_expect(rule_suits_trie(tree_of(&arena, "E", "^kernel: .{0,200}x")));
    cr_expect_not(rule_suits_trie(tree_of(&arena, "E", "^\\w+ .*denied")));
    cr_expect_not(rule_suits_trie(tree_of(&arena, "E", "^.{0,200}Build")));
    cr_expect_not(rule_suits_trie(tree_of(&arena, "E", "^a|b")));
}

Test(rule_set, the_default_cache_grows_with_the_patterns_up_to_a_bound)
{
    struct match_plan plan = {.dfa_count = 1};
    cr_expect_eq(plan_cache_share(&plan), 8 << 20);
    plan.symbols = 1 << 18;
    cr_expect_eq(plan_cache_share(&plan), 24 << 20);
    plan.symbols = 1 << 24;
    cr_expect_eq(plan_cache_share(&plan), 128 << 20);
    plan.options.cache_size = 1 << 16;
    plan.dfa_count = 2;
    cr_expect_eq(plan_cache_share(&plan), 1 << 15);
}
