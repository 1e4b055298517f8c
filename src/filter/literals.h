/* Finds the literals that every match of an expression must contain. */
#ifndef BSGREP_FILTER_LITERALS_H
#define BSGREP_FILTER_LITERALS_H

#include <stdio.h>

#include "filter/rarity.h"
#include "syntax/expr.h"

enum { LITERAL_LONGEST = 32, LITERAL_MOST = 64 };

/* A run of bytes, each from its own set: [Ee][Rr][Rr], or id=[0-9]. None is the terminator. */
struct literal {
    const struct byteset *bytes[LITERAL_LONGEST];
    size_t size;
};

/* Every match has one of these literals, unless it has a character in an odd spelling. */
struct literal_set {
    const struct literal *literals;
    size_t count;
    bool exact;     /* and each of them is a match, wherever it stands */
    uint32_t reach; /* the most characters from a match's start to their end, or EXPR_UNBOUNDED */
    double rate;    /* literals_rate by the guess alone */
};

/* A set of bytes cannot say "k or the three bytes of the Kelvin sign", so literals leave out the
   spellings of unusual size. A line that has one of these bytes must be let through instead. */
struct odd_spellings {
    struct byteset always;
    struct byteset strays; /* those that count only in text that is not valid UTF-8 */
};

struct literal_finder;

/* One finder serves any number of expressions, and gathers the odd spellings of them all. */
struct literal_finder *literal_finder_new(struct arena *arena, enum encoding encoding,
                                          uint8_t terminator, bool crlf);
const struct odd_spellings *literal_finder_odd(const struct literal_finder *finder);

/* The sets for a plain expression, rarest first. Returns their number, at most `most`. */
size_t literals_find(struct literal_finder *finder, const struct expr *expr,
                     struct literal_set *sets, size_t most);

/* How often one of them would stand at a given offset, if bytes were independent. */
double literals_rate(const struct literal_set *set, const struct rarity *rarity);

/* Writes the first few literals for a person to read. */
void literals_print(const struct literal_set *set, FILE *out);

#endif
