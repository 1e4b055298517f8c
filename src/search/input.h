/* One input, from its name to what came of searching it. */
#ifndef BSGREP_SEARCH_INPUT_H
#define BSGREP_SEARCH_INPUT_H

#include "search/cursor.h"

/* What an input needs only while it is open. It serves one input after another. */
struct input_state {
    struct reader reader;
    struct cursor cursor;
};

/* NULL if memory ran out. */
struct input_state *input_state_new(const struct search_options *options);
void input_state_free(struct input_state *state);

struct outcome {
    bool searched;
    bool binary_matched; /* selected text was not printed */
    bool not_utf8;
    bool read_to_end;
    uint64_t selected, matches;
    uint64_t bytes_searched, bytes_printed;
    off_t resume; /* the descriptor's offset just after the last line that -m allows, or -1 */
    struct fault fault;
};

struct input {
    struct entry entry;
    struct label label;
    struct outcome outcome;
};

/* Returns whether there is anything to read. If not, the outcome is complete. */
bool input_open(struct input *input, struct input_state *state,
                const struct search_options *options);

/* Adds a presented chunk, but for its text, to the outcome. Chunks must come in order. */
void input_account(struct input *input, const struct chunk *chunk);

/* Completes the outcome. */
void input_close(struct input *input, struct input_state *state,
                 const struct search_options *options);

#endif
