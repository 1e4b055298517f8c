/* The inside of a matcher and of a scanner. */
#ifndef BSGREP_REGEX_MATCH_MATCHER_INSIDE_H
#define BSGREP_REGEX_MATCH_MATCHER_INSIDE_H

#include "regex/match/part.h"
#include "regex/select/packed_lines.h"

/* Patterns that name different edge characters go to different parts. */
enum { VIEW_COUNT = 1 << EDGE_CHARS, MATCHER_MOST_PARTS = 1 + 5 * VIEW_COUNT };

struct matcher {
    struct arena arena;
    struct match_plan plan;
    const struct part *parts[MATCHER_MOST_PARTS];
    unsigned hidden[MATCHER_MOST_PARTS]; /* the edge characters that each part must not see */
    size_t part_count;
    unsigned hides;     /* the union of `hidden` */
    bool hides_leading; /* that has a character that leads lines */
    bool has_budget, takes_pieces;
    bool nullable; /* a line may be selected by an empty match alone */
    unsigned named;
    struct members exprs, strings; /* all the patterns */
};

/* What matches can consist of. It is worked out when the first long line is met. */
struct match_extent {
    bool known;
    size_t longest;          /* in characters, or EXPR_UNBOUNDED */
    struct byteset barriers; /* bytes that no pattern can read */
};

/* What one part holds of a line that comes in pieces. */
struct long_line {
    text_buffer window;
    size_t fresh; /* as in struct line_window */
    bool first;
};

/* The next match of one of several finders in a line. */
struct next_match {
    const struct part_job *job;
    size_t finder, pattern;
    struct block block; /* as its part sees them */
    struct span line;
    size_t shift; /* by which its offsets are greater */
    struct span span;
    enum { NEXT_FRESH, NEXT_USED, NEXT_READY, NEXT_DONE } stage;
};

struct scanner {
    const struct matcher *matcher;
    struct match_context context;
    struct part_job jobs[MATCHER_MOST_PARTS];
    size_t job_count;
    const struct part_job *prescanner; /* the one that made the last prescan */
    struct error ignored;
    struct packed_lines packed;
    bitmap spare_marks;
    hit_list spare_hits;
    VECTOR(struct next_match) next_matches;
    span_list next_groups, spare_groups;
    size_t line_size; /* of packed lines, lately */
    bool expects_spans;
    struct long_line long_lines[MATCHER_MOST_PARTS]; /* for each job */
    bool fed_line_matched;
    struct match_extent extent;
    text_buffer around_cut;
    text_buffer views[VIEW_COUNT]; /* by what they hide */
    unsigned present; /* of what the matcher hides, that which the block in hand may have */
};

/* Must be called for a block before the other view_ functions. */
void view_prepare(struct scanner *scanner, struct block block);

/* The edge characters of that block that the part must not see. If 0, it needs no view. */
unsigned view_hides(const struct scanner *scanner, const struct part_job *job);

/* Replaces the block by that view. */
bool view_make(struct scanner *scanner, const struct part_job *job, struct block *block);

/* Replaces the block and one of its lines by the view's, if one was made. Returns how much later
   the text of the line stands there. */
size_t view_line(const struct scanner *scanner, const struct part_job *job, struct block *block,
                 struct span *line);

/* Whether so much of the block seems to be marked that packing would not pay. */
bool scanner_marks_most(const struct scanner *scanner, struct block block, const uint64_t *marks);

/* Fills scanner->packed. */
bool scanner_pack(struct scanner *scanner, struct block block, const uint64_t *marks);

/* Lets each part prepare to find the spans of those lines. */
bool scanner_prepare_spans(struct scanner *scanner);

#define EACH_JOB(job, scanner)                                                                     \
    for (const struct part_job *(job) = (scanner)->jobs;                                           \
         (job) < (scanner)->jobs + (scanner)->job_count; (job)++)

#endif
