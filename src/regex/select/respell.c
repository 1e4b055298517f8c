#include "regex/select/respell.h"

#include <stdlib.h>
#include <string.h>

#include "regex/syntax/fold.h"

enum { SHORT_CODES = 0x800, GROWTH = 3 /* a stray byte may become three */ };

struct speller speller_make(struct arena *arena, const struct dialect *dialect)
{
    struct speller speller = {.encoding = dialect->encoding, .caseless = dialect->ignore_case};
    speller.lookalikes = charset_of(arena, NULL, 0);
    if (!speller.caseless)
        return speller;
    size_t count = speller.encoding == ENCODING_BYTES ? 256 : SHORT_CODES;
    uint32_t *folded = ARENA_NEW(arena, uint32_t, count);
    for (uint32_t code = 0; code < count; code++)
        folded[code] = fold_char(speller.encoding, code);
    speller.folded = folded;
    const struct charset *letters = charset_of(arena, &(struct char_range){'a', 'z'}, 1);
    const struct charset *cases = fold_charset(arena, speller.encoding, letters);
    size_t ascii = 0;
    while (ascii < cases->count && cases->ranges[ascii].last < 0x80)
        ascii++;
    speller.lookalikes = charset_of(arena, cases->ranges + ascii, cases->count - ascii);
    return speller;
}

static inline size_t spell(const struct speller *speller, uint32_t code, uint8_t *to)
{
    if (speller->caseless && code < CHAR_STRAY)
        code = code < SHORT_CODES ? speller->folded[code] : fold_char(speller->encoding, code);
    return text_encode(speller->encoding, code, to);
}

struct pattern speller_add(struct speller *speller, struct arena *arena, struct pattern string)
{
    uint8_t all = 0;
    for (size_t i = 0; i < string.size; i++)
        all |= string.text[i];
    if (all < 0x80)
        return string;
    speller->has_high = true;
    uint8_t spelling[UTF8_LONGEST];
    size_t size = 0;
    bool same = true;
    const uint8_t *end = string.text + string.size;
    for (const uint8_t *at = string.text; at < end;) {
        struct character character = text_decode(speller->encoding, at, end);
        size_t spelt = spell(speller, character.code, spelling);
        speller->has_strays |= text_stray_for(speller->encoding, character.code) != 0;
        same &= spelt == character.size && !memcmp(spelling, at, spelt);
        size += spelt;
        at += character.size;
    }
    if (same)
        return string;
    uint8_t *text = ARENA_NEW(arena, uint8_t, size);
    for (size_t at = 0, to = 0; at < string.size;) {
        struct character character = text_decode(speller->encoding, string.text + at, end);
        to += spell(speller, character.code, text + to);
        at += character.size;
    }
    return (struct pattern){text, size};
}

static bool has_character(const struct speller *speller, struct block block, uint32_t code)
{
    uint8_t spelling[UTF8_LONGEST];
    size_t size = text_encode(speller->encoding, code, spelling);
    const uint8_t *end = block.text + block.size;
    for (const uint8_t *at = block.text; (at = memchr(at, spelling[0], (size_t)(end - at))); at++)
        if (!memcmp(at, spelling, size))
            return true;
    return false;
}

static bool needs_respelling(const struct speller *speller, const struct match_context *context,
                             struct block block)
{
    if (block.ascii)
        return false;
    if ((speller->caseless && speller->has_high) ||
        (speller->has_strays && !context->scan->is_utf8(block.text, block.size)))
        return true;
    const struct charset *lookalikes = speller->lookalikes;
    for (size_t i = 0; i < lookalikes->count; i++)
        for (uint32_t code = lookalikes->ranges[i].first; code <= lookalikes->ranges[i].last;
             code++)
            if (has_character(speller, block, code))
                return true;
    return false;
}

bool respell_block(const struct speller *restrict speller, struct respelling *respelling,
                   struct match_context *context, struct block *block)
{
    respelling->shifts.count = 0;
    if (!needs_respelling(speller, context, *block))
        return true;
    uint8_t *text = context_text(context, &respelling->text, GROWTH * block->size);
    if (!text)
        return false;
    const uint8_t *from = block->text;
    size_t size = 0;
    for (size_t at = 0; at < block->size;) {
        if (from[at] < 0x80) {
            text[size++] = from[at++];
            continue;
        }
        struct character character = text_decode(speller->encoding, from + at, from + block->size);
        size_t spelt = spell(speller, character.code, text + size);
        size += spelt;
        at += character.size;
        if (spelt != character.size &&
            !context_got(context, VECTOR_PUSH(&respelling->shifts, (struct span){size, at})))
            return false;
    }
    *block = (struct block){text, size, false};
    return true;
}

size_t respelling_origin(const struct respelling *respelling, size_t offset)
{
    const struct span *shifts = respelling->shifts.items;
    size_t before = 0;
    for (size_t after = respelling->shifts.count; before < after;) {
        size_t middle = (before + after) / 2;
        if (shifts[middle].start <= offset)
            before = middle + 1;
        else
            after = middle;
    }
    return before ? shifts[before - 1].end + (offset - shifts[before - 1].start) : offset;
}

void respelling_close(struct respelling *respelling)
{
    free(respelling->text.items);
    free(respelling->shifts.items);
}
