#include "regex/spans/span_finder.h"

#include "regex/syntax/rewrite.h"

struct finder_request {
    struct span_finder finder;
    struct span_finder *made;
    const struct backtrack_program *program;
};

static size_t wanted_groups(const struct span_finder *finder)
{
    return finder->target.goal == GOAL_ANY ? 0 : finder->context->plan->options.group_count;
}

/* A wanted group gets a pair of slots for each of its numbers, and one if it has none. */
static const uint32_t *number_slots(struct span_finder *finder, const struct group_numbers *groups)
{
    uint32_t *numbers = NULL;
    finder->pairs = 0;
    for (size_t i = 0; i < wanted_groups(finder); i++)
        for (size_t k = 0; k == 0 || k < groups[i].count; k++)
            ARENA_PUSH(&finder->pool->arena, numbers, finder->pairs,
                       groups[i].count ? groups[i].items[k] : 0);
    return numbers;
}

static bool has_long_count(const struct expr *expr)
{
    enum { LONG_COUNT = 16 };
    for (size_t i = 0; i < expr->count; i++)
        if (has_long_count(expr->children[i]))
            return true;
    return expr->kind == EXPR_REPEAT && expr_copies(expr) >= LONG_COUNT;
}

bool finder_needs_only_starts(const struct match_plan *plan, const struct expr *expr)
{
    return !expr->needs && (plan_is_eager(plan) || has_long_count(expr)) &&
           expr_is_anchored(expr, true);
}

/* The lists of `.*`, where the dot is any character. */
static const struct follow_lists *lists_to_line_end(struct arena *arena, size_t pairs)
{
    const struct charset *any = charset_of(arena, &(struct char_range){0, CHAR_LIMIT - 1}, 1);
    struct tagged_expr rest = {expr_repeat(arena, expr_set(arena, any), 0, EXPR_UNBOUNDED), NULL};
    return follow_lists_build(arena, &rest, 1, pairs);
}

/* `patterns` are what the follow lists are made of, and `written` is their union before any call
   was unrolled. */
static void build_automata(struct span_finder *finder, struct tagged_expr *patterns, size_t count,
                           const struct expr *written)
{
    struct arena *arena = &finder->pool->arena;
    const struct match_plan *plan = finder->context->plan;
    struct finder_target target = finder->target;
    /* Only the preferred match tells whether a discarded one hides the others. */
    enum goal goal = written->needs & NEEDS_VERBS ? GOAL_PREFERRED : target.goal;
    const struct follow_lists *lists = follow_lists_build(arena, patterns, count, finder->pairs);
    finder->pass = (struct span_pass){lists, target.rules, .longest = goal == GOAL_LONGEST};
    if (!plan_allows(plan, FAST_SPANS) || (goal != GOAL_ANY && !span_dfa_takes(lists)))
        return;
    const struct alphabet *alphabet =
        alphabet_build(arena, count == 1 ? &patterns->expr : &written, 1, target.rules->word,
                       &target.rules->terminator, 1);
    bool empty = target.goal == GOAL_ANY || plan->options.wants_empty;
    bool marks_starts = target.alone && !lists->resumes && plan_allows(plan, FAST_STARTS);
    bool only_starts = marks_starts && !expr_is_anchored(written, false) &&
                       finder_needs_only_starts(plan, written);
    finder->dfa = span_dfa_new(arena, only_starts ? lists_to_line_end(arena, finder->pairs) : lists,
                               alphabet, target.rules, goal, empty, &finder->pool->cache);
    if (marks_starts && !finder->dfa->anchored) {
        finder->starts = ARENA_NEW(arena, struct span_starts, 1);
        *finder->starts =
            (struct span_starts){written, target.rules, finder->context, .wants_empty = empty,
                                 .demand = only_starts ? STARTS_EXACTLY : STARTS_IF_THEY_PAY};
    }
    finder->dfa->steps_left = FINDER_SPARE_STEPS;
    finder->kernels = span_kernels(plan->options.tuning.isa);
    finder->context->stats.used |= METHOD_SPAN_DFA;
    tuning_note(&plan->options.tuning, FAST_SPANS);
}

static void build_for_plain(struct span_finder *finder)
{
    struct arena *arena = &finder->pool->arena;
    struct finder_target target = finder->target;
    struct tagged_expr *patterns = ARENA_NEW(arena, struct tagged_expr, target.count);
    for (size_t i = 0; i < target.count; i++)
        patterns[i] = (struct tagged_expr){target.exprs[i], number_slots(finder, target.groups[i])};
    const struct expr *all = expr_list(arena, EXPR_UNION, target.exprs, target.count);
    if (target.goal != GOAL_PREFERRED && !all->needs &&
        plan_allows(finder->context->plan, FAST_REWRITE)) {
        patterns[0].expr = all = rewrite_simplified(arena, all);
        target.count = 1;
    }
    build_automata(finder, patterns, target.count, all);
}

/* Recursion is seldom deep, and (*SKIP)(*FAIL) only drops a match. So for patterns that need
   nothing else of the backtracker, the span DFA runs first. */
static void build_before_backtracker(struct span_finder *finder)
{
    enum { LEVELS = 16, EAGER_LEVELS = 2 };
    struct arena *arena = &finder->pool->arena;
    const struct match_plan *plan = finder->context->plan;
    const struct expr *written = rewrite_with_discards(arena, finder->target.exprs[0]);
    struct tagged_expr pattern = {
        rewrite_unrolled(arena, written, plan_is_eager(plan) ? EAGER_LEVELS : LEVELS),
        finder->numbers};
    if (pattern.expr && follow_lists_fit(pattern.expr))
        build_automata(finder, &pattern, 1, written);
}

static bool build(void *closure)
{
    struct finder_request *request = closure;
    struct arena *arena = &request->finder.pool->arena;
    struct span_finder *finder = request->made = ARENA_NEW(arena, struct span_finder, 1);
    *finder = request->finder;
    const struct match_plan *plan = finder->context->plan;
    const struct finder_target *target = &finder->target;
    finder->numbers = number_slots(finder, target->groups[0]);
    finder->match = ARENA_NEW(arena, size_t, SLOT_GROUPS + 2 * finder->pairs);
    for (size_t i = 0; i < 2 * finder->pairs; i++)
        finder->match[SLOT_GROUPS + i] = SLOT_UNSET;
    struct backtrack_options options = {.encoding = target->rules->encoding,
                                        .word = target->rules->word,
                                        .perl = plan->options.dialect.syntax == SYNTAX_PERL,
                                        .shortcuts = plan_allows(plan, FAST_BACKTRACK),
                                        .isa = plan->options.tuning.isa};
    if (follow_lists_take(target->exprs[0])) {
        build_for_plain(finder);
        return true;
    }
    request->program = backtrack_compile(arena, target->exprs[0], &options);
    if (plan_allows(plan, FAST_BACKTRACK))
        build_before_backtracker(finder);
    return true;
}

/* Each rule of a list has its own states, so the default budget grows with the patterns. */
static size_t cache_budget(const struct match_plan *plan)
{
    enum { LEAST = 16 << 10, PER_SYMBOL = 256, MOST_ON_TOP = 32 << 20 };
    size_t budget = plan_cache_share(plan);
    if (!plan->options.cache_size)
        budget +=
            plan->symbols < MOST_ON_TOP / PER_SYMBOL ? plan->symbols * PER_SYMBOL : MOST_ON_TOP;
    return budget > LEAST ? budget : LEAST;
}

struct span_finder *finder_new(struct finder_pool *pool, struct match_context *context,
                               struct finder_target target)
{
    pool->cache.budget = cache_budget(context->plan);
    pool->cache.steps = &context->stats.span_steps;
    pool->cache.stats = &context->dfa_stats;
    struct finder_request request = {.finder = {target, pool, context, .older = pool->newest}};
    if (!arena_try(&pool->arena, build, &request, context->error))
        return NULL;
    request.made->backtracker = request.program ? backtracker_new(request.program) : NULL;
    if (!context_got(context, !request.program || request.made->backtracker))
        return NULL;
    context->stats.used |= request.program ? METHOD_BACKTRACKER : 0;
    if (request.program && plan_allows(context->plan, FAST_BACKTRACK))
        tuning_note(&context->plan->options.tuning, FAST_BACKTRACK);
    return pool->newest = request.made;
}

void finder_pool_close(struct finder_pool *pool)
{
    for (struct span_finder *finder = pool->newest; finder; finder = finder->older) {
        span_pass_close(&finder->pass);
        if (finder->starts)
            starts_close(finder->starts);
        backtracker_free(finder->backtracker);
    }
    span_cache_close(&pool->cache);
    arena_free(&pool->arena);
}

static bool mark_starts(struct span_finder *finder, struct block block, bool may_try)
{
    bool done = starts_mark(finder->starts, block, may_try);
    finder->dfa->starts = finder->starts->bits;
    return done;
}

bool finder_prepare(struct span_finder *finder, struct block block)
{
    return !finder->starts || mark_starts(finder, block, false);
}

static void reject_starts(struct span_finder *finder)
{
    starts_reject(finder->starts);
    finder->dfa->steps_left = FINDER_SPARE_STEPS;
}

static bool backtrack(struct span_finder *finder, size_t from, bool *found)
{
    struct span span;
    enum backtrack_result result =
        finder->target.goal == GOAL_ANY
            ? backtracker_test(finder->backtracker, finder->context->error)
            : backtracker_next(finder->backtracker, from, &span, finder->context->error);
    *found = result == BACKTRACK_FOUND;
    for (size_t i = 0; *found && finder->target.goal != GOAL_ANY && i <= finder->pairs; i++) {
        if (i)
            span = backtracker_group(finder->backtracker, finder->numbers[i - 1]);
        finder->match[2 * i] = i && !finder->numbers[i - 1] ? SLOT_UNSET : span.start;
        finder->match[2 * i + 1] = span.end;
    }
    return result != BACKTRACK_FAILED;
}

/* Retries the DFA with an empty cache or with fewer starts, before it turns to the backtracker or
   the backward pass. */
bool finder_fall_back(struct span_finder *finder, size_t from, enum span_result result, bool *found)
{
    if (result == SPAN_CACHE_FULL) {
        span_cache_flush(&finder->pool->cache);
        result = finder->kernels->find(finder->dfa, from, finder->match);
    }
    if (result == SPAN_SPENT && finder->by_dfa && finder_can_improve_starts(finder)) {
        reject_starts(finder);
        if (!finder_prepare(finder, finder->starts->block))
            return false;
        finder_start(finder, finder->line, finder->dfa->base);
        return finder_find(finder, from, found);
    }
    *found = result == SPAN_FOUND;
    if (result <= SPAN_FOUND || result == SPAN_NO_MEMORY)
        return context_got(finder->context, result != SPAN_NO_MEMORY);
    finder->by_dfa = false;
    if (finder->backtracker)
        return backtrack(finder, from, found);
    struct match_stats *stats = &finder->context->stats;
    stats->used |= METHOD_BACKWARD_PASS;
    if (!finder->has_passed &&
        !context_got(finder->context,
                     span_pass_run(&finder->pass, finder->line, &stats->span_steps)))
        return false;
    finder->has_passed = true;
    *found = span_pass_find(&finder->pass, from, finder->match);
    return true;
}

bool finder_find_all(struct span_finder *finder, struct block block, struct bulk_output output,
                     bool *done)
{
    *done = false;
    const struct match_plan *plan = finder->context->plan;
    if (!finder->dfa || finder->dfa->lists->resumes || finder->pairs != wanted_groups(finder) ||
        !plan_allows(plan, FAST_BULK))
        return true;
    tuning_note(&plan->options.tuning, FAST_BULK);
    enum span_result result = SPAN_NONE;
    while (result == SPAN_NONE && output.base < block.size) {
        struct block slice = {block.text + output.base, block.size - output.base, block.ascii};
        if (finder->starts && !mark_starts(finder, slice, true))
            return false;
        slice = finder->starts ? finder->starts->block : slice;
        finder_start(finder, (struct line){slice.text, slice.size - 1}, 0);
        result = finder->kernels->find_all(finder->dfa, output, finder->match);
        if (finder->starts)
            starts_done(finder->starts);
        output.base += slice.size;
    }
    *done = result == SPAN_NONE;
    if (result == SPAN_SPENT && finder_can_improve_starts(finder))
        reject_starts(finder);
    if (!*done && output.spans)
        output.spans->count = output.groups->count = 0;
    return context_got(finder->context, result != SPAN_NO_MEMORY);
}

void finder_groups(const struct span_finder *finder, size_t base, struct span *groups)
{
    const size_t *pair = finder->match + SLOT_GROUPS;
    for (size_t i = 0, count = wanted_groups(finder); i < count; i++) {
        size_t numbers = finder->target.groups[0][i].count;
        const size_t *first = pair;
        for (pair += numbers ? 2 * numbers : 2; first < pair && *first == SLOT_UNSET;)
            first += 2;
        groups[i] = first < pair ? group_in_slots(first, base) : (struct span){0, 0};
    }
}
