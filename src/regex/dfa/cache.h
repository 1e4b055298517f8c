/* The inside of the lazy DFA, shared by its cache and the loops that run it. */
#ifndef BSGREP_REGEX_DFA_CACHE_H
#define BSGREP_REGEX_DFA_CACHE_H

#include "base/vector.h"
#include "regex/dfa/dfa.h"

/* A state's id is the offset of its row in `words`, so a step is words[id + symbol]. That entry is
   the next id, with these flags. An assertion may need the next character, so a match is reported
   one step late. */
enum {
    DFA_ID = (1 << 29) - 1,
    DFA_DEAD = 1 << 29,    /* nothing further in this line can match */
    DFA_MATCHED = 1 << 30, /* a match ended just before this symbol */
};
#define DFA_UNKNOWN (1U << 31) /* not worked out yet */
#define DFA_FAILED UINT32_MAX  /* returned in place of an entry; it has DFA_UNKNOWN too */

/* The first rows are sinks, whose entries all lead back to them with their own flag. An unknown
   entry leads to one, and in DFA_LINES so does the end of the search in a line. */
enum dfa_sink { SINK_UNKNOWN, SINK_DEAD, SINK_MATCHED, SINK_COUNT };

enum { DFA_RECENT = 1024 };

/* Part of a state's identity. */
enum dfa_mode {
    DFA_ANCHORED, /* matches begin where the run began */
    DFA_FLOATING, /* or anywhere after that */
    DFA_LINES,    /* floating, up to the first match or the terminator */
    DFA_HELD_CR,  /* DFA_LINES just after a CR, which is text only if no terminator follows */
};

struct dfa {
    const struct symbol_map *map;
    struct state_source *source;
    size_t row_size, budget;
    bool anchored;

    /* For each state: its row, then its start, its mode and side, and its counted members. */
    VECTOR(uint32_t) words;
    size_t most_words; /* that it has ever had */
    uint32_t *slots;   /* open hash table of id + 1 */
    size_t slot_count, state_count;
    uint32_t starts[DFA_LINES + 1][SIDE_COUNT]; /* their ids, or 0 */
    uint32_t *scratch;                          /* room for the members of two states */

    /* When states are made too often for caching to pay, one state is overwritten at each step. */
    size_t bytes_read; /* since the last flush; the loops add to it */
    size_t direct_steps_left;
    struct dfa_stats *stats;

    struct recent_symbol {
        uint32_t code, symbol;
    } * recent;

    /* By dfa_probe: no match begins from text[1] to text[last]. */
    struct ruled_out {
        uint8_t size, last, text[62];
    } ruled_out[16];
};

/* The id of the state in which a run begins, or DFA_FAILED. It voids all other ids. */
uint32_t dfa_make_start(struct dfa *dfa, enum dfa_mode mode, enum side before, struct error *error);

static inline uint32_t dfa_start(struct dfa *dfa, enum dfa_mode mode, enum side before,
                                 struct error *error)
{
    uint32_t known = dfa->starts[mode][before];
    return known ? known : dfa_make_start(dfa, mode, before, error);
}

/* Works out the entry of state `id` for `symbol`, or returns DFA_FAILED. `words` may move, and a
   flush voids all ids but the one returned. */
uint32_t dfa_work_out(struct dfa *dfa, uint32_t id, uint32_t symbol, struct error *error);

/* One step, which returns an entry with its flags or DFA_FAILED. */
static inline uint32_t dfa_step(struct dfa *dfa, uint32_t id, uint32_t symbol, struct error *error)
{
    uint32_t entry = dfa->words.items[(size_t)id + symbol];
    return entry & DFA_UNKNOWN ? dfa_work_out(dfa, id, symbol, error) : entry;
}

/* What follows a row. */
enum { KEY_START, KEY_SETTING, KEY_COUNT, KEY_SIZE };

static inline struct state dfa_state(const struct dfa *dfa, uint32_t id)
{
    uint32_t *key = dfa->words.items + id + dfa->row_size;
    return (struct state){key[KEY_START], key[KEY_COUNT], key + KEY_SIZE};
}

#endif
