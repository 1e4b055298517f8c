#include <criterion/criterion.h>
#include <string.h>

#include "cli/option_reader.h"

Test(options, each_listed_option_is_described_and_in_its_group)
{
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(i)); i++) {
        cr_expect(!i || option->group >= option_at(i - 1)->group);
        cr_expect(option->name || option_has_letter(option));
        cr_expect(option->argument || (!option->choices && !option->samples && !option->optional));
        if (option->group == GROUP_HIDDEN)
            continue;
        cr_expect_eq(option_find(option->key), option, "two options have the key %d", option->key);
        cr_expect_leq(strlen(option->help), 51, "%s", option->help);
        cr_expect_eq(option->manual[strlen(option->manual) - 1], '.');
    }
}

Test(options, choices_may_be_abbreviated)
{
    const struct option_spec *directories = option_find('d');
    cr_expect_eq(option_choice(directories, "skip", false), 2);
    cr_expect_eq(option_choice(directories, "rec", true), 1);
    cr_expect_eq(option_choice(directories, "rec", false), CHOICE_UNKNOWN);
    cr_expect_eq(option_choice(directories, "re", true), CHOICE_AMBIGUOUS);
    cr_expect_eq(option_choice(directories, "reads", true), CHOICE_UNKNOWN);
}
