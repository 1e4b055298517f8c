/* The ways in which an input can end early. */
#ifndef BSGREP_INPUT_FAULT_H
#define BSGREP_INPUT_FAULT_H

#include "base/error.h"

enum fault_kind {
    FAULT_NONE,
    FAULT_READ,  /* the rest of the input cannot be read */
    FAULT_LIMIT, /* the rest cannot be searched as asked, as when a line is too long to hold */
    FAULT_FATAL, /* memory or a budget ran out */
};

struct fault {
    enum fault_kind kind;
    bool unsupported; /* of FAULT_READ: a library or a format is missing */
    bool undated;     /* of FAULT_LIMIT: times are needed, and the input has no stamps */
    uint64_t line;    /* the number of the line to blame, or 0 */
    struct error error;
};

static inline void fault_clear(struct fault *fault)
{
    fault->kind = FAULT_NONE;
    fault->unsupported = fault->undated = false;
    fault->line = 0;
}

static inline bool fault_is_undated(const struct fault *fault)
{
    return fault->kind == FAULT_LIMIT && fault->undated;
}

/* These fill in `fault` and return false. */
bool fault_no_memory(struct fault *fault);
bool fault_too_long(struct fault *fault, const char *what, size_t limit);

#endif
