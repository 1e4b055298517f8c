/* The tables that unicode_tables.py generates. They hold no pointers, so loading them is free. */
#ifndef BSGREP_REGEX_SYNTAX_UNICODE_TABLES_H
#define BSGREP_REGEX_SYNTAX_UNICODE_TABLES_H

#include "regex/syntax/charset.h"

enum { UNICODE_NAME_ROOM = 28 };

/* A stretch of unicode_ranges, in the form that a charset needs. */
struct unicode_set {
    char name[UNICODE_NAME_ROOM];
    uint16_t start, count;
};

/* The cases of one letter form a ring: `next` is an index in unicode_cases. */
struct unicode_case {
    uint32_t code, next;
};

extern const struct char_range unicode_ranges[];

/* In the order of enum named_class. */
extern const struct unicode_set unicode_classes[];

/* Sorted by name, which is in small letters and has no space, hyphen or underscore. */
extern const struct unicode_set unicode_properties[];
extern const size_t unicode_property_count;

/* Sorted by code. */
extern const struct unicode_case unicode_cases[];
extern const size_t unicode_case_count;

#endif
