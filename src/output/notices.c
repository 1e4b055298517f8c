#include "output/notices.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"

__attribute__((format(printf, 4, 0))) static void give(struct notices *notices,
                                                       enum notice_kind kind,
                                                       struct notice_place place,
                                                       const char *format, va_list arguments)
{
    if (!notice_is_wanted(notices, kind) || atomic_exchange(&notices->given[kind], true))
        return;
    progress_before_write(notices->progress, STDERR_FILENO);
    flockfile(stderr);
    (void)fprintf(stderr, "%s: ", notices->program);
    if (place.line)
        (void)fprintf(stderr, "%s:%zu: ", place.file, place.line);
    else if (place.file)
        (void)fprintf(stderr, "%s: ", place.file);
    (void)fputs(kind < NOTICE_FIRST_HINT ? "warning: " : "hint: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    funlockfile(stderr);
    progress_after_write(notices->progress, STDERR_FILENO, true);
}

void notice(struct notices *notices, enum notice_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    give(notices, kind, (struct notice_place){0}, format, arguments);
    va_end(arguments);
}

void notice_at(struct notices *notices, enum notice_kind kind, struct notice_place place,
               const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    give(notices, kind, place, format, arguments);
    va_end(arguments);
}

void notice_keep(struct notices *notices, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(notices->kept, sizeof notices->kept, format, arguments);
    va_end(arguments);
}

struct quotation notice_quote(const uint8_t *text, size_t size)
{
    enum { MOST = 60 };
    struct quotation quotation = {""};
    size_t shown = size > MOST ? MOST - utf8_unfinished(text, MOST) : size;
    char *to = quotation.text;
    for (size_t i = 0; i < shown; i++)
        to += snprintf(to, sizeof "\\xHH", text[i] < ' ' || text[i] == 0x7F ? "\\x%02X" : "%c",
                       text[i]);
    (void)snprintf(to, sizeof "...", "%s", shown < size ? "..." : "");
    return quotation;
}
