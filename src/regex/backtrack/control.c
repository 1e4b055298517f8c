/* The operations that read or drop older frames of the stack: scopes, calls and verbs. */
#include "regex/backtrack/state.h"

static struct scope_context context_under(const struct backtracker *self, size_t frame)
{
    const struct frame *saved = &self->stack.items[frame - 1];
    return (struct scope_context){saved->low, saved->at};
}

static bool save_context(struct backtracker *self)
{
    return push_undo(self, FRAME_CONTEXT, 0,
                     (struct span){self->context.frame, self->context.keys});
}

static bool enter(struct backtracker *self, enum frame_kind kind, const struct op *op, size_t at)
{
    if (!save_context(self) || !push(self, kind, op, at, at))
        return false;
    self->context =
        (struct scope_context){self->stack.count - 1, take_keys(self, self->program->row_limit)};
    self->empty_turns = 0;
    return true;
}

struct search_state backtrack_enter_scope(struct backtracker *self, const struct op *op, size_t at)
{
    return (struct search_state){enter(self, FRAME_SCOPE, op, at) ? op->other : NULL, at};
}

struct search_state backtrack_cut(struct backtracker *self, size_t at)
{
    struct frame *frames = self->stack.items;
    size_t start = self->context.frame;
    struct frame entered = frames[start];
    const struct op *scope = entered.op;
    self->context = context_under(self, start);
    self->steps_left -= (int64_t)(self->stack.count - start);
    size_t kept = start - 1;
    for (size_t i = start + 1; i < self->stack.count; i++) {
        if (frames[i].kind == FRAME_OPENING || frames[i].kind == FRAME_VALUE)
            frames[kept++] = frames[i];
        else if (self->memoising &&
                 !backtrack_note_outcome(self, &frames[i], scope->kind == OP_ATOMIC ? at : 0))
            return backtrack_give_up(self, FAILURE_MEMORY);
    }
    self->stack.count = kept;
    set_empty_turns(self, entered.at, entered.empty_turns);
    return go_on_if(!scope->negated, scope, scope->kind == OP_ATOMIC ? at : entered.at);
}

/* The innermost call that is open at the scope or call `frame`, or NO_PLACE. */
static size_t call_around(const struct backtracker *self, size_t frame)
{
    while (frame != NO_PLACE && self->stack.items[frame].kind != FRAME_CALL)
        frame = context_under(self, frame).frame;
    return frame;
}

const struct op *backtrack_current_call(const struct backtracker *self)
{
    size_t call = call_around(self, self->context.frame);
    return call == NO_PLACE ? NULL : self->stack.items[call].op;
}

/* A group that calls itself without reading can still return, as in a|(?R)b. After this many such
   calls, the recursion is reported as endless. */
enum { MOST_CALLS_IN_ONE_PLACE = 1000 };

/* Above a call's frame lies a copy of the captures, which its return puts back. */
struct search_state backtrack_call(struct backtracker *self, const struct op *op, size_t at)
{
    const struct frame *frames = self->stack.items;
    size_t calls_here = 0;
    for (size_t call = call_around(self, self->context.frame);
         call != NO_PLACE && frames[call].at == at;
         call = call_around(self, context_under(self, call).frame), self->steps_left--)
        if (frames[call].op->group == op->group && ++calls_here == MOST_CALLS_IN_ONE_PLACE)
            return backtrack_give_up(self, FAILURE_ENDLESS);
    bool entered = enter(self, FRAME_CALL, op, at);
    for (uint32_t slot = SLOT_MATCH + 1; entered && slot < self->program->slot_count; slot++)
        entered = set_opening(self, slot, self->captures[slot].opening) &&
                  set_value(self, slot, self->captures[slot].value);
    self->steps_left -= self->program->slot_count;
    return (struct search_state){entered ? op->other : NULL, at};
}

static void unwind(struct backtracker *self, size_t count)
{
    while (self->stack.count > count)
        undo(self, &self->stack.items[--self->stack.count]);
}

struct search_state backtrack_return(struct backtracker *self, const struct op *op, size_t at)
{
    size_t call = self->context.frame;
    struct frame entered = self->stack.items[call];
    size_t slots = self->program->slot_count;
    bool done = true;
    if (op->possessive || self->stack.count == call + 2 * slots - 1) {
        size_t kept = self->captures[SLOT_MATCH].opening;
        unwind(self, call - 1);
        done = kept == self->captures[SLOT_MATCH].opening || set_opening(self, SLOT_MATCH, kept);
    } else {
        for (uint32_t slot = SLOT_MATCH + 1; done && slot < slots; slot++) {
            struct frame value = self->stack.items[call + 2 * (size_t)slot];
            done = set_opening(self, slot, self->stack.items[call + 2 * (size_t)slot - 1].low) &&
                   set_value(self, slot, (struct span){value.low, value.at});
        }
        done = done && save_context(self);
        self->context = context_under(self, call);
    }
    self->steps_left -= (int64_t)slots;
    set_empty_turns(self, entered.at, entered.empty_turns);
    return go_on_if(done, entered.op, at);
}

/* Whether the failure that `verb` forces goes no further than `frame`. */
static bool stops_verb(const struct frame *frame, const struct op *verb)
{
    if (frame->kind == FRAME_SCOPE)
        return frame->op->kind == OP_LOOK && (frame->op->negated || verb->verb == VERB_THEN);
    return frame->kind == FRAME_VERB && frame->op == verb->branch;
}

void backtrack_trigger(struct backtracker *self, const struct op *verb, size_t at)
{
    size_t call = call_around(self, self->context.frame);
    bool seeks_mark = verb->mark != 0;
    size_t kept = self->stack.count;
    size_t owner = self->context.frame; /* of `frame`, which may be a call that has returned */
    for (; kept > 0; kept--, self->steps_left--) {
        const struct frame *frame = &self->stack.items[kept - 1];
        if (kept - 1 == call ||
            (!seeks_mark && stops_verb(frame, verb) && call_around(self, owner) == call))
            break;
        if (frame->kind == FRAME_CONTEXT)
            owner = frame->low;
        if (seeks_mark && frame->kind == FRAME_VERB && frame->op->verb == VERB_MARK &&
            frame->op->mark == verb->mark) {
            seeks_mark = false;
            at = frame->at;
        }
    }
    backtrack_forget(self);
    if (kept == 0 && seeks_mark)
        return;
    unwind(self, kept);
    if (kept == 0)
        self->skip_to = verb->verb == VERB_COMMIT ? NO_PLACE : verb->verb == VERB_SKIP ? at : 0;
}
