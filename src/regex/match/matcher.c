/* Parses the patterns and sorts them into parts. */
#include <stdlib.h>

#include "regex/automata/follow_lists.h"
#include "regex/match/matcher_inside.h"
#include "regex/syntax/rewrite.h"

/* So few strings are faster as expressions than in a dictionary. */
enum { FEW_STRINGS = 48, FEW_BYTES = 4096 };

/* What is asked of a pattern, and by what means it is answered. */
enum task {
    SELECT_BY_FOLLOW,
    SELECT_BY_DERIVATIVES,
    SELECT_BY_CHECKING,
    SPANS_BY_FINDERS,
    SPANS_BY_DERIVATIVES,
    TASK_COUNT,
};

struct matcher_builder {
    struct matcher *matcher;
    const struct pattern *patterns;
    size_t count;
    const struct warnings *warnings;
    struct error *error;
    struct parse_cache *cache;
    struct members exprs[VIEW_COUNT][TASK_COUNT];
    uint64_t symbols;
    struct dialect dialect; /* with the wanted groups */
    bool *has_group;        /* for each of those: some pattern has it */
};

static unsigned trailing_edges(const struct match_options *options)
{
    return options->dialect.edges ? options->dialect.edges->trailing : 0;
}

/* The edge characters that a pattern sees, given those that it names. */
static unsigned view_of(const struct match_options *options, unsigned named)
{
    unsigned trailing = trailing_edges(options);
    return named & ((options->kept & ~trailing) | (options->crlf ? trailing : 0));
}

static void add_part(struct matcher *matcher, const struct part *part, unsigned view)
{
    const struct match_options *options = &matcher->plan.options;
    unsigned leading = ~trailing_edges(options);
    unsigned hidden = view_of(options, matcher->named | leading) & options->kept & ~view;
    matcher->hides |= hidden;
    matcher->hides_leading |= (hidden & leading) != 0;
    matcher->hidden[matcher->part_count] = hidden;
    matcher->parts[matcher->part_count++] = part;
}

static void add_member(struct arena *arena, struct members *members, const struct expr *expr,
                       const struct group_numbers *groups, size_t index)
{
    size_t count = members->count;
    ARENA_PUSH(arena, members->indexes, count, index);
    count--;
    ARENA_PUSH(arena, members->groups, count, groups);
    ARENA_PUSH(arena, members->exprs, members->count, expr);
}

/* Whether so many other patterns will be found by triggers that the strings had better join them as
   rules, for one scan in place of two. The dictionary is better at case, at -w and -x, and at
   spans. */
static bool strings_join_rules(const struct matcher_builder *builder)
{
    enum { MANY_OTHERS = 16, MOST_STRINGS = 4096 };
    const struct match_options *options = &builder->matcher->plan.options;
    size_t strings = builder->matcher->strings.count;
    return builder->count - strings >= MANY_OTHERS && strings <= MOST_STRINGS &&
           !options->wants_spans && !options->dialect.ignore_case &&
           !options->dialect.whole_words && !options->dialect.whole_lines;
}

/* Takes the fixed strings aside, if they are enough to be worth a dictionary. */
static void take_strings(struct matcher_builder *builder)
{
    const struct match_plan *plan = &builder->matcher->plan;
    const struct match_options *options = &plan->options;
    struct members *strings = &builder->matcher->strings;
    strings->strings = ARENA_NEW(plan->arena, struct pattern, builder->count);
    strings->indexes = ARENA_NEW(plan->arena, size_t, builder->count);
    size_t bytes = 0;
    for (size_t i = 0; i < builder->count; i++) {
        struct pattern *string = &strings->strings[strings->count];
        if (parse_as_string(plan->arena, builder->patterns[i], &options->dialect, string) &&
            string_part_takes(*string, options) &&
            !(options->kept & ~trailing_edges(options) &&
              view_of(options, parse_named_in(*string, &options->dialect)))) {
            strings->indexes[strings->count++] = i;
            bytes += string->size;
        }
    }
    bool many = strings->count > (plan_is_eager(plan) ? 3 : FEW_STRINGS) || bytes > FEW_BYTES;

    bool too_many_to_mark = bytes > EXPR_MAX_SYMBOLS / 2;
    if (!too_many_to_mark &&
        (!many || strings_join_rules(builder) || !plan_allows(plan, FAST_DICTIONARY)))
        strings->count = 0;
    for (size_t i = 0; i < strings->count; i++)
        builder->matcher->named |= parse_named_in(strings->strings[i], &options->dialect);
}

static void assign(struct matcher_builder *builder, const struct parsed *parsed, size_t index)
{
    struct matcher *matcher = builder->matcher;
    struct arena *arena = &matcher->arena;
    const struct match_options *options = &matcher->plan.options;
    const struct expr *expr = parsed->expr;
    struct members *tasks = builder->exprs[view_of(options, parsed->named)];
    matcher->named |= parsed->named;
    for (size_t i = 0; i < options->group_count; i++)
        builder->has_group[i] |= parsed->groups[i].count > 0;
    add_member(arena, &matcher->exprs, expr, parsed->groups, index);

    bool derives = expr->needs & NEEDS_DERIVATIVES;
    if (options->wants_spans) {
        add_member(arena, &tasks[derives ? SPANS_BY_DERIVATIVES : SPANS_BY_FINDERS], expr,
                   parsed->groups, index);
        matcher->nullable |= expr->nullable != 0;
        matcher->has_budget |= expr->needs && !follow_lists_take(expr);
    }
    if (expr->needs && !derives && plan_allows(&matcher->plan, FAST_BACKTRACK)) {
        bool exact;
        const struct expr *relaxed = rewrite_relaxed(arena, expr, &exact);
        expr = exact ? relaxed : expr;
    }
    enum task task = derives       ? SELECT_BY_DERIVATIVES
                     : expr->needs ? SELECT_BY_CHECKING
                                   : SELECT_BY_FOLLOW;
    add_member(arena, &tasks[task], expr, parsed->groups, index);
    matcher->has_budget |= task != SELECT_BY_FOLLOW && !follow_lists_take(expr);
    matcher->takes_pieces &= task == SELECT_BY_FOLLOW && !matcher->has_budget;
}

static bool parse_one(struct matcher_builder *builder, size_t index)
{
    const struct match_options *options = &builder->matcher->plan.options;
    struct parsed parsed;
    bool done = parse_pattern(&builder->matcher->arena, builder->cache, builder->patterns[index],
                              &builder->dialect, builder->warnings, &parsed, builder->error);
    if (done && (builder->symbols += parsed.expr->symbols) > EXPR_MAX_TOTAL_SYMBOLS)
        done = error_set(builder->error,
                         "patterns too big: together they have more than %d symbols once repeats "
                         "are unrolled",
                         EXPR_MAX_TOTAL_SYMBOLS);
    if (done && options->engine == ENGINE_FOLLOW && parsed.expr->needs & NEEDS_DERIVATIVES)
        done =
            error_set(builder->error, "--engine=follow cannot run & or ~, which need derivatives");
    if (done)
        assign(builder, &parsed, index);
    else
        builder->error->pattern = index;
    return done;
}

static void want_groups(struct matcher_builder *builder)
{
    const struct match_plan *plan = &builder->matcher->plan;
    size_t count = plan->options.group_count;
    struct wanted_group *wanted = ARENA_NEW(plan->arena, struct wanted_group, count);
    for (size_t i = 0; i < count; i++) {
        struct group_name group = plan->options.groups[i];
        wanted[i] = (struct wanted_group){
            {(const uint8_t *)group.name, group.name ? group.size : 0}, group.number};
    }
    builder->dialect = plan->options.dialect;
    builder->dialect.wanted_groups = wanted;
    builder->dialect.wanted_group_count = count;
    builder->has_group = ARENA_NEW(plan->arena, bool, count);
}

static bool check_groups(const struct matcher_builder *builder)
{
    const struct match_options *options = &builder->matcher->plan.options;
    const char *user = options->group_user ? options->group_user : "--replace";
    for (size_t i = 0; i < options->group_count; i++) {
        struct group_name group = options->groups[i];
        if (builder->has_group[i])
            continue;
        if (options->dialect.syntax == SYNTAX_AUGMENTED)
            return error_set(builder->error, "%s can refer only to $0 under -X", user);
        if (!group.name)
            return error_set(builder->error, "%s refers to group %u, which no pattern has", user,
                             group.number);
        return error_set(builder->error, "%s refers to a group named '%.*s', which no pattern has",
                         user, group.size < 100 ? (int)group.size : 100, group.name);
    }
    return true;
}

static const struct part *build_part(const struct matcher_builder *builder, enum task task,
                                     struct members exprs, const struct text_rules *rules)
{
    struct match_plan *plan = &builder->matcher->plan;
    switch (task) {
    case SELECT_BY_CHECKING:
        return checked_part_build(plan, exprs, rules);
    case SPANS_BY_FINDERS:
        return span_part_build(plan, exprs, rules, exprs.count == builder->count);
    case SPANS_BY_DERIVATIVES:
        return longest_part_build(plan, exprs, rules);
    default:
        return regular_part_build(plan, exprs, rules);
    }
}

static bool build(void *closure)
{
    struct matcher_builder *builder = closure;
    struct matcher *matcher = builder->matcher;
    struct match_plan *plan = &matcher->plan;
    builder->cache = parse_cache_new(plan->arena);
    want_groups(builder);
    take_strings(builder);
    for (size_t i = 0, taken = 0; i < builder->count; i++)
        if (taken < matcher->strings.count && matcher->strings.indexes[taken] == i)
            taken++;
        else if (!parse_one(builder, i))
            return false;
    if (!check_groups(builder))
        return false;
    plan->symbols = builder->symbols;

    const struct match_options *options = &plan->options;
    struct text_rules rules =
        text_rules_for(plan->arena, &options->dialect, options->terminator, options->crlf);
    if (matcher->strings.count)
        add_part(matcher, string_part_build(plan, matcher->strings, &rules), 0);
    for (enum task task = 0; task < TASK_COUNT; task++)
        for (unsigned view = 0; view < VIEW_COUNT; view++) {
            rules.crlf = options->crlf && !(view & trailing_edges(options));
            if (builder->exprs[view][task].count)
                add_part(matcher, build_part(builder, task, builder->exprs[view][task], &rules),
                         view);
        }
    return true;
}

struct matcher *matcher_new(const struct pattern *patterns, size_t count,
                            const struct match_options *options, const struct warnings *warnings,
                            struct error *error)
{
    struct matcher *matcher = calloc(1, sizeof *matcher);
    if (!matcher) {
        error_no_memory(error);
        return NULL;
    }
    matcher->plan = (struct match_plan){.arena = &matcher->arena, .options = *options};
    matcher->plan.options.dialect = parse_dialect_for(patterns, count, options->dialect);
    matcher->takes_pieces = true;
    struct matcher_builder builder = {.matcher = matcher,
                                      .patterns = patterns,
                                      .count = count,
                                      .warnings = warnings,
                                      .error = error};
    if (arena_try(&matcher->arena, build, &builder, error))
        return matcher;
    matcher_free(matcher);
    return NULL;
}

void matcher_free(struct matcher *matcher)
{
    if (matcher)
        arena_free(&matcher->arena);
    free(matcher);
}

bool matcher_has_budget(const struct matcher *matcher)
{
    return matcher->has_budget;
}

bool matcher_takes_pieces(const struct matcher *matcher)
{
    return matcher->takes_pieces;
}

unsigned matcher_named(const struct matcher *matcher)
{
    return matcher->named;
}

void matcher_explain_plan(const struct matcher *matcher, const struct pattern_names *names,
                          FILE *out)
{
    struct match_plan plan = matcher->plan;
    plan.names = names;
    if (!matcher->part_count)
        fputs("no patterns, so no line matches\n", out);
    for (size_t i = 0; i < matcher->part_count; i++)
        matcher->parts[i]->kind->explain(matcher->parts[i], &plan, out);
}

const char *match_method_name(enum match_method method)
{
    static const char *const names[] = {"literal scan", "dictionary",     "bit streams",
                                        "follow DFA",   "derivative DFA", "direct steps",
                                        "backtracker",  "span DFA",       "backward pass"};
    return names[bits_lowest(method)];
}
