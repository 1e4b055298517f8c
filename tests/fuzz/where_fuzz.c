/* libFuzzer target for the TEST of --where and for --measure. The input is one of those, a newline
   and a value. Addresses must be read as inet_pton reads them, and numbers as strtod does. */
#include <arpa/inet.h>
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "field/test.h"
#include "output/table/series.h"

static void check_address(const char *text, struct value value)
{
    uint8_t bytes[16] = {[10] = 0xFF, [11] = 0xFF};
    uint128 address;
    bool is_address =
        inet_pton(AF_INET, text, bytes + 12) == 1 || inet_pton(AF_INET6, text, bytes) == 1;
    assert(address_parse(value, &address) == is_address);
    for (size_t i = 0; is_address && i < sizeof bytes; i++)
        assert(bytes[i] == (uint8_t)(address >> (120 - 8 * i)));
}

static void check_order(const struct field_test *test, const char *text,
                        const struct number *number)
{
    int order = number_compare(number, &test->bound);
    assert(order == -number_compare(&test->bound, number));
    const char *bound = test->spelling + test->operand;
    if (number->kind || test->bound.kind || *text == '"' || *bound == '"')
        return;
    double left = strtod(text, NULL), right = strtod(bound, NULL);
    bool is_short = strlen(text) < 35 && strlen(bound) < 35;
    assert(!is_short || left == right || order == (left < right ? -1 : 1));
}

static void check_measure(const char *text, const struct number *number)
{
    struct measure measure;
    struct series series = {0};
    struct error error;
    if (measure_parse(&measure, text, &error)) {
        assert(series_add(&series, number, true));
        series_finish(&series, number->kind);
        for (size_t i = 0; i < measure.statistics.count; i++)
            if (measure.statistics.items[i].kind != STAT_MEAN &&
                series_has(&series, &measure.statistics.items[i]))
                assert(series_statistic(&series, &measure.statistics.items[i]) == series.min);
    }
    series_free(&series);
    measure_free(&measure);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1 + BLOCK_PAD, 1);
    if (size)
        memcpy(text, data, size);
    char *newline = strchr(text, '\n');
    const char *given = newline ? newline + 1 : text + size;
    if (newline)
        *newline = '\0';
    struct value value = {(const uint8_t *)given, strlen(given)};
    struct number number;
    bool is_number = number_parse(value, &number);
    struct field_test test;
    struct error error;
    size_t line;
    if (!field_test_parse(&test, text, &error))
        assert(error.offset <= strlen(text));
    else if (!test.list_file ||
             field_test_add_list(&test, (uint8_t *)strdup(given), value.size, &line, &error))
        assert(field_test_value(&test, value) != VERDICT_MISSING);
    if (is_number && test.kind == TEST_ORDER &&
        number_parse(
            (struct value){(const uint8_t *)text + test.operand, strlen(text + test.operand)},
            &test.bound))
        check_order(&test, given, &number);
    if (is_number)
        check_measure(text, &number);
    check_address(given, value);
    field_test_free(&test);
    free(text);
    return 0;
}
