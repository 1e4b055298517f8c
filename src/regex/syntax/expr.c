#include "regex/syntax/expr.h"

#include <assert.h>

static uint32_t saturated(uint64_t value)
{
    return value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
}

/* What the children of a node have between them. */
struct totals {
    unsigned nullable_in_all, nullable_in_any, needs;
    uint64_t symbols;
};

static unsigned nullable_of(const struct expr *expr, struct totals below)
{
    switch (expr->kind) {
    case EXPR_SET:
        return 0;
    case EXPR_EMPTY:
        return expr->contexts;
    case EXPR_UNION:
        return below.nullable_in_any;
    case EXPR_REPEAT:
        return expr->min == 0 ? CONTEXTS_ALL : below.nullable_in_all;
    case EXPR_COMPLEMENT:
        return CONTEXTS_ALL ^ below.nullable_in_all;
    case EXPR_LOOK:
        return CONTEXTS_ALL;
    case EXPR_CALL: {
        const struct expr *body = expr->target->body;
        return body && !(body->needs & NEEDS_ACCEPT) ? body->nullable : CONTEXTS_ALL;
    }
    default:
        return below.nullable_in_all;
    }
}

static uint32_t symbols_of(const struct expr *expr, struct totals below)
{
    if (expr->kind == EXPR_REPEAT)
        return saturated(below.symbols * expr_copies(expr));
    /* A node that is not the paper's takes room in each unrolled copy, as a symbol does. */
    bool takes_room = expr->kind == EXPR_SET || expr->kind >= EXPR_CAPTURE;
    return below.symbols == 0 && takes_room ? 1 : saturated(below.symbols);
}

static unsigned own_needs(const struct expr *expr)
{
    static const uint8_t by_kind[EXPR_BACKREF] = {
        [EXPR_INTERSECT] = NEEDS_DERIVATIVES, [EXPR_COMPLEMENT] = NEEDS_DERIVATIVES,
        [EXPR_CAPTURE] = NEEDS_GROUPS,        [EXPR_KEEP] = NEEDS_KEEP,
        [EXPR_RESUME] = NEEDS_RESUME,         [EXPR_LOOK] = NEEDS_LOOKS,
        [EXPR_ATOMIC] = NEEDS_ATOMICS,
    };
    if (expr->kind == EXPR_VERB) {
        bool ends_match = expr->verb == VERB_ACCEPT || expr->verb == VERB_DISCARD;
        return NEEDS_BUDGET | NEEDS_VERBS | (ends_match ? NEEDS_ACCEPT : 0);
    }
    return expr->kind < EXPR_BACKREF ? by_kind[expr->kind] : NEEDS_BUDGET;
}

const struct expr *expr_over(struct arena *arena, const struct expr *model,
                             const struct expr *const *children, size_t count)
{
    struct totals below = {.nullable_in_all = CONTEXTS_ALL};
    for (size_t i = 0; i < count; i++) {
        below.nullable_in_all &= children[i]->nullable;
        below.nullable_in_any |= children[i]->nullable;
        below.needs |= children[i]->needs;
        below.symbols += children[i]->symbols;
    }
    struct expr *expr = ARENA_NEW(arena, struct expr, 1);
    *expr = *model;
    expr->children = children;
    expr->count = (uint32_t)count;
    expr->needs = (uint16_t)(below.needs | own_needs(expr));
    expr->nullable = (uint16_t)nullable_of(expr, below);
    expr->symbols = symbols_of(expr, below);
    return expr;
}

static const struct expr **copy_of(struct arena *arena, const struct expr *const *children,
                                   size_t count)
{
    const struct expr **copy = count ? ARENA_NEW(arena, const struct expr *, count) : NULL;
    for (size_t i = 0; i < count; i++)
        copy[i] = children[i];
    return copy;
}

const struct expr *expr_like(struct arena *arena, const struct expr *model,
                             const struct expr *const *children, size_t count)
{
    return expr_over(arena, model, copy_of(arena, children, count), count);
}

const struct expr *expr_map(struct arena *arena, const struct expr *expr,
                            const struct expr *(*change)(void *context, const struct expr *child),
                            void *context)
{
    const struct expr **children = NULL;
    for (size_t i = 0; i < expr->count; i++) {
        const struct expr *child = change(context, expr->children[i]);
        if (child == expr->children[i])
            continue;
        children = children ? children : copy_of(arena, expr->children, expr->count);
        children[i] = child;
    }
    return children ? expr_over(arena, expr, children, expr->count) : expr;
}

const struct expr *expr_set(struct arena *arena, const struct charset *set)
{
    return expr_like(arena, &(struct expr){.kind = EXPR_SET, .set = set}, NULL, 0);
}

const struct expr *expr_empty(struct arena *arena, unsigned contexts)
{
    return expr_like(arena, &(struct expr){.kind = EXPR_EMPTY, .contexts = contexts}, NULL, 0);
}

const struct expr *expr_repeat(struct arena *arena, const struct expr *child, uint32_t min,
                               uint32_t max)
{
    assert(min <= max);
    return expr_like(arena, &(struct expr){.kind = EXPR_REPEAT, .min = min, .max = max}, &child, 1);
}

const struct expr *expr_list(struct arena *arena, enum expr_kind kind,
                             const struct expr *const *children, size_t count)
{
    assert(kind == EXPR_CONCAT || kind == EXPR_UNION || kind == EXPR_INTERSECT);
    if (count == 1)
        return children[0];
    if (count > 1)
        return expr_like(arena, &(struct expr){.kind = kind}, children, count);
    const struct expr *unit = expr_empty(arena, kind == EXPR_CONCAT ? CONTEXTS_ALL : 0);
    if (kind == EXPR_INTERSECT)
        return expr_like(arena, &(struct expr){.kind = EXPR_COMPLEMENT}, &unit, 1);
    return unit;
}

const struct expr *expr_pair(struct arena *arena, enum expr_kind kind, const struct expr *first,
                             const struct expr *second)
{
    return expr_list(arena, kind, (const struct expr *[]){first, second}, 2);
}

void expr_stack_grow(struct arena *arena, struct expr_stack *stack)
{
    enum { FIRST_ROOM = 64 };
    stack->room = stack->room ? 2 * stack->room : FIRST_ROOM;
    const struct expr **items = ARENA_NEW(arena, const struct expr *, stack->room);
    for (size_t i = 0; i < stack->count; i++)
        items[i] = stack->items[i];
    stack->items = items;
}

static bool same_details(const struct expr *a, const struct expr *b)
{
    switch (a->kind) {
    case EXPR_SET:
        return charset_equal(a->set, b->set);
    case EXPR_EMPTY:
        return a->contexts == b->contexts;
    case EXPR_REPEAT:
        return a->min == b->min && a->max == b->max && a->lazy == b->lazy;
    case EXPR_CAPTURE:
        return a->group == b->group;
    case EXPR_BACKREF:
    case EXPR_CALL:
    case EXPR_IF_SET:
    case EXPR_IF_CALLED:
        return a->target == b->target && a->caseless == b->caseless && a->inverted == b->inverted;
    case EXPR_VERB:
        return a->verb == b->verb && a->mark == b->mark;
    case EXPR_UNION:
        return a->conditional == b->conditional;
    case EXPR_LOOK:
        return a->behind == b->behind && a->negated == b->negated;
    default:
        return true;
    }
}

bool expr_equal(const struct expr *a, const struct expr *b)
{
    if (a == b)
        return true;
    if (a->kind != b->kind || a->count != b->count || a->symbols != b->symbols ||
        !same_details(a, b))
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (!expr_equal(a->children[i], b->children[i]))
            return false;
    return true;
}

static struct expr_length length_of_list(const struct expr *expr)
{
    struct expr_length total = expr_length(expr->children[0]);
    for (size_t i = 1; i < expr->count; i++) {
        struct expr_length next = expr_length(expr->children[i]);
        if (expr->kind == EXPR_CONCAT) {
            total.min = saturated((uint64_t)total.min + next.min);
            total.max = saturated((uint64_t)total.max + next.max);
        } else {
            total.min = next.min < total.min ? next.min : total.min;
            total.max = next.max > total.max ? next.max : total.max;
        }
    }
    return total;
}

struct expr_length expr_length(const struct expr *expr)
{
    switch (expr->kind) {
    case EXPR_SET:
        return (struct expr_length){1, 1};
    case EXPR_REPEAT: {
        struct expr_length once = expr_length(expr->children[0]);
        return (struct expr_length){saturated((uint64_t)once.min * expr->min),
                                    saturated((uint64_t)once.max * expr->max)};
    }
    case EXPR_COMPLEMENT:
        return (struct expr_length){0, EXPR_UNBOUNDED};
    case EXPR_BACKREF:
    case EXPR_CALL:
        return expr->target->length;
    default:
        return expr->count > 0 && expr->kind != EXPR_LOOK ? length_of_list(expr)
                                                          : (struct expr_length){0, 0};
    }
}

bool expr_is_anchored(const struct expr *expr, bool at_end)
{
    unsigned edge = at_end ? CONTEXTS_LINE_END : CONTEXTS_LINE_START;
    if (!expr->symbols && !expr->needs)
        return !(expr->nullable & ~edge);
    if (expr->kind == EXPR_CONCAT || (expr->kind == EXPR_REPEAT && expr->min))
        return expr_is_anchored(expr->children[at_end ? expr->count - 1 : 0], at_end);
    for (size_t i = 0; expr->kind == EXPR_UNION && i < expr->count; i++)
        if (!expr_is_anchored(expr->children[i], at_end))
            return false;
    return expr->kind == EXPR_UNION;
}
