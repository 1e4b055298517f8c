/* Finds a key: in the line's JSON object, or failing that among the key=value pairs outside it.

   A name such as a.b.c has parts. A key in the line may spell any number of the parts that are
   left, as "a", "a.b" or "a.b.c" do, and the rest is then sought in its value. */
#include <string.h>

#include "field/tokens.h"

static const struct value missing = {0};

/* The search for what is left of a name, in one line or string. */
struct lookup {
    struct field_reader *reader;
    const struct field *field;
    size_t part; /* the first that is left */
    struct value line;
};

static struct value find_in_line(struct lookup lookup);
static struct value find_in_json(struct lookup lookup, size_t *at);

/* The name from the lookup's part up to the end of part `last`. */
static inline struct value parts_up_to(const struct lookup *lookup, size_t last)
{
    const struct field *field = lookup->field;
    size_t start = lookup->part ? field->part_ends[lookup->part - 1] + 1 : 0;
    return (struct value){field->name + start, field->part_ends[last] - start};
}

static inline struct value text_of(struct value line, struct span place)
{
    return (struct value){line.text + place.start, place.end - place.start};
}

/* The size of the start of `name` that the string `key` spells, or 0. */
static size_t spelled_size(struct value key, bool escaped, struct value name)
{
    if (!escaped)
        return key.size <= name.size && !memcmp(key.text, name.text, key.size) ? key.size : 0;
    size_t size = 0;
    for (size_t at = 0; at < key.size;) {
        uint8_t bytes[UTF8_LONGEST];
        size_t count = token_decode_one(key, &at, bytes);
        if (count > name.size - size || memcmp(bytes, name.text + size, count) != 0)
            return 0;
        size += count;
    }
    return size;
}

/* The part after those that `key` spells, or 0 if it spells none. `*seen` has a bit for each result
   so far, because of duplicate keys only the first counts. */
static size_t part_after(const struct lookup *lookup, struct value key, bool escaped,
                         uint64_t *seen)
{
    size_t parts = lookup->field->parts;
    size_t size = spelled_size(key, escaped, parts_up_to(lookup, parts - 1));
    for (size_t part = lookup->part; size && part < parts; part++)
        if (parts_up_to(lookup, part).size == size && !(*seen >> part & 1)) {
            *seen |= UINT64_C(1) << part;
            return part + 1;
        }
    return 0;
}

/* The token's value, or if parts of the name are left, what they find in it as in a line. */
static inline struct value find_in_token(struct lookup lookup, struct token token)
{
    struct value value = text_of(lookup.line, token.place);
    if (token.escaped)
        value = token_decode(lookup.reader, lookup.part, value);
    if (lookup.part == lookup.field->parts || !value.text)
        return token.is_cut ? missing : value;
    while (value.size && (value.text[value.size - 1] == '\n' || value.text[value.size - 1] == '\r'))
        value.size--;
    lookup.line = value;
    struct value found = find_in_line(lookup);
    return token.is_cut && found.text && found.text + found.size == value.text + value.size
               ? missing
               : found;
}

/* `*at` is just inside the object. If nothing is found, it is left just after the object. */
static struct value find_in_object(struct lookup lookup, size_t *at)
{
    const struct structure_kernels *kernels = lookup.reader->kernels;
    struct value line = lookup.line, first = parts_up_to(&lookup, lookup.part);
    uint64_t seen = 0;
    while ((*at = kernels->next_member(line.text, *at, line.size, first)) < line.size) {
        if (line.text[(*at)++] != '"')
            break;
        bool escaped;
        struct span key = {*at, kernels->string_end(line.text, *at, line.size, &escaped)};
        *at = skip_json_space(line, key.end + (key.end < line.size));
        struct lookup rest = lookup;
        if (*at == line.size || line.text[*at] != ':' ||
            !(rest.part = part_after(&lookup, text_of(line, key), escaped, &seen)))
            continue;
        *at = skip_json_space(line, *at + 1);
        struct value found = find_in_json(rest, at);
        if (found.text)
            return found;
    }
    return missing;
}

/* `at` is just inside the array. */
static struct value find_in_array(struct lookup lookup, size_t at)
{
    struct value line = lookup.line, digits = parts_up_to(&lookup, lookup.part);
    size_t index = 0;
    lookup.part++;
    for (size_t i = 0; i < digits.size; i++) {
        if (digits.text[i] < '0' || digits.text[i] > '9' || index > line.size)
            return missing;
        index = 10 * index + (size_t)(digits.text[i] - '0');
    }
    for (at = skip_json_space(line, at); index; index--) {
        at = skip_json_space(line, token_of_json(lookup.reader->kernels, line, at).end);
        if (at == line.size || line.text[at] != ',')
            return missing;
        at = skip_json_space(line, at + 1);
    }
    return find_in_json(lookup, &at);
}

/* For the JSON value at `*at`, which is left there or just after the value. */
static struct value find_in_json(struct lookup lookup, size_t *at)
{
    struct value line = lookup.line;
    bool goes_on = lookup.part < lookup.field->parts;
    if (*at == line.size)
        return missing;
    if (goes_on && line.text[*at] == '[')
        return find_in_array(lookup, *at + 1);
    if (goes_on && line.text[*at] == '{') {
        ++*at;
        return find_in_object(lookup, at);
    }
    struct token token = token_of_json(lookup.reader->kernels, line, *at);
    struct value word = text_of(line, token.place);
    if (!token.is_string &&
        (goes_on || !word.size || (word.size == 4 && !memcmp(word.text, "null", 4))))
        return missing;
    return find_in_token(lookup, token);
}

/* Where the text at `at` stops spelling `name`, if an = stands there; else 0. */
static size_t pair_key_end(struct value line, size_t at, struct value name)
{
    size_t size = 0;
    while (size < name.size && at + size < line.size && line.text[at + size] == name.text[size])
        size++;
    return at + size < line.size && line.text[at + size] == '=' ? at + size : 0;
}

static struct value find_in_pairs(struct lookup lookup, struct span object)
{
    const struct structure_kernels *kernels = lookup.reader->kernels;
    struct value line = lookup.line, first = parts_up_to(&lookup, lookup.part);
    struct value name = parts_up_to(&lookup, lookup.field->parts - 1);
    uint64_t seen = 0;
    bool in_string = false;
    for (size_t at = 0, end = object.start; at < line.size;) {
        if ((at = kernels->next_pair(line.text, at, end, first, &in_string)) == end) {
            at = end == line.size ? end : object.end;
            end = line.size;
            continue;
        }
        struct span key = {at, pair_may_start(line, at) ? pair_key_end(line, at, name) : 0};
        struct lookup rest = lookup;
        at++;
        if (!key.end || !(rest.part = part_after(&lookup, text_of(line, key), false, &seen)))
            continue;
        struct value found =
            find_in_token(rest, token_of_pair(kernels, line, key.end + 1, object.start));
        if (found.text)
            return found;
    }
    return missing;
}

static struct value find_in_line(struct lookup lookup)
{
    struct span object = {token_object_start(lookup.line), lookup.line.size};
    if (object.start < object.end) {
        object.end = object.start + 1;
        struct value found = find_in_object(lookup, &object.end);
        if (found.text)
            return found;
    }
    return find_in_pairs(lookup, object);
}

struct value field_find_key(struct field_reader *reader, const struct field *field,
                            struct value line)
{
    return find_in_line((struct lookup){reader, field, 0, line});
}
