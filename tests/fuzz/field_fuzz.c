/* libFuzzer target for the readers of fields. The input is a field's name, a newline and a line.
   The vector kernels must find what the plain scans find, whatever follows the line. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "field/field.h"

static void compare_walks(const struct field_reader readers[2], struct value line)
{
    struct key_walk walks[2] = {key_walk_begin(line), key_walk_begin(line)};
    for (bool more = true; more;) {
        struct keyed_value found[2];
        more = key_walk_next(&readers[0], &walks[0], &found[0]);
        assert(more == key_walk_next(&readers[1], &walks[1], &found[1]));
        assert(!more ||
               (found[0].key.start == found[1].key.start &&
                found[0].value.end == found[1].value.end &&
                found[0].value.start <= found[0].value.end && found[0].value.end <= line.size));
    }
}

static void compare(const struct field *field, struct value line, const char *delimiter)
{
    struct tuning tuning = tuning_default();
    struct field_reader readers[2];
    struct value found[2];
    for (size_t i = 0; i < 2; i++, tuning.off = FAST_STRUCTURE) {
        field_reader_init(
            &readers[i], &tuning,
            (struct value){(const uint8_t *)delimiter, delimiter ? strlen(delimiter) : 0});
        found[i] = field_find(&readers[i], field, line);
    }
    assert(!found[0].text == !found[1].text && found[0].size == found[1].size);
    assert(!found[0].text || !memcmp(found[0].text, found[1].text, found[0].size));
    struct span place;
    field_find_many(readers, field, (struct block){line.text, line.size + 1, false},
                    &(struct span){0, line.size}, 1, &place);
    assert(!field_place_is_value(line.text, place) ||
           (found[1].text == line.text + place.start && found[1].size == place.end - place.start));
    if (!delimiter)
        compare_walks(readers, line);
    field_reader_free(&readers[0]);
    field_reader_free(&readers[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *newline = size ? memchr(data, '\n', size) : NULL;
    if (!newline)
        return 0;
    char *name = strndup((const char *)data, (size_t)(newline - data));
    size_t at = 0, line_size = size - (size_t)(newline + 1 - data);
    uint8_t *text = malloc(line_size + BLOCK_PAD);
    memcpy(text, newline + 1, line_size);
    for (size_t i = 0; i < BLOCK_PAD; i++)
        text[line_size + i] = (uint8_t) "\"\\}{= ,a:"[(i + size) % 9];
    struct field field;
    struct error error;
    if (field_parse_name(&field, name, &at, ",", &error) && field.kind != FIELD_GROUP) {
        compare(&field, (struct value){text, line_size}, NULL);
        compare(&field, (struct value){text, line_size}, size % 4 ? "," : "\xC2\xA6");
    }
    free(field.name);
    free(text);
    free(name);
    return 0;
}
