/* The stream of one member of an archive after another, through libarchive. Nothing is extracted.
 */
#ifndef BSGREP_INPUT_ARCHIVE_ARCHIVE_H
#define BSGREP_INPUT_ARCHIVE_ARCHIVE_H

#include <time.h>

#include "input/compress/format.h"
#include "input/stream/descriptor.h"

struct archive_reader {
    struct stream stream;
    /* Of the current member. The name may hold any bytes. It is NULL if the stream only reports a
       failure of the archive itself. */
    const char *name;
    time_t modified;
    uint64_t size; /* UINT64_MAX if it is not known yet */
    struct archive_state *state;
};

/* Starts on the first member of the archive that comes next in `from`, or on an empty text if it
   has none. `descriptor` is the source of `from`, and may be `from` itself. */
void archive_reader_start(struct archive_reader *reader, enum format format, struct stream *from,
                          struct descriptor *descriptor);

/* Starts the stream on the next regular member, or on a failure. False if there is neither. */
bool archive_reader_next(struct archive_reader *reader);

void archive_reader_stop(struct archive_reader *reader);
void archive_reader_release(struct archive_reader *reader);

#endif
