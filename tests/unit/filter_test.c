/* Required literals, and the two scans for them, each against a plain search. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "regex/prefilter/dictionary.h"
#include "regex/prefilter/needles.h"
#include "regex/syntax/rewrite.h"
#include "unit/blocks.h"
#include "unit/patterns.h"

static struct arena arena;

static void tear_down(void)
{
    arena_free(&arena);
}

TestSuite(filter, .fini = tear_down);

/* The rarest set. Its count is 0 if there is none. */
static struct literal_set set_of(const char *flags, const char *pattern, struct odd_spellings *odd)
{
    struct text_rules rules = rules_of(&arena, flags);
    struct literal_finder *finder = literal_finder_new(&arena, &rules);
    struct literal_set set = {0};
    literals_find(finder, rewrite_simplified(&arena, tree_of(&arena, flags, pattern)), &set, 1);
    if (odd)
        *odd = *literal_finder_odd(finder);
    return set;
}

Test(filter, the_rarest_literal_that_every_match_needs)
{
    static const struct {
        const char *flags, *pattern, *literals;
        bool exact;
    } cases[] = {
        {"E", "ERROR", "\"ERROR\"", true},
        {"Ei", "err", "\"[Ee][Rr][Rr]\"", true},
        {"Ew", "id", "\"id\"", true},
        {"E", "colou?r", "\"color\" or \"colour\"", true},
        {"E", "\\w+Exception.*at", "\"Exception\"", false},
        {"E", "BAR.+y|x.*FOO", "\"BAR\" or \"FOO\"", false},
        {"E", "a(.*ZZ)", "\"ZZ\"", false},
        {"E", "id=[0-9]+", "\"id=[0-9]\"", false},
        {"E", "a\\bb", "\"ab\"", false},
        {"E", "(FOO)?.*", "", false},
        {"E", "FOO|.", "", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct literal_set set = set_of(cases[i].flags, cases[i].pattern, NULL);
        char text[256] = "";
        FILE *out = fmemopen(text, sizeof text, "w");
        literals_print(&set, out);
        fclose(out);
        cr_expect_str_eq(text, cases[i].literals, "%s gave %s", cases[i].pattern, text);
        cr_expect_eq(set.exact, cases[i].exact, "%s", cases[i].pattern);
    }
}

Test(filter, a_literal_after_a_huge_union_is_still_found)
{
    char *pattern = ARENA_NEW(&arena, char, 16 * 3000);
    char *end = stpcpy(pattern, "(x");
    for (unsigned i = 0; i < 3000; i++)
        end += sprintf(end, "|%x", i * 2654435761U);
    memcpy(end, ")QQ", 4);
    struct literal_set set = set_of("E", pattern, NULL);
    cr_assert(set.count == 1 && set.literals->size == 2);
}

Test(filter, spellings_that_a_literal_leaves_out_are_reported)
{
    struct odd_spellings odd;
    set_of("Ei", "ask", &odd); /* the long s is C5 BF, and the Kelvin sign E2 84 AA */
    cr_expect(byteset_has(&odd.always, 0xC5) && byteset_has(&odd.always, 0xAA));
    cr_expect_eq(byteset_size(&odd.always) + byteset_size(&odd.strays), 2);
    set_of("E", "Ren\xC3\xA9", &odd);
    cr_expect(byteset_has(&odd.strays, 0xE9) && !byteset_size(&odd.always));
}

static const char *lines_with(struct block block, const char *words)
{
    char *digits = ARENA_NEW(&arena, char, block.size + 1);
    size_t line = 0;
    for (size_t at = 0; at < block.size; line += block.text[at++] == '\n') {
        digits[line] |= '0';
        for (const char *word = words; word; word = strchr(word, '|')) {
            word += *word == '|';
            digits[line] |= (char)!strncmp((const char *)block.text + at, word, strcspn(word, "|"));
        }
    }
    return digits;
}

Test(filter, every_way_to_scan_finds_the_same_lines)
{
    static const char *const patterns[] = {
        "c",
        "abc",
        "abcabcab",
        "ab|cc",
        "abcab|bbbbbbb|ccaac",
        "aaaaa|aabbb|abccc|baaab|bbbcc|bcaca|cabab|cbcbc|cccca|dd"};
    struct block block = random_block(&arena, 3, "a b c a b c a b c abc _ d \n", 60000);
    struct text_rules rules = rules_of(&arena, "E");
    struct rarity rarity = {0};
    for (size_t i = 0; i < 2 * COUNT_OF(patterns); i++) {
        struct literal_set set = set_of("E", patterns[i / 2], NULL);
        const char *expected = lines_with(block, patterns[i / 2]);
        cr_assert(strchr(expected, '0') && strchr(expected, '1'));
        EACH_ISA (isa) {
            const struct needle_kernels *kernels = needle_kernels(isa);
            struct needles needles = needles_build(&arena, &set, &rules, isa);
            struct needle_scan scans[NEEDLE_WAYS];
            size_t ways = needles_aim(&needles, i % 2 ? &rarity : &(struct rarity){0}, scans);
            cr_assert(ways);
            for (size_t way = 0; way < ways; way++) {
                struct needle_places found = {bitmap_for(&arena, block), bitmap_for(&arena, block)};
                kernels->prescan(
                    &scans[way],
                    (struct first_pass){.from = block.text, .size = block.size, .ends = found.ends},
                    found.places);
                for (size_t looked = 0; looked < 2; looked++) {
                    uint64_t *marks = bitmap_for(&arena, block);
                    cr_assert(kernels->mark(&scans[way], block, looked ? &found : NULL, marks));
                    cr_assert_str_eq(marked_lines(&arena, block, marks), expected, "%s",
                                     patterns[i / 2]);
                }
            }
        }
        rarity_sample(&rarity, block);
    }
}

enum { STRINGS = 40 };

struct occurrences {
    const struct dictionary *dictionary;
    uint64_t *strings; /* at each offset, a bit for each string that starts there */
};

static size_t note(void *context, struct span found, uint32_t string)
{
    struct occurrences *seen = context;
    for (; string != DICTIONARY_NO_STRING; string = dictionary_next_twin(seen->dictionary, string))
        seen->strings[found.start] |= UINT64_C(1) << string;
    return 0;
}

static uint64_t strings_at(struct block block, size_t at, const struct pattern *strings,
                           bool caseless, const struct byteset *fence)
{
    uint64_t found = 0;
    const char *text = (const char *)block.text + at;
    for (size_t i = 0; i < STRINGS; i++) {
        size_t size = strings[i].size;
        if (!(caseless ? strncasecmp : strncmp)(text, (const char *)strings[i].text, size) &&
            (!fence || ((!at || byteset_has(fence, block.text[at - 1])) &&
                        byteset_has(fence, block.text[at + size]))))
            found |= UINT64_C(1) << i;
    }
    return found;
}

/* Strings are cut from the text, so they overlap, share windows and have twins. Bytes that differ
   as the two cases do, but are not letters, must stay apart. */
Test(filter, a_dictionary_finds_every_occurrence)
{
    struct byteset fence = {0};
    byteset_add(&fence, '\n');
    byteset_add(&fence, '[');
    for (size_t round = 0; round < 24; round++) {
        struct block block =
            random_block(&arena, round, round % 3 ? "ab ab Ab [ { c" : "ab aB [ 0 1 2 3 4", 6000);
        struct pattern strings[STRINGS];
        for (size_t i = 0; i < STRINGS; i++)
            strings[i] = (struct pattern){block.text + i * 101, 1 + round / 4 * 3 + i % 14};
        bool caseless = round % 2;
        const struct byteset *around = round % 4 == 3 ? &fence : NULL;
        struct tuning tuning = {.off = round % 5 ? 0 : FAST_SHIFT_OR};
        struct dictionary_options options = {&tuning, caseless, around, NULL};
        struct occurrences seen = {dictionary_build(&arena, strings, STRINGS, &options), NULL};
        EACH_ISA (isa) {
            seen.strings = ARENA_NEW(&arena, uint64_t, block.size);
            dictionary_scan(seen.dictionary, isa, block, note, &seen);
            for (size_t at = 0; at < block.size; at++)
                if (seen.strings[at] != strings_at(block, at, strings, caseless, around))
                    cr_assert_fail("round %zu, offset %zu, %s", round, at, isa_name(isa));
        }
    }
}
