/* What the oracles know of characters. Classes and case come from the C library's C.UTF-8 locale,
   and Unicode properties from PCRE2, so that none of it rests on bsgrep's own tables. */
#ifndef BSGREP_DIFFERENTIAL_CHARACTERS_H
#define BSGREP_DIFFERENTIAL_CHARACTERS_H

#include "base/text.h"

/* A class as patterns write it: inside brackets for the POSIX ones, else as a letter after a
   backslash, whose capital negates it. */
struct named_class {
    const char *name; /* for wctype, or of a Unicode property */
    char letter;      /* 0 for a POSIX class */
};

/* Indexes of named_classes. */
enum {
    CLASS_ALPHA = 0,
    CLASS_UPPER = 3,
    CLASS_LOWER,
    CLASS_WORD = 12, /* those below are POSIX's */
    CLASS_SPACE,
    CLASS_DIGIT,
    CLASS_FIRST_PROPERTY,
    CLASS_COUNT = CLASS_FIRST_PROPERTY + 8,
};

extern const struct named_class named_classes[CLASS_COUNT];

struct characters;

struct characters *characters_new(void);
void characters_free(struct characters *characters);

bool characters_in_class(const struct characters *characters, enum encoding encoding, size_t class,
                         uint32_t code);

/* The cases of a character form a ring. This is the next one in it, which may be `code` itself. */
uint32_t characters_next_case(const struct characters *characters, enum encoding encoding,
                              uint32_t code);

#endif
