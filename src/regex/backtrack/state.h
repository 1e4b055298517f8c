/* One thread's backtracker, and how it reads the line. Private to this directory. */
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
    FRAME_CALL,    /* the call `op` was made at `at` */
    FRAME_VERB,    /* the verb `op` was passed at `at` */
    /* Those that undo a change. */
    FRAME_OPENING, /* the opening of `slot` was `low` */
    FRAME_VALUE,   /* its value was the text from `low` to `at` */
    FRAME_CONTEXT, /* the context was {`low`, `at`}; one lies just under each scope and call */
};

struct frame {
    const struct op *op;
    size_t at, low;
    enum frame_kind kind;
    union {
        uint32_t empty_turns; /* at `low` for a run, and otherwise at `at` */
        uint32_t slot;
    };
};

struct capture {
    size_t opening;
    struct span value;
};

/* The innermost scope or call that is open, or else the search itself. */
struct scope_context {
    size_t frame; /* or NO_PLACE */
    size_t keys;  /* the first of its own row_limit keys in the memo */
};

enum backtrack_failure {
    FAILURE_NONE,
    FAILURE_STEPS,
    FAILURE_STACK,
    FAILURE_ENDLESS,
    FAILURE_MEMORY
};

struct backtracker {
    const struct backtrack_program *program;
    const struct scan_kernels *kernels;
    enum encoding encoding;
    const uint8_t *line;
    size_t size;

    /* The places from `window_start` up to `window_end` that pass the probes. */
    size_t window_start, window_end;
    uint64_t window[WINDOW_WORDS];

    size_t origin;    /* of this search, where \G holds */
    size_t match_end; /* of the last match in this line */
    size_t start;     /* of this attempt */
    size_t skip_to;   /* a verb allows no attempt before this place */
    struct span best; /* of this attempt so far; it ends at NO_PLACE if there is none */
    bool wants_longest;
    size_t turns_at; /* `empty_turns` holds at this place; at any later one there are none */
    uint32_t empty_turns;
    VECTOR(struct frame) stack;
    struct capture *captures;
    struct span *groups; /* the values of the captures in `best` */
    struct scope_context context;

    /* Most lines take few steps, so the memo starts only when the first allowance is spent. */
    int64_t steps_left;
    bool memoising;
    struct memo memo;
    uint64_t next_key;
    enum backtrack_failure failure;
};

struct search_state {
    const struct op *op; /* NULL at a dead end */
    size_t at;
};

static const struct search_state dead_end = {NULL, 0};

static inline struct search_state go_on_if(bool holds, const struct op *op, size_t at)
{
    return (struct search_state){holds ? op->next : NULL, at};
}

/* Looks for a match that starts at `start`, and leaves it in `best`. `failure` may explain why
   there is none. */
bool backtrack_attempt(struct backtracker *self, size_t start);

/* The end of the run of `set` from `at`. */
size_t backtrack_scan(const struct backtracker *self, const struct matchset *set, size_t at);

struct search_state backtrack_enter_scope(struct backtracker *self, const struct op *op, size_t at);

/* The body of the innermost scope has matched up to `at`: its choices are dropped. */
struct search_state backtrack_cut(struct backtracker *self, size_t at);

struct search_state backtrack_call(struct backtracker *self, const struct op *op, size_t at);
struct search_state backtrack_return(struct backtracker *self, const struct op *op, size_t at);

/* The innermost call that is open, or NULL. */
const struct op *backtrack_current_call(const struct backtracker *self);

/* Acts on backtracking into `verb`, which was passed at `at`: drops the choices that it forbids. */
void backtrack_trigger(struct backtracker *self, const struct op *verb, size_t at);

/* Tells the memo that from the state of `frame` its scope ends at `outcome`. */
bool backtrack_note_outcome(struct backtracker *self, const struct frame *frame, size_t outcome);

/* Clears the memo, after states failed for a cause that is not in their keys, such as a verb. */
void backtrack_forget(struct backtracker *self);

struct search_state backtrack_give_up(struct backtracker *self, enum backtrack_failure failure);

/* Returns true for a new state, and otherwise replaces `state` by what the memo knows. */
bool backtrack_visit(struct backtracker *self, struct search_state *state);

/* Runs a star one character at a time, up to the first state that the memo has visited. */
struct search_state backtrack_star_with_memo(struct backtracker *self, const struct op *op,
                                             size_t low);

/* Called when the steps run out. The first call starts the memo, and the second gives up. */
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
        (struct frame){op, at, low, kind, {empty_turns(self, low)}};
    return true;
}

static inline bool push_undo(struct backtracker *self, enum frame_kind kind, uint32_t slot,
                             struct span old)
{
    if (self->stack.count == self->stack.capacity && !backtrack_grow_stack(self))
        return false;
    self->stack.items[self->stack.count++] = (struct frame){NULL, old.end, old.start, kind, {slot}};
    return true;
}

/* With an empty stack nothing can backtrack, so the old value need not be saved. */
static inline bool set_opening(struct backtracker *self, uint32_t slot, size_t at)
{
    size_t old = self->captures[slot].opening;
    self->captures[slot].opening = at;
    return self->stack.count == 0 || push_undo(self, FRAME_OPENING, slot, (struct span){old, old});
}

static inline bool set_value(struct backtracker *self, uint32_t slot, struct span value)
{
    struct span old = self->captures[slot].value;
    self->captures[slot].value = value;
    return self->stack.count == 0 || push_undo(self, FRAME_VALUE, slot, old);
}

static inline void undo(struct backtracker *self, const struct frame *frame)
{
    if (frame->kind == FRAME_OPENING)
        self->captures[frame->slot].opening = frame->low;
    else if (frame->kind == FRAME_VALUE)
        self->captures[frame->slot].value = (struct span){frame->low, frame->at};
    else if (frame->kind == FRAME_CONTEXT)
        self->context = (struct scope_context){frame->low, frame->at};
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
