/* What one thread needs to take a chunk through its steps: read, select, advance, present. Each
   step calls down, to the reader or to the scanners, and neither of those calls the other. */
#ifndef BSGREP_SEARCH_RUN_SEARCHER_H
#define BSGREP_SEARCH_RUN_SEARCHER_H

#include "search/run/input.h"
#include "search/select/sift.h"

/* For --stats. All zeros is empty. */
struct search_stats {
    struct match_stats matching;
    struct stamp_stats stamps;
};

struct searcher {
    const struct search_options *options;
    struct scanners scanners;
    struct timekeeper timekeeper;
    struct long_lines long_lines;
    struct selector selector;
    struct sifter sifter;
    struct presenter presenter;
};

/* False if memory ran out. It must be freed either way, and stay where it is. */
bool searcher_init(struct searcher *searcher, const struct query *query,
                   const struct search_options *options);
void searcher_free(struct searcher *searcher);

void searcher_add_stats(const struct searcher *searcher, struct search_stats *stats);

/* Reads a window and selects from it, as one step, since the first pass over the text serves both.
   The first window of a pass is read alone. Where no line ends or is cut in a window, the batch is
   empty. */
void searcher_select_window(struct searcher *searcher, struct input *input, uint64_t index,
                            struct chunk *chunk);

/* The two steps for a stream. `patient` is as in reader_fill_batch. */
void searcher_read_stream(struct searcher *searcher, struct input *input, bool patient,
                          struct chunk *chunk);
void searcher_select(struct searcher *searcher, struct input *input, struct chunk *chunk);

/* All the steps for the next chunk, for a thread that reads an input alone. */
void searcher_search(struct searcher *searcher, struct input *input, struct chunk *chunk);

/* Those of them that come after selecting. */
void searcher_finish(struct searcher *searcher, struct input *input, struct chunk *chunk);

#endif
