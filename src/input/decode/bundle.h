/* The stream of one member of an archive after another, through libarchive. Nothing is extracted.
 */
#ifndef BSGREP_INPUT_DECODE_BUNDLE_H
#define BSGREP_INPUT_DECODE_BUNDLE_H

#include <time.h>

#include "input/decode/descriptor.h"
#include "input/decode/format.h"

struct bundle {
    struct stream stream;
    /* Of the current member. The name is NULL if this is no member but the failure of the archive
       itself, and otherwise as the archive has it: any bytes at all. */
    const char *name;
    time_t modified;
    uint64_t size; /* UINT64_MAX if it is not known yet */
    struct bundle_state *state;
};

/* Starts on the first member of the archive that `from` goes on with, or on no text. `descriptor`
   is what `from` comes from, and may be `from` itself. */
void bundle_start(struct bundle *bundle, enum format format, struct stream *from,
                  struct descriptor *descriptor);

/* Starts the stream on the next regular member, or on a failure. False if there is neither. */
bool bundle_next(struct bundle *bundle);

void bundle_stop(struct bundle *bundle);
void bundle_release(struct bundle *bundle);

#endif
