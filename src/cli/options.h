/* The one table of options. The parser, --help, the man page and the shell completions all come
   from it. Its entries are in the files under options/. */
#ifndef BSGREP_CLI_OPTIONS_H
#define BSGREP_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

/* The key of an option with a short form is its letter. These are the keys of the others. */
enum {
    OPTION_LONG_ONLY = 256,
    OPTION_AND,
    OPTION_BINARY_FILES,
    OPTION_CACHE_SIZE,
    OPTION_COLOR,
    OPTION_COUNT_BY,
    OPTION_COUNT_EACH,
    OPTION_DELIMITER,
    OPTION_ENCODING,
    OPTION_ENGINE,
    OPTION_EXCERPT,
    OPTION_EXCLUDE,
    OPTION_EXCLUDE_DIR,
    OPTION_EXCLUDE_FROM,
    OPTION_EXPLAIN,
    OPTION_FIELD,
    OPTION_FOLLOW,
    OPTION_GROUP_SEPARATOR,
    OPTION_HELP,
    OPTION_INCLUDE,
    OPTION_JSON,
    OPTION_LABEL,
    OPTION_LINE_BUFFERED,
    OPTION_MAX_LINE_SIZE,
    OPTION_MEASURE,
    OPTION_MERGE,
    OPTION_MIN_COUNT,
    OPTION_NOT,
    OPTION_NO_GROUP_SEPARATOR,
    OPTION_NO_IGNORE_CASE,
    OPTION_PASSTHRU,
    OPTION_PROGRESS,
    OPTION_RECORD_START,
    OPTION_REPLACE,
    OPTION_RESUME,
    OPTION_SINCE,
    OPTION_SORTED,
    OPTION_STATS,
    OPTION_STRIP_ANSI,
    OPTION_TAIL,
    OPTION_TALLY,
    OPTION_TIME_FORMAT,
    OPTION_TIME_FIELD,
    OPTION_YEAR,
    OPTION_TOTAL,
    OPTION_UNTIL,
    OPTION_WHERE,
    OPTION_WHICH,
};

enum option_group {
    GROUP_PATTERNS,
    GROUP_SELECTION,
    GROUP_FIELDS,
    GROUP_TIME,
    GROUP_END,
    GROUP_EXTRACTION,
    GROUP_REPORTS,
    GROUP_LINES,
    GROUP_CONTEXT,
    GROUP_INPUTS,
    GROUP_ENGINE,
    GROUP_GENERAL,
    GROUP_COUNT,
    GROUP_HIDDEN = GROUP_COUNT, /* old spellings that work but are listed nowhere */
};

/* When an option was added. An abbreviation means the oldest option that it fits, so that a new
 * option changes no script. */
enum option_origin { FROM_GNU_GREP, SINCE_0_1, SINCE_0_2, SINCE_0_3 };

struct option_spec {
    int key;
    enum option_group group;
    const char *name;     /* the long form without its dashes, or NULL */
    const char *alias;    /* a second long form, or NULL */
    const char *argument; /* such as "FILE", or NULL if it takes none */
    const char *choices;  /* the argument's values, separated by spaces, or NULL */
    const char *samples;  /* some values for completions to offer, where others are allowed too */
    bool optional;        /* the argument may be left out */
    enum option_origin origin;
    const char *help;   /* a phrase for --help and completions */
    const char *manual; /* a paragraph of plain text for the man page */
};

/* The options are in the order of their groups. NULL past the last. */
const struct option_spec *option_at(size_t index);

const char *option_group_title(enum option_group group);

static inline bool option_has_letter(const struct option_spec *option)
{
    return option->key < OPTION_LONG_ONLY;
}

#endif
