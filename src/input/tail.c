#include "input/tail.h"

#include <string.h>

#include "base/text.h"

enum { LONG_TAIL = 8 << 10 };

/* A note is one word, which is zero until it is written. */
enum {
    NOTED = 2 * CLUE_MATCH,
    HAS_START = NOTED << 1,
    CONTINUED = NOTED << 2,
    HAS_NUL = NOTED << 3,
    START_UNIT = NOTED << 4,
};

/* The bytes that a piece must repeat, or 0 if there is to be no skimming. */
static size_t skim_overlap(const struct filling *filling)
{
    /* A piece loses the character that is cut at either end. */
    size_t overlap = filling->help->overlap + (size_t)2 * UTF8_LONGEST;
    return filling->help->overlap && overlap <= filling->reader->window ? overlap : 0;
}

size_t tail_long_size(const struct filling *filling)
{
    size_t half = (filling->reader->window + 1) / 2;
    size_t size = half < LONG_TAIL ? half : LONG_TAIL;
    return size > skim_overlap(filling) ? size : skim_overlap(filling);
}

/* A line that is cut is never measured, so that is not done where the limit could apply. By
   GNU's rule, a NUL late in a line hides its earlier matches too. */
static bool may_cut(const struct filling *filling)
{
    const struct reader *reader = filling->reader;
    return filling->help->cut && !reader->nul_ends_line &&
           (lifts_line_limit(filling->help) || reader->size <= reader->options->max_line_size);
}

bool tail_find_cut(const struct filling *filling, const uint8_t *text, size_t end, struct span *cut)
{
    size_t size = tail_long_size(filling);
    size_t start = end - size;
    struct fault *fault = &filling->batch->fault;
    bool found = false;
    if (may_cut(filling) && !memchr(text + start, 0, size) &&
        !filling->help->cut(filling->help->context, text + start, size, cut, &found, &fault->error))
        fault->kind = FAULT_FATAL;
    *cut = found ? (struct span){start + cut->start, start + cut->end} : (struct span){0};
    return found;
}

/* Skims `part` of the batch. `cut_before` and `cut_after` tell which of its ends are not the
   line's. NULs may be a hole in front of the line, which no piece can know. */
static clues skim(const struct filling *filling, struct span part, bool cut_before, bool cut_after)
{
    if (!skim_overlap(filling) || filling->has_nul)
        return CLUE_DOUBT;
    const struct lines *lines = &filling->batch->lines;
    uint8_t *text = lines->text + part.start;
    size_t size = part.end - part.start;
    for (size_t i = 1; cut_before && i < UTF8_LONGEST && size && utf8_continues(*text); i++, size--)
        text++;
    size -= cut_after ? utf8_unfinished(text, size) : 0;
    uint8_t covered = text[size];
    text[size] = filling->reader->options->terminator;
    clues found =
        filling->help->skim(filling->help->context, (struct block){text, size + 1, lines->ascii});
    text[size] = covered;
    return found;
}

clues tail_skim_end(const struct filling *filling)
{
    return skim(filling, (struct span){0, filling_first_line_size(filling)}, true, false);
}

static bool has_room_for_note(const struct reader *reader, uint64_t index)
{
    return reader->tails && index < reader->size / reader->window;
}

struct tail tail_study(struct filling *filling, uint64_t index)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    const struct lines *lines = &batch->lines;
    size_t whole = filling->whole;
    struct tail tail = {.has_start = whole || !filling->inside_line,
                        .continued = !whole && batch->continued,
                        .has_nul = filling->has_nul,
                        .found = CLUE_DOUBT,
                        .start = whole ? lines_offset(lines, whole - 1) + 1 : lines->offset};
    if (batch->end - tail.start < tail_long_size(filling))
        return tail;
    batch->prescanned = false; /* the matcher is about to be asked something else */
    struct span cut;
    if (lines->size - whole >= tail_long_size(filling) &&
        tail_find_cut(filling, lines->text, lines->size, &cut)) {
        filling_cut(filling, lines->size - cut.end);
        return tail;
    }
    tail.found = skim(filling, (struct span){whole, lines->size}, !tail.has_start, true);
    if (has_room_for_note(reader, index))
        atomic_store(&reader->tails[index], tail.start * START_UNIT | NOTED |
                                                (tail.has_nul ? HAS_NUL : 0) |
                                                (tail.has_start ? HAS_START : 0) |
                                                (tail.continued ? CONTINUED : 0) | tail.found);
    return tail;
}

bool tail_recall(const struct reader *reader, uint64_t index, struct tail *tail)
{
    uint64_t note = has_room_for_note(reader, index) ? atomic_load(&reader->tails[index]) : 0;
    *tail = (struct tail){note & HAS_START, note & CONTINUED, note & HAS_NUL, (clues)(note % NOTED),
                          note / START_UNIT};
    return note;
}
