/* The text of results as GNU grep prints them: prefixes, colours, separators and counts. */
#ifndef BSGREP_OUTPUT_PRINTER_H
#define BSGREP_OUTPUT_PRINTER_H

#include "base/block.h"
#include "base/text.h"
#include "output/colors.h"
#include "output/template.h"

struct style {
    bool numbers, offsets, which, initial_tab, null_after_name;
    bool only_matching;
    bool inverted; /* it is context that holds the matches */
    bool excerpts;
    size_t excerpt_size;
    bool crlf; /* CRs before the terminator are part of the line end */
    uint8_t terminator;
    enum encoding encoding;
    const char *group_separator;        /* or NULL */
    const struct template *replacement; /* or NULL */
    struct colors colors;
};

/* How results refer to their input. */
struct label {
    const char *name;
    size_t size;
    bool shown;
    size_t number_width;
};

struct printed_line {
    const uint8_t *block; /* what `place` and `spans` count from */
    struct span place;    /* without the terminator, which follows it */
    uint64_t number, offset;
    bool selected;
    bool unterminated; /* in the input */
    const struct span *spans;
    size_t span_count;
    const struct span *groups; /* the replacement's, for each span */
    const bool *unreplaced;    /* whether each span is left as it is; NULL if none is */
    const size_t *patterns;    /* for --which: indexes in ascending order */
    size_t pattern_count;
};

/* Whether a line or match is printed with nothing added but its terminator. */
bool style_is_bare(const struct style *style, const struct label *label);

/* Whether a line is printed whole, after no more than its input's name and its number. */
bool style_is_simple(const struct style *style);

/* Whether print_line does anything with spans. */
bool style_shows_spans(const struct style *style);

static inline bool line_replaces(const struct style *style, const struct printed_line *line,
                                 size_t span)
{
    return style->replacement && !(line->unreplaced && line->unreplaced[span]) &&
           line->spans[span].start < line->spans[span].end;
}

void print_replacement(const struct style *style, const struct printed_line *line, size_t span,
                       struct buffer *out);

/* All that print_line puts before a line that is printed whole. */
void print_line_prefix(const struct style *style, const struct label *label,
                       const struct printed_line *line, struct buffer *out);

void print_line(const struct style *style, const struct label *label,
                const struct printed_line *line, struct buffer *out);

/* The same, and much quicker, for a simple style. `text` has the line with its terminator. */
static inline void print_simple_line(const struct style *style, const struct label *label,
                                     bool selected, uint64_t number, const uint8_t *text,
                                     size_t size, struct buffer *out)
{
    uint8_t separator = selected ? ':' : '-';
    if (label->shown) {
        buffer_put(out, label->name, label->size);
        buffer_put_byte(out, style->null_after_name ? 0 : separator);
    }
    if (style->numbers) {
        buffer_put_number(out, number);
        buffer_put_byte(out, separator);
    }
    buffer_put(out, text, size);
}

void print_group_separator(const struct style *style, struct buffer *out);

/* What -c and -l print for an input. */
void print_count(const struct style *style, const struct label *label, uint64_t count,
                 struct buffer *out);
void print_name(const struct style *style, const struct label *label, struct buffer *out);

/* The indexes in `line->patterns` as numbers from 1, with commas between them. */
void print_pattern_numbers(const struct printed_line *line, struct buffer *out);

#endif
