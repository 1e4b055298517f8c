/* The two rewrites that work on an expression's ends: reversing it and trimming it. */
#include "syntax/rewrite.h"

#include <assert.h>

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
    assert(!(expr->needs & NEEDS_BACKTRACKER));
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

static const struct expr *trim(struct arena *arena, const struct expr *expr, bool front);

static const struct expr *trim_concat(struct arena *arena, const struct expr *expr, bool front)
{
    const struct expr *const *kept = expr->children;
    size_t count = expr->count;
    for (; kept[front ? 0 : count - 1]->nullable == CONTEXTS_ALL; count--)
        kept += front;
    size_t edge = front ? 0 : count - 1;
    const struct expr *trimmed = trim(arena, kept[edge], front);
    if (count == expr->count && trimmed == kept[edge])
        return expr;
    const struct expr **children = ARENA_NEW(arena, const struct expr *, count);
    for (size_t i = 0; i < count; i++)
        children[i] = i == edge ? trimmed : kept[i];
    return expr_list(arena, EXPR_CONCAT, children, count);
}

static const struct expr *trim_union(struct arena *arena, const struct expr *expr, bool front)
{
    const struct expr **children = ARENA_NEW(arena, const struct expr *, expr->count);
    bool changed = false;
    for (size_t i = 0; i < expr->count; i++) {
        children[i] = trim(arena, expr->children[i], front);
        changed |= children[i] != expr->children[i];
    }
    return changed ? expr_like(arena, expr, children, expr->count) : expr;
}

/* Every match of x{m,n} both starts and ends with a match of x{m}. */
static const struct expr *trim_repeat(struct arena *arena, const struct expr *expr, bool front)
{
    const struct expr *child = expr->children[0];
    const struct expr *outermost = trim(arena, child, front);
    if (expr->min == 1)
        return outermost;
    if (outermost == child)
        return expr->min == expr->max ? expr : expr_repeat(arena, child, expr->min, expr->min);
    const struct expr *rest =
        expr->min == 2 ? child : expr_repeat(arena, child, expr->min - 1, expr->min - 1);
    return expr_pair(arena, EXPR_CONCAT, front ? outermost : rest, front ? rest : outermost);
}

/* Returns `expr` itself if it has nothing to lose at that end. */
static const struct expr *trim(struct arena *arena, const struct expr *expr, bool front)
{
    if (expr->nullable == CONTEXTS_ALL)
        return expr_empty(arena, CONTEXTS_ALL);
    switch (expr->kind) {
    case EXPR_CONCAT:
        return trim_concat(arena, expr, front);
    case EXPR_UNION:
        return trim_union(arena, expr, front);
    case EXPR_REPEAT:
        return trim_repeat(arena, expr, front);
    default:
        return expr;
    }
}

const struct expr *rewrite_trimmed(struct arena *arena, const struct expr *expr)
{
    assert(!expr->needs);
    return trim(arena, trim(arena, expr, true), false);
}
