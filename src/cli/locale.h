/* What the user's locale takes a character to be. */
#ifndef BSGREP_CLI_LOCALE_H
#define BSGREP_CLI_LOCALE_H

#include <stdbool.h>

enum locale_kind { LOCALE_BYTES, LOCALE_UTF8, LOCALE_OTHER_MULTIBYTE };

struct locale {
    enum locale_kind kind;
    const char *codeset; /* for iconv; NULL for UTF-8, and for the C locale, whose high bytes have
                            no meaning */
};

/* Loading a locale is a good part of a short run, so where its name tells all, the C library is
   told of it only if `library_needs_it`. */
struct locale locale_adopt(bool library_needs_it);

/* Tells the C library what sorts with what, for [[=a=]]. */
void locale_adopt_collation(void);

#endif
