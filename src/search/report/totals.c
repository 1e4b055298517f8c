#include "search/report/totals.h"

#include <stdlib.h>

bool totals_init(struct totals *totals, struct tester *tester)
{
    *totals = (struct totals){.tester = tester};
    return table_writer_init(&totals->writer, tester->options->table);
}

void totals_free(struct totals *totals)
{
    table_writer_free(&totals->writer);
    free(totals->text.bytes);
}

static const struct value no_text = {(const uint8_t *)"", 0};

/* A unit before the first stamp is in no span of time. */
static inline bool is_in_no_row(const struct totals *totals, instant time)
{
    return totals->writer.rows.has_times && time == INSTANT_NONE;
}

bool totals_count(struct totals *totals, instant time, size_t pattern, uint64_t count)
{
    uint8_t room[2 * sizeof(uint64_t)] = {0};
    bool has_text = totals->writer.table->shape->text;
    return !count || is_in_no_row(totals, time) ||
           table_add(&totals->writer, time, has_text ? table_pattern_text(pattern, room) : no_text,
                     count);
}

static inline bool add_row(struct totals *totals, const struct printed_line *unit, size_t match,
                           instant time, struct value text)
{
    const struct table_shape *shape = totals->writer.table->shape;
    struct row *row = table_add(&totals->writer, time, text, 1);
    for (size_t i = 0; row && i < shape->measures.count; i++)
        if (!table_measure(
                &totals->writer, row, i,
                field_of_row(totals->tester, &shape->measures.items[i].field, unit, match)))
            return false;
    return row;
}

/* What --tally counts: the row of --field, the replacement, or the match. It may be missing. */
static inline struct value text_of_row(struct totals *totals, const struct printed_line *unit,
                                       size_t match)
{
    const struct search_options *options = totals->tester->options;
    struct buffer *text = &totals->text;
    if (!options->fields.count && !options->style.replacement)
        return (struct value){unit->block + unit->spans[match].start,
                              unit->spans[match].end - unit->spans[match].start};
    text->size = 0;
    if (options->style.replacement)
        print_replacement(&options->style, unit, match, text);
    else if (!field_row_put(totals->tester, unit, match, text))
        return (struct value){0};
    size_t size = text->size;
    buffer_put(text, &(uint64_t){0}, sizeof(uint64_t)); /* the table reads whole words */
    return (struct value){text->failed ? NULL : text->bytes, size};
}

bool totals_add(struct totals *totals, const struct printed_line *unit, instant time)
{
    const struct search_options *options = totals->tester->options;
    enum table_text kind = options->table_shape.text;
    size_t count = is_in_no_row(totals, time) ? 0 : options->rows_of_matches ? unit->span_count : 1;
    if (kind == TEXT_PATTERN && count > 1 && unit->pattern_count > 1 &&
        notice_is_wanted(options->notices, NOTICE_MIXED_MATCHES))
        notice(options->notices, NOTICE_MIXED_MATCHES,
               "where a line matches several patterns, --count-each measures all its matches for "
               "each of them; to keep them apart, give one pattern at a time");
    for (size_t match = 0; match < count; match++) {
        uint8_t room[2 * sizeof(uint64_t)] = {0};
        for (size_t i = 0; i < (kind == TEXT_PATTERN ? unit->pattern_count : 1); i++) {
            struct value text = kind == TEXT_FREE      ? text_of_row(totals, unit, match)
                                : kind == TEXT_PATTERN ? table_pattern_text(unit->patterns[i], room)
                                                       : no_text;
            if (text.text && !add_row(totals, unit, match, time, text))
                return false;
        }
    }
    return !totals->text.failed;
}

bool totals_print(const struct search_options *options, const struct query *query, size_t threads,
                  struct buffer *out, bool *has_rows, struct error *error)
{
    size_t count = options->table_shape.text == TEXT_PATTERN ? query->terms.items[0].count : 0;
    struct value *patterns = malloc((count + 1) * sizeof *patterns);
    if (!patterns)
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++)
        patterns[i] = (struct value){query->patterns[i].text, query->patterns[i].size};
    bool printed = table_print(
        options->table, &(struct table_printing){patterns, count, threads, options->notices, out},
        has_rows, error);
    free(patterns);
    return printed;
}
