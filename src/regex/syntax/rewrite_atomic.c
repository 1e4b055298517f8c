/* Atomic groups as look-ahead, which automata can run.

   An atomic group keeps only the first way to match its body. first_way(E, K) matches just the
   first way through E after which K, the rest of the body, matches too:

       first_way(AB, K)  = first_way(A, BK) first_way(B, K)
       first_way(A|B, K) = first_way(A, K) | (?!AK) first_way(B, K)
       first_way(A*, K)  = first_way(A, A*K)* (?!AA*K)

   A look is left out where the next character decides anyway. So x++ is x+(?!x), and (?>\d\d) and
   (?>"[^"]*") are just their bodies. */
#include "regex/syntax/rewrite.h"

/* Each look costs a pass over the line, unless it is at one character. */
enum { MOST_LOOKS = 8, MOST_STEPS = 2000 };

struct unlocker {
    struct arena *arena;
    unsigned looks, steps; /* spent on the outermost atomic group at hand */
    unsigned doubts;       /* choices so far that the next character does not decide */
    bool failed;
};

static const struct expr *both(struct unlocker *self, const struct expr *a, const struct expr *b)
{
    return expr_is_unit(a) ? b : expr_is_unit(b) ? a : expr_pair(self->arena, EXPR_CONCAT, a, b);
}

/* Whether it matches the empty string wherever it stands. */
static bool cannot_fail(const struct expr *expr)
{
    if (expr->kind == EXPR_LOOK || expr->kind == EXPR_RESUME || expr->nullable != CONTEXTS_ALL)
        return false;
    if (!expr->needs || (expr->kind == EXPR_REPEAT && expr->min == 0))
        return true;
    size_t sure = 0;
    for (size_t i = 0; i < expr->count; i++)
        sure += cannot_fail(expr->children[i]);
    return expr->kind == EXPR_UNION ? sure > 0 : sure == expr->count;
}

/* Whether a match of `expr` that is not empty can start with a character of `set`. */
static bool can_start_with(const struct expr *expr, const struct charset *set)
{
    if (expr->kind == EXPR_SET)
        return charset_overlaps(expr->set, set);
    for (size_t i = 0; i < expr->count && expr->kind != EXPR_LOOK; i++) {
        if (can_start_with(expr->children[i], set))
            return true;
        if (expr->kind == EXPR_CONCAT && !expr->children[i]->nullable)
            break;
    }
    return false;
}

static bool can_start_alike(const struct expr *a, const struct expr *b)
{
    if (a->kind == EXPR_SET)
        return can_start_with(b, a->set);
    for (size_t i = 0; i < a->count && a->kind != EXPR_LOOK; i++) {
        if (can_start_alike(a->children[i], b))
            return true;
        if (a->kind == EXPR_CONCAT && !a->children[i]->nullable)
            break;
    }
    return false;
}

/* Matches at the same places as `expr`, with no groups and no more at its end than decides that. */
static const struct expr *deciding_part(struct unlocker *self, const struct expr *expr, bool at_end)
{
    if (at_end && cannot_fail(expr))
        return expr_empty(self->arena, CONTEXTS_ALL);
    if (expr->kind == EXPR_KEEP)
        return expr_empty(self->arena, CONTEXTS_ALL);
    if (expr->kind == EXPR_CAPTURE || (at_end && expr->kind == EXPR_REPEAT && expr->min == 1))
        return deciding_part(self, expr->children[0], at_end);
    if (expr->count == 0 || (!at_end && !expr->needs))
        return expr;
    if (expr->kind == EXPR_CONCAT) {
        const struct expr **parts = ARENA_NEW(self->arena, const struct expr *, expr->count);
        size_t first = expr->count;
        for (size_t i = expr->count; i-- > 0;) {
            parts[first - 1] =
                deciding_part(self, expr->children[i], at_end && first == expr->count);
            first -= !expr_is_unit(parts[first - 1]);
        }
        return expr_list(self->arena, EXPR_CONCAT, parts + first, expr->count - first);
    }
    const struct expr **children = ARENA_NEW(self->arena, const struct expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        children[i] = deciding_part(self, expr->children[i], at_end && expr->kind == EXPR_UNION);
    return expr_like(self->arena, expr, children, expr->count);
}

/* What keeps a match from going on as `taken` where it could have gone on as `preferred`. */
static const struct expr *unless(struct unlocker *self, const struct expr *preferred,
                                 const struct expr *taken)
{
    if (!preferred->nullable && !taken->nullable && !can_start_alike(preferred, taken))
        return expr_empty(self->arena, CONTEXTS_ALL);
    self->doubts++;
    const struct expr *body = deciding_part(self, preferred, true);
    if (body->kind == EXPR_EMPTY)
        return expr_empty(self->arena, CONTEXTS_ALL ^ body->contexts);
    self->failed |= body->kind != EXPR_SET && ++self->looks > MOST_LOOKS;
    return expr_like(self->arena, &(struct expr){.kind = EXPR_LOOK, .negated = true}, &body, 1);
}

static const struct expr *first_way(struct unlocker *self, const struct expr *expr,
                                    const struct expr *rest);

static const struct expr *repeated(struct unlocker *self, const struct expr *child, uint32_t min,
                                   uint32_t max)
{
    return max == 0               ? expr_empty(self->arena, CONTEXTS_ALL)
           : min == 1 && max == 1 ? child
                                  : expr_repeat(self->arena, child, min, max);
}

static const struct expr *first_way_of_repeat(struct unlocker *self, const struct expr *expr,
                                              const struct expr *rest)
{
    const struct expr *child = expr->children[0];
    uint32_t min = expr->min;
    uint32_t max = expr->max;
    self->failed |= child->nullable != 0;
    const struct expr *later =
        max > 1 ? both(self, repeated(self, child, 0, EXPR_UNBOUNDED), rest) : rest;
    unsigned doubts = self->doubts;
    const struct expr *turn = first_way(self, child, later);
    /* `later` ignores the count of turns, so no look may go by it where the count matters. */
    bool end_matters = max > 1 && max != EXPR_UNBOUNDED && !cannot_fail(rest);
    self->failed |= self->doubts > doubts && (min > 1 || end_matters);
    if (min == max)
        return repeated(self, turn, min, max);
    const struct expr *again = both(self, child, later);
    const struct expr *guard = expr->lazy ? unless(self, rest, again) : unless(self, again, rest);
    if (expr_is_unit(guard))
        return expr_like(self->arena, expr, &turn, 1);
    if (expr->lazy) {
        struct expr more = {.kind = EXPR_REPEAT, .lazy = true};
        more.max = max == EXPR_UNBOUNDED ? max : max - min;
        const struct expr *forced = both(self, guard, turn);
        return both(self, repeated(self, turn, min, min),
                    expr_like(self->arena, &more, &forced, 1));
    }
    self->failed |= end_matters;
    if (max == EXPR_UNBOUNDED)
        return both(self, repeated(self, turn, min, max), guard);
    return expr_pair(self->arena, EXPR_UNION, repeated(self, turn, max, max),
                     both(self, repeated(self, turn, min, max - 1), guard));
}

static const struct expr *first_way(struct unlocker *self, const struct expr *expr,
                                    const struct expr *rest)
{
    struct expr_length length = expr_length(expr);
    self->failed |= (self->steps += expr->count) > MOST_STEPS;
    if (self->failed || (length.min == length.max && length.max != EXPR_UNBOUNDED))
        return expr;
    if (expr->kind == EXPR_REPEAT)
        return first_way_of_repeat(self, expr, rest);
    const struct expr **parts = ARENA_NEW(self->arena, const struct expr *, expr->count);
    for (size_t i = expr->count; i-- > 0;) {
        const struct expr *child = expr->children[i];
        parts[i] = first_way(self, child, rest);
        if (expr->kind == EXPR_CONCAT)
            rest = both(self, child, rest);
        if (expr->kind == EXPR_UNION && i > 0) {
            const struct expr *earlier = expr_list(self->arena, EXPR_UNION, expr->children, i);
            parts[i] = both(self, unless(self, both(self, earlier, rest), both(self, child, rest)),
                            parts[i]);
        }
    }
    return expr_like(self->arena, expr, parts, expr->count);
}

static const struct expr *unlock(struct unlocker *self, const struct expr *expr, bool outermost)
{
    if (!(expr->needs & NEEDS_BUDGET) || self->failed)
        return expr;
    bool atomic = expr->kind == EXPR_ATOMIC;
    self->failed = expr->kind > EXPR_ATOMIC;
    if (atomic && outermost)
        self->looks = self->steps = 0;
    const struct expr **children = ARENA_NEW(self->arena, const struct expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        children[i] = unlock(self, expr->children[i], outermost && !atomic);
    if (atomic)
        return first_way(self, children[0], expr_empty(self->arena, CONTEXTS_ALL));
    return expr_like(self->arena, expr, children, expr->count);
}

const struct expr *rewrite_without_atomics(struct arena *arena, const struct expr *expr)
{
    struct unlocker self = {.arena = arena};
    const struct expr *unlocked = unlock(&self, expr, true);
    return self.failed || unlocked->symbols > EXPR_MAX_SYMBOLS ? expr : unlocked;
}
