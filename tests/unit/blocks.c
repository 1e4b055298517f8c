#include "unit/blocks.h"

#include <criterion/criterion.h>
#include <string.h>

#include "differential/random.h"
#include "unit/patterns.h"

struct block block_of_bytes(struct arena *arena, const void *text, size_t size)
{
    uint8_t *copy = ARENA_NEW(arena, uint8_t, size + 2 * BLOCK_PAD);
    for (size_t i = 0; i < size + 2 * BLOCK_PAD; i++)
        copy[i] = (uint8_t) "a\n\xD0\r"[i % 4];
    memcpy(copy + BLOCK_PAD, text, size);
    return (struct block){copy + BLOCK_PAD, size, false};
}

struct block block_of(struct arena *arena, const char *text)
{
    return block_of_bytes(arena, text, strlen(text));
}

struct block random_block(struct arena *arena, uint64_t seed, const char *menu, size_t count)
{
    struct random random = {seed};
    struct span *words = NULL;
    size_t word_count = 0;
    for (size_t at = 0; at < strlen(menu); at = words[word_count - 1].end + 1)
        ARENA_PUSH(arena, words, word_count, ((struct span){at, at + strcspn(menu + at, " ")}));
    char *text = NULL;
    size_t size = 0;
    for (size_t i = 0; words && i < count; i++) {
        struct span word = words[random_below(&random, word_count)];
        for (size_t at = word.start; at < word.end; at++)
            ARENA_PUSH(arena, text, size, (char)(menu[at] == '_' ? ' ' : menu[at]));
    }
    ARENA_PUSH(arena, text, size, '\n');
    return block_of_bytes(arena, text, size);
}

uint64_t *bitmap_for(struct arena *arena, struct block block)
{
    return ARENA_NEW(arena, uint64_t, bits_room(block.size));
}

const char *marked_lines(struct arena *arena, struct block block, const uint64_t *marks)
{
    char *digits = ARENA_NEW(arena, char, block.size + 1);
    for (size_t at = 0, count = 0; at < 64 * bits_words(block.size); at++)
        if (at < block.size && block.text[at] == '\n')
            digits[count++] = bits_test(marks, at) ? '1' : '0';
        else if (bits_test(marks, at))
            cr_assert_fail("a mark at %zu, where no line ends", at);
    return digits;
}

struct text_rules rules_of(struct arena *arena, const char *flags)
{
    struct dialect dialect = dialect_of(flags);
    return text_rules_for(arena, &dialect, '\n', true);
}
