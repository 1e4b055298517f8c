/* Errors as values: whoever fails fills one in, and it travels up to the code that reports it. */
#ifndef BSGREP_BASE_ERROR_H
#define BSGREP_BASE_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ERROR_NOWHERE SIZE_MAX

struct error {
    char message[512]; /* the cause, without the program's name or a final newline */
    size_t pattern;    /* index of the pattern at fault, or ERROR_NOWHERE */
    size_t offset;     /* byte at fault in that pattern or in a block, or ERROR_NOWHERE */
};

/* Both set the cause, clear the place, and return false for the caller to pass on. */
bool error_set(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool error_no_memory(struct error *error);

#endif
