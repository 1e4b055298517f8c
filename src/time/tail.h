/* The tail of a stamp (see head.h): minutes, seconds, fraction, and then the words, which are AM or
   PM, the zone, and the year of ctime. Unix time is all tail. */
#ifndef BSGREP_TIME_TAIL_H
#define BSGREP_TIME_TAIL_H

#include "time/head.h"
#include "time/template.h"

/* Adds to `reading`, which holds the head. Returns where the stamp ends, or NULL if there is no
   stamp after all. */
const uint8_t *tail_read(const uint8_t *at, enum stamp_format format, struct reading *reading);

/* False only where no word but a year begins at `at`, or after a space there. */
static inline bool tail_may_have_words(const uint8_t *at)
{
    enum { ALONE = 1, DIGIT = 2, M = 4, T = 8, THIN_SPACE = 16 };
    static const uint8_t needs[256] = {
        ['Z'] = ALONE, ['z'] = ALONE, ['+'] = DIGIT, ['-'] = DIGIT, ['A'] = M,          ['P'] = M,
        ['a'] = M,     ['p'] = M,     ['G'] = M,     ['U'] = T,     [0xE2] = THIN_SPACE};
    static const uint8_t is[256] = {
        ['0'] = DIGIT, DIGIT, DIGIT, ['M'] = M, ['m'] = M, ['T'] = T, [0x80] = THIN_SPACE};
    at += *at == ' ';
    return needs[at[0]] & (is[at[1]] | ALONE);
}

/* How many bytes from `end` on had a say in the tail that ended there. If the first is a space and
   the only one, so had tail_may_have_words(end), which was false. */
size_t tail_lookahead(const uint8_t *end, enum stamp_format format, const struct reading *reading);

/* Lets the digits vary of the tail that is at `tail` in `text`, of which `form` was begun. */
void tail_vary(struct stamp_template *form, const uint8_t *text, struct span tail,
               enum stamp_format format);

#endif
