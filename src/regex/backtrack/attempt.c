/* Runs the program from one start. An operation returns the state to go on with. */

#include "base/os/strings.h"
#include "regex/backtrack/state.h"
#include "regex/syntax/fold.h"

enum { BYTES_PER_STEP = 8 };

/* Skips the one-byte members of `set` from `at` on, up to `limit`. */
static inline size_t scan_bytes(const struct backtracker *self, const struct matchset *set,
                                size_t at, size_t limit)
{
    while (set->stops && at < limit && set->verdicts[self->line[at]] == VERDICT_IN) {
        uint64_t stops;
        self->kernels->mark_test(self->line + at, 1, set->stops, &stops);
        if (stops) {
            at += bits_lowest(stops);
            break;
        }
        at += 64;
    }
    return at < limit ? at : limit;
}

static inline size_t scan(const struct backtracker *self, const struct matchset *set, size_t at)
{
    size_t size;
    do {
        at = scan_bytes(self, set, at, self->size);
        size = member_size(self, set, at);
        at += size;
    } while (size > 0);
    return at;
}

size_t backtrack_scan(const struct backtracker *self, const struct matchset *set, size_t at)
{
    return scan(self, set, at);
}

static inline struct search_state star(struct backtracker *self, const struct op *op, size_t low)
{
    if (self->memoising)
        return backtrack_star_with_memo(self, op, low);
    size_t at = scan(self, op->set, low);
    self->steps_left -= (int64_t)((at - low) / BYTES_PER_STEP);
    return go_on_if(op->possessive || at == low || push(self, FRAME_RUN, op, low, at), op, at);
}

/* Steps over up to `count` members, and returns by how many it fell short. */
static inline size_t take_members(struct backtracker *self, const struct matchset *set, size_t *at,
                                  size_t count)
{
    enum { FEW = 16 };
    if (count > FEW) {
        size_t start = *at;
        *at = scan_bytes(self, set, start, count < self->size - start ? start + count : self->size);
        self->steps_left -= (int64_t)((*at - start) / BYTES_PER_STEP);
        count -= *at - start;
    }
    size_t left = count;
    for (size_t size; left > 0 && (size = member_size(self, set, *at)) > 0; left--)
        *at += size;
    self->steps_left -= (int64_t)((count - left) / 2);
    return left;
}

static inline struct search_state run(struct backtracker *self, const struct op *op, size_t at)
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

/* The byte that the back-reference `op` must start with, or -1 if that is not known. */
static inline int first_byte_of(const struct backtracker *self, const struct op *op)
{
    struct span value = self->captures[op->slot].value;
    return value.start < value.end && self->line[value.start] < 0x80 ? self->line[value.start] : -1;
}

/* Skips the turns of a loop in which only one way can read the next byte. */
static size_t skip_turns(struct backtracker *self, const struct op *split, size_t at)
{
    size_t limit = self->size;
    if (split->backref) {
        int first = first_byte_of(self, split->backref);
        if (first < 0)
            return at;
        const uint8_t *found = memchr(self->line + at, first, limit - at);
        limit = found ? (size_t)(found - self->line) : limit;
    }
    size_t end = scan_bytes(self, split->set, at, limit);
    self->steps_left -= (int64_t)(((split->backref ? limit : end) - at) / BYTES_PER_STEP);
    return end;
}

static inline struct search_state split(struct backtracker *self, const struct op *op, size_t at)
{
    /* The memo must see each turn of a loop. */
    if (op->set && !self->memoising)
        at = skip_turns(self, op, at);
    if (!admits(self, op->guards[0], at))
        return (struct search_state){op->other, at};
    return go_on_if(!admits(self, op->guards[1], at) || push(self, FRAME_CHOICE, op->other, at, at),
                    op, at);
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

static struct search_state step_back(struct backtracker *self, const struct op *op, size_t at)
{
    uint32_t left = op->min;
    for (; left > 0 && at > 0; left--)
        at = place_before(self, at);
    self->steps_left -= (op->min - left) / 2;
    return go_on_if(left == 0, op, at);
}

static inline struct search_state turn_end(struct backtracker *self, const struct op *op, size_t at)
{
    if (empty_turns(self, at) == 0)
        return (struct search_state){op->next, at};
    self->empty_turns--;
    return (struct search_state){op->other, at};
}

/* Compares decoded characters, since equal ones may differ in their bytes and their size. */
static struct search_state backref_by_characters(struct backtracker *self, const struct op *op,
                                                 struct span value, size_t at)
{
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
    self->steps_left -= (int64_t)(from - value.start);
    return go_on_if(from == value.end, op, at);
}

/* How many of the first `size` bytes are equal and ASCII. */
static inline size_t common_ascii(const uint8_t *a, const uint8_t *b, size_t size)
{
    size_t same = 0;
    while (same + sizeof(uint64_t) <= size && word_at(a + same) == word_at(b + same) &&
           !(word_at(a + same) & UINT64_C(0x8080808080808080)))
        same += sizeof(uint64_t);
    while (same < size && a[same] == b[same] && a[same] < 0x80)
        same++;
    return same;
}

static inline struct search_state backref(struct backtracker *self, const struct op *op, size_t at)
{
    struct span value = self->captures[op->slot].value;
    size_t size = value.end - value.start;
    if (value.start == NO_PLACE || size < op->needs_text || size / UTF8_LONGEST > self->size - at)
        return dead_end;
    size_t same = common_ascii(self->line + value.start, self->line + at,
                               size < self->size - at ? size : self->size - at);
    self->steps_left -= (int64_t)(same / BYTES_PER_STEP);
    value.start += same;
    at += same;
    if (same == size || at == self->size ||
        (!op->caseless && (self->line[value.start] | self->line[at]) < 0x80))
        return go_on_if(same == size, op, at);
    return backref_by_characters(self, op, value, at);
}

static bool is_called(const struct backtracker *self, uint32_t group)
{
    const struct op *call = backtrack_current_call(self);
    return call && (group == 0 || call->group == group);
}

static struct search_state cut(struct backtracker *self, const struct op *op, size_t at)
{
    struct search_state after = backtrack_cut(self, at);
    if (!after.op || !op->next)
        return after;
    self->empty_turns = 0;
    return (struct search_state){op->next, at};
}

/* Notes a match that ends at `at`. Only POSIX's rules go on to look for a longer one. */
static struct search_state match(struct backtracker *self, size_t at)
{
    const struct backtrack_program *program = self->program;
    /* A call from a look-around can bring \K outside the match. */
    size_t start = self->captures[SLOT_MATCH].opening;
    start = start == NO_PLACE || start < self->start ? self->start : start < at ? start : at;
    if (start == at &&
        (program->refuses_empty || (program->refuses_empty_at_origin && at == self->origin))) {
        backtrack_forget(self);
        return dead_end;
    }
    if (self->best.end == NO_PLACE || at > self->best.end) {
        self->best = (struct span){start, at};
        for (uint32_t slot = SLOT_MATCH + 1; slot < program->slot_count; slot++)
            self->groups[slot] = self->captures[slot].value;
    }
    if (!self->wants_longest || at == self->size)
        self->stack.count = 0;
    return dead_end;
}

static inline __attribute__((always_inline)) struct search_state
perform(struct backtracker *self, const struct op *op, size_t at)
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
        return (struct search_state){op->next, at};
    case OP_TURN_END:
        return turn_end(self, op, at);
    case OP_OPEN:
        return go_on_if(set_opening(self, op->slot, at), op, at);
    case OP_CLOSE:
        return go_on_if(
            set_value(self, op->slot, (struct span){self->captures[op->slot].opening, at}), op, at);
    case OP_IF_SET:
        return go_on_if((self->captures[op->slot].value.start != NO_PLACE) != op->negated, op, at);
    case OP_IF_CALLED:
        return go_on_if(is_called(self, op->group) != op->negated, op, at);
    case OP_BACKREF:
        return backref(self, op, at);
    case OP_ATOMIC:
    case OP_LOOK:
        return backtrack_enter_scope(self, op, at);
    case OP_CUT:
        return cut(self, op, at);
    case OP_CALL:
        return backtrack_call(self, op, at);
    case OP_RETURN:
        return backtrack_return(self, op, at);
    case OP_VERB:
        return go_on_if(push(self, FRAME_VERB, op, at, at), op, at);
    case OP_ACCEPT:
        self->empty_turns = 0;
        return (struct search_state){op->next, at};
    case OP_MATCH:
        break;
    }
    return match(self, at);
}

/* The last place from `low` up to `at` whose byte passes `test`, or `low`. */
static size_t seek_passing(const struct backtracker *self, const struct byte_test *test, size_t low,
                           size_t at)
{
    while (at > low) {
        uint64_t passed;
        self->kernels->mark_test(self->line + at - 63, 1, test, &passed);
        size_t back = passed ? 63 - bits_highest(passed) : 64;
        if (back >= at - low)
            break;
        at -= back;
        if (passed && starts_character(self, at))
            return at;
        at -= passed != 0;
    }
    return low;
}

/* The last place from `low` up to `at` that has the first byte of the back-reference `op`. */
static size_t seek_backref(const struct backtracker *self, const struct op *op, size_t low,
                           size_t at)
{
    int first = first_byte_of(self, op);
    if (first < 0)
        return at;
    const uint8_t *found = memrchr(self->line + low, first, at + 1 - low);
    return found ? (size_t)(found - self->line) : low;
}

/* Shortens the run of the top frame to the next end that is worth trying. */
static inline struct search_state give_back(struct backtracker *self, struct frame *frame)
{
    const struct op *op = frame->op;
    size_t nearest = place_before(self, frame->at);
    size_t at = nearest;
    if (op->follows)
        at = seek_passing(self, op->follows, frame->low, at);
    else if (op->backref)
        at = seek_backref(self, op->backref, frame->low, at);
    self->steps_left -= (int64_t)((nearest - at) / BYTES_PER_STEP);
    frame->at = at;
    self->stack.count += at > frame->low;
    set_empty_turns(self, frame->low, frame->empty_turns);
    return (struct search_state){op->next, at};
}

/* The state of the latest choice that is still open, or a dead end if there is none. */
static inline struct search_state pop_choice(struct backtracker *self)
{
    while (self->stack.count > 0) {
        struct frame *frame = &self->stack.items[--self->stack.count];
        if (frame->kind == FRAME_RUN && !frame->op->possessive)
            return give_back(self, frame);
        if (frame->kind == FRAME_CHOICE) {
            set_empty_turns(self, frame->at, frame->empty_turns);
            return (struct search_state){frame->op, frame->at};
        }
        if (frame->kind == FRAME_SCOPE && frame->op->negated) {
            undo(self, &self->stack.items[--self->stack.count]);
            set_empty_turns(self, frame->at, frame->empty_turns);
            return (struct search_state){frame->op->next, frame->at};
        }
        if (frame->kind == FRAME_VERB && frame->op->verb != VERB_MARK)
            backtrack_trigger(self, frame->op, frame->at);
        else
            undo(self, frame);
    }
    return dead_end;
}

bool backtrack_attempt(struct backtracker *self, size_t start)
{
    struct search_state state = {self->program->entry, start};
    for (uint32_t slot = 0; slot < self->program->slot_count; slot++)
        self->captures[slot] = (struct capture){NO_PLACE, {NO_PLACE, NO_PLACE}};
    self->start = start;
    self->best.end = NO_PLACE;
    self->empty_turns = 0;
    self->memo.horizon = start;
    do {
        while (state.op) {
            if (--self->steps_left < 0 && !backtrack_grant_steps(self))
                return false;
            if (self->memoising && state.op->row) {
                struct search_state known = state;
                if (!backtrack_visit(self, &known)) {
                    state = known;
                    continue;
                }
            }
            state = perform(self, state.op, state.at);
        }
        state = pop_choice(self);
    } while (state.op);
    return !self->failure && self->best.end != NO_PLACE;
}
