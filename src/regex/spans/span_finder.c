#include "regex/spans/span_finder.h"

#include "regex/syntax/rewrite.h"

struct order {
    struct finder finder;
    struct finder *made;
    const struct backtrack_program *program;
};

static size_t wanted_groups(const struct finder *finder)
{
    return finder->quarry.goal == GOAL_ANY ? 0 : finder->context->plan->options.group_count;
}

/* A wanted group gets a pair of slots for each of its numbers, and one if it has none. */
static const uint32_t *number_slots(struct finder *finder, const struct group_numbers *groups)
{
    uint32_t *numbers = NULL;
    finder->pairs = 0;
    for (size_t i = 0; i < wanted_groups(finder); i++)
        for (size_t k = 0; k == 0 || k < groups[i].count; k++)
            ARENA_PUSH(&finder->pool->arena, numbers, finder->pairs,
                       groups[i].count ? groups[i].items[k] : 0);
    return numbers;
}

static void build_automata(struct finder *finder)
{
    struct arena *arena = &finder->pool->arena;
    const struct plan *plan = finder->context->plan;
    struct quarry quarry = finder->quarry;
    struct tagged_expr *patterns = ARENA_NEW(arena, struct tagged_expr, quarry.count);
    for (size_t i = 0; i < quarry.count; i++)
        patterns[i] = (struct tagged_expr){quarry.exprs[i], number_slots(finder, quarry.groups[i])};
    const struct expr *all = expr_list(arena, EXPR_UNION, quarry.exprs, quarry.count);
    if (quarry.goal != GOAL_PREFERRED && !all->needs && plan_allows(plan, FAST_REWRITE)) {
        patterns[0].expr = all = rewrite_simplified(arena, all);
        quarry.count = 1;
    }
    const struct follow_lists *lists =
        follow_lists_build(arena, patterns, quarry.count, finder->pairs);
    finder->pass = (struct span_pass){lists, quarry.rules, .longest = quarry.goal == GOAL_LONGEST};
    if (!plan_allows(plan, FAST_SPANS) || (quarry.goal != GOAL_ANY && !span_dfa_takes(lists)))
        return;
    const struct alphabet *alphabet =
        alphabet_build(arena, &all, 1, quarry.rules->word, &quarry.rules->terminator, 1);
    bool empty = quarry.goal == GOAL_ANY || plan->options.wants_empty;
    finder->dfa = span_dfa_new(arena, lists, alphabet, quarry.rules, quarry.goal, empty,
                               &finder->pool->cache);
    if (quarry.alone && !finder->dfa->anchored && !lists->resumes) {
        finder->starts = ARENA_NEW(arena, struct starts, 1);
        *finder->starts = (struct starts){all, quarry.rules, .context = finder->context};
    }
    finder->kernels = span_kernels(plan->options.tuning.isa);
    finder->context->stats.used |= METHOD_SPAN_DFA;
    tuning_note(&plan->options.tuning, FAST_SPANS);
}

static bool build(void *closure)
{
    struct order *order = closure;
    struct arena *arena = &order->finder.pool->arena;
    struct finder *finder = order->made = ARENA_NEW(arena, struct finder, 1);
    *finder = order->finder;
    const struct plan *plan = finder->context->plan;
    const struct quarry *quarry = &finder->quarry;
    finder->numbers = number_slots(finder, quarry->groups[0]);
    finder->match = ARENA_NEW(arena, size_t, SLOT_GROUPS + 2 * finder->pairs);
    for (size_t i = 0; i < 2 * finder->pairs; i++)
        finder->match[SLOT_GROUPS + i] = SLOT_UNSET;
    struct backtrack_options options = {.encoding = quarry->rules->encoding,
                                        .word = quarry->rules->word,
                                        .perl = plan->options.dialect.syntax == SYNTAX_PERL,
                                        .shortcuts = plan_allows(plan, FAST_BACKTRACK),
                                        .isa = plan->options.tuning.isa};
    if (follow_lists_take(quarry->exprs[0]))
        build_automata(finder);
    else
        order->program = backtrack_compile(arena, quarry->exprs[0], &options);
    return true;
}

/* Each rule of a list has states of its own, so unless a size is given they get room on top. */
static size_t cache_budget(const struct plan *plan)
{
    enum { LEAST = 16 << 10, PER_SYMBOL = 256, MOST_ON_TOP = 32 << 20 };
    size_t budget = plan_cache_share(plan);
    if (!plan->options.cache_size)
        budget +=
            plan->symbols < MOST_ON_TOP / PER_SYMBOL ? plan->symbols * PER_SYMBOL : MOST_ON_TOP;
    return budget > LEAST ? budget : LEAST;
}

struct finder *finder_new(struct finder_pool *pool, struct match_context *context,
                          struct quarry quarry)
{
    pool->cache.budget = cache_budget(context->plan);
    pool->cache.stats = &context->dfa_stats;
    struct order order = {.finder = {quarry, pool, context, .older = pool->newest}};
    if (!arena_try(&pool->arena, build, &order, context->error))
        return NULL;
    order.made->backtracker = order.program ? backtracker_new(order.program) : NULL;
    if (!context_got(context, !order.program || order.made->backtracker))
        return NULL;
    context->stats.used |= order.program ? METHOD_BACKTRACKER : 0;
    if (order.program && plan_allows(context->plan, FAST_BACKTRACK))
        tuning_note(&context->plan->options.tuning, FAST_BACKTRACK);
    return pool->newest = order.made;
}

void finder_pool_close(struct finder_pool *pool)
{
    for (struct finder *finder = pool->newest; finder; finder = finder->older) {
        span_pass_close(&finder->pass);
        if (finder->starts)
            starts_close(finder->starts);
        backtracker_free(finder->backtracker);
    }
    span_cache_close(&pool->cache);
    arena_free(&pool->arena);
}

uint64_t finder_pool_steps(const struct finder_pool *pool)
{
    uint64_t steps = 0;
    for (const struct finder *finder = pool->newest; finder; finder = finder->older)
        steps += finder->dfa ? finder->dfa->steps : 0;
    return steps;
}

static bool mark_starts(struct finder *finder, struct block block, bool may_try)
{
    bool done = starts_mark(finder->starts, block, may_try);
    finder->dfa->starts = finder->starts->bits;
    return done;
}

bool finder_prepare(struct finder *finder, struct block block)
{
    return !finder->starts || mark_starts(finder, block, false);
}

static bool backtrack(struct finder *finder, size_t from, bool *found)
{
    struct span span;
    enum backtrack_result result =
        finder->quarry.goal == GOAL_ANY
            ? backtracker_test(finder->backtracker, finder->context->error)
            : backtracker_next(finder->backtracker, from, &span, finder->context->error);
    *found = result == BACKTRACK_FOUND;
    for (size_t i = 0; *found && finder->quarry.goal != GOAL_ANY && i <= finder->pairs; i++) {
        if (i)
            span = backtracker_group(finder->backtracker, finder->numbers[i - 1]);
        finder->match[2 * i] = i && !finder->numbers[i - 1] ? SLOT_UNSET : span.start;
        finder->match[2 * i + 1] = span.end;
    }
    return result != BACKTRACK_FAILED;
}

/* Before it gives the line up, the DFA gets an empty cache, and better starts. */
bool finder_fall_back(struct finder *finder, size_t from, enum span_result result, bool *found)
{
    if (finder->backtracker)
        return backtrack(finder, from, found);
    if (result == SPAN_CACHE_FULL) {
        span_cache_flush(&finder->pool->cache);
        result = finder->kernels->find(finder->dfa, from, finder->match);
    }
    if (result == SPAN_SPENT && finder->by_dfa && finder_can_improve_starts(finder)) {
        starts_reject(finder->starts);
        if (!finder_prepare(finder, finder->starts->block))
            return false;
        finder_start(finder, finder->line, finder->dfa->base);
        return finder_find(finder, from, found);
    }
    *found = result == SPAN_FOUND;
    if (result <= SPAN_FOUND || result == SPAN_NO_MEMORY)
        return context_got(finder->context, result != SPAN_NO_MEMORY);
    struct match_stats *stats = &finder->context->stats;
    finder->by_dfa = false;
    stats->used |= METHOD_BACKWARD_PASS;
    if (!finder->has_passed &&
        !context_got(finder->context,
                     span_pass_run(&finder->pass, finder->line, &stats->span_steps)))
        return false;
    finder->has_passed = true;
    *found = span_pass_find(&finder->pass, from, finder->match);
    return true;
}

bool finder_harvest(struct finder *finder, struct block block, struct harvest harvest, bool *done)
{
    *done = false;
    if (!finder->dfa || finder->dfa->lists->resumes || finder->pairs != wanted_groups(finder))
        return true;
    enum span_result result = SPAN_NONE;
    while (result == SPAN_NONE && harvest.base < block.size) {
        struct block slice = {block.text + harvest.base, block.size - harvest.base, block.ascii};
        if (finder->starts && !mark_starts(finder, slice, true))
            return false;
        slice = finder->starts ? finder->starts->block : slice;
        finder_start(finder, (struct line){slice.text, slice.size - 1}, 0);
        result = finder->kernels->find_all(finder->dfa, harvest, finder->match);
        if (finder->starts)
            starts_done(finder->starts);
        harvest.base += slice.size;
    }
    *done = result == SPAN_NONE;
    if (result == SPAN_SPENT && finder_can_improve_starts(finder))
        starts_reject(finder->starts);
    if (!*done && harvest.spans)
        harvest.spans->count = harvest.groups->count = 0;
    return context_got(finder->context, result != SPAN_NO_MEMORY);
}

void finder_groups(const struct finder *finder, size_t base, struct span *groups)
{
    const size_t *pair = finder->match + SLOT_GROUPS;
    for (size_t i = 0, count = wanted_groups(finder); i < count; i++) {
        size_t numbers = finder->quarry.groups[0][i].count;
        const size_t *first = pair;
        for (pair += numbers ? 2 * numbers : 2; first < pair && *first == SLOT_UNSET;)
            first += 2;
        groups[i] =
            first < pair ? (struct span){base + first[0], base + first[1]} : (struct span){0};
    }
}
