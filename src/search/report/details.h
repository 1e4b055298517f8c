/* Finds where, and which, patterns match in the lines that are about to be presented. */
#ifndef BSGREP_SEARCH_REPORT_DETAILS_H
#define BSGREP_SEARCH_REPORT_DETAILS_H

#include "search/select/scanners.h"

/* One thread's. All zeros but for `scanners` is ready for use. */
struct details {
    struct scanners *scanners;
    span_list spans;
    span_list groups;        /* those of --replace, for each span */
    VECTOR(bool) unreplaced; /* for each span, or empty if all are replaced */
    hit_list hits;
    span_list main_spans, main_groups, and_spans;
    bitmap marks;
};

void details_free(struct details *details);

/* Finds the spans and hits of the marked lines, and returns the size of `lines`. If that fails at a
   line, it sets `fault`, and returns the size of the lines before. `early` may be NULL. */
size_t details_find(struct details *details, const struct lines *lines, uint64_t *marks,
                    struct early_spans *early, uint64_t lines_before, struct fault *fault);

/* Under GNU's rule, a match with an encoding error is hidden, with the rest of its line. Returns
   whether any is. */
bool details_hide_invalid(struct details *details, const struct lines *lines);

#endif
