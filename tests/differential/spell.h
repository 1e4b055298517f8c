/* From the fuzzer's tree to the text of a pattern. */
#ifndef BSGREP_DIFFERENTIAL_SPELL_H
#define BSGREP_DIFFERENTIAL_SPELL_H

#include "trial.h"

/* The characters that occur in a case's lines, in ascending order. */
typedef VECTOR(uint32_t) repertoire;

/* PCRE2 takes only valid UTF-8, so it is shown an unassigned code point for each strict stray. */
static inline uint32_t stand_in(uint32_t code)
{
    return code >= CHAR_STRAY ? code - CHAR_STRAY + 0x4FE00 : code;
}

/* The groups in the text of a pattern, which has more than its tree where brackets are needed. */
struct group_list {
    uint32_t count;
    uint32_t names; /* bit 3 stands for the name n3 */
};

/* Appends `tree` in the case's syntax. False if that has no way to say it. */
bool spell_pattern(bytes *out, const struct trial *trial, const struct tree *tree,
                   struct group_list *groups);

/* Appends a pattern for PCRE2 that matches what `tree` does under the case's options, in lines of
   the characters `present`. Under -P it is the text that bsgrep gets, inside what -w or -x add,
   and in valid UTF-8. In any syntax its groups have the numbers that they have for bsgrep. */
void spell_for_pcre(bytes *out, const struct trial *trial, const struct tree *tree,
                    const repertoire *present);

#endif
