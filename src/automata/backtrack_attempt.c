/* Runs the program from one start. An operation returns the state to go on with. */
#include "automata/backtrack_state.h"
#include "syntax/fold.h"

/* A line's budget is a second or two of steps, and a stack, each with more for a longer line. */
enum {
    BUDGET_STEPS = 300 * 1000 * 1000,
    BUDGET_STEPS_PER_BYTE = 100,
    BUDGET_FRAMES = 1 << 18,
    BUDGET_FRAMES_PER_BYTE = 8,
    BUDGET_MEMO = 12 << 20,
    BUDGET_MEMO_PER_BYTE = 16,
    STEPS_PER_LOOKUP = 6,
    BYTES_PER_STEP = 8,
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

/* With the stack gone, the next dead end ends the attempt. */
static struct state give_up(struct backtracker *self, unsigned trouble)
{
    self->trouble = trouble;
    self->stack.count = 0;
    return dead_end;
}

static inline uint32_t empty_turns(const struct backtracker *self, size_t at)
{
    return self->turns_at == at ? self->empty_turns : 0;
}

static inline void set_empty_turns(struct backtracker *self, size_t at, uint32_t count)
{
    self->turns_at = at;
    self->empty_turns = count;
}

static bool grow_stack(struct backtracker *self)
{
    size_t count = self->stack.count;
    if (self->program->budgeted && count >= BUDGET_FRAMES + BUDGET_FRAMES_PER_BYTE * self->size)
        give_up(self, TROUBLE_STACK);
    else if (!VECTOR_RESERVE(&self->stack, count + 1))
        give_up(self, TROUBLE_MEMORY);
    return !self->trouble;
}

static inline bool push(struct backtracker *self, enum frame_kind kind, const struct op *op,
                        size_t low, size_t at)
{
    if (self->stack.count == self->stack.capacity && !grow_stack(self))
        return false;
    self->stack.items[self->stack.count++] =
        (struct frame){op, at, low, kind, empty_turns(self, low)};
    return true;
}

static inline void undo(struct backtracker *self, const struct frame *frame)
{
    if (frame->kind == FRAME_OPENING)
        self->captures[frame->op->slot].opening = frame->at;
    else if (frame->kind == FRAME_VALUE)
        self->captures[frame->op->slot].value = (struct span){frame->low, frame->at};
}

/* Whether the memo keeps the outcome of the scope for the states of `op`. */
static bool keeps_outcomes(const struct backtracker *self, const struct op *op)
{
    return self->memoising && op->level > 0 && !op->isolated;
}

static bool record_outcome(struct backtracker *self, const struct frame *frame, size_t outcome)
{
    const struct op *op = frame->op;
    if (frame->kind == FRAME_VISITED)
        return memo_succeed(&self->memo, op->row + frame->empty_turns, frame->at, frame->at,
                            outcome);
    if (frame->kind == FRAME_RUN && op->kind == OP_STAR && keeps_outcomes(self, op))
        return memo_succeed(&self->memo, op->row, frame->low + 1, frame->at, outcome);
    return true;
}

/* The body of the scope at `level` has matched up to `at`: its choices are dropped. */
static struct state cut(struct backtracker *self, unsigned level, size_t at)
{
    struct frame *frames = self->stack.items;
    size_t kept = self->scopes[level].frame;
    struct frame entered = frames[kept];
    const struct op *scope = entered.op;
    self->steps_left -= (int64_t)(self->stack.count - kept);
    for (size_t i = kept + 1; i < self->stack.count; i++) {
        if (frames[i].kind == FRAME_OPENING || frames[i].kind == FRAME_VALUE)
            frames[kept++] = frames[i];
        else if (!record_outcome(self, &frames[i], scope->kind == OP_ATOMIC ? at : 0))
            return give_up(self, TROUBLE_MEMORY);
    }
    self->stack.count = kept;
    set_empty_turns(self, entered.at, entered.empty_turns);
    return go_on_if(!scope->negated, scope, scope->kind == OP_ATOMIC ? at : entered.at);
}

/* A key for the pair of `key` and `place`, or 0 if memory ran out. */
static uint64_t extend_key(struct backtracker *self, uint64_t key, size_t place)
{
    struct memo_entry *entry = key ? memo_find(&self->memo, key, place) : NULL;
    self->steps_left -= STEPS_PER_LOOKUP;
    if (entry && entry->outcome == 0)
        entry->outcome = take_keys(self, 1);
    return entry ? entry->outcome : 0;
}

/* A state's key is its row, unless its future depends on captures too. 0 if memory ran out. */
static uint64_t key_of(struct backtracker *self, const struct op *op, uint32_t turns)
{
    uint64_t live = self->program->live[op - self->program->ops];
    uint64_t key = op->row + turns + (live || op->isolated ? self->scopes[op->level].keys : 0);
    for (uint32_t slot = SLOT_MATCH + 1; live && slot < self->program->slot_count; slot++) {
        const struct capture *capture = &self->captures[slot];
        if (live & live_opening(slot))
            key = extend_key(self, key, capture->opening);
        if (live & live_value(slot))
            key = extend_key(self, extend_key(self, key, capture->value.start), capture->value.end);
    }
    return key;
}

/* What became of a state that was visited before. */
static struct state recall(struct backtracker *self, const struct memo_entry *entry,
                           struct state state)
{
    if (entry->succeeded & memo_bit(state.at))
        return cut(self, state.op->level, (size_t)entry->outcome);
    return dead_end;
}

/* Returns true for a new state, and otherwise replaces `state` by what the memo knows. */
static bool visit(struct backtracker *self, struct state *state)
{
    const struct op *op = state->op;
    uint64_t key = key_of(self, op, empty_turns(self, state->at));
    struct memo_entry *entry = key ? memo_at(&self->memo, key, state->at) : NULL;
    self->steps_left -= STEPS_PER_LOOKUP;
    if (!entry || (entry->visited & memo_bit(state->at))) {
        *state = entry ? recall(self, entry, *state) : give_up(self, TROUBLE_MEMORY);
        return false;
    }
    entry->visited |= memo_bit(state->at);
    if (!keeps_outcomes(self, op) || push(self, FRAME_VISITED, op, state->at, state->at))
        return true;
    *state = dead_end;
    return false;
}

/* A star is in a state of its own after each character, and stops short of one that is known. */
static struct state star_with_memo(struct backtracker *self, const struct op *op, size_t low)
{
    uint64_t key = key_of(self, op, 0);
    size_t at = low;
    for (size_t size; (size = member_size(self, op->set, at)) > 0; at += size) {
        struct memo_entry *entry = key ? memo_at(&self->memo, key, at + size) : NULL;
        if (!entry)
            return give_up(self, TROUBLE_MEMORY);
        uint64_t bit = memo_bit(at + size);
        self->steps_left--;
        if ((entry->succeeded & bit) || ((entry->visited & bit) && op->possessive))
            return push(self, FRAME_RUN, op, low, at)
                       ? recall(self, entry, (struct state){op, at + size})
                       : dead_end;
        if (entry->visited & bit)
            break;
        entry->visited |= bit;
    }
    return go_on_if(at == low || push(self, FRAME_RUN, op, low, at), op, at);
}

size_t backtrack_scan(const struct backtracker *self, const struct matchset *set, size_t at,
                      size_t limit)
{
    while (at < limit) {
        if (set->has_stops && set->verdicts[self->line[at]] == VERDICT_IN) {
            uint64_t stops;
            self->kernels->mark_test(self->line + at, 1, &set->stops, &stops);
            at += stops ? bits_lowest(stops) : 64;
            if (at >= limit)
                return limit;
        }
        size_t size = member_size(self, set, at);
        if (size == 0)
            break;
        at += size;
    }
    return at;
}

static inline struct state star(struct backtracker *self, const struct op *op, size_t low)
{
    if (self->memoising)
        return star_with_memo(self, op, low);
    size_t at = backtrack_scan(self, op->set, low, self->size);
    self->steps_left -= (int64_t)((at - low) / BYTES_PER_STEP);
    return go_on_if(op->possessive || at == low || push(self, FRAME_RUN, op, low, at), op, at);
}

/* Steps over up to `count` members, and returns by how many it fell short. */
static inline size_t take_members(struct backtracker *self, const struct matchset *set, size_t *at,
                                  size_t count)
{
    enum { FEW = 16 };
    if (count > FEW && set->narrow) {
        size_t start = *at;
        *at = backtrack_scan(self, set, start,
                             count < self->size - start ? start + count : self->size);
        self->steps_left -= (int64_t)((*at - start) / BYTES_PER_STEP);
        return count - (*at - start);
    }
    size_t left = count;
    for (size_t size; left > 0 && (size = member_size(self, set, *at)) > 0; left--)
        *at += size;
    self->steps_left -= (int64_t)((count - left) / 2);
    return left;
}

static inline struct state run(struct backtracker *self, const struct op *op, size_t at)
{
    if (take_members(self, op->set, &at, op->min) > 0)
        return dead_end;
    size_t low = at;
    take_members(self, op->set, &at, op->max - op->min);
    return go_on_if(op->possessive || at == low || push(self, FRAME_RUN, op, low, at), op, at);
}

static inline bool admits(const struct backtracker *self, const struct byteset *guard, size_t at)
{
    return !guard || at == self->size || byteset_has(guard, self->line[at]);
}

static inline struct state split(struct backtracker *self, const struct op *op, size_t at)
{
    if (!admits(self, op->guards[0], at))
        return (struct state){op->other, at};
    if (op->commits)
        self->stack.count = 0;
    return go_on_if(!admits(self, op->guards[1], at) || push(self, FRAME_CHOICE, op->other, at, at),
                    op, at);
}

static inline bool member_before(const struct backtracker *self, const struct matchset *set,
                                 size_t at)
{
    return at > 0 && member_size(self, set, place_before(self, at)) > 0;
}

static inline unsigned context_at(const struct backtracker *self, size_t at)
{
    const struct matchset *word = self->program->word;
    unsigned before = at == 0 ? SIDE_EDGE : member_before(self, word, at) ? SIDE_WORD : SIDE_OTHER;
    unsigned after = at == self->size              ? SIDE_EDGE
                     : member_size(self, word, at) ? SIDE_WORD
                                                   : SIDE_OTHER;
    return CONTEXT(before, after);
}

static struct state step_back(struct backtracker *self, const struct op *op, size_t at)
{
    uint32_t left = op->min;
    for (; left > 0 && at > 0; left--)
        at = place_before(self, at);
    self->steps_left -= (op->min - left) / 2;
    return go_on_if(left == 0, op, at);
}

static inline struct state turn_end(struct backtracker *self, const struct op *op, size_t at)
{
    if (empty_turns(self, at) == 0)
        return (struct state){op->next, at};
    self->empty_turns--;
    return (struct state){op->other, at};
}

static inline struct state open_capture(struct backtracker *self, const struct op *op, size_t at)
{
    struct capture *capture = &self->captures[op->slot];
    bool saved = push(self, FRAME_OPENING, op, at, capture->opening);
    capture->opening = at;
    return go_on_if(saved, op, at);
}

static inline struct state close_capture(struct backtracker *self, const struct op *op, size_t at)
{
    struct capture *capture = &self->captures[op->slot];
    bool saved = push(self, FRAME_VALUE, op, capture->value.start, capture->value.end);
    capture->value = (struct span){capture->opening, at};
    return go_on_if(saved, op, at);
}

/* By characters, since one of them may have two spellings, and its cases differ in size. */
static struct state backref(struct backtracker *self, const struct op *op, size_t at)
{
    struct span value = self->captures[op->slot].value;
    size_t from = value.start;
    while (from < value.end && at < self->size) {
        struct character wanted = character_at(self, from);
        struct character found = character_at(self, at);
        if (wanted.code != found.code &&
            !(op->caseless &&
              fold_char(self->encoding, wanted.code) == fold_char(self->encoding, found.code)))
            break;
        from += wanted.size;
        at += found.size;
    }
    self->steps_left -= (int64_t)((from - value.start) / 2);
    return go_on_if(value.start != NO_PLACE && from == value.end, op, at);
}

static inline struct state enter_scope(struct backtracker *self, const struct op *op, size_t at)
{
    self->scopes[op->level + 1] =
        (struct scope){self->stack.count, take_keys(self, self->program->row_limit)};
    if (!push(self, FRAME_SCOPE, op, at, at))
        return dead_end;
    self->empty_turns = 0;
    return (struct state){op->other, at};
}

static inline __attribute__((always_inline)) struct state perform(struct backtracker *self,
                                                                  const struct op *op, size_t at)
{
    size_t size;
    switch ((enum op_kind)op->kind) {
    case OP_BYTE:
        return go_on_if(at < self->size && self->line[at] == op->byte, op, at + 1);
    case OP_SET:
        size = member_size(self, op->set, at);
        return go_on_if(size > 0, op, at + size);
    case OP_RUN:
        return run(self, op, at);
    case OP_STAR:
        return star(self, op, at);
    case OP_SPLIT:
        return split(self, op, at);
    case OP_ASSERT:
        return go_on_if(op->contexts & context_at(self, at), op, at);
    case OP_PEEK:
        size = op->behind ? member_before(self, op->set, at) : member_size(self, op->set, at);
        return go_on_if((size > 0) != op->negated, op, at);
    case OP_RESUME:
        return go_on_if(at == self->origin, op, at);
    case OP_BACK:
        return step_back(self, op, at);
    case OP_TURN_START:
        set_empty_turns(self, at, empty_turns(self, at) + 1);
        return (struct state){op->next, at};
    case OP_TURN_END:
        return turn_end(self, op, at);
    case OP_OPEN:
        return open_capture(self, op, at);
    case OP_CLOSE:
        return close_capture(self, op, at);
    case OP_BACKREF:
        return backref(self, op, at);
    case OP_ATOMIC:
    case OP_LOOK:
        return enter_scope(self, op, at);
    case OP_CUT:
        return cut(self, op->level, at);
    case OP_MATCH:
        break;
    }
    if (self->best_end == NO_PLACE || at > self->best_end)
        self->best_end = at;
    if (!self->wants_longest || at == self->size)
        self->stack.count = 0;
    return dead_end;
}

/* Shortens the run of the top frame to the next end that is worth trying. */
static inline struct state give_back(struct backtracker *self, struct frame *frame)
{
    const struct op *op = frame->op;
    size_t at = frame->at;
    do
        at = place_before(self, at);
    while (at > frame->low && !admits(self, op->follows, at));
    self->steps_left -= (int64_t)((frame->at - at) / 2);
    frame->at = at;
    self->stack.count += at > frame->low;
    set_empty_turns(self, frame->low, frame->empty_turns);
    return (struct state){op->next, at};
}

/* The state of the latest choice that is still open, or a dead end if there is none. */
static inline struct state retreat(struct backtracker *self)
{
    while (self->stack.count > 0) {
        struct frame *frame = &self->stack.items[--self->stack.count];
        if (frame->kind == FRAME_RUN && !frame->op->possessive)
            return give_back(self, frame);
        if (frame->kind == FRAME_CHOICE || (frame->kind == FRAME_SCOPE && frame->op->negated)) {
            set_empty_turns(self, frame->at, frame->empty_turns);
            return (struct state){frame->kind == FRAME_CHOICE ? frame->op : frame->op->next,
                                  frame->at};
        }
        undo(self, frame);
    }
    return dead_end;
}

/* When the steps have run out: the first time starts the memo, and the second is the end. */
static bool grant_steps(struct backtracker *self)
{
    if (self->memoising) {
        give_up(self, TROUBLE_STEPS);
        return false;
    }
    bool budgeted = self->program->budgeted;
    self->memoising = true;
    self->memo.limit = budgeted ? BUDGET_MEMO + BUDGET_MEMO_PER_BYTE * self->size : 0;
    self->steps_left =
        budgeted ? BUDGET_STEPS + BUDGET_STEPS_PER_BYTE * (int64_t)self->size : INT64_MAX;
    return true;
}

size_t backtrack_attempt(struct backtracker *self, size_t start)
{
    struct state state = {self->program->entry, start};
    self->best_end = NO_PLACE;
    self->empty_turns = 0;
    self->memo.horizon = start;
    do {
        while (state.op) {
            if (--self->steps_left < 0 && !grant_steps(self))
                return NO_PLACE;
            if (self->memoising && state.op->row) {
                struct state known = state;
                if (!visit(self, &known)) {
                    state = known;
                    continue;
                }
            }
            state = perform(self, state.op, state.at);
        }
        state = retreat(self);
    } while (state.op);
    return self->trouble ? NO_PLACE : self->best_end;
}
