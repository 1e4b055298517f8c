/* Arenas, characters, and each vector scan against a plain loop. */
#include <criterion/criterion.h>
#include <string.h>

#include "base/scan.h"
#include "differential/random.h"
#include "unit/blocks.h"

static struct arena arena;

static void tear_down(void)
{
    arena_free(&arena);
}

TestSuite(base, .fini = tear_down);

static bool ask_too_much(void *context)
{
    arena_alloc(context, SIZE_MAX / 2, 4);
    return true;
}

Test(base, an_arena_that_runs_out_gives_an_error)
{
    struct error error;
    cr_assert_not(arena_try(&arena, ask_too_much, &arena, &error));
    cr_assert_str_eq(error.message, "memory exhausted");
    cr_assert_null(arena.escape);
}

Test(base, strays_are_one_character_each)
{
    static const struct {
        const char *text;
        uint32_t code, size;
    } cases[] = {
        {"\xC3\xA9", 0xE9, 2},
        {"\xE2\x82\xAC", 0x20AC, 3},
        {"\xF0\x9F\x98\x80", 0x1F600, 4},
        {"\xE9x", 0xE9, 1},
        {"\x80", 0x20AC, 1},
        {"\x81", 0x81, 1},
        {"\xC0\x80", 0xC0, 1},
        {"\xE0\x9F\xBF", 0xE0, 1},
        {"\xED\xA0\x80", 0xED, 1},
        {"\xF4\x90\x80\x80", 0xF4, 1},
        {"\xE2\x82", 0xE2, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const uint8_t *text = (const uint8_t *)cases[i].text;
        const uint8_t *end = text + strlen(cases[i].text);
        struct character found = text_decode(ENCODING_UTF8, text, end);
        cr_expect(found.code == cases[i].code && found.size == cases[i].size, "case %zu", i);
        cr_expect_eq(text_decode(ENCODING_UTF8_STRICT, text, end).code,
                     found.size > 1 ? found.code : CHAR_STRAY + (uint32_t)*text);
    }
}

#define ODD_BYTES                                                                                  \
    "a \xC3 \xA9 \xE0 \x9F \xA0 \xED \xF0 \x90 \x8F \xF4 \xC1 \xF5 \xE2\x82\xAC \xF0\x9F\x98\x80"

Test(base, characters_are_the_same_read_backwards)
{
    struct block block = random_block(&arena, 1, ODD_BYTES, 20000);
    for (const uint8_t *at = block.text; at < block.text + block.size;) {
        struct character ahead = text_decode(ENCODING_UTF8, at, block.text + block.size);
        at += ahead.size;
        struct character behind = text_decode_before(ENCODING_UTF8, block.text, at);
        cr_assert(ahead.code == behind.code && ahead.size == behind.size);
    }
}

Test(base, one_bad_sequence_anywhere_is_not_utf8)
{
    size_t valid = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct block good = random_block(&arena, seed, "abcdefgh é € 😀", seed % 60);
        struct block odd = random_block(&arena, seed, ODD_BYTES, seed % 5);
        uint8_t text[1024];
        size_t size = good.size + odd.size - 2;
        memcpy(text, good.text, good.size);
        memcpy(text + good.size - 1, odd.text, odd.size);
        memset(text + size, 'x', seed % 3 * 70);
        struct block block = block_of_bytes(&arena, text, size + seed % 3 * 70);
        bool expected = utf8_valid_prefix(block.text, block.size) == block.size;
        valid += expected;
        EACH_ISA (isa)
            cr_assert_eq(scan_kernels(isa)->is_utf8(block.text, block.size), expected, "seed %d",
                         (int)seed);
    }
    cr_assert(valid > 300 && valid < 2700);
}

Test(base, text_flags_see_each_byte_and_no_other)
{
    static const uint8_t odd[] = {0, 0x80, '\r', 0xEF, 0xEE};
    uint8_t text[200];
    uint8_t copy[sizeof text + 8 + BLOCK_PAD];
    for (size_t size = 1; size < sizeof text; size += 3)
        for (size_t at = 0; at <= size; at++) {
            memset(text, 'a', sizeof text);
            text[at] = odd[(at + size) % sizeof odd];
            uint8_t within = at < size ? text[at] : 'a';
            struct text_flags expected = {
                .has_nul = !within, .ascii = within < 0x80, .may_have_mark = within == 0xEF};
            struct block block = block_of_bytes(&arena, text, size + 1);
            EACH_ISA (isa) {
                const struct scan_kernels *scan = scan_kernels(isa);
                struct text_flags seen = scan->text_flags(block.text, size);
                struct text_flags copied = scan->copy(block.text, size, copy + at % 8);
                cr_assert_arr_eq(&seen, &expected, sizeof seen);
                cr_assert_arr_eq(&copied, &expected, sizeof seen);
                cr_assert_arr_eq(copy + at % 8, text, size);
                size_t pair =
                    scan->find_pair(block.text, size, (const char[]){(char)text[at], 'a'});
                cr_assert_eq(pair, at + 1 < size ? at : size);
            }
        }
}

Test(base, a_pair_is_found_wherever_it_stands)
{
    uint8_t text[1700];
    for (size_t at = 0; at + 1 < sizeof text; at++) {
        for (size_t i = 0; i < sizeof text; i++)
            text[i] = (uint8_t) "ba."[i % 3];
        memcpy(text + at, (uint8_t[]){'a', 'b'}, 2);
        struct block block = block_of_bytes(&arena, text, sizeof text);
        EACH_ISA (isa) {
            cr_assert_eq(scan_kernels(isa)->find_pair(block.text, sizeof text, "ab"), at);
            cr_assert_eq(scan_kernels(isa)->find_pair(block.text, at + 1, "ab"), at + 1);
        }
    }
}

static struct byteset random_byteset(struct random *random)
{
    struct byteset set = {0};
    size_t top = random_one_in(random, 2) ? 128 : 256;
    bool both_cases = random_one_in(random, 3);
    for (size_t ranges = random_below(random, 4); ranges; ranges--) {
        size_t first = random_below(random, top);
        for (size_t byte = first, end = first + random_scale(random, 64); byte < end && byte < top;
             byte++) {
            byteset_add(&set, (uint8_t)byte);
            byteset_add(&set, (uint8_t)(both_cases ? byte ^ 0x20 : byte));
        }
    }
    return random_one_in(random, 4) ? byteset_complement(&set) : set;
}

Test(base, every_kind_of_byte_test_passes_its_set)
{
    uint8_t bytes[256];
    for (size_t i = 0; i < 256; i++)
        bytes[i] = (uint8_t)i;
    struct random random = {1};
    unsigned kinds = 0;
    for (size_t round = 0; round < 5000; round++) {
        struct byteset set = random_byteset(&random);
        struct byte_test test = byte_test_for(&set);
        kinds |= 1U << test.kind;
        EACH_ISA (isa) {
            struct byteset passed;
            scan_kernels(isa)->mark_test(bytes, 4, &test, passed.bits);
            cr_assert_arr_eq(&passed, &set, sizeof set, "round %zu, %s", round, isa_name(isa));
        }
    }
    cr_assert_eq(kinds, (2U << BYTE_TEST_GENERAL) - 1);
}

Test(base, lines_are_counted_listed_and_copied)
{
    const char *menu = "\n ab aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
    struct block block = random_block(&arena, 2, menu, 3000);
    struct span *lines = ARENA_NEW(&arena, struct span, block.size);
    uint8_t *copy = ARENA_NEW(&arena, uint8_t, block.size + BLOCK_PAD);
    EACH_ISA (isa) {
        const struct scan_kernels *scan = scan_kernels(isa);
        uint64_t *marks = bitmap_for(&arena, block);
        scan->mark_byte(block.text, block.size, '\n', marks);
        const char *digits = marked_lines(&arena, block, marks);
        size_t count = strlen(digits);
        cr_assert_eq(strspn(digits, "1"), count);
        cr_assert_eq(scan->count_byte(block.text, block.size, '\n'), count);
        cr_assert_eq(scan->count_bits(marks, block.size), count);
        cr_assert_eq(scan->list_lines(block, marks, '\n', lines), count);
        scan->copy_lines(block.text, lines, count, copy);
        cr_assert_arr_eq(copy, block.text, block.size);
        scan->flip_bits(marks, marks, block.size);
        cr_assert_eq(scan->count_bits(marks, block.size), 0);
    }
}

Test(base, sparse_bits_are_found_and_counted)
{
    enum { SIZE = 3000 };
    static const size_t places[] = {0, 63, 64, 700, 1300, 1301, 2900, SIZE};
    uint64_t *bits = ARENA_NEW(&arena, uint64_t, bits_room(SIZE));
    for (size_t i = 0; places[i] < SIZE; i++)
        bits_set(bits, places[i]);
    bits[bits_words(SIZE)] = UINT64_MAX; /* slack, which holds anything */
    EACH_ISA (isa)
        for (size_t from = 0, next = 0; from < SIZE; next += from++ == places[next]) {
            cr_assert_eq(scan_kernels(isa)->next_bit(bits, from, SIZE), places[next]);
            cr_assert_eq(scan_kernels(isa)->count_bits_between(bits, 0, from), next);
            cr_assert_eq(scan_kernels(isa)->count_bits_between(bits, from, SIZE), 7 - next);
        }
}

Test(base, tuning_takes_a_list_and_names_what_it_does_not_know)
{
    struct tuning tuning = tuning_default();
    struct error error;
    cr_assert(tuning_parse(&tuning, "isa=portable,no-lanes,,eager,buffer=64", &error));
    cr_assert(tuning.isa == ISA_PORTABLE && tuning.off == FAST_LANES && tuning.eager);
    cr_assert_eq(tuning.buffer_size, 64);
    cr_assert_not(tuning_parse(&tuning, "buffer=1x", &error));
    cr_assert_eq(strstr(error.message, "BSGREP_TUNING: invalid switch 'buffer=1x';"),
                 error.message);
}
