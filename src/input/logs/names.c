#include "input/logs/names.h"

#include <stdlib.h>

#include "base/os/strings.h"

#define DIGITS "0123456789"

char *path_join(const char *front, size_t size, const char *back)
{
    char *path = malloc(size + strlen(back) + 1);
    if (path)
        memcpy(mempcpy(path, front, size), back, strlen(back) + 1);
    return path;
}

/* Takes out each "./" and each second slash. */
static void tidy(char *path)
{
    char *to = path;
    for (const char *at = path; *at;) {
        bool starts_name = to == path || to[-1] == '/';
        if (starts_name && at[0] == '.' && at[1] == '/')
            at += 2;
        else if (starts_name && at > path && at[0] == '/')
            at++;
        else
            *to++ = *at++;
    }
    *to = '\0';
}

char *path_rebase(const char *path, const char *from, const char *to)
{
    char *whole = path_join(from, *path == '/' ? 0 : strlen(from), path);
    if (!whole)
        return NULL;
    tidy(whole);
    size_t size = strlen(to);
    if (!strncmp(whole, to, size) && whole[size])
        memmove(whole, whole + size, strlen(whole + size) + 1);
    return whole;
}

size_t name_unpacked_size(const char *name)
{
    static const char *const endings[] = {".gz", ".zst",  ".xz", ".bz2", ".lz4",
                                          ".lz", ".lzma", ".Z",  ".zstd"};
    const char *dot = strrchr(name, '.');
    for (size_t i = 0; dot && dot > name && i < sizeof endings / sizeof *endings; i++)
        if (!strcmp(dot, endings[i]))
            return (size_t)(dot - name);
    return strlen(name);
}

static size_t stem_size(const char *name, size_t size)
{
    const char *dot = memrchr(name, '.', size);
    return dot && dot > name && !strchr(DIGITS, dot[1]) ? (size_t)(dot - name) : size;
}

size_t name_stem_size(const char *log)
{
    return stem_size(log, strlen(log));
}

/* Reads the `size` bytes that rotation may have added to a name: a separator and a tag. */
static struct rotated_name read_tag(const char *added, size_t size)
{
    enum { YEAR_DIGITS = 4, DATE_DIGITS = 6 };
    struct rotated_name name = {.tag = added + 1};
    if (size < 2 || !strchr(NAME_SEPARATORS, *added) || !strchr(DIGITS, *name.tag) ||
        strspn(name.tag, DIGITS NAME_SEPARATORS ":TZ") < size - 1)
        return name;
    name.tag_size = size - 1;
    size_t digits = 0;
    for (size_t i = 0; i < name.tag_size; i++)
        digits += strchr(DIGITS, name.tag[i]) != NULL;
    if (digits >= DATE_DIGITS)
        name.kind = strspn(name.tag, DIGITS) >= YEAR_DIGITS ? TAG_DATE : TAG_OTHER;
    else if (digits == name.tag_size)
        name.kind = TAG_NUMBER;
    return name;
}

struct rotated_name name_compare(const char *name, const char *log)
{
    size_t size = name_unpacked_size(name);
    size_t log_size = strlen(log);
    size_t stem = name_stem_size(log);
    size_t extension = log_size - stem;
    if (size < log_size || memcmp(name, log, stem) || !strcmp(name, log))
        return (struct rotated_name){0};
    size_t added = size - log_size;
    bool suffix = !memcmp(name, log, log_size);
    struct rotated_name found = read_tag(name + (suffix ? log_size : stem), added);
    found.packed = name[size];
    found.infix = !suffix;
    if (found.infix && (!found.kind || memcmp(name + stem + added, log + stem, extension)))
        return (struct rotated_name){0};
    if (suffix && added && !strchr(NAME_SEPARATORS "~", name[log_size]))
        return (struct rotated_name){0};
    bool rotated =
        found.kind == TAG_NUMBER
            ? found.packed || found.tag[-1] == '.'
            : found.kind || !added || (added == 4 && !memcmp(name + log_size, ".old", 4));
    found.kinship = rotated ? KIN_ROTATED : KIN_DISTANT;
    return found;
}

int name_compare_tags(const struct rotated_name *a, const struct rotated_name *b)
{
    const char *left = a->tag, *right = b->tag;
    const char *left_end = left + a->tag_size, *right_end = right + b->tag_size;
    while (left < left_end && right < right_end) {
        size_t left_size = strspn(left, DIGITS), right_size = strspn(right, DIGITS);
        if (left_size != right_size)
            return left_size < right_size ? -1 : 1;
        size_t size = left_size ? left_size : 1;
        int order = memcmp(left, right, size);
        if (order)
            return order;
        left += size;
        right += size;
    }
    return (left < left_end) - (right < right_end);
}

/* Where a tag that ends at `end` begins, with its separator, or `end` if there is none. */
static size_t tag_start(const char *name, size_t end)
{
    for (size_t at = 1; at < end; at++)
        if (read_tag(name + at, end - at).kind)
            return at;
    return end;
}

char *name_of_log(const char *path)
{
    const char *name = path_base(path);
    size_t size = name_unpacked_size(name);
    size_t end = stem_size(name, size);
    size_t start = tag_start(name, end);
    char *log = path_join(path, (size_t)(name - path) + start, name + end);
    if (log)
        log[(size_t)(name - path) + start + size - end] = '\0';
    return log;
}
