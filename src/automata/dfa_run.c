/* The DFA's loops over one line. They decode characters as they go, so they take any text. */
#include "automata/dfa_cache.h"

#define INLINE static inline __attribute__((always_inline))

enum { STOPS = DFA_MATCHED | DFA_DEAD };

static uint32_t symbol_of_high(struct dfa *dfa, uint32_t code)
{
    struct recent_symbol *recent = &dfa->recent[code % DFA_RECENT];
    if (recent->code != code)
        *recent = (struct recent_symbol){code, alphabet_symbol(dfa->map->alphabet, code)};
    return recent->symbol;
}

INLINE uint32_t symbol_of(struct dfa *dfa, struct character character)
{
    return character.code < 0x80 ? dfa->map->of_byte[character.code]
                                 : symbol_of_high(dfa, character.code);
}

static uint32_t end_symbol(const struct dfa *dfa)
{
    return dfa->map->of_byte[dfa->map->rules.terminator];
}

static enum side side_before(struct dfa *dfa, struct line line, size_t at)
{
    if (!at)
        return SIDE_EDGE;
    if (line.text[at - 1] < 0x80)
        return dfa->map->alphabet->sides[dfa->map->of_byte[line.text[at - 1]]];
    struct character last = text_decode_before(dfa->map->rules.encoding, line.text, line.text + at);
    return dfa->map->alphabet->sides[symbol_of(dfa, last)];
}

/* One step, which returns an entry with its flags or DFA_FAILED. */
INLINE uint32_t step(struct dfa *dfa, uint32_t id, uint32_t symbol, struct error *error)
{
    uint32_t entry = dfa->words.items[(size_t)id + symbol];
    return entry & DFA_UNKNOWN ? dfa_work_out(dfa, id, symbol, error) : entry;
}

/* Steps from `*at` until an entry has one of the `stop` flags or the line is used up. Returns the
   last entry, and leaves `*at` before the character that gave a stop. */
INLINE uint32_t run(struct dfa *dfa, uint32_t id, struct line line, size_t *at, uint32_t stop,
                    struct error *error)
{
    const uint8_t *of_byte = dfa->map->of_byte;
    const uint8_t *end = line.text + line.size;
    const uint8_t *next = line.text + *at;
    uint32_t entry = id;
    while (next < end) {
        const uint32_t *words = dfa->words.items;
        const uint8_t *from = next;
        for (; next < end && *next < 0x80; next++) {
            uint32_t ahead = (words + of_byte[*next])[entry];
            if (ahead > DFA_ID)
                break;
            entry = ahead;
        }
        dfa->bytes_read += (size_t)(next - from) + 1;
        if (next == end)
            break;
        struct character character = text_decode(dfa->map->rules.encoding, next, end);
        entry = step(dfa, entry, symbol_of(dfa, character), error);
        if (entry & (stop | DFA_UNKNOWN))
            break;
        entry &= DFA_ID;
        next += character.size;
    }
    *at = (size_t)(next - line.text);
    return entry;
}

bool dfa_test(struct dfa *dfa, uint32_t start, struct line line, struct span begins, bool *matched,
              size_t *work, struct error *error)
{
    size_t at = begins.start;
    uint32_t entry = dfa_start(dfa, start, DFA_FLOATING, side_before(dfa, line, at), error);
    if (entry <= DFA_ID)
        entry = run(dfa, entry, (struct line){line.text, begins.end}, &at, STOPS, error);
    if (entry <= DFA_ID && at < line.size)
        entry = step(dfa, entry, DFA_CUT(dfa), error);
    if (entry <= DFA_ID)
        entry = run(dfa, entry, line, &at, STOPS, error);
    if (entry <= DFA_ID)
        entry = step(dfa, entry, end_symbol(dfa), error);
    *matched = entry & DFA_MATCHED;
    *work += at - begins.start;
    return entry != DFA_FAILED;
}

bool dfa_feed(struct dfa *dfa, struct dfa_progress *progress, struct line piece, size_t from,
              bool last, struct error *error)
{
    uint32_t entry = progress->state;
    if (!progress->begun)
        entry = dfa_start(dfa, START_ALL, DFA_FLOATING, side_before(dfa, piece, from), error);
    if (entry <= DFA_ID)
        entry = run(dfa, entry, piece, &from, STOPS, error);
    if (last && entry <= DFA_ID)
        entry = step(dfa, entry, end_symbol(dfa), error);
    *progress = (struct dfa_progress){entry, true, entry & DFA_MATCHED, entry > DFA_ID};
    return entry != DFA_FAILED;
}

bool dfa_is_idle(const struct dfa *dfa, const struct dfa_progress *progress)
{
    return !progress->settled && !dfa_state(dfa, progress->state).count;
}

bool dfa_last_state(struct dfa *dfa, struct line line, struct state *state, struct error *error)
{
    uint32_t entry = dfa_start(dfa, START_ALL, DFA_FLOATING, SIDE_EDGE, error);
    if (entry != DFA_FAILED)
        entry = run(dfa, entry, line, &(size_t){0}, 0, error);
    if (entry != DFA_FAILED)
        entry = step(dfa, entry, end_symbol(dfa), error);
    if (entry == DFA_FAILED)
        return false;
    *state = dfa_state(dfa, entry & DFA_ID);
    return true;
}

bool dfa_longest(struct dfa *dfa, struct line line, struct span *span, size_t *work,
                 struct error *error)
{
    enum encoding encoding = dfa->map->rules.encoding;
    size_t at = span->start;
    size_t end = at;
    uint32_t entry = dfa_start(dfa, START_ALL, DFA_ANCHORED, side_before(dfa, line, at), error);
    const uint8_t *of_byte = dfa->map->of_byte;
    while (!(entry & DFA_DEAD) && at < line.size) { /* DFA_FAILED is dead too */
        const uint32_t *words = dfa->words.items;
        size_t from = at;
        for (uint32_t ahead; at < line.size && line.text[at] < 0x80; at++, entry = ahead) {
            ahead = (words + of_byte[line.text[at]])[entry & DFA_ID];
            if (ahead & (DFA_UNKNOWN | DFA_DEAD))
                break;
            end = ahead & DFA_MATCHED ? at : end;
        }
        dfa->bytes_read += at - from;
        if (at == line.size)
            break;
        struct character character = text_decode(encoding, line.text + at, line.text + line.size);
        dfa->bytes_read++;
        entry = step(dfa, entry & DFA_ID, symbol_of(dfa, character), error);
        end = entry & DFA_MATCHED ? at : end;
        at += character.size;
    }
    if (!(entry & DFA_DEAD)) {
        entry = step(dfa, entry & DFA_ID, end_symbol(dfa), error);
        end = entry & DFA_MATCHED ? at : end;
    }
    span->end = end;
    *work += at - span->start;
    return entry != DFA_FAILED;
}

bool dfa_mark_starts(struct dfa *dfa, struct line line, uint64_t *starts, size_t base,
                     struct error *error)
{
    uint32_t entry = dfa_start(dfa, START_ALL, DFA_FLOATING, SIDE_EDGE, error);
    for (size_t at = line.size; !(entry & DFA_DEAD);) {
        struct character character = {dfa->map->rules.terminator, 0};
        if (at)
            character = text_decode_before(dfa->map->rules.encoding, line.text, line.text + at);
        dfa->bytes_read++;
        entry = step(dfa, entry & DFA_ID, symbol_of(dfa, character), error);
        if (entry & DFA_MATCHED)
            bits_set(starts, base + at);
        if (!at)
            break;
        at -= character.size;
    }
    return entry != DFA_FAILED;
}
