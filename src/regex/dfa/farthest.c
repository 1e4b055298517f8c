#include "regex/dfa/farthest.h"

#include <stdlib.h>

/* A run of the reversed automaton that began at offset `end`, and may go on with `set`. */
struct run {
    uint32_t set;
    size_t end;
};

struct farthest {
    const struct symbol_map *map;
    struct follow_walk walk;
    struct run *runs, *next; /* by descending `end` */
};

struct farthest *farthest_new(const struct follow_graph *reversed, const struct symbol_map *map)
{
    struct farthest *farthest = calloc(1, sizeof *farthest);
    if (!farthest)
        return NULL;
    farthest->map = map;
    farthest->runs = malloc((reversed->position_count + (size_t)1) * sizeof(struct run));
    farthest->next = malloc((reversed->position_count + (size_t)1) * sizeof(struct run));
    if (follow_walk_init(&farthest->walk, reversed) && farthest->runs && farthest->next)
        return farthest;
    farthest_free(farthest);
    return NULL;
}

void farthest_free(struct farthest *farthest)
{
    if (!farthest)
        return;
    follow_walk_free(&farthest->walk);
    free(farthest->runs);
    free(farthest->next);
    free(farthest);
}

/* Moves `count` runs over `code`, and returns how many are left. Raises `*end` to that of the first
   run that was a whole match before it. */
static size_t step(struct farthest *farthest, size_t count, unsigned context, uint32_t code,
                   size_t *end)
{
    struct follow_walk *walk = &farthest->walk;
    const struct follow_graph *graph = walk->graph;
    struct run *runs = farthest->runs;
    size_t left = 0;
    follow_walk_clear(walk);
    for (const struct run *run = runs; run < runs + count; run++) {
        size_t i = walk->count;
        for (follow_walk_add(walk, run->set, context); i < walk->count; i++) {
            uint32_t member = walk->found[i];
            if (member >= graph->position_count)
                *end = run->end > *end ? run->end : *end;
            else if (charset_has(graph->positions[member].symbol, code))
                farthest->next[left++] = (struct run){graph->positions[member].follow, run->end};
        }
    }
    farthest->runs = farthest->next;
    farthest->next = runs;
    return left;
}

void farthest_fill(struct farthest *farthest, struct line line, size_t *ends)
{
    const struct symbol_map *map = farthest->map;
    enum side behind = SIDE_EDGE;
    for (size_t at = line.size, count = 0;;) {
        struct character character = {CHAR_LIMIT, 0};
        enum side ahead = SIDE_EDGE;
        if (at) {
            character = text_decode_before(map->rules.encoding, line.text, line.text + at);
            ahead = map->alphabet->sides[alphabet_symbol(map->alphabet, character.code)];
        }
        size_t end = at;
        farthest->runs[count++] = (struct run){farthest->walk.graph->first_of_all, at};
        count = step(farthest, count, CONTEXT(behind, ahead), character.code, &end);
        if (at < line.size)
            ends[at] = end;
        if (!at)
            return;
        for (size_t lead = at - character.size; --at > lead;)
            ends[at] = at;
        behind = ahead;
    }
}
