/* One thread's backtracker, and how it reads the line. Private to the backtrack* files. */
#ifndef BSGREP_REGEX_BACKTRACK_STATE_H
#define BSGREP_REGEX_BACKTRACK_STATE_H

#include "base/scan.h"
#include "base/vector.h"
#include "regex/backtrack/memo.h"
#include "regex/backtrack/program.h"

#define NO_PLACE SIZE_MAX

enum frame_kind {
    FRAME_CHOICE,  /* go on with `op` at `at` */
    FRAME_RUN,     /* the run `op` ends at `at`, and can give characters back down to `low` */
    FRAME_SCOPE,   /* the scope `op` was entered at `at` */
    FRAME_VISITED, /* the state of `op` at `at` will share the outcome of its scope */
    FRAME_OPENING, /* restore the opening of the slot of `op` to `at` */
    FRAME_VALUE,   /* restore its value to the text from `low` to `at` */
};

struct frame {
    const struct op *op;
    size_t at, low;
    enum frame_kind kind;
    uint32_t empty_turns; /* at `low` for a run, and otherwise at `at` */
};

struct capture {
    size_t opening;
    struct span value;
};

/* The scope that is being matched at one level; at level 0, the search. */
struct scope {
    size_t frame;
    uint64_t keys; /* the first of row_limit keys in the memo that are its alone */
};

enum { WINDOW_WORDS = 4 };

struct backtracker {
    const struct backtrack_program *program;
    const struct scan_kernels *kernels;
    enum encoding encoding;
    const uint8_t *line;
    size_t size;

    /* The places from `window_start` up to `window_end` that pass the probes. */
    size_t window_start, window_end;
    uint64_t window[WINDOW_WORDS];
    size_t run_limit; /* the leading run may start at any place before this one */

    /* Each byte of `scanned` is by itself a member of `scanned_set`. */
    const struct matchset *scanned_set;
    struct span scanned;

    size_t origin;    /* of this search, where \G holds */
    size_t match_end; /* of the last match in this line */
    size_t best_end;  /* of this attempt so far, or NO_PLACE */
    bool wants_longest;
    size_t turns_at; /* `empty_turns` holds at this place; at any later one there are none */
    uint32_t empty_turns;
    VECTOR(struct frame) stack;
    struct capture *captures;
    struct scope *scopes;

    /* Most lines take few steps, so the memo starts only when the first allowance is spent. */
    int64_t steps_left;
    bool memoising;
    struct memo memo;
    uint64_t next_key;
    enum { TROUBLE_NONE, TROUBLE_STEPS, TROUBLE_STACK, TROUBLE_MEMORY } trouble;
};

struct state {
    const struct op *op; /* NULL at a dead end */
    size_t at;
};

static const struct state dead_end = {NULL, 0};

static inline struct state go_on_if(bool holds, const struct op *op, size_t at)
{
    return (struct state){holds ? op->next : NULL, at};
}

/* Looks for a match that starts at `start`. Returns where it ends, or NO_PLACE, which `trouble`
   may explain. */
size_t backtrack_attempt(struct backtracker *self, size_t start);

/* The end of the run of `set` from `at`. */
size_t backtrack_scan(const struct backtracker *self, const struct matchset *set, size_t at);

/* The body of the scope at `level` has matched up to `at`: its choices are dropped. */
struct state backtrack_cut(struct backtracker *self, unsigned level, size_t at);

/* Returns true for a new state, and otherwise replaces `state` by what the memo knows. */
bool backtrack_visit(struct backtracker *self, struct state *state);

/* A star is in a state of its own after each character, and stops short of one that is known. */
struct state backtrack_star_with_memo(struct backtracker *self, const struct op *op, size_t low);

/* For when the steps have run out: the first time starts the memo, and the second is the end. */
bool backtrack_grant_steps(struct backtracker *self);

bool backtrack_grow_stack(struct backtracker *self);

static inline uint32_t empty_turns(const struct backtracker *self, size_t at)
{
    return self->turns_at == at ? self->empty_turns : 0;
}

static inline void set_empty_turns(struct backtracker *self, size_t at, uint32_t count)
{
    self->turns_at = at;
    self->empty_turns = count;
}

static inline bool push(struct backtracker *self, enum frame_kind kind, const struct op *op,
                        size_t low, size_t at)
{
    if (self->stack.count == self->stack.capacity && !backtrack_grow_stack(self))
        return false;
    self->stack.items[self->stack.count++] =
        (struct frame){op, at, low, kind, empty_turns(self, low)};
    return true;
}

static inline struct character character_at(const struct backtracker *self, size_t at)
{
    return text_decode(self->encoding, self->line + at, self->line + self->size);
}

static inline bool starts_character(const struct backtracker *self, size_t at)
{
    if (self->encoding == ENCODING_BYTES || !utf8_continues(self->line[at]))
        return true;
    size_t lead = at;
    while (lead > 0 && at - lead + 1 < UTF8_LONGEST && utf8_continues(self->line[lead]))
        lead--;
    return lead == at || lead + character_at(self, lead).size <= at;
}

static inline size_t place_before(const struct backtracker *self, size_t at)
{
    if (self->line[at - 1] < 0x80)
        return at - 1;
    return at - text_decode_before(self->encoding, self->line, self->line + at).size;
}

/* The size of the character at `at` if there is one and `set` has it, and otherwise 0. */
static inline size_t member_size(const struct backtracker *self, const struct matchset *set,
                                 size_t at)
{
    uint8_t verdict = at < self->size ? set->verdicts[self->line[at]] : VERDICT_OUT;
    if (verdict != VERDICT_DECODE)
        return verdict == VERDICT_IN;
    struct character next = character_at(self, at);
    return charset_has(set->characters, next.code) ? next.size : 0;
}

static inline bool member_before(const struct backtracker *self, const struct matchset *set,
                                 size_t at)
{
    return at > 0 && member_size(self, set, place_before(self, at)) > 0;
}

static inline uint64_t take_keys(struct backtracker *self, uint64_t count)
{
    self->next_key += count;
    return self->next_key - count;
}

#endif
