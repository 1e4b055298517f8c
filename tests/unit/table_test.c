#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "output/table/table.h"

TestSuite(table, .timeout = 60);

/* A table that two threads add to. */
struct rig {
    struct table_shape shape;
    struct table *table;
    struct table_writer writers[2];
};

static void start(struct rig *rig, struct table_shape shape)
{
    rig->shape = shape;
    rig->shape.terminator = '\n';
    rig->shape.most_rows = shape.most_rows ? shape.most_rows : UINT64_MAX;
    cr_assert(rig->table = table_new(&rig->shape));
    cr_assert(table_writer_init(&rig->writers[0], rig->table) &&
              table_writer_init(&rig->writers[1], rig->table));
}

static void add(struct table_writer *writer, instant time, const char *text, uint64_t count)
{
    uint8_t padded[64];
    memset(padded, (int)count, sizeof padded);
    size_t size = strlen(text);
    for (size_t i = 0; i < size; i++)
        padded[i] = (uint8_t)text[i];
    if (!table_add(writer, time, (struct value){padded, size}, count))
        cr_assert_fail("no memory");
}

/* The text lasts until the next call. */
static const struct buffer *finish(struct rig *rig)
{
    static struct buffer out;
    struct error error;
    bool has_rows;
    out.size = 0;
    for (size_t i = 0; i < 2; i++) {
        cr_assert(table_merge(&rig->writers[i]));
        table_writer_free(&rig->writers[i]);
    }
    cr_assert(table_print(rig->table, &(struct table_printing){.threads = 3, .out = &out},
                          &has_rows, &error));
    buffer_put_byte(&out, 0);
    table_free(rig->table);
    return &out;
}

Test(table, a_tally_ranks_by_count_and_then_by_bytes)
{
    struct rig rig;
    start(&rig, (struct table_shape){.text = TEXT_FREE});
    add(&rig.writers[0], 0, "12345678b", 2);
    add(&rig.writers[0], 0, "\xC3\xA9", 2);
    add(&rig.writers[0], 0, "z", 1);
    add(&rig.writers[1], 0, "z", 2);
    add(&rig.writers[1], 0, "12345678a", 2);
    add(&rig.writers[1], 0, "12345678", 2);
    cr_expect_str_eq((char *)finish(&rig)->bytes,
                     "3\tz\n2\t12345678\n2\t12345678a\n2\t12345678b\n2\t\xC3\xA9\n");
}

Test(table, a_large_tally_is_in_order_however_long_its_texts_agree)
{
    enum { TEXTS = 2000, COUNTS = 3 };
    static const size_t shared[] = {0, 5, 8, 300};
    for (size_t k = 0; k < sizeof shared / sizeof *shared; k++) {
        struct rig rig;
        start(&rig, (struct table_shape){.text = TEXT_FREE});
        struct buffer expected = {0};
        uint8_t text[320] = {0}; /* they begin with NULs */
        for (uint64_t count = COUNTS; count; count--)
            for (uint64_t i = count; i < TEXTS; i += COUNTS) {
                size_t size = shared[k] + (size_t)sprintf((char *)text + shared[k], "%04d", (int)i);
                cr_assert(table_add(rig.writers, 0, (struct value){text, size}, count << 9));
                buffer_put_number(&expected, count << 9);
                buffer_put_byte(&expected, '\t');
                buffer_put(&expected, text, size);
                buffer_put_byte(&expected, '\n');
            }
        const struct buffer *out = finish(&rig);
        cr_assert_eq(out->size - 1, expected.size);
        cr_expect_arr_eq(out->bytes, expected.bytes, expected.size);
        free(expected.bytes);
    }
}

/* There are enough for writers to merge on the way, and for the sort to use threads. */
Test(table, many_texts_stay_apart_and_the_first_rows_can_be_had_alone)
{
    enum { TEXTS = 150000, STEP = 7919 };
    static const size_t wanted[] = {TEXTS, 1000};
    for (size_t k = 0; k < 2; k++) {
        struct rig rig;
        start(&rig, (struct table_shape){.text = TEXT_FREE, .most_rows = wanted[k]});
        char text[32];
        for (size_t i = 0; i < (size_t)3 * TEXTS; i++) {
            (void)snprintf(text, sizeof text, "%06zu", i * STEP % TEXTS);
            add(&rig.writers[i / 1001 % 2], 0, text, 1);
        }
        const struct buffer *out = finish(&rig);
        cr_assert_eq(out->size - 1, 9 * wanted[k]);
        for (size_t i = 0; i < wanted[k]; i++)
            if (snprintf(text, sizeof text, "3\t%06zu\n", i) != 9 ||
                memcmp(out->bytes + 9 * i, text, 9) != 0)
                cr_assert_fail("row %zu is wrong", i);
    }
}

static const char *by_the_minute(size_t columns, bool utf8, int minutes_apart)
{
    const instant first = 1774771230 * ONE_SECOND;
    struct rig rig;
    cr_assert_not(setenv("TZ", "EET-2", 1));
    tzset();
    start(&rig, (struct table_shape){ONE_MINUTE, .columns = columns, .utf8 = utf8});
    add(&rig.writers[0], first + minutes_apart * ONE_MINUTE, "", 1);
    add(&rig.writers[0], first, "", 60);
    add(&rig.writers[1], first + 1, "", 40);
    return (const char *)finish(&rig)->bytes;
}

Test(table, spans_of_time_have_their_empty_rows_and_fit_the_terminal)
{
    cr_expect_str_eq(by_the_minute(0, true, 2), "100\t2026-03-29T10:00:00+02:00\n"
                                                "0\t2026-03-29T10:01:00+02:00\n"
                                                "1\t2026-03-29T10:02:00+02:00\n");
    cr_expect_str_eq(by_the_minute(40, true, 1), "100\t2026-03-29T10:00:00+02:00 █████\n"
                                                 "  1\t2026-03-29T10:01:00+02:00 ▏\n");
    cr_expect_str_eq(by_the_minute(40, false, 1), "100\t2026-03-29T10:00:00+02:00 #####\n"
                                                  "  1\t2026-03-29T10:01:00+02:00 #\n");
    cr_expect_null(strchr(by_the_minute(38, false, 1), '#'));
    size_t row = strlen("0\t2026-03-29T10:01:00+02:00\n");
    cr_expect_eq(strlen(by_the_minute(0, false, 1001)), 1002 * row + 2);
    cr_expect_eq(strlen(by_the_minute(0, false, 1002)), 2 * row + 2);
}

Test(table, the_bars_of_a_tally_start_in_one_column)
{
    struct rig rig;
    start(&rig, (struct table_shape){.text = TEXT_FREE, .columns = 20});
    add(rig.writers, 0, "a", 14);
    add(rig.writers, 0, "\xC3\xA9t\xC3\xA9", 6);
    add(rig.writers, 0, "too long for a bar", 2);
    cr_expect_str_eq((char *)finish(&rig)->bytes,
                     "14\ta   #######\n 6\t\xC3\xA9t\xC3\xA9 ###\n 2\ttoo long for a bar\n");
}

Test(table, statistics_on_a_terminal_have_a_header_and_are_aligned)
{
    struct measure measure;
    struct error error;
    cr_assert(measure_parse(&measure, "1:sum,p99.9", &error));
    struct rig rig;
    start(&rig,
          (struct table_shape){
              .text = TEXT_FREE, .measures = {&measure, 1, 1}, .columns = 80, .title = "value"});
    static const uint8_t key[16] = "k";
    struct row *row = table_add(rig.writers, 0, (struct value){key, 1}, 1);
    cr_assert(table_measure(rig.writers, row, 0, (struct value){(const uint8_t *)"12.5", 4}));
    add(rig.writers, 0, "none", 2);
    cr_expect_str_eq((char *)finish(&rig)->bytes, "count   sum  p99.9  value\n"
                                                  "    1  12.5   12.5  k\n"
                                                  "    2     -      -  none\n");
    measure_free(&measure);
}
