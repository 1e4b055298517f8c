/* What is done about CRs, NULs and byte-order marks (BOMs) in the text of an input.

   - NULs and BOMs at the start of a line are "padding", which a crash, a rotation or `cat` left
     there. They are dropped, unless a pattern spells them. Offsets still count them.
   - In a binary input each NUL ends a line, as in GNU grep, and nothing is padding.
   - CRs in front of an LF are part of the line end. They are printed, but no pattern sees them
     unless it spells CR. A matcher is told to pass over one; cr_runs_hide deals with several.
   - Under -U only the rule for binary input holds, and under -z only the rule for BOMs.

   Before these rules apply, source.c has made the text UTF-8 with LF or CRLF line ends, and has
   taken off a first BOM and a hole at the start of the file. */
#ifndef BSGREP_INPUT_LINE_RULES_H
#define BSGREP_INPUT_LINE_RULES_H

#include "base/edges.h"
#include "input/lines.h"
#include "input/stream/options.h"

#define UTF8_BOM "\xEF\xBB\xBF"

enum { BOM_CODE = 0xFEFF };

/* If some patterns spell one of the three, a matcher uses this table to hide it from the others. */
extern const struct edge_chars line_edges;
enum { EDGE_NUL = 1 << 0, EDGE_BOM = 1 << 1, EDGE_CR = 1 << 2 };

struct padding {
    bool nuls, boms;
};

/* The rules for one input. */
struct line_rules {
    struct padding padding; /* what is dropped */
    bool nul_is_binary;     /* a NUL makes the input binary from there on */
    bool nul_ends_line;
};

/* `binary` says that the input is binary from its start. `as_text` is -a. */
struct line_rules line_rules_for(const struct source_options *options, bool binary, bool as_text,
                                 bool keeps_binary_lines);

static inline bool line_rules_hide_crs(const struct source_options *options)
{
    return !options->raw && !options->null_data;
}

/* The size of the padding at the start of `text`. */
size_t padding_size(const uint8_t *text, size_t size, struct padding padding);

/* Drops the padding of each line that starts after `from`, and with `starts_line` of the line that
   starts there. False if memory ran out. */
bool padding_drop(struct lines *lines, size_t from, bool starts_line, struct padding padding,
                  uint8_t terminator, const struct scan_kernels *scan);

static inline void nuls_to_terminators(uint8_t *text, size_t size, uint8_t terminator)
{
    for (size_t i = 0; i < size; i++)
        text[i] = text[i] ? text[i] : terminator;
}

/* `size`, less the CRs that end `text`. */
static inline size_t size_without_crs(const uint8_t *text, size_t size)
{
    while (size && text[size - 1] == '\r')
        size--;
    return size;
}

/* The places where a line ends in several CRs, each from the first CR to the LF. */
typedef VECTOR(struct span) cr_runs;

/* Overwrites `runs` with those of `block`. If `marks` is not NULL and no marked line has a run, the
   list may be left empty. False if memory ran out. */
bool cr_runs_find(cr_runs *runs, struct block block, const uint64_t *marks,
                  const struct scan_kernels *scan);

/* Turns the first CR of each run into an LF and moves the line's mark there, so that no offset
   changes. The rest of the run is then an empty line, whose mark cr_runs_restore overwrites. */
void cr_runs_hide(const cr_runs *runs, uint8_t *text, uint64_t *marks);
void cr_runs_restore(const cr_runs *runs, uint8_t *text, uint64_t *marks);

#endif
