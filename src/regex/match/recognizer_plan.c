/* Decides what a recognizer is made of, and in which order its routes are tried. */
#include <assert.h>

#include "regex/match/costs.h"
#include "regex/match/recognizer.h"
#include "regex/syntax/rewrite.h"

enum {
    MANY_RULES = 8,        /* with fewer, the needles do better */
    LONG_UNION = 16,       /* alternatives that are worth taking as a list of rules */
    SMALL_ENOUGH = 1 << 13 /* symbols, for the union of all to be analysed as one expression */
};

static const double LINE_SIZE = 100; /* a guess */

struct branches {
    const struct expr **exprs;
    size_t *owners;
    size_t count, owner_count;
    const struct expr *whole; /* their union as written, if any was taken apart */
};

/* A long union that every match goes through. */
static const struct expr *long_union_in(const struct expr *expr, size_t least)
{
    if (expr->kind == EXPR_UNION)
        return expr->count >= least ? expr : NULL;
    const struct expr *found = NULL;
    for (size_t i = 0; !found && expr->kind == EXPR_CONCAT && i < expr->count; i++)
        found = long_union_in(expr->children[i], least);
    return found;
}

/* `expr` with that union, where it first stands, cut down to one alternative. */
static const struct expr *with_choice(struct arena *arena, const struct expr *expr, size_t least,
                                      size_t choice)
{
    if (expr->kind == EXPR_UNION)
        return expr->children[choice];
    const struct expr **children = ARENA_NEW(arena, const struct expr *, expr->count);
    bool done = false;
    for (size_t i = 0; i < expr->count; i++) {
        bool here = !done && long_union_in(expr->children[i], least);
        children[i] =
            here ? with_choice(arena, expr->children[i], least, choice) : expr->children[i];
        done |= here;
    }
    return expr_like(arena, expr, children, expr->count);
}

static const struct expr *for_selecting(const struct plan *plan, const struct expr *expr)
{
    if (expr->needs || !plan_allows(plan, FAST_REWRITE))
        return expr;
    return rewrite_trimmed(plan->arena, rewrite_simplified(plan->arena, expr),
                           plan->options.dialect.encoding, plan->options.terminator);
}

/* For the filters and the streams, to which a large union is of no use in any form. */
static const struct expr *plain_form(const struct plan *plan, const struct expr *expr)
{
    if (expr->needs)
        expr = rewrite_relaxed(plan->arena, expr, &(bool){false});
    return expr->kind == EXPR_UNION && expr->symbols > SMALL_ENOUGH ? expr
                                                                    : for_selecting(plan, expr);
}

static void add_branches(const struct plan *plan, struct branches *branches,
                         const struct expr *expr, size_t owner)
{
    size_t least = plan_is_eager(plan) ? 3 : LONG_UNION;
    const struct expr *split =
        plan_allows(plan, FAST_DICTIONARY) ? long_union_in(expr, least) : NULL;
    /* What surrounds the union is written out again for each alternative. */
    if (split &&
        (uint64_t)(expr->symbols - split->symbols) * split->count > 3 * (uint64_t)expr->symbols)
        split = NULL;
    for (size_t i = 0; i == 0 || (split && i < split->count); i++) {
        const struct expr *branch = split ? with_choice(plan->arena, expr, least, i) : expr;
        ARENA_PUSH(plan->arena, branches->exprs, branches->count, for_selecting(plan, branch));
        ARENA_PUSH(plan->arena, branches->owners, branches->owner_count, owner);
    }
}

static void add_needles(struct plan *plan, struct recognizer *recognizer,
                        struct literal_finder *finder, const struct expr *whole, bool relaxed)
{
    struct literal_set sets[RECOGNIZER_SETS];
    recognizer->set_count = literals_find(finder, whole, sets, RECOGNIZER_SETS);
    for (size_t i = 0; i < recognizer->set_count; i++) {
        sets[i].exact &= !relaxed;
        recognizer->needles[i] = needles_build(
            plan->arena, &sets[i], &recognizer->automaton.map->rules, plan->options.tuning.isa);
    }
}

static const struct recognizer *build(struct plan *plan, const struct branches *branches,
                                      const struct text_rules *rules, bool with_index,
                                      bool for_which);

static void add_rest(struct plan *plan, struct recognizer *recognizer, bool for_which)
{
    size_t count = recognizer->index->uncovered_count;
    struct branches rest = {.exprs = ARENA_NEW(plan->arena, const struct expr *, count),
                            .owners = ARENA_NEW(plan->arena, size_t, count),
                            .count = count};
    for (size_t i = 0; i < count; i++) {
        rest.exprs[i] = recognizer->automaton.exprs[recognizer->index->uncovered[i]];
        rest.owners[i] = recognizer->owners[recognizer->index->uncovered[i]];
    }
    recognizer->rest = build(plan, &rest, &recognizer->automaton.map->rules, false, for_which);
}

static const struct recognizer *build(struct plan *plan, const struct branches *branches,
                                      const struct text_rules *rules, bool with_index,
                                      bool for_which)
{
    struct arena *arena = plan->arena;
    const struct expr **plain = ARENA_NEW(arena, const struct expr *, branches->count);
    bool relaxed = false;
    for (size_t i = 0; i < branches->count; i++) {
        plain[i] =
            branches->exprs[i]->needs ? plain_form(plan, branches->exprs[i]) : branches->exprs[i];
        relaxed |= plain[i] != branches->exprs[i];
    }
    const struct expr *whole = branches->whole ? plain_form(plan, branches->whole) : plain[0];
    if (!branches->whole && branches->count > 1)
        whole = plain_form(plan, expr_list(arena, EXPR_UNION, plain, branches->count));

    struct recognizer *recognizer = ARENA_NEW(arena, struct recognizer, 1);
    recognizer->owners = branches->owners;
    recognizer->automaton = automaton_build(plan, branches->exprs, branches->count, whole, rules);
    plan->dfa_count += for_which;
    struct literal_finder *finder = literal_finder_new(arena, rules);
    if (plan_allows(plan, FAST_NEEDLES))
        add_needles(plan, recognizer, finder, whole, relaxed);
    if (with_index)
        recognizer->index = rules_build(plan, finder, &recognizer->automaton, plain);
    if (recognizer->index && recognizer->index->uncovered_count)
        add_rest(plan, recognizer, for_which);
    recognizer->odd = *literal_finder_odd(finder);
    return recognizer;
}

const struct recognizer *recognizer_build(struct plan *plan, const struct expr *const *exprs,
                                          const size_t *owners, size_t count,
                                          const struct text_rules *rules, bool for_which)
{
    assert(count > 0);
    struct branches branches = {0};
    for (size_t i = 0; i < count; i++)
        add_branches(plan, &branches, exprs[i], owners[i]);
    if (branches.count > count)
        branches.whole = expr_list(plan->arena, EXPR_UNION, exprs, count);
    size_t least = for_which || plan_is_eager(plan) ? 2 : MANY_RULES;
    bool with_index = plan_allows(plan, FAST_DICTIONARY) && branches.count >= least;
    return build(plan, &branches, rules, with_index, for_which);
}

static double engine_cost(const struct recognizer *recognizer)
{
    const struct stream_program *streams = recognizer->automaton.streams;
    double cost = streams ? cost_of_streams(streams) : COST_OF_LANES;
    return cost < COST_OF_LANES ? cost : COST_OF_LANES;
}

/* Keeps the `most` cheapest, in order. */
static void add_route(struct route *routes, size_t *count, size_t most, const struct route *route)
{
    size_t at = *count;
    *count += at < most;
    for (; at && route->cost < routes[at - 1].cost; at--)
        if (at < most)
            routes[at] = routes[at - 1];
    if (at < most)
        routes[at] = *route;
}

/* A route for each way to scan for each set, and one that asks for all the sets together. */
static size_t needle_routes(const struct recognizer *recognizer, const struct plan *plan,
                            const struct rarity *rarity, struct route *routes)
{
    double check = COST_OF_PACKING + engine_cost(recognizer);
    struct route all = {.kind = ROUTE_NEEDLES};
    double all_passed = 1;
    size_t count = 0;
    for (size_t i = 0; i < recognizer->set_count; i++) {
        struct needle_scan scans[NEEDLE_WAYS];
        size_t ways = needles_aim(&recognizer->needles[i], rarity, scans);
        double passed = LINE_SIZE * literals_rate(&recognizer->needles[i].set, rarity);
        passed = passed < 1 ? passed : 1;
        const struct needle_scan *best = scans;
        for (const struct needle_scan *scan = scans; scan < scans + ways; scan++) {
            struct route route = {
                ROUTE_NEEDLES, scan->cost + (scan->exact ? 0 : passed * check), {*scan}, 1};
            if (scan->cost < COST_PAST_HOPE || plan_is_eager(plan))
                add_route(routes, &count, RECOGNIZER_SCANS - 1, &route);
            best = scan->cost < best->cost || (scan->sweeps && passed > 0.02) ? scan : best;
        }
        if (best->cost < check && !recognizer->needles[0].set.exact) {
            all.scans[all.scan_count++] = *best;
            all.cost += best->cost;
            all_passed *= passed;
        }
    }
    all.cost += all_passed * check;
    if (all.scan_count > 1)
        add_route(routes, &count, RECOGNIZER_SCANS, &all);
    return count;
}

size_t recognizer_routes(const struct recognizer *recognizer, const struct plan *plan,
                         const struct rarity *rarity, struct route routes[CHOOSER_MOST_WAYS])
{
    size_t count = needle_routes(recognizer, plan, rarity, routes);
    if (recognizer->index) {
        double cost = COST_OF_DICTIONARY + (recognizer->rest ? engine_cost(recognizer->rest) : 0);
        add_route(routes, &count, CHOOSER_MOST_WAYS,
                  &(struct route){.kind = ROUTE_RULES, .cost = plan_is_eager(plan) ? 0 : cost});
    }
    if (!count || !plan_is_eager(plan))
        add_route(routes, &count, CHOOSER_MOST_WAYS,
                  &(struct route){.kind = ROUTE_ENGINE, .cost = engine_cost(recognizer)});
    return count;
}

static void explain_filters(const struct recognizer *recognizer, const struct plan *plan, FILE *out)
{
    struct route routes[CHOOSER_MOST_WAYS];
    size_t count = recognizer_routes(recognizer, plan, &(struct rarity){0}, routes);
    const struct literal_set *set = NULL;
    for (size_t i = count; i-- > 0;)
        set = routes[i].scan_count ? &routes[i].scans[0].needles->set : set;
    if (count == 1 && routes[0].kind == ROUTE_ENGINE) {
        fprintf(out, "  filter: none, since %s\n",
                plan_allows(plan, FAST_NEEDLES) ? "no rare literal is in every match"
                                                : "the engine is to run alone");
        return;
    }
    if (set) {
        fputs("  filter: a vector scan for ", out);
        literals_print(set, out);
        fprintf(out, ", since %s\n",
                set->exact ? "that is all it takes to match, with no engine"
                           : "no line matches without that");
    }
    if (recognizer->index)
        fprintf(out,
                "  filter: a dictionary with a literal from %zu of %zu alternatives; each is run\n"
                "    only on the lines that have its own\n",
                recognizer->automaton.count - recognizer->index->uncovered_count,
                recognizer->automaton.count);
    fprintf(out,
            "    the search begins with %s; then each way is timed on the input,\n"
            "    with and without a filter, and the fastest is kept\n",
            routes[0].kind == ROUTE_ENGINE  ? "the engine alone"
            : routes[0].kind == ROUTE_RULES ? "the dictionary"
                                            : "the scan");
}

void recognizer_explain(const struct recognizer *recognizer, const struct plan *plan, FILE *out)
{
    explain_filters(recognizer, plan, out);
    automaton_explain(&recognizer->automaton, plan, out);
}
