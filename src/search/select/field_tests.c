#include "search/select/field_tests.h"

#include <stdlib.h>

enum { FILTER_REST = 15, SUBSTITUTE = 0x1A };

bool tester_init(struct tester *tester, const struct search_options *options)
{
    size_t count = options->where.count;
    *tester = (struct tester){.options = options};
    field_reader_init(&tester->reader, &options->reader.tuning, options->delimiter);
    if (count && !(tester->scanners = calloc(count, sizeof *tester->scanners)))
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct where_test *where = &options->where.items[i];
        if ((where->matcher && !(tester->scanners[i].values = scanner_new(where->matcher))) ||
            (where->filter && !(tester->scanners[i].filter = scanner_new(where->filter))))
            return false;
    }
    return true;
}

void tester_free(struct tester *tester)
{
    for (size_t i = 0; tester->scanners && i < tester->options->where.count; i++) {
        scanner_free(tester->scanners[i].values);
        scanner_free(tester->scanners[i].filter);
    }
    free(tester->scanners);
    field_reader_free(&tester->reader);
    free(tester->units.items);
    free(tester->verdicts.items);
    lines_free(&tester->values);
    free(tester->value_ends.items);
    free(tester->matched.items);
}

struct value tester_find(struct tester *tester, const struct field *field, struct value unit)
{
    const struct reader_options *reader = &tester->options->reader;
    if (!search_needs(tester->options, NEED_RECORDS))
        return field_find(&tester->reader, field, unit);
    struct value value = {0};
    for (size_t at = 0, end; !value.text && at <= unit.size; at = end + 1) {
        end = reader->scan->line_end(unit.text, at, reader->terminator);
        value = field_find(&tester->reader, field, (struct value){unit.text + at, end - at});
    }
    return value;
}

static bool begin_verdicts(struct tester *tester, size_t count, struct error *error)
{
    tester->verdicts.count = tester->value_ends.count = 0;
    tester->reader.failed = false;
    lines_clear(&tester->values, 0);
    return VECTOR_RESERVE(&tester->verdicts, count) || error_no_memory(error);
}

/* A NUL ends each value, so one within it is matched as the control character SUB. */
static bool gather(struct tester *tester, struct value value)
{
    struct lines *values = &tester->values;
    if (!lines_reserve(values, value.size + 1))
        return false;
    uint8_t *copy = memcpy(values->text + values->size, value.text, value.size);
    for (uint8_t *nul = copy; (nul = memchr(nul, 0, (size_t)(copy + value.size - nul)));)
        *nul = SUBSTITUTE;
    copy[value.size] = 0;
    values->size += value.size + 1;
    return VECTOR_PUSH(&tester->value_ends, values->size - 1);
}

static inline void add_verdict(struct tester *tester, const struct field_test *test,
                               struct value value)
{
    struct notices *notices = tester->options->notices;
    enum verdict verdict = field_test_value(test, value);
    if (verdict == VERDICT_TO_MATCHER)
        tester->reader.failed |= !gather(tester, value);
    if (verdict == VERDICT_NO_NUMBER && notice_is_wanted(notices, NOTICE_UNTESTED_VALUE))
        notice(notices, NOTICE_UNTESTED_VALUE,
               "--where='%s' fails on values such as '%s', which is not %s", test->spelling,
               notice_quote(value.text, value.size).text, number_kind_phrase(test->bound.kind));
    tester->verdicts.items[tester->verdicts.count++] = (uint8_t)verdict;
}

/* Runs the matcher on the values that wait for it. `places` are where the values come from. */
static bool finish_verdicts(struct tester *tester, size_t test, const struct span *places,
                            struct error *error)
{
    const struct lines *values = &tester->values;
    if (tester->reader.failed || (values->size && !bitmap_reset(&tester->matched, values->size)))
        return error_no_memory(error);
    if (!values->size)
        return true;
    struct block block = {
        values->text, values->size,
        tester->options->reader.scan->text_flags(values->text, values->size).ascii};
    bool done = scanner_mark(tester->scanners[test].values, block, tester->matched.items, error);
    bool negated = tester->options->where.items[test].test.negated;
    const size_t *end = tester->value_ends.items;
    for (size_t i = 0; i < tester->verdicts.count; i++) {
        if (tester->verdicts.items[i] != VERDICT_TO_MATCHER)
            continue;
        if (!done && error->offset <= *end) {
            error->offset = places[i].start;
            break;
        }
        tester->verdicts.items[i] =
            bits_test(tester->matched.items, *end++) != negated ? VERDICT_PASSES : VERDICT_FAILS;
    }
    return done;
}

/* Gives a verdict on each of tester->units, and clears the marks of those that do not pass. */
static bool narrow_units(struct tester *tester, size_t index, const uint8_t *text, uint64_t *marks,
                         struct error *error)
{
    const struct field_test *test = &tester->options->where.items[index].test;
    const struct span *units = tester->units.items;
    size_t count = tester->units.count;
    if (!begin_verdicts(tester, count, error))
        return false;
    if (tester->reader.is_fast)
        tuning_note(&tester->options->reader.tuning, FAST_STRUCTURE);
    for (size_t i = 0; i < count; i++)
        add_verdict(
            tester, test,
            tester_find(tester, &test->field,
                        (struct value){text + units[i].start, units[i].end - units[i].start}));
    if (!finish_verdicts(tester, index, units, error))
        return false;
    for (size_t i = 0; i < count; i++)
        marks[units[i].end / 64] &=
            ~((uint64_t)(tester->verdicts.items[i] != VERDICT_PASSES) << units[i].end % 64);
    return true;
}

bool tester_narrow_lines(struct tester *tester, size_t test, struct block block, uint64_t *marks,
                         struct error *error)
{
    const struct reader_options *reader = &tester->options->reader;
    struct test_scanners *scanners = &tester->scanners[test];
    size_t count = reader->scan->count_bits(marks, block.size);
    if (scanners->rest) {
        scanners->rest--;
    } else if (count && scanners->filter && search_may(tester->options, SHORTCUT_FILTER)) {
        size_t before = count;
        if (!scanner_narrow(scanners->filter, block, marks, error))
            return false;
        tuning_note(&reader->tuning, FAST_FILTER);
        count = reader->scan->count_bits(marks, block.size);
        scanners->rest = count > before / 2 && !reader->tuning.eager ? FILTER_REST : 0;
    }
    if (!VECTOR_RESERVE(&tester->units, count))
        return error_no_memory(error);
    tester->units.count =
        count ? reader->scan->list_lines(block, marks, reader->terminator, tester->units.items) : 0;
    return narrow_units(tester, test, block.text, marks, error);
}

bool tester_mark_records(struct tester *tester, size_t test, struct block block,
                         const uint64_t *ends, uint64_t *marks, struct error *error)
{
    tester->units.count = 0;
    for (size_t at = 0, end; at < block.size; at = end + 1) {
        end = bits_next(ends, at, block.size);
        if (!VECTOR_PUSH(&tester->units, (struct span){at, end}))
            return error_no_memory(error);
    }
    return narrow_units(tester, test, block.text,
                        memcpy(marks, ends, bits_words(block.size) * sizeof *ends), error);
}

bool tester_drop_matches(struct tester *tester, const uint8_t *text, span_list *spans,
                         span_list *groups, struct error *error)
{
    size_t stride = tester->options->group_count;
    for (size_t index = 0; index < tester->options->where.count; index++) {
        const struct field_test *test = &tester->options->where.items[index].test;
        if (test->field.kind != FIELD_GROUP)
            continue;
        if (!begin_verdicts(tester, spans->count, error))
            return false;
        for (size_t i = 0; i < spans->count; i++)
            add_verdict(tester, test,
                        value_of_group(&test->field, text, spans->items[i],
                                       stride ? groups->items + i * stride : NULL));
        if (!finish_verdicts(tester, index, spans->items, error))
            return false;
        size_t kept = 0;
        for (size_t i = 0; i < spans->count; i++) {
            for (size_t k = 0; k < stride; k++)
                groups->items[kept * stride + k] = groups->items[i * stride + k];
            spans->items[kept] = spans->items[i];
            kept += verdict_holds(tester->verdicts.items[i], field_test_wants_missing(test));
        }
        spans->count = kept;
        if (stride)
            groups->count = kept * stride;
    }
    return true;
}
