/* A file of patterns or globs, read whole. */
#ifndef BSGREP_CLI_PATTERNS_TEXT_FILE_H
#define BSGREP_CLI_PATTERNS_TEXT_FILE_H

#include "input/source.h"

struct text_file {
    uint8_t *text; /* the caller frees it */
    size_t size;
};

/* "-" is standard input. The error leaves out the name. */
bool text_file_read(struct text_file *file, const char *name, const struct source_options *options,
                    struct error *error);

/* Sets `converted` to `text` in UTF-8. */
bool text_file_convert(struct text_file *converted, const uint8_t *text, size_t size,
                       const char *encoding, struct error *error);

/* The size of the line at `*at`, without its newline. Moves `*at` past that, even at the end. */
size_t text_file_line(const struct text_file *file, size_t *at);

#endif
