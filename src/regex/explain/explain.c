#include "regex/explain/explain.h"

#include "regex/explain/diagram.h"

struct request {
    enum explanation form;
    const struct pattern *patterns;
    size_t count;
    const struct dialect *dialect;
    const struct warnings *warnings;
    FILE *out;
    struct explainer explainer;
};

static bool parse_all(struct request *request)
{
    struct explainer *explainer = &request->explainer;
    const struct expr **exprs = ARENA_NEW(explainer->arena, const struct expr *, request->count);
    struct parse_cache *cache = parse_cache_new(explainer->arena);
    for (size_t i = 0; i < request->count; i++) {
        struct parsed parsed;
        if (!parse_pattern(explainer->arena, cache, request->patterns[i], request->dialect,
                           request->warnings, &parsed, explainer->error)) {
            explainer->error->pattern = i;
            return false;
        }
        exprs[i] = parsed.expr;
        if (!explainer_has_room(explainer, 0))
            return false;
    }
    explainer->expr = expr_list(explainer->arena, EXPR_UNION, exprs, request->count);
    return true;
}

static bool has_automaton(const struct expr *expr, enum explanation form, struct error *error)
{
    if (expr->needs & NEEDS_BACKTRACKER)
        return error_set(error, "a pattern with back-references, look-around, atomic groups, "
                                "\\K or \\G has no automaton to show");
    if (expr->needs & NEEDS_DERIVATIVES && form != EXPLAIN_DERIVATIVES)
        return error_set(error,
                         "a pattern with & or ~ cannot be marked; try --explain=derivatives");
    if (expr->symbols > EXPR_MAX_SYMBOLS)
        return error_set(error, "the patterns have more than %d symbols", EXPR_MAX_SYMBOLS);
    return true;
}

static bool explain(void *context)
{
    struct request *request = context;
    struct explainer *explainer = &request->explainer;
    if (!parse_all(request) || !has_automaton(explainer->expr, request->form, explainer->error))
        return false;
    explainer->notation = notation_new(explainer->arena, request->dialect);
    explainer->word = parse_word_characters(explainer->arena, request->dialect);
    if (request->form == EXPLAIN_FOLLOW) {
        struct phrase text = {.arena = explainer->arena};
        if (!explain_follow_sets(explainer, &text))
            return false;
        fputs(phrase_finish(&text), request->out);
        return true;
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
        form, patterns, count, dialect, warnings, out, {.arena = &arena, .error = error}};
    bool explained = arena_try(&arena, explain, &request, error);
    follow_walk_free(&request.explainer.walk);
    if (request.explainer.source)
        request.explainer.source->destroy(request.explainer.source);
    arena_free(&arena);
    return explained;
}
