#include "regex/alphabet/text_rules.h"

struct text_rules text_rules_for(struct arena *arena, const struct dialect *dialect,
                                 uint8_t terminator, bool crlf)
{
    struct text_rules rules = {.encoding = dialect->encoding,
                               .word = parse_word_characters(arena, dialect),
                               .terminator = terminator,
                               .crlf = crlf};
    const struct charset *word = rules.word;
    for (size_t i = 0; i < word->count && word->ranges[i].first < 0x80; i++)
        for (uint32_t code = word->ranges[i].first; code <= word->ranges[i].last && code < 0x80;
             code++)
            bits_set(rules.ascii_word, code);
    return rules;
}
