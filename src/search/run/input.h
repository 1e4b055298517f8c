/* One input: its name, its state while it is searched, and the outcome.

   It is read in one or more passes: see passes.h. */
#ifndef BSGREP_SEARCH_RUN_INPUT_H
#define BSGREP_SEARCH_RUN_INPUT_H

#include "input/logs/logs.h"
#include "output/json.h"
#include "search/order/cursor.h"

/* What an input needs only while it is open. It serves one input after another. */
struct input_state {
    struct reader reader;
    struct cursor cursor;
    struct notes notes;
    struct time_frame frame;
    uint64_t limit;          /* on the selected units */
    struct file_range range; /* of a file: the part that may hold selected units */
    uint64_t from;           /* where the reading of that part began */
    uint64_t next_window;    /* to be read */
    atomic_size_t valid;     /* bytes that were found to be UTF-8 */
    atomic_bool not_utf8;

    /* Of a log: */
    struct log_file *file;             /* that the cursor is in, or NULL */
    uint64_t member;                   /* of that file, from 0 */
    uint64_t entered_at;               /* the offset at which the cursor knew all before it */
    size_t next_file;                  /* under --resume */
    const struct log_file *unreadable; /* the file that log->error is of, or NULL */
};

/* NULL if memory ran out. */
struct input_state *input_state_new(const struct search_options *options);
void input_state_free(struct input_state *state);

struct outcome {
    bool searched;
    bool read_to_end;
    bool not_utf8, has_ansi, needs_no_z, lacks_record_start; /* see advice.h */
    bool has_stamps;
    bool is_output;         /* it was refused for that */
    bool has_earlier_files; /* of its log, which were searched */
    bool has_gaps;          /* some member could not be searched */
    struct json_stats stats;
    off_t resume; /* the descriptor's offset just after the last line that -m allows, or -1 */

    /* Of the latest member: */
    bool binary_matched; /* selected text was not printed */
    bool is_journal;
    uint64_t first_nul;
    struct json_stats before; /* what `stats` were at its start */
    struct fault fault; /* last, since it is too large to clear for each of many small files */
};

/* All zeros is ready for use, and may be used again. */
struct input {
    struct entry entry;
    struct input_state *state; /* the owner provides it, and takes it back after input_close */
    struct log *log;           /* under --resume and --follow, or else NULL */
    bool owns_descriptor;
    bool is_late; /* it appeared during the search, so no line of it is too old for --tail */
    struct label label;
    struct label member_label; /* for lines and messages; the same unless it is an archive */
    VECTOR(char) member_name;
    struct outcome outcome;
};

/* Frees what it holds, but for its state. */
void input_free(struct input *input);

/* Names it after its entry, and clears its outcome. */
void input_prepare(struct input *input, const struct search_options *options);

/* Gives it a read error, and returns false. */
bool input_refuse(struct input *input, const char *cause);

/* Opens the entry and begins the first pass. Returns whether there is anything to read. If not, the
   outcome is complete. */
bool input_open(struct input *input, struct presenter *presenter);

/* The same for a descriptor, which stays the caller's. If the input was searched before, this is
   like a further member of it. */
bool input_adopt(struct input *input, struct presenter *presenter, int fd);

/* Readies a chunk's piece for this input. */
void input_begin_piece(const struct input *input, struct chunk *chunk);

/* Adds a presented chunk, but for its text, to the outcome. Chunks must come in order. */
void input_account(struct input *input, const struct chunk *chunk);

/* Names the member that the reader has come to, and begins its first pass. */
void input_begin_member(struct input *input, struct presenter *presenter);

/* Adds what was presented into `piece`, but for its text, to the outcome. */
void input_account_piece(struct input *input, const struct piece *piece);

/* Puts the "end" message of --json, if a "begin" message was printed for this member. */
void input_end_json(struct input *input, const struct label *label, struct buffer *out);

/* Completes the outcome. */
void input_close(struct input *input, const struct search_options *options);

#endif
