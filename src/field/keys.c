/* Finds a key: in the line's JSON object, or failing that among the key=value pairs outside it.

   A name such as a.b.c has parts. A key in the line may spell any number of the parts that are
   left, as "a", "a.b" or "a.b.c" do, and the rest is then sought in its value. */
#include <string.h>

#include "field/tokens.h"

static const struct value missing = {0};

/* The calls below seek the parts of the name from `part` on, in one line or string. */
struct lookup {
    struct field_reader *reader;
    const struct field *field;
    struct value line;
};

static struct value find_in_string(const struct lookup *lookup, size_t part);
static struct value find_in_json(const struct lookup *lookup, size_t part, size_t *at);

/* The name from part `first` up to the end of part `last`. */
static inline struct value parts_of(const struct field *field, size_t first, size_t last)
{
    size_t start = first ? field->part_ends[first - 1] + 1 : 0;
    return (struct value){field->name + start, field->part_ends[last] - start};
}

static inline struct value text_of(struct value line, struct span place)
{
    return (struct value){line.text + place.start, place.end - place.start};
}

/* The size of the start of `name` that the string `key` spells, or 0. */
static inline size_t spelled_size(struct value key, bool escaped, struct value name)
{
    if (!escaped)
        return key.size <= name.size && same_bytes(key.text, name.text, key.size) ? key.size : 0;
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

/* A key has spelled `size` bytes of the name, from `part` on. Returns the next part, or 0 if the
   key ends within a part. A duplicate key gives 0 too: `*seen` has a bit for each key so far. */
static inline size_t part_after(const struct field *field, size_t part, size_t size, uint64_t *seen)
{
    for (size_t last = part; last < field->parts; last++)
        if (parts_of(field, part, last).size == size && !(*seen >> last & 1)) {
            *seen |= UINT64_C(1) << last;
            return last + 1;
        }
    return 0;
}

/* The token's value, or if parts of the name are left, what they find in it as in a line. */
static inline struct value find_in_token(const struct lookup *lookup, size_t part,
                                         const struct token *token)
{
    struct value value = text_of(lookup->line, token->place);
    if (token->escaped)
        value = token_decode(lookup->reader, part, value);
    if (part == lookup->field->parts || !value.text)
        return token->is_cut ? missing : value;
    while (value.size && (value.text[value.size - 1] == '\n' || value.text[value.size - 1] == '\r'))
        value.size--;
    struct value found =
        find_in_string(&(struct lookup){lookup->reader, lookup->field, value}, part);
    return token->is_cut && found.text && found.text + found.size == value.text + value.size
               ? missing
               : found;
}

/* `*at` is just inside the object. If nothing is found, it is left just after the object. */
static struct value find_in_object(const struct lookup *lookup, size_t part, size_t *at)
{
    const struct structure_kernels *kernels = lookup->reader->kernels;
    const struct field *field = lookup->field;
    struct value line = lookup->line, first = parts_of(field, part, part);
    uint64_t seen = 0;
    while ((*at = kernels->next_member(line.text, *at, line.size, first)) < line.size) {
        if (line.text[(*at)++] != '"')
            break;
        bool escaped;
        struct span key = {*at, kernels->string_end(line.text, *at, line.size, &escaped)};
        *at = skip_json_space(line, key.end + (key.end < line.size));
        if (*at == line.size || line.text[*at] != ':')
            continue;
        size_t size =
            spelled_size(text_of(line, key), escaped, parts_of(field, part, field->parts - 1));
        size_t rest = part_after(field, part, size, &seen);
        *at = skip_json_space(line, *at + 1);
        struct value found = rest ? find_in_json(lookup, rest, at) : missing;
        if (found.text)
            return found;
    }
    return missing;
}

/* `at` is just inside the array. */
static struct value find_in_array(const struct lookup *lookup, size_t part, size_t at)
{
    struct value line = lookup->line, digits = parts_of(lookup->field, part, part);
    size_t index = 0;
    for (size_t i = 0; i < digits.size; i++) {
        if (digits.text[i] < '0' || digits.text[i] > '9' || index > line.size)
            return missing;
        index = 10 * index + (size_t)(digits.text[i] - '0');
    }
    for (at = skip_json_space(line, at); index; index--) {
        at = skip_json_space(line, token_of_json(lookup->reader->kernels, line, at).end);
        if (at == line.size || line.text[at] != ',')
            return missing;
        at = skip_json_space(line, at + 1);
    }
    return find_in_json(lookup, part + 1, &at);
}

/* For the JSON value at `*at`, which is left there or just after the value. */
static struct value find_in_json(const struct lookup *lookup, size_t part, size_t *at)
{
    struct value line = lookup->line;
    bool goes_on = part < lookup->field->parts;
    if (*at == line.size)
        return missing;
    if (goes_on && line.text[*at] == '[')
        return find_in_array(lookup, part, *at + 1);
    if (goes_on && line.text[*at] == '{') {
        ++*at;
        return find_in_object(lookup, part, at);
    }
    struct token token = token_of_json(lookup->reader->kernels, line, *at);
    struct value word = text_of(line, token.place);
    if (!token.is_string &&
        (goes_on || !word.size || (word.size == 4 && !memcmp(word.text, "null", 4))))
        return missing;
    return find_in_token(lookup, part, &token);
}

/* How much of `name` the text at `at` spells, if an = follows that; else 0. The first `size` bytes
 * are known to agree. */
static inline size_t pair_key_size(struct value line, size_t at, struct value name, size_t size)
{
    while (size < name.size && at + size < line.size && line.text[at + size] == name.text[size])
        size++;
    return at + size < line.size && line.text[at + size] == '=' ? size : 0;
}

static inline __attribute__((always_inline)) struct value
find_in_pairs(const struct lookup *lookup, size_t part, struct span object)
{
    const struct structure_kernels *kernels = lookup->reader->kernels;
    struct value line = lookup->line, first = parts_of(lookup->field, part, part);
    struct value name = parts_of(lookup->field, part, lookup->field->parts - 1);
    uint64_t seen = 0;
    bool in_string = false;
    for (size_t at = 0, end = object.start; at < line.size;) {
        if ((at = kernels->next_pair(line.text, at, end, first, &in_string)) == end) {
            if (end < line.size && (!in_string || token_object_has_key(kernels, line, end)))
                at = object.end;
            end = line.size;
            continue;
        }
        size_t size = pair_may_start(line, at) ? pair_key_size(line, at, name, first.size) : 0;
        size_t rest = part_after(lookup->field, part, size, &seen), start = ++at + size;
        if (!rest)
            continue;
        struct token token = token_of_pair(kernels, line, start, object.start);
        struct value found = find_in_token(lookup, rest, &token);
        if (found.text)
            return found;
    }
    return missing;
}

/* It is inlined so that the search for a whole name, where `part` is 0, is compiled apart. */
static inline __attribute__((always_inline)) struct value find_in_line(const struct lookup *lookup,
                                                                       size_t part)
{
    struct span object = {token_object_start(lookup->line), lookup->line.size};
    if (object.start < object.end) {
        object.end = object.start + 1;
        struct value found = find_in_object(lookup, part, &object.end);
        if (found.text)
            return found;
    }
    return find_in_pairs(lookup, part, object);
}

static struct value find_in_string(const struct lookup *lookup, size_t part)
{
    return find_in_line(lookup, part);
}

struct value field_find_key(struct field_reader *reader, const struct field *field,
                            struct value line)
{
    return find_in_line(&(struct lookup){reader, field, line}, 0);
}
