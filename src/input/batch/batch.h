/* What windows and streams have in common: a batch is filled with raw bytes, and then cut down to
   whole lines. A call that returns false has set the batch's fault. */
#ifndef BSGREP_INPUT_BATCH_BATCH_H
#define BSGREP_INPUT_BATCH_BATCH_H

#include "input/reader.h"

/* Empties the batch for the text from `offset` on, with room for `size` bytes. */
bool batch_begin(const struct reader *reader, struct batch *batch, uint64_t offset, size_t size);

/* Makes room for `size` more bytes, and for the terminator that the last line may lack. */
bool batch_make_room(struct batch *batch, size_t size);

/* Takes in the bytes that were fetched, which have these `flags`. */
bool batch_take(const struct reader *reader, struct batch *batch, struct text_flags flags);

/* Cuts it down to whole lines. If `limited`, they end before one that is longer than the limit. */
void batch_finish(const struct reader *reader, struct batch *batch, bool limited);

/* The size of the first line without its terminator, or of the part that has been read. */
size_t batch_first_line_size(const struct reader *reader, const struct batch *batch);

static inline size_t batch_left_in_window(const struct reader *reader, const struct batch *batch)
{
    return reader->window - (size_t)(batch->end % reader->window);
}

/* The size of the whole lines in raw `text`. */
size_t whole_lines_size(const struct reader *reader, const uint8_t *text, size_t size);

#endif
