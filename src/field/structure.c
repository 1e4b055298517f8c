#include "field/structure.h"

#include <stdlib.h>

#include "base/bitmap.h"

static size_t list_units(const uint64_t *marks, const uint64_t *ends, size_t size,
                         struct span *units)
{
    size_t count = 0;
    for (size_t at = 0; (at = bits_next(marks, at, size)) < size; at++)
        units[count++] = (struct span){bits_after_previous(ends, at), at};
    return count;
}

static struct span column(const uint8_t *text, size_t end, uint64_t index)
{
    struct span found = {0, 0};
    do {
        for (found.start = found.end; found.start < end && is_blank(text[found.start]);)
            found.start++;
        for (found.end = found.start; found.end < end && !is_blank(text[found.end]);)
            found.end++;
    } while (index-- && found.start < end);
    return found;
}

static size_t skip_delimiters(const uint8_t *text, size_t end, uint8_t delimiter, uint64_t *count)
{
    size_t start = 0;
    for (size_t at = 0; *count && at < end && text[at] != '"'; at++)
        if (text[at] == delimiter) {
            start = at + 1;
            --*count;
        }
    return start;
}

/* Moves past the byte at `at`, and past a quote or backslash that it escapes. */
static size_t step(const uint8_t *text, size_t at, size_t end, bool *in_string)
{
    *in_string ^= text[at] == '"';
    return at + 1 +
           (text[at] == '\\' && at + 1 < end && (text[at + 1] == '"' || text[at + 1] == '\\'));
}

static size_t string_end(const uint8_t *text, size_t at, size_t end, bool *escaped)
{
    *escaped = false;
    for (bool in_string = true; at < end && text[at] != '"'; at = step(text, at, end, &in_string))
        *escaped |= text[at] == '\\';
    return at;
}

static size_t next_member(const uint8_t *text, size_t at, size_t end, struct value key)
{
    size_t depth = 1;
    for (bool in_string = false; at < end; at = step(text, at, end, &in_string)) {
        if (in_string)
            continue;
        depth += text[at] == '{' || text[at] == '[';
        depth -= text[at] == '}' || text[at] == ']';
        if (!depth ||
            (depth == 1 && text[at] == '"' && key.text && may_be_key(text, at + 1, end, key)))
            break;
    }
    return at;
}

static size_t next_pair(const uint8_t *text, size_t at, size_t end, struct value key,
                        bool *in_string)
{
    while (at < end && (*in_string || text[at] == '"' || text[at] == '\\' ||
                        !is_key_of_pair(text, at, end, key)))
        at = step(text, at, end, in_string);
    return at;
}

const struct structure_kernels structure_plain = {
    list_units, column, skip_delimiters, string_end, next_member, next_pair, NULL, NULL};

void field_reader_init(struct field_reader *reader, const struct tuning *tuning,
                       struct value delimiter)
{
    bool is_fast = tuning_allows(tuning, FAST_STRUCTURE);
    *reader = (struct field_reader){is_fast ? structure_kernels(tuning->isa) : &structure_plain,
                                    is_fast, .delimiter = delimiter};
}

void field_find_many(struct field_reader *reader, const struct field *field, struct block block,
                     const struct span *lines, size_t count, struct span *places)
{
    /* With a line in every DENSE bytes, one look at the whole block is cheaper than one at each
     * line. */
    enum { DENSE = 1024 };
    if (reader->is_fast && field->kind == FIELD_COLUMN && field->number > 0 &&
        !reader->delimiter.text)
        reader->kernels->find_columns(block.text, lines, count, (uint64_t)field->number - 1,
                                      places);
    else if (reader->is_fast && field->parts == 1 && count > block.size / DENSE &&
             !memchr(block.text, '{', block.size))
        reader->kernels->find_words(block.text, lines, count,
                                    (struct value){field->name, field->size}, places);
    else if (count)
        memset(places, 0, count * sizeof *places);
}

void field_reader_free(struct field_reader *reader)
{
    for (size_t i = 0; i <= FIELD_MOST_PARTS; i++)
        free(reader->decoded[i].items);
}
