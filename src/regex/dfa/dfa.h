/* The lazy DFA: states come from a state_source as the input asks for them, and stay in a bounded
   cache. A DFA belongs to one thread.

   Lines are given without their line end. A call that fails returns false with `error` set, and
   leaves the DFA usable. */
#ifndef BSGREP_REGEX_DFA_DFA_H
#define BSGREP_REGEX_DFA_DFA_H

#include "base/scan.h"
#include "regex/alphabet/symbols.h"
#include "regex/automata/states.h"

struct dfa;

struct dfa_stats {
    uint64_t states, flushes;
    bool stepped_directly;
};

/* Takes `source` over, even on failure. NULL if it is NULL or memory ran out. `anchored` promises
   that every match starts where the line does. It adds to `stats`, which DFAs may share. */
struct dfa *dfa_new(const struct symbol_map *map, struct state_source *source, size_t cache_size,
                    bool anchored, struct dfa_stats *stats);
void dfa_free(struct dfa *dfa);

/* Whether pattern `start`, or any for START_ALL, has a match that begins from begins.start to
   begins.end, both included. Adds the bytes that it read to `*work`. */
bool dfa_test(struct dfa *dfa, uint32_t start, struct line line, struct span begins, bool *matched,
              size_t *work, struct error *error);

/* The same, anywhere in the line. */
static inline bool dfa_test_line(struct dfa *dfa, uint32_t start, struct line line, bool *matched,
                                 struct error *error)
{
    return dfa_test(dfa, start, line, (struct span){0, line.size}, matched, &(size_t){0}, error);
}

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
    size_t wasted;    /* grows by the bytes read from places where no match began */
};

/* Finds up to `*count` that are not empty, as offsets from the base, and sets `*count` to their
   number. Fewer means that search->from has reached the end, or search->work_left zero. */
bool dfa_longest(struct dfa *dfa, struct dfa_spans *search, struct span *spans, size_t *count,
                 struct error *error);

/* For a DFA of reversed patterns: reads the line backwards, and sets bit `base + i` for each offset
   i at which a match of the patterns begins. */
bool dfa_mark_starts(struct dfa *dfa, struct line line, uint64_t *starts, size_t base,
                     struct error *error);

/* The state after the whole line and its end. It is valid until the next call. */
bool dfa_last_state(struct dfa *dfa, struct line line, struct state *state, struct error *error);

/* Searches one line that comes in pieces, cut between characters. `*state` is kept from one call to
   the next. */
bool dfa_feed(struct dfa *dfa, uint32_t *state, struct line piece, bool first, bool last,
              bool *matched, struct error *error);

#endif
