/* The first stream: the bytes of a file, pipe, socket or device. */
#ifndef BSGREP_INPUT_STREAM_DESCRIPTOR_H
#define BSGREP_INPUT_STREAM_DESCRIPTOR_H

#include <sys/stat.h>

#include "input/stream/options.h"
#include "input/stream/stream.h"

struct descriptor {
    struct stream stream;
    int fd;
    const struct tuning *tuning; /* or NULL */
    bool regular;
    bool is_pipe;      /* and the tuning lets it be treated as one */
    bool live;         /* reading may have to wait */
    bool growing;      /* more may come after the end of this regular file */
    bool narrow_pipe;  /* a pipe that still has the size it came with */
    bool true_size;    /* `size` can be believed */
    uint64_t size;     /* of a regular file when it was opened, or else 0 */
    uint64_t position; /* of the next read, from where the descriptor stood at the start */
    int brief_wait;    /* the milliseconds that are left for WAIT_BRIEFLY */
};

/* `status` is the fstat of `fd`. */
void descriptor_start(struct descriptor *descriptor, int fd, const struct stat *status,
                      const struct source_options *options);

/* Whether a read would return at once. */
bool descriptor_ready(const struct descriptor *descriptor);

/* Whether this is a pipe that has `size` bytes waiting. */
bool descriptor_has(const struct descriptor *descriptor, size_t size);

/* Forgets the bytes held, and goes on from `position`. False, with errno set, if it cannot. */
bool descriptor_seek(struct descriptor *descriptor, uint64_t position);

/* The position of the end of a file that can seek. False for any other descriptor. */
bool descriptor_find_end(const struct descriptor *descriptor, uint64_t *end);

#endif
