/* The small rewrites: expanding calls, joining (*SKIP)(*FAIL), reversing and trimming. */
#include "regex/syntax/rewrite.h"

#include <assert.h>
#include <limits.h>

enum { MOST_EXPANDED_NODES = 1 << 16 };

struct expander {
    struct arena *arena;
    unsigned most_calls;   /* a call inside this many others is left as it is */
    unsigned depth, calls; /* the nodes and the calls around the node at hand */
    unsigned nodes;        /* visited so far */
    bool failed;
};

static const struct expr *expand(void *context, const struct expr *expr)
{
    struct expander *self = context;
    if (!(expr->needs & (self->calls ? NEEDS_BUDGET | NEEDS_GROUPS : NEEDS_BUDGET)))
        return expr;
    bool call = expr->kind == EXPR_CALL;
    if (call ? self->calls == self->most_calls
             : expr->kind == EXPR_VERB && expr->verb == VERB_DISCARD)
        return expr;
    self->nodes += expr->count + 1;
    self->failed |= (expr->kind >= EXPR_BACKREF && !call) || self->depth == EXPR_MAX_NESTING ||
                    self->nodes > MOST_EXPANDED_NODES;
    if (self->failed)
        return expr;
    self->depth++;
    self->calls += call;
    /* What a call captures is forgotten when it returns. */
    if (call || (expr->kind == EXPR_CAPTURE && self->calls))
        expr = expand(self, call ? expr->target->body : expr->children[0]);
    else
        expr = expr_map(self->arena, expr, expand, self);
    self->failed |= expr->kind == EXPR_LOOK && (expr->needs & NEEDS_KEEP);
    self->calls -= call;
    self->depth--;
    return expr;
}

const struct expr *rewrite_without_calls(struct arena *arena, const struct expr *expr)
{
    struct expander self = {.arena = arena, .most_calls = UINT_MAX};
    const struct expr *expanded = expand(&self, expr);
    return self.failed ? expr : expanded;
}

const struct expr *rewrite_unrolled(struct arena *arena, const struct expr *expr, unsigned levels)
{
    enum { MOST_SYMBOLS = 4096 };
    const struct expr *deepest = NULL;
    for (unsigned level = 1; level <= levels; level++) {
        struct expander self = {.arena = arena, .most_calls = level};
        const struct expr *expanded = expand(&self, expr);
        if (self.failed || expanded->symbols > MOST_SYMBOLS)
            break;
        deepest = expanded;
    }
    return deepest;
}

static const struct expr *with_discards(void *arena, const struct expr *expr)
{
    if (!(expr->needs & NEEDS_VERBS) || expr->kind == EXPR_LOOK || expr->kind == EXPR_ATOMIC)
        return expr;
    expr = expr_map(arena, expr, with_discards, arena);
    if (expr->kind != EXPR_CONCAT)
        return expr;
    const struct expr *skip = expr->children[expr->count - 2];
    const struct expr *last = expr->children[expr->count - 1];
    if (skip->kind != EXPR_VERB || skip->verb != VERB_SKIP || skip->mark ||
        last->kind != EXPR_EMPTY || last->contexts)
        return expr;
    return expr_pair(
        arena, EXPR_CONCAT, expr_list(arena, EXPR_CONCAT, expr->children, expr->count - 2),
        expr_like(arena, &(struct expr){.kind = EXPR_VERB, .verb = VERB_DISCARD}, NULL, 0));
}

const struct expr *rewrite_with_discards(struct arena *arena, const struct expr *expr)
{
    return with_discards(arena, expr);
}

static unsigned mirrored(unsigned contexts)
{
    unsigned result = 0;
    for (unsigned left = 0; left < SIDE_COUNT; left++)
        for (unsigned right = 0; right < SIDE_COUNT; right++)
            if (contexts & CONTEXT(left, right))
                result |= CONTEXT(right, left);
    return result;
}

const struct expr *rewrite_reversed(struct arena *arena, const struct expr *expr)
{
    assert(!(expr->needs & ~(unsigned)NEEDS_DERIVATIVES));
    if (expr->kind == EXPR_SET)
        return expr;
    if (expr->kind == EXPR_EMPTY)
        return expr_empty(arena, mirrored(expr->contexts));
    const struct expr **children = ARENA_NEW(arena, const struct expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        children[expr->kind == EXPR_CONCAT ? expr->count - 1 - i : i] =
            rewrite_reversed(arena, expr->children[i]);
    return expr_like(arena, expr, children, expr->count);
}

struct trimmer {
    struct arena *arena;
    uint32_t last_character;
    uint8_t terminator;
    bool front; /* the end that is being trimmed */
};

static const struct expr *trim(const struct trimmer *trimmer, const struct expr *expr);

/* Whether `anchor` and `repeat` are `^.*` at the front or `.*$` at the back, perhaps with a minimum
 * count. */
static bool reaches_any_edge(const struct trimmer *trimmer, const struct expr *anchor,
                             const struct expr *repeat)
{
    unsigned edge = trimmer->front ? CONTEXTS_LINE_START : CONTEXTS_LINE_END;
    if (anchor->kind != EXPR_EMPTY || anchor->contexts != edge || repeat->kind != EXPR_REPEAT ||
        repeat->max != EXPR_UNBOUNDED || repeat->children[0]->kind != EXPR_SET ||
        repeat->children[0]->set->count > 2)
        return false;
    const struct charset *missing =
        charset_complement(trimmer->arena, repeat->children[0]->set, trimmer->last_character);
    return charset_size(missing) == charset_has(missing, trimmer->terminator);
}

static const struct expr *trim_concat(const struct trimmer *trimmer, const struct expr *expr)
{
    const struct expr *const *kept = expr->children;
    size_t count = expr->count;
    size_t edge = trimmer->front ? 0 : count - 1;
    while (count > 1 &&
           (kept[edge]->nullable == CONTEXTS_ALL ||
            reaches_any_edge(trimmer, kept[edge], kept[trimmer->front ? 1 : edge - 1]))) {
        count--;
        kept += trimmer->front;
        edge -= !trimmer->front;
    }
    const struct expr *trimmed = trim(trimmer, kept[edge]);
    if (count == expr->count && trimmed == kept[edge])
        return expr;
    const struct expr **children = ARENA_NEW(trimmer->arena, const struct expr *, count);
    for (size_t i = 0; i < count; i++)
        children[i] = i == edge ? trimmed : kept[i];
    return expr_list(trimmer->arena, EXPR_CONCAT, children, count);
}

static const struct expr *trim_union(const struct trimmer *trimmer, const struct expr *expr)
{
    const struct expr **children = ARENA_NEW(trimmer->arena, const struct expr *, expr->count);
    bool changed = false;
    for (size_t i = 0; i < expr->count; i++) {
        children[i] = trim(trimmer, expr->children[i]);
        changed |= children[i] != expr->children[i];
    }
    return changed ? expr_like(trimmer->arena, expr, children, expr->count) : expr;
}

/* Every match of x{m,n} both starts and ends with a match of x{m}. */
static const struct expr *trim_repeat(const struct trimmer *trimmer, const struct expr *expr)
{
    const struct expr *child = expr->children[0];
    const struct expr *outermost = trim(trimmer, child);
    if (expr->min == 1)
        return outermost;
    if (outermost == child)
        return expr->min == expr->max ? expr
                                      : expr_repeat(trimmer->arena, child, expr->min, expr->min);
    const struct expr *rest =
        expr->min == 2 ? child : expr_repeat(trimmer->arena, child, expr->min - 1, expr->min - 1);
    return expr_pair(trimmer->arena, EXPR_CONCAT, trimmer->front ? outermost : rest,
                     trimmer->front ? rest : outermost);
}

/* Trims the end that `trimmer` names. Returns `expr` itself if nothing can go. */
static const struct expr *trim(const struct trimmer *trimmer, const struct expr *expr)
{
    if (expr->nullable == CONTEXTS_ALL)
        return expr_empty(trimmer->arena, CONTEXTS_ALL);
    switch (expr->kind) {
    case EXPR_CONCAT:
        return trim_concat(trimmer, expr);
    case EXPR_UNION:
        return trim_union(trimmer, expr);
    case EXPR_REPEAT:
        return trim_repeat(trimmer, expr);
    default:
        return expr;
    }
}

const struct expr *rewrite_trimmed(struct arena *arena, const struct expr *expr,
                                   enum encoding encoding, uint8_t terminator)
{
    assert(!expr->needs);
    uint32_t last =
        encoding == ENCODING_UTF8_STRICT ? CHAR_LIMIT - 1 : text_last_character(encoding);
    /* The back goes first, or .{3,}$ would become .{3}$ and keep its anchor. */
    expr = trim(&(struct trimmer){arena, last, terminator, false}, expr);
    return trim(&(struct trimmer){arena, last, terminator, true}, expr);
}
