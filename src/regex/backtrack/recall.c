/* Bounds the work of an attempt, by the memo and the budget. */
#include "regex/backtrack/state.h"

/* A line's budget: steps for a second or two, a stack and a memo. Each grows with the line. */
enum {
    BUDGET_STEPS = 300 * 1000 * 1000,
    BUDGET_STEPS_PER_BYTE = 100,
    BUDGET_FRAMES = 1 << 18,
    BUDGET_FRAMES_PER_BYTE = 8,
    BUDGET_MEMO = 12 << 20,
    BUDGET_MEMO_PER_BYTE = 16,
    STEPS_PER_LOOKUP = 6,
};

/* Bits of `live`. Slots past the 32nd share them. */
static inline uint64_t live_value(uint32_t slot)
{
    return UINT64_C(1) << slot % 32 * 2;
}

static inline uint64_t live_opening(uint32_t slot)
{
    return live_value(slot) << 1;
}

/* Work can be repeated only where paths join, so only those operations get rows in the memo: one
   for each number of empty turns. Paths also join at a star, and after a run of varying length. */
static void assign_rows(struct backtrack_program *program)
{
    program->entry->row++;
    for (size_t i = 0; i < program->op_count; i++) {
        struct op *op = program->ops[i];
        bool merges = (op->kind == OP_RUN && op->min < op->max) || op->kind == OP_ATOMIC ||
                      op->kind == OP_CALL;
        if (op->next)
            op->next->row += merges ? 2 : 1;
        if (op->other)
            op->other->row++;
    }
    for (size_t i = 0; i < program->op_count; i++) {
        struct op *op = program->ops[i];
        bool joins = op->kind == OP_STAR || (op->row > 1 && op->next);
        op->row = joins ? program->row_limit : 0;
        program->row_limit += joins ? op->turns + 1U : 0;
    }
}

static uint64_t live_before(const struct backtrack_program *program, const struct op *op,
                            uint64_t after)
{
    uint64_t can_die = program->slot_count <= 32 ? UINT64_MAX : 0;
    switch (op->kind) {
    case OP_BACKREF:
    case OP_IF_SET:
        return after | live_value(op->slot);
    case OP_OPEN:
        return after & ~(live_opening(op->slot) & can_die);
    case OP_CLOSE:
        if (after & live_value(op->slot))
            after |= live_opening(op->slot);
        return after & ~(live_value(op->slot) & can_die);
    default:
        return after;
    }
}

/* Liveness analysis. The fewer captures are part of a state's key, the more often the memo hits. */
static void find_live_captures(const struct backtrack_program *program)
{
    for (bool changed = program->slot_count > 1; changed;) {
        changed = false;
        for (size_t i = 0; i < program->op_count; i++) {
            struct op *op = program->ops[i];
            uint64_t after = (op->next ? op->next->live : 0) | (op->other ? op->other->live : 0);
            uint64_t before = live_before(program, op, after);
            changed |= before != op->live;
            op->live = before;
        }
    }
}

void backtrack_plan_memo(struct backtrack_program *program)
{
    assign_rows(program);
    find_live_captures(program);
}

/* Empties the stack, so that the attempt ends at once. */
struct search_state backtrack_give_up(struct backtracker *self, enum backtrack_failure failure)
{
    self->failure = failure;
    self->stack.count = 0;
    return dead_end;
}

bool backtrack_grow_stack(struct backtracker *self)
{
    size_t count = self->stack.count;
    if (self->program->budgeted && count >= BUDGET_FRAMES + BUDGET_FRAMES_PER_BYTE * self->size)
        backtrack_give_up(self, FAILURE_STACK);
    else if (!VECTOR_RESERVE(&self->stack, count + 1))
        backtrack_give_up(self, FAILURE_MEMORY);
    return !self->failure;
}

bool backtrack_grant_steps(struct backtracker *self)
{
    if (self->memoising) {
        backtrack_give_up(self, FAILURE_STEPS);
        return false;
    }
    bool budgeted = self->program->budgeted;
    self->memoising = true;
    self->memo.limit = budgeted ? BUDGET_MEMO + BUDGET_MEMO_PER_BYTE * self->size : 0;
    self->steps_left =
        budgeted ? BUDGET_STEPS + BUDGET_STEPS_PER_BYTE * (int64_t)self->size : INT64_MAX;
    return true;
}

void backtrack_forget(struct backtracker *self)
{
    if (!self->memoising)
        return;
    self->steps_left -= (int64_t)self->memo.capacity;
    memo_clear(&self->memo);
}

bool backtrack_note_outcome(struct backtracker *self, const struct frame *frame, size_t outcome)
{
    const struct op *op = frame->op;
    if (frame->kind == FRAME_VISITED)
        return memo_succeed(&self->memo, op->row + frame->empty_turns, frame->at, frame->at,
                            outcome);
    if (frame->kind == FRAME_RUN && op->kind == OP_STAR && op->pure)
        return memo_succeed(&self->memo, op->row, frame->low + 1, frame->at, outcome);
    return true;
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
    uint64_t live = op->live;
    uint64_t key = op->row + turns + (live || op->isolated ? self->context.keys : 0);
    for (uint32_t slot = SLOT_MATCH + 1; live && slot < self->program->slot_count; slot++) {
        const struct capture *capture = &self->captures[slot];
        if (live & live_opening(slot))
            key = extend_key(self, key, capture->opening);
        if (live & live_value(slot))
            key = extend_key(self, extend_key(self, key, capture->value.start), capture->value.end);
    }
    return key;
}

/* The result of a state that was visited before. */
static struct search_state recall(struct backtracker *self, const struct memo_entry *entry,
                                  struct search_state state)
{
    if (entry->succeeded & memo_bit(state.at))
        return backtrack_cut(self, (size_t)entry->outcome);
    return dead_end;
}

bool backtrack_visit(struct backtracker *self, struct search_state *state)
{
    const struct op *op = state->op;
    uint64_t key = key_of(self, op, empty_turns(self, state->at));
    struct memo_entry *entry = key ? memo_at(&self->memo, key, state->at) : NULL;
    self->steps_left -= STEPS_PER_LOOKUP;
    if (!entry || (entry->visited & memo_bit(state->at))) {
        *state = entry ? recall(self, entry, *state) : backtrack_give_up(self, FAILURE_MEMORY);
        return false;
    }
    entry->visited |= memo_bit(state->at);
    if (!op->pure || push(self, FRAME_VISITED, op, state->at, state->at))
        return true;
    *state = dead_end;
    return false;
}

struct search_state backtrack_star_with_memo(struct backtracker *self, const struct op *op,
                                             size_t low)
{
    uint64_t key = key_of(self, op, 0);
    size_t at = low;
    for (size_t size; (size = member_size(self, op->set, at)) > 0; at += size) {
        struct memo_entry *entry = key ? memo_at(&self->memo, key, at + size) : NULL;
        if (!entry)
            return backtrack_give_up(self, FAILURE_MEMORY);
        uint64_t bit = memo_bit(at + size);
        self->steps_left--;
        if ((entry->succeeded & bit) || ((entry->visited & bit) && op->possessive))
            return push(self, FRAME_RUN, op, low, at)
                       ? recall(self, entry, (struct search_state){op, at + size})
                       : dead_end;
        if (entry->visited & bit)
            break;
        entry->visited |= bit;
    }
    return go_on_if(at == low || push(self, FRAME_RUN, op, low, at), op, at);
}
