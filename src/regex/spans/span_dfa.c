/* The states and edges of the span DFA. */
#include <stdlib.h>

#include "regex/spans/span_dfa.h"

enum { FIRST_BUCKETS = 64 };

/* The arguments of a function that allocates in the cache's arena. */
struct cache_request {
    struct span_dfa *dfa;
    struct span_state *state;
    struct start_states *entry;
    uint32_t symbol;
    struct edge_test *test;
    bool outcome;
    uint32_t class;
};

static void *take(struct span_cache *cache, size_t count, size_t size)
{
    cache->used += count * size;
    return arena_alloc(&cache->arena, count, size);
}

static struct span_state **bucket_of(const struct span_cache *cache, const struct state_key *key)
{
    uint64_t hash = (uintptr_t)key->dfa + key->before;
    for (size_t i = 0; i < key->count; i++)
        hash = (hash ^ key->threads[i]) * UINT64_C(0x9E3779B97F4A7C15);
    return &cache->buckets[(hash >> 32) & (cache->bucket_count - 1)];
}

static bool same_key(const struct state_key *a, const struct state_key *b)
{
    return a->dfa == b->dfa && a->count == b->count && a->before == b->before &&
           a->floor == b->floor && a->goal == b->goal && a->initial == b->initial &&
           !memcmp(a->threads, b->threads, a->count * sizeof *a->threads);
}

static void insert(struct span_cache *cache, struct span_state *state)
{
    struct span_state **bucket = bucket_of(cache, &state->key);
    state->chain = *bucket;
    *bucket = state;
}

static void grow_table(struct span_cache *cache)
{
    struct span_state **old = cache->buckets;
    size_t count = cache->bucket_count;
    cache->buckets = take(cache, count ? 4 * count : FIRST_BUCKETS, sizeof(struct span_state *));
    cache->bucket_count = count ? 4 * count : FIRST_BUCKETS;
    for (size_t i = 0; i < count; i++)
        for (struct span_state *state = old[i], *next; state; state = next) {
            next = state->chain;
            insert(cache, state);
        }
}

static struct span_state *state_for(struct span_dfa *dfa, const struct state_key *key)
{
    struct span_cache *cache = dfa->cache;
    if (cache->state_count >= cache->bucket_count)
        grow_table(cache);
    for (struct span_state *known = *bucket_of(cache, key); known; known = known->chain)
        if (same_key(&known->key, key))
            return known;
    size_t edges = dfa->alphabet->count + 1;
    size_t threads = key->count * sizeof *key->threads;
    struct span_state *state =
        take(cache, 1, sizeof *state + edges * sizeof(struct edge) + threads);
    state->key = *key;
    state->key.threads = memcpy(state->edges + edges, key->threads, threads);
    for (size_t i = 0; i < edges; i++)
        state->edges[i].flags = EDGE_UNKNOWN;
    insert(cache, state);
    cache->state_count++;
    cache->stats->states++;
    return state;
}

static struct stops stops_for(const struct byteset *bytes)
{
    struct stops stops = {.flip = bytes->bits[2] | bytes->bits[3] ? UINT64_MAX : 0};
    for (uint8_t byte = 0; byte < 0x80; byte++)
        if (byteset_has(bytes, byte) != !!stops.flip)
            stops.low[byte % 16] |= (uint8_t)(1 << byte / 16);
    return stops;
}

/* Whether taking this self-loop once gives the same tags as taking it for each byte of a run. */
static bool is_idempotent(const struct stepper *stepper)
{
    for (size_t i = !stepper->matched; i <= stepper->next.count; i++) {
        size_t thread = stepper->sources[i].thread;
        struct thread_source root = stepper->sources[thread + 1];
        if (thread + 1 != i && (root.thread != thread || root.tags))
            return false;
    }
    return true;
}

/* Finds the other symbols for which `state` has the same edge to itself. */
static void add_scan(struct span_dfa *dfa, struct span_state *state, struct edge loop)
{
    const struct stepper *stepper = dfa->stepper;
    bool tracks = span_tracks_tags(dfa, &state->key);
    if (tracks && !is_idempotent(stepper))
        return;
    state->scans = true;
    loop.flags |= EDGE_SCAN;
    bool stops_high = false;
    for (uint32_t symbol = 0; symbol < dfa->alphabet->count; symbol++) {
        span_step(dfa, &state->key, (struct boundary){state->key.before, symbol, NULL, false});
        if (stepper->needed == LIST_NONE &&
            stepper->matched == (loop.flags & (EDGE_MATCH | EDGE_DISCARD)) &&
            same_key(&stepper->next, &state->key) &&
            (!tracks || !memcmp(stepper->sources, dfa->cache->sources.items + loop.sources,
                                (stepper->next.count + (size_t)1) * sizeof(struct thread_source))))
            state->edges[symbol] = loop;
    }
    uint32_t limit = dfa->rules->encoding == ENCODING_UTF8_STRICT
                         ? CHAR_LIMIT
                         : text_last_character(dfa->rules->encoding) + 1;
    for (const struct interval *at = dfa->alphabet->intervals; at->first < limit; at++)
        stops_high |= at[1].first > 0x80 && !(state->edges[at->symbol].flags & EDGE_SCAN);
    struct byteset bytes = {{0, 0, stops_high, 0}};
    for (uint8_t byte = 0; byte < 0x80; byte++)
        if (!(state->edges[dfa->symbols[byte]].flags & EDGE_SCAN) ||
            (byte == '\r' && dfa->rules->crlf))
            byteset_add(&bytes, byte);
    state->stops = stops_for(&bytes);
}

static struct start_states start_states_for(struct span_dfa *dfa, struct state_key key)
{
    return (struct start_states){key, span_looks_back(&key),
                                 take(dfa->cache, dfa->class_count, sizeof(struct span_state *))};
}

static struct edge_test *new_test(const struct cache_request *request, uint32_t index)
{
    struct span_dfa *dfa = request->dfa;
    const struct list_node *node = &dfa->lists->nodes[index];
    const struct list_look *look = node->kind == LIST_LOOK ? &dfa->lists->looks[node->look] : NULL;
    struct state_key key = {dfa, look ? &look->first : &node->next, 1,
                            .floor = look ? 0 : node->depth, .goal = GOAL_ANY};
    struct edge_test *test = take(dfa->cache, 1, sizeof *test);
    *test = (struct edge_test){.node = index,
                               .behind = look ? look->behind : 0,
                               .kind = node->kind,
                               .entry = start_states_for(dfa, key),
                               .parent = request->test,
                               .parent_outcome = request->outcome,
                               .outcomes = {{.flags = EDGE_UNKNOWN}, {.flags = EDGE_UNKNOWN}}};
    return test;
}

static bool keep_sources(struct span_cache *cache, const struct stepper *stepper, struct edge *edge)
{
    size_t count = stepper->next.count + (size_t)1;
    if (cache->sources.count + count > UINT32_MAX ||
        !VECTOR_RESERVE(&cache->sources, cache->sources.count + count))
        return false;
    edge->sources = (uint32_t)cache->sources.count;
    memcpy(cache->sources.items + edge->sources, stepper->sources,
           count * sizeof(struct thread_source));
    cache->sources.count += count;
    cache->used += count * sizeof(struct thread_source);
    for (size_t i = 1; i < count; i++)
        edge->flags |=
            stepper->sources[i].tags || stepper->sources[i].thread != i - 1 ? EDGE_RECORD : 0;
    return true;
}

static bool make_edge(void *closure)
{
    const struct cache_request *request = closure;
    struct span_dfa *dfa = request->dfa;
    struct span_state *state = request->state;
    const struct stepper *stepper = dfa->stepper;
    struct edge *place =
        request->test ? &request->test->outcomes[request->outcome] : &state->edges[request->symbol];
    span_step(
        dfa, &state->key,
        (struct boundary){state->key.before, request->symbol, request->test, request->outcome});
    if (stepper->needed != LIST_NONE) {
        *place = (struct edge){.test = new_test(request, stepper->needed), .flags = EDGE_TEST};
        return true;
    }
    struct edge edge = {.to = stepper->next.count ? state_for(dfa, &stepper->next) : NULL};
    edge.flags = stepper->matched | (edge.to ? 0 : EDGE_DEAD);
    if (span_tracks_tags(dfa, &state->key) && !keep_sources(dfa->cache, stepper, &edge))
        return false;
    *place = edge;
    if (edge.to == state && !request->test && !state->scans)
        add_scan(dfa, state, edge);
    return true;
}

static bool make_start(void *closure)
{
    const struct cache_request *request = closure;
    struct span_dfa *dfa = request->dfa;
    if (dfa->flushes != dfa->cache->flushes)
        dfa->entry = start_states_for(dfa, dfa->entry.key);
    dfa->flushes = dfa->cache->flushes;
    struct state_key key = request->entry->key;
    key.before = request->entry->looks_back ? dfa->samples[request->class] : dfa->end_symbol;
    request->entry->states[request->class] = state_for(request->dfa, &key);
    return true;
}

static bool make(bool (*work)(void *), struct cache_request request)
{
    struct span_cache *cache = request.dfa->cache;
    request.dfa->failure = cache->used > cache->budget ? SPAN_CACHE_FULL : SPAN_NO_MEMORY;
    return cache->used <= cache->budget &&
           arena_try(&cache->arena, work, &request, &(struct error){0});
}

bool span_dfa_make_start(struct span_dfa *dfa, struct start_states *entry, uint32_t class)
{
    return make(make_start, (struct cache_request){dfa, .entry = entry, .class = class});
}

bool span_dfa_work_out(struct span_dfa *dfa, struct span_state *state, uint32_t symbol,
                       struct edge_test *test, bool outcome)
{
    return make(make_edge,
                (struct cache_request){dfa, state, NULL, symbol, test, .outcome = outcome});
}

void span_cache_flush(struct span_cache *cache)
{
    arena_free(&cache->arena);
    cache->used = cache->bucket_count = cache->state_count = cache->sources.count = 0;
    cache->flushes++;
    cache->stats->flushes++;
}

void span_cache_close(struct span_cache *cache)
{
    arena_free(&cache->arena);
    free(cache->sources.items);
    free(cache->records.items);
}

/* Groups the symbols by what assertions and one-character look-behinds can tell apart. */
static void classify_symbols(struct arena *arena, struct span_dfa *dfa)
{
    size_t count = dfa->alphabet->count;
    uint32_t *subclasses = ARENA_NEW(arena, uint32_t, 2 * (count + SIDE_COUNT));
    dfa->classes = ARENA_NEW(arena, uint32_t, count);
    dfa->samples = ARENA_NEW(arena, uint32_t, count + SIDE_COUNT);
    dfa->class_count = SIDE_COUNT;
    for (uint32_t i = 0; i < count; i++)
        dfa->classes[i] = i == dfa->end_symbol ? SIDE_EDGE : dfa->alphabet->sides[i];
    const struct list_node *nodes = dfa->lists->nodes;
    for (const struct list_node *node = nodes; node < nodes + dfa->lists->node_count; node++) {
        if (node->kind != LIST_AFTER)
            continue;
        memset(subclasses, 0, (size_t)2 * dfa->class_count * sizeof *subclasses);
        dfa->class_count = 0;
        for (size_t i = 0; i < count; i++) {
            uint32_t *subclass = &subclasses[2 * dfa->classes[i] +
                                             charset_has(node->set, dfa->alphabet->samples[i])];
            *subclass = *subclass ? *subclass : ++dfa->class_count;
            dfa->classes[i] = *subclass - 1;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        dfa->samples[dfa->classes[i]] = i;
}

/* First-byte analysis. All conditions are taken to hold, and only `^` is noted. */
static void find_first_bytes(struct arena *arena, struct span_dfa *dfa)
{
    enum { AT_LINE_START = 1, ELSEWHERE = 2 };
    const struct follow_lists *lists = dfa->lists;
    uint8_t *met = ARENA_NEW(arena, uint8_t, lists->node_count);
    for (size_t i = 0; i < lists->pattern_count; i++)
        met[lists->first[i]] = AT_LINE_START | ELSEWHERE;
    struct byteset bytes = {0};
    byteset_add(&bytes, dfa->rules->terminator);
    dfa->anchored = true;
    for (size_t i = lists->node_count; i-- > 0;) {
        const struct list_node *node = &lists->nodes[lists->order[i]];
        uint8_t where = met[lists->order[i]];
        if (node->kind == LIST_ASSERT && !(node->contexts & ~(unsigned)CONTEXTS_LINE_START))
            where &= AT_LINE_START;
        dfa->anywhere |= where && node->kind == LIST_CALL;
        if (node->kind != LIST_POSITION && node->next != LIST_NONE) {
            met[node->next] |= where;
            met[node->kind == LIST_CHOICE ? node->other : node->next] |= where;
            continue;
        }
        dfa->anchored &= where < ELSEWHERE;
        /* An empty match moves the place at which \G holds. */
        dfa->anywhere |= where && node->kind == LIST_END && (dfa->wants_empty || lists->resumes);
        for (size_t k = 0; where && node->kind == LIST_POSITION && k < node->set->count; k++) {
            struct char_range range = node->set->ranges[k];
            for (uint32_t code = range.first; code <= range.last && code < 0x80; code++)
                byteset_add(&bytes, (uint8_t)code);
            bytes.bits[2] |= range.last >= 0x80;
        }
    }
    dfa->first_bytes = stops_for(&bytes);
}

bool span_dfa_takes(const struct follow_lists *lists)
{
    for (size_t i = 0; i < lists->look_count; i++)
        if (lists->looks[i].has_tags)
            return false;
    return lists->slot_count <= SPAN_DFA_MOST_SLOTS;
}

struct span_dfa *span_dfa_new(struct arena *arena, const struct follow_lists *lists,
                              const struct alphabet *alphabet, const struct text_rules *rules,
                              enum goal goal, bool empty, struct span_cache *cache)
{
    struct span_dfa *dfa = ARENA_NEW(arena, struct span_dfa, 1);
    *dfa = (struct span_dfa){
        .lists = lists,
        .rules = rules,
        .alphabet = alphabet,
        .cache = cache,
        .end_symbol = alphabet_symbol(alphabet, rules->terminator),
        .stepper = stepper_new(arena, lists),
        .wants_empty = empty,
        .flushes = SIZE_MAX,
        .entry.key = {dfa, lists->first, lists->pattern_count, .goal = (uint8_t)goal,
                      .initial = lists->pattern_count > 1},
    };
    for (uint32_t byte = 0, i = 0; byte < 256; byte++) {
        i += alphabet->intervals[i + 1].first == byte;
        bool decoded =
            byte == '\r' ? rules->crlf : byte >= 0x80 && rules->encoding != ENCODING_BYTES;
        size_t column = decoded ? alphabet->count : alphabet->intervals[i].symbol;
        dfa->columns[byte] =
            (uint32_t)(offsetof(struct span_state, edges) + column * sizeof(struct edge));
        if (byte < 0x80)
            dfa->symbols[byte] = (uint8_t)alphabet->intervals[i].symbol;
    }
    classify_symbols(arena, dfa);
    find_first_bytes(arena, dfa);
    return dfa;
}
