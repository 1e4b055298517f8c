#include "regex/bitstream/tile.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_SCRATCH = 6 << 20,
    SHARED_WORDS = 512,
    STREAMS_PER_DEPTH = 3, /* two that a path writes in turn, and one that a step may use */
};

static uint64_t *stream_at(const struct streams *streams, size_t index)
{
    return streams->scratch + STREAM_MARGIN + index * (STREAM_MARGIN + streams->capacity);
}

static uint64_t *stream_of(const struct streams *streams, size_t depth, size_t which)
{
    return stream_at(streams, streams->program->mask_count + depth * STREAMS_PER_DEPTH + which);
}

static bool make_room(struct streams *streams, size_t words)
{
    size_t count = streams->program->mask_count + (streams->program->depth + 1) * STREAMS_PER_DEPTH;
    if (words <= streams->capacity && count <= streams->count)
        return true;
    size_t capacity = words + words / 32 * STREAM_MARGIN;
    if (words <= SHARED_WORDS) { /* never shrink, since many programs share the scratch */
        count = count > streams->count ? count : streams->count;
        capacity = capacity < streams->capacity && streams->capacity <= 2 * SHARED_WORDS
                       ? streams->capacity
                       : capacity;
    }
    size_t size = (count * (STREAM_MARGIN + capacity) + STREAM_MARGIN) * sizeof(uint64_t);
    uint64_t *scratch = size <= MOST_SCRATCH ? aligned_alloc(64, size) : NULL;
    if (!scratch)
        return false;
    free(streams->scratch);
    streams->scratch = scratch;
    streams->capacity = capacity;
    streams->count = count;
    for (size_t i = 0; i <= count; i++)
        memset(stream_at(streams, i) - STREAM_MARGIN, 0, STREAM_MARGIN * sizeof(uint64_t));
    memset(stream_at(streams, 0), 0xFF, capacity * sizeof(uint64_t));
    return true;
}

/* For the masks that read the text. */
static void classify(const struct streams *streams, size_t index, uint64_t *to)
{
    const struct stream_program *program = streams->program;
    for (size_t i = streams->text_words; i < streams->words; i++)
        to[i] = 0;
    if (program->masks[index].kind == MASK_CRLF_END) {
        streams->kernels->find_crlf_ends(to, streams->tile.text, program->terminator,
                                         streams->text_words);
        return;
    }
    streams->scan->mark_test(streams->tile.text - 1, streams->text_words, &program->tests[index],
                             to);
    if (streams->tile.at_block_start)
        to[0] =
            (to[0] & ~UINT64_C(1)) | byteset_has(&program->masks[index].bytes, program->terminator);
}

/* Works the mask out if this tile has not needed it yet. */
static const uint64_t *mask_of(struct streams *streams, size_t index)
{
    uint64_t *to = stream_at(streams, index);
    if (bits_test(streams->ready, index))
        return to;
    bits_set(streams->ready, index);
    const struct mask *mask = &streams->program->masks[index];
    const struct stream_kernels *kernels = streams->kernels;
    size_t words = streams->words;
    switch (mask->kind) {
    case MASK_ALL:
        break;
    case MASK_CLASS:
    case MASK_CRLF_END:
        classify(streams, index, to);
        break;
    case MASK_AND:
        if (!kernels->read(to, mask_of(streams, mask->a), mask->shift, mask_of(streams, mask->b),
                           words))
            bits_set(streams->empty, index);
        break;
    case MASK_OR:
        kernels->unite(to, mask_of(streams, mask->a), mask_of(streams, mask->b), words);
        break;
    case MASK_NOT:
        kernels->negate(to, mask_of(streams, mask->a), words);
        break;
    case MASK_AHEAD:
        kernels->look_ahead(to, mask_of(streams, mask->a), words);
        break;
    }
    return to;
}

/* From here on, NULL is a stream with no cursor, and a result may be the input itself. */
static const uint64_t *run_path(struct streams *streams, const struct path *path,
                                const uint64_t *from, size_t depth);

static const uint64_t *copy(const struct streams *streams, uint64_t *to, const uint64_t *from)
{
    return from && from != to ? memcpy(to, from, streams->words * sizeof *to) : from;
}

static const uint64_t *run_union(struct streams *streams, const struct step *step,
                                 const uint64_t *from, uint64_t *to, size_t depth)
{
    const uint64_t *all = NULL;
    for (size_t i = 0; i < step->path_count; i++) {
        const uint64_t *found = run_path(streams, &step->paths[i], from, depth + 1);
        if (found && all)
            streams->kernels->unite(to, to, found, streams->words);
        else if (found)
            all = copy(streams, to, found);
    }
    return all;
}

/* After the rounds that must be made, each goes on only from the cursors that are new. */
static const uint64_t *run_repeat(struct streams *streams, const struct step *step,
                                  const uint64_t *from, uint64_t *to, size_t depth)
{
    if (!from) /* a star inside may resume from the last tile; then max is 1 */
        return copy(streams, to, run_path(streams, step->paths, NULL, depth + 1));
    uint32_t round = 0;
    for (; from && round < step->min; round++)
        from = copy(streams, to, run_path(streams, step->paths, from, depth + 1));
    const uint64_t *known = from;
    uint64_t *fresh = stream_of(streams, depth, 2);
    for (; from && round < step->max; round++) {
        const uint64_t *found = run_path(streams, step->paths, from, depth + 1);
        if (!found)
            break;
        from = streams->kernels->absorb(to, known, found, fresh, streams->words) ? fresh : NULL;
        known = to;
    }
    return known;
}

static const uint64_t *run_star(struct streams *streams, const struct step *step,
                                const uint64_t *from, uint64_t *to, size_t depth)
{
    size_t overlap = streams->program->overlap;
    uint64_t *kept = streams->overlaps.items + step->star * overlap;
    uint64_t bit = UINT64_C(1) << step->star % STREAM_MOST_STARS;
    if (streams->waiting & bit) {
        uint64_t *both = stream_of(streams, depth, 2);
        if (!copy(streams, both, from))
            memset(both, 0, streams->words * sizeof *both);
        for (size_t i = 0; i < overlap; i++)
            both[i] |= kept[i];
        streams->waiting ^= bit;
        from = both;
    }
    if (!from || from == stream_at(streams, 0))
        return from;
    streams->kernels->star(to, from, mask_of(streams, step->mask), streams->words);
    for (size_t i = 0; streams->tile.cut && i < overlap; i++) {
        kept[i] = to[streams->tile.size / 64 - overlap + i];
        streams->kept |= kept[i] ? bit : 0;
    }
    return to;
}

static const uint64_t *run_step(struct streams *streams, const struct step *step,
                                const uint64_t *from, uint64_t *to, size_t depth)
{
    if (step->kind == STEP_UNION)
        return run_union(streams, step, from, to, depth);
    if (step->kind == STEP_REPEAT)
        return run_repeat(streams, step, from, to, depth);
    if (step->kind == STEP_STAR)
        return run_star(streams, step, from, to, depth);
    bool everywhere = from == stream_at(streams, 0);
    if (!from || (everywhere && step->kind == STEP_MAY_READ))
        return from;
    const uint64_t *mask = mask_of(streams, step->mask);
    if (bits_test(streams->empty, step->mask))
        return step->kind == STEP_READ ? NULL : from;
    if (everywhere)
        return mask;
    if (step->kind == STEP_READ)
        return streams->kernels->read(to, from, step->shift, mask, streams->words) ? to : NULL;
    streams->kernels->may_read(to, from, step->shift, mask, streams->words);
    return to;
}

static bool has_few_cursors(const struct streams *streams, const struct step *step,
                            const uint64_t *from)
{
    enum { LEAST_STRING = 4, WORDS_A_COMPARISON = 16 }; /* of passes that take as long */
    return step->string_size >= LEAST_STRING && from && from != stream_at(streams, 0) &&
           WORDS_A_COMPARISON * streams->scan->count_bits(from, 64 * streams->text_words) <=
               step->string_size * streams->text_words;
}

static bool string_stands_at(const struct step *step, const uint8_t *text)
{
    uint64_t differences = 0;
    for (size_t at = 0; at < step->string_size; at += 8) {
        uint64_t word =
            (word_at(text + at) | word_at(step->loose + at)) ^ word_at(step->value + at);
        differences |= step->string_size - at < 8 ? word << 8 * (at + 8 - step->string_size) : word;
    }
    return !differences;
}

/* A comparison at each cursor, in place of a pass for each byte of the string. */
static const uint64_t *run_string(const struct streams *streams, const struct step *step,
                                  const uint64_t *from, uint64_t *to)
{
    const uint64_t *found = NULL;
    memset(to, 0, streams->words * sizeof *to);
    for (size_t at = 0, size = 64 * streams->text_words;
         (at = streams->scan->next_bit(from, at, size)) + step->string_size < size; at++)
        if (string_stands_at(step, streams->tile.text + at)) {
            bits_set(to, at + step->string_size);
            found = to;
        }
    return found;
}

static const uint64_t *run_path(struct streams *streams, const struct path *path,
                                const uint64_t *from, size_t depth)
{
    uint64_t *first = stream_of(streams, depth, 0);
    uint64_t *second = stream_of(streams, depth, 1);
    for (size_t i = 0; (from || streams->waiting) && i < path->count; i++) {
        /* A program that can be cut has no unbounded cycle, so it needs no limit. */
        if (!streams->program->overlap && ++streams->passes > STREAM_MOST_PASSES)
            return NULL;
        const struct step *step = &path->steps[i];
        uint64_t *to = from == first ? second : first;
        bool compares = has_few_cursors(streams, step, from);
        from = compares ? run_string(streams, step, from, to)
                        : run_step(streams, step, from, to, depth);
        i += compares ? step->string_size - 1 : 0;
    }
    return from;
}

bool streams_run_tile(struct streams *streams, struct tile tile, const uint64_t **cursors)
{
    streams->tile = tile;
    streams->text_words = bits_words(tile.size + 1);
    streams->words = (streams->text_words + STREAM_MARGIN - 1) / STREAM_MARGIN * STREAM_MARGIN;
    streams->passes = 0;
    streams->waiting = tile.resumes ? streams->kept : 0;
    streams->kept = 0;
    memset(streams->ready, 0, sizeof streams->ready);
    memset(streams->empty, 0, sizeof streams->empty);
    if (!make_room(streams, streams->words))
        return false;
    *cursors = run_path(streams, &streams->program->path, stream_at(streams, 0), 0);
    return streams->passes <= STREAM_MOST_PASSES;
}
