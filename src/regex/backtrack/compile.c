/* From a tree to the backtracker's program. Each part is compiled after what follows it. */
#include <assert.h>

#include "regex/backtrack/program.h"

enum { CACHED_SETS = 256 };

struct compiler {
    struct arena *arena;
    struct backtrack_program *program;
    uint16_t *turns; /* for each operation, the loops around it that can make an empty turn */
    uint32_t *slots; /* by group; 0 until one is needed */
    struct matchset *sets[CACHED_SETS];
    /* Of the part being compiled. */
    uint16_t level, turn_depth;
    bool isolated;
    unsigned loops;
};

static struct op *compile(struct compiler *compiler, const struct expr *expr, struct op *next);

static void judge_high_bytes(struct matchset *set, enum encoding encoding)
{
    for (size_t i = 0; i < set->characters->count; i++) {
        struct char_range range = set->characters->ranges[i];
        if (range.last < 0x80 || range.first > CHAR_LAST_UNICODE)
            continue;
        uint8_t first[UTF8_LONGEST];
        uint8_t last[UTF8_LONGEST];
        utf8_encode(range.first < 0x80 ? 0x80 : range.first, first);
        utf8_encode(range.last > CHAR_LAST_UNICODE ? CHAR_LAST_UNICODE : range.last, last);
        for (size_t lead = first[0]; lead <= last[0]; lead++)
            set->verdicts[lead] = VERDICT_DECODE;
    }
    for (uint8_t stray = 0x80; stray != 0; stray++)
        if (charset_has(set->characters, text_decode(encoding, &stray, &stray + 1).code))
            set->verdicts[stray] = VERDICT_DECODE;
}

static struct matchset *matchset_for(struct compiler *compiler, const struct charset *characters)
{
    struct matchset **cached = &compiler->sets[charset_hash(characters) % CACHED_SETS];
    if (*cached && charset_equal((*cached)->characters, characters))
        return *cached;
    struct matchset *set = *cached = ARENA_NEW(compiler->arena, struct matchset, 1);
    set->characters = characters;
    enum encoding encoding = compiler->program->options.encoding;
    uint32_t limit = encoding == ENCODING_BYTES ? 0x100 : 0x80;
    for (size_t i = 0; i < characters->count && characters->ranges[i].first < limit; i++)
        for (uint32_t c = characters->ranges[i].first; c <= characters->ranges[i].last && c < limit;
             c++)
            set->verdicts[c] = VERDICT_IN;
    set->narrow = encoding == ENCODING_BYTES || characters->count == 0 ||
                  characters->ranges[characters->count - 1].last < limit;
    if (!set->narrow)
        judge_high_bytes(set, encoding);
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        if (set->verdicts[byte] != VERDICT_OUT)
            byteset_add(&set->first_bytes, (uint8_t)byte);
    return set;
}

static struct op *emit(struct compiler *compiler, struct op op)
{
    size_t index = compiler->program->op_count++;
    op.level = compiler->level;
    op.isolated = compiler->isolated;
    op.in_loop = compiler->loops > 0;
    compiler->turns[index] = compiler->turn_depth;
    compiler->program->ops[index] = op;
    return &compiler->program->ops[index];
}

static bool is_single(const struct charset *set)
{
    return set->count == 1 && set->ranges[0].first == set->ranges[0].last;
}

/* A character with one spelling is its bytes. */
static struct op *compile_set(struct compiler *compiler, const struct charset *set, struct op *next)
{
    enum encoding encoding = compiler->program->options.encoding;
    if (!is_single(set) || text_stray_for(encoding, set->ranges[0].first))
        return emit(compiler,
                    (struct op){.kind = OP_SET, .set = matchset_for(compiler, set), .next = next});
    uint8_t bytes[UTF8_LONGEST];
    size_t size = text_encode(encoding, set->ranges[0].first, bytes);
    while (size > 0)
        next = emit(compiler, (struct op){.kind = OP_BYTE, .byte = bytes[--size], .next = next});
    return next;
}

static struct op *compile_run(struct compiler *compiler, const struct charset *set, uint32_t min,
                              uint32_t max, bool possessive, struct op *next)
{
    struct op run = {.set = matchset_for(compiler, set), .possessive = possessive, .next = next};
    if (max == EXPR_UNBOUNDED) {
        run.kind = OP_STAR;
        run.next = emit(compiler, run);
        max = min;
    }
    if (max == 0)
        return run.next;
    run.kind = min == 1 && max == 1 ? OP_SET : OP_RUN;
    run.min = min;
    run.max = max;
    return emit(compiler, run);
}

static void set_ways(struct op *split, struct op *again, struct op *out, bool lazy)
{
    split->next = lazy ? out : again;
    split->other = lazy ? again : out;
}

/* Any number of turns, or at least one. */
static struct op *compile_loop(struct compiler *compiler, const struct expr *repeat,
                               struct op *next)
{
    const struct expr *child = repeat->children[0];
    struct op *split = emit(compiler, (struct op){.kind = OP_SPLIT});
    struct op *body;
    compiler->loops++;
    if (child->nullable) {
        compiler->turn_depth++;
        body = emit(compiler, (struct op){.kind = OP_TURN_END, .next = split, .other = next});
        body = compile(compiler, child, body);
        compiler->turn_depth--;
        body = emit(compiler, (struct op){.kind = OP_TURN_START, .next = body});
    } else {
        body = compile(compiler, child, split);
    }
    compiler->loops--;
    set_ways(split, body, next, repeat->lazy);
    return repeat->min > 0 ? body : split;
}

/* x*? as a loop with a star in it, which the shortcuts confine to the characters that cannot start
   `next`. */
static struct op *compile_lazy_star(struct compiler *compiler, const struct charset *set,
                                    struct op *next)
{
    struct op *split = emit(compiler, (struct op){.kind = OP_SPLIT});
    struct op *star = compile_run(compiler, set, 0, EXPR_UNBOUNDED, true, split);
    star->lazy = true;
    set_ways(split, compile_run(compiler, set, 1, 1, false, star), next, true);
    return star;
}

/* Unrolled as PCRE2 does it: x{2,} is xx+, and x{1,3} is x(x(x)?)?. */
static struct op *compile_repeat(struct compiler *compiler, const struct expr *expr,
                                 struct op *next)
{
    const struct expr *child = expr->children[0];
    if (child->kind == EXPR_SET && (!expr->lazy || expr->min == expr->max))
        return compile_run(compiler, child->set, expr->min, expr->max, false, next);
    if (child->kind == EXPR_SET && expr->max == EXPR_UNBOUNDED &&
        compiler->program->options.shortcuts)
        return compile_run(compiler, child->set, expr->min, expr->min, false,
                           compile_lazy_star(compiler, child->set, next));
    struct op *entry = next;
    uint32_t copies = expr->min;
    if (expr->max == EXPR_UNBOUNDED) {
        entry = compile_loop(compiler, expr, next);
        copies -= copies > 0;
    }
    for (uint32_t i = expr->min; expr->max != EXPR_UNBOUNDED && i < expr->max; i++) {
        struct op *body = compile(compiler, child, entry);
        entry = emit(compiler, (struct op){.kind = OP_SPLIT});
        set_ways(entry, body, next, expr->lazy);
    }
    while (copies-- > 0)
        entry = compile(compiler, child, entry);
    return entry;
}

/* In a look-behind, each branch starts as far back as it is long. */
static struct op *compile_branches(struct compiler *compiler, const struct expr *expr, bool behind,
                                   struct op *next)
{
    bool several = expr->kind == EXPR_UNION;
    struct op *rest = NULL;
    for (size_t i = several ? expr->count : 1; i-- > 0;) {
        const struct expr *branch = several ? expr->children[i] : expr;
        struct op *first = compile(compiler, branch, next);
        if (behind)
            first =
                emit(compiler,
                     (struct op){.kind = OP_BACK, .min = expr_length(branch).min, .next = first});
        rest = rest ? emit(compiler, (struct op){.kind = OP_SPLIT, .next = first, .other = rest})
                    : first;
    }
    assert(rest);
    return rest;
}

/* Whether it reads or writes any state of the search but the place. */
static bool has_state(const struct expr *expr)
{
    if (expr->kind == EXPR_CAPTURE || expr->kind == EXPR_BACKREF || expr->kind == EXPR_KEEP ||
        expr->kind == EXPR_RESUME)
        return true;
    for (size_t i = 0; i < expr->count && expr->needs; i++)
        if (has_state(expr->children[i]))
            return true;
    return false;
}

static struct op *compile_scope(struct compiler *compiler, const struct expr *expr, struct op *next)
{
    const struct expr *body = expr->children[0];
    bool look = expr->kind == EXPR_LOOK;
    struct op scope = {.negated = look && expr->negated, .behind = look && expr->behind};
    scope.next = next;
    if (look && body->kind == EXPR_SET) {
        scope.kind = OP_PEEK;
        scope.set = matchset_for(compiler, body->set);
        return emit(compiler, scope);
    }
    if (!look && body->kind == EXPR_REPEAT && !body->lazy && body->children[0]->kind == EXPR_SET)
        return compile_run(compiler, body->children[0]->set, body->min, body->max, true, next);

    uint16_t outer_turns = compiler->turn_depth;
    bool outer_isolated = compiler->isolated;
    compiler->turn_depth = 0;
    compiler->isolated = has_state(body);
    if (++compiler->level == compiler->program->level_count)
        compiler->program->level_count++;
    scope.kind = look ? OP_LOOK : OP_ATOMIC;
    scope.other =
        compile_branches(compiler, body, scope.behind, emit(compiler, (struct op){.kind = OP_CUT}));
    compiler->level--;
    compiler->isolated = outer_isolated;
    compiler->turn_depth = outer_turns;
    return emit(compiler, scope);
}

static struct op *emit_capture(struct compiler *compiler, enum op_kind kind,
                               const struct expr *expr, struct op *next)
{
    uint32_t *slot = &compiler->slots[expr->group];
    if (*slot == 0)
        *slot = compiler->program->slot_count++;
    return emit(compiler, (struct op){.kind = (uint8_t)kind,
                                      .slot = *slot,
                                      .caseless = expr->caseless,
                                      .next = next});
}

static struct op *compile(struct compiler *compiler, const struct expr *expr, struct op *next)
{
    switch (expr->kind) {
    case EXPR_SET:
        return compile_set(compiler, expr->set, next);
    case EXPR_EMPTY:
        if (expr->contexts == CONTEXTS_ALL)
            return next;
        return emit(compiler,
                    (struct op){.kind = OP_ASSERT, .contexts = expr->contexts, .next = next});
    case EXPR_CONCAT:
        for (size_t i = expr->count; i-- > 0;)
            next = compile(compiler, expr->children[i], next);
        return next;
    case EXPR_UNION:
        return compile_branches(compiler, expr, false, next);
    case EXPR_REPEAT:
        return compile_repeat(compiler, expr, next);
    case EXPR_KEEP:
        return emit(compiler, (struct op){.kind = OP_OPEN, .slot = SLOT_MATCH, .next = next});
    case EXPR_RESUME:
        return emit(compiler, (struct op){.kind = OP_RESUME, .next = next});
    case EXPR_CAPTURE:
        next = compile(compiler, expr->children[0], emit_capture(compiler, OP_CLOSE, expr, next));
        return emit_capture(compiler, OP_OPEN, expr, next);
    case EXPR_BACKREF:
        return emit_capture(compiler, OP_BACKREF, expr, next);
    default:
        assert(expr->kind == EXPR_LOOK || expr->kind == EXPR_ATOMIC);
        return compile_scope(compiler, expr, next);
    }
}

/* Returns a bound on the operations for `expr`, and notes its highest group and its budget. */
static size_t measure(struct backtrack_program *program, const struct expr *expr, uint32_t *groups)
{
    size_t inner = 0;
    for (size_t i = 0; i < expr->count; i++)
        inner += measure(program, expr->children[i], groups);
    if ((expr->kind == EXPR_CAPTURE || expr->kind == EXPR_BACKREF) && expr->group > *groups)
        *groups = expr->group;
    program->budgeted |= expr_needs_budget(expr);
    switch (expr->kind) {
    case EXPR_SET:
        return is_single(expr->set) && expr->set->ranges[0].first >= 0x80 ? UTF8_LONGEST : 1;
    case EXPR_CONCAT:
        return inner;
    case EXPR_UNION:
        return inner + 2 * (size_t)expr->count;
    case EXPR_REPEAT:
        if (expr->children[0]->kind == EXPR_SET && !expr->lazy)
            return 2;
        return 3 + (inner + 1) * expr_copies(expr);
    default:
        return inner + 3;
    }
}

/* Work can be repeated only where paths join, so only those operations get rows in the memo: one
   for each number of empty turns. A star joins with itself, and a run's lengths with each other. */
static void assign_rows(struct compiler *compiler)
{
    struct backtrack_program *program = compiler->program;
    program->entry->row++;
    for (struct op *op = program->ops; op < program->ops + program->op_count; op++) {
        bool merges = (op->kind == OP_RUN && op->min < op->max) || op->kind == OP_ATOMIC;
        if (op->next)
            op->next->row += merges ? 2 : 1;
        if (op->other)
            op->other->row++;
    }
    for (size_t i = 0; i < program->op_count; i++) {
        struct op *op = &program->ops[i];
        bool joins = op->kind == OP_STAR || (op->row > 1 && op->next);
        op->row = joins ? program->row_limit : 0;
        program->row_limit += joins ? compiler->turns[i] + 1U : 0;
    }
}

static uint64_t live_before(const struct backtrack_program *program, const struct op *op,
                            uint64_t after)
{
    uint64_t can_die = program->slot_count <= 32 ? UINT64_MAX : 0;
    switch (op->kind) {
    case OP_BACKREF:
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

/* The fewer captures a state depends on, the more often the memo knows it. */
static const uint64_t *find_live_captures(struct arena *arena,
                                          const struct backtrack_program *program)
{
    uint64_t *live = ARENA_NEW(arena, uint64_t, program->op_count);
    for (bool changed = program->slot_count > 1; changed;) {
        changed = false;
        for (size_t i = 0; i < program->op_count; i++) {
            const struct op *op = &program->ops[i];
            uint64_t after = (op->next ? live[op->next - program->ops] : 0) |
                             (op->other ? live[op->other - program->ops] : 0);
            uint64_t before = live_before(program, op, after);
            changed |= before != live[i];
            live[i] = before;
        }
    }
    return live;
}

const struct backtrack_program *backtrack_compile(struct arena *arena, const struct expr *expr,
                                                  const struct backtrack_options *options)
{
    assert(!(expr->needs & NEEDS_DERIVATIVES));
    struct backtrack_program *program = ARENA_NEW(arena, struct backtrack_program, 1);
    *program = (struct backtrack_program){
        .options = *options,
        .row_limit = 1,
        .slot_count = SLOT_MATCH + 1,
        .level_count = 1,
        .starts.at_end = true,
    };
    uint32_t groups = 0;
    size_t room = measure(program, expr, &groups) + 1;
    program->ops = ARENA_NEW(arena, struct op, room);
    struct compiler compiler = {
        .arena = arena,
        .program = program,
        .turns = ARENA_NEW(arena, uint16_t, room),
        .slots = ARENA_NEW(arena, uint32_t, (size_t)groups + 1),
    };
    program->word = matchset_for(&compiler, options->word);
    program->entry = compile(&compiler, expr, emit(&compiler, (struct op){.kind = OP_MATCH}));
    assert(program->op_count <= room);
    assign_rows(&compiler);
    program->live = find_live_captures(arena, program);
    if (options->shortcuts)
        backtrack_add_shortcuts(arena, program);
    return program;
}
