/* Names the option that was probably meant by one that does not exist. */
#ifndef BSGREP_CLI_ADVICE_SUGGEST_H
#define BSGREP_CLI_ADVICE_SUGGEST_H

#include "cli/command.h"
#include "cli/option_reader.h"

/* Adds a line to the message about the option that the reader has just refused, if it has any
   advice. Then it prints the usage. Returns false. */
bool suggest_option(const struct command *command, const struct option_reader *reader);

/* Adds a line to the message about a -f that has no FILE, or none that exists. Returns false. */
bool suggest_follow(const struct command *command);

#endif
