/* Reads a text with every shortcut, and line by line with none. */
#ifndef BSGREP_FUZZ_STAMP_TARGET_H
#define BSGREP_FUZZ_STAMP_TARGET_H

#include <stdlib.h>
#include <string.h>

#include "base/bitmap.h"
#include "time/grammar/format.h"
#include "time/stamp.h"

/* Whether a walk over the lines that the bits of `choice` pick, in turn, gives the plain times. */
static bool walk_agrees(struct stamp_reader *fast, struct stamp_reader *plain,
                        const struct stamp_rules *rules, struct block block, uint8_t choice)
{
    uint64_t *marks = calloc(bits_room(block.size), sizeof *marks);
    instant *times = calloc(block.size, sizeof *times), time = INSTANT_NONE;
    size_t marked = 0;
    for (size_t start = 0, end = 0, number = 0; end < block.size; end++) {
        if (block.text[end] != '\n')
            continue;
        instant own = stamp_of_line(plain, rules, block.text + start, end - start);
        time = own == INSTANT_NONE ? time : own;
        if (choice >> number++ % 8 & 1) {
            bits_set(marks, end);
            times[marked++] = time;
        }
        start = end + 1;
    }
    struct stamp_walk walk = stamp_walk_begin(fast, rules, block, marks);
    bool same = true;
    size_t given = 0;
    while (stamp_walk_next(&walk))
        for (size_t i = 0; i < walk.count; i++)
            same = same && walk.times[i] == times[given++];
    free(marks);
    free(times);
    return same && given == marked && stamp_last(fast, rules, block, NULL) == time;
}

static bool shortcuts_agree(const void *data, size_t size, const struct time_format *format,
                            enum isa isa, uint8_t choice)
{
    /* The padding looks like parts of a stamp, and is no larger than it must be. */
    size_t room = BLOCK_PAD + size + 1 + BLOCK_PAD;
    uint8_t *storage = memset(malloc(room), '1', room);
    struct block block = {memcpy(storage + BLOCK_PAD, data, size), size + 1, false};
    storage[BLOCK_PAD + size] = '\n';
    struct stamp_reader *fast =
        stamp_reader_new(&(struct tuning){.isa = isa}, '\n', (struct value){0});
    struct stamp_reader *plain =
        stamp_reader_new(&(struct tuning){.off = FAST_STAMPS}, '\n', (struct value){0});
    /* Half past ten on 8 March 2026, so that the missing year changes within an hour. */
    struct stamp_rules rules = {format, .modified = 1772965800 * ONE_SECOND}, other = rules;
    struct error error;
    bool same = stamp_rules_settle(&rules, fast, block, &error) ==
                    stamp_rules_settle(&other, plain, block, &error) &&
                !memcmp(&rules, &other, sizeof rules) &&
                walk_agrees(fast, plain, &rules, block, choice);
    /* A reader goes from input to input. */
    other = (struct stamp_rules){format, .modified = 1500000000 * ONE_SECOND};
    memset(other.layout.habits.orders, DAY_FIRST, DATE_CLASSES);
    memset(other.layout.forms, 0xFF, sizeof other.layout.forms);
    same = same && walk_agrees(fast, plain, &other, block, UINT8_MAX);
    stamp_reader_free(fast);
    stamp_reader_free(plain);
    free(storage);
    return same;
}

#endif
