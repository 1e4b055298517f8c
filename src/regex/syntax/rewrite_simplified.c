/* Simplifies a regular expression to one with the same language and fewer nodes: abc|abd|e|f
   becomes ab[cd]|[ef]. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/syntax/rewrite.h"

/* Each shared prefix deepens the tree, and walks of it recurse. */
enum { MOST_PREFIX_LEVELS = 64 };

enum { REMEMBERED = 61 };

struct simplifier {
    struct arena *arena;
    struct expr_stack stack;
    struct {
        const struct expr *before, *after;
    } remembered[REMEMBERED]; /* the patterns of a list share many parts */
};

/* The items of one alternative, after any prefix that it shares with others. */
struct branch {
    const struct expr *const *items;
    uint32_t count, order;
    uint64_t key; /* equal where the first items are */
};

static const struct expr *simplify(struct simplifier *self, const struct expr *expr);

/* A node seen as base{min,max}. A node that is no repeat is its own base, taken once. */
struct repetition {
    const struct expr *base;
    uint64_t min, max;
};

static struct repetition as_run(const struct expr *expr)
{
    if (expr->kind == EXPR_REPEAT)
        return (struct repetition){expr->children[0], expr->min, expr->max};
    return (struct repetition){expr, 1, 1};
}

/* NULL if a count is past the limit. */
static const struct expr *from_run(struct arena *arena, struct repetition run, bool unbounded)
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
    struct repetition inner = as_run(child);
    const struct expr *merged = NULL;
    if (child->kind != EXPR_REPEAT)
        return expr_repeat(arena, child, min, max);
    if (min == max || (min + 1) * inner.min <= min * inner.max + 1)
        merged = from_run(arena, (struct repetition){inner.base, inner.min * min, inner.max * max},
                          inner.max == EXPR_UNBOUNDED || max == EXPR_UNBOUNDED);
    return merged ? merged : expr_repeat(arena, child, min, max);
}

static inline bool same_set(const struct charset *a, const struct charset *b)
{
    return a->count == b->count && (a->count == 0 || a->ranges[0].first == b->ranges[0].first) &&
           charset_equal(a, b);
}

/* Joins two neighbours of a concatenation into one node, as in a*a+ or ^\b. NULL if it cannot. */
static inline const struct expr *joined(struct arena *arena, const struct expr *left,
                                        const struct expr *right)
{
    if (left->kind == EXPR_EMPTY && right->kind == EXPR_EMPTY)
        return expr_empty(arena, left->contexts & right->contexts);
    struct repetition a = as_run(left);
    struct repetition b = as_run(right);
    if (a.base->kind != EXPR_SET || b.base->kind != EXPR_SET || !same_set(a.base->set, b.base->set))
        return NULL;
    /* "oo" does not become o{2}, or "foot" and "fox" could not share the prefix "fo". */
    if (left == a.base && right == b.base && charset_size(left->set) <= 2)
        return NULL;
    return from_run(arena, (struct repetition){a.base, a.min + b.min, a.max + b.max},
                    a.max == EXPR_UNBOUNDED || b.max == EXPR_UNBOUNDED);
}

/* Adds to the concatenation that starts at `list` on the stack. */
static void append_piece(struct simplifier *self, size_t list, const struct expr *piece)
{
    struct expr_stack *stack = &self->stack;
    bool several = piece->kind == EXPR_CONCAT;
    const struct expr *const *items = several ? piece->children : &piece;
    for (size_t i = 0; i < (several ? piece->count : !expr_is_unit(piece)); i++) {
        const struct expr *both =
            i == 0 && stack->count > list
                ? joined(self->arena, stack->items[stack->count - 1], items[0])
                : NULL;
        stack->count -= both != NULL;
        expr_stack_push(self->arena, stack, both ? both : items[i]);
    }
}

/* Takes a list off the stack and makes a node of it. Reuses `old` if that has the same children. */
static const struct expr *end_list(struct simplifier *self, enum expr_kind kind, size_t list,
                                   const struct expr *old)
{
    size_t count = self->stack.count - list;
    const struct expr *const *items = count ? self->stack.items + list : NULL;
    self->stack.count = list;
    if (old && count > 0 && old->count == count &&
        memcmp(old->children, items, count * sizeof(const struct expr *)) == 0)
        return old;
    return expr_list(self->arena, kind, items, count);
}

/* Ends a list of alternatives, with those that are sets or assertions each merged into one. */
static const struct expr *end_union(struct simplifier *self, size_t list)
{
    struct arena *arena = self->arena;
    struct expr_stack *stack = &self->stack;
    struct char_range *ranges = NULL;
    size_t range_count = 0;
    unsigned contexts = 0;
    size_t kept = list;
    for (size_t i = list; i < stack->count; i++) {
        const struct expr *item = stack->items[i];
        for (size_t k = 0; item->kind == EXPR_SET && k < item->set->count; k++)
            ARENA_PUSH(arena, ranges, range_count, item->set->ranges[k]);
        if (item->kind == EXPR_EMPTY)
            contexts |= item->contexts;
        else if (item->kind != EXPR_SET)
            stack->items[kept++] = item;
    }
    stack->count = kept;
    if (range_count > 0)
        expr_stack_push(arena, stack, expr_set(arena, charset_of(arena, ranges, range_count)));
    if (contexts != 0 && contexts != CONTEXTS_ALL)
        expr_stack_push(arena, stack, expr_empty(arena, contexts));
    const struct expr *any = end_list(self, EXPR_UNION, list, NULL);
    return contexts == CONTEXTS_ALL ? repeat_of(arena, any, 0, 1) : any;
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
        if (branches[i].count <= at || (branches[0].items[at] != branches[i].items[at] &&
                                        !expr_equal(branches[0].items[at], branches[i].items[at])))
            return false;
    return true;
}

static const struct expr *factor(struct simplifier *self, struct branch *branches, size_t count,
                                 unsigned level);

/* The union of branches that all start alike. */
static const struct expr *factor_alike(struct simplifier *self, struct branch *branches,
                                       size_t count, unsigned level)
{
    if (count == 1 && branches->count > 1)
        return expr_over(self->arena, &(struct expr){.kind = EXPR_CONCAT}, branches->items,
                         branches->count);
    if (count == 1)
        return expr_list(self->arena, EXPR_CONCAT, branches->items, branches->count);
    size_t pieces = self->stack.count;
    uint32_t shared = 0;
    for (; share_item(branches, count, shared); shared++)
        append_piece(self, pieces, branches->items[shared]);
    for (size_t i = 0; i < count; i++) {
        branches[i].items += shared;
        branches[i].count -= shared;
    }
    append_piece(self, pieces, factor(self, branches, count, level + 1));
    return end_list(self, EXPR_CONCAT, pieces, NULL);
}

static const struct expr *factor(struct simplifier *self, struct branch *branches, size_t count,
                                 unsigned level)
{
    bool sorted = true;
    for (size_t i = 0; i < count; i++) {
        branches[i].key = branches[i].count ? key_of(branches[i].items[0]) : 0;
        sorted &= i == 0 || branches[i - 1].key <= branches[i].key;
    }
    if (!sorted)
        qsort(branches, count, sizeof *branches, compare_branches);
    size_t alternatives = self->stack.count;
    for (size_t start = 0, end = 0; start < count; start = end) {
        end = start + 1;
        while (level < MOST_PREFIX_LEVELS && end < count && share_item(branches + end - 1, 2, 0))
            end++;
        expr_stack_push(self->arena, &self->stack,
                        factor_alike(self, branches + start, end - start, level));
    }
    return end_union(self, alternatives);
}

static void push_alternatives(struct simplifier *self, const struct expr *expr)
{
    for (size_t i = 0; i < expr->count; i++) {
        if (expr->children[i]->kind == EXPR_UNION)
            push_alternatives(self, expr->children[i]);
        else
            expr_stack_push(self->arena, &self->stack, simplify(self, expr->children[i]));
    }
}

static const struct expr *simplify_union(struct simplifier *self, const struct expr *expr)
{
    size_t list = self->stack.count;
    push_alternatives(self, expr);
    size_t count = self->stack.count - list;
    struct branch *branches = ARENA_NEW(self->arena, struct branch, count);
    const struct expr **items = ARENA_NEW(self->arena, const struct expr *, count);
    for (uint32_t i = 0; i < count; i++) {
        const struct expr *item = items[i] = self->stack.items[list + i];
        branches[i] = item->kind == EXPR_CONCAT ? (struct branch){item->children, item->count, i, 0}
                                                : (struct branch){&items[i], 1, i, 0};
    }
    self->stack.count = list;
    return factor(self, branches, count, 0);
}

static void append_pieces(struct simplifier *self, size_t list, const struct expr *expr)
{
    for (size_t i = 0; i < expr->count; i++) {
        const struct expr *child = expr->children[i];
        struct expr_stack *stack = &self->stack;
        if (child->kind == EXPR_CONCAT)
            append_pieces(self, list, child);
        else if (child->kind == EXPR_SET && stack->count > list &&
                 stack->items[stack->count - 1]->kind == EXPR_SET &&
                 !same_set(stack->items[stack->count - 1]->set, child->set))
            expr_stack_push(self->arena, stack, child);
        else
            append_piece(self, list, simplify(self, child));
    }
}

static const struct expr *simplify_anew(struct simplifier *self, const struct expr *expr)
{
    if (expr->kind == EXPR_UNION)
        return simplify_union(self, expr);
    if (expr->kind == EXPR_CONCAT) {
        size_t pieces = self->stack.count;
        append_pieces(self, pieces, expr);
        return end_list(self, EXPR_CONCAT, pieces, expr);
    }
    const struct expr *child = expr->children[0];
    if (child->kind == EXPR_SET && !expr->lazy && expr->max > expr->min)
        return expr;
    return repeat_of(self->arena, simplify(self, child), expr->min, expr->max);
}

static const struct expr *simplify(struct simplifier *self, const struct expr *expr)
{
    if (expr->count == 0)
        return expr;
    size_t slot = (uintptr_t)expr % REMEMBERED;
    if (self->remembered[slot].before != expr) {
        const struct expr *simple = simplify_anew(self, expr);
        self->remembered[slot].before = expr;
        self->remembered[slot].after = simple;
    }
    return self->remembered[slot].after;
}

const struct expr *rewrite_simplified(struct arena *arena, const struct expr *expr)
{
    assert(!expr->needs);
    enum { ROOM = 256 };
    const struct expr *room[ROOM];
    struct simplifier self = {.arena = arena, .stack = {room, 0, ROOM}};
    return simplify(&self, expr);
}
