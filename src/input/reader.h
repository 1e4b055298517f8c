/* Cuts an input into batches of whole lines. When a line grows long, the reader stops and lets the
   caller decide what to do.

   The text is read in windows of equal size, and a batch holds the lines that end in one window.
   The windows of a regular file that needs no decoding can be read by several threads at once, in
   any order. Any other input is a stream, which one thread at a time reads from front to back. */
#ifndef BSGREP_INPUT_READER_H
#define BSGREP_INPUT_READER_H

#include "input/fault.h"
#include "input/line_rules.h"
#include "input/mapping.h"
#include "input/source.h"

struct reader_options {
    struct source_options source;
    const struct scan_kernels *scan;
    uint8_t terminator;
    bool as_text;            /* -a: no input is binary */
    bool prompt;             /* hand over what a quiet pipe gave without any delay */
    bool ignores_boms;       /* a BOM changes no answer, so lines need not be searched for one */
    bool keeps_binary_lines; /* NULs do not end the lines of a binary input */
    struct tuning tuning;
    size_t max_line_size;
};

static inline bool follows_gnu_binary_rule(const struct reader_options *options)
{
    return options->source.raw && !options->as_text;
}

struct reader {
    const struct reader_options *options;
    struct source *source;
    struct source_facts facts;
    int fd;
    size_t window;
    bool windowed; /* use reader_fetch_window, not reader_begin_batch */
    bool typed;    /* it comes from a terminal */
    bool binary;   /* from its start */
    struct line_rules rules;
    /* Set by the caller after reader_open: an unfinished last line is left out, and so is one that
       a read error cuts short. */
    bool holds_last_line, holds_cut_line;

    /* Of a file whose text is its own bytes. For any other input `size` is 0. */
    uint64_t start;  /* the descriptor's offset of offset 0 in the text */
    uint64_t origin; /* the start of the first line to be read */
    uint64_t size;   /* of the text when it was opened */
    bool sparse;
    bool skips_empty_lines;  /* set by the caller: holes of a binary file need not be read */
    struct mapping *mapping; /* or NULL */

    /* Of a stream: */
    struct lines rest; /* what follows the last whole line so far */
    uint64_t position, consumed;
    /* A stream that took over from windows because of a NUL hands back to them this far after the
       last NUL. The distance doubles each time. */
    uint64_t last_nul, hands_back_after;
};

/* Whether a NUL may be padding, or a sign of UTF-16. */
static inline bool reader_decodes_nuls(const struct reader *reader)
{
    return !reader->options->source.raw && reader->options->terminator && !reader->binary;
}

#define NO_NUL UINT64_MAX

/* All zeros is ready for use, and may be used again. The owner frees `lines`. */
struct batch {
    struct lines lines;
    bool binary;        /* the input is binary from these lines on */
    bool paused;        /* more of the stream would mean waiting */
    bool last;          /* nothing follows, for instance because of a fault */
    bool ends_pass;     /* at `end`, reading changes between windows and a stream */
    bool altered;       /* the text is not simply the bytes that were fetched */
    struct fault fault; /* it comes after `lines` */
    uint64_t end;       /* the offset in the text up to which it was read */
    uint64_t consumed;  /* bytes taken from the descriptor */
    uint64_t first_nul; /* the offset of the first NUL of a binary input, or NO_NUL */

    /* While it is filled: */
    size_t whole;     /* bytes of whole lines so far */
    size_t fetched;   /* bytes after the text that are yet to be taken in */
    bool inside_line; /* it begins in the middle of a line */
    bool nul_follows; /* there is a NUL just after the window */
    size_t reach;     /* how far before its window the first line is expected to start */
};

/* Inputs */

size_t reader_window_size(const struct reader_options *options);

/* False if memory ran out. One reader reads any number of inputs in turn. */
bool reader_init(struct reader *reader, const struct reader_options *options);
void reader_free(struct reader *reader);

/* Lowers the window size before an input is opened, for when many are read at once. It has no
   effect under GNU's rule for binary input, which depends on that size. */
void reader_limit_window(struct reader *reader, size_t size);

/* Starts on `fd`, which stays the caller's, and stands at `offset`. `status` is its fstat. */
void reader_open(struct reader *reader, int fd, const struct stat *status, uint64_t offset);

/* Sets the rules and the position from what the source has detected. */
void reader_adopt_facts(struct reader *reader);

/* Copies the first block of the text, as whole lines, before any of it is read. False if memory ran
   out. */
bool reader_first_lines(const struct reader *reader, struct lines *lines);

/* Goes on to the next member of an archive. False if there is none. */
bool reader_next_member(struct reader *reader);

/* Goes on at the line that starts at `offset` in a file with a `size`: by windows where that can be
   done, unless `as_stream`. */
bool reader_seek(struct reader *reader, uint64_t offset, bool as_stream, struct fault *fault);

/* For a file that has just been opened: goes on at the line that starts at `byte` in the file and
   at `offset` in its text. */
bool reader_jump(struct reader *reader, uint64_t byte, uint64_t offset, bool as_stream,
                 struct fault *fault);

/* Takes at most `size` bytes of a stream's text, in front of its first batch. */
bool reader_take_text(struct reader *reader, uint8_t *to, size_t size, size_t *got,
                      struct fault *fault);

/* Frees the buffers of a reader that is closed. It can open an input again after reader_renew,
   which is false if memory ran out. */
void reader_release(struct reader *reader);
bool reader_renew(struct reader *reader);

/* Makes the next end of a followed file final. If it was `truncated`, that end is here. */
void reader_stop_growing(struct reader *reader, bool truncated);

/* Lets go of the input. */
void reader_close(struct reader *reader);

/* Windows. A call that returns false has nothing more to take in: see `last`, `ends_pass` and
   `fault`. */

static inline uint64_t reader_window_start(const struct reader *reader, uint64_t index)
{
    return index * reader->window > reader->origin ? index * reader->window : reader->origin;
}

/* Fetches a window, from the last line start among at least `behind` bytes before it, for
   batch_take. If `flags` is not NULL it tries the mapping first, and `*mapped` says whether that
   has set them. */
bool reader_fetch_window(const struct reader *reader, struct batch *batch, uint64_t index,
                         size_t behind, struct text_flags *flags, bool *mapped);

/* Whether what was fetched has NULs that only a stream can deal with: UTF-16 may begin there, or a
   hole that need not be read. */
bool reader_window_needs_stream(const struct reader *reader, const struct batch *batch,
                                struct text_flags flags);

/* Takes in the rest of the window in which the batch ends. */
bool reader_extend(const struct reader *reader, struct batch *batch);

/* Fills `lines` with the whole lines that start within `size` bytes after `offset`. False if they
   cannot be read, or may be in another encoding. */
bool reader_sample(const struct reader *reader, uint64_t offset, size_t size, struct lines *lines);

/* Reads `size` bytes of an elided line, from `offset`. It fails if they are no longer there. */
bool reader_read_again(const struct reader *reader, uint64_t offset, uint8_t *to, size_t size,
                       struct fault *fault);

/* Streams */

/* Without `patient`, reader_fill_batch pauses in an unfinished line of more windows than this. */
enum { LONG_LINE_WINDOWS = 16 };

void reader_begin_batch(struct reader *reader, struct batch *batch);

/* If `patient`, it reads at least one line or to the end, however long that takes, unless the file
   is followed. If not, it never waits for long, and may give no line at all. It returns true, and
   may be called again, if it has stopped because an unfinished line has more than `bound` bytes. */
bool reader_fill_batch(struct reader *reader, struct batch *batch, bool patient, size_t bound);

/* Keeps the unfinished line for the next batch, or ends the pass. Call batch_finish next. */
void reader_end_batch(struct reader *reader, struct batch *batch);

#endif
