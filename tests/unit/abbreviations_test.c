/* Scripts abbreviate options, so no new option may take over what a release accepted. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "cli/option_reader.h"

/* The long options of version 0.1.0, each with a bar after its shortest abbreviation.
   tests/cli/released_differential.py reads this list too. */
static const char *const released[] = {
    "ext|ended-regexp",
    "fix|ed-strings",
    "ba|sic-regexp",
    "p|erl-regexp",
    "au|gmented-regexp",
    "reg|exp",
    "file|",
    "ig|nore-case",
    "no-i|gnore-case",
    "wo|rd-regexp",
    "line-r|egexp",
    "an|d",
    "not|",
    "inv|ert-match",
    "m|ax-count",
    "reco|rd-start",
    "cou|nt",
    "to|tal",
    "count-|each",
    "ta|lly",
    "files-with-|matches",
    "files-witho|ut-match",
    "q|uiet",
    "s|ilent",
    "j|son",
    "o|nly-matching",
    "exce|rpt",
    "wi|th-filename",
    "no-f|ilename",
    "la|bel",
    "line-n|umber",
    "by|te-offset",
    "wh|ich",
    "ini|tial-tab",
    "null|",
    "col|or",
    "col|our",
    "line-b|uffered",
    "a|fter-context",
    "be|fore-context",
    "con|text",
    "g|roup-separator",
    "no-g|roup-separator",
    "rec|ursive",
    "der|eference-recursive",
    "inc|lude",
    "exclude|",
    "exclude-f|rom",
    "exclude-d|ir",
    "di|rectories",
    "dev|ices",
    "binary-|files",
    "t|ext",
    "enc|oding",
    "binary|",
    "null-|data",
    "max-l|ine-size",
    "th|reads",
    "eng|ine",
    "ca|che-size",
    "exp|lain",
    "st|ats",
    "pr|ogress",
    "no-m|essages",
    "v|ersion",
    "h|elp",
    "fix|ed-regexp",
    "u|nix-byte-offsets",
};

/* 0 if the option is refused. */
static int key_of(const char *name, size_t size)
{
    char word[64];
    snprintf(word, sizeof word, "--%.*s", (int)size, name);
    char *argv[] = {"bsgrep", word, "value", NULL};
    struct option_reader reader;
    struct given_option given;
    cr_assert(option_reader_start(&reader, "bsgrep", 3, argv) &&
              option_reader_next(&reader, &given));
    option_reader_end(&reader);
    return given.spec ? given.spec->key : 0;
}

Test(abbreviations, each_that_was_released_keeps_its_meaning)
{
    for (size_t i = 0; i < sizeof released / sizeof *released; i++) {
        size_t shortest = strcspn(released[i], "|");
        char name[64];
        snprintf(name, sizeof name, "%.*s%s", (int)shortest, released[i],
                 released[i] + shortest + 1);
        int key = key_of(name, strlen(name));
        cr_expect(key, "--%s is refused", name);
        for (size_t size = shortest; name[size]; size++)
            cr_expect_eq(key_of(name, size), key, "--%.*s is not --%s", (int)size, name, name);
    }
}
