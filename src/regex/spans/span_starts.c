#include "regex/spans/span_starts.h"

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

static void find_opening(struct span_starts *starts)
{
    enum { SETS = 4, MOST_SLACK = 8 };
    struct literal_finder *finder = literal_finder_new(&starts->arena, starts->rules);
    struct literal_set sets[SETS];
    size_t count = literals_find(finder, starts->expr, sets, SETS);
    const struct odd_spellings *odd = literal_finder_odd(finder);
    for (const struct literal_set *set = sets; set < sets + count; set++) {
        bool ascii = true;
        size_t slack = starts->slack = slack_of(set, &ascii);
        if (slack > MOST_SLACK)
            continue;
        starts->opening = needles_build(&starts->arena, set, starts->rules,
                                        starts->context->plan->options.tuning.isa);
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

/* A prefix of the plain `expr`, which matches wherever `expr` does and is cheaper to run. With
   `exact` it matches nowhere else: only trailing nullable factors and optional copies are dropped.
 */
static const struct expr *prefix_of(struct arena *arena, const struct expr *expr, bool exact)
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
        parts[count] = expr->kind == EXPR_UNION ? prefix_of(arena, part, exact) : part;
        /* Bit streams cross a run of one class in a few steps, however long it is. */
        symbols +=
            part->kind == EXPR_REPEAT && part->children[0]->kind == EXPR_SET ? 1 : part->symbols;
        if (!exact && expr->kind == EXPR_CONCAT && length >= ENOUGH_LENGTH &&
            symbols > MOST_SYMBOLS)
            break;
        length += expr->kind == EXPR_CONCAT && length < ENOUGH_LENGTH ? expr_length(part).min : 0;
    }
    while (expr->kind == EXPR_CONCAT && count && parts[count - 1]->nullable == CONTEXTS_ALL)
        count--;
    if (expr->kind == EXPR_CONCAT && count)
        parts[count - 1] = prefix_of(arena, parts[count - 1], exact);
    return expr_list(arena, expr->kind, parts, count);
}

/* Matches wherever the plain `expr` has a match that is not empty: (a*|b)c? gives a|b|c. */
static const struct expr *first_nonempty(struct arena *arena, const struct expr *expr)
{
    if (expr->nullable != CONTEXTS_ALL)
        return expr;
    const struct expr **parts = ARENA_NEW(arena, const struct expr *, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        parts[i] = first_nonempty(arena, expr->children[i]);
    return expr_list(arena, EXPR_UNION, parts, expr->count);
}

static bool analyse(void *closure)
{
    struct span_starts *starts = closure;
    struct arena *arena = &starts->arena;
    const struct match_plan *plan = starts->context->plan;
    const struct expr *lead_in = lead_in_of(starts->pattern);
    const struct expr *expr = rewrite_relaxed_at_start(arena, starts->pattern);
    if (lead_in) {
        starts->lead_in = expr_length(lead_in).min;
        expr = expr_pair(arena, EXPR_CONCAT, lead_in, expr);
    }
    if (!starts->wants_empty && !(starts->pattern->needs & (NEEDS_LOOKS | NEEDS_ACCEPT)))
        expr = first_nonempty(arena, expr);
    starts->whole = expr;
    if (plan_allows(plan, FAST_REWRITE)) {
        starts->whole = prefix_of(arena, rewrite_simplified(arena, expr), true);
        expr = starts->demand == STARTS_EXACTLY ? starts->whole
                                                : prefix_of(arena, starts->whole, false);
    }
    starts->expr = expr->nullable == CONTEXTS_ALL ? NULL : expr;
    starts->whole = expr_equal(expr, starts->whole) ? expr : starts->whole;
    if (starts->expr && plan_allows(plan, FAST_NEEDLES))
        find_opening(starts);
    context_init_chooser(starts->context, &starts->chooser, starts->opening.items ? 3 : 2,
                         CHOICE_STARTS);
    return starts->analysed = true;
}

static bool build_reversed(void *closure)
{
    struct span_starts *starts = closure;
    struct match_plan plan = *starts->context->plan;
    plan.arena = &starts->arena;
    const struct expr **expr = ARENA_NEW(plan.arena, const struct expr *, 1);
    *expr = rewrite_reversed(plan.arena, starts->expr);
    if (plan_allows(&plan, FAST_REWRITE))
        *expr = rewrite_simplified(plan.arena, *expr);
    struct text_rules bare = *starts->rules;
    bare.crlf = false; /* lines reach it without their CR */
    starts->reversed = automaton_build(&plan, expr, 1, *expr, &bare);
    return true;
}

/* Makes the scan for the opening literals test the bytes that are rarest in this text. */
static void aim(struct span_starts *starts, struct block block)
{
    struct rarity rarity = {0};
    struct needle_scan scans[NEEDLE_WAYS];
    rarity_sample(&rarity, block);
    needles_aim(&starts->opening, &rarity, scans);
    starts->scan = scans[0];
    if (!starts->aimed_at)
        starts->share = literals_rate(&starts->opening.set, &rarity) * (double)(starts->slack + 1);
    starts->aimed_at = starts->bytes;
}

static bool scans_for_opening(const struct span_starts *starts)
{
    static const double rare = 1.0 / 100, hopeless = 1.0 / 4;
    return starts->way != WAY_BACKWARDS && starts->opening.items &&
           (starts->share < hopeless || plan_is_eager(starts->context->plan)) &&
           (starts->block.ascii || starts->opens_any_text) &&
           (starts->share < rare) == (starts->way == WAY_FIRST_GUESS);
}

static bool reads_backwards(const struct span_starts *starts)
{
    return starts->way == WAY_BACKWARDS || (starts->demand && !scans_for_opening(starts));
}

/* Chooses the way, and builds what that needs. */
static bool choose(struct span_starts *starts, bool may_try)
{
    enum { WORTH_TRIALS = 1000 * 1000, TIME_FOR_A_TRIED_BYTE = 4 }; /* nanoseconds of searching */
    struct block *block = &starts->block;
    size_t limit = block->size;
    if (starts->opening.items && starts->bytes > 4 * starts->aimed_at)
        aim(starts, *block);
    starts->way = starts->demand >= STARTS_BY_READING_BACKWARDS ? WAY_BACKWARDS
                  : may_try && starts->chooser.spent > WORTH_TRIALS
                      ? chooser_choose(&starts->chooser, &limit)
                      : starts->chooser.best;
    size_t size =
        limit < block->size ? context_line(starts->context, *block, limit).end + 1 : limit;
    /* A trial takes whole lines, so skip one that would be long beside the search so far. */
    if (size > limit && size - limit > starts->chooser.spent / TIME_FOR_A_TRIED_BYTE)
        starts->way = starts->chooser.best;
    else
        block->size = size;
    return !reads_backwards(starts) || starts->reversed.exprs ||
           arena_try(&starts->arena, build_reversed, starts, starts->context->error);
}

static bool pass_lead_in(struct span_starts *starts)
{
    struct block block = starts->block;
    const uint8_t *end = block.text + block.size;
    uint64_t *moved = context_bitmap(starts->context, &starts->moved, block.size);
    for (size_t at = 0;
         moved && (at = starts->context->scan->next_bit(starts->bits, at, block.size)) < block.size;
         at++) {
        size_t start = block.ascii ? at + starts->lead_in : at;
        for (size_t i = 0; !block.ascii && i < starts->lead_in && start < block.size; i++)
            start += text_decode(starts->rules->encoding, block.text + start, end).size;
        if (start < block.size)
            bits_set(moved, start);
    }
    starts->bits = moved;
    return moved;
}

bool starts_mark(struct span_starts *starts, struct block block, bool may_try)
{
    enum { WORTH_ANALYSING = 64 << 10 }; /* bytes */
    struct match_context *context = starts->context;
    starts->bits = NULL;
    starts->block = block;
    starts->bytes += block.size;
    bool due = starts->bytes > WORTH_ANALYSING || starts->demand || plan_is_eager(context->plan);
    if (due && !starts->analysed && !arena_try(&starts->arena, analyse, starts, context->error))
        return false;
    starts->improvable = !starts->analysed;
    if (!starts->expr)
        return true;
    if (!choose(starts, may_try))
        return false;
    starts->began = chooser_begin(&starts->chooser);
    bool backwards = reads_backwards(starts);
    starts->improvable = !backwards || starts->expr != starts->whole;
    tuning_note(&context->plan->options.tuning, FAST_STARTS);
    if (!backwards && !scans_for_opening(starts))
        return true;
    uint64_t *bits = context_bitmap(context, &starts->found, starts->block.size);
    if (!bits)
        return false;
    if (!backwards)
        needle_kernels(context->plan->options.tuning.isa)
            ->mark_starts(&starts->scan, starts->block, bits);
    else if (!automaton_mark_starts(&starts->reversed, &starts->automaton, context, starts->rules,
                                    starts->block, &starts->text, bits))
        return false;
    starts->bits = bits;
    return !starts->lead_in || pass_lead_in(starts);
}

void starts_reject(struct span_starts *starts)
{
    if (starts->bits && reads_backwards(starts)) {
        automaton_close(&starts->automaton);
        starts->automaton = (struct automaton_state){0};
        starts->reversed.exprs = NULL;
        starts->expr = starts->whole;
    }
    starts->demand = starts->bits ? STARTS_BY_READING_BACKWARDS : STARTS_ALWAYS;
}

void starts_done(struct span_starts *starts)
{
    if (starts->expr)
        chooser_end(&starts->chooser, starts->way, starts->began, starts->block.size);
}

void starts_close(struct span_starts *starts)
{
    automaton_close(&starts->automaton);
    arena_free(&starts->arena);
    free(starts->text.items);
    free(starts->found.items);
    free(starts->moved.items);
}
