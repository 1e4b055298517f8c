/* Parses the patterns and sorts them into parts. */
#include <stdlib.h>

#include "regex/match/matcher_inside.h"
#include "regex/syntax/rewrite.h"

/* Up to here, strings are better served as expressions, by the needles or the rules. */
enum { FEW_STRINGS = 48, FEW_BYTES = 4096 };

/* What is asked of a pattern, and by what means it is answered. */
enum task {
    SELECT_BY_FOLLOW,
    SELECT_BY_DERIVATIVES,
    SELECT_BY_BACKTRACKER,
    SPANS_BY_FOLLOW,
    SPANS_BY_DERIVATIVES,
    SPANS_BY_BACKTRACKER,
    TASK_COUNT,
};

struct builder {
    struct matcher *matcher;
    const struct pattern *patterns;
    size_t count;
    const struct warnings *warnings;
    struct error *error;
    struct parse_cache *cache;
    /* The first index is 1 for patterns that spell CR, to which the CR of a CRLF is text. */
    struct members exprs[2][TASK_COUNT];
    uint64_t symbols;
};

static void add_part(struct matcher *matcher, const struct part *part)
{
    matcher->parts[matcher->part_count++] = part;
}

static void add_member(struct arena *arena, struct members *members, const struct expr *expr,
                       size_t index)
{
    size_t count = members->count;
    ARENA_PUSH(arena, members->indexes, count, index);
    ARENA_PUSH(arena, members->exprs, members->count, expr);
}

/* Takes the plain strings aside, if they are enough to be worth a dictionary. */
static void take_strings(struct builder *builder)
{
    const struct plan *plan = &builder->matcher->plan;
    const struct match_options *options = &plan->options;
    struct members *strings = &builder->matcher->strings;
    strings->strings = ARENA_NEW(plan->arena, struct pattern, builder->count);
    strings->indexes = ARENA_NEW(plan->arena, size_t, builder->count);
    size_t bytes = 0;
    for (size_t i = 0; i < builder->count; i++) {
        struct pattern *string = &strings->strings[strings->count];
        if (parse_as_string(plan->arena, builder->patterns[i], &options->dialect, string) &&
            string_part_takes(*string, options)) {
            strings->indexes[strings->count++] = i;
            bytes += string->size;
        }
    }
    bool many = strings->count > (plan_is_eager(plan) ? 3 : FEW_STRINGS) || bytes > FEW_BYTES;

    bool too_many_to_mark = bytes > EXPR_MAX_SYMBOLS / 2;
    if (!too_many_to_mark && (!many || !plan_allows(plan, FAST_DICTIONARY)))
        strings->count = 0;
}

static void assign(struct builder *builder, const struct parsed *parsed, size_t index)
{
    struct matcher *matcher = builder->matcher;
    const struct match_options *options = &matcher->plan.options;
    struct members *tasks = builder->exprs[options->crlf && parsed->spells_cr];
    const struct expr *expr = parsed->expr;
    bool backtracks = expr->needs & NEEDS_BACKTRACKER;
    bool derives = expr->needs & NEEDS_DERIVATIVES;
    add_member(&matcher->arena, &matcher->exprs, expr, index);
    if (options->wants_spans) {
        bool perl = options->dialect.syntax == SYNTAX_PERL;
        enum task task = perl || backtracks ? SPANS_BY_BACKTRACKER
                         : derives          ? SPANS_BY_DERIVATIVES
                                            : SPANS_BY_FOLLOW;
        add_member(&matcher->arena, &tasks[task], expr, index);
        matcher->plain &= !expr->needs;
    }
    if (backtracks && plan_allows(&matcher->plan, FAST_BACKTRACK)) {
        bool exact;
        const struct expr *relaxed = rewrite_relaxed(&matcher->arena, expr, &exact);
        expr = exact ? relaxed : expr;
        backtracks = !exact;
    }
    enum task task = backtracks ? SELECT_BY_BACKTRACKER
                     : derives  ? SELECT_BY_DERIVATIVES
                                : SELECT_BY_FOLLOW;
    add_member(&matcher->arena, &tasks[task], expr, index);
    matcher->plain &= task == SELECT_BY_FOLLOW;
}

static bool parse_one(struct builder *builder, size_t index)
{
    const struct match_options *options = &builder->matcher->plan.options;
    struct parsed parsed;
    bool done = parse_pattern(&builder->matcher->arena, builder->cache, builder->patterns[index],
                              &options->dialect, builder->warnings, &parsed, builder->error);
    if (done && (builder->symbols += parsed.expr->symbols) > EXPR_MAX_SYMBOLS)
        done = error_set(builder->error,
                         "patterns too big: together they have more than %d symbols once repeats "
                         "are unrolled",
                         EXPR_MAX_SYMBOLS);
    if (done && options->engine == ENGINE_FOLLOW && parsed.expr->needs & NEEDS_DERIVATIVES)
        done =
            error_set(builder->error, "--engine=follow cannot run & or ~, which need derivatives");
    if (done)
        assign(builder, &parsed, index);
    else
        builder->error->pattern = index;
    return done;
}

/* A backtracker whose match another one's overlaps must search again, which can take quadratic
   time. One program for their union never does. It finds the same spans if none can be empty, and a
   long list is better served by a filter for each pattern. */
static void unite_perl_spans(struct builder *builder)
{
    struct members *members = &builder->exprs[0][SPANS_BY_BACKTRACKER];
    if (members->count != builder->count || members->count < 2 || members->count > FEW_STRINGS ||
        !plan_allows(&builder->matcher->plan, FAST_BACKTRACK))
        return;
    const struct expr *all =
        expr_list(&builder->matcher->arena, EXPR_UNION, members->exprs, members->count);
    if (!all->needs && !all->nullable) {
        members->exprs[0] = all;
        members->count = 1;
    }
}

static bool build(void *closure)
{
    static const struct part *(*const builders[TASK_COUNT])(struct plan *, struct members,
                                                            const struct text_rules *) = {
        regular_part_build, regular_part_build, checked_part_build,
        longest_part_build, longest_part_build, backtracked_part_build};
    struct builder *builder = closure;
    struct matcher *matcher = builder->matcher;
    struct plan *plan = &matcher->plan;
    builder->cache = parse_cache_new(plan->arena);
    take_strings(builder);
    for (size_t i = 0, taken = 0; i < builder->count; i++)
        if (taken < matcher->strings.count && matcher->strings.indexes[taken] == i)
            taken++;
        else if (!parse_one(builder, i))
            return false;
    unite_perl_spans(builder);

    const struct match_options *options = &plan->options;
    struct text_rules rules =
        text_rules_for(plan->arena, &options->dialect, options->terminator, options->crlf);
    if (matcher->strings.count)
        add_part(matcher, string_part_build(plan, matcher->strings, &rules));
    for (enum task task = 0; task < TASK_COUNT; task++)
        for (size_t sees_cr = 0; sees_cr < 2; sees_cr++) {
            rules.crlf = options->crlf && !sees_cr;
            if (builder->exprs[sees_cr][task].count)
                add_part(matcher, builders[task](plan, builder->exprs[sees_cr][task], &rules));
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
    matcher->plan = (struct plan){.arena = &matcher->arena, .options = *options};
    if (!options->cache_size)
        matcher->plan.options.cache_size = MATCHER_DEFAULT_CACHE;
    matcher->plain = true;
    struct builder builder = {.matcher = matcher,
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

bool matcher_is_plain(const struct matcher *matcher)
{
    return matcher->plain;
}

unsigned matcher_spells(const struct matcher *matcher)
{
    return matcher->spells;
}

void matcher_explain(const struct matcher *matcher, FILE *out)
{
    matcher_explain_plan(matcher, NULL, out);
}

void matcher_explain_plan(const struct matcher *matcher, const struct pattern_names *names,
                          FILE *out)
{
    (void)names;
    if (!matcher->part_count)
        fputs("no patterns, so no line matches\n", out);
    for (size_t i = 0; i < matcher->part_count; i++)
        matcher->parts[i]->kind->explain(matcher->parts[i], &matcher->plan, out);
}

const char *match_method_name(enum match_method method)
{
    static const char *const names[] = {"literal scan", "dictionary",     "bit streams",
                                        "follow DFA",   "derivative DFA", "direct steps",
                                        "backtracker"};
    return names[bits_lowest(method)];
}
