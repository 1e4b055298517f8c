/* Finds the literals that every match of an expression must contain. */
#ifndef BSGREP_REGEX_PREFILTER_LITERALS_H
#define BSGREP_REGEX_PREFILTER_LITERALS_H

#include <stdio.h>

#include "regex/alphabet/text_rules.h"
#include "regex/prefilter/rarity.h"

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
    bool exact; /* and each of them is a match, if its two ends are in these contexts */
    bool opens; /* every match begins with one of them */
    unsigned at_start, at_end;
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
struct literal_finder *literal_finder_new(struct arena *arena, const struct text_rules *rules);

/* One for long lists. Its literals have only small sets, and what it finds, odd spellings included,
   lasts only until the next expression. */
struct literal_finder *literal_finder_for_strings(struct arena *arena,
                                                  const struct text_rules *rules);

const struct odd_spellings *literal_finder_odd(const struct literal_finder *finder);

/* The sets for a plain expression, rarest first. Returns their number, at most `most`. */
size_t literals_find(struct literal_finder *finder, const struct expr *expr,
                     struct literal_set *sets, size_t most);

/* Whether this occurrence of one of them stands where a match may. */
static inline bool literals_fit(const struct literal_set *set, const struct text_rules *rules,
                                struct block block, struct span found)
{
    return !set->exact || (holds_at(rules, set->at_start, block, found.start) &&
                           holds_at(rules, set->at_end, block, found.end));
}

/* A guess at how often one of them stands at a given offset. */
double literals_rate(const struct literal_set *set, const struct rarity *rarity);

/* Writes the first few literals for a person to read. */
void literals_print(const struct literal_set *set, FILE *out);

#endif
