/* What the program says about how to use it. */
#ifndef BSGREP_CLI_HELP_H
#define BSGREP_CLI_HELP_H

#include "cli/options.h"

/* On standard output. */
void help_print(const char *program);
void help_version(const char *program);

/* On standard error, after a mistake. help_usage returns false. */
bool help_usage(const char *program);
void help_choices(const struct option_spec *option, const char *const quotes[2]);

/* The marks that GNU programs put around a word in the current locale. */
void help_quotes(const char *quotes[2]);

#endif
