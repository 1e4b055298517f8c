/* Warnings and hints. Each kind is printed at most once in a run, on standard error, and changes
   neither the output nor the exit status. Any thread may give one. */
#ifndef BSGREP_OUTPUT_NOTICES_H
#define BSGREP_OUTPUT_NOTICES_H

#include <stdatomic.h>

#include "output/progress.h"

enum notice_kind {
    NOTICE_FILE_AS_PATTERN,
    NOTICE_EMPTY_PATTERN,
    NOTICE_BLANK_PATTERN,
    NOTICE_ESCAPE_IN_BRACKETS,
    NOTICE_PERL_SYNTAX,
    NOTICE_TALLY_OF_AND,
    NOTICE_TALLY_WITH_MAX_COUNT,
    NOTICE_SEVERAL_REPLACEMENTS,
    NOTICE_BACKSLASH_GROUP,
    NOTICE_EMPTY_WINDOW,
    NOTICE_NO_RECORD_START,
    NOTICE_JOURNAL,
    NOTICE_NOT_UTF8,
    NOTICE_UNTESTED_VALUE,
    NOTICE_UNMEASURED_VALUE,
    NOTICE_MIXED_MATCHES,
    NOTICE_UNDATED_INPUTS,
    NOTICE_UNREAD_DATE,
    NOTICE_UNSURE_ZONE,
    NOTICE_GUESSED_YEAR,

    /* The rest are hints, which are given only where standard error is a terminal. */
    NOTICE_FIRST_HINT,
    NOTICE_MISSING_KEY = NOTICE_FIRST_HINT,
    NOTICE_UNTIL_TODAY,
    NOTICE_NAMED_GROUP,
    NOTICE_NETWORK,
    NOTICE_NEEDLESS_Z,
    NOTICE_COLOR_CODES,

    NOTICE_KINDS,
};

struct notices {
    const char *program;
    bool silent;               /* under -s, and under the names grep, egrep and fgrep */
    bool to_terminal;          /* standard error is one */
    struct progress *progress; /* the bar that must be erased first, or NULL */
    atomic_bool given[NOTICE_KINDS];
    atomic_bool keys_checked; /* whoever sets it may call notice_keep */
    char kept[512];           /* the text of NOTICE_MISSING_KEY, which waits for an empty result */
};

/* Whether `notice` would print this kind now. It saves the work of finding out what to say. */
static inline bool notice_is_wanted(const struct notices *notices, enum notice_kind kind)
{
    return !notices->silent && !notices->given[kind] &&
           (kind < NOTICE_FIRST_HINT || notices->to_terminal);
}

/* Prints "PROGRAM: warning: " or "PROGRAM: hint: ", the text and a newline. */
void notice(struct notices *notices, enum notice_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

struct notice_place {
    const char *file;
    size_t line; /* or 0 */
};

/* The same, with "FILE: " or "FILE:LINE: " after the program's name. */
void notice_at(struct notices *notices, enum notice_kind kind, struct notice_place place,
               const char *format, ...) __attribute__((format(printf, 4, 5)));

void notice_keep(struct notices *notices, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The start of some text from an input, safe to put in a message. */
struct quotation {
    char text[256];
};

struct quotation notice_quote(const uint8_t *text, size_t size);

#endif
