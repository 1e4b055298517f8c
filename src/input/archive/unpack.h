/* The layers of compression and archives around a text, and the walk over the members. */
#ifndef BSGREP_INPUT_ARCHIVE_UNPACK_H
#define BSGREP_INPUT_ARCHIVE_UNPACK_H

#include "input/stream/descriptor.h"
#include "input/stream/options.h"

enum { UNPACK_MOST_LEVELS = 4 };

/* All zeros can be started. */
struct unpacker {
    const struct source_options *options;
    struct descriptor *descriptor;
    struct levels *levels; /* NULL until an input is packed */
    size_t depth;
    struct stream *stream; /* of the current member, as far as it is unpacked */
    uint64_t zeros;        /* the zero bytes that were taken from its front */
    const char *name;      /* as in source_facts */
    time_t modified;
    time_t file_modified; /* of the descriptor */
    bool between_members; /* unpacker_next found no member, but the failure of an archive */
};

void unpacker_start(struct unpacker *unpacker, const struct source_options *options,
                    struct descriptor *descriptor, time_t modified);

/* Adds levels until `stream` is not packed. False if a growing file has too little to tell yet. */
bool unpacker_descend(struct unpacker *unpacker);

/* Goes to the next member of the innermost archive that has one, and is then ready to descend. */
bool unpacker_next(struct unpacker *unpacker);

void unpacker_stop(struct unpacker *unpacker);
void unpacker_release(struct unpacker *unpacker);

#endif
