/* What reading a window of a file and reading a stream have in common: a batch is filled with raw
 * bytes, and then cut down to whole lines. Private to the reader. A call that returns false has set
 * the batch's fault. */
#ifndef BSGREP_INPUT_FILLING_H
#define BSGREP_INPUT_FILLING_H

#include "input/reader.h"

/* An unfinished line of more windows than this is spilled, where that is allowed. */
enum { LONG_LINE_WINDOWS = 16 };

/* A batch while it is read. */
struct filling {
    const struct reader *reader;
    const struct long_line_help *help;
    struct batch *batch;
    size_t whole;     /* bytes of whole lines so far */
    size_t cut_off;   /* bytes after the cut */
    bool spills;      /* a long line goes to help->take */
    bool inside_line; /* the batch begins at no line's start */
    bool has_nul;     /* in the raw bytes */
};

static inline bool follows_gnu_binary_rule(const struct reader_options *options)
{
    return options->source.raw && !options->as_text;
}

/* Whether lines of any length are allowed. The limit does not depend on which ones are held. */
static inline bool lifts_line_limit(const struct long_line_help *help)
{
    return help->take && !help->shows_matching && !help->shows_others;
}

struct filling filling_begin(const struct reader *reader, const struct long_line_help *help,
                             struct batch *batch, uint64_t offset);

/* Cuts the batch down to whole lines. */
void filling_end(struct filling *filling);

/* Takes in the `size` raw bytes that lie just after the batch's text. */
bool filling_absorb(struct filling *filling, size_t size, struct text_flags text_flags);

/* Deals with a batch that so far is one unfinished line. */
bool filling_bound_long_line(struct filling *filling);

/* Empties the batch, to read on at an `offset` at which a line starts. */
bool filling_start_at(struct filling *filling, uint64_t offset);

/* Ends the batch's unfinished line at a cut, which leaves out its last `size` bytes. */
void filling_cut(struct filling *filling, size_t size);

/* Of the batch's first line without its terminator, or of all that there is of it. */
size_t filling_first_line_size(const struct filling *filling);

size_t filling_left_in_window(const struct filling *filling);

/* Leaves room for the terminator that the last line may lack. */
bool batch_make_room(struct batch *batch, size_t size);

/* Makes room for `size` bytes in an empty batch. The kernel copies fastest, on some processors by
   far, when each byte keeps its place in a cache line, so text[0] gets that of `offset`. The room
   takes in all of that cache line. */
bool batch_make_aligned_room(const struct reader *reader, struct batch *batch, uint64_t offset,
                             size_t size);

/* The size of the whole lines in raw `text`. */
size_t reader_whole_size(const struct reader *reader, const uint8_t *text, size_t size);

#endif
