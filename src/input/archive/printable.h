/* Makes text from an archive safe for a terminal. */
#ifndef BSGREP_INPUT_ARCHIVE_PRINTABLE_H
#define BSGREP_INPUT_ARCHIVE_PRINTABLE_H

#include <stddef.h>

/* Copies as much of `text` as fits in `room` bytes, and returns the size of the copy, which has no
   NUL after it. Control characters, those that reorder or break a line, and bytes that are not
   UTF-8 are spelled as \xHH. */
size_t printable_copy(char *to, size_t room, const char *text, size_t size);

#endif
