/* The same language in fewer nodes. */
#include <assert.h>
#include <stdlib.h>

#include "regex/syntax/rewrite.h"

/* Each shared prefix deepens the tree, and walks of it recurse. */
enum { MOST_PREFIX_LEVELS = 64 };

struct list {
    const struct expr **items;
    size_t count;
};

/* What is left of one alternative. */
struct branch {
    const struct expr *const *items;
    size_t count;
    uint64_t key; /* equal where the first items are */
    size_t order;
};

/* Anything is a repeat: at worst, of itself and once. */
struct run {
    const struct expr *base;
    uint64_t min, max;
};

static struct run as_run(const struct expr *expr)
{
    if (expr->kind == EXPR_REPEAT)
        return (struct run){expr->children[0], expr->min, expr->max};
    return (struct run){expr, 1, 1};
}

/* NULL if a count is past the limit. */
static const struct expr *from_run(struct arena *arena, struct run run, bool unbounded)
{
    if ((unbounded ? run.min : run.max) > EXPR_MAX_REPEAT)
        return NULL;
    return expr_repeat(arena, run.base, (uint32_t)run.min,
                       unbounded ? EXPR_UNBOUNDED : (uint32_t)run.max);
}

static const struct expr *repeat_of(struct arena *arena, const struct expr *child, uint32_t min,
                                    uint32_t max)
{
    if (max == 0 || child->kind == EXPR_EMPTY)
        return min == 0 ? expr_empty(arena, CONTEXTS_ALL) : child;
    if (min == 1 && max == 1)
        return child;
    /* (x{a,b}){c,d} is x{ac,bd} if no count is missing between c copies and c + 1. */
    struct run inner = as_run(child);
    const struct expr *merged = NULL;
    if (min == max || (min + 1) * inner.min <= min * inner.max + 1)
        merged = from_run(arena, (struct run){inner.base, inner.min * min, inner.max * max},
                          inner.max == EXPR_UNBOUNDED || max == EXPR_UNBOUNDED);
    return merged ? merged : expr_repeat(arena, child, min, max);
}

/* One node for the two neighbours, or NULL. */
static const struct expr *joined(struct arena *arena, const struct expr *left,
                                 const struct expr *right)
{
    if (left->kind == EXPR_EMPTY && right->kind == EXPR_EMPTY)
        return expr_empty(arena, left->contexts & right->contexts);
    struct run a = as_run(left);
    struct run b = as_run(right);
    if (a.base->kind != EXPR_SET || !expr_equal(a.base, b.base))
        return NULL;
    return from_run(arena, (struct run){a.base, a.min + b.min, a.max + b.max},
                    a.max == EXPR_UNBOUNDED || b.max == EXPR_UNBOUNDED);
}

static void append_piece(struct arena *arena, struct list *pieces, const struct expr *piece)
{
    if (piece->kind == EXPR_CONCAT) {
        for (size_t i = 0; i < piece->count; i++)
            append_piece(arena, pieces, piece->children[i]);
    } else if (!expr_is_unit(piece)) {
        const struct expr *both =
            pieces->count ? joined(arena, pieces->items[pieces->count - 1], piece) : NULL;
        if (both)
            pieces->items[pieces->count - 1] = both;
        else
            ARENA_PUSH(arena, pieces->items, pieces->count, piece);
    }
}

/* Gathers the alternatives of a union, those that are sets or assertions each into one. */
struct alternatives {
    struct list others;
    struct char_range *ranges;
    size_t range_count;
    unsigned contexts;
};

static void add_alternative(struct arena *arena, struct alternatives *all, const struct expr *expr)
{
    if (expr->kind == EXPR_EMPTY) {
        all->contexts |= expr->contexts;
    } else if (expr->kind == EXPR_SET) {
        for (size_t i = 0; i < expr->set->count; i++)
            ARENA_PUSH(arena, all->ranges, all->range_count, expr->set->ranges[i]);
    } else {
        ARENA_PUSH(arena, all->others.items, all->others.count, expr);
    }
}

static const struct expr *union_of(struct arena *arena, struct alternatives *all)
{
    struct list *list = &all->others;
    if (all->range_count > 0)
        ARENA_PUSH(arena, list->items, list->count,
                   expr_set(arena, charset_of(arena, all->ranges, all->range_count)));
    if (all->contexts != 0 && all->contexts != CONTEXTS_ALL)
        ARENA_PUSH(arena, list->items, list->count, expr_empty(arena, all->contexts));
    const struct expr *any = expr_list(arena, EXPR_UNION, list->items, list->count);
    return all->contexts == CONTEXTS_ALL ? repeat_of(arena, any, 0, 1) : any;
}

static uint64_t key_of(const struct expr *expr)
{
    uint64_t key = expr->kind == EXPR_SET ? charset_hash(expr->set)
                   : expr->count > 0      ? key_of(expr->children[0]) * 31
                                          : 0;
    return key + ((uint64_t)expr->symbols << 9) + expr->nullable;
}

static int compare_branches(const void *left, const void *right)
{
    const struct branch *a = left;
    const struct branch *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static bool share_item(const struct branch *branches, size_t count, size_t at)
{
    for (size_t i = 0; i < count; i++)
        if (branches[i].count <= at || !expr_equal(branches[0].items[at], branches[i].items[at]))
            return false;
    return true;
}

static const struct expr *factor(struct arena *arena, struct branch *branches, size_t count,
                                 unsigned level);

/* The union of branches that all start alike. */
static const struct expr *factor_alike(struct arena *arena, struct branch *branches, size_t count,
                                       unsigned level)
{
    if (count == 1)
        return expr_list(arena, EXPR_CONCAT, branches->items, branches->count);
    struct list pieces = {0};
    size_t shared = 0;
    for (; share_item(branches, count, shared); shared++)
        append_piece(arena, &pieces, branches->items[shared]);
    for (size_t i = 0; i < count; i++) {
        branches[i].items += shared;
        branches[i].count -= shared;
    }
    append_piece(arena, &pieces, factor(arena, branches, count, level + 1));
    return expr_list(arena, EXPR_CONCAT, pieces.items, pieces.count);
}

static const struct expr *factor(struct arena *arena, struct branch *branches, size_t count,
                                 unsigned level)
{
    for (size_t i = 0; i < count; i++)
        branches[i].key = branches[i].count ? key_of(branches[i].items[0]) : 0;
    qsort(branches, count, sizeof *branches, compare_branches);
    struct alternatives all = {0};
    for (size_t start = 0, end = 0; start < count; start = end) {
        end = start + 1;
        while (level < MOST_PREFIX_LEVELS && end < count && share_item(branches + end - 1, 2, 0))
            end++;
        add_alternative(arena, &all, factor_alike(arena, branches + start, end - start, level));
    }
    return union_of(arena, &all);
}

static void gather_alternatives(struct arena *arena, struct list *list, const struct expr *expr)
{
    if (expr->kind != EXPR_UNION) {
        ARENA_PUSH(arena, list->items, list->count, rewrite_simplified(arena, expr));
        return;
    }
    for (size_t i = 0; i < expr->count; i++)
        gather_alternatives(arena, list, expr->children[i]);
}

static const struct expr *simplify_union(struct arena *arena, const struct expr *expr)
{
    struct list list = {0};
    gather_alternatives(arena, &list, expr);
    struct branch *branches = ARENA_NEW(arena, struct branch, list.count);
    for (size_t i = 0; i < list.count; i++) {
        const struct expr *item = list.items[i];
        branches[i] = item->kind == EXPR_CONCAT ? (struct branch){item->children, item->count, 0, i}
                                                : (struct branch){&list.items[i], 1, 0, i};
    }
    return factor(arena, branches, list.count, 0);
}

static void gather_pieces(struct arena *arena, struct list *pieces, const struct expr *expr)
{
    if (expr->kind != EXPR_CONCAT) {
        append_piece(arena, pieces, rewrite_simplified(arena, expr));
        return;
    }
    for (size_t i = 0; i < expr->count; i++)
        gather_pieces(arena, pieces, expr->children[i]);
}

const struct expr *rewrite_simplified(struct arena *arena, const struct expr *expr)
{
    assert(!expr->needs);
    struct list pieces = {0};
    switch (expr->kind) {
    case EXPR_CONCAT:
        gather_pieces(arena, &pieces, expr);
        return expr_list(arena, EXPR_CONCAT, pieces.items, pieces.count);
    case EXPR_UNION:
        return simplify_union(arena, expr);
    case EXPR_REPEAT:
        return repeat_of(arena, rewrite_simplified(arena, expr->children[0]), expr->min, expr->max);
    default:
        return expr;
    }
}
