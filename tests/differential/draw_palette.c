#include <uchar.h>

#include "draw.h"

static const char32_t *const ascii_themes[] = {
    U"ab",
    U"abc",
    U"ab ",
    U"aAbB",
    U"ab_ -",
    U"abc012 .",
    U"ksKS i",
    U"kKa ",
    U"sSa ",
    U"etaoinsr ETA0159:=/",
    U"ax\t ,",
    U"a.*+?|(){}[]^$\\-&~#",
    U"aq@`AZz[{/09:",
    U"abcdefghijklmnopqrstuvwxyz",
};

static const char32_t *const unicode_themes[] = {
    U"éÉe",
    U"абвАБ ",
    U"日本語の、",
    U"😀𐐀𐐨𝒳",
    U"é€—×©Ã",          /* each is also a stray byte */
    U"ÿŸšŠœ\u00A0",     /* cases that are far apart in Windows-1252 */
    U"ѐАӐ\u2450\u3450", /* encodings that share bytes */
    U"\u00FF\u0100\u07FF\u0800\uFFFD\U00010000",
    U"٣\u2003\u0301\u2028",
};

/* Cases that differ in their length in bytes, or come in threes and fours. */
static const char32_t *const odd_case_themes[] = {
    U"kK\u212AsSſ", U"вВ\u1C80оО\u1C82тТ\u1C84\u1C85", U"σςΣµμΜ", U"ßẞåÅ\u212B", U"iIİıǄǅǆ",
    U"Ⱥⱥω\u2126",
};

/* For \X: marks, joiners, flags, emoji, Hangul, a prefix and a spacing mark. */
static const char32_t *const cluster_themes[] = {
    U"e\u0301\u0323\u200D",        U"\U0001F1E9\U0001F1EA\u0301",
    U"😀\u200D\U0001F3FD\uFE0F",    U"\u1100\u1161\u11A8\uAC00\uAC01",
    U"\u0600\u0915\u093F\u094D\t",
};

static void add(struct drawing *drawing, uint32_t code)
{
    ARENA_PUSH(drawing->arena, drawing->palette, drawing->palette_size, code);
}

static void add_theme(struct drawing *drawing, const char32_t *theme)
{
    for (; *theme; theme++)
        add(drawing, *theme);
}

/* Enough classes to pass what fits in seven bits, and in eight. */
static void add_wide_range(struct drawing *drawing)
{
    static const uint32_t starts[] = {0x21, 0x400, 0x4E00, 0x1F400};
    struct random *random = drawing->random;
    bool bytes_only = drawing->trial->dialect.encoding == ENCODING_BYTES;
    uint32_t start = bytes_only ? 1 : RANDOM_PICK(random, starts);
    uint32_t count = random_one_in(random, 2) ? random_between(random, 110, 140)
                                              : random_between(random, 235, 300);
    for (uint32_t code = start; code < start + count && (!bytes_only || code <= 0xFF); code++)
        if (code != '\n')
            add(drawing, code);
    drawing->wide = true;
}

static void add_high_characters(struct drawing *drawing)
{
    static const uint8_t high_bytes[] = {0x80, 0x85, 0xA0, 0xA9, 0xC3, 0xC9, 0xE9, 0xFF};
    struct random *random = drawing->random;
    const struct trial *trial = drawing->trial;
    if (trial->dialect.encoding == ENCODING_BYTES) {
        for (uint32_t i = random_between(random, 1, 3); i > 0; i--)
            add(drawing, RANDOM_PICK(random, high_bytes));
        return;
    }
    if (!trial->scope->foreign && random_one_in(random, 3))
        add_theme(drawing, RANDOM_PICK(random, odd_case_themes));
    else
        add_theme(drawing, RANDOM_PICK(random, unicode_themes));
    if (trial->dialect.encoding == ENCODING_UTF8_STRICT && drawing->strays)
        add(drawing, CHAR_STRAY + RANDOM_PICK(random, high_bytes));
}

void draw_palette(struct drawing *drawing)
{
    struct random *random = drawing->random;
    const struct trial *trial = drawing->trial;
    bool foreign = trial->scope->foreign;
    bool unicode = trial->dialect.encoding != ENCODING_BYTES;
    /* PCRE2 cannot be shown a character that is in no class. */
    bool judgeable =
        trial->dialect.encoding == ENCODING_UTF8 || trial->dialect.syntax != SYNTAX_PERL;
    drawing->strays = unicode && !foreign && judgeable && random_one_in(random, 3);

    if (drawing->shape == SHAPE_RULES && !random_one_in(random, 4))
        add_theme(drawing, U"etaoinsrdlu 0159:=/");
    else if (drawing->shape == SHAPE_CONTROL && unicode && random_one_in(random, 6))
        add_theme(drawing, RANDOM_PICK(random, cluster_themes));
    else if (drawing->shape != SHAPE_ANY && random_one_in(random, 2))
        add_theme(drawing, U"ab"); /* with so few, there are many ways to match */
    else if (!foreign && !trial->scope->brief && random_one_in(random, 50))
        add_wide_range(drawing);
    else if (unicode ? !random_one_in(random, 3) : !foreign && random_one_in(random, 4))
        add_high_characters(drawing);
    if (!drawing->palette_size || !random_one_in(random, 3))
        add_theme(drawing, RANDOM_PICK(random, ascii_themes));
    if (unicode && random_one_in(random, 8))
        add_high_characters(drawing);
    if (!foreign && random_one_in(random, trial->keeps_edges ? 2 : 10))
        add(drawing, '\r');
    if (trial->keeps_edges || (!foreign && random_one_in(random, trial->terminator ? 30 : 2)))
        add(drawing, trial->terminator ? 0 : '\n');
}
