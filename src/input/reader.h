/* Cuts an input into batches of whole lines.

   The text is read in windows of equal size, and a batch holds the lines that end in one window.
   The windows of a plain file can be read by several threads at once, in any order. Any other input
   is a stream, which one thread at a time reads from front to back. */
#ifndef BSGREP_INPUT_READER_H
#define BSGREP_INPUT_READER_H

#include <stdatomic.h>

#include "base/scan.h"
#include "input/decode/source.h"
#include "input/fault.h"
#include "input/lines.h"
#include "input/mapping.h"
#include "regex/regex.h"

struct reader_options {
    struct source_options source;
    const struct scan_kernels *scan;
    uint8_t terminator;
    bool as_text; /* -a: no input is binary */
    bool prompt;  /* hand over what a quiet pipe gave without any delay */
    struct tuning tuning;
    size_t max_line_size;
};

/* All zeros is ready for use, and may be used again. The owner frees `lines`. */
struct batch {
    struct lines lines;
    bool binary;        /* the input is binary from these lines on, and NULs have ended lines */
    bool spilled;       /* the first line is elided: it was skimmed, or its front was taken */
    clues skimmed;      /* of that line; CLUE_DOUBT unless they decide it */
    bool continued;     /* the first line begins at a cut */
    bool cut;           /* the last line ends at one, and its terminator is not in the input */
    bool prescanned;    /* the lines are the front of what the lookout fetched last */
    bool paused;        /* more of the stream would mean waiting */
    bool last;          /* nothing follows, for instance because of a fault */
    struct fault fault; /* it comes after `lines` */
    uint64_t end;       /* the offset in the text up to which it was read */
    uint64_t consumed;  /* bytes taken from the descriptor */
    size_t reach;       /* how far before its window the first line is expected to start */
};

/* What the search can do so that a long line need not be held. All zeros is nothing. */
struct long_line_help {
    /* Takes the front of the line in pieces. */
    bool (*take)(void *context, bool first, const uint8_t *piece, size_t size, struct error *error);
    /* The rest serves plain files only. As scanner_find_cut: the parts then pass for lines. */
    bool (*cut)(void *context, const uint8_t *text, size_t size, struct span *cut, bool *found,
                struct error *error);
    /* As scanner_skim, for pieces with this `overlap` unless it is 0. */
    clues (*skim)(void *context, struct block piece);
    size_t overlap;
    /* A line whose text is shown must be held, unless it lies in a plain file and the search
       `reads_again` what it shows. */
    bool shows_matching, shows_others, reads_again;
    /* Or NULL. Room for a line that is held waits here, so that not every batch grows its own. */
    struct lines *spare;
    void *context;
};

/* May take over the pass that fetches and surveys a window from its first line on. See
   mapping_guard for what can befall it. */
struct lookout {
    bool (*prescan)(void *context, struct first_pass pass, struct text_flags *text_flags);
    void *context;
};

struct reader {
    const struct reader_options *options;
    struct source *source;
    struct source_facts facts;
    int fd;
    size_t window;
    bool windowed;                /* a plain file: use reader_read_window, not reader_read_next */
    uint64_t start;               /* of a plain file: the descriptor's offset of the text */
    uint64_t size;                /* of a plain file: the size of the text when it was opened */
    struct mapping *mapping;      /* of a plain file, or NULL */
    atomic_uint_least64_t *tails; /* of a plain file, or NULL: see input/tail.h */
    bool typed;                   /* it comes from a terminal */
    bool nul_ends_line, skips_holes;
    /* Of a stream: */
    struct lines rest; /* what follows the last whole line so far */
    uint64_t position, consumed;
};

size_t reader_window_size(const struct reader_options *options);

/* False if memory ran out. One reader reads any number of inputs in turn. */
bool reader_init(struct reader *reader, const struct reader_options *options);
void reader_free(struct reader *reader);

/* Starts on `fd`, which stays the caller's, and stands at `offset`. `status` is its fstat. */
bool reader_open(struct reader *reader, int fd, const struct stat *status, uint64_t offset,
                 struct error *error);

/* Lets go of the input. */
void reader_close(struct reader *reader);

/* With a `help` of all zeros, both of these hold each line whole, up to the limit. */

/* Where no line ends or is cut in the window, the batch is empty. `lookout` may be NULL. */
void reader_read_window(const struct reader *reader, uint64_t index,
                        const struct long_line_help *help, const struct lookout *lookout,
                        struct batch *batch);

/* If `patient`, it gives at least one line or the end, however long that takes. If not, it never
   waits for long, and may give no line at all. */
void reader_read_next(struct reader *reader, bool patient, const struct long_line_help *help,
                      struct batch *batch);

/* Reads `size` bytes of an elided line, from `offset`. It fails if they are no longer there. */
bool reader_read_again(const struct reader *reader, uint64_t offset, uint8_t *to, size_t size,
                       struct fault *fault);

#endif
