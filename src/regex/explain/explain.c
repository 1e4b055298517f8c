/* Shows the paper's constructions for a pattern as written. */
#include "regex/automata/follow_lists.h"
#include "regex/explain/diagram.h"
#include "regex/regex.h"

struct request {
    enum explanation form;
    const struct pattern *patterns;
    size_t count;
    struct dialect dialect;
    const struct warnings *warnings;
    FILE *out;
    struct explainer explainer;
    uint32_t group_count; /* the most that one pattern has */
};

static bool parse_all(struct request *request)
{
    struct explainer *explainer = &request->explainer;
    const struct expr **exprs = ARENA_NEW(explainer->arena, const struct expr *, request->count);
    struct parse_cache *cache = parse_cache_new(explainer->arena);
    for (size_t i = 0; i < request->count; i++) {
        struct parsed parsed;
        if (!parse_pattern(explainer->arena, cache, request->patterns[i], &request->dialect,
                           request->warnings, &parsed, explainer->error)) {
            explainer->error->pattern = i;
            return false;
        }
        exprs[i] = parsed.expr;
        if (parsed.group_count > request->group_count)
            request->group_count = parsed.group_count;
        if (!explainer_has_room(explainer, 0))
            return false;
    }
    explainer->expr = expr_list(explainer->arena, EXPR_UNION, exprs, request->count);
    return true;
}

static bool has_automaton(const struct expr *expr, enum explanation form, struct error *error)
{
    if (expr->needs & NEEDS_BUDGET)
        return error_set(error, "a pattern with back-references, recursion, conditions on groups "
                                "or verbs has no automaton to show");
    if (expr->needs & NEEDS_DERIVATIVES && form != EXPLAIN_DERIVATIVES)
        return error_set(error,
                         "a pattern with & or ~ cannot be marked; try --explain=derivatives");
    if ((expr->needs & ~(unsigned)NEEDS_DERIVATIVES) && form != EXPLAIN_FOLLOW)
        return error_set(error, "a pattern with look-around, atomic groups, \\K or \\G has no "
                                "diagram; try --explain=follow");
    if (expr->symbols > EXPR_MAX_SYMBOLS)
        return error_set(error, "the patterns have more than %d symbols", EXPR_MAX_SYMBOLS);
    return true;
}

/* Parses the patterns again, with all of their groups. */
static bool explain_with_groups(struct request *request, struct phrase *text)
{
    enum { MOST_GROUPS = 1000 };
    struct explainer *explainer = &request->explainer;
    uint32_t count = request->group_count;
    if (count > MOST_GROUPS)
        return error_set(explainer->error, "a pattern has more than %d groups, too many to show",
                         MOST_GROUPS);
    uint32_t *numbers = ARENA_NEW(explainer->arena, uint32_t, count);
    struct wanted_group *wanted = ARENA_NEW(explainer->arena, struct wanted_group, count);
    for (uint32_t i = 0; i < count; i++)
        numbers[i] = wanted[i].number = i + 1;
    request->dialect.wanted_groups = wanted;
    request->dialect.wanted_group_count = count;
    request->warnings = NULL;
    if (count > 0 && !parse_all(request))
        return false;
    if (!follow_lists_take(explainer->expr))
        return error_set(explainer->error, "this pattern runs on the backtracker, and so has no "
                                           "follow lists to show");
    return explain_follow_lists(explainer, numbers, count, text);
}

static bool explain(void *context)
{
    struct request *request = context;
    struct explainer *explainer = &request->explainer;
    bool ordered =
        request->dialect.syntax == SYNTAX_PERL || request->dialect.wanted_group_count > 0;
    request->dialect.wanted_group_count = 0;
    if (!parse_all(request) || !has_automaton(explainer->expr, request->form, explainer->error))
        return false;
    explainer->notation = notation_new(explainer->arena, &request->dialect);
    explainer->word = parse_word_characters(explainer->arena, &request->dialect);
    if (request->form == EXPLAIN_FOLLOW) {
        struct phrase text = {.arena = explainer->arena};
        bool listed = ordered || explainer->expr->needs ? explain_with_groups(request, &text)
                                                        : explain_follow_sets(explainer, &text);
        if (listed)
            fputs(phrase_finish(&text), request->out);
        return listed;
    }
    struct diagram diagram = {0};
    bool built = request->form == EXPLAIN_NFA   ? diagram_of_positions(explainer, &diagram)
                 : request->form == EXPLAIN_DFA ? diagram_of_subsets(explainer, &diagram)
                                                : diagram_of_derivatives(explainer, &diagram);
    if (built)
        diagram_print(explainer->arena, &diagram, request->out);
    return built;
}

bool explain_automaton(enum explanation form, const struct pattern *patterns, size_t count,
                       const struct dialect *dialect, const struct warnings *warnings, FILE *out,
                       struct error *error)
{
    struct arena arena = {0};
    struct request request = {
        .form = form,
        .patterns = patterns,
        .count = count,
        .dialect = parse_dialect_for(patterns, count, *dialect),
        .warnings = warnings,
        .out = out,
        .explainer = {.arena = &arena, .error = error},
    };
    bool explained = arena_try(&arena, explain, &request, error);
    follow_walk_free(&request.explainer.walk);
    if (request.explainer.source)
        request.explainer.source->destroy(request.explainer.source);
    arena_free(&arena);
    return explained;
}
