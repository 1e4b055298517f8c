#include "input/globs.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

bool globs_add(struct globs *globs, const char *glob, size_t size, bool include)
{
    char *copy = strndup(glob, size);
    if (copy && VECTOR_PUSH(&globs->rules, (struct glob_rule){copy, include}))
        return true;
    free(copy);
    return false;
}

void globs_free(struct globs *globs)
{
    for (size_t i = 0; i < globs->rules.count; i++)
        free(globs->rules.items[i].glob);
    free(globs->rules.items);
}

static bool matches(const char *glob, const char *name)
{
    if (!fnmatch(glob, name, 0))
        return true;
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
        if (slash[1] != '/' && !fnmatch(glob, slash + 1, 0))
            return true;
    return false;
}

bool globs_exclude(const struct globs *globs, const char *name)
{
    for (size_t i = globs->rules.count; i-- > 0;)
        if (matches(globs->rules.items[i].glob, name))
            return !globs->rules.items[i].include;
    return globs->rules.count && globs->rules.items[0].include;
}
