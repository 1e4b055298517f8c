#include <criterion/criterion.h>
#include <locale.h>
#include <string.h>
#include <wctype.h>

#include "patterns.h"
#include "regex/syntax/classes.h"
#include "regex/syntax/fold.h"
#include "regex/syntax/unicode_tables.h"

enum { SMALL = 6 };

static const struct charset *set_of_bits(struct arena *arena, unsigned bits)
{
    struct char_range ranges[SMALL];
    size_t count = 0;
    for (uint32_t code = SMALL; code-- > 0;)
        if (bits >> code & 1)
            ranges[count++] = (struct char_range){code, code};
    return charset_of(arena, ranges, count);
}

Test(charset, operations_agree_with_bits_on_all_small_sets)
{
    struct arena arena = {0};
    size_t faults = 0;
    for (unsigned a = 0; a < 1 << SMALL; a++) {
        const struct charset *left = set_of_bits(&arena, a);
        faults += charset_size(left) != (size_t)__builtin_popcount(a);
        faults += left->count != (size_t)__builtin_popcount(a & ~(a << 1));
        faults += !charset_equal(charset_complement(&arena, left, 3), set_of_bits(&arena, ~a & 15));
        faults += !charset_equal(charset_up_to(&arena, left, 3), set_of_bits(&arena, a & 15));
        for (unsigned b = 0; b < 1 << SMALL; b++) {
            const struct charset *right = set_of_bits(&arena, b);
            const struct charset *both = charset_union(&arena, left, right);
            faults += !charset_equal(both, set_of_bits(&arena, a | b));
            faults += (charset_hash(left) == charset_hash(right)) != (a == b);
            faults += charset_equal(left, right) != (a == b);
            faults += charset_overlaps(left, right) != ((a & b) != 0);
        }
    }
    cr_expect_eq(faults, 0);
    arena_free(&arena);
}

/* Other C libraries have other rules, and other versions of glibc another Unicode. */
Test(charset, posix_classes_are_those_of_glibc)
{
#if defined(__GLIBC__) && __GLIBC__ == 2 && (__GLIBC_MINOR__ == 35 || __GLIBC_MINOR__ == 36)
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        cr_skip_test("there is no C.UTF-8 locale");
    struct arena arena = {0};
    for (enum named_class which = 0; which < CLASS_WORD; which++) {
        const struct charset *set = class_members(&arena, ENCODING_UTF8, which);
        wctype_t type = wctype(unicode_classes[which].name);
        uint32_t code = 0;
        while (code <= CHAR_LAST_UNICODE && charset_has(set, code) == (iswctype(code, type) != 0))
            code++;
        cr_expect_gt(code, CHAR_LAST_UNICODE, "%s: U+%04X", unicode_classes[which].name, code);
    }
    arena_free(&arena);
#else
    cr_skip_test("this C library is not a glibc with Unicode 14.0");
#endif
}

Test(charset, classes_of_the_c_locale_are_ascii)
{
    struct arena arena = {0};
    for (enum named_class which = 0; which < CLASS_COUNT; which++) {
        const struct charset *wide = class_members(&arena, ENCODING_UTF8, which);
        cr_expect(charset_equal(class_members(&arena, ENCODING_BYTES, which),
                                charset_up_to(&arena, wide, 0x7F)));
    }
    arena_free(&arena);
}

/* The parsers rely on this when they leave named classes unfolded. */
Test(charset, classes_but_upper_and_lower_hold_all_cases)
{
    struct arena arena = {0};
    for (enum named_class which = 0; which < CLASS_COUNT; which++) {
        const struct charset *set = class_members(&arena, ENCODING_UTF8, which);
        cr_expect_eq(charset_equal(set, fold_charset(&arena, ENCODING_UTF8, set)),
                     which != CLASS_UPPER && which != CLASS_LOWER, "%s",
                     unicode_classes[which].name);
    }
    arena_free(&arena);
}

Test(charset, folding_is_simple_and_consistent)
{
    cr_expect_eq(fold_char(ENCODING_UTF8, 0x212A), 'k');
    cr_expect_eq(fold_char(ENCODING_UTF8, 0x17F), 's');
    cr_expect_eq(fold_char(ENCODING_UTF8, 0x3C2), fold_char(ENCODING_UTF8, 0x3A3));
    cr_expect_eq(fold_char(ENCODING_UTF8, 0x130), 0x130);
    cr_expect_eq(fold_char(ENCODING_UTF8, 0x131), 0x131);
    cr_expect_eq(fold_char(ENCODING_UTF8_STRICT, CHAR_STRAY + 0xC9), CHAR_STRAY + 0xC9);
    cr_expect_eq(fold_char(ENCODING_BYTES, 'Q'), 'q');
    cr_expect_eq(fold_char(ENCODING_BYTES, 0xC9), 0xC9);
    size_t faults = 0;
    for (const struct unicode_case *at = unicode_cases; at < unicode_cases + unicode_case_count;
         at++)
        faults += fold_char(ENCODING_UTF8, at->code) !=
                  fold_char(ENCODING_UTF8, unicode_cases[at->next].code);
    cr_expect_eq(faults, 0);
}

Test(charset, properties_are_named_loosely)
{
    static const struct {
        const char *name;
        uint32_t member, outsider;
    } cases[] = {
        {"Lu", 0x416, 0x436},          {"uppercase letter", 'A', 'a'},
        {"L&", 0x1C5, 0x4E2D},         {"Han", 0x3001, 0x3042},
        {"sc=Hani", 0x4E2D, 0x3001},   {"Script_Extensions:Han", 0x3001, 'a'},
        {"White-Space", 0xA0, 0x200B}, {"Cn", 0x1F6DC, 0x1F6DD},
    };
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct pattern name = pattern_of(cases[i].name);
        const struct charset *set = class_of_property(&arena, name.text, name.size);
        cr_expect(set && charset_has(set, cases[i].member) && !charset_has(set, cases[i].outsider),
                  "%s", cases[i].name);
    }
    static const char *const unknown[] = {"", "Klingon", "scx=Lu", "bc=Greek", "é", "sc="};
    for (size_t i = 0; i < COUNT_OF(unknown); i++)
        cr_expect_null(class_of_property(&arena, (const uint8_t *)unknown[i], strlen(unknown[i])));
    arena_free(&arena);
}
