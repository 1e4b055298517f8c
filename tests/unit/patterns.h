/* For the tests of the parsers and the backtracker: a pattern's tree, and its matches in a line. */
#ifndef BSGREP_UNIT_PATTERNS_H
#define BSGREP_UNIT_PATTERNS_H

#include "regex/backtrack/backtrack.h"
#include "regex/syntax/parse.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Flags are letters. E G F P X: the syntax. C: bytes, and U: strict UTF-8, in place of UTF-8.
   i o w x z: as the options. g: nothing but what GNU grep has. r: groups 1 to 3 are wanted. */
struct dialect dialect_of(const char *flags);

struct pattern pattern_of(const char *text);

/* Fails the test if the pattern does not parse. */
const struct expr *tree_of(struct arena *arena, const char *flags, const char *pattern);

struct match_case {
    const char *flags, *pattern, *line;
    const char *matches; /* what -o prints, joined by commas; NULL if the line is not selected */
};

/* Runs each case on the backtracker, with its shortcuts and without. */
void expect_matches(const struct match_case *cases, size_t count);

struct error_case {
    const char *flags, *pattern;
    size_t offset;
    const char *cause; /* a part of the message */
};

void expect_errors(const struct error_case *cases, size_t count);

/* `count` copies of `piece`, then `tail`, with BLOCK_PAD readable bytes on both sides. */
char *repeated_text(struct arena *arena, const char *piece, size_t count, const char *tail);

struct backtracker *backtracker_for(struct arena *arena, const char *flags, const char *pattern,
                                    bool shortcuts);

/* Moves `span` on to the next match that -o would print. */
enum backtrack_result find_printed(struct backtracker *backtracker, const char *line, size_t size,
                                   struct span *span, struct error *error);

#endif
