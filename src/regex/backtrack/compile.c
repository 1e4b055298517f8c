/* From a tree to the backtracker's program. Each part is compiled after what follows it. */
#include <assert.h>

#include "regex/backtrack/program.h"

enum { CACHED_SETS = 256 };

/* What lies around the part that is being compiled. */
struct enclosure {
    uint16_t turns;
    bool pure, isolated;
    struct op *accept;  /* where (*ACCEPT) leads */
    struct op **branch; /* the mark at the start of the innermost branch, if (*THEN) has made one */
    bool outermost;     /* in no look or call, so that (*ACCEPT) ends the match */
};

struct compiler {
    struct arena *arena;
    struct backtrack_program *program;
    struct matchset *sets[CACHED_SETS];
    struct enclosure around;
    struct call {
        struct op *op;
        const struct expr *body;
    } * calls;
    size_t call_count;
};

static struct op *compile(struct compiler *compiler, const struct expr *expr, struct op *next);

static void mark_lead_bytes(struct matchset *set, enum encoding encoding)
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
        mark_lead_bytes(set, encoding);
    for (size_t byte = 0; byte <= UINT8_MAX; byte++) {
        if (set->verdicts[byte] != VERDICT_OUT)
            byteset_add(&set->first_bytes, (uint8_t)byte);
        if (set->verdicts[byte] == VERDICT_IN)
            byteset_add(&set->whole_bytes, (uint8_t)byte);
    }
    return set;
}

static struct op *emit(struct compiler *compiler, struct op model)
{
    struct op *op = ARENA_NEW(compiler->arena, struct op, 1);
    *op = model;
    op->turns = compiler->around.turns;
    op->pure = compiler->around.pure;
    op->isolated = compiler->around.isolated;
    ARENA_PUSH(compiler->arena, compiler->program->ops, compiler->program->op_count, op);
    return op;
}

static bool is_single(const struct charset *set)
{
    return set->count == 1 && set->ranges[0].first == set->ranges[0].last;
}

/* A single character with only one encoding is compiled to a test of each byte. */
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

/* Compiles x* or x+. */
static struct op *compile_loop(struct compiler *compiler, const struct expr *repeat,
                               struct op *next)
{
    const struct expr *child = repeat->children[0];
    struct op *split = emit(compiler, (struct op){.kind = OP_SPLIT});
    struct op *body;
    if (child->nullable) {
        compiler->around.turns++;
        body = emit(compiler, (struct op){.kind = OP_TURN_END, .next = split, .other = next});
        body = compile(compiler, child, body);
        compiler->around.turns--;
        body = emit(compiler, (struct op){.kind = OP_TURN_START, .next = body});
    } else {
        body = compile(compiler, child, split);
    }
    set_ways(split, body, next, repeat->lazy);
    return repeat->min > 0 ? body : split;
}

/* Unrolled as PCRE2 does it: x{2,} is xx+, and x{1,3} is x(x(x)?)?. */
static struct op *compile_repeat(struct compiler *compiler, const struct expr *expr,
                                 struct op *next)
{
    const struct expr *child = expr->children[0];
    if (child->kind == EXPR_SET && (!expr->lazy || expr->min == expr->max))
        return compile_run(compiler, child->set, expr->min, expr->max, false, next);
    struct op *entry = next;
    uint32_t copies = expr->min;
    if (expr->max == EXPR_UNBOUNDED) {
        entry = compile_loop(compiler, expr, next);
        copies -= copies > 0;
    }
    for (uint32_t i = expr->min; expr->max != EXPR_UNBOUNDED && i < expr->max; i++) {
        struct op *body = compile(compiler, child, entry);
        if (child->kind == EXPR_BACKREF)
            body->needs_text = true;
        entry = emit(compiler, (struct op){.kind = OP_SPLIT});
        set_ways(entry, body, next, expr->lazy);
    }
    while (copies-- > 0)
        entry = compile(compiler, child, entry);
    return entry;
}

static struct op *compile_branch(struct compiler *compiler, const struct expr *branch,
                                 struct op *next)
{
    struct op **outer = compiler->around.branch;
    struct op *mark = NULL;
    compiler->around.branch = &mark;
    struct op *first = compile(compiler, branch, next);
    compiler->around.branch = outer;
    if (!mark)
        return first;
    mark->next = first;
    return mark;
}

/* In a look-behind, each branch starts as far back as it is long. */
static struct op *compile_branches(struct compiler *compiler, const struct expr *expr, bool behind,
                                   struct op *next)
{
    bool several = expr->kind == EXPR_UNION;
    struct op *rest = NULL;
    for (size_t i = several ? expr->count : 1; i-- > 0;) {
        const struct expr *branch = several ? expr->children[i] : expr;
        struct op *first = several && !expr->conditional ? compile_branch(compiler, branch, next)
                                                         : compile(compiler, branch, next);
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

    struct enclosure outer = compiler->around;
    bool pure = !(body->needs & (NEEDS_GROUPS | NEEDS_KEEP | NEEDS_RESUME | NEEDS_BUDGET));
    compiler->around = (struct enclosure){
        0, pure, !pure, outer.accept, look ? NULL : outer.branch, outer.outermost && !look};
    struct op *cut = emit(compiler, (struct op){.kind = OP_CUT});
    /* (*NOTEMPTY) may reject the match and backtrack into the group, so an (*ACCEPT) that ends the
       whole match must keep the group's choices. */
    if (body->needs & NEEDS_ACCEPT && !compiler->around.outermost)
        compiler->around.accept =
            look ? cut : emit(compiler, (struct op){.kind = OP_CUT, .next = outer.accept});
    scope.kind = look ? OP_LOOK : OP_ATOMIC;
    scope.has_verbs = body->needs & NEEDS_BUDGET;
    scope.other = compile_branches(compiler, body, scope.behind, cut);
    compiler->around = outer;
    return emit(compiler, scope);
}

static struct op *emit_for_slot(struct compiler *compiler, enum op_kind kind,
                                const struct expr *expr, struct op *next)
{
    struct backtrack_program *program = compiler->program;
    while (program->group_count <= expr->group)
        ARENA_PUSH(compiler->arena, program->slots, program->group_count, 0);
    uint32_t *slot = &program->slots[expr->group];
    if (*slot == 0)
        *slot = program->slot_count++;
    return emit(compiler, (struct op){.kind = (uint8_t)kind,
                                      .slot = *slot,
                                      .caseless = expr->caseless,
                                      .negated = expr->inverted,
                                      .next = next});
}

static struct op *compile_capture(struct compiler *compiler, const struct expr *expr,
                                  struct op *next)
{
    struct op *outer = compiler->around.accept;
    if (expr->needs & NEEDS_ACCEPT)
        compiler->around.accept = emit_for_slot(compiler, OP_CLOSE, expr, outer);
    next = compile(compiler, expr->children[0], emit_for_slot(compiler, OP_CLOSE, expr, next));
    compiler->around.accept = outer;
    return emit_for_slot(compiler, OP_OPEN, expr, next);
}

static struct op *compile_verb(struct compiler *compiler, const struct expr *expr, struct op *next)
{
    struct backtrack_program *program = compiler->program;
    program->refuses_empty |= expr->verb == VERB_NOT_EMPTY;
    program->refuses_empty_at_origin |= expr->verb == VERB_NOT_EMPTY_AT_ORIGIN;
    if (expr->verb >= VERB_NOT_EMPTY)
        return next;
    if (expr->verb == VERB_ACCEPT)
        return emit(compiler, (struct op){.kind = OP_ACCEPT, .next = compiler->around.accept});
    struct op **branch = expr->verb == VERB_THEN ? compiler->around.branch : NULL;
    if (branch && !*branch)
        *branch = emit(compiler, (struct op){.kind = OP_VERB, .verb = VERB_MARK});
    return emit(compiler, (struct op){.kind = OP_VERB,
                                      .verb = expr->verb,
                                      .mark = expr->mark,
                                      .branch = branch ? *branch : NULL,
                                      .next = next});
}

static struct op *compile_call(struct compiler *compiler, const struct expr *expr, struct op *next)
{
    struct op *op =
        emit(compiler, (struct op){.kind = OP_CALL, .group = expr->group, .next = next});
    ARENA_PUSH(compiler->arena, compiler->calls, compiler->call_count,
               ((struct call){op, expr->target->body}));
    return op;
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
        return compile_capture(compiler, expr, next);
    case EXPR_BACKREF:
        return emit_for_slot(compiler, OP_BACKREF, expr, next);
    case EXPR_IF_SET:
        return emit_for_slot(compiler, OP_IF_SET, expr, next);
    case EXPR_IF_CALLED:
        return emit(compiler, (struct op){.kind = OP_IF_CALLED,
                                          .group = expr->group,
                                          .negated = expr->inverted,
                                          .next = next});
    case EXPR_CALL:
        return compile_call(compiler, expr, next);
    case EXPR_VERB:
        return compile_verb(compiler, expr, next);
    default:
        assert(expr->kind == EXPR_LOOK || expr->kind == EXPR_ATOMIC);
        return compile_scope(compiler, expr, next);
    }
}

/* Each group that is called gets one copy, which may have calls of its own. Returns their needs. */
static unsigned compile_subroutines(struct compiler *compiler)
{
    struct op **entries = NULL; /* by group */
    size_t entry_count = 0;
    unsigned needs = 0;
    for (size_t i = 0; i < compiler->call_count; i++) {
        struct call call = compiler->calls[i];
        while (entry_count <= call.op->group)
            ARENA_PUSH(compiler->arena, entries, entry_count, NULL);
        if (!entries[call.op->group]) {
            compiler->around = (struct enclosure){.isolated = true};
            compiler->around.accept =
                emit(compiler, (struct op){.kind = OP_RETURN, .possessive = true});
            entries[call.op->group] =
                compile(compiler, call.body, emit(compiler, (struct op){.kind = OP_RETURN}));
        }
        call.op->other = entries[call.op->group];
        needs |= call.body->needs;
    }
    return needs;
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
        .budgeted = expr->needs & (NEEDS_BUDGET | NEEDS_LOOKS | NEEDS_ATOMICS),
    };
    struct compiler compiler = {.arena = arena, .program = program, .around.outermost = true};
    program->word = matchset_for(&compiler, options->word);
    compiler.around.accept = emit(&compiler, (struct op){.kind = OP_MATCH});
    program->entry = compile(&compiler, expr, compiler.around.accept);
    unsigned needs = expr->needs | compile_subroutines(&compiler);
    backtrack_plan_memo(program);
    if (options->shortcuts)
        backtrack_add_shortcuts(arena, program, needs & NEEDS_VERBS);
    return program;
}
