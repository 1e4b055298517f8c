/* Reads the name of a field, as the user writes it. */
#include <stdlib.h>
#include <string.h>

#include "field/field.h"

#define DIGITS "0123456789"

static bool refuse(struct error *error, size_t offset, const char *cause)
{
    error_set(error, "%s", cause);
    error->offset = offset;
    return false;
}

static bool parse_group(struct field *field, const char *text, size_t *at, struct error *error)
{
    bool braced = text[*at + 1] == '{';
    const char *name = text + *at + 1 + braced;
    size_t size = strspn(name, DIGITS "_ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
    if (!size || (braced && name[size] != '}'))
        return refuse(error, *at, "a group is written as $1 or $name; for a key, write \\$");
    field->kind = FIELD_GROUP;
    *at = (size_t)(name - text) + size + braced;
    if (strspn(name, DIGITS) == size) {
        field->number = strtoll(name, NULL, 10);
        return true;
    }
    field->size = size;
    return (field->name = (uint8_t *)strndup(name, size)) || error_no_memory(error);
}

static bool ends_name(char byte, const char *stops)
{
    return !byte || strchr(stops, byte);
}

static bool parse_key(struct field *field, const char *text, size_t *at, const char *stops,
                      struct error *error)
{
    field->kind = FIELD_KEY;
    if (!(field->name = calloc(strlen(text) + sizeof(uint64_t), 1)))
        return error_no_memory(error);
    *at += text[*at] == '.';
    for (;; ++*at) {
        size_t start = field->size;
        for (; !ends_name(text[*at], stops) && text[*at] != '.'; ++*at) {
            *at += text[*at] == '\\' && text[*at + 1];
            field->name[field->size++] = (uint8_t)text[*at];
        }
        if (field->size == start)
            return refuse(error, *at, "the name of a field is missing");
        if (field->parts == FIELD_MOST_PARTS || field->size > UINT32_MAX)
            return refuse(error, *at, "a key has more than 32 parts");
        field->part_ends[field->parts++] = (uint32_t)field->size;
        if (text[*at] != '.')
            return true;
        field->name[field->size++] = '.';
    }
}

static bool parse(struct field *field, const char *text, size_t *at, const char *stops,
                  struct error *error)
{
    const char *start = text + *at;
    if (*start == '$')
        return parse_group(field, text, at, error);
    size_t sign = *start == '-';
    size_t digits = strspn(start + sign, DIGITS);
    if (!digits || !ends_name(start[sign + digits], stops))
        return parse_key(field, text, at, stops, error);
    if (!(field->number = strtoll(start, NULL, 10)))
        return refuse(error, *at, "columns count from 1; the whole match is $0");
    *at += sign + digits;
    return true;
}

bool field_parse_name(struct field *field, const char *text, size_t *at, const char *stops,
                      struct error *error)
{
    size_t start = *at;
    *field = (struct field){.kind = FIELD_COLUMN, .group = FIELD_WHOLE_MATCH};
    if (!parse(field, text, at, stops, error))
        return false;
    field->spelling = (struct value){(const uint8_t *)text + start, *at - start};
    return ends_name(text[*at], stops) ||
           refuse(error, *at, "the name of the field should end here");
}

bool field_equals(const struct field *field, const struct field *other)
{
    return field->kind == other->kind && field->kind != FIELD_GROUP &&
           field->number == other->number && field->size == other->size &&
           !memcmp(field->part_ends, other->part_ends, sizeof field->part_ends) &&
           (!field->size || !memcmp(field->name, other->name, field->size));
}
