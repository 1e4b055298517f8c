/* Bounds what all the decompressors of the process take together, however many inputs are open and
   however many threads search them. */
#ifndef BSGREP_INPUT_COMPRESS_ALLOWANCE_H
#define BSGREP_INPUT_COMPRESS_ALLOWANCE_H

#include "input/stream/options.h"

/* What one decompressor has been granted. All zeros is nothing. */
struct allowance {
    size_t threads, memory; /* for decompressing on several threads */
    size_t window;
};

/* One decompressor at a time gets threads: where several inputs are searched at once, the cores are
   busy anyway. False if this one does not get at least `fewest`. */
bool allowance_take_threads(struct allowance *allowance, const struct source_options *options,
                            size_t fewest);
void allowance_return_threads(struct allowance *allowance);

/* Counts a window of `size` bytes, which is allocated but not yet touched. With `waits`, it first
   waits until the windows of other inputs leave room, or work on them stops. */
void allowance_take_window(struct allowance *allowance, size_t size, bool waits);
void allowance_return_window(struct allowance *allowance);

/* Shows the callers waiting in allowance_take_window that this window is being worked on. */
void allowance_note_work(const struct allowance *allowance);

#endif
