/* Draws a log, and the patterns that a person might search it with. */
#ifndef BSGREP_CLIFFS_DRAW_H
#define BSGREP_CLIFFS_DRAW_H

#include "differential/random.h"

enum { PATTERN_ROOM = 512, LONGEST_LINE = 4096 };

/* Writes one line with its newline, in at most LONGEST_LINE bytes, and returns its size. */
size_t draw_line(struct random *random, char *line);

/* Writes a pattern for -E, or with `perl` for -P, as a string of under PATTERN_ROOM bytes. With
   `grouped` it has a group 1. */
void draw_pattern(struct random *random, bool perl, bool grouped, char *pattern);

#endif
