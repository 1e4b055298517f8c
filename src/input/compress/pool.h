/* Decompresses the pieces of one input on several threads, and gives their text in order. The
   reader cuts pieces into a ring of jobs, and helpers fill each job's buffer with text. What does
   not fit there, the reader decompresses itself when it gets to that job, so memory is bounded. The
   text and any error are those that one decoder would give. */
#ifndef BSGREP_INPUT_COMPRESS_POOL_H
#define BSGREP_INPUT_COMPRESS_POOL_H

#include "base/tuning.h"
#include "input/compress/split.h"

struct pool;

struct pool_plan {
    enum format format;
    const struct codec *codec;
    size_t threads, memory;
    uint64_t frame_text;         /* how much text a frame is expected to have */
    const struct tuning *tuning; /* under `eager` each frame is a piece, however small */
};

/* `from` is at the start of a frame. NULL if the plan has too little memory, or memory ran out. */
struct pool *pool_new(const struct pool_plan *plan, struct stream *from);
void pool_free(struct pool *pool);

/* As a producer for `stream`, except that FLOW_END means only that no more can be cut. Then `from`
   is between frames. */
enum flow pool_produce(struct pool *pool, struct stream *stream, struct room *room,
                       enum patience patience);

#endif
