#include <criterion/criterion.h>
#include <string.h>

#include "input/line_rules.h"

TestSuite(lines, .timeout = 60);

/* Adds `text`, in which each dot is a NUL, as the reader would. */
static void feed(struct lines *lines, const char *text)
{
    size_t from = lines->size;
    cr_assert(lines_reserve(lines, strlen(text)));
    for (; *text; text++)
        lines->text[lines->size++] = *text == '.' ? 0 : (uint8_t)*text;
    cr_assert(padding_drop(lines, from, !from || lines->text[from - 1] == '\n',
                           (struct padding){.nuls = true}, '\n', scan_kernels(ISA_PORTABLE)));
}

static void expect_offsets(const struct lines *lines, const uint64_t *offsets, size_t count)
{
    cr_assert_eq(lines->size, count);
    for (size_t i = 0; i < count; i++)
        cr_expect_eq(lines_offset(lines, i), offsets[i], "at %zu", i);
}

Test(lines, only_nuls_that_start_a_line_are_left_out)
{
    struct lines lines = {0};
    feed(&lines, "..a.\n.\n...b");
    cr_expect_arr_eq(lines.text, "a\0\n\nb", 5);
    expect_offsets(&lines, (uint64_t[]){2, 3, 4, 6, 10}, 5);
    lines_free(&lines);
}

Test(lines, a_hole_in_pieces_is_one_hole)
{
    struct lines lines = {0};
    lines_clear(&lines, 100);
    feed(&lines, "a\n..");
    for (int i = 0; i < 1000; i++)
        feed(&lines, "...");
    feed(&lines, ".b");
    expect_offsets(&lines, (uint64_t[]){100, 101, 3105}, 3);
    cr_expect_eq(lines.gaps.count, 1);
    lines_free(&lines);
}

Test(lines, appending_and_dropping_keep_offsets)
{
    struct lines from = {0};
    struct lines to = {0};
    feed(&from, "a\n.b\n..c\n...d\n");
    cr_assert(lines_append(&to, &from, (struct span){2, 4}));
    cr_assert(lines_append(&to, &from, (struct span){4, 8}));
    expect_offsets(&to, (uint64_t[]){3, 4, 7, 8, 12, 13}, 6);
    lines_drop(&to, 3);
    expect_offsets(&to, (uint64_t[]){8, 12, 13}, 3);
    cr_expect_arr_eq(to.text, "\nd\n", 3);
    lines_free(&from);
    lines_free(&to);
}

Test(lines, a_sliding_stretch_stays_small)
{
    struct lines lines = {0};
    feed(&lines, "first\n");
    for (int i = 0; i < 100000; i++) {
        feed(&lines, "later\n");
        lines_drop(&lines, 6);
    }
    cr_expect_arr_eq(lines.text, "later\n", 6);
    cr_expect_eq(lines.offset, 600000);
    cr_expect_lt(lines.capacity, 1000);
    lines_free(&lines);
}
