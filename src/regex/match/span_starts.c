#include "regex/match/span_starts.h"

#include <stdlib.h>

#include "regex/syntax/rewrite.h"

enum { WAY_FIRST_GUESS, WAY_BACKWARDS, WAY_OTHER_GUESS };

/* The most characters that a match can have before one of the literals, if they are ASCII. */
static size_t slack_of(const struct literal_set *set, bool *ascii)
{
    size_t slack = 0;
    for (const struct literal *literal = set->literals; literal < set->literals + set->count;
         literal++) {
        slack = set->reach > literal->size + slack ? set->reach - literal->size : slack;
        for (size_t i = 0; i < literal->size; i++)
            *ascii &= !(literal->bytes[i]->bits[2] | literal->bytes[i]->bits[3]);
    }
    return slack;
}

static bool is_ascii(const struct expr *expr)
{
    for (size_t i = 0; i < expr->count; i++)
        if (!is_ascii(expr->children[i]))
            return false;
    return expr->kind != EXPR_SET || !expr->set->count ||
           expr->set->ranges[expr->set->count - 1].last < 0x80;
}

static void find_opening(struct plan *plan, struct starts *starts)
{
    enum { SETS = 4, MOST_SLACK = 8 };
    struct literal_finder *finder = literal_finder_new(plan->arena, starts->rules);
    struct literal_set sets[SETS];
    size_t count = literals_find(finder, starts->expr, sets, SETS);
    const struct odd_spellings *odd = literal_finder_odd(finder);
    for (const struct literal_set *set = sets; set < sets + count; set++) {
        bool ascii = true;
        size_t slack = starts->slack = slack_of(set, &ascii);
        if (slack > MOST_SLACK)
            continue;
        struct needles *opening = ARENA_NEW(plan->arena, struct needles, 1);
        *opening = needles_build(plan->arena, set, starts->rules, plan->options.tuning.isa);
        starts->opening = opening;
        starts->opens_any_text = ascii && (!slack || is_ascii(starts->expr)) &&
                                 !byteset_size(&odd->always) && !byteset_size(&odd->strays);
        return;
    }
}

/* The body of a look-behind that holds wherever a match begins, and has one length; or NULL. */
static const struct expr *lead_in_of(const struct expr *expr)
{
    if (expr->kind == EXPR_LOOK && expr->behind && !expr->negated) {
        struct expr_length length = expr_length(expr->children[0]);
        return length.min == length.max && !expr->children[0]->needs ? expr->children[0] : NULL;
    }
    for (size_t i = 0; (expr->kind == EXPR_CONCAT || expr->kind == EXPR_CAPTURE) && i < expr->count;
         i++)
        if (expr->children[i]->symbols)
            return lead_in_of(expr->children[i]);
    return NULL;
}

/* Any beginning of the plain `expr` will do to find starts, and a short one is cheaper to run. What
   can match nothing says nothing at the end. */
static const struct expr *beginning_of(struct arena *arena, const struct expr *expr)
{
    enum { ENOUGH_LENGTH = 4, MOST_SYMBOLS = 64 };
    if (expr->kind == EXPR_REPEAT && expr->min && expr->min < expr->max)
        return expr_repeat(arena, expr->children[0], expr->min, expr->min);
    if (expr->kind != EXPR_CONCAT && expr->kind != EXPR_UNION)
        return expr;
    const struct expr **parts = ARENA_NEW(arena, const struct expr *, expr->count);
    size_t count = 0;
    for (uint64_t symbols = 0, length = 0; count < expr->count; count++) {
        const struct expr *part = expr->children[count];
        parts[count] = expr->kind == EXPR_UNION ? beginning_of(arena, part) : part;
        symbols += part->symbols;
        if (expr->kind == EXPR_CONCAT && length >= ENOUGH_LENGTH && symbols > MOST_SYMBOLS)
            break;
        length += expr->kind == EXPR_CONCAT && length < ENOUGH_LENGTH ? expr_length(part).min : 0;
    }
    while (expr->kind == EXPR_CONCAT && count && parts[count - 1]->nullable == CONTEXTS_ALL)
        count--;
    if (expr->kind == EXPR_CONCAT && count)
        parts[count - 1] = beginning_of(arena, parts[count - 1]);
    return expr_list(arena, expr->kind, parts, count);
}

const struct starts *starts_build(struct plan *plan, const struct expr *expr,
                                  const struct text_rules *rules)
{
    struct starts *starts = ARENA_NEW(plan->arena, struct starts, 1);
    starts->rules = rules;
    if (expr->needs & NEEDS_RESUME)
        return starts;
    const struct expr *lead_in = lead_in_of(expr);
    expr = rewrite_relaxed_at_start(plan->arena, expr);
    if (lead_in) {
        starts->lead_in = expr_length(lead_in).min;
        expr = expr_pair(plan->arena, EXPR_CONCAT, lead_in, expr);
    }
    if (expr->nullable == CONTEXTS_ALL)
        return starts;
    if (plan_allows(plan, FAST_REWRITE))
        expr = beginning_of(plan->arena, rewrite_simplified(plan->arena, expr));
    starts->expr = expr;
    if (plan_allows(plan, FAST_NEEDLES))
        find_opening(plan, starts);
    plan->dfa_count++;
    return starts;
}

void starts_close(struct starts_state *state)
{
    automaton_close(&state->automaton);
    arena_free(&state->arena);
    free(state->text.items);
    free(state->found.items);
    free(state->moved.items);
}

struct job {
    const struct starts *starts;
    struct starts_state *state;
    struct plan plan;
};

static bool build_reversed(void *closure)
{
    struct job *job = closure;
    struct arena *arena = job->plan.arena = &job->state->arena;
    const struct expr **expr = ARENA_NEW(arena, const struct expr *, 1);
    *expr = rewrite_reversed(arena, job->starts->expr);
    if (plan_allows(&job->plan, FAST_REWRITE))
        *expr = rewrite_simplified(arena, *expr);
    struct text_rules bare = *job->starts->rules;
    bare.crlf = false; /* lines reach it without their CR */
    job->state->reversed = automaton_build(&job->plan, expr, 1, *expr, &bare);
    return job->state->built = true;
}

/* Fits the scan for the opening to the text, again each time that has grown fourfold. */
static void aim(const struct starts *starts, struct starts_state *state)
{
    static const double most_starts = 1.0 / 100; /* of all offsets */
    struct rarity rarity = {0};
    struct needle_scan scans[NEEDLE_WAYS];
    rarity_sample(&rarity, state->block);
    needles_aim(starts->opening, &rarity, scans);
    state->scan = scans[0];
    if (!state->aimed_at)
        state->rare = literals_rate(&starts->opening->set, &rarity) * (double)(starts->slack + 1) <
                      most_starts;
    state->aimed_at = state->bytes;
}

static bool pass_lead_in(const struct starts *starts, struct starts_state *state,
                         struct match_context *context)
{
    struct block block = state->block;
    uint64_t *moved = context_bitmap(context, &state->moved, block.size);
    for (size_t at = 0;
         moved && (at = context->scan->next_bit(state->bits, at, block.size)) < block.size; at++) {
        size_t start = block.ascii ? at + starts->lead_in : at;
        for (size_t i = 0; !block.ascii && i < starts->lead_in && start < block.size; i++)
            start +=
                text_decode(starts->rules->encoding, block.text + start, block.text + block.size)
                    .size;
        if (start < block.size)
            bits_set(moved, start);
    }
    state->bits = moved;
    return moved;
}

void starts_choose(const struct starts *starts, struct starts_state *state,
                   struct match_context *context, size_t *limit)
{
    enum { WORTH_BUILDING = 1000 * 1000 }; /* nanoseconds of searching, before any trial */
    struct chooser *chooser = &state->chooser;
    if (!chooser->count)
        context_init_chooser(context, chooser, starts->opening ? 3 : 2, CHOICE_STARTS);
    state->way =
        limit && chooser->spent > WORTH_BUILDING ? chooser_choose(chooser, limit) : chooser->best;
    state->way = state->insists ? WAY_BACKWARDS : state->way;
}

bool starts_mark(const struct starts *starts, struct starts_state *state,
                 struct match_context *context, struct block block)
{
    state->bits = NULL;
    state->block = block;
    state->bytes += block.size;
    bool backwards = state->way == WAY_BACKWARDS;
    if (backwards && !state->built &&
        !arena_try(&state->arena, build_reversed, &(struct job){starts, state, *context->plan},
                   context->error))
        return false;
    if (starts->opening && state->bytes > 4 * state->aimed_at)
        aim(starts, state);
    state->began = chooser_begin(&state->chooser);
    if (!backwards && !(starts->opening && (block.ascii || starts->opens_any_text) &&
                        state->rare == (state->way == WAY_FIRST_GUESS)))
        return true;
    uint64_t *bits = context_bitmap(context, &state->found, block.size);
    if (!bits)
        return false;
    if (!backwards)
        needle_kernels(context->plan->options.tuning.isa)->mark_starts(&state->scan, block, bits);
    else if (!automaton_mark_starts(&state->reversed, &state->automaton, context, starts->rules,
                                    block, &state->text, bits))
        return false;
    state->bits = bits;
    return !starts->lead_in || pass_lead_in(starts, state, context);
}

void starts_done(struct starts_state *state)
{
    chooser_end(&state->chooser, state->way, state->began, state->block.size);
}
