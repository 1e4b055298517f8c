#include <criterion/criterion.h>
#include <string.h>

#include "input/globs.h"

/* Each rule is a glob after + to include or - to exclude. */
static bool excludes(const char *rules, const char *name)
{
    struct globs globs = {0};
    for (size_t size; *rules; rules += size + (rules[size] == ' ')) {
        size = strcspn(rules, " ");
        cr_assert(globs_add(&globs, rules + 1, size - 1, *rules == '+'));
    }
    bool excluded = globs_exclude(&globs, name);
    globs_free(&globs);
    return excluded;
}

Test(globs, the_last_rule_that_matches_decides)
{
    cr_expect(excludes("+*.c -a*", "a.c"));
    cr_expect(!excludes("-a* +*.c", "a.c"));
}

Test(globs, without_a_match_the_first_rule_decides)
{
    cr_expect(!excludes("", "b.h"));
    cr_expect(excludes("+*.c -a*", "b.h"));
    cr_expect(!excludes("-a* +*.c", "b.h"));
}

Test(globs, a_rule_may_match_what_follows_any_slash)
{
    cr_expect(excludes("-b/c", "a/b/c"));
    cr_expect(excludes("-a*c", "a/b/c"));
    cr_expect(!excludes("-b/c", "ab/c"));
    cr_expect(!excludes("-a/b", "a/b/c"));
}
