#include "search/select/field_tests.h"

#include <stdlib.h>

#include "field/structure.h"

enum {
    FILTER_REST = 15, /* blocks that skip a filter after it has let most lines through */
    /* With a line to parse in every DENSE bytes, listing all lines is cheaper than finding the
       start of each. */
    DENSE = 1024,
    SUBSTITUTE = 0x1A,
};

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
    free(tester->places.items);
    free(tester->verdicts.items);
    lines_free(&tester->values);
    free(tester->value_ends.items);
    free(tester->matched.items);
    for (size_t i = 0; i < tester->kept.count; i++)
        free(tester->kept.items[i].copy.items);
    free(tester->kept.items);
}

void known_values_free(struct known_values *known)
{
    for (size_t i = 0; i < known->tests; i++)
        free(known->of_test[i].items);
    free(known->of_test);
}

bool tester_begin(struct tester *tester, struct known_values *known, const uint8_t *text,
                  bool fills)
{
    size_t tests = tester->options->where.count;
    if (fills && tests && !known->of_test &&
        (known->of_test = calloc(tests, sizeof *known->of_test)))
        known->tests = tests;
    tester->known = known && known->of_test ? known : NULL;
    tester->known_text = text;
    for (size_t i = 0; i < tester->kept.count; i++)
        tester->kept.items[i].unit = NULL;
    for (size_t i = 0; tester->known && i < tests; i++) {
        tester->scanners[i].next_known = 0;
        known->of_test[i].count = fills ? 0 : known->of_test[i].count;
    }
    return !fills || !tests || tester->known;
}

static inline struct value find_in_unit(struct tester *tester, const struct field *field,
                                        struct value unit)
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

struct value tester_find(struct tester *tester, const struct field *field, struct value unit)
{
    if (field->test && tester->known) {
        const span_list *places = &tester->known->of_test[field->test - 1];
        size_t *next = &tester->scanners[field->test - 1].next_known,
               start = (size_t)(unit.text - tester->known_text);
        while (*next < places->count && places->items[*next].start < start)
            ++*next;
        if (*next < places->count && places->items[*next].end <= start + unit.size)
            return (struct value){tester->known_text + places->items[*next].start,
                                  places->items[*next].end - places->items[*next].start};
    }
    return find_in_unit(tester, field, unit);
}

struct value tester_find_once(struct tester *tester, const struct field *field, struct value unit)
{
    size_t index = 0;
    while (index < tester->kept.count && tester->kept.items[index].field != field)
        index++;
    if (index == tester->kept.count &&
        !VECTOR_PUSH(&tester->kept, (struct kept_value){.field = field}))
        return tester_find(tester, field, unit);
    struct kept_value *kept = &tester->kept.items[index];
    if (kept->unit == unit.text)
        return kept->value;
    /* The reader may overwrite a decoded value when it finds the next field. */
    struct value value = tester_find(tester, field, unit);
    if (value.text && !VECTOR_RESERVE(&kept->copy, value.size + BLOCK_PAD))
        return value;
    if (value.text)
        value.text = memcpy(kept->copy.items, value.text, value.size);
    kept->unit = unit.text;
    return kept->value = value;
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
    if (value.text && verdict == VERDICT_TO_MATCHER)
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
static bool narrow_units(struct tester *tester, size_t index, struct block block, uint64_t *marks,
                         struct error *error)
{
    const struct field_test *test = &tester->options->where.items[index].test;
    const struct span *units = tester->units.items;
    size_t count = tester->units.count;
    span_list *known = test->field.test ? &tester->known->of_test[index] : NULL;
    if (!begin_verdicts(tester, count, error) || !VECTOR_RESERVE(&tester->places, count) ||
        (known && !VECTOR_RESERVE(known, count)))
        return error_no_memory(error);
    if (tester->reader.is_fast)
        tuning_note(&tester->options->reader.tuning, FAST_STRUCTURE);
    struct span *places = tester->places.items;
    bool of_lines = !search_needs(tester->options, NEED_RECORDS);
    field_find_many(&tester->reader, &test->field, block, units, of_lines ? count : 0, places);
    for (size_t i = 0; i < count; i++) {
        struct value value =
            of_lines && field_place_is_value(block.text, places[i])
                ? (struct value){block.text + places[i].start, places[i].end - places[i].start}
                : find_in_unit(
                      tester, &test->field,
                      (struct value){block.text + units[i].start, units[i].end - units[i].start});
        add_verdict(tester, test, value);
        /* A value that was decoded lies elsewhere. */
        size_t start = (uintptr_t)value.text - (uintptr_t)block.text;
        if (known && start < block.size)
            known->items[known->count++] = (struct span){start, start + value.size};
    }

    if (!finish_verdicts(tester, index, units, error))
        return false;
    for (size_t i = 0; i < count; i++)
        marks[units[i].end / 64] &=
            ~((uint64_t)(tester->verdicts.items[i] != VERDICT_PASSES) << units[i].end % 64);
    return true;
}

bool tester_filters(const struct tester *tester, size_t test)
{
    return tester->scanners[test].filter && !tester->scanners[test].rest &&
           search_may(tester->options, SHORTCUT_FILTER);
}

bool tester_mark_candidates(struct tester *tester, size_t test, struct block block, uint64_t *marks,
                            struct error *error)
{
    return tester->scanners[test].has_filtered =
               scanner_mark(tester->scanners[test].filter, block, marks, error);
}

bool tester_narrow_lines(struct tester *tester, size_t test, struct block block,
                         const uint64_t *ends, uint64_t *marks, struct error *error)
{
    const struct reader_options *reader = &tester->options->reader;
    struct test_scanners *scanners = &tester->scanners[test];
    bool has_filtered = scanners->has_filtered, filters = tester_filters(tester, test);
    size_t before = reader->scan->count_bits(marks, block.size);
    scanners->has_filtered = false;
    scanners->rest -= scanners->rest > 0;
    if (filters && !has_filtered && before &&
        !scanner_narrow(scanners->filter, block, marks, error))
        return false;
    size_t count = filters && !has_filtered ? reader->scan->count_bits(marks, block.size) : before;
    if (!VECTOR_RESERVE(&tester->units, count + 1))
        return error_no_memory(error);
    struct span *units = tester->units.items;
    tester->units.count = ends && count > block.size / DENSE
                              ? tester->reader.kernels->list_units(marks, ends, block.size, units)
                          : count
                              ? reader->scan->list_lines(block, marks, reader->terminator, units)
                              : 0;
    if (filters) {
        size_t bytes = 0;
        for (size_t i = 0; has_filtered && i < count; i++)
            bytes += units[i].end + 1 - units[i].start;
        bool is_idle = has_filtered ? bytes > block.size / 2 : count > before / 2;
        scanners->rest = is_idle && !reader->tuning.eager ? FILTER_REST : 0;
        tuning_note(&reader->tuning, FAST_FILTER);
    }
    return narrow_units(tester, test, block, marks, error);
}

bool tester_mark_records(struct tester *tester, size_t test, struct block block,
                         const uint64_t *ends, uint64_t *marks, struct error *error)
{
    if (!VECTOR_RESERVE(&tester->units,
                        tester->options->reader.scan->count_bits(ends, block.size) + 1))
        return error_no_memory(error);
    tester->units.count =
        tester->reader.kernels->list_units(ends, ends, block.size, tester->units.items);
    return narrow_units(tester, test, block,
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
