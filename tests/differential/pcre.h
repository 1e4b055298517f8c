/* PCRE2, for strings of bytes. */
#ifndef BSGREP_DIFFERENTIAL_PCRE_H
#define BSGREP_DIFFERENTIAL_PCRE_H

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#endif
