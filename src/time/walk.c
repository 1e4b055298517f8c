/* The times of the lines of a block. */
#include "time/reader.h"

#include "base/bitmap.h"

instant stamp_of_line(struct stamp_reader *reader, const struct stamp_rules *rules,
                      const uint8_t *text, size_t size)
{
    stamp_adopt_rules(reader, rules);
    return stamp_read_line(reader, text, size);
}

instant stamp_first(struct stamp_reader *reader, const struct stamp_rules *rules,
                    struct block block, size_t *line)
{
    instant time = INSTANT_NONE;
    size_t start = 0;
    stamp_adopt_rules(reader, rules);
    for (size_t end; start < block.size; start = end + 1) {
        end = reader->scan->line_end(block.text, start, reader->terminator);
        time = stamp_read_line(reader, block.text + start, end - start);
        if (time != INSTANT_NONE)
            break;
    }
    if (line)
        *line = start;
    return time;
}

instant stamp_last(struct stamp_reader *reader, const struct stamp_rules *rules, struct block block,
                   size_t *line)
{
    instant time = INSTANT_NONE;
    size_t start = block.size;
    stamp_adopt_rules(reader, rules);
    while (start && time == INSTANT_NONE) {
        size_t end = start - 1;
        start = reader->scan->line_start(block.text, end, reader->terminator);
        time = stamp_read_line(reader, block.text + start, end - start);
    }
    if (line)
        *line = time == INSTANT_NONE ? block.size : start;
    return time;
}

struct stamp_walk stamp_walk_begin(struct stamp_reader *reader, const struct stamp_rules *rules,
                                   struct block block, const uint64_t *marks)
{
    return (struct stamp_walk){
        .lines = reader->lines,
        .times = reader->times,
        .seen = {.earliest = INSTANT_MAX, .latest = INSTANT_NONE},
        .reader = reader,
        .rules = rules,
        .block = block,
        .marks = marks,
        .time = INSTANT_NONE,
    };
}

/* Lists the marked lines that end in the next WALK_BYTES that have any. */
static size_t list_lines(struct stamp_walk *walk)
{
    struct stamp_reader *reader = walk->reader;
    const struct scan_kernels *scan = reader->scan;
    struct block block = walk->block;
    size_t first = scan->next_bit(walk->marks, walk->next, block.size);
    if (first >= block.size)
        return 0;
    size_t base = first - first % WALK_BYTES;
    walk->next = block.size - base < WALK_BYTES ? block.size : base + WALK_BYTES;
    struct block part = {block.text + base, walk->next - base, false};
    size_t count =
        scan->list_lines(part, walk->marks + base / 64, reader->terminator, reader->lines);
    for (size_t i = 0; i < count; i++)
        reader->lines[i] =
            (struct span){base + reader->lines[i].start, base + reader->lines[i].end};
    reader->lines[0].start = scan->line_start(block.text, first, reader->terminator);
    return count;
}

bool stamp_walk_next(struct stamp_walk *walk)
{
    struct stamp_reader *reader = walk->reader;
    const uint8_t *text = walk->block.text;
    struct stamps_seen seen = walk->seen;
    size_t count = walk->count = list_lines(walk);
    stamp_adopt_rules(reader, walk->rules);
    for (size_t i = 0; i < count; i++) {
        struct span line = reader->lines[i];
        instant time = stamp_read_line(reader, text + line.start, line.end - line.start);
        /* The search backwards stops at the line before, so no line is read twice. */
        if (time == INSTANT_NONE && walk->known < line.start) {
            struct block between = {text + walk->known, line.start - walk->known, false};
            time = stamp_last(reader, walk->rules, between, NULL);
        }
        if (time == INSTANT_NONE)
            time = walk->time;
        reader->times[i] = walk->time = time;
        walk->known = line.end + 1;
        if (time == INSTANT_NONE) {
            seen.untimed_end = line.end + 1;
            continue;
        }
        seen.earliest = time < seen.earliest ? time : seen.earliest;
        seen.latest = time > seen.latest ? time : seen.latest;
        if (seen.latest - time > seen.setback) {
            seen.setback = seen.latest - time;
            seen.setback_line = line.start;
        }
    }
    if ((reader->line.form.parts && !reader->line.misses) ||
        (reader->finder.memo.form.parts && !reader->finder.memo.misses))
        tuning_note(&reader->tuning, FAST_STAMPS);
    walk->seen = seen;
    return count;
}

struct stamps_seen stamps_narrow(struct stamp_reader *reader, const struct stamp_rules *rules,
                                 struct block block, uint64_t *marks, struct time_range range)
{
    struct stamp_walk walk = stamp_walk_begin(reader, rules, block, marks);
    while (stamp_walk_next(&walk))
        for (size_t i = 0; i < walk.count; i++)
            if (walk.times[i] != INSTANT_NONE && !time_range_holds(range, walk.times[i]))
                bits_clear(marks, walk.lines[i].end);
    return walk.seen;
}
