/* <string.h>, with four functions that POSIX.1-2008 lacks. Linux's C libraries have them all. */
#ifndef BSGREP_BASE_OS_STRINGS_H
#define BSGREP_BASE_OS_STRINGS_H

#include <string.h>

#ifndef HAVE_LINUX
#include <strings.h>

/* NOLINTBEGIN(readability-identifier-naming) */
#define mempcpy fallback_mempcpy
#define memrchr fallback_memrchr
#define memmem fallback_memmem
#define strcasestr fallback_strcasestr
/* NOLINTEND(readability-identifier-naming) */

static inline void *mempcpy(void *to, const void *from, size_t size)
{
    return (char *)memcpy(to, from, size) + size;
}

static inline void *memrchr(const void *text, int byte, size_t size)
{
    while (size--)
        if (((const unsigned char *)text)[size] == (unsigned char)byte)
            return (char *)text + size;
    return NULL;
}

/* Its time grows with the product of the sizes, so `part` must be short. */
static inline void *memmem(const void *text, size_t size, const void *part, size_t part_size)
{
    for (size_t at = 0; at + part_size <= size; at++)
        if (!memcmp((const char *)text + at, part, part_size))
            return (char *)text + at;
    return NULL;
}

static inline char *strcasestr(const char *text, const char *part)
{
    while (strncasecmp(text, part, strlen(part)))
        if (!*text++)
            return NULL;
    return (char *)text;
}
#endif

#endif
