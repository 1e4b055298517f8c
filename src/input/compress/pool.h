/* Decompresses the segments of one input on several threads, and gives their text in order. The
   reading thread puts segments in a ring of jobs, and helpers fill each job's buffer with text. The
   reading thread decompresses whatever does not fit there, so memory is bounded. The text and any
   error are the same as with one decoder. */
#ifndef BSGREP_INPUT_COMPRESS_POOL_H
#define BSGREP_INPUT_COMPRESS_POOL_H

#include "base/tuning.h"
#include "input/compress/split.h"

struct decoder_pool;

struct pool_plan {
    enum format format;
    const struct codec *codec;
    size_t threads, memory;
    uint64_t frame_text;         /* how much text a frame is expected to have */
    const struct tuning *tuning; /* under `eager` each frame is a segment, however small */
};

/* `from` is at the start of a frame. NULL if the plan has too little memory, or memory ran out. */
struct decoder_pool *decoder_pool_new(const struct pool_plan *plan, struct stream *from);
void decoder_pool_free(struct decoder_pool *pool);

/* Works as a producer for `stream`, except that FLOW_END only means that no further segment can be
   cut. `from` is then between frames. */
enum flow decoder_pool_produce(struct decoder_pool *pool, struct stream *stream, struct room *room,
                               enum patience patience);

#endif
