/* A dictionary compares bytes, but a character may have several spellings: its cases, and its byte
   in Windows-1252. So the strings of a list are kept in one spelling, and a block that may have
   another is rewritten in that one first. ASCII case is left to the dictionary. */
#ifndef BSGREP_REGEX_SELECT_RESPELL_H
#define BSGREP_REGEX_SELECT_RESPELL_H

#include "regex/select/context.h"

struct speller {
    enum encoding encoding;
    bool caseless;
    const uint32_t *folded;           /* the characters of up to two bytes, if caseless */
    const struct charset *lookalikes; /* non-ASCII characters that fold to ASCII letters */
    bool has_high, has_strays; /* the strings have characters above ASCII, or in Windows-1252 */
};

/* A rewritten block. */
struct respelling {
    text_buffer text;
    /* After each character that changed size: the new offset (start) and the old one (end). */
    span_list shifts;
};

struct speller speller_make(struct arena *arena, const struct dialect *dialect);

/* The one spelling of a string of the list. */
struct pattern speller_add(struct speller *speller, struct arena *arena, struct pattern string);

/* Replaces `*block` by its rewritten form, if it needs one. */
bool respell_block(const struct speller *speller, struct respelling *respelling,
                   struct match_context *context, struct block *block);

/* The old offset of a boundary between characters of that block. */
size_t respelling_origin(const struct respelling *respelling, size_t offset);

void respelling_close(struct respelling *respelling);

#endif
