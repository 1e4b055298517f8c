#include <criterion/criterion.h>
#include <stdlib.h>

#include "search/report/context.h"

TestSuite(context, .timeout = 60);

enum { LINES = 7 };

/* A listing spelt as text: each line is a letter, in upper case if it is selected, and each
   separator is a dash. */
static char *spell(const struct listing *listing, const struct lines *lines, char *out)
{
    for (size_t i = 0; i < listing->units.count; i++) {
        struct unit unit = listing->units.items[i];
        *out++ = unit.role == UNIT_SEPARATOR ? '-'
                                             : (char)(lines->text[unit.place.start] -
                                                      (unit.role == UNIT_SELECTED ? 'a' - 'A' : 0));
    }
    *out = '\0';
    return out;
}

static void spell_by_definition(unsigned selected, int before, int after, char *out)
{
    bool adjacent = false;
    for (int line = 0; line < LINES; line++) {
        bool shown = false;
        for (int other = line - after; other <= line + before; other++)
            shown |= other >= 0 && selected >> other & 1;
        if (shown && !adjacent)
            *out++ = '-';
        if (shown)
            *out++ = (char)((selected >> line & 1 ? 'A' : 'a') + line);
        adjacent = shown;
    }
    *out = '\0';
}

/* A passage ends after each line whose bit is set in `cuts`. */
static void spell_in_passages(const struct search_options *options, unsigned selected,
                              unsigned cuts, char *out)
{
    struct context context = {0};
    struct listing listing = {0};
    struct lines lines = {0};
    uint64_t marks[16] = {0};
    cr_assert(lines_reserve(&lines, 2 * LINES));
    for (unsigned line = 0; line < LINES; line++) {
        lines.text[lines.size++] = (uint8_t)('a' + line);
        *marks |= (uint64_t)(selected >> line & 1) << lines.size;
        lines.text[lines.size++] = '\n';
        if (!(cuts >> line & 1))
            continue;
        struct passage passage = {.lines = &lines,
                                  .place = {0, lines.size},
                                  .marks = marks,
                                  .count = (uint64_t)__builtin_popcountll(*marks)};
        context_enter(&context, options, &passage, &listing);
        out = spell(&listing, &context.history, out);
        struct trail trail = context_list(options, &passage, &listing);
        out = spell(&listing, &lines, out);
        struct trail foreseen = context_foresee(options, &passage);
        if (trail.printed != foreseen.printed || trail.pending != foreseen.pending ||
            !context_leave(&context, options, &passage, trail))
            cr_assert_fail("selected %x, cuts %x", selected, cuts);
        lines_clear(&lines, lines.offset + lines.size);
        *marks = 0;
    }
    context_free(&context);
    free(listing.units.items);
    lines_free(&lines);
}

Test(context, every_way_to_cut_an_input_lists_the_same)
{
    struct search_options options = {
        .context = true,
        .reader = {.scan = scan_kernels(tuning_default().isa), .terminator = '\n'}};
    for (int reach = 0; reach < 4 * 3; reach++)
        for (unsigned selected = 0; selected < 1 << LINES; selected++) {
            char expected[32];
            char actual[32];
            options.before = (uint64_t)reach % 4;
            options.after = (uint64_t)reach / 4;
            spell_by_definition(selected, reach % 4, reach / 4, expected);
            for (unsigned cuts = 1 << (LINES - 1); cuts < 1 << LINES; cuts += 3) {
                spell_in_passages(&options, selected, cuts, actual);
                if (strcmp(actual, expected) != 0)
                    cr_assert_fail("%s is not %s, with cuts %x", actual, expected, cuts);
            }
        }
}
