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

/* A string, or null if `text` is NULL, or {"bytes":...} if it is not UTF-8. */
void json_text(const uint8_t *text, size_t size, struct buffer *out);

/* Puts a comma and the "fields" member, for a line and one of its spans. */
struct json_fields {
    void (*put)(void *context, const struct printed_line *line, size_t span, struct buffer *out);
    void *context;
    bool of_matches; /* each submatch has its own */
};

/* A match or context message. `line` may span several lines. `scratch` is for replacements.
 * `fields` may be NULL. */
void json_line(const struct style *style, const struct label *label,
               const struct printed_line *line, const struct json_fields *fields,
               struct buffer *scratch, struct buffer *out);

/* `binary_offset` is that of the first NUL in a binary input, or UINT64_MAX. */
void json_end(const struct label *label, const struct json_stats *stats, uint64_t binary_offset,
              struct buffer *out);
void json_summary(const struct json_stats *stats, struct buffer *out);

#endif
