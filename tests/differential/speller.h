/* What the two halves of spelling share: spell.c writes the operators, spell_set.c the sets. */
#ifndef BSGREP_DIFFERENTIAL_SPELLER_H
#define BSGREP_DIFFERENTIAL_SPELLER_H

#include "spell.h"

enum { MOST_LABELS = 16 };

struct speller {
    bytes *out;
    enum syntax syntax;
    struct reading reading;
    const repertoire *present; /* set when translating for PCRE2, which gets each set listed */
    bool additions;            /* \d, \xHH, (?:..) and the like may be used */
    bool strays;               /* a character may be written as the stray byte that reads as it */
    bool for_pcre;
    bool spaced; /* inside (?x:..) */
    bool resets; /* the next alternation is that of a (?|..) */
    bool duplicate_names;
    bool impossible;
    size_t branch_start;           /* where in `out` the current alternative begins */
    struct group_list groups;      /* opened so far */
    uint32_t numbers[MOST_LABELS]; /* of the group with each label, or 0 while it cannot be named */
};

void spell_set(struct speller *speller, const struct node *set);

#endif
