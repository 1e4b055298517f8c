#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "output/json.h"

TestSuite(output, .timeout = 60);

/* Also frees the buffer. */
static void expect_text(struct buffer *out, const char *expected)
{
    buffer_put_byte(out, 0);
    cr_expect_str_eq((char *)out->bytes, expected);
    free(out->bytes);
    *out = (struct buffer){0};
}

Test(output, numbers_print_as_with_printf)
{
    for (uint64_t power = 1; power < UINT64_MAX / 10; power *= 10)
        for (size_t i = 0; i < 4; i++) {
            uint64_t number = (uint64_t[]){power - 1, power, power * 7 / 3, UINT64_MAX / power}[i];
            char expected[64];
            (void)snprintf(expected, sizeof expected, "%llu|%12llu", (unsigned long long)number,
                           (unsigned long long)number);
            struct buffer out = {0};
            buffer_put_number(&out, number);
            buffer_put_byte(&out, '|');
            buffer_put_padded(&out, number, 12);
            expect_text(&out, expected);
        }
}

Test(output, every_group_of_four_digits_prints_right)
{
    for (unsigned group = 0; group < 10000; group++) {
        char expected[16];
        struct buffer out = {0};
        (void)snprintf(expected, sizeof expected, "%u", group * 10001);
        buffer_put_number(&out, group * 10001);
        if (out.size != strlen(expected) || memcmp(out.bytes, expected, out.size) != 0)
            cr_assert_fail("%s", expected);
        free(out.bytes);
    }
}

struct drained {
    struct buffer buffer;
    size_t total;
};

static void count_drained(void *context)
{
    struct drained *drained = context;
    for (size_t i = 0; i < drained->buffer.size; i++, drained->total++)
        if (drained->buffer.bytes[i] != drained->total % 251)
            cr_assert_fail("byte %zu is wrong", drained->total);
    drained->buffer.size = 0;
}

Test(output, a_buffer_with_a_drain_stays_small)
{
    static uint8_t bytes[251 * 10000];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i % 251);
    struct drained drained = {{.drain = count_drained, .context = &drained}, 0};
    for (size_t i = 0; i < 10000; i++)
        buffer_put(&drained.buffer, bytes, 251);
    buffer_put(&drained.buffer, bytes, sizeof bytes);
    count_drained(&drained);
    cr_expect_eq(drained.total, 2 * sizeof bytes);
    cr_expect_leq(drained.buffer.capacity, 2 * BUFFER_LIMIT);
    free(drained.buffer.bytes);
}

static void expect_color(const struct colors *colors, enum color_role role, const char *expected)
{
    struct buffer out = {0};
    colors_start(colors, role, &out);
    colors_end(colors, role, &out);
    expect_text(&out, expected);
}

Test(output, colours_are_read_up_to_the_first_malformed_one)
{
    struct colors colors;
    cr_expect(!colors_init(&colors, "7", "mt=1;2:mc=3:what=9:fn=:ne:ln=x:se=1"));
    expect_color(&colors, COLOR_SELECTED_MATCH, "\33[1;2m\33[m");
    expect_color(&colors, COLOR_CONTEXT_MATCH, "\33[3m\33[m");
    expect_color(&colors, COLOR_NAME, "");
    expect_color(&colors, COLOR_SEPARATOR, "\33[36m\33[m");
    cr_expect(colors_init(&colors, "7", "ms=1"));
    expect_color(&colors, COLOR_CONTEXT_MATCH, "\33[7m\33[K\33[m\33[K");
}

static void expect_json_path(const char *name, const char *data)
{
    struct buffer out = {0};
    char expected[256];
    json_begin(&(struct label){.name = name, .size = strlen(name)}, &out);
    (void)snprintf(expected, sizeof expected, "{\"type\":\"begin\",\"data\":{\"path\":%s}}\n",
                   data);
    expect_text(&out, expected);
}

Test(output, json_escapes_text_and_encodes_other_bytes)
{
    expect_json_path("12345678\"1234567\\é\x7F\t\x1F",
                     "{\"text\":\"12345678\\\"1234567\\\\é\x7F\\t\\u001f\"}");
    expect_json_path("\xFF", "{\"bytes\":\"/w==\"}");
    expect_json_path("a\xFF", "{\"bytes\":\"Yf8=\"}");
    expect_json_path("\xED\xA0\x80", "{\"bytes\":\"7aCA\"}");
}
