/* Reads the values of options. Each call that takes the command says what is wrong before it
 * returns false. */
#ifndef BSGREP_CLI_VALUES_H
#define BSGREP_CLI_VALUES_H

#include "cli/command.h"
#include "cli/option_reader.h"

/* Returns `enough`. */
bool enough_memory(const struct command *command, bool enough);

/* A number that is too large stands for the largest. */
bool read_number(const char *text, int64_t *number);

bool read_context(const struct command *command, const char *text, int64_t *number);
bool refuse_value(const struct command *command, const struct given_option *given,
                  const char *expected);
bool read_count(const struct command *command, const struct given_option *given, int64_t least,
                size_t *count);
bool read_size(const struct command *command, const struct given_option *given, size_t *size);

/* The index of the value among the option's choices, the first of which a bare option means. */
bool read_choice(const struct command *command, const struct given_option *given, int *index);

#endif
