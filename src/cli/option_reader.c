#include "cli/option_reader.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

const struct option_spec *option_find(int key)
{
    const struct option_spec *spec;
    for (size_t i = 0; (spec = option_at(i)); i++)
        if (spec->key == key)
            return spec;
    return NULL;
}

int option_choice(const struct option_spec *option, const char *value, bool may_abbreviate)
{
    size_t size = strlen(value);
    int found = CHOICE_UNKNOWN;
    const char *choice = option->choices;
    for (int index = 0; *choice; index++) {
        size_t length = strcspn(choice, " ");
        if (size <= length && !memcmp(choice, value, size)) {
            if (size == length)
                return index;
            if (may_abbreviate)
                found = found == CHOICE_UNKNOWN ? index : CHOICE_AMBIGUOUS;
        }
        choice += length + (choice[length] == ' ');
    }
    return found;
}

static bool add_name(struct option_reader *reader, const char *name, const struct option_spec *spec)
{
    int argument = !spec->argument  ? no_argument
                   : spec->optional ? optional_argument
                                    : required_argument;
    return !name || VECTOR_PUSH(&reader->names, (struct option){name, argument, NULL, spec->key});
}

/* The one option among the oldest that the `size` bytes at `word` abbreviate, if a newer one would
   make that ambiguous. */
static const struct option_spec *contested(const char *word, size_t size)
{
    const struct option_spec *found = NULL;
    bool is_ambiguous = false;
    bool has_newer = false;
    const struct option_spec *spec;
    for (size_t i = 0; (spec = option_at(i)); i++) {
        if (!(spec->name && !strncmp(spec->name, word, size)) &&
            !(spec->alias && !strncmp(spec->alias, word, size)))
            continue;
        has_newer |= found && found->origin != spec->origin;
        if (!found || spec->origin < found->origin) {
            found = spec;
            is_ambiguous = false;
        }
        is_ambiguous |= spec->origin == found->origin && spec->key != found->key;
    }
    return has_newer && !is_ambiguous ? found : NULL;
}

/* getopt_long prefers an exact name, so each contested abbreviation in use becomes one. */
static bool add_abbreviation(struct option_reader *reader, const char *word)
{
    size_t size = strcspn(word, "=");
    const struct option_spec *spec = contested(word, size);
    if (!spec)
        return true;
    char *name = strndup(word, size);
    if (name && add_name(reader, name, spec))
        return true;
    free(name);
    return false;
}

static bool add_names(struct option_reader *reader)
{
    enum { USUAL_NAMES = 128 };
    reader->full_names = SIZE_MAX;
    if (!VECTOR_RESERVE(&reader->names, USUAL_NAMES))
        return false;
    const struct option_spec *spec;
    for (size_t i = 0; (spec = option_at(i)); i++)
        if (!add_name(reader, spec->name, spec) || !add_name(reader, spec->alias, spec))
            return false;
    reader->full_names = reader->names.count;
    for (int i = 1; i < reader->argc; i++)
        if (!strncmp(reader->argv[i], "--", 2) && !add_abbreviation(reader, reader->argv[i] + 2))
            return false;
    return VECTOR_PUSH(&reader->names, (struct option){0});
}

bool option_reader_start(struct option_reader *reader, const char *program, int argc, char **argv)
{
    *reader = (struct option_reader){.argc = argc, .argv = argv};
    argv[0] = (char *)program;
    optind = 0;
    /* Only glibc's getopt_long looks at the variable itself. */
    char *letter =
        stpcpy(reader->letters, getenv("POSIXLY_CORRECT") ? "+0123456789" : "0123456789");
    const struct option_spec *spec;
    for (size_t i = 0; (spec = option_at(i)); i++)
        if (option_has_letter(spec)) {
            *letter++ = (char)spec->key;
            if (spec->argument)
                *letter++ = ':';
        }
    return add_names(reader);
}

/* Digits make one number while they are next to each other in one argument. */
static void add_digit(struct option_reader *reader, int digit, int index)
{
    if (index != reader->digits_index || (reader->digits == 1 && reader->number[0] == '0'))
        reader->digits = 0;
    reader->digits_index = index;
    if (reader->digits == LONGEST_NUMBER) {
        memcpy(reader->number + LONGEST_NUMBER, "...", sizeof "...");
        return;
    }
    reader->number[reader->digits++] = (char)digit;
    reader->number[reader->digits] = '\0';
}

bool option_reader_next(struct option_reader *reader, struct given_option *given)
{
    int index = optind ? optind : 1;
    int key = getopt_long(reader->argc, reader->argv, reader->letters, reader->names.items, NULL);
    if (key >= '0' && key <= '9') {
        add_digit(reader, key, index);
        *given = (struct given_option){option_find('C'), reader->number};
        return true;
    }
    reader->digits = 0;
    const struct option_spec *spec = option_find(key);
    *given = (struct given_option){spec, spec && spec->argument ? optarg : NULL};
    return key != -1;
}

size_t option_reader_end(struct option_reader *reader)
{
    for (size_t i = reader->full_names; i < reader->names.count; i++)
        free((char *)reader->names.items[i].name);
    free(reader->names.items);
    return (size_t)optind;
}
