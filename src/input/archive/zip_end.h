/* The record at the end of a zip, which says how many members it has. Read from the front, a zip
   that is cut between members, or has one with a damaged header, looks sound without it. */
#ifndef BSGREP_INPUT_ARCHIVE_ZIP_END_H
#define BSGREP_INPUT_ARCHIVE_ZIP_END_H

#include "input/stream/descriptor.h"

/* For a file whose last `size` bytes begin as a zip: the number of members if they are one zip with
   a whole directory, and otherwise 0. */
uint64_t zip_count_members(const struct descriptor *descriptor, uint64_t size);

/* Reads the rest of `from`, after `members` of a zip. Gives FLOW_END, or fails `stream`. */
enum flow zip_check_end(struct stream *stream, struct stream *from, uint64_t members);

#endif
