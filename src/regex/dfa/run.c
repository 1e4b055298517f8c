/* The DFA's loops over one line. They decode characters as they go, so they take any text. */
#include <string.h>

#include "regex/dfa/cache.h"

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

INLINE enum side side_before(struct dfa *dfa, struct line line, size_t at)
{
    if (!at)
        return SIDE_EDGE;
    if (line.text[at - 1] < 0x80)
        return dfa->map->alphabet->sides[dfa->map->of_byte[line.text[at - 1]]];
    struct character last = text_decode_before(dfa->map->rules.encoding, line.text, line.text + at);
    return dfa->map->alphabet->sides[symbol_of(dfa, last)];
}

/* Steps until an entry has one of the `stop` flags or the line is used up. Returns the last entry.
 */
INLINE uint32_t run(struct dfa *dfa, uint32_t id, struct line line, uint32_t stop,
                    struct error *error)
{
    const uint8_t *of_byte = dfa->map->of_byte;
    const uint8_t *end = line.text + line.size;
    const uint8_t *next = line.text;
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
        entry = dfa_step(dfa, entry, symbol_of(dfa, character), error);
        if (entry & (stop | DFA_UNKNOWN))
            break;
        entry &= DFA_ID;
        next += character.size;
    }
    return entry;
}

bool dfa_feed(struct dfa *dfa, uint32_t *state, struct line piece, bool first, bool last,
              bool *matched, struct error *error)
{
    if (first)
        *state = dfa_start(dfa, DFA_FLOATING, SIDE_EDGE, error);
    if (*state <= DFA_ID)
        *state = run(dfa, *state, piece, STOPS, error);
    if (last && *state <= DFA_ID)
        *state = dfa_step(dfa, *state, end_symbol(dfa), error);
    *matched = *state & DFA_MATCHED;
    return *state != DFA_FAILED;
}

/* It starts a byte early, so as to know the context. A state with no members has no match under
   way. Logs repeat themselves, so it remembers some of the texts that it has ruled out. */
bool dfa_probe(struct dfa *dfa, struct block block, struct span begins, bool *possible,
               struct error *error)
{
    const uint8_t *of_byte = dfa->map->of_byte;
    const uint8_t *text = block.text + begins.start - 1;
    size_t last = begins.end + 1 - begins.start;
    uint64_t word;
    memcpy(&word, text + last, sizeof word);
    struct ruled_out *known = &dfa->ruled_out[word * 0x9E3779B97F4A7C15U >> 60];
    *possible = !begins.start || !known->size || known->last != last ||
                memcmp(known->text, text, known->size);
    if (!*possible || !begins.start)
        return true;
    size_t left = block.size + 1 - begins.start;
    size_t end = left < sizeof known->text ? left : sizeof known->text;
    uint32_t entry = dfa_start(dfa, DFA_FLOATING, SIDE_EDGE, error);
    for (size_t at = 0; at < end && entry <= DFA_ID && text[at] < 0x80 && text[at] != '\r'; at++) {
        dfa->bytes_read++;
        entry = dfa_step(dfa, entry, of_byte[text[at]], error);
        if (entry <= DFA_ID && at >= last && !dfa_state(dfa, entry).count) {
            *known = (struct ruled_out){.size = (uint8_t)(at + 1), .last = (uint8_t)last};
            memcpy(known->text, text, known->size);
            *possible = false;
            break;
        }
    }
    return entry != DFA_FAILED;
}

bool dfa_last_state(struct dfa *dfa, struct line line, struct state *state, struct error *error)
{
    uint32_t entry = dfa_start(dfa, DFA_FLOATING, SIDE_EDGE, error);
    if (entry <= DFA_ID)
        entry = run(dfa, entry, line, DFA_DEAD, error);
    if (entry <= DFA_ID)
        entry = dfa_step(dfa, entry, end_symbol(dfa), error);
    if (entry == DFA_FAILED)
        return false;
    *state = dfa_state(dfa, entry & DFA_ID);
    return true;
}

/* Steps over ASCII until an entry is unknown or dead, and notes where matches end. While a state
   leads to itself, the loads do not wait for each other. */
INLINE uint32_t run_to_last_match(const struct dfa *dfa, uint32_t entry, struct line line,
                                  size_t *at, size_t *end)
{
    enum { LONG_MATCH = 16 };
    const uint8_t *of_byte = dfa->map->of_byte;
    const uint32_t *words = dfa->words.items;
    for (size_t from = *at; *at < line.size && line.text[*at] < 0x80; ++*at) {
        uint32_t ahead = (words + of_byte[line.text[*at]])[entry & DFA_ID];
        if (ahead & DFA_UNKNOWN)
            break;
        if (*at - from >= LONG_MATCH && ahead == entry) {
            const uint32_t *row = words + (entry & DFA_ID);
            while (*at + 1 < line.size && line.text[*at + 1] < 0x80 &&
                   row[of_byte[line.text[*at + 1]]] == entry)
                ++*at;
        }
        *end = ahead & DFA_MATCHED ? *at : *end;
        entry = ahead;
        if (entry & DFA_DEAD)
            break;
    }
    return entry;
}

/* Sets span->end, and returns the bytes read or SIZE_MAX on failure. */
INLINE size_t longest_from(struct dfa *dfa, struct line line, struct span *span,
                           struct error *error)
{
    size_t at = span->start;
    size_t end = at;
    uint32_t entry = dfa_start(dfa, DFA_ANCHORED, side_before(dfa, line, at), error);
    while (!(entry & DFA_DEAD)) { /* DFA_FAILED is dead too */
        size_t from = at;
        entry = run_to_last_match(dfa, entry, line, &at, &end);
        dfa->bytes_read += at - from + 1;
        if (entry & DFA_DEAD)
            break;
        struct character character = {dfa->map->rules.terminator, 0};
        if (at < line.size)
            character =
                text_decode(dfa->map->rules.encoding, line.text + at, line.text + line.size);
        entry = dfa_step(dfa, entry & DFA_ID, symbol_of(dfa, character), error);
        end = entry & DFA_MATCHED ? at : end;
        if (!character.size)
            break;
        at += character.size;
    }
    span->end = end;
    return entry == DFA_FAILED ? SIZE_MAX : at - span->start;
}

bool dfa_longest(struct dfa *dfa, struct dfa_spans *search, struct span *spans, size_t *count,
                 struct error *error)
{
    struct dfa_spans now = *search;
    size_t found = 0;
    while (found < *count && now.work_left) {
        now.from = bits_next(now.starts, now.base + now.from, now.base + now.line.size) - now.base;
        if (now.from >= now.line.size)
            break;
        struct span span = {now.from, now.from};
        size_t read = longest_from(dfa, now.line, &span, error);
        if (read == SIZE_MAX)
            return false;
        now.work_left -= read < now.work_left ? read : now.work_left;
        now.from = span.end + (span.end == span.start);
        if (span.end > span.start)
            spans[found++] = (struct span){now.base + span.start, now.base + span.end};
    }
    *search = now;
    *count = found;
    return true;
}

bool dfa_mark_starts(struct dfa *dfa, struct line line, uint64_t *starts, size_t base,
                     struct error *error)
{
    uint32_t entry = dfa_start(dfa, DFA_FLOATING, SIDE_EDGE, error);
    for (size_t at = line.size; !(entry & DFA_DEAD);) {
        struct character character = {dfa->map->rules.terminator, 0};
        if (at)
            character = text_decode_before(dfa->map->rules.encoding, line.text, line.text + at);
        dfa->bytes_read++;
        entry = dfa_step(dfa, entry & DFA_ID, symbol_of(dfa, character), error);
        if (entry & DFA_MATCHED)
            bits_set(starts, base + at);
        if (!at)
            break;
        at -= character.size;
    }
    return entry != DFA_FAILED;
}
