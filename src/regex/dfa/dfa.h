/* The lazy DFA, as in Thompson's and Plan 9's grep and in RE2: the subset construction, done only
   for the states and symbols that the input comes to. States come from a state_source, and stay in
   a bounded cache, which is flushed when it is full. A DFA belongs to one thread.

   For (a1 b2 | b3)* b4 a5 on "ba", the start state's entry for b is unknown at first. The source
   gives {3, 4}, which gets a row, and from there a gives {1, 5}, which accepts. From then on, each
   of those steps is one load.

   A flush voids every state id but the one in use, so no caller keeps ids across calls.

   Lines are given without their line end. A call that fails returns false with `error` set, and
   leaves the DFA usable. */
#ifndef BSGREP_REGEX_DFA_DFA_H
#define BSGREP_REGEX_DFA_DFA_H

#include "base/scan.h"
#include "regex/alphabet/symbols.h"
#include "regex/automata/states.h"

struct dfa;

struct dfa_stats {
    uint64_t states, flushes, state_steps;
    bool stepped_directly;
};

/* Takes `source` over, even on failure. NULL if it is NULL or memory ran out. `anchored` promises
   that every match starts where the line does. It adds to `stats`, which DFAs may share. */
struct dfa *dfa_new(const struct symbol_map *map, struct state_source *source, size_t cache_size,
                    bool anchored, struct dfa_stats *stats);
void dfa_free(struct dfa *dfa);

/* Roughly the bytes that it holds; 0 for NULL. */
size_t dfa_size(const struct dfa *dfa);

/* Sets the mark of each of these lines of narrow text that has a match. With `in_lanes` it reads
   several at a time. */
bool dfa_mark_lines(struct dfa *dfa, const struct scan_kernels *scan, const uint8_t *text,
                    struct span lines, bool in_lanes, uint64_t *marks, struct error *error);

/* A search for the successive longest matches in a line. */
struct dfa_spans {
    struct line line;
    const uint64_t *starts; /* bit `base + i` is set for each offset i at which one may begin */
    size_t base;
    size_t from;      /* moves on as they are found */
    size_t work_left; /* bytes to read before the search is broken off */
};

/* Finds up to `*count` that are not empty, as offsets from the base, and sets `*count` to their
   number. Fewer means that search->from has reached the end, or search->work_left zero. */
bool dfa_longest(struct dfa *dfa, struct dfa_spans *search, struct span *spans, size_t *count,
                 struct error *error);

/* For a DFA of reversed patterns: reads the line backwards, and sets bit `base + i` for each offset
   i at which a match of the patterns begins. */
bool dfa_mark_starts(struct dfa *dfa, struct line line, uint64_t *starts, size_t base,
                     struct error *error);

/* Sets `*possible` to false if it soon proves that no match begins from begins.start to begins.end.
   Those are offsets in a block, whose line ends it finds for itself. */
bool dfa_probe(struct dfa *dfa, struct block block, struct span begins, bool *possible,
               struct error *error);

/* The state after the whole line and its end. It is valid until the next call. */
bool dfa_last_state(struct dfa *dfa, struct line line, struct state *state, struct error *error);

/* Searches one line that comes in pieces, cut between characters. `*state` is kept from one call to
   the next. */
bool dfa_feed(struct dfa *dfa, uint32_t *state, struct line piece, bool first, bool last,
              bool *matched, struct error *error);

static inline bool dfa_test_line(struct dfa *dfa, struct line line, bool *matched,
                                 struct error *error)
{
    return dfa_feed(dfa, &(uint32_t){0}, line, true, true, matched, error);
}

#endif
