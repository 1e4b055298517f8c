/* Points at a place in a pattern. */
#ifndef BSGREP_CLI_PATTERNS_CARET_H
#define BSGREP_CLI_PATTERNS_CARET_H

#include <stdio.h>

#include "regex/regex.h"

/* Prints two lines: the pattern, or the part of a long one around `offset`, and a caret. */
void caret_print(struct pattern pattern, size_t offset, enum encoding encoding, FILE *out);

#endif
