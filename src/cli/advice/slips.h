/* Warnings and hints about a command that is valid, but probably not what was meant. Each names the
   cure, and none changes the search. */
#ifndef BSGREP_CLI_ADVICE_SLIPS_H
#define BSGREP_CLI_ADVICE_SLIPS_H

#include "cli/patterns/patterns.h"

/* Once the patterns are compiled. */
void slips_check(const struct command *command, const struct patterns *patterns);

/* After a search that selected nothing. These slips look like correct commands until then. */
void slips_check_empty_result(const struct command *command, const struct patterns *patterns);

#endif
