/* Results as JSON Lines, in ripgrep's schema. */
#ifndef BSGREP_OUTPUT_JSON_H
#define BSGREP_OUTPUT_JSON_H

#include "output/printer.h"

struct json_stats {
    uint64_t searches, searches_with_match;
    uint64_t bytes_searched, bytes_printed;
    uint64_t matched_lines, matches;
};

void json_begin(const struct label *label, struct buffer *out);

/* A match or context message. `line` may span several lines. */
void json_line(const struct label *label, const struct printed_line *line, struct buffer *out);

void json_end(const struct label *label, const struct json_stats *stats, struct buffer *out);
void json_summary(const struct json_stats *stats, struct buffer *out);

#endif
