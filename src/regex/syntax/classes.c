#include "regex/syntax/classes.h"

#include <ctype.h>
#include <fnmatch.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "regex/syntax/fold.h"
#include "regex/syntax/unicode_tables.h"

enum named_class class_by_name(const uint8_t *name, size_t size)
{
    for (enum named_class which = 0; which < CLASS_COUNT; which++) {
        const char *known = unicode_classes[which].name;
        if (strlen(known) == size && memcmp(known, name, size) == 0)
            return which;
    }
    return CLASS_COUNT;
}

static const struct charset *from_table(struct arena *arena, const struct unicode_set *entry)
{
    struct charset *set = ARENA_NEW(arena, struct charset, 1);
    *set = (struct charset){unicode_ranges + entry->start, entry->count};
    return set;
}

static int is_word(int byte)
{
    return isalnum(byte) || byte == '_';
}

static const struct charset *from_locale(struct arena *arena, enum named_class which)
{
    int (*const tests[CLASS_COUNT])(int) = {isalnum, isalpha,  isblank, iscntrl, isdigit,
                                            isgraph, islower,  isprint, ispunct, isspace,
                                            isupper, isxdigit, is_word};
    struct char_range ranges[(UINT8_MAX + 1) / 2];
    size_t count = 0;
    for (uint32_t byte = 0; byte <= UINT8_MAX; byte++) {
        if (!tests[which]((int)byte))
            continue;
        if (count > 0 && ranges[count - 1].last + 1 == byte)
            ranges[count - 1].last = byte;
        else
            ranges[count++] = (struct char_range){byte, byte};
    }
    return charset_of(arena, ranges, count);
}

const struct charset *class_members(struct arena *arena, enum encoding encoding,
                                    enum named_class which)
{
    return encoding == ENCODING_BYTES ? from_locale(arena, which)
                                      : from_table(arena, &unicode_classes[which]);
}

/* Writes `code` as the current locale does, and returns the end; or NULL if it cannot. */
static char *spell_in_locale(char *out, enum encoding encoding, uint32_t code)
{
    *out = (char)code;
    size_t size = encoding == ENCODING_BYTES ? 1 : wcrtomb(out, (wchar_t)code, &(mbstate_t){0});
    if (code == 0 || size == (size_t)-1)
        return NULL;
    out[size] = '\0';
    return out + size;
}

/* Only fnmatch and regcomp can tell a character's equivalents, so each candidate is put to it. */
const struct charset *class_of_equivalents(struct arena *arena, enum encoding encoding,
                                           uint32_t code)
{
    enum { FIRST_PRIVATE_PLANE = 0xF0000 };
    struct char_range *found = NULL;
    size_t count = 0;
    ARENA_PUSH(arena, found, count, ((struct char_range){code, code}));
    const char *collation = setlocale(LC_COLLATE, NULL);
    char glob[MB_LEN_MAX + sizeof "[[==]]"] = "[[=";
    char *end = spell_in_locale(glob + strlen(glob), encoding, code);
    if (!end || !strcmp(collation, "POSIX") || (*collation == 'C' && strchr(".", collation[1])))
        return charset_of(arena, found, count);
    stpcpy(end, "=]]");
    const struct charset *known = charset_union(arena, class_members(arena, encoding, CLASS_PRINT),
                                                class_members(arena, encoding, CLASS_CNTRL));
    for (const struct char_range *range = known->ranges; range < known->ranges + known->count;
         range++)
        for (uint32_t other = range->first; other <= range->last && other < FIRST_PRIVATE_PLANE;
             other++) {
            char text[MB_LEN_MAX + 1];
            if (spell_in_locale(text, encoding, other) && fnmatch(glob, text, 0) == 0)
                ARENA_PUSH(arena, found, count, ((struct char_range){other, other}));
        }
    return charset_of(arena, found, count);
}

static int compare_names(const void *name, const void *entry)
{
    return strcmp(name, ((const struct unicode_set *)entry)->name);
}

static const struct unicode_set *find_property(const char *name)
{
    return bsearch(name, unicode_properties, unicode_property_count, sizeof *unicode_properties,
                   compare_names);
}

/* The sets that \p cannot name are in the table as `kind=name`. */
static const struct charset *find_private(struct arena *arena, const char *kind, const char *name)
{
    char key[UNICODE_NAME_ROOM];
    stpcpy(stpcpy(key, kind), name);
    return from_table(arena, find_property(key));
}

const struct charset *class_with_ucp(struct arena *arena, enum named_class which)
{
    return find_private(arena, "ucp=", unicode_classes[which].name);
}

const struct charset *class_of_cluster(struct arena *arena, const char *name)
{
    return find_private(arena, "cluster=", name);
}

/* `kind=value`, where the table knows a script as `sc=value` and its extension as `value`. */
static const struct unicode_set *find_qualified(const char *kind, const char *value)
{
    char script[UNICODE_NAME_ROOM] = "sc=";
    size_t size = strlen(value);
    if (size >= sizeof script - 3)
        return NULL;
    memcpy(script + 3, value, size + 1);
    const struct unicode_set *found = find_property(script);
    if (strcmp(kind, "sc") == 0 || strcmp(kind, "script") == 0)
        return found;
    bool extension = strcmp(kind, "scx") == 0 || strcmp(kind, "scriptextensions") == 0;
    return found && extension ? find_property(value) : NULL;
}

const struct charset *class_of_property(struct arena *arena, const uint8_t *name, size_t size)
{
    char key[2 * UNICODE_NAME_ROOM];
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        if (name[i] == 0 || name[i] >= 0x80 || length + 1 == sizeof key)
            return NULL;
        if (!strchr(" \t_-", name[i]))
            key[length++] = (char)fold_char(ENCODING_UTF8, name[i]);
    }
    key[length] = '\0';
    char *separator = strpbrk(key, ":=");
    if (separator)
        *separator = '\0';
    const struct unicode_set *found =
        separator ? find_qualified(key, separator + 1) : find_property(key);
    return found ? from_table(arena, found) : NULL;
}
