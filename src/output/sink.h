/* Standard output and standard error during a search. It gathers small pieces into few writes, and
   keeps results, messages and the progress bar in order. One thread at a time may use it. */
#ifndef BSGREP_OUTPUT_SINK_H
#define BSGREP_OUTPUT_SINK_H

#include "output/buffer.h"
#include "output/progress.h"

struct sink {
    const char *program;
    struct progress *progress;
    bool eager;  /* write each piece at once */
    size_t skip; /* bytes to leave out of whatever comes next */
    int error;   /* the errno of the first failed write, after which all output is dropped */
    uint64_t written;
    struct buffer pending;
};

void sink_write(struct sink *sink, const uint8_t *bytes, size_t size);
void sink_flush(struct sink *sink);

/* Makes sure of what has been written, as far as a writer can, or sets `error`. A file is synced.
   The reader of a pipe gets so many `milliseconds` to empty it, and must not have closed it. */
void sink_commit(struct sink *sink, int milliseconds);

/* Prints the program's name and a line on standard error, after all results so far. */
void sink_message(struct sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
