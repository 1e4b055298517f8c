/* The judges of one pattern on one line. They count in characters. */
#ifndef BSGREP_DIFFERENTIAL_ORACLE_H
#define BSGREP_DIFFERENTIAL_ORACLE_H

#include "spell.h"

/* A line, decoded. */
struct subject {
    uint32_t *codes;
    size_t count;
    size_t *offsets; /* of each character in the line, and of its end */
    bytes shown;     /* as PCRE2 gets it */
    size_t *shown_offsets;
};

enum ruling { RULED_NO, RULED_YES, RULED_NOTHING /* the oracle gave up */ };

struct oracle {
    /* Whether the first `count` characters, as a line, have any match. */
    enum ruling (*test)(struct oracle *oracle, const struct subject *subject, size_t count);

    /* The next match from `from` on that -o prints. Follows a test of the same line. */
    enum ruling (*find)(struct oracle *oracle, size_t from, struct span *span);

    void (*destroy)(struct oracle *oracle);
};

/* PCRE2's interpreter for lines and for Perl's spans, and its DFA matcher for the longest ones.
   NULL if it refuses the pattern. */
struct oracle *pcre_oracle_new(const struct trial *trial, const struct tree *tree,
                               const repertoire *present);

/* The definitions of the operators, & and ~ among them, applied to every substring. */
enum { BRUTE_LONGEST_LINE = 63 };
struct oracle *brute_oracle_new(const struct trial *trial, const struct tree *tree);

#endif
