/* The first stream: the bytes of a file, pipe or terminal. */
#ifndef BSGREP_INPUT_DECODE_DESCRIPTOR_H
#define BSGREP_INPUT_DECODE_DESCRIPTOR_H

#include <sys/stat.h>

#include "input/decode/stream.h"

struct descriptor {
    struct stream stream;
    int fd;
    bool live;         /* not a regular file, so reading may have to wait */
    bool narrow_pipe;  /* a pipe that still has the size it came with */
    uint64_t size;     /* of a regular file when it was opened, or 0 if unknown */
    uint64_t consumed; /* bytes read so far */
    int brief_wait;    /* the milliseconds that are left for WAIT_BRIEFLY */
};

/* `status` is the fstat of `fd`. False if memory ran out. */
bool descriptor_start(struct descriptor *descriptor, int fd, const struct stat *status);

/* Whether a read would return at once. */
bool descriptor_ready(const struct descriptor *descriptor);

#endif
