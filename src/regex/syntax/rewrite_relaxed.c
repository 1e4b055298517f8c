/* Relaxes an expression into a regular one, for use as a filter: it matches every line that the
   original does, and perhaps more. For example, (a|b)\1(?!c) becomes (a|b)(a|b)([^c]|$). */
#include "regex/syntax/fold.h"
#include "regex/syntax/rewrite.h"

enum {
    COPY_FUEL = 2000, /* unrolled symbols that copies of groups may add in all */
    COPY_DEPTH = 3,   /* of copies within copies, which may form a cycle */
};

struct relaxer {
    struct arena *arena;
    const struct expr *anything;
    unsigned origin; /* the contexts in which a search can begin */
    uint64_t fuel;
    bool exact;
};

/* What surrounds the node that is being relaxed. */
struct place {
    bool first, last; /* no part of the pattern comes before it, or after it */
    uint64_t copies;  /* of it, once the repeats around it are unrolled; saturates */
    unsigned
        copy_depth;  /* above 0 in a group's copy, which stands for a call or a back-reference */
    uint32_t copied; /* that group */
    bool caseless;   /* such a back-reference ignores case */
};

static const struct expr *relax(struct relaxer *relaxer, const struct expr *expr,
                                struct place place);

static uint64_t floor_log2(uint64_t value)
{
    return 63 - (uint64_t)__builtin_clzll(value | 1);
}

/* Roughly, in bits, how unlikely a regular expression is to match at a given place. */
static uint64_t selectivity(const struct expr *expr)
{
    uint64_t total = expr->kind == EXPR_UNION ? UINT64_MAX : 0;
    for (size_t i = 0; i < expr->count; i++) {
        uint64_t part = selectivity(expr->children[i]);
        total = expr->kind != EXPR_UNION ? total + part : part < total ? part : total;
    }
    if (expr->kind == EXPR_SET) {
        uint64_t spread = floor_log2(charset_size(expr->set));
        return spread < 6 ? 6 - spread : 0;
    }
    return expr->kind == EXPR_REPEAT ? total * expr->min : total;
}

static const struct expr *more_selective(const struct expr *a, const struct expr *b)
{
    return selectivity(b) > selectivity(a) ? b : a;
}

static const struct expr *nothing(struct relaxer *relaxer)
{
    return expr_empty(relaxer->arena, CONTEXTS_ALL);
}

static const struct expr *inexact(struct relaxer *relaxer, const struct expr *expr)
{
    relaxer->exact = false;
    return expr;
}

/* A back-reference or a call matches only text that its group could match, so a copy of the group
   can stand for it. */
static const struct expr *relax_reference(struct relaxer *relaxer, const struct expr *expr,
                                          struct place place)
{
    const struct expr_group *group = expr->target;
    relaxer->exact = false;
    uint64_t cost = place.copies * (group->body->symbols + UINT64_C(1));
    if (place.copy_depth == COPY_DEPTH || relaxer->fuel < cost || expr->group == 0 ||
        expr->group == place.copied || (group->body->needs & NEEDS_ACCEPT) ||
        (expr->kind == EXPR_BACKREF && group->has_namesakes))
        return relaxer->anything;
    relaxer->fuel -= cost;
    place.first = place.last = false;
    place.copy_depth++;
    place.copied = expr->group;
    place.caseless |= expr->caseless;
    return relax(relaxer, group->body, place);
}

/* A look-behind at the start of the pattern, or a look-ahead at its end, becomes part of the match:
   (?<=a)b selects the same lines as ab. Any other look-around is dropped. */
static const struct expr *relax_look(struct relaxer *relaxer, const struct expr *expr,
                                     struct place place)
{
    struct arena *arena = relaxer->arena;
    const struct expr *body = expr->children[0];
    if (!(expr->behind ? place.first && !(body->needs & NEEDS_BUDGET) : place.last))
        return inexact(relaxer, nothing(relaxer));
    if (!expr->negated)
        return relax(relaxer, body, place);
    if (body->kind != EXPR_SET)
        return inexact(relaxer, nothing(relaxer));
    const struct expr *other =
        expr_set(arena, charset_complement(arena, body->set, CHAR_LIMIT - 1));
    unsigned edge = expr->behind ? CONTEXTS_LINE_START : CONTEXTS_LINE_END;
    return expr_pair(arena, EXPR_UNION, other, expr_empty(arena, edge));
}

static bool looks_ahead(const struct expr *expr)
{
    return expr->kind == EXPR_LOOK && !expr->behind && !expr->negated;
}

/* `A(?=B)C` at the end of the pattern needs both AB and AC, so the more selective is taken. */
static const struct expr *relax_concat(struct relaxer *relaxer, const struct expr *expr,
                                       struct place place)
{
    enum { MOST_LOOKS = 16 };
    const struct expr **parts = ARENA_NEW(relaxer->arena, const struct expr *, expr->count);
    struct place inner = place;
    /* A match may end at (*ACCEPT), so it needs nothing that comes later. */
    size_t count = 1;
    while (count < expr->count && !(expr->children[count - 1]->needs & NEEDS_ACCEPT))
        count++;
    for (size_t i = 0; i < count; i++) {
        inner.last = place.last && i + 1 == count;
        parts[i] = relax(relaxer, expr->children[i], inner);
        inner.first &= expr_is_unit(parts[i]);
    }
    const struct expr *best = expr_list(relaxer->arena, EXPR_CONCAT, parts, count);
    inner.first = false;
    for (size_t i = 0, looks = 0; place.last && i + 1 < count && looks < MOST_LOOKS; i++) {
        if (!looks_ahead(expr->children[i]))
            continue;
        const struct expr *dropped = parts[i];
        parts[i] = relax(relaxer, expr->children[i], inner);
        best = more_selective(best, expr_list(relaxer->arena, EXPR_CONCAT, parts, i + 1));
        parts[i] = dropped;
        looks++;
    }
    return best;
}

static const struct expr *relax_children(struct relaxer *relaxer, const struct expr *expr,
                                         struct place place)
{
    if (expr->kind == EXPR_REPEAT && (expr->needs & NEEDS_ACCEPT))
        return inexact(relaxer, nothing(relaxer));
    if (expr->kind == EXPR_REPEAT && expr->max > 1) {
        place.first = place.last = false;
        if (place.copies <= COPY_FUEL)
            place.copies *= expr_copies(expr);
    }
    const struct expr **children = ARENA_NEW(relaxer->arena, const struct expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        children[i] = relax(relaxer, expr->children[i], place);
    if (expr->kind != EXPR_INTERSECT)
        return expr_like(relaxer->arena, expr, children, expr->count);
    const struct expr *best = children[0];
    for (size_t i = 1; i < expr->count; i++)
        best = more_selective(best, children[i]);
    return inexact(relaxer, best);
}

/* The encoding is not known here, so the cases of both kinds are taken in. */
static const struct expr *in_any_case(struct arena *arena, const struct charset *set)
{
    return expr_set(arena, charset_union(arena, fold_charset(arena, ENCODING_UTF8, set),
                                         fold_charset(arena, ENCODING_BYTES, set)));
}

static const struct expr *relax(struct relaxer *relaxer, const struct expr *expr,
                                struct place place)
{
    bool in_copy = place.copy_depth > 0;
    if (!in_copy && !expr->needs)
        return expr;
    switch (expr->kind) {
    case EXPR_SET:
        return place.caseless ? in_any_case(relaxer->arena, expr->set) : expr;
    case EXPR_EMPTY: /* only in a copy, whose text stands in another context */
    case EXPR_KEEP:
        return nothing(relaxer);
    case EXPR_RESUME:
        return expr_empty(relaxer->arena, in_copy ? CONTEXTS_ALL : relaxer->origin);
    case EXPR_CONCAT:
        return relax_concat(relaxer, expr, place);
    case EXPR_COMPLEMENT:
        return inexact(relaxer, relaxer->anything);
    case EXPR_BACKREF:
    case EXPR_CALL:
        return relax_reference(relaxer, expr, place);
    case EXPR_IF_SET:
    case EXPR_IF_CALLED:
    case EXPR_VERB:
        return inexact(relaxer, nothing(relaxer));
    case EXPR_LOOK:
        return relax_look(relaxer, expr, place);
    case EXPR_ATOMIC:
        relaxer->exact &= place.last;
        return relax(relaxer, expr->children[0], place);
    case EXPR_CAPTURE:
        return relax(relaxer, expr->children[0], place);
    default:
        return relax_children(relaxer, expr, place);
    }
}

static const struct expr *relax_whole(struct arena *arena, const struct expr *expr, bool at_start,
                                      bool *exact)
{
    *exact = true;
    if (!expr->needs)
        return expr;
    const struct charset *all = charset_of(arena, &(struct char_range){0, CHAR_LIMIT - 1}, 1);
    struct relaxer relaxer = {
        .arena = arena,
        .anything = expr_repeat(arena, expr_set(arena, all), 0, EXPR_UNBOUNDED),
        .origin = at_start ? CONTEXTS_ALL : CONTEXTS_LINE_START,
        .fuel = COPY_FUEL,
        .exact = true,
    };
    const struct expr *relaxed =
        relax(&relaxer, expr, (struct place){.first = !at_start, .last = true, .copies = 1});
    *exact = relaxer.exact;
    return relaxed;
}

const struct expr *rewrite_relaxed(struct arena *arena, const struct expr *expr, bool *exact)
{
    return relax_whole(arena, expr, false, exact);
}

const struct expr *rewrite_relaxed_at_start(struct arena *arena, const struct expr *expr)
{
    return relax_whole(arena, expr, true, &(bool){false});
}
