/* The ways in which an input can end early. */
#ifndef BSGREP_INPUT_FAULT_H
#define BSGREP_INPUT_FAULT_H

#include "base/error.h"

enum fault_kind {
    FAULT_NONE,
    FAULT_READ,  /* the rest of the input cannot be read */
    FAULT_LIMIT, /* a line or record is too long to hold */
    FAULT_FATAL, /* memory or a budget ran out */
};

struct fault {
    enum fault_kind kind;
    uint64_t line; /* the number of the line to blame, or 0 */
    struct error error;
};

/* These fill in `fault` and return false. */
bool fault_no_memory(struct fault *fault);
bool fault_too_long(struct fault *fault, const char *what, size_t limit);

#endif
