/* The text of one input as a stream of bytes: unpacked, converted to UTF-8, without its first
   byte-order mark, and with LF for each CR that ends a line by itself. An archive is a row of such
   texts, its members; any other input is one member without a name. One thread at a time may use a
   source. */
#ifndef BSGREP_INPUT_SOURCE_H
#define BSGREP_INPUT_SOURCE_H

#include <sys/stat.h>
#include <time.h>

#include "base/error.h"
#include "input/stream/options.h"

/* What is known of the current member. All false but `verbatim` under `raw`. */
struct source_facts {
    bool binary;   /* the first block has both a NUL and a control byte that text does not use */
    bool has_ansi; /* the first block has escape sequences */
    bool packed;   /* it is compressed or in an archive, and so does not grow */
    /* So far the text is the descriptor's own bytes, after `skipped` of them. That can change only
       at a line that starts within SOURCE_NUL_REACH of a NUL, and never if `binary`, `raw` or
       `null_data` is set. */
    bool verbatim;
    uint64_t skipped; /* the size of a first BOM and a leading hole */
    uint64_t hole;    /* the NULs passed over in front of the text, which count in its offsets */
    /* NULL, or a printable name such as "{a.log}" or "{x.tar}{a.log}", until source_next. */
    const char *member;
    time_t modified; /* of the member, or else of the descriptor */
    /* The first block of the text, until source_read, source_resume or source_may_wait. */
    const uint8_t *first_block;
    size_t first_size;
};

struct source;

/* Whether iconv can convert from `name`. */
bool source_check_encoding(const char *name, struct error *error);

/* NULL if memory ran out. One source reads any number of inputs in turn, and keeps its buffers. */
struct source *source_new(const struct source_options *options);
void source_free(struct source *source);

/* Starts on the first member of `fd`, which stays the caller's, from its current offset. `status`
   is its fstat. `facts` must last while the input is read: source_read keeps it up to date. An
   archive without members reads as an empty text. Messages give the cause without any name. */
void source_open(struct source *source, int fd, const struct stat *status,
                 struct source_facts *facts);

/* Moves on to the next member, from anywhere in this one. False if there is none. Damage between
   members shows as one more member, whose first read fails. */
bool source_next(struct source *source, struct source_facts *facts);

/* Ends the work on this input, which must be done before `fd` is closed if it was not read to its
   end, and gives back the memory of any decompressor's window. */
void source_close(struct source *source);

/* Gives at least one byte and at most `size`, waiting only if there is none; `*got` is 0 at the
   end of the member. Of a cut or corrupt one it gives all that is readable before it fails.
   Under `growing` it never waits for a regular file: `*got` is then 0 but source_ended false. */
bool source_read(struct source *source, uint8_t *buffer, size_t size, size_t *got,
                 struct error *error);
bool source_ended(const struct source *source);

/* Whether the last failure was for want of a library, or of support for a format. */
bool source_unsupported(const struct source *source);

/* Whether source_read might now have to wait for a writer. */
bool source_may_wait(struct source *source);

/* Makes the next end of a `growing` file final. */
void source_finish(struct source *source);

/* For a member that was `verbatim` when opened: goes on at `offset` in its text, which is the start
   of a line of 8-bit text, as if all before it had been read. Offset 0 is the first byte after
   `skipped`. The descriptor must be able to seek. */
bool source_resume(struct source *source, uint64_t offset, struct error *error);

/* Whether all that was taken from the descriptor has been given as text, and ends a line in the
   encoding that the input began with. source_jump can then go on from source_consumed. */
bool source_is_between_lines(const struct source *source);

/* For an input that is not packed and has just been opened: goes on at such a `position`. */
bool source_jump(struct source *source, uint64_t position, struct error *error);

/* Passes over NULs that come next in the text, without reading them where the file has a hole, and
   returns their number. It never waits, and may leave some. */
uint64_t source_skip_zeros(struct source *source);

/* The bytes taken from the descriptor so far. */
uint64_t source_consumed(const struct source *source);

#endif
