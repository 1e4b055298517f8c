/* What a search is asked to do, apart from its patterns. */
#ifndef BSGREP_SEARCH_PLAN_OPTIONS_H
#define BSGREP_SEARCH_PLAN_OPTIONS_H

#include "input/reader.h"
#include "input/walk.h"
#include "output/histogram.h"
#include "output/printer.h"
#include "output/progress.h"
#include "time/when.h"

enum report {
    /* Those that need the text of selected lines. */
    REPORT_LINES,
    REPORT_JSON,
    REPORT_TALLY,
    REPORT_COUNT_EACH,
    REPORT_COUNT_BY,
    /* Those that need their number. */
    REPORT_COUNT,
    REPORT_TOTAL,
    /* Those that need to know whether there is one. */
    REPORT_FILES_WITH,
    REPORT_FILES_WITHOUT,
    REPORT_QUIET,
    REPORT_DISCARDED, /* standard output is /dev/null */
};

static inline bool report_prints_lines(enum report report)
{
    return report <= REPORT_JSON;
}

static inline bool report_shows_text(enum report report)
{
    return report <= REPORT_TALLY;
}

static inline bool report_needs_text(enum report report)
{
    return report <= REPORT_COUNT_BY;
}

static inline bool report_needs_one_line(enum report report)
{
    return report >= REPORT_FILES_WITH;
}

#define NO_MAX_COUNT UINT64_MAX
#define NO_TAIL UINT64_MAX

struct time_options {
    bool used;                  /* stamps are read */
    struct time_format *format; /* or NULL */
    bool has_since, has_until;
    struct when since, until;
    bool sorted;
    duration slack;
    duration step; /* of --count-by */
    struct histogram_style bars;
};

static inline bool time_has_range(const struct time_options *time)
{
    return time->has_since || time->has_until;
}

struct search_options {
    enum report report;
    bool invert;
    uint64_t max_count;
    uint64_t tail;
    bool follow, merge;
    struct time_options time;
    bool context; /* groups are separated, even if `before` and `after` are 0 */
    uint64_t before, after;
    bool skip_binary;
    bool hide_invalid; /* GNU's rule: text with an encoding error is not printed */
    bool show_names;
    bool show_inner_names; /* of files in trees, and members of archives */
    const char *stdin_name;
    struct reader_options reader;
    struct walk_options walk;
    struct style style;

    size_t threads; /* 0 for one on each core */
    bool line_buffered;
    bool no_messages;
    bool suggest_encoding; /* where an input that is not UTF-8 has no selected line */
    enum progress_when progress;
    const char *program;
    const struct stat *output; /* a file that must not be an input, or NULL */
};

#endif
