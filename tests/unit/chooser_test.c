/* The chooser, on made-up times. */
#include <criterion/criterion.h>

#include "base/chooser.h"

enum { SIZE = 128 << 10 };

/* Does `rounds` turns at these nanoseconds for each byte, and returns the mean. */
static double run(struct chooser *chooser, const double *costs, size_t rounds)
{
    double spent = 0;
    double bytes = 0;
    for (size_t round = 0; round < rounds; round++) {
        size_t size = SIZE;
        size_t way = chooser_choose(chooser, &size);
        chooser_record(chooser, way, (uint64_t)(costs[way] * (double)size), size);
        spent += costs[way] * (double)size;
        bytes += (double)size;
    }
    return spent / bytes;
}

static struct chooser chooser_for(const char *switches, struct choice_log *log)
{
    struct tuning tuning = {0};
    struct error error;
    cr_assert(tuning_parse(&tuning, switches, &error), "%s", error.message);
    struct chooser chooser;
    chooser_init(&chooser, 3, &tuning, CHOICE_ROUTE, log);
    return chooser;
}

Test(chooser, the_choice_follows_the_times)
{
    struct chooser chooser = chooser_for("", NULL);
    cr_assert_lt(run(&chooser, (double[]){1, 0.2, 300}, 4000), 0.21);
    cr_assert_eq(chooser.best, 1);
    cr_assert_lt(run(&chooser, (double[]){1, 5, 300}, 4000), 1.05);
    cr_assert_eq(chooser.best, 0);
}

Test(chooser, nothing_is_built_before_its_setup_is_paid_for_or_beside_a_fast_way)
{
    struct chooser chooser = chooser_for("", NULL);
    chooser_expect_warming(&chooser, 100 * SIZE, 0.5);
    run(&chooser, (double[]){1, 0.1, 0.1}, 90);
    cr_assert(chooser.timings[1].unbuilt);
    run(&chooser, (double[]){1, 0.1, 3}, 90);
    cr_assert_eq(chooser.best, 1);

    chooser = chooser_for("", NULL);
    chooser_expect_warming(&chooser, SIZE, 0.5);
    run(&chooser, (double[]){0.4, 0.1, 0.1}, 1000);
    cr_assert(chooser.timings[1].unbuilt);
}

Test(chooser, a_switch_fixes_the_choice_and_the_log_repeats_it)
{
    static const struct {
        const char *switches, *ways, *printed;
    } cases[] = {{"fixed", "0000", "fixed"},
                 {"fixed,route=1", "1111", "fixed,route=1"},
                 {"route=7,eager", "2222", "fixed,route=2"},
                 {"eager,engine=1", "0120", "fixed"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct choice_log log = {0};
        struct chooser chooser = chooser_for(cases[i].switches, &log);
        for (const char *way = cases[i].ways; *way; way++) {
            cr_assert_eq(chooser_choose(&chooser, &(size_t){SIZE}), (size_t)(*way - '0'));
            chooser_end(&chooser, (size_t)(*way - '0'), chooser_begin(&chooser), SIZE);
        }
        char text[64] = "";
        FILE *out = fmemopen(text, sizeof text, "w");
        choice_log_print(&log, out);
        fclose(out);
        cr_assert_str_eq(text, cases[i].printed);
    }
}
