#include "characters.h"

#include <locale.h>
#include <wctype.h>

#include "bytes.h"
#include "pcre.h"

enum { CASED_LIMIT = 0x1F000, CAPITAL_DOTTED_I = 0x130, SMALL_DOTLESS_I = 0x131 };

const struct named_class named_classes[CLASS_COUNT] = {
    {"alpha", 0},   {"digit", 0},   {"alnum", 0},   {"upper", 0},      {"lower", 0}, {"space", 0},
    {"blank", 0},   {"punct", 0},   {"print", 0},   {"graph", 0},      {"cntrl", 0}, {"xdigit", 0},
    {"alnum", 'w'}, {"space", 's'}, {"digit", 'd'}, {"L", 'p'},        {"Lu", 'p'},  {"Ll", 'p'},
    {"N", 'p'},     {"P", 'p'},     {"So", 'p'},    {"Cyrillic", 'p'}, {"Zs", 'p'},
};

struct characters {
    locale_t locale;
    wctype_t types[CLASS_FIRST_PROPERTY];
    pcre2_code *properties[CLASS_COUNT];
    pcre2_match_data *match;
    uint32_t next_case[CASED_LIMIT];
};

/* Simple case folding joins the characters that have one capital, but for Turkish's two. */
static void link_cases(struct characters *characters)
{
    uint32_t *next = characters->next_case;
    for (uint32_t code = 0; code < CASED_LIMIT; code++)
        next[code] = code;
    for (uint32_t code = 0; code < CASED_LIMIT; code++) {
        uint32_t folded = towlower_l(towupper_l(code, characters->locale), characters->locale);
        if (folded != code && code != CAPITAL_DOTTED_I && code != SMALL_DOTLESS_I) {
            next[code] = next[folded];
            next[folded] = code;
        }
    }
}

static pcre2_code *compile_property(const char *name)
{
    bytes text = {0};
    bytes_format(&text, "\\p{%s}", name);
    int code;
    size_t offset;
    pcre2_code *property = pcre2_compile(text.items, text.count, PCRE2_UTF, &code, &offset, NULL);
    if (!property)
        die("PCRE2 does not know the Unicode property %s", name);
    free(text.items);
    return property;
}

struct characters *characters_new(void)
{
    struct characters *characters = allocate(1, sizeof *characters);
    characters->locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (!characters->locale)
        die("the C.UTF-8 locale is not installed");
    for (size_t i = 0; i < CLASS_FIRST_PROPERTY; i++)
        characters->types[i] = wctype_l(named_classes[i].name, characters->locale);
    for (size_t i = CLASS_FIRST_PROPERTY; i < CLASS_COUNT; i++)
        characters->properties[i] = compile_property(named_classes[i].name);
    characters->match = pcre2_match_data_create(1, NULL);
    if (!characters->match)
        die("out of memory");
    link_cases(characters);
    return characters;
}

void characters_free(struct characters *characters)
{
    for (size_t i = CLASS_FIRST_PROPERTY; i < CLASS_COUNT; i++)
        pcre2_code_free(characters->properties[i]);
    pcre2_match_data_free(characters->match);
    freelocale(characters->locale);
    free(characters);
}

bool characters_in_class(const struct characters *characters, enum encoding encoding, size_t class,
                         uint32_t code)
{
    if (code >= (encoding == ENCODING_BYTES ? 0x80 : CHAR_STRAY))
        return false;
    if (class < CLASS_FIRST_PROPERTY)
        return (class == CLASS_WORD && code == '_') ||
               iswctype_l(code, characters->types[class], characters->locale);
    uint8_t text[UTF8_LONGEST];
    size_t size = utf8_encode(code, text);
    return pcre2_match(characters->properties[class], text, size, 0, 0, characters->match, NULL) >
           0;
}

uint32_t characters_next_case(const struct characters *characters, enum encoding encoding,
                              uint32_t code)
{
    if (encoding == ENCODING_BYTES)
        return (code | 0x20) >= 'a' && (code | 0x20) <= 'z' ? code ^ 0x20 : code;
    return code < CASED_LIMIT ? characters->next_case[code] : code;
}
