/* Decides what a merged automaton is made of, and in which order its routes are tried. */
#include "regex/select/costs.h"
#include "regex/select/merged.h"
#include "regex/syntax/rewrite.h"

static const double LINE_SIZE = 100; /* a guess */

const struct expr *merged_trimmed(const struct match_plan *plan, const struct expr *expr)
{
    if (expr->needs || !plan_allows(plan, FAST_REWRITE))
        return expr;
    return rewrite_trimmed(plan->arena, expr, plan->options.dialect.encoding,
                           plan->options.terminator);
}

const struct expr *merged_factored(const struct match_plan *plan, const struct expr *expr)
{
    if (expr->needs || !plan_allows(plan, FAST_REWRITE))
        return expr;
    tuning_note(&plan->options.tuning, FAST_REWRITE);
    return rewrite_simplified(plan->arena, expr);
}

/* A prefix that branches share can no longer be trimmed from one of them. */
static const struct expr *merged_form(const struct match_plan *plan, const struct expr *expr)
{
    return merged_trimmed(plan, merged_factored(plan, merged_trimmed(plan, expr)));
}

static void add_needles(struct match_plan *plan, struct merged *merged, const struct expr *expr,
                        const struct text_rules *rules)
{
    const struct expr *plain = expr;
    if (expr->needs)
        plain = merged_form(plan, rewrite_relaxed(plan->arena, expr, &(bool){false}));
    struct literal_finder *finder = literal_finder_new(plan->arena, rules);
    struct literal_set sets[MERGED_SETS];
    merged->set_count = literals_find(finder, plain, sets, MERGED_SETS);
    for (size_t i = 0; i < merged->set_count; i++) {
        sets[i].exact &= plain == expr;
        merged->needles[i] = needles_build(plan->arena, &sets[i], rules, plan->options.tuning.isa);
    }
    merged->odd = *literal_finder_odd(finder);
}

const struct merged *merged_build(struct match_plan *plan, const struct expr *const *exprs,
                                  size_t count, const struct text_rules *rules)
{
    const struct expr **all = ARENA_NEW(plan->arena, const struct expr *, 1);
    *all = expr_list(plan->arena, EXPR_UNION, exprs, count);
    bool small = (*all)->symbols <= MERGED_SMALL;
    *all = merged_form(plan, *all);
    struct merged *merged = ARENA_NEW(plan->arena, struct merged, 1);
    merged->automaton = automaton_build(plan, all, 1, small || count == 1 ? *all : NULL, rules);
    if (plan_allows(plan, FAST_NEEDLES))
        add_needles(plan, merged, *all, rules);
    return merged;
}

static double engine_cost(const struct merged *merged)
{
    const struct stream_program *streams = merged->automaton.streams;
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
static size_t needle_routes(const struct merged *merged, const struct match_plan *plan,
                            const struct rarity *rarity, struct route *routes)
{
    double check = COST_OF_PACKING + engine_cost(merged);
    struct route all = {0};
    double all_passed = 1;
    size_t count = 0;
    for (size_t i = 0; i < merged->set_count; i++) {
        struct needle_scan scans[NEEDLE_WAYS];
        size_t ways = needles_aim(&merged->needles[i], rarity, scans);
        double passed = LINE_SIZE * literals_rate(&merged->needles[i].set, rarity);
        passed = passed < 1 ? passed : 1;
        const struct needle_scan *best = scans;
        for (const struct needle_scan *scan = scans; scan < scans + ways; scan++) {
            struct route route = {scan->cost + (scan->exact ? 0 : passed * check), {*scan}, 1};
            if (scan->cost < COST_TOO_HIGH || plan_is_eager(plan))
                add_route(routes, &count, MERGED_ROUTES - 2, &route);
            best = scan->cost < best->cost || (scan->sweeps && passed > 0.02) ? scan : best;
        }
        if (best->cost < check && !merged->needles[0].set.exact) {
            all.scans[all.scan_count++] = *best;
            all.cost += best->cost;
            all_passed *= passed;
        }
    }
    all.cost += all_passed * check;
    if (all.scan_count > 1)
        add_route(routes, &count, MERGED_ROUTES - 1, &all);
    return count;
}

size_t merged_routes(const struct merged *merged, const struct match_plan *plan,
                     const struct rarity *rarity, struct route routes[MERGED_ROUTES])
{
    size_t count = needle_routes(merged, plan, rarity, routes);
    if (!count || !plan_is_eager(plan))
        add_route(routes, &count, MERGED_ROUTES, &(struct route){.cost = engine_cost(merged)});
    return count;
}

static void explain_filters(const struct merged *merged, const struct match_plan *plan, FILE *out)
{
    struct route routes[MERGED_ROUTES];
    size_t count = merged_routes(merged, plan, &(struct rarity){0}, routes);
    const struct literal_set *set = NULL;
    for (size_t i = count; i-- > 0;)
        set = routes[i].scan_count ? &routes[i].scans[0].needles->set : set;
    if (!set) {
        fprintf(out, "  filter: none, since %s\n",
                plan_allows(plan, FAST_NEEDLES) ? "no rare literal is in every match"
                                                : "the engine is to run alone");
        return;
    }
    fputs("  filter: a vector scan for ", out);
    literals_print(set, out);
    fprintf(out, ", since %s\n",
            set->exact ? "that is all it takes to match, with no engine"
                       : "no line matches without that");
    fprintf(out,
            "    the search begins with %s; then each way is timed on the input,\n"
            "    with and without a filter, and the fastest is kept\n",
            routes[0].scan_count ? "the scan" : "the engine alone");
}

void merged_explain(const struct merged *merged, const struct match_plan *plan, FILE *out)
{
    explain_filters(merged, plan, out);
    automaton_explain(&merged->automaton, plan, out);
}
