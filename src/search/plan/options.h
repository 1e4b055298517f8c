/* What a search is asked to do, apart from its patterns. */
#ifndef BSGREP_SEARCH_PLAN_OPTIONS_H
#define BSGREP_SEARCH_PLAN_OPTIONS_H

#include "input/reader.h"
#include "input/walk.h"

#include "output/notices.h"
#include "output/printer.h"
#include "output/progress.h"
#include "output/table/table.h"
#include "search/plan/plan.h"
#include "search/plan/where.h"
#include "time/stamp.h"
#include "time/when.h"

/* plan.c says what each needs. */
enum report {
    REPORT_LINES,
    REPORT_JSON,
    REPORT_JSON_SUMMARY, /* --json -q */
    REPORT_FIELDS,
    REPORT_TABLE, /* --tally, --count-each, --count-by and --measure */
    REPORT_COUNT,
    REPORT_TOTAL,
    REPORT_FILES_WITH,
    REPORT_FILES_WITHOUT,
    REPORT_QUIET,
    REPORT_DISCARDED, /* standard output is /dev/null */
};

#define NO_MAX_COUNT UINT64_MAX
#define NO_TAIL UINT64_MAX

struct time_options {
    struct time_format *format; /* or NULL */
    struct field field;         /* of --time-field, if it has a spelling */
    int year;                   /* of --year, or 0 */
    bool has_since, has_until;
    struct when since, until;
    bool sorted;
    duration slack;
    duration step; /* of --count-by */
};

static inline bool time_has_range(const struct time_options *time)
{
    return time->has_since || time->has_until;
}

struct search_options {
    /* What is selected */
    uint64_t max_count;
    uint64_t tail;
    struct time_options time;
    VECTOR(struct where_test) where;
    struct value delimiter;
    bool invert;
    bool lacks_pattern; /* the main pattern is an empty one that the user did not give */

    /* What is read */
    bool follow, merge;
    bool skip_binary;
    const char *resume; /* the path of STATE, or NULL */
    struct reader_options reader;
    struct walk_options walk;
    const struct stat *output; /* a file that must not be an input, or NULL */
    size_t threads;            /* 0 for one on each core */

    /* What is printed */
    enum report report;
    bool context;      /* groups are separated, even if `before` and `after` are 0 */
    bool passthru;     /* every line that is not selected is context */
    bool hide_invalid; /* GNU's rule: text with an encoding error is not printed */
    bool show_names;
    bool show_inner_names; /* of files in trees, and members of archives */
    bool line_buffered;
    bool rows_of_matches; /* a row is printed or counted for each match, and not for each unit */
    bool hides_table;     /* it only decides the exit status, under -q --min-count */
    uint64_t before, after;
    const char *stdin_name;
    struct style style;
    VECTOR(struct field) fields; /* of --field */
    size_t group_count;          /* that are found in each match, for --replace and for fields */
    struct table_shape table_shape;
    struct table *table; /* or NULL */

    /* The exit status, and messages */
    uint64_t min_selected;             /* in all inputs, for an exit status of 0 */
    _Atomic uint64_t *selected_so_far; /* where -q waits for more than one; or NULL */
    bool quiet;                        /* the search ends once `min_selected` units are selected */
    bool no_messages;
    bool suggest_encoding; /* where an input that is not UTF-8 has no selected line */
    enum progress_when progress;
    const char *program;
    struct notices *notices;

    struct plan plan; /* made from all the above, and the query */
};

/* The fields of --where, --field and --measure, one after another. NULL past the last. */
static inline struct field *search_field(const struct search_options *options, size_t index)
{
    if (index < options->where.count)
        return &options->where.items[index].test.field;
    index -= options->where.count;
    if (index < options->fields.count)
        return &options->fields.items[index];
    index -= options->fields.count;
    return index < options->table_shape.measures.count
               ? &options->table_shape.measures.items[index].field
               : NULL;
}

/* Whether the search has any of these needs. */
static inline bool search_needs(const struct search_options *options, unsigned needs)
{
    return options->plan.needs & needs;
}

static inline bool search_may(const struct search_options *options, enum shortcut shortcut)
{
    return options->plan.shortcuts >> shortcut & 1;
}

#endif
