/* The patterns of a command: read, split into lines, and compiled, with errors that say where. */
#ifndef BSGREP_CLI_PATTERNS_PATTERNS_H
#define BSGREP_CLI_PATTERNS_PATTERNS_H

#include "cli/command.h"

/* The patterns from index `first` on came from one argument. */
struct pattern_origin {
    size_t first;
    const char *file; /* or NULL */
    uint8_t *text;    /* that they point into, or NULL if it is the argument itself */
};

/* All zeros is empty. */
struct patterns {
    VECTOR(struct pattern) list;
    VECTOR(struct pattern_origin) origins;
    struct query query;
};

/* These report what is wrong before they return false. */
bool patterns_load(struct patterns *patterns, const struct command *command);
bool patterns_compile(struct patterns *patterns, const struct command *command);

/* Where the warnings about any pattern of the command go. */
struct warnings patterns_warnings(const struct command *command);

/* Prints the automaton that --explain names, for the main patterns. */
bool patterns_explain(const struct patterns *patterns, const struct command *command);

/* Says how they will run, once they are compiled. */
void patterns_explain_plan(const struct patterns *patterns);

/* Whether any pattern spells a character that is not ASCII. */
bool patterns_go_beyond_ascii(const struct patterns *patterns, const struct command *command);

void patterns_free(struct patterns *patterns);

#endif
