/* Reads options by getopt_long, with tables made from the option table. */
#ifndef BSGREP_CLI_OPTION_READER_H
#define BSGREP_CLI_OPTION_READER_H

#include <getopt.h>

#include "base/vector.h"
#include "cli/options.h"

enum { LONGEST_NUMBER = 21 };

struct option_reader {
    int argc;
    char **argv;
    char letters[160];
    VECTOR(struct option) names;
    size_t full_names; /* those after them are abbreviations, which the reader owns */
    /* -NUM comes from getopt_long a digit at a time. */
    char number[LONGEST_NUMBER + sizeof "..."];
    size_t digits;
    int digits_index;
};

struct given_option {
    const struct option_spec *spec; /* NULL if it is wrong, which has then been reported */
    const char *value;
};

/* False if memory ran out. Messages use `program`, which replaces argv[0]. */
bool option_reader_start(struct option_reader *reader, const char *program, int argc, char **argv);

/* False after the last option. -NUM is given as -C NUM, anew with each digit. */
bool option_reader_next(struct option_reader *reader, struct given_option *given);

/* Frees the reader. Returns the index in argv of the first operand; the others follow it. */
size_t option_reader_end(struct option_reader *reader);

const struct option_spec *option_find(int key);

enum { CHOICE_UNKNOWN = -1, CHOICE_AMBIGUOUS = -2 };

/* The index of `value` among the option's choices, or one of the above. */
int option_choice(const struct option_spec *option, const char *value, bool may_abbreviate);

#endif
