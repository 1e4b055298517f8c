#include "cli/values.h"

#include <inttypes.h>
#include <stdarg.h>

bool complain(const struct command *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fprintf(stderr, "%s: ", command->program);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    return false;
}

bool refuse_pair(const struct command *command, int key, int other)
{
    const char *name = option_find(key)->name;
    const struct option_spec *spec = option_find(other);
    if (option_has_letter(spec))
        return complain(command, "--%s and -%c (--%s) cannot be used together", name, other,
                        spec->name);
    return complain(command, "--%s and --%s cannot be used together", name, spec->name);
}

bool enough_memory(const struct command *command, bool enough)
{
    return enough || complain(command, "memory exhausted");
}

bool read_number(const char *text, int64_t *number)
{
    char *end;
    *number = strtoimax(text, &end, 10);
    return end > text && !*end;
}

bool read_context(const struct command *command, const char *text, int64_t *number)
{
    return (read_number(text, number) && *number >= 0) ||
           complain(command, "%s: invalid context length argument", text);
}

bool refuse_value(const struct command *command, const struct given_option *given,
                  const char *expected)
{
    return complain(command, "invalid argument '%s' for --%s: expected %s", given->value,
                    given->spec->name, expected);
}

bool read_count(const struct command *command, const struct given_option *given, int64_t least,
                size_t *count)
{
    int64_t number;
    if (!read_number(given->value, &number) || number < least)
        return refuse_value(command, given, least ? "a number from 1 up" : "a number from 0 up");
    *count = (uint64_t)number < SIZE_MAX ? (size_t)number : SIZE_MAX;
    return true;
}

bool read_size(const struct command *command, const struct given_option *given, size_t *size)
{
    static const char units[] = "KkMmGg";
    char *end;
    uintmax_t number = strtoumax(given->value, &end, 10);
    const char *unit = *end ? strchr(units, *end) : NULL;
    if (*given->value < '0' || *given->value > '9' || end[unit ? 1 : 0])
        return refuse_value(command, given, "a size such as 4096, 64K, 8M or 1G");
    unsigned shift = unit ? 10 * (1 + (unsigned)(unit - units) / 2) : 0;
    *size = number < SIZE_MAX / 2 >> shift ? (size_t)number << shift : SIZE_MAX / 2;
    return true;
}

bool read_choice(const struct command *command, const struct given_option *given, int *index)
{
    *index = given->value ? option_choice(given->spec, given->value, true) : 0;
    return *index >= 0 || complain(command, "invalid argument '%s' for --%s: the choices are: %s",
                                   given->value, given->spec->name, given->spec->choices);
}
