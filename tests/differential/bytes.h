/* Byte strings that grow, and the way out when the fuzzer itself cannot go on. */
#ifndef BSGREP_DIFFERENTIAL_BYTES_H
#define BSGREP_DIFFERENTIAL_BYTES_H

#include <stdint.h>
#include <stdlib.h>

#include "base/vector.h"

enum { EXIT_TROUBLE = 2 };

_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed, and never NULL. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));

#define PUSH(vector, ...) (VECTOR_PUSH(vector, __VA_ARGS__) ? (void)0 : die("out of memory"))

/* All zeros is the empty string. The owner frees `items`. */
typedef VECTOR(uint8_t) bytes;

void bytes_add(bytes *out, const void *data, size_t size);
void bytes_add_text(bytes *out, const char *text);
void bytes_format(bytes *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts a NUL after the string, without counting it. */
const char *bytes_as_text(bytes *string);

#endif
