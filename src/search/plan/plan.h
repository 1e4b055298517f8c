/* The plan of a search: what its conditions and its report need, and so which shortcuts are safe.
   It is made once, before any input is read, and then only read.

   Code that takes a shortcut asks the plan, and never looks at the options to decide. So a new
   option only has to state its needs, in plan.c. */
#ifndef BSGREP_SEARCH_PLAN_PLAN_H
#define BSGREP_SEARCH_PLAN_PLAN_H

#include "search/plan/query.h"

/* A "unit" is what is selected: a line, or under --record-start a record. */
enum need {
    NEED_COUNT = 1 << 0,         /* all selected units, where otherwise the first is enough */
    NEED_LIMIT = 1 << 1,         /* the search of an input stops at some selected unit */
    NEED_TAIL = 1 << 2,          /* only the last selected units count */
    NEED_TEXT = 1 << 3,          /* the text of the selected units */
    NEED_SHOWN_TEXT = 1 << 4,    /* that text is shown as it is, which a binary input forbids */
    NEED_PRINTED = 1 << 5,       /* each selected unit is printed when it is found */
    NEED_UNCUT = 1 << 6,         /* a long line cannot be taken as several */
    NEED_HELD_SHOWN = 1 << 7,    /* a line that is shown must be in memory, whole */
    NEED_HELD = 1 << 8,          /* so must every line, before it can be decided */
    NEED_RANDOM_ACCESS = 1 << 9, /* some pattern cannot be fed a line piece by piece */
    NEED_SPANS = 1 << 10,
    NEED_WHICH = 1 << 11,       /* the patterns that match each unit */
    NEED_NUMBERS = 1 << 12,     /* the numbers of the lines that are printed */
    NEED_ERROR_LINES = 1 << 13, /* the number of a line on which a budget runs out */
    NEED_STAMPS = 1 << 14,      /* time stamps are read */
    NEED_TIMES = 1 << 15,       /* the time of each selected unit */
    NEED_CONTEXT = 1 << 16,
    NEED_INVERSION = 1 << 17,
    NEED_RECORDS = 1 << 18,
    NEED_NARROWING = 1 << 19,      /* a line that the main patterns match may still be rejected */
    NEED_NEGATION = 1 << 20,       /* more lines may unselect a record */
    NEED_WHOLE_INPUT = 1 << 21,    /* any byte of an input may change what is printed of the rest */
    NEED_LATE_RECORDS = 1 << 22,   /* a record is printed only once its end is known */
    NEED_NO_BOM = 1 << 23,         /* a byte-order mark before a line could change the result */
    NEED_UNMATCHED = 1 << 24,      /* lines far from any match are read, and not only counted */
    NEED_FIELDS = 1 << 25,         /* columns or keys are read */
    NEED_TESTED_MATCHES = 1 << 26, /* a match counts only if its groups pass some tests */
    NEED_END = 1 << 27, /* each input is read to its end, even once the result is known */
};

/* Each is described in the table in plan.c. */
enum shortcut {
    SHORTCUT_PRESCAN,
    SHORTCUT_SIFT,
    SHORTCUT_EARLY_SPANS,
    SHORTCUT_JOIN_COUNTS,
    SHORTCUT_JOIN_EMPTY,
    SHORTCUT_KEEP_BOMS,
    SHORTCUT_SKIP_HOLES,
    SHORTCUT_SKIP_FRONT,
    SHORTCUT_FILTER,
    SHORTCUT_CUT,
    SHORTCUT_SKIM,
    SHORTCUT_FEED,
    SHORTCUT_PRINT_FROM_FILE,
    SHORTCUT_DECIDE_OPEN_RECORD,
    SHORTCUT_PRINT_OPEN_RECORD,
    SHORTCUT_COUNT,
};

/* A test that a selected unit must pass. search/select/conditions.c runs it. */
struct condition {
    enum condition_kind { CONDITION_PATTERNS, CONDITION_FIELD, CONDITION_TIME } kind;
    size_t index; /* of the term in the query, or of the test in options.where */
    bool negated; /* it holds where the patterns do not match, or the field is missing */
};

struct plan {
    unsigned needs;     /* enum need */
    unsigned shortcuts; /* a bit for each enum shortcut that is allowed */
    /* In the order in which they run. The first is the main patterns. -v inverts what the first
       `invertible` of them select, and the others apply after that. */
    VECTOR(struct condition) conditions;
    size_t invertible;
};

struct search_options;

/* The needs that follow from the options alone, and so are known before patterns are compiled. */
unsigned plan_needs_of_options(const struct search_options *options);

/* Sets options->plan. False if memory ran out. The owner frees plan.conditions.items. */
bool plan_make(struct search_options *options, const struct query *query);

/* Lists the needs, the shortcuts that are allowed, and for each other one what forbids it. */
void plan_explain(const struct search_options *options, FILE *out);

#endif
