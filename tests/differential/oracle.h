/* The judges of one pattern on one line. They count in characters. */
#ifndef BSGREP_DIFFERENTIAL_ORACLE_H
#define BSGREP_DIFFERENTIAL_ORACLE_H

#include "exam.h"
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

    /* Whether a match starts just there. Follows a test too. */
    enum ruling (*starts_at)(struct oracle *oracle, size_t at);

    void (*destroy)(struct oracle *oracle);
};

/* PCRE2's interpreter for lines and for Perl's spans, and its DFA matcher for the longest ones.
   NULL if it refuses the pattern. */
struct oracle *pcre_oracle_new(const struct trial *trial, const struct tree *tree,
                               const repertoire *present);

/* Appends, as offsets in the line, each of `groups` for the match `span`. Under -P that must be the
   one that the oracle found last. An unset group is {0, 0}, and an empty one {1, 1}. False if it
   gave up. */
bool pcre_oracle_groups(struct oracle *oracle, const struct subject *subject, size_t count,
                        struct span span, const struct asked_groups *groups, span_list *out);

/* The definitions of the operators, & and ~ among them, applied to every substring. */
enum { BRUTE_LONGEST_LINE = 63 };
struct oracle *brute_oracle_new(const struct trial *trial, const struct tree *tree);

#endif
