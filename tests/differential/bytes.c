#include "bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("bsgrep-fuzz: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    _exit(EXIT_TROUBLE);
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        die("out of memory");
    return memory;
}

void bytes_add(bytes *out, const void *data, size_t size)
{
    if (!size)
        return;
    if (!VECTOR_RESERVE(out, out->count + size))
        die("out of memory");
    memcpy(out->items + out->count, data, size);
    out->count += size;
}

void bytes_add_text(bytes *out, const char *text)
{
    bytes_add(out, text, strlen(text));
}

void bytes_format(bytes *out, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    bytes_add_text(out, text);
}

const char *bytes_as_text(bytes *string)
{
    PUSH(string, 0);
    string->count--;
    return (const char *)string->items;
}
