#include "cli/locale.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

static const char *locale_name(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *name = getenv(variables[i]);
        if (name && *name)
            return name;
    }
    return "C";
}

struct locale locale_adopt(bool library_needs_it)
{
    const char *name = locale_name();
    if (!strcmp(name, "C") || !strcmp(name, "POSIX"))
        return (struct locale){LOCALE_BYTES, NULL};
    bool is_utf8 = !strcmp(name, "C.UTF-8") || !strcmp(name, "C.utf8");
    bool loaded = (!is_utf8 || library_needs_it) && setlocale(LC_CTYPE, name);
    if (is_utf8 || !strcmp(nl_langinfo(CODESET), "UTF-8"))
        return (struct locale){LOCALE_UTF8, NULL};
    if (MB_CUR_MAX == 1)
        return (struct locale){LOCALE_BYTES, loaded ? nl_langinfo(CODESET) : NULL};
    return (struct locale){LOCALE_OTHER_MULTIBYTE, nl_langinfo(CODESET)};
}

void locale_adopt_collation(void)
{
    (void)setlocale(LC_CTYPE, "");
    (void)setlocale(LC_COLLATE, "");
}
