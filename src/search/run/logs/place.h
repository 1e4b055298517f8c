/* Begins the search of a file at its bookmark, and moves the bookmark on as the search goes.

   A file is always opened at its head, from which its encoding and the form of its stamps are
   learnt. The reader then jumps to the bookmark's checkpoint, and passes over the text from there
   to the bookmark. As a rule there is none. */
#ifndef BSGREP_SEARCH_RUN_LOGS_PLACE_H
#define BSGREP_SEARCH_RUN_LOGS_PLACE_H

#include "search/run/input.h"

/* Gives `input` the entry of `log`. False if memory ran out. */
bool place_attach(struct input *input, struct log *log);

/* As input_adopt, but at the bookmark. An unfinished last line is left for later, unless the file
   `has_ended`. */
bool place_enter(struct input *input, struct presenter *presenter, struct log_file *file, int fd,
                 bool has_ended);

/* Frees the reader's buffers, and keeps the cursor. place_return goes on after the last whole line,
   also in a copy of the file. It sets the input's fault if it fails. */
void place_park(struct input *input);
bool place_return(struct input *input, struct presenter *presenter, int fd);

static inline bool place_is_parked(const struct input *input)
{
    return !input->state->reader.source;
}

/* Extends the fingerprint over the first `size` bytes of the file, and then checks that the old one
   still holds. If the result is TEXT_EQUAL or more, all that was read before is of the same text.
 */
enum likeness place_extend(struct log_file *file, int fd, uint64_t size);

/* The same for what the reader has read, whose whole lines end at the offset `lines_end`. */
enum likeness place_confirm(struct input *input, uint64_t lines_end);

/* Moves the bookmark to where the cursor is. `at_end` says that the reader has found no more. */
void place_note(struct input *input, const struct search_options *options, bool at_end);

/* A message begins with the log's name. If the input has a fault in a rotated file, this adds the
   path of that file. */
void place_name_fault(struct input *input);

#endif
