#include "regex/explain/notation.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "regex/syntax/classes.h"
#include "regex/syntax/unicode_tables.h"

enum {
    FEW_RANGES = 3,  /* so few ranges are easier to read than the name of a class */
    MOST_RANGES = 8, /* a set with more is cut short */
    COST_OF_A_CUT = 1000,
    REMEMBERED = 1024,
};

struct notation {
    struct arena *arena;
    enum encoding encoding;
    uint32_t last;
    const struct charset *terminator, *universe;
    const struct charset *classes[CLASS_COUNT];
    struct {
        const struct charset *set;
        const char *written;
    } remembered[REMEMBERED];
};

void phrase_add(struct phrase *text, const char *string)
{
    for (; *string; string++)
        ARENA_PUSH(text->arena, text->bytes, text->size, *string);
}

void phrase_format(struct phrase *text, const char *format, ...)
{
    char written[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(written, sizeof written, format, arguments);
    va_end(arguments);
    phrase_add(text, written);
}

const char *phrase_finish(struct phrase *text)
{
    ARENA_PUSH(text->arena, text->bytes, text->size, '\0');
    return text->bytes;
}

static const struct charset *without(const struct notation *notation, const struct charset *set,
                                     const struct charset *removed)
{
    struct arena *arena = notation->arena;
    const struct charset *outside = charset_complement(arena, set, notation->last);
    return charset_complement(arena, charset_union(arena, outside, removed), notation->last);
}

struct notation *notation_new(struct arena *arena, const struct dialect *dialect)
{
    struct notation *notation = ARENA_NEW(arena, struct notation, 1);
    uint32_t terminator = dialect->null_data ? 0 : '\n';
    notation->arena = arena;
    notation->encoding = dialect->encoding;
    notation->last = text_last_character(dialect->encoding);
    notation->terminator = charset_of(arena, &(struct char_range){terminator, terminator}, 1);
    notation->universe = charset_complement(arena, notation->terminator, notation->last);
    for (enum named_class which = 0; which < CLASS_COUNT; which++)
        notation->classes[which] =
            without(notation, class_members(arena, dialect->encoding, which), notation->terminator);
    notation->classes[CLASS_WORD] = parse_word_characters(arena, dialect);
    return notation;
}

const struct charset *notation_universe(const struct notation *notation)
{
    return notation->universe;
}

static void add_character(const struct notation *notation, struct phrase *text, uint32_t code,
                          const char *special)
{
    char written[16] = {0};
    bool visible = code < 0x80 || notation->encoding != ENCODING_BYTES;
    if (code == '\t' || code == '\r')
        snprintf(written, sizeof written, "\\%c", code == '\t' ? 't' : 'r');
    else if (code && code < 0x80 && strchr(special, (int)code))
        snprintf(written, sizeof written, "\\%c", (char)code);
    else if (code == ' ' ||
             (visible && code != 0xA0 && charset_has(notation->classes[CLASS_GRAPH], code)))
        utf8_encode(code, (uint8_t *)written);
    else
        snprintf(written, sizeof written, code <= UINT8_MAX ? "\\x%02X" : "\\x{%X}", code);
    phrase_add(text, written);
}

static void add_ranges(const struct notation *notation, struct phrase *text,
                       const struct charset *set)
{
    static const char special[] = "\\]^-";
    for (size_t i = 0; i < set->count && i < MOST_RANGES; i++) {
        struct char_range range = set->ranges[i];
        add_character(notation, text, range.first, special);
        if (range.last > range.first + 1)
            phrase_add(text, "-");
        if (range.last > range.first)
            add_character(notation, text, range.last, special);
    }
    if (set->count > MOST_RANGES)
        phrase_add(text, "...");
}

/* The inside of brackets: POSIX's classes where they save ranges, and then the other ranges. */
static void add_members(const struct notation *notation, struct phrase *text,
                        const struct charset *set)
{
    static const enum named_class largest_first[] = {CLASS_PRINT, CLASS_GRAPH, CLASS_ALNUM,
                                                     CLASS_ALPHA, CLASS_PUNCT, CLASS_LOWER,
                                                     CLASS_UPPER, CLASS_SPACE, CLASS_BLANK};
    for (size_t i = 0; i < sizeof largest_first / sizeof *largest_first; i++) {
        const struct charset *class = notation->classes[largest_first[i]];
        if (class->count <= FEW_RANGES || set->count <= FEW_RANGES ||
            without(notation, class, set)->count)
            continue;
        phrase_format(text, "[:%s:]", unicode_classes[largest_first[i]].name);
        set = without(notation, set, class);
    }
    add_ranges(notation, text, set);
}

/* A general category goes by its letters, and a script by its full name: Lu, but Greek. */
static const char *property_name(const struct charset *set)
{
    const char *longest = NULL;
    for (size_t i = 0; i < unicode_property_count; i++) {
        const struct unicode_set *property = &unicode_properties[i];
        struct charset members = {unicode_ranges + property->start, property->count};
        bool is_private = strchr(property->name, '=') && strncmp(property->name, "sc=", 3) != 0;
        if (is_private || !charset_equal(&members, set))
            continue;
        size_t size = strlen(property->name);
        if (size <= 2)
            return property->name;
        if (!longest || (size > strlen(longest) && !strchr(property->name, '=')) ||
            strchr(longest, '='))
            longest = property->name;
    }
    return longest;
}

/* Writes the set `members`, or if `negated` its complement. */
static struct phrase spell_side(const struct notation *notation, const struct charset *members,
                                bool negated)
{
    struct phrase text = {.arena = notation->arena};
    bool many = members->count > FEW_RANGES && members->ranges[members->count - 1].last > UINT8_MAX;
    if (charset_equal(members, notation->classes[CLASS_WORD])) {
        phrase_add(&text, negated ? "\\W" : "\\w");
        return text;
    }
    if (charset_equal(members, notation->classes[CLASS_SPACE])) {
        phrase_add(&text, negated ? "\\S" : "\\s");
        return text;
    }
    phrase_add(&text, negated ? "[^" : "[");
    add_members(notation, &text, members);
    phrase_add(&text, "]");
    const char *property = many && text.bytes[text.size - 2] != ']' ? property_name(members) : NULL;
    if (property) {
        text = (struct phrase){.arena = notation->arena};
        phrase_format(&text, "\\%c{%c%s}", negated ? 'P' : 'p', property[0] - 'a' + 'A',
                      property + 1);
    }
    return text;
}

/* Writes `set` as a large class less a few characters, such as (\w&[^a]), or else nothing. */
static struct phrase spell_difference(const struct notation *notation, const struct charset *set,
                                      const struct charset *class, bool negated)
{
    struct phrase text = {.arena = notation->arena};
    const struct charset *whole = negated ? without(notation, notation->universe, class) : class;
    const struct charset *missing = without(notation, whole, set);
    if (missing->count > MOST_RANGES || without(notation, set, whole)->count)
        return text;
    struct phrase name = spell_side(notation, class, negated);
    phrase_add(&text, "(");
    phrase_add(&text, phrase_finish(&name));
    phrase_add(&text, "&[^");
    add_ranges(notation, &text, missing);
    phrase_add(&text, "])");
    return text;
}

static size_t cost(struct phrase text)
{
    bool cut = text.size > 4 && !memcmp(text.bytes + text.size - 4, "...]", 4);
    return !text.size ? SIZE_MAX : text.size + (cut ? COST_OF_A_CUT : 0);
}

static struct phrase spell_set(const struct notation *notation, const struct charset *set)
{
    struct phrase best = {.arena = notation->arena};
    if (set->count == 1 && set->ranges[0].first >= CHAR_STRAY) {
        phrase_format(&best, "\\x%02X", set->ranges[0].first - CHAR_STRAY);
        return best;
    }
    set = without(notation, set, notation->terminator);
    const struct charset *others = without(notation, notation->universe, set);
    if (!others->count)
        phrase_add(&best, ".");
    else if (charset_size(set) == 1 && set->ranges[0].first != ' ')
        add_character(notation, &best, set->ranges[0].first, "\\.[()*+?{|^$&~");
    if (best.size)
        return best;
    best = spell_side(notation, set, false);
    struct phrase other = spell_side(notation, others, true);
    best = cost(other) < cost(best) ? other : best;
    for (size_t i = 0; cost(best) >= COST_OF_A_CUT && i < 2 * (size_t)CLASS_COUNT; i++) {
        other = spell_difference(notation, set, notation->classes[i / 2], i % 2);
        best = cost(other) < cost(best) ? other : best;
    }
    return best;
}

const char *notation_set(struct notation *notation, const struct charset *set)
{
    size_t slot = (size_t)(charset_hash(set) % REMEMBERED);
    const struct charset *known = notation->remembered[slot].set;
    if (!known || !charset_equal(known, set)) {
        struct phrase text = spell_set(notation, set);
        notation->remembered[slot].set = set;
        notation->remembered[slot].written = phrase_finish(&text);
    }
    return notation->remembered[slot].written;
}
