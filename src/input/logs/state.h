/* The text of STATE, the file in which --resume keeps its bookmarks. docs/state.md describes it. */
#ifndef BSGREP_INPUT_LOGS_STATE_H
#define BSGREP_INPUT_LOGS_STATE_H

#include <stdio.h>

#include "base/error.h"
#include "input/logs/logs.h"

/* Every version begins with this, and then its number. */
#define STATE_MAGIC "bsgrep state "

/* In both calls, `directory` is the one that STATE is in, absolute and with a final slash. */

/* Adds the logs that `size` bytes of `text` describe. False, with `error` set, if they are not a
   whole STATE of a known version. The logs must then be freed. */
bool state_parse(struct logs *logs, const char *directory, const char *text, size_t size,
                 struct error *error);

/* Returns the text for `logs`, which the caller frees, or NULL if memory ran out. */
char *state_format(const struct logs *logs, const char *directory, size_t *size);

#endif
