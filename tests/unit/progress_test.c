#include <criterion/criterion.h>
#include <string.h>

#include "output/progress_text.h"

static void expect_text(struct progress_figures figures, size_t columns, const char *expected)
{
    char text[PROGRESS_TEXT_ROOM];
    progress_text(figures, columns, text);
    cr_expect_str_eq(text, expected);
}

Test(progress, gives_share_rate_and_time_left)
{
    struct progress_figures half = {512 << 20, 1 << 30, 4000};
    expect_text(half, 52, "[#####.....]  50% of 1.0 GiB  128.0 MiB/s  0:04 left");
    expect_text(half, 40, " 50% of 1.0 GiB  128.0 MiB/s  0:04 left");
    expect_text((struct progress_figures){1, 3726, 1000}, 40,
                "  0% of 3.6 KiB  1 B/s  1:02:05 left");
}

Test(progress, gives_amount_and_rate_where_the_total_is_unknown_or_passed)
{
    expect_text((struct progress_figures){3 << 20, 0, 2000}, 80, "3.0 MiB in 0:02  1.5 MiB/s");
    expect_text((struct progress_figures){3 << 20, 5, 2000}, 80, "3.0 MiB in 0:02  1.5 MiB/s");
    expect_text((struct progress_figures){0, 5, 0}, 80, "0 B in 0:00  0 B/s");
}

Test(progress, fits_any_width)
{
    const struct progress_figures extremes[] = {{1, UINT64_MAX, UINT64_MAX},
                                                {UINT64_MAX, UINT64_MAX, 0}};
    for (size_t columns = 0; columns < 300; columns++) {
        char text[PROGRESS_TEXT_ROOM];
        progress_text(extremes[columns % 2], columns, text);
        cr_expect_leq(strlen(text), columns);
    }
}
