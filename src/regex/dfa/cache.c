#include "regex/dfa/cache.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_STATES = 16,
    LARGEST_BUDGET = 1 << 30,
    FIRST_SLOTS = 32,
    /* Below this many bytes of input for each new state, caching costs more than it saves. */
    BYTES_PER_STATE = 10,
    /* Direct steps to take for each state of the cache that failed, before it is tried again. */
    DIRECT_STEPS_PER_STATE = 32,
};

/* All that tells one state from another. */
struct state_key {
    struct state state;
    enum dfa_mode mode;
    enum side before;
};

static uint32_t sink_entry(const struct dfa *dfa, enum dfa_sink sink)
{
    static const uint32_t flags[SINK_COUNT] = {DFA_UNKNOWN, DFA_DEAD, DFA_MATCHED};
    return (uint32_t)(sink * dfa->row_size) | flags[sink];
}

static uint32_t first_id(const struct dfa *dfa)
{
    return (uint32_t)(SINK_COUNT * dfa->row_size);
}

static bool add_sinks(struct dfa *dfa)
{
    if (!VECTOR_RESERVE(&dfa->words, first_id(dfa)) || !dfa->words.items)
        return false;
    for (enum dfa_sink sink = 0; sink < SINK_COUNT; sink++)
        for (size_t i = 0; i < dfa->row_size; i++)
            dfa->words.items[dfa->words.count++] = sink_entry(dfa, sink);
    return true;
}

struct dfa *dfa_new(const struct symbol_map *map, struct state_source *source, size_t cache_size,
                    bool anchored, struct dfa_stats *stats)
{
    struct dfa *dfa = source ? calloc(1, sizeof *dfa) : NULL;
    if (!dfa) {
        if (source)
            source->destroy(source);
        return NULL;
    }
    size_t least = LEAST_STATES * (map->alphabet->count + KEY_SIZE + 8) * sizeof(uint32_t);
    cache_size = cache_size < LARGEST_BUDGET ? cache_size : LARGEST_BUDGET;
    *dfa = (struct dfa){
        .map = map,
        .source = source,
        .row_size = map->alphabet->count,
        .budget = cache_size > least ? cache_size : least,
        .anchored = anchored,
        .stats = stats,
        .slots = calloc(FIRST_SLOTS, sizeof *dfa->slots),
        .slot_count = FIRST_SLOTS,
        .scratch = malloc((2 * source->widest + 1) * sizeof *dfa->scratch),
        .recent = calloc(DFA_RECENT, sizeof *dfa->recent),
    };
    if (dfa->slots && dfa->scratch && dfa->recent && add_sinks(dfa))
        return dfa;
    dfa_free(dfa);
    return NULL;
}

void dfa_free(struct dfa *dfa)
{
    if (!dfa)
        return;
    dfa->source->destroy(dfa->source);
    free(dfa->words.items);
    free(dfa->slots);
    free(dfa->scratch);
    free(dfa->recent);
    free(dfa);
}

size_t dfa_size(const struct dfa *dfa)
{
    if (!dfa)
        return 0;
    return (dfa->most_words + dfa->slot_count) * sizeof(uint32_t) + state_source_bytes(dfa->source);
}

static struct state_key key_of(const struct dfa *dfa, uint32_t id)
{
    uint32_t setting = dfa->words.items[id + dfa->row_size + KEY_SETTING];
    return (struct state_key){dfa_state(dfa, id), setting / SIDE_COUNT, setting % SIDE_COUNT};
}

static uint32_t setting_of(const struct state_key *key)
{
    return key->mode * SIDE_COUNT + key->before;
}

static uint32_t *slot_for(const struct dfa *dfa, const struct state_key *key)
{
    const struct state *state = &key->state;
    uint64_t hash = ((uint64_t)state->start << 8 | setting_of(key)) * 0x9E3779B97F4A7C15U;
    for (size_t i = 0; i < state->count; i++)
        hash = ((hash >> 32 | hash << 32) + state->members[i]) * 0x9E3779B97F4A7C15U;
    for (size_t at = (size_t)(hash >> 32);; at++) {
        uint32_t *slot = &dfa->slots[at & (dfa->slot_count - 1)];
        if (!*slot)
            return slot;
        const uint32_t *stored = dfa->words.items + *slot - 1 + dfa->row_size;
        if (stored[KEY_START] == state->start && stored[KEY_SETTING] == setting_of(key) &&
            stored[KEY_COUNT] == state->count &&
            !memcmp(stored + KEY_SIZE, state->members, state->count * sizeof *stored))
            return slot;
    }
}

static bool grow_slots(struct dfa *dfa)
{
    uint32_t *slots = calloc(2 * dfa->slot_count, sizeof *slots);
    if (!slots)
        return false;
    free(dfa->slots);
    dfa->slots = slots;
    dfa->slot_count *= 2;
    for (uint32_t id = first_id(dfa); id < dfa->words.count;) {
        struct state_key key = key_of(dfa, id);
        *slot_for(dfa, &key) = id + 1;
        id += (uint32_t)dfa->row_size + KEY_SIZE + key.state.count;
    }
    return true;
}

/* Grows fourfold, because unused room costs nothing and each copy touches fresh pages. */
static bool make_room(struct dfa *dfa, size_t words)
{
    size_t most = dfa->budget / sizeof(uint32_t);
    size_t wanted = words < most / 4 ? 4 * words : words < most ? most : words;
    return words <= dfa->words.capacity || VECTOR_RESERVE(&dfa->words, wanted);
}

/* Makes `key` the last state, at `id`. Its members must not lie in the cache. */
static bool store(struct dfa *dfa, uint32_t id, const struct state_key *key)
{
    size_t end = id + dfa->row_size + KEY_SIZE + key->state.count;
    if (end > DFA_ID || !make_room(dfa, end))
        return false;
    uint32_t *row = dfa->words.items + id;
    if (id == dfa->words.count)
        for (size_t i = 0; i < dfa->row_size; i++)
            row[i] = DFA_UNKNOWN;
    uint32_t *stored = row + dfa->row_size;
    stored[KEY_START] = key->state.start;
    stored[KEY_SETTING] = setting_of(key);
    stored[KEY_COUNT] = key->state.count;
    memcpy(stored + KEY_SIZE, key->state.members, key->state.count * sizeof *stored);
    dfa->words.count = end;
    dfa->most_words = end > dfa->most_words ? end : dfa->most_words;
    return true;
}

static uint32_t intern(struct dfa *dfa, const struct state_key *key, struct error *error)
{
    if (dfa->direct_steps_left)
        return store(dfa, first_id(dfa), key) || error_no_memory(error) ? first_id(dfa)
                                                                        : DFA_FAILED;
    uint32_t *slot = slot_for(dfa, key);
    if (*slot)
        return *slot - 1;
    uint32_t id = (uint32_t)dfa->words.count;
    if ((2 * dfa->state_count >= dfa->slot_count && !grow_slots(dfa)) || !store(dfa, id, key)) {
        error_no_memory(error);
        return DFA_FAILED;
    }
    *slot_for(dfa, key) = id + 1;
    dfa->state_count++;
    dfa->stats->states++;
    return id;
}

static bool is_full(const struct dfa *dfa)
{
    size_t words = dfa->words.count + dfa->slot_count;
    return words * sizeof(uint32_t) + state_source_bytes(dfa->source) > dfa->budget;
}

static void forget_states(struct dfa *dfa)
{
    if (dfa->state_count)
        memset(dfa->slots, 0, dfa->slot_count * sizeof *dfa->slots);
    memset(dfa->starts, 0, sizeof dfa->starts);
    dfa->words.count = first_id(dfa);
    dfa->state_count = 0;
    dfa->bytes_read = 0;
}

/* RE2's flush: empties the cache of all but the state `*id`, if any, which is simpler and quicker
   than evicting states one by one. As there, if states were made too fast for caching
   to pay, the next steps are not cached. */
static bool flush(struct dfa *dfa, uint32_t *id, struct error *error)
{
    struct state_key kept = {0};
    if (id) {
        kept = key_of(dfa, *id);
        kept.state.members =
            memcpy(dfa->scratch, kept.state.members, kept.state.count * sizeof *dfa->scratch);
    }
    if (dfa->bytes_read < BYTES_PER_STATE * dfa->state_count) {
        dfa->direct_steps_left = DIRECT_STEPS_PER_STATE * dfa->state_count;
        dfa->stats->stepped_directly = true;
    }
    dfa->stats->flushes++;
    forget_states(dfa);
    return (!dfa->source->flush ||
            dfa->source->flush(dfa->source, &kept.state, id ? 1 : 0, error)) &&
           (!id || (*id = intern(dfa, &kept, error)) != DFA_FAILED);
}

uint32_t dfa_make_start(struct dfa *dfa, enum dfa_mode mode, enum side before, struct error *error)
{
    if (is_full(dfa) && !flush(dfa, NULL, error))
        return DFA_FAILED;
    uint32_t id =
        intern(dfa, &(struct state_key){{START_ALL, 0, dfa->scratch}, mode, before}, error);
    if (id != DFA_FAILED && !dfa->direct_steps_left)
        dfa->starts[mode][before] = id;
    return id;
}

/* Moves `key` over `symbol`. Its members go to `room`. Returns the flags, or DFA_FAILED. */
static uint32_t read_symbol(struct dfa *dfa, struct state_key *key, uint32_t symbol, uint32_t *room,
                            struct error *error)
{
    const struct symbol_map *map = dfa->map;
    struct state_source *source = dfa->source;
    bool at_end = symbol == map->of_byte[map->rules.terminator];
    enum side after = at_end ? SIDE_EDGE : map->alphabet->sides[symbol];
    unsigned context = CONTEXT(key->before, after);
    uint32_t flags = source->accepts(source, &key->state, context) ? DFA_MATCHED : 0;
    struct state next = {START_NONE, 0, room};
    if (!at_end || key->mode != DFA_LINES) {
        uint32_t code = at_end ? CHAR_LIMIT : map->alphabet->samples[symbol];
        if (!source->step(source, &key->state, context, code, &next, error))
            return DFA_FAILED;
        next.start = key->mode == DFA_ANCHORED || dfa->anchored ? START_NONE : key->state.start;
    }
    key->state = next;
    key->before = after;
    return flags | (next.start == START_NONE && !next.count ? DFA_DEAD : 0);
}

/* The same, but in DFA_LINES a CR waits for the symbol after it. */
static uint32_t advance(struct dfa *dfa, struct state_key *key, uint32_t symbol,
                        struct error *error)
{
    const struct symbol_map *map = dfa->map;
    uint32_t cr = map->of_byte['\r'];
    uint32_t *room = dfa->scratch;
    uint32_t flags = 0;
    if (key->mode == DFA_HELD_CR) {
        key->mode = DFA_LINES;
        if (symbol != map->of_byte[map->rules.terminator])
            flags = read_symbol(dfa, key, cr, room + dfa->source->widest, error);
        if (flags == DFA_FAILED)
            return flags;
    }
    if (key->mode != DFA_LINES || !map->rules.crlf || symbol != cr)
        return flags | read_symbol(dfa, key, symbol, room, error);
    key->mode = DFA_HELD_CR;
    key->state.members = memcpy(room, key->state.members, key->state.count * sizeof *room);
    return flags;
}

uint32_t dfa_work_out(struct dfa *dfa, uint32_t id, uint32_t symbol, struct error *error)
{
    if (is_full(dfa) && !flush(dfa, &id, error))
        return DFA_FAILED;
    struct state_key key = key_of(dfa, id);
    dfa->stats->state_steps += key.state.count + 1;
    uint32_t flags = advance(dfa, &key, symbol, error);
    if (flags == DFA_FAILED)
        return flags;
    bool direct = dfa->direct_steps_left > 0;
    if (direct && --dfa->direct_steps_left == 0)
        forget_states(dfa);
    uint32_t next = key.mode >= DFA_LINES && flags
                        ? sink_entry(dfa, flags & DFA_MATCHED ? SINK_MATCHED : SINK_DEAD)
                        : intern(dfa, &key, error);
    if (next != DFA_FAILED && !direct)
        dfa->words.items[id + symbol] = next | flags;
    return next | flags;
}
