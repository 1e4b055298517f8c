/* Paths, and the names that rotation gives to a log's older files. */
#ifndef BSGREP_INPUT_LOGS_NAMES_H
#define BSGREP_INPUT_LOGS_NAMES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The marks that may come before a number or a date in a name. */
#define NAME_SEPARATORS "-._"

static inline const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* These return a string that the caller frees, or NULL if memory ran out. */

/* The first `size` bytes of `front`, and then `back`. */
char *path_join(const char *front, size_t size, const char *back);

/* `path`, which starts from the directory `from`, as seen from the directory `to`: relative if it
   lies below that, and else absolute. Both directories are absolute, and end with a slash. */
char *path_rebase(const char *path, const char *from, const char *to);

/* What a name says, compared with that of a log such as app.log. */
struct rotated_name {
    enum kinship {
        KIN_NONE,
        KIN_DISTANT, /* app.log.bak, app-2.log: it may well be something else */
        KIN_ROTATED, /* app.log.1, app.log.old, app.log.gz, app.log-20260309, app-2.log.gz */
    } kinship;
    bool packed; /* it ends in .gz or the like */
    bool infix;  /* the tag comes before the extension */
    enum { TAG_NONE, TAG_NUMBER, TAG_DATE, TAG_OTHER } kind;
    const char *tag; /* the digits, and the marks between them */
    size_t tag_size;
};

/* Both are names without a directory. */
struct rotated_name name_compare(const char *name, const char *log);

/* Compares two tags as strcmp does, but each run of digits as a number. */
int name_compare_tags(const struct rotated_name *a, const struct rotated_name *b);

/* The size of `name` without .gz or the like. */
size_t name_unpacked_size(const char *name);

/* The size of a log's name without its extension. */
size_t name_stem_size(const char *log);

/* The path of the log that `path` would be an older file of, which is `path` itself if it has no
   tag and is not packed. The caller frees it. NULL if memory ran out. */
char *name_of_log(const char *path);

#endif
