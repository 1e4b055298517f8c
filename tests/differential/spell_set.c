#include <ctype.h>
#include <string.h>

#include "speller.h"

static bool is_one_of(uint32_t code, const char *list)
{
    return code && code < 0x80 && strchr(list, (int)code);
}

/* A stray that could continue a sequence is written only where none has begun. */
static void put_raw(struct speller *speller, uint32_t code, bool as_stray)
{
    bytes *out = speller->out;
    enum encoding encoding = speller->reading.encoding;
    uint8_t stray = text_stray_for(encoding, code);
    bool stands_alone = !utf8_continues(stray) || !out->count || out->items[out->count - 1] < 0x80;
    uint8_t text[UTF8_LONGEST];
    if (code == 0 || code == '\n' || (code >= CHAR_STRAY && !stands_alone))
        speller->impossible = true;
    else if (encoding == ENCODING_BYTES)
        PUSH(out, (uint8_t)code);
    else if (code >= CHAR_STRAY || (stray && as_stray && stands_alone))
        PUSH(out, stray);
    else
        bytes_add(out, text, utf8_encode(code, text));
}

static void put_perl_escape(struct speller *speller, uint32_t code, uint32_t style)
{
    bytes *out = speller->out;
    if (style % 4 == 0 && code >= 1 && code <= 26)
        bytes_format(out, "\\c%c", (int)code + '@');
    else if (style % 4 == 1 && code < 0100)
        bytes_format(out, "\\0%02o", code);
    else if (style % 4 == 2 && code > ' ' && code < 0x7F && code != '\\')
        bytes_format(out, "\\Q%c\\E", (int)code);
    else
        bytes_format(out, "\\o{%o}", code);
}

static void put_escape(struct speller *speller, uint32_t code, uint32_t style)
{
    bytes *out = speller->out;
    if ((code == '\t' || code == '\r') && style % 2 == 0)
        bytes_add_text(out, code == '\t' ? "\\t" : "\\r");
    else if (speller->syntax == SYNTAX_PERL && style % 3 == 1 && code != '\r')
        put_perl_escape(speller, code, style / 3);
    else
        bytes_format(out, code <= 0xFF && style % 5 ? "\\x%02x" : "\\x{%X}", code);
}

/* `special` lists the characters that need a backslash here. */
static void put_character(struct speller *speller, uint32_t code, uint32_t style,
                          const char *special)
{
    bool hard = code == 0 || code == '\n' || (code < ' ' && style % 2) ||
                (speller->spaced && (code < ' ' || code > 0x7E));
    if (speller->additions && code < CHAR_STRAY && (hard || style % 16 == 15)) {
        put_escape(speller, code, style / 16);
        return;
    }
    if (is_one_of(code, special) || (speller->spaced && is_one_of(code, " #")))
        PUSH(speller->out, '\\');
    put_raw(speller, code, speller->strays && style % 8 == 6);
}

static void put_class(struct speller *speller, size_t index, bool negated)
{
    const struct named_class *class = &named_classes[index];
    if (!class->letter) {
        bytes_format(speller->out, "[:%s%s:]", negated ? "^" : "", class->name);
        return;
    }
    bytes_format(speller->out, "\\%c", negated ? toupper(class->letter) : class->letter);
    if (index >= CLASS_FIRST_PROPERTY)
        bytes_format(speller->out, "{%s}", class->name);
}

/* POSIX has no escapes in brackets: a few characters are literal in some places only. */
static void put_member(struct speller *speller, const struct node *set, size_t index, uint32_t code)
{
    if (speller->syntax == SYNTAX_PERL) {
        put_character(speller, code, set->style * (uint32_t)(index + 1) >> 8, "\\]^-[:.=");
        return;
    }
    bool alone = set->items[index].first == set->items[index].last;
    bool literal = code == ']'   ? alone && index == 0
                   : code == '-' ? alone && index + 1 == set->item_count
                                 : code != '[' && (index > 0 || !is_one_of(code, "^:"));
    speller->impossible |= !literal;
    put_raw(speller, code, false);
}

static void put_brackets(struct speller *speller, const struct node *set)
{
    bytes_add_text(speller->out, set->negated ? "[^" : "[");
    for (size_t i = 0; i < set->item_count; i++) {
        const struct item *item = &set->items[i];
        if (item->named) {
            put_class(speller, item->first, item->negated);
            continue;
        }
        put_member(speller, set, i, item->first);
        if (item->last != item->first) {
            PUSH(speller->out, '-');
            put_member(speller, set, i, item->last);
        }
    }
    PUSH(speller->out, ']');
}

/* Lists the members that occur, so that PCRE2's own idea of classes and case plays no part. */
static void put_members(struct speller *speller, const struct node *set)
{
    bytes *out = speller->out;
    const repertoire *present = speller->present;
    size_t start = out->count;
    PUSH(out, '[');
    for (size_t i = 0; i < present->count; i++) {
        uint32_t first = present->items[i];
        if (!node_holds(set, &speller->reading, first))
            continue;
        while (i + 1 < present->count && present->items[i + 1] < stand_in(CHAR_STRAY) &&
               node_holds(set, &speller->reading, present->items[i + 1]))
            i++;
        bytes_format(out, "\\x{%x}-\\x{%x}", stand_in(first), stand_in(present->items[i]));
    }
    bytes_add_text(out, out->count == start + 1 ? "^\\s\\S]" : "]");
}

void spell_set(struct speller *speller, const struct node *set)
{
    static const char *const special[] = {
        [SYNTAX_EXTENDED] = "\\.[()*+?{|^$",
        [SYNTAX_BASIC] = "\\.[*^$",
        [SYNTAX_FIXED] = "",
        [SYNTAX_PERL] = "\\.[()*+?{|^$",
        [SYNTAX_AUGMENTED] = "\\.[()*+?{|^$&~",
    };
    if (speller->present && set->kind == NODE_CHARACTER && !speller->reading.caseless)
        bytes_format(speller->out, "\\x{%x}", stand_in(set->code));
    else if (speller->present)
        put_members(speller, set);
    else if (set->kind == NODE_CHARACTER)
        put_character(speller, set->code, set->style, special[speller->syntax]);
    else if (set->kind == NODE_ANY)
        PUSH(speller->out, '.');
    else if (set->kind == NODE_CLASS)
        put_class(speller, set->items[0].first, set->negated);
    else
        put_brackets(speller, set);
}
