/* Takes long alternations apart into rules, sorts the rules into groups, and says how they run. */
#include <assert.h>

#include "base/sort.h"
#include "regex/rules/recognizer.h"

enum {
    LONG_UNION = 16,     /* branches that are worth taking as rules */
    MANY_RULES = 8,      /* with fewer, the needles do better than triggers */
    LARGE_GROUP = 32,    /* rules, which are worth a pass of their own */
    CROWDED_GROUP = 256, /* rules; fewer cost little to run apart */
    SMALL_GROUP = 4,
    NAMED_RULES = 5,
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

/* `expr` with that union, where it first stands, cut down to the alternatives `choice`. */
static const struct expr *with_choice(struct arena *arena, const struct expr *expr, size_t least,
                                      struct span choice)
{
    if (expr->kind == EXPR_UNION)
        return expr_list(arena, EXPR_UNION, expr->children + choice.start,
                         choice.end - choice.start);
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

static void add_rule(struct arena *arena, struct rule_list *list, const struct expr *expr,
                     size_t owner)
{
    size_t count = list->count;
    ARENA_PUSH(arena, list->owners, count, owner);
    ARENA_PUSH(arena, list->exprs, list->count, expr);
}

static void add_branches(const struct match_plan *plan, struct rule_list *list,
                         const struct expr *expr, size_t owner)
{
    size_t least = plan_is_eager(plan) ? 3 : LONG_UNION;
    const struct expr *split =
        plan_allows(plan, FAST_DICTIONARY) ? long_union_in(expr, least) : NULL;
    if (!split) {
        add_rule(plan->arena, list, merged_trimmed(plan, expr), owner);
        return;
    }
    /* What surrounds the union is written out again in each rule, so where that is large, several
       branches share a rule. */
    uint64_t around = expr->symbols - split->symbols;
    uint64_t most = 3 * (uint64_t)expr->symbols;
    uint64_t count = around * split->count > most ? most / around : split->count;
    for (uint64_t i = 0; i < count; i++) {
        struct span choice = {(size_t)(i * split->count / count),
                              (size_t)((i + 1) * split->count / count)};
        add_rule(plan->arena, list,
                 merged_trimmed(plan, with_choice(plan->arena, expr, least, choice)), owner);
    }
}

static bool is_anchored(const struct rule_list *list, size_t rule)
{
    return rule_suits_trie(list->exprs[rule]);
}

/* A rule with a gap could multiply the states of a merged automaton, so it is left out. */
static bool is_crowded(const struct rule_list *list, size_t rule)
{
    if (!list->triggers[rule].crowded || list->exprs[rule]->needs)
        return false;
    struct expr_length length = expr_length(list->exprs[rule]);
    return length.min == length.max;
}

static bool has_no_trigger(const struct rule_list *list, size_t rule)
{
    return !list->triggers[rule].count;
}

static size_t count_if(const struct rule_list *list, bool (*test)(const struct rule_list *, size_t))
{
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += test(list, i);
    return count;
}

/* Moves the rules that pass the test to a list of their own, if they are at least `least`. */
static struct rule_list take_rules(const struct match_plan *plan, struct rule_list *list,
                                   bool (*test)(const struct rule_list *, size_t), size_t least)
{
    struct rule_list taken = {.text_rules = list->text_rules};
    if (count_if(list, test) < (plan_is_eager(plan) ? 2 : least))
        return taken;
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (test(list, i)) {
            add_rule(plan->arena, &taken, list->exprs[i], list->owners[i]);
            continue;
        }
        if (list->triggers)
            list->triggers[kept] = list->triggers[i];
        list->exprs[kept] = list->exprs[i];
        list->owners[kept++] = list->owners[i];
    }
    list->count = kept;
    return taken;
}

static struct rule_ways ways_from(enum rule_way first, bool both)
{
    return (struct rule_ways){{first, first == WAY_APART ? WAY_MERGED : WAY_APART}, both ? 2 : 1};
}

/* `written` are the patterns that the list came from, or NULL if it lacks some of their branches.
 */
static void add_group(struct match_plan *plan, struct recognizer *recognizer, struct rule_list list,
                      const struct expr *const *written, bool for_which)
{
    if (!list.count)
        return;
    struct rule_group *group = &recognizer->groups[recognizer->group_count++];
    group->list = list;
    bool derives = plan->options.engine == ENGINE_DERIVATIVE;
    for (size_t i = 0; i < list.count; i++) {
        group->symbols += list.exprs[i]->symbols;
        derives |= list.exprs[i]->needs > 0;
    }
    bool may_part = list.count > 1 && !list.crowded && plan_allows(plan, FAST_DICTIONARY);
    bool triggered = list.triggers && 2 * count_if(&list, has_no_trigger) <= list.count;
    if (may_part && group->symbols > MERGED_SMALL && (triggered || for_which))
        plan->dfa_count++;
    else
        group->merged =
            merged_build(plan, written ? written : list.exprs,
                         written ? recognizer->pattern_count : list.count, list.text_rules);
    plan->dfa_count += for_which;
    bool has_needles = group->merged && group->merged->set_count && !plan_is_eager(plan);
    group->to_mark =
        ways_from(may_part && triggered && !has_needles ? WAY_APART : WAY_MERGED, may_part);
    bool few = list.count < MANY_RULES && plan_allows(plan, FAST_DICTIONARY);
    bool may_tag = !derives && plan_allows(plan, FAST_TAGS);
    group->to_which =
        ways_from(!may_tag || few || (triggered && !has_needles) ? WAY_APART : WAY_MERGED,
                  may_part && may_tag);
}

const struct recognizer *recognizer_build(struct match_plan *plan, const struct expr *const *exprs,
                                          const size_t *owners, size_t count,
                                          const struct text_rules *rules, bool for_which)
{
    assert(count > 0);
    struct recognizer *recognizer = ARENA_NEW(plan->arena, struct recognizer, 1);
    recognizer->pattern_count = count;
    recognizer->text_rules = *rules;
    struct rule_list list = {.text_rules = &recognizer->text_rules};
    for (size_t i = 0; i < count; i++)
        add_branches(plan, &list, exprs[i], owners[i]);
    for_which &= count > 1;
    size_t all = list.count;
    list.finds_triggers = plan_allows(plan, FAST_DICTIONARY) &&
                          all >= (for_which || plan_is_eager(plan) ? 2 : MANY_RULES);
    if (!list.finds_triggers) {
        add_group(plan, recognizer, list, exprs, for_which);
        return recognizer;
    }
    struct rule_list anchored = take_rules(plan, &list, is_anchored, LARGE_GROUP);
    anchored.anchored = anchored.finds_triggers = true;
    list.triggers = triggers_find(plan->arena, list.exprs, list.count, rules, plan_is_eager(plan));
    struct rule_list crowded = take_rules(plan, &list, is_crowded, CROWDED_GROUP);
    crowded.crowded = true;
    struct rule_list rest =
        take_rules(plan, &list, has_no_trigger, all < LARGE_GROUP ? SMALL_GROUP : 1);
    const struct rule_list lists[RECOGNIZER_GROUPS] = {anchored, list, crowded, rest};
    for (size_t i = 0; i < RECOGNIZER_GROUPS; i++)
        add_group(plan, recognizer, lists[i], lists[i].count == all ? exprs : NULL, for_which);
    return recognizer;
}

static void explain_group(const struct rule_group *group, bool alone, const struct match_plan *plan,
                          FILE *out)
{
    const struct rule_list *list = &group->list;
    bool apart = group->to_mark.items[0] == WAY_APART;
    if (list->count == 1 && !alone) {
        (void)fputs("  1 rule runs by itself\n", out);
    } else if (list->count > 1) {
        (void)fprintf(out, "  %zu %srules run %s\n", list->count, list->anchored ? "anchored " : "",
                      apart ? "apart: a dictionary has the literal of each that is rarest in the\n"
                              "    input, and each is compiled for the lines that have its own"
                            : "merged into one automaton, with their common prefixes shared");
        if (group->to_mark.count > 1)
            (void)fprintf(out, "    they run %s instead if that proves faster\n",
                          apart ? "merged" : "apart");
    }
    if (group->merged && !apart)
        merged_explain(group->merged, plan, out);
}

struct census {
    const struct recognizer *recognizer;
    const struct match_plan *plan;
    struct arena arena;
    FILE *out;
};

/* Names the patterns that have a branch with no trigger. */
static bool explain_untriggered(void *closure)
{
    struct census *census = closure;
    const struct recognizer *recognizer = census->recognizer;
    uint32_t *owners = NULL;
    size_t count = 0;
    for (size_t i = 0; i < recognizer->group_count; i++) {
        const struct rule_list *list = &recognizer->groups[i].list;
        const struct rule_triggers *triggers =
            triggers_find(&census->arena, list->exprs, list->count, list->text_rules, false);
        for (size_t j = 0; j < list->count; j++)
            if (!triggers[j].count)
                ARENA_PUSH(&census->arena, owners, count, (uint32_t)list->owners[j]);
    }
    if (count)
        sort_numbers(owners, count);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (!distinct || owners[distinct - 1] != owners[i])
            owners[distinct++] = owners[i];
    (void)fprintf(census->out, "  %zu of %zu rules ha%s no usable literal", distinct,
                  recognizer->pattern_count, distinct == 1 ? "s" : "ve");
    const struct pattern_names *names = census->plan->names;
    for (size_t i = 0; names && i < distinct && i < NAMED_RULES; i++) {
        (void)fputs(i ? ", " : ", and must be tried on every line:\n    ", census->out);
        names->print(names->context, owners[i], census->out);
    }
    (void)fputs(names && distinct > NAMED_RULES ? ", ...\n" : "\n", census->out);
    return true;
}

void recognizer_explain(const struct recognizer *recognizer, const struct match_plan *plan,
                        FILE *out)
{
    for (size_t i = 0; i < recognizer->group_count; i++)
        explain_group(&recognizer->groups[i], recognizer->group_count == 1, plan, out);
    struct census census = {.recognizer = recognizer, .plan = plan, .out = out};
    struct error error;
    if (recognizer->pattern_count > 1 &&
        !arena_try(&census.arena, explain_untriggered, &census, &error))
        (void)fprintf(out, "  the rules' literals are unknown: %s\n", error.message);
    arena_free(&census.arena);
}
