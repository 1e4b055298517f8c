#include <criterion/criterion.h>
#include <string.h>

#include "cli/option_reader.h"

Test(options, each_listed_option_is_described_and_in_its_group)
{
    for (size_t i = 0; i < option_count; i++) {
        const struct option_spec *option = &option_table[i];
        cr_expect(!i || option->group >= option[-1].group);
        cr_expect(option->name || option_has_letter(option));
        cr_expect(option->argument || (!option->choices && !option->optional));
        if (option->group == GROUP_HIDDEN)
            continue;
        cr_expect_eq(option_find(option->key), option, "two options have the key %d", option->key);
        cr_expect_leq(strlen(option->help), 51, "%s", option->help);
        cr_expect_eq(option->manual[strlen(option->manual) - 1], '.');
    }
}

static bool starts(const char *name, const char *prefix, size_t size)
{
    return name && !strncmp(name, prefix, size);
}

static bool is_ambiguous_in_gnu_grep(const struct option_spec *option, size_t size)
{
    for (const struct option_spec *other = option_table; other < option_table + option_count;
         other++)
        if (other->origin == FROM_GNU_GREP && other->key != option->key &&
            (starts(other->name, option->name, size) || starts(other->alias, option->name, size)))
            return true;
    return false;
}

static int key_of(char *word)
{
    char *argv[] = {"bsgrep", word, "value", NULL};
    struct option_reader reader;
    struct given_option given;
    cr_assert(option_reader_start(&reader, "bsgrep", 3, argv) &&
              option_reader_next(&reader, &given));
    option_reader_end(&reader);
    return given.spec ? given.spec->key : 0;
}

Test(options, every_abbreviation_of_gnu_grep_keeps_its_meaning)
{
    for (const struct option_spec *option = option_table; option < option_table + option_count;
         option++)
        for (size_t size = 1;
             option->origin == FROM_GNU_GREP && option->name && size <= strlen(option->name);
             size++) {
            char word[64] = "--";
            memcpy(word + 2, option->name, size);
            if (!option->name[size] || !is_ambiguous_in_gnu_grep(option, size))
                cr_expect_eq(key_of(word), option->key, "%s", word);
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
