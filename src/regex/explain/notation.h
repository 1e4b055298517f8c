/* Writes sets, assertions and derivatives as a person would. All of it runs under arena_try. */
#ifndef BSGREP_REGEX_EXPLAIN_NOTATION_H
#define BSGREP_REGEX_EXPLAIN_NOTATION_H

#include "regex/automata/term.h"
#include "regex/syntax/parse.h"

/* A growing string. Zeros and an arena make an empty one. */
struct phrase {
    struct arena *arena;
    char *bytes;
    size_t size;
};

void phrase_add(struct phrase *text, const char *string);

/* As printf, for a result of under 64 bytes. */
void phrase_format(struct phrase *text, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Ends the text, and returns it as a string. */
const char *phrase_finish(struct phrase *text);

struct notation;

struct notation *notation_new(struct arena *arena, const struct dialect *dialect);

/* The characters that a line can hold. */
const struct charset *notation_universe(const struct notation *notation);

const char *notation_set(struct notation *notation, const struct charset *set);

/* The assertion that holds in just these contexts, of which there must be some but not all. */
void notation_contexts(struct phrase *text, unsigned contexts);

/* In the syntax of -X, cut short if it is long. */
const char *notation_term(struct arena *arena, struct notation *notation, const struct terms *terms,
                          uint32_t term);

#endif
