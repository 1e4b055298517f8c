/* Puts an exam to the program under test: the matcher in this process, or a command. */
#ifndef BSGREP_DIFFERENTIAL_ASK_H
#define BSGREP_DIFFERENTIAL_ASK_H

#include "exam.h"

/* How an answer was wrong, as grep would print it. The owner frees both strings. */
struct mistake {
    enum question question;
    bytes expected, actual;
};

/* Both return false, and fill in `mistake`, at the first wrong answer. */
bool ask_matcher(const struct exam *exam, const struct setup *setup, struct mistake *mistake);
bool ask_command(const struct exam *exam, const struct setup *setup, struct mistake *mistake);

/* For the lines beyond the oracles' reach, takes the verdicts from setup_plain, with which all
   other setups then have to agree. A line on which it fails is left out, unless the patterns are
   plain: then the result is false, and `exam` has the line for `plain` to fail on again. */
bool ask_plain_engine(struct exam *exam, struct setup *plain);

/* Whether the reader would pass the input on as it is, and the shell can carry the patterns. */
bool command_can_take(const struct exam *exam, const struct setup *setup);

/* Whether `command` counts a line when given `option`. */
bool command_accepts(const char *command, const char *option);

/* Appends the shell command that puts `question` about its standard input. */
void command_spell(bytes *out, const struct exam *exam, const struct setup *setup,
                   enum question question);

/* Appends a printf command, in ASCII and valid UTF-8 alone, that prints `text`. */
void command_spell_printf(bytes *out, const uint8_t *text, size_t size);

#endif
