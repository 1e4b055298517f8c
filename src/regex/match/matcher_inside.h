/* The inside of a matcher and of a scanner. */
#ifndef BSGREP_REGEX_MATCH_MATCHER_INSIDE_H
#define BSGREP_REGEX_MATCH_MATCHER_INSIDE_H

#include "regex/match/packed_lines.h"
#include "regex/match/part.h"

enum { MATCHER_MOST_PARTS = 16 };

struct matcher {
    struct arena arena;
    struct plan plan;
    const struct part *parts[MATCHER_MOST_PARTS];
    size_t part_count;
    bool plain;
    unsigned spells;
    struct members exprs, strings; /* all the patterns */
};

/* What matches can consist of. It is worked out when the first long line is met. */
struct extent {
    bool known;
    size_t longest;          /* in characters, or EXPR_UNBOUNDED */
    struct byteset barriers; /* bytes that no pattern can read */
};

/* A line that comes in pieces. */
struct long_line {
    text_buffer window;
    size_t fresh;
    bool first, matched;
};

struct scanner {
    const struct matcher *matcher;
    struct match_context context;
    struct part_job jobs[MATCHER_MOST_PARTS];
    size_t job_count;
    const struct part_job *prescanner; /* the one that took the last look */
    struct packed_lines packed;
    bitmap spare_marks;
    hit_list spare_hits;
    double byte_cost; /* nanoseconds to mark one, lately */
    double line_size; /* of gathered lines, lately */
    struct long_line long_line;
    struct extent extent;
    text_buffer around_cut;
};

#define EACH_JOB(job, scanner)                                                                     \
    for (const struct part_job *(job) = (scanner)->jobs;                                           \
         (job) < (scanner)->jobs + (scanner)->job_count; (job)++)

#endif
