/* The text of one input as a stream of bytes: decompressed, converted to UTF-8, without a
   byte-order mark, and with LF for each CR that ends a line by itself. Each of these is judged
   once, from the first SOURCE_FIRST_BLOCK bytes that the step before it gives. A source knows
   nothing of lines beyond that. One thread at a time may use it. */
#ifndef BSGREP_INPUT_DECODE_SOURCE_H
#define BSGREP_INPUT_DECODE_SOURCE_H

#include <sys/stat.h>

#include "base/error.h"

enum { SOURCE_FIRST_BLOCK = 8 << 10 };

struct source_options {
    bool raw;             /* -U: judge nothing, and convert only from `encoding` */
    bool null_data;       /* -z: no CR or NUL rules, and no guess at unmarked UTF-16 */
    const char *encoding; /* an iconv name to convert from, or NULL */
    bool checks_utf8;     /* find out `not_utf8`, which takes a pass over the first block */
};

/* What the first block showed. All false but `verbatim` under `raw`. */
struct source_facts {
    bool binary;   /* it has both a NUL and a control byte that text does not use */
    bool not_utf8; /* it has stray bytes */
    bool verbatim; /* the text is the descriptor's own bytes, after `skipped` of them */
    size_t skipped;
};

struct source;

/* Whether iconv can convert from `name`. */
bool source_check_encoding(const char *name, struct error *error);

/* NULL if memory ran out. One source reads any number of inputs in turn, and keeps its buffers. */
struct source *source_new(const struct source_options *options);
void source_free(struct source *source);

/* Starts on `fd`, which stays the caller's, from its current offset, and judges it. `status` is
   its fstat. Error messages give the cause without the input's name. */
bool source_open(struct source *source, int fd, const struct stat *status,
                 struct source_facts *facts, struct error *error);

/* Gives at least one byte and at most `size`, waiting only if there is none; `*got` is 0 at the
   end. Of a cut or corrupt input it gives all that is readable before it fails. */
bool source_read(struct source *source, uint8_t *buffer, size_t size, size_t *got,
                 struct error *error);

/* Whether source_read might now have to wait for the writer of a pipe or terminal. */
bool source_may_wait(struct source *source);

/* The bytes taken from the descriptor so far. */
uint64_t source_consumed(const struct source *source);

#endif
