#include "search/report/field_rows.h"

#include "output/json.h"

struct value field_of_row(struct tester *tester, const struct field *field,
                          const struct printed_line *unit, size_t match)
{
    size_t stride = tester->options->group_count;
    struct value text = {unit->block + unit->place.start, unit->place.end - unit->place.start};
    if (field->kind != FIELD_GROUP)
        return unit->span_count > 1 ? tester_find_once(tester, field, text)
                                    : tester_find(tester, field, text);
    if (!is_main_match(unit, match))
        return (struct value){0};
    return value_of_group(field, unit->block, unit->spans[match],
                          stride ? unit->groups + match * stride : NULL);
}

/* Whether any of the bytes of `word` is a control character or a backslash. */
static inline bool any_needs_escape(uint64_t word)
{
    const uint64_t ones = UINT64_MAX / 255;
    return ((word - ones * ' ') | ((word ^ ones * '\\') - ones) | ((word ^ ones * 0x7F) - ones)) &
           ~word & ones * 0x80;
}

static void put_escaped(struct value value, struct buffer *out)
{
    static const char named[] = "\t\n\r\\", hex[] = "0123456789ABCDEF";
    size_t plain = 0;
    for (size_t at = 0; at < value.size;) {
        if (!any_needs_escape(word_at(value.text + at))) {
            at += sizeof(uint64_t);
            continue;
        }
        uint8_t byte = value.text[at++];
        if (byte >= ' ' && byte != '\\' && byte != 0x7F)
            continue;
        buffer_put(out, value.text + plain, at - 1 - plain);
        plain = at;
        const char *found = memchr(named, byte, sizeof named - 1);
        if (found)
            buffer_put(out, (char[]){'\\', "tnr\\"[found - named]}, 2);
        else
            buffer_put(out, (char[]){'\\', 'x', hex[byte >> 4], hex[byte & 15]}, 4);
    }
    buffer_put_short(out, value.text + plain, value.size - plain);
}

bool field_row_put(struct tester *tester, const struct printed_line *unit, size_t match,
                   struct buffer *out)
{
    const struct search_options *options = tester->options;
    bool any = false;
    for (size_t i = 0; i < options->fields.count; i++) {
        struct value value = field_of_row(tester, &options->fields.items[i], unit, match);
        if (i)
            buffer_put_byte(out, '\t');
        if (value.text)
            put_escaped(value, out);
        any |= value.text != NULL;
    }
    return any;
}

/* Moves the start of `row` forward to `start`, which in a record may be on a later line. */
static void move_row(const struct search_options *options, struct printed_line *row, size_t start)
{
    const struct reader_options *reader = &options->reader;
    size_t distance = start - row->place.start;
    if (options->style.numbers && search_needs(options, NEED_RECORDS))
        row->number +=
            reader->scan->count_byte(row->block + row->place.start, distance, reader->terminator);
    row->offset += distance;
    row->place.start = start;
}

void field_rows_print(struct tester *tester, const struct label *label,
                      const struct printed_line *unit, struct buffer *scratch, struct buffer *out)
{
    const struct style *style = &tester->options->style;
    bool of_matches = tester->options->rows_of_matches && unit->selected;
    bool is_bare = style_is_bare(style, label);
    struct printed_line row = *unit;
    for (size_t i = 0; i < (of_matches ? unit->span_count : 1); i++) {
        scratch->size = 0;
        if ((of_matches && !is_main_match(unit, i)) || !field_row_put(tester, unit, i, scratch))
            continue;
        if (!is_bare && of_matches)
            move_row(tester->options, &row, unit->spans[i].start);
        if (!is_bare)
            print_line_prefix(style, label, &row, out);
        buffer_put_byte(scratch, style->terminator);
        buffer_put(out, scratch->bytes, scratch->size);
    }
    out->failed |= scratch->failed;
}

void field_row_put_json(void *tester, const struct printed_line *unit, size_t match,
                        struct buffer *out)
{
    const struct search_options *options = ((struct tester *)tester)->options;
    for (size_t i = 0; i < options->fields.count; i++) {
        const struct field *field = &options->fields.items[i];
        struct value value = field_of_row(tester, field, unit, match);
        buffer_put_string(out, i ? "," : ",\"fields\":{");
        json_text(field->spelling.text, field->spelling.size, out);
        buffer_put_byte(out, ':');
        json_text(value.text, value.size, out);
    }
    buffer_put_byte(out, '}');
}

static bool any_line_has(struct tester *tester, const struct field *field, struct block block)
{
    const struct reader_options *reader = &tester->options->reader;
    for (size_t at = 0, end; field->kind == FIELD_KEY && at < block.size; at = end + 1) {
        end = reader->scan->line_end(block.text, at, reader->terminator);
        if (field_find(&tester->reader, field, (struct value){block.text + at, end - at}).text)
            return true;
    }
    return field->kind != FIELD_KEY;
}

/* Names the keys of the first line that has any. */
static void hint_at_keys(struct tester *tester, const struct field *field, struct block block)
{
    enum { MOST_KEYS = 10 };
    const struct reader_options *reader = &tester->options->reader;
    char keys[256] = "";
    for (size_t at = 0, end, used = 0; !used && at < block.size; at = end + 1) {
        end = reader->scan->line_end(block.text, at, reader->terminator);
        struct key_walk walk = key_walk_begin((struct value){block.text + at, end - at});
        struct keyed_value found;
        for (size_t i = 0;
             i < MOST_KEYS && used < sizeof keys && key_walk_next(&tester->reader, &walk, &found);
             i++)
            used += (size_t)snprintf(
                keys + used, sizeof keys - used, "%s%s", i ? ", " : "",
                notice_quote(block.text + at + found.key.start, found.key.end - found.key.start)
                    .text);
    }
    notice_keep(
        tester->options->notices, "none of the first lines has the key '%.*s'; %s%s",
        (int)field->spelling.size, (const char *)field->spelling.text,
        *keys ? "some that they have are: "
              : "they have no JSON and no key=value pairs, and a column is named by its number",
        keys);
}

void field_keys_check(struct tester *tester, struct block block)
{
    const struct search_options *options = tester->options;
    size_t tests = options->where.count, printed = tests + options->fields.count;
    for (size_t i = 0; i < printed + options->table_shape.measures.count; i++) {
        const struct field *field = i < tests ? &options->where.items[i].test.field
                                    : i < printed
                                        ? &options->fields.items[i - tests]
                                        : &options->table_shape.measures.items[i - printed].field;
        if (!(i < tests && field_test_wants_missing(&options->where.items[i].test)) &&
            !any_line_has(tester, field, block)) {
            hint_at_keys(tester, field, block);
            return;
        }
    }
}
