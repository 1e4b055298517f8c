#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool error_set(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->pattern = ERROR_NOWHERE;
    error->offset = ERROR_NOWHERE;
    return false;
}

bool error_no_memory(struct error *error)
{
    return error_set(error, "memory exhausted");
}
