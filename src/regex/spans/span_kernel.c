/* The loops of the span DFA. */
#include "base/simd/places.h"
#include "regex/spans/span_dfa.h"

#define RARELY(condition) __builtin_expect(!!(condition), 0)

enum { STEPS_TO_START = 8, BYTES_IN_A_SCAN_STEP = 8, TILE_SIZE = 2 * GROUP_SIZE };

struct match_end {
    const uint8_t *end;       /* of the last match, or NULL */
    uint32_t sources;         /* of the edge that gave it */
    const uint8_t *discarded; /* the end of the last match that is not to be reported, or NULL */
};

/* The starts in one tile of the text. A list causes fewer mispredicted branches than a bitmap. */
struct start_list {
    size_t base, end; /* of the tile */
    size_t next, count;
    uint16_t *offsets;
};

/* The line's terminator is always one of the stops. */
SIMD_INLINE const uint8_t *scan(const struct stops *stops, const uint8_t *at)
{
    static const uint8_t row_bits[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    for (;; at += VEC_SIZE) {
        vec bytes = vec_load_once(at);
        flags members = flags_shared(vec_lookup(vec_table(row_bits), vec_high_nibbles(bytes)),
                                     vec_lookup(vec_table(stops->low), bytes));
        uint64_t found = flags_mask(members) ^ stops->flip;
        if (found)
            return at + bits_lowest(found);
    }
}

static inline uint32_t symbol_of(const struct span_dfa *dfa, uint32_t code)
{
    if (code < 0x80)
        return dfa->symbols[code];
    struct recent_character *recent = &dfa->cache->recent[code % SPAN_DFA_RECENT];
    if (RARELY(recent->code != code || recent->alphabet != dfa->alphabet))
        *recent =
            (struct recent_character){dfa->alphabet, code, alphabet_symbol(dfa->alphabet, code)};
    return recent->symbol;
}

SIMD_INLINE struct span_state *start_at(struct span_dfa *dfa, struct start_states *entry,
                                        const uint8_t *at)
{
    uint32_t class = 0;
    if (entry->looks_back) {
        uint32_t code = at == dfa->line.text ? dfa->rules->terminator : at[-1];
        if (RARELY(code >= 0x80))
            code = text_decode_before(dfa->rules->encoding, dfa->line.text, at).code;
        class = dfa->classes[symbol_of(dfa, code)];
    }
    if (RARELY(!entry->states[class]) && !span_dfa_make_start(dfa, entry, class))
        return NULL;
    return entry->states[class];
}

static bool run_test(struct span_dfa *dfa, struct edge_test *test, const uint8_t *at,
                     bool *outcome);

/* Runs the tests on the edge, and builds it if it is unknown. NULL on failure. */
static const struct edge *settle(struct span_dfa *dfa, struct span_state *state, uint32_t symbol,
                                 const uint8_t *at)
{
    const struct edge *edge = &state->edges[symbol];
    struct edge_test *test = NULL;
    for (bool outcome = false;; edge = &test->outcomes[outcome]) {
        if (RARELY(edge->flags & EDGE_UNKNOWN) &&
            !span_dfa_work_out(dfa, state, symbol, test, outcome))
            return NULL;
        if (!(edge->flags & EDGE_TEST))
            return edge;
        test = edge->test;
        if (!run_test(dfa, test, at, &outcome))
            return NULL;
    }
}

/* The character at `at`, where a line end reads as the terminator. */
SIMD_INLINE struct character character_at(const struct span_dfa *dfa, const uint8_t *at)
{
    const struct text_rules *rules = dfa->rules;
    if (*at == '\r' && rules->crlf && at[1] == rules->terminator)
        return (struct character){rules->terminator, 1};
    return text_decode(rules->encoding, at, dfa->line.text + dfa->line.size + 1);
}

/* Runs until no thread is left, at the end of the line at the latest. False on failure. */
SIMD_INLINE bool run_from(struct span_dfa *dfa, struct span_state *state, const uint8_t *at,
                          bool records, struct match_end *run)
{
    const uint8_t *counted = at; /* the steps so far are `at - counted` */
    for (const uint8_t *next;; at = next) {
        struct edge edge = *(const struct edge *)((const char *)state + dfa->columns[*at]);
        next = at + 1;
        if (RARELY(edge.flags > EDGE_MATCH)) {
            if (RARELY(edge.flags >= EDGE_TEST)) {
                struct character character = character_at(dfa, at);
                uint32_t symbol = symbol_of(dfa, character.code);
                const struct edge *settled = &state->edges[symbol];
                if (settled->flags >= EDGE_TEST && !(settled = settle(dfa, state, symbol, at)))
                    return false;
                edge = *settled;
                next = at + character.size;
            }
            if (edge.flags & EDGE_SCAN && (*at < 0x80 || !state->stops.flip)) {
                const uint8_t *stop = scan(&state->stops, next);
                counted += (size_t)(stop - next) - (size_t)(stop - next) / BYTES_IN_A_SCAN_STEP;
                next = stop;
                at = stop - 1;
                if (RARELY(*at >= 0x80))
                    at = stop - text_decode_before(dfa->rules->encoding, dfa->line.text, stop).size;
            }
            if (records && edge.flags & EDGE_RECORD &&
                !VECTOR_PUSH(&dfa->cache->records, (struct edge_record){at, edge.sources})) {
                dfa->failure = SPAN_NO_MEMORY;
                return false;
            }
            if (RARELY(edge.flags & EDGE_DISCARD))
                run->discarded = at;
            if (edge.flags & EDGE_DEAD) {
                run->end = edge.flags & EDGE_MATCH ? at : run->end;
                run->sources = edge.flags & EDGE_MATCH ? edge.sources : run->sources;
                dfa->steps_left -= at - counted + STEPS_TO_START;
                return true;
            }
        }
        run->end = edge.flags & EDGE_MATCH ? at : run->end;
        run->sources = records && edge.flags & EDGE_MATCH ? edge.sources : run->sources;
        state = edge.to;
    }
}

static bool run_test(struct span_dfa *dfa, struct edge_test *test, const uint8_t *at, bool *outcome)
{
    size_t start = (size_t)(at - dfa->line.text);
    *outcome = test->kind == LIST_RESUME && start == dfa->origin;
    start = line_step_back(dfa->rules, dfa->line, start, test->behind);
    dfa->steps_left -= test->behind;
    dfa->failure = test->kind == LIST_CALL ? SPAN_TOO_DEEP : SPAN_SPENT;
    if (dfa->steps_left < 0 || test->kind == LIST_CALL)
        return false;
    if (test->kind == LIST_RESUME || start == SIZE_MAX)
        return true;
    struct span_state *state = start_at(dfa, &test->entry, dfa->line.text + start);
    struct match_end run = {0};
    if (!state || !run_from(dfa, state, dfa->line.text + start, false, &run))
        return false;
    *outcome = run.end;
    return true;
}

/* Follows the matching thread back through the records. A tag takes its last offset. */
static inline void read_tags(const struct span_dfa *dfa, struct match_end run, size_t *match)
{
    const struct span_cache *cache = dfa->cache;
    for (size_t slot = SLOT_GROUPS; slot < dfa->lists->slot_count; slot++)
        match[slot] = SLOT_UNSET;
    size_t count = cache->records.count;
    while (count && cache->records.items[count - 1].at >= run.end)
        count--;
    struct thread_source source = cache->sources.items[run.sources];
    uint64_t known = 0;
    for (size_t at = (size_t)(run.end - dfa->line.text);;) {
        for (uint64_t tags = source.tags & ~known; tags; tags &= tags - 1)
            match[bits_lowest(tags)] = at;
        known |= source.tags;
        if (!count--)
            return;
        at = (size_t)(cache->records.items[count].at - dfa->line.text);
        source = cache->sources.items[cache->records.items[count].sources + 1 + source.thread];
    }
}

static size_t list_tile(const struct span_dfa *dfa, size_t base, size_t size, uint16_t *offsets)
{
    if (!dfa->anchored)
        return list_places(dfa->starts + base / 64, size, offsets);
    uint64_t line_starts[TILE_SIZE / 64] = {0};
    for (size_t i = 0; i < bits_words(size); i++)
        line_starts[i] = byte_mask(dfa->line.text + base + 64 * i - 1, dfa->rules->terminator);
    line_starts[0] |= base == 0;
    return list_places(line_starts, size, offsets);
}

SIMD_INLINE size_t next_listed(const struct span_dfa *dfa, struct start_list *list, size_t from)
{
    for (;;) {
        while (list->next < list->count) {
            size_t start = list->base + list->offsets[list->next++];
            if (start >= from)
                return start;
        }
        if (list->end > dfa->line.size)
            return SIZE_MAX;
        size_t left = dfa->line.size + 1 - list->end;
        list->base = list->end;
        list->end += left < TILE_SIZE ? left : TILE_SIZE;
        list->next = 0;
        list->count = list_tile(dfa, list->base, list->end - list->base, list->offsets);
    }
}

/* The first offset from `from` on at which a match may begin, or one past the text. A single line
   has no `list`. */
SIMD_INLINE size_t next_start(const struct span_dfa *dfa, struct start_list *list, size_t from)
{
    const uint8_t *text = dfa->line.text;
    uint8_t terminator = dfa->rules->terminator;
    if (list && (dfa->anchored || dfa->starts))
        return next_listed(dfa, list, from);
    if (dfa->anchored)
        return from ? SIZE_MAX : 0;
    if (dfa->starts)
        return bits_next(dfa->starts, dfa->base + from, dfa->base + dfa->line.size + 1) - dfa->base;
    for (; !dfa->anywhere && from <= dfa->line.size; from++) {
        from = (size_t)(scan(&dfa->first_bytes, text + from) - text);
        if (text[from] != terminator)
            break;
    }
    return from;
}

SIMD_INLINE enum span_result search(struct span_dfa *dfa, struct start_list *list, size_t from,
                                    bool records, struct span *span, size_t *match)
{
    const uint8_t *text = dfa->line.text;
    while ((from = next_start(dfa, list, from)) <= dfa->line.size) {
        /* No match starts inside a two-byte line end. */
        if (RARELY(text[from] == dfa->rules->terminator) && dfa->rules->crlf && from &&
            text[from - 1] == '\r') {
            from++;
            continue;
        }
        if (RARELY(dfa->steps_left < 0))
            return SPAN_SPENT;
        struct span_state *state = start_at(dfa, &dfa->entry, text + from);
        struct match_end run = {0};
        if (records)
            dfa->cache->records.count = 0;
        if (!state || !run_from(dfa, state, text + from, records, &run))
            return dfa->failure;
        if (run.end && run.end != run.discarded) {
            dfa->steps_left += STEPS_TO_START; /* only false starts are charged for starting */
            match[SLOT_START] = from;
            if (records)
                read_tags(dfa, run, match);
            *span = (struct span){records ? match[SLOT_START] : from, (size_t)(run.end - text)};
            return SPAN_FOUND;
        }
        from = run.end && run.end > text + from ? (size_t)(run.end - text)
                                                : from + character_at(dfa, text + from).size;
    }
    return SPAN_NONE;
}

SIMD_INLINE bool keep(struct bulk_output *output, struct span span, const size_t *match,
                      size_t group_count)
{
    span_list *groups = output->groups;
    size_t base = output->base;
    if (!VECTOR_PUSH(output->spans, (struct span){base + span.start, base + span.end}) ||
        (group_count && !VECTOR_RESERVE(groups, groups->count + group_count)))
        return false;
    for (const size_t *pair = match + SLOT_GROUPS; group_count--; pair += 2)
        groups->items[groups->count++] = group_in_slots(pair, base);
    return true;
}

SIMD_INLINE enum span_result search_all(struct span_dfa *dfa, struct bulk_output output,
                                        bool records, size_t *match)
{
    const uint8_t *text = dfa->line.text;
    size_t group_count = (dfa->lists->slot_count - SLOT_GROUPS) / 2;
    uint16_t offsets[TILE_SIZE + LIST_SLACK];
    struct start_list list = {.offsets = offsets};
    for (size_t from = 0, next_line = 0, last_end = SIZE_MAX;;) {
        struct span span = {0};
        enum span_result result = search(dfa, &list, from, records, &span, match);
        if (result != SPAN_FOUND)
            return result;
        from = span.end;
        if (from >= next_line && (output.marks || output.only)) {
            size_t end = dfa->anchored && list.next < list.count
                             ? list.base + list.offsets[list.next] - 1
                             : vec_find(text, from, dfa->rules->terminator);
            next_line = end + 1;
            if (output.marks)
                bits_set(output.marks, output.base + end);
            if (!output.spans || (output.only && !bits_test(output.only, output.base + end))) {
                from = next_line;
                continue;
            }
        }
        bool empty = span.start == from;
        if ((!empty || (dfa->wants_empty && from != last_end)) &&
            !keep(&output, span, match, group_count))
            return SPAN_NO_MEMORY;
        last_end = from;
        from += empty ? character_at(dfa, text + from).size : 0;
    }
}

static enum span_result find(struct span_dfa *dfa, size_t from, size_t *match)
{
    if (RARELY(dfa->flushes != dfa->cache->flushes) && !span_dfa_make_start(dfa, &dfa->entry, 0))
        return dfa->failure;
    dfa->origin = from;
    int64_t allowance = dfa->steps_left;
    struct span span = {0};
    enum span_result result = span_tracks_tags(dfa, &dfa->entry.key)
                                  ? search(dfa, NULL, from, true, &span, match)
                                  : search(dfa, NULL, from, false, &span, match);
    match[SLOT_END] = span.end;
    *dfa->cache->steps += (uint64_t)(allowance - dfa->steps_left);
    return result;
}

static enum span_result find_all(struct span_dfa *dfa, struct bulk_output output, size_t *match)
{
    if (dfa->flushes != dfa->cache->flushes && !span_dfa_make_start(dfa, &dfa->entry, 0))
        return dfa->failure;
    int64_t allowance = dfa->steps_left;
    enum span_result result = span_tracks_tags(dfa, &dfa->entry.key)
                                  ? search_all(dfa, output, true, match)
                                  : search_all(dfa, output, false, match);
    *dfa->cache->steps += (uint64_t)(allowance - dfa->steps_left);
    return result;
}

const struct span_kernels SIMD_NAME(span_kernels) = {find, find_all};
