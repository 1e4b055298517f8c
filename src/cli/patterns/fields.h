/* The options that name fields: --where, --field, --delimiter and --measure. */
#ifndef BSGREP_CLI_PATTERNS_FIELDS_H
#define BSGREP_CLI_PATTERNS_FIELDS_H

#include "cli/values.h"

/* These report what is wrong before they return false. */

bool fields_read_option(struct command *command, const struct given_option *given);

/* Whether one of those options but --delimiter was given, so that every operand is a file. */
bool fields_are_named(const struct command *command);

/* Refuses the mixes that mean nothing. It comes before the report is chosen. */
bool fields_check(struct command *command);

/* Gives each field that is a group its place among the groups of a match. */
bool fields_number_groups(struct command *command);

/* Reads the lists of the tests, and compiles their patterns. */
bool fields_compile(struct command *command);

void fields_free(struct command *command);

#endif
