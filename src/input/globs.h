/* The rules of --include, --exclude and --exclude-dir. */
#ifndef BSGREP_INPUT_GLOBS_H
#define BSGREP_INPUT_GLOBS_H

#include "base/vector.h"

struct glob_rule {
    char *glob;
    bool include;
};

/* All zeros excludes nothing. */
struct globs {
    VECTOR(struct glob_rule) rules;
};

/* Adds a copy of the `size` bytes at `glob`. False if memory ran out. */
bool globs_add(struct globs *globs, const char *glob, size_t size, bool include);
void globs_free(struct globs *globs);

/* The last rule that matches `name`, or a part of it that follows a slash, decides. If none does,
   the name is excluded only where the first rule includes. */
bool globs_exclude(const struct globs *globs, const char *name);

#endif
