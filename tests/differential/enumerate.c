/* All small patterns against all short strings: the corners that chance takes long to reach. */
#include <string.h>

#include "draw.h"

enum { LARGEST = 12, LONGEST_STRING = 4 };

static const struct node leaves[] = {
    {.kind = NODE_CHARACTER, .code = 'a'},
    {.kind = NODE_CHARACTER, .code = 'b'},
    {.kind = NODE_ANY},
    {.kind = NODE_EMPTY},
    {.kind = NODE_ASSERTION, .code = AT_LINE_START},
    {.kind = NODE_ASSERTION, .code = AT_LINE_END},
    {.kind = NODE_ASSERTION, .code = AT_BOUNDARY},
};

/* The last of each list is for -X alone. */
static const struct node unary[] = {
    {.kind = NODE_REPEAT, .min = 0, .max = UNBOUNDED},
    {.kind = NODE_REPEAT, .min = 1, .max = UNBOUNDED},
    {.kind = NODE_REPEAT, .min = 0, .max = 1},
    {.kind = NODE_REPEAT, .min = 2, .max = 2},
    {.kind = NODE_COMPLEMENT},
};
static const enum node_kind binary[] = {NODE_CONCAT, NODE_UNION, NODE_INTERSECT};

struct census {
    size_t unary_count, binary_count;
    uint64_t trees[LARGEST + 1]; /* by their number of nodes */
};

static struct census take_census(bool augmented)
{
    struct census census = {COUNT_OF(unary) - !augmented, COUNT_OF(binary) - !augmented, {0}};
    census.trees[1] = COUNT_OF(leaves);
    for (size_t size = 2; size <= LARGEST; size++) {
        census.trees[size] = census.unary_count * census.trees[size - 1];
        for (size_t left = 1; left + 1 < size; left++)
            census.trees[size] +=
                census.binary_count * census.trees[left] * census.trees[size - 1 - left];
    }
    return census;
}

static struct node *nth_tree(struct arena *arena, const struct census *census, size_t size,
                             uint64_t index)
{
    struct node *node = node_new(arena, NODE_EMPTY, 0);
    if (size == 1) {
        *node = leaves[index];
        return node;
    }
    uint64_t count = census->unary_count * census->trees[size - 1];
    if (index < count) {
        *node = unary[index % census->unary_count];
        node_add(arena, node, nth_tree(arena, census, size - 1, index / census->unary_count));
        return node;
    }
    size_t left = 0;
    while (index >= count) {
        index -= count;
        left++;
        count = census->binary_count * census->trees[left] * census->trees[size - 1 - left];
    }
    node->kind = binary[index % census->binary_count];
    index /= census->binary_count;
    node_add(arena, node, nth_tree(arena, census, left, index % census->trees[left]));
    node_add(arena, node, nth_tree(arena, census, size - 1 - left, index / census->trees[left]));
    return node;
}

static void add_short_strings(struct trial *trial, struct arena *arena)
{
    static const char letters[] = "ab ";
    ARENA_PUSH(arena, trial->lines, trial->line_count,
               ((struct line){ARENA_NEW(arena, uint8_t, 1), 0}));
    for (size_t i = 0; trial->lines[i].size < LONGEST_STRING; i++)
        for (const char *letter = letters; *letter; letter++) {
            struct line stem = trial->lines[i];
            struct line line = {ARENA_NEW(arena, uint8_t, stem.size + 1), stem.size + 1};
            memcpy(line.text, stem.text, stem.size);
            line.text[stem.size] = (uint8_t)*letter;
            ARENA_PUSH(arena, trial->lines, trial->line_count, line);
        }
}

void enumerate_case(struct drawing *drawing, uint64_t index)
{
    struct trial *trial = drawing->trial;
    struct census census = take_census(trial->dialect.syntax == SYNTAX_AUGMENTED);
    size_t size = 1;
    for (; size < LARGEST && index >= census.trees[size]; size++)
        index -= census.trees[size];
    struct tree tree = {.root =
                            nth_tree(drawing->arena, &census, size, index % census.trees[size])};
    ARENA_PUSH(drawing->arena, trial->trees, trial->tree_count, tree);
    add_short_strings(trial, drawing->arena);
}
