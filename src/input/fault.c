#include "input/fault.h"

bool fault_no_memory(struct fault *fault)
{
    fault->kind = FAULT_FATAL;
    return error_no_memory(&fault->error);
}

bool fault_too_long(struct fault *fault, const char *what, size_t limit)
{
    fault->kind = FAULT_LIMIT;
    return error_set(&fault->error, "a %s is longer than %zu bytes (see --max-line-size)", what,
                     limit);
}
