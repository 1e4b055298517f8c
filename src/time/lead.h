/* The lead of a date is what comes before it in its line. It tells a stamp from a date in a
   message: "[main] INFO " leads to a stamp, and "TokenError: expired at " does not. */
#ifndef BSGREP_TIME_LEAD_H
#define BSGREP_TIME_LEAD_H

#include "time/rules.h"

struct lead {
    enum rank rank;
    unsigned words;      /* but for levels, names with digits or dots, and what is in brackets */
    uint32_t first_word; /* a hash of the first of those, or 0 */
    bool is_padded;      /* it is spaces and then more, as when a name is aligned to the right */
    bool names_error;    /* as the text of an exception does */
    bool ends_in_name;   /* the date goes on from a word, as in the name of a file */
};

struct lead lead_read(const uint8_t *text, size_t size);

#endif
