/* How a pattern sees the lines and characters of a block. */
#ifndef BSGREP_REGEX_ALPHABET_TEXT_RULES_H
#define BSGREP_REGEX_ALPHABET_TEXT_RULES_H

#include "base/bitmap.h"
#include "base/block.h"
#include "regex/syntax/parse.h"

struct text_rules {
    enum encoding encoding;
    const struct charset *word;
    uint64_t ascii_word[2]; /* the same, as bits */
    uint8_t terminator;
    bool crlf; /* a CR just before the terminator is part of the line end */
};

struct text_rules text_rules_for(struct arena *arena, const struct dialect *dialect,
                                 uint8_t terminator, bool crlf);

/* A line without its line end. */
struct line {
    const uint8_t *text;
    size_t size;
};

/* The line that `block` has from line.start up to its terminator at line.end. */
static inline struct line line_text(const struct text_rules *rules, struct block block,
                                    struct span line)
{
    bool cr = rules->crlf && line.end > line.start && block.text[line.end - 1] == '\r';
    return (struct line){block.text + line.start, line.end - line.start - cr};
}

static inline enum side side_of(const struct text_rules *rules, uint32_t code)
{
    bool word = code < 0x80 ? bits_test(rules->ascii_word, code) : charset_has(rules->word, code);
    return code == rules->terminator ? SIDE_EDGE : word ? SIDE_WORD : SIDE_OTHER;
}

/* Whether the boundary between characters at offset `at` is in one of `contexts`. */
static inline bool holds_at(const struct text_rules *rules, unsigned contexts, struct block block,
                            size_t at)
{
    if (contexts == CONTEXTS_ALL)
        return true;
    const uint8_t *place = block.text + at;
    uint32_t before = at ? place[-1] : rules->terminator;
    if (before >= 0x80)
        before = text_decode_before(rules->encoding, block.text, place).code;
    uint32_t after = text_decode(rules->encoding, place, block.text + block.size).code;
    if (after == '\r' && rules->crlf && place[1] == rules->terminator)
        after = rules->terminator;
    return contexts & CONTEXT(side_of(rules, before), side_of(rules, after));
}

#endif
