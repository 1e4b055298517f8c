#include "oracle.h"

/* Bit j of ends[i] says that the characters from i up to j match. */
struct relation {
    uint64_t ends[BRUTE_LONGEST_LINE + 1];
};

struct brute_oracle {
    struct oracle oracle;
    const struct dialect *dialect;
    const struct node *root;
    struct reading reading;
    const uint32_t *codes;
    size_t count;
    struct relation matches;
};

static uint64_t bit(size_t at)
{
    return UINT64_C(1) << at;
}

/* False off either end of the line. */
static bool is_word(const struct brute_oracle *self, size_t at)
{
    return at < self->count && characters_in_class(self->reading.characters, self->reading.encoding,
                                                   CLASS_WORD, self->codes[at]);
}

static bool holds_at(const struct brute_oracle *self, enum assertion assertion, size_t at)
{
    bool before = is_word(self, at - 1);
    bool after = is_word(self, at);
    const bool holds[AT_COUNT] = {
        [AT_LINE_START] = at == 0,          [AT_LINE_END] = at == self->count,
        [AT_BOUNDARY] = before != after,    [AT_NO_BOUNDARY] = before == after,
        [AT_WORD_START] = !before && after, [AT_WORD_END] = before && !after,
    };
    return holds[assertion];
}

/* Where a match of `next` can end that starts at one of `starts`. */
static uint64_t advance(uint64_t starts, const struct relation *next)
{
    uint64_t ends = 0;
    for (; starts; starts &= starts - 1)
        ends |= next->ends[bits_lowest(starts)];
    return ends;
}

/* A place that one round has reached within the counts has nothing to add in a later round. */
static uint64_t repeat_from(size_t start, const struct node *repeat, const struct relation *body)
{
    uint64_t reached = bit(start);
    for (uint32_t round = 0; round < repeat->min; round++)
        reached = advance(reached, body);
    uint64_t ends = reached;
    for (uint32_t round = repeat->min; round < repeat->max && reached; round++) {
        reached = advance(reached, body) & ~ends;
        ends |= reached;
    }
    return ends;
}

static uint64_t leaf_from(const struct brute_oracle *self, const struct node *leaf, size_t start)
{
    if (node_is_set(leaf))
        return start < self->count && node_holds(leaf, &self->reading, self->codes[start])
                   ? bit(start + 1)
                   : 0;
    return leaf->kind == NODE_EMPTY || holds_at(self, leaf->code, start) ? bit(start) : 0;
}

static struct relation relate(const struct brute_oracle *self, const struct node *node)
{
    struct relation result = {{0}};
    struct relation first = node->count ? relate(self, node->children[0]) : result;
    uint64_t places = ~UINT64_C(0) >> (BRUTE_LONGEST_LINE - self->count);
    for (size_t i = 0; i <= self->count; i++)
        if (node->kind == NODE_REPEAT)
            result.ends[i] = repeat_from(i, node, &first);
        else if (node->kind == NODE_COMPLEMENT)
            result.ends[i] = ~first.ends[i] & places & ~(bit(i) - 1);
        else
            result.ends[i] = node->count ? first.ends[i] : leaf_from(self, node, i);
    for (size_t child = 1; child < node->count; child++) {
        struct relation next = relate(self, node->children[child]);
        for (size_t i = 0; i <= self->count; i++)
            if (node->kind == NODE_UNION)
                result.ends[i] |= next.ends[i];
            else if (node->kind == NODE_INTERSECT)
                result.ends[i] &= next.ends[i];
            else
                result.ends[i] = advance(result.ends[i], &next);
    }
    return result;
}

static enum ruling brute_test(struct oracle *oracle, const struct subject *subject, size_t count)
{
    struct brute_oracle *self = (struct brute_oracle *)oracle;
    self->codes = subject->codes;
    self->count = count;
    self->matches = relate(self, self->root);
    bool lines = self->dialect->whole_lines;
    bool words = self->dialect->whole_words;
    uint64_t allowed_ends = 0;
    for (size_t i = 0; i <= count; i++)
        if (lines ? i == count : !words || !is_word(self, i))
            allowed_ends |= bit(i);
    uint64_t any = 0;
    for (size_t i = 0; i <= count; i++) {
        bool allowed = lines ? i == 0 : !words || !is_word(self, i - 1);
        any |= self->matches.ends[i] &= allowed ? allowed_ends : 0;
    }
    return any ? RULED_YES : RULED_NO;
}

static enum ruling brute_find(struct oracle *oracle, size_t from, struct span *span)
{
    const struct brute_oracle *self = (const struct brute_oracle *)oracle;
    for (size_t start = from; start < self->count; start++)
        if (self->matches.ends[start] > bit(start)) {
            *span = (struct span){start, 63 - (size_t)__builtin_clzll(self->matches.ends[start])};
            return RULED_YES;
        }
    return RULED_NO;
}

static enum ruling brute_starts_at(struct oracle *oracle, size_t at)
{
    return ((const struct brute_oracle *)oracle)->matches.ends[at] ? RULED_YES : RULED_NO;
}

static void brute_destroy(struct oracle *oracle)
{
    free(oracle);
}

struct oracle *brute_oracle_new(const struct trial *trial, const struct tree *tree)
{
    struct brute_oracle *self = allocate(1, sizeof *self);
    self->oracle = (struct oracle){brute_test, brute_find, brute_starts_at, brute_destroy};
    self->dialect = &trial->dialect;
    self->root = tree->root;
    self->reading = trial_reading(trial, tree);
    return &self->oracle;
}
