/* The tail of a stamp (see head.h). It is read for every line, so the usual cases are inline. */
#ifndef BSGREP_TIME_TAIL_H
#define BSGREP_TIME_TAIL_H

#include "time/head.h"
#include "time/pieces.h"

/* Each of these adds to `reading`, which holds the head, and returns where the stamp ends, or NULL
   if there is no stamp after all. */

/* AM or PM, the zone, and the year of ctime. */
const uint8_t *tail_read_words(const uint8_t *at, enum stamp_format format,
                               struct reading *reading);

const uint8_t *tail_read_unix(const uint8_t *at, enum stamp_format format, struct reading *reading);

/* False only where tail_read_words would find nothing. Log levels follow many stamps, and differ
   from line to line, so this does not branch on them. */
static inline bool tail_may_have_words(const uint8_t *at)
{
    static const bool begins_word[256] = {
        ['+'] = 1, ['-'] = 1, ['Z'] = 1, ['z'] = 1, ['U'] = 1, ['G'] = 1,
        ['A'] = 1, ['P'] = 1, ['a'] = 1, ['p'] = 1, [0xE2] = 1};
    return begins_word[at[*at == ' ']];
}

static inline __attribute__((always_inline)) const uint8_t *
tail_read(const uint8_t *at, enum stamp_format format, struct reading *reading)
{
    if (format == STAMP_UNIX || format == STAMP_UNIX_FIELD)
        return tail_read_unix(at, format, reading);
    bool colons = format != STAMP_COMPACT;
    int minute, second;
    if ((colons && !take_byte(&at, ':')) || !take_digits(&at, 2, 59, &minute) ||
        (colons && !take_byte(&at, ':')) || !take_digits(&at, 2, 60, &second) || is_digit(*at))
        return NULL;
    reading->rest = (minute * 60 + second) * ONE_SECOND + take_fraction(&at);
    bool more = format == STAMP_CTIME || tail_may_have_words(at);
    return more ? tail_read_words(at, format, reading) : at;
}

#endif
