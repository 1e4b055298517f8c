/* The classes of characters that have names: POSIX's, and Unicode's properties. */
#ifndef BSGREP_REGEX_SYNTAX_CLASSES_H
#define BSGREP_REGEX_SYNTAX_CLASSES_H

#include "regex/syntax/charset.h"

enum named_class {
    CLASS_ALNUM,
    CLASS_ALPHA,
    CLASS_BLANK,
    CLASS_CNTRL,
    CLASS_DIGIT,
    CLASS_GRAPH,
    CLASS_LOWER,
    CLASS_PRINT,
    CLASS_PUNCT,
    CLASS_SPACE,
    CLASS_UPPER,
    CLASS_XDIGIT,
    CLASS_WORD, /* the only one that POSIX does not have */
    CLASS_COUNT,
};

/* CLASS_COUNT if no class has this name. */
enum named_class class_by_name(const uint8_t *name, size_t size);

/* What the current locale gives it under ENCODING_BYTES, and otherwise what glibc's C.UTF-8 does.
 */
const struct charset *class_members(struct arena *arena, enum encoding encoding,
                                    enum named_class which);

/* What [[=c=]] stands for: the characters that the current locale sorts with `code`. */
const struct charset *class_of_equivalents(struct arena *arena, enum encoding encoding,
                                           uint32_t code);

/* What PCRE2 gives it under (*UCP). */
const struct charset *class_with_ucp(struct arena *arena, enum named_class which);

/* One of the sets that \X is made of, by its name in unicode_tables.py. */
const struct charset *class_of_cluster(struct arena *arena, const char *name);

/* The code points that \p{name} stands for, or NULL. Case, spaces, hyphens and underscores in the
   name do not count. */
const struct charset *class_of_property(struct arena *arena, const uint8_t *name, size_t size);

#endif
