/* Case folding: Unicode's simple folding, or the current locale's under ENCODING_BYTES. */
#ifndef BSGREP_REGEX_SYNTAX_FOLD_H
#define BSGREP_REGEX_SYNTAX_FOLD_H

#include "regex/syntax/charset.h"

/* One character that stands for all cases of `code`. For A-Z it is the small ASCII letter. */
uint32_t fold_char(enum encoding encoding, uint32_t code);

/* `set` with all other cases of its members. */
const struct charset *fold_charset(struct arena *arena, enum encoding encoding,
                                   const struct charset *set);

#endif
