/* Selects lines by a selector, and runs its DFA through a line that is too long to hold.

   In such a line the DFA sleeps while no match is under way. Every match begins with a match of a
   short head of its pattern, so a second selector, the gate, looks for those heads in each window
   by its fast paths, and wakes the DFA only if it finds one. */
#include <stdlib.h>

#include "match/part.h"
#include "match/selector.h"

/* In characters. */
static uint32_t head_length(const struct plan *plan)
{
    return plan_is_eager(plan) ? 5 : 1024;
}

struct regular_part {
    struct part part;
    const struct selector *selector;
};

/* Few searches meet such a line, so each scanner builds its own when it does. */
struct gate {
    struct arena arena;
    struct plan plan;
    const struct regular_part *part;
    const struct selector *selector;
    struct selector_state state;
    bitmap marks;
};

struct regular_state {
    struct selector_state selector;
    struct dfa_progress progress;
    struct gate *gate;
};

static const struct selector *selector_of(const struct part *part)
{
    return ((const struct regular_part *)part)->selector;
}

static bool mark(const struct part_job *job, struct block block, uint64_t *marks)
{
    struct regular_state *state = job->state;
    return selector_mark(selector_of(job->part), &state->selector, job->shop, block, marks);
}

static bool which(const struct part_job *job, struct block block, hit_list *hits)
{
    struct regular_state *state = job->state;
    return selector_which(selector_of(job->part), &state->selector, job->shop, block, hits);
}

/* An expression of at most `room` characters, a match of which begins every match of `expr`. */
static const struct expr *head_of(struct arena *arena, const struct expr *expr, uint32_t room)
{
    if (expr_length(expr).max <= room)
        return expr;
    if (expr->kind == EXPR_REPEAT && expr->min) {
        uint32_t each = expr_length(expr->children[0]).max;
        uint32_t copies = room / each < expr->min ? room / each : expr->min;
        return copies ? expr_repeat(arena, expr->children[0], copies, copies)
                      : head_of(arena, expr->children[0], room);
    }
    if (expr->kind != EXPR_CONCAT && expr->kind != EXPR_UNION)
        return expr_empty(arena, CONTEXTS_ALL);
    const struct expr **heads = ARENA_NEW(arena, const struct expr *, expr->count);
    size_t count = 0;
    for (bool more = true; more && count < expr->count; count++) {
        heads[count] = head_of(arena, expr->children[count], room);
        more = expr->kind == EXPR_UNION || heads[count] == expr->children[count];
        room -= expr->kind == EXPR_CONCAT ? expr_length(heads[count]).max : 0;
    }
    return expr_list(arena, expr->kind, heads, count);
}

static bool build_gate(void *context)
{
    struct gate *gate = context;
    const struct automaton *automaton = &gate->part->selector->automaton;
    const struct expr **heads = ARENA_NEW(&gate->arena, const struct expr *, automaton->count);
    for (size_t i = 0; i < automaton->count; i++)
        heads[i] = head_of(&gate->arena, automaton->exprs[i], head_length(&gate->plan));
    gate->selector = selector_build(&gate->plan, heads, gate->part->selector->owners,
                                    automaton->count, &gate->part->part.rules, false);
    return true;
}

static bool gate_opens(const struct part_job *job, struct block block, bool *opens)
{
    struct regular_state *state = job->state;
    struct workshop *shop = job->shop;
    if (!state->gate)
        state->gate = workshop_alloc(shop, 1, sizeof *state->gate);
    struct gate *gate = state->gate;
    if (!gate)
        return false;
    if (!gate->selector) {
        gate->plan = (struct plan){.arena = &gate->arena, .options = shop->plan->options};
        gate->part = (const struct regular_part *)job->part;
        if (!arena_try(&gate->arena, build_gate, gate, shop->error))
            return false;
    }
    uint64_t *marks = workshop_bitmap(shop, &gate->marks, block.size);
    if (!marks || !selector_mark(gate->selector, &gate->state, shop, block, marks))
        return false;
    *opens = bits_test(marks, block.size - 1);
    return true;
}

static bool feed(const struct part_job *job, struct window window, bool *matched)
{
    struct regular_state *state = job->state;
    struct workshop *shop = job->shop;
    struct dfa_progress *progress = &state->progress;
    bool gated = plan_allows(shop->plan, FAST_STREAMS) && plan_allows(shop->plan, FAST_NEEDLES);
    if (window.first)
        *progress = (struct dfa_progress){0};
    bool awake = progress->begun || !gated;
    if (!awake && !gate_opens(job, window.block, &awake))
        return false;
    if (!awake)
        return true;
    struct line text = {window.block.text, window.block.size - 1};
    if (window.last)
        text = line_text(&job->part->rules, window.block, (struct span){0, text.size});
    size_t from = progress->begun ? window.fresh : 0;
    if (!progress->begun && !window.first) /* the first character only gives the context */
        from = text_decode(job->part->rules.encoding, text.text, text.text + text.size).size;
    struct dfa *dfa =
        automaton_dfa(&selector_of(job->part)->automaton, &state->selector.automaton, shop);
    if (!dfa || !dfa_feed(dfa, progress, text, from, window.last, shop->error))
        return false;
    *matched |= progress->matched;
    progress->begun = !gated || !dfa_is_idle(dfa, progress);
    return true;
}

static void close_state(void *opaque)
{
    struct regular_state *state = opaque;
    selector_close(&state->selector);
    if (state->gate) {
        selector_close(&state->gate->state);
        free(state->gate->marks.items);
        arena_free(&state->gate->arena);
    }
    free(state->gate);
}

static void explain(const struct part *part, const struct plan *plan, FILE *out)
{
    fprintf(out, "lines, for %zu regular pattern%s:\n", part->count, part->count == 1 ? "" : "s");
    selector_explain(selector_of(part), plan, out);
}

const struct part *regular_part_build(struct plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct regular_state),
                                          .close = close_state,
                                          .explain = explain,
                                          .mark = mark,
                                          .which = which,
                                          .feed = feed};
    struct regular_part *regular = ARENA_NEW(plan->arena, struct regular_part, 1);
    regular->part =
        (struct part){&kind, *rules, exprs.count, (head_length(plan) + 4) * UTF8_LONGEST};
    regular->selector = selector_build(plan, exprs.exprs, exprs.indexes, exprs.count, rules,
                                       plan->options.wants_which);
    return &regular->part;
}
