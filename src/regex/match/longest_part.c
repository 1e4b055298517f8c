/* Leftmost-longest spans. An automaton of the reversed patterns finds where matches begin, unless
   a literal does, and the DFA runs forward from there for as long as it can. On some lines that
   would read the same bytes again and again; then one backward pass finds all the ends at once. */
#include <stdlib.h>

#include "regex/dfa/farthest.h"
#include "regex/match/automaton.h"
#include "regex/match/part.h"
#include "regex/prefilter/needles.h"
#include "regex/syntax/rewrite.h"

enum {
    READINGS = 4, /* of a line, before the backward pass takes over */
    SPARE_WORK = 256,
    /* The opening is given up once its false starts have read this part of the text. */
    WASTE_SHARE = 8,
    BUDGET_READINGS = 64, /* the budget, for patterns that have no backward pass */
    BUDGET_SPARE = 1 << 28,
};

struct longest_part {
    struct part part;
    struct automaton forward, backward;
    bool by_automata;
    struct needles opening;  /* literals that stand at or near the start of every match */
    struct needle_scan scan; /* for those, if it has any needles */
    bool opens_any_text;     /* and not only ASCII */
};

struct longest_state {
    struct automaton_state forward, backward;
    text_buffer backwards;
    struct chooser chooser;
    bool by_opening, opening_failed;
    size_t wasted, opened; /* bytes read from its false starts, and in all its blocks */
    bitmap starts;
    size_t work_left; /* on this line */
    bool has_ends;
    struct farthest *farthest;
    VECTOR(size_t) ends;
};

enum { ROUTE_OPENING, ROUTE_BACKWARD, ROUTES };

static bool mark_starts(void *closure, size_t route, struct block block, uint64_t *starts)
{
    const struct part_job *job = closure;
    const struct longest_part *part = (const struct longest_part *)job->part;
    struct longest_state *state = job->state;
    if (route == ROUTE_BACKWARD)
        return automaton_mark_starts(&part->backward, &state->backward, job->context,
                                     &job->part->rules, block, &state->backwards, starts);
    needle_kernels(job->context->plan->options.tuning.isa)->mark_starts(&part->scan, block, starts);
    return true;
}

static bool prepare_spans(const struct part_job *job, struct block block)
{
    const struct longest_part *part = (const struct longest_part *)job->part;
    struct longest_state *state = job->state;
    if (!part->by_automata)
        return true;
    uint64_t *starts = context_bitmap(job->context, &state->starts, block.size);
    if (!starts || !automaton_dfa(&part->forward, &state->forward, job->context))
        return false;
    struct part_job closure = *job;
    state->by_opening =
        part->scan.needles && !state->opening_failed && (block.ascii || part->opens_any_text);
    if (!state->by_opening)
        return mark_starts(&closure, ROUTE_BACKWARD, block, starts);
    state->opened += block.size;
    if (!state->chooser.count)
        chooser_reset(&state->chooser, ROUTES);
    return chooser_mark(&state->chooser, job->context, mark_starts, &closure, block, starts);
}

static bool spans_from_ends(const struct part_job *job, struct line line, size_t from,
                            struct span_search *search)
{
    const struct automaton *backward = &((const struct longest_part *)job->part)->backward;
    struct longest_state *state = job->state;
    if (!backward->graph)
        return error_set(job->context->error, "the search for spans exceeded its budget of steps");
    if (!state->farthest)
        state->farthest = farthest_new(backward->graph, backward->map);
    if (!context_got(job->context, state->farthest && VECTOR_RESERVE(&state->ends, line.size)))
        return false;
    if (!state->has_ends)
        farthest_fill(state->farthest, line, state->ends.items);
    state->has_ends = true;
    for (size_t base = search->line.start; from < line.size && search->count < search->room;) {
        size_t end = state->ends.items[from];
        if (end > from)
            search->spans[search->count++] = (struct span){base + from, base + end};
        from = end > from ? end : from + 1;
    }
    return true;
}

static bool next_spans(const struct part_job *job, struct span_search *search)
{
    const struct longest_part *part = (const struct longest_part *)job->part;
    struct longest_state *state = job->state;
    struct line line = line_text(&job->part->rules, search->block, search->line);
    if (search->from == search->line.start) {
        state->work_left = part->backward.graph ? READINGS * line.size + SPARE_WORK
                                                : BUDGET_READINGS * line.size + BUDGET_SPARE;
        state->has_ends = false;
    }
    struct dfa_spans run = {line,
                            state->starts.items,
                            search->line.start,
                            search->from - search->line.start,
                            state->work_left,
                            0};
    if (state->by_opening && run.work_left > line.size + SPARE_WORK)
        run.work_left = line.size + SPARE_WORK;
    if (part->by_automata) {
        size_t given = run.work_left;
        search->count = search->room;
        if (!dfa_longest(state->forward.dfa, &run, search->spans, &search->count,
                         job->context->error))
            return false;
        state->wasted += run.wasted;
        if (state->by_opening &&
            (!run.work_left || state->wasted > state->opened / WASTE_SHARE + SPARE_WORK)) {
            state->opening_failed = true;
            return prepare_spans(job, search->block) && next_spans(job, search);
        }
        state->work_left -= given - run.work_left;
    }
    return search->count == search->room || run.from >= line.size ||
           spans_from_ends(job, line, run.from, search);
}

static void close_state(void *opaque)
{
    struct longest_state *state = opaque;
    automaton_close(&state->forward);
    automaton_close(&state->backward);
    chooser_close(&state->chooser);
    free(state->backwards.items);
    free(state->starts.items);
    farthest_free(state->farthest);
    free(state->ends.items);
}

static void explain(const struct part *part, const struct plan *plan, FILE *out)
{
    const struct longest_part *longest = (const struct longest_part *)part;
    (void)plan;
    if (longest->by_automata)
        fprintf(out, "spans: leftmost-longest; %s where they begin, and the lazy DFA their ends\n",
                longest->scan.needles       ? "a scan for a literal finds"
                : longest->backward.streams ? "backward bit streams find"
                                            : "a backward DFA finds");
    else
        fputs("spans: leftmost-longest, by one backward pass over the follow sets\n", out);
}

/* The most characters that a match can have before one of the literals, if they are ASCII. */
static size_t slack_of(const struct literal_set *set, bool *ascii)
{
    size_t slack = 0;
    for (const struct literal *literal = set->literals; literal < set->literals + set->count;
         literal++) {
        slack = set->reach > literal->size + slack ? set->reach - literal->size : slack;
        for (size_t i = 0; i < literal->size; i++)
            *ascii &= !(literal->bytes[i]->bits[2] | literal->bytes[i]->bits[3]);
    }
    return slack;
}

static void find_opening(struct plan *plan, struct longest_part *longest, const struct expr *expr)
{
    enum { SETS = 4, MOST_SLACK = 1 };
    static const double most_starts = 1.0 / 500; /* of all offsets, by the guess */
    struct literal_finder *finder = literal_finder_new(plan->arena, &longest->part.rules);
    struct literal_set sets[SETS];
    size_t count = literals_find(finder, expr, sets, SETS);
    const struct odd_spellings *odd = literal_finder_odd(finder);
    for (const struct literal_set *set = sets; set < sets + count; set++) {
        bool ascii = true;
        size_t slack = slack_of(set, &ascii);
        if (slack > MOST_SLACK ||
            (!plan_is_eager(plan) && set->rate * (double)(slack + 1) > most_starts))
            continue;
        struct needle_scan scans[NEEDLE_WAYS];
        longest->opening =
            needles_build(plan->arena, set, &longest->part.rules, plan->options.tuning.isa);
        needles_aim(&longest->opening, &(struct rarity){0}, scans);
        longest->scan = scans[0];
        longest->opens_any_text =
            ascii && !slack && !byteset_size(&odd->always) && !byteset_size(&odd->strays);
        return;
    }
}

const struct part *longest_part_build(struct plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct longest_state),
                                          .close = close_state,
                                          .explain = explain,
                                          .prepare_spans = prepare_spans,
                                          .next_spans = next_spans};
    struct arena *arena = plan->arena;
    const struct expr **both = ARENA_NEW(arena, const struct expr *, 2);
    both[0] = expr_list(arena, EXPR_UNION, exprs.exprs, exprs.count);
    both[1] = rewrite_reversed(arena, both[0]);
    for (size_t i = 0; i < 2 && !both[i]->needs && plan_allows(plan, FAST_REWRITE); i++)
        both[i] = rewrite_simplified(arena, both[i]);
    struct text_rules bare = *rules;
    bare.crlf = false; /* lines reach these automata without their CR */
    struct longest_part *longest = ARENA_NEW(arena, struct longest_part, 1);
    longest->part = (struct part){&kind, *rules, exprs.count, 0, 0};
    longest->forward = automaton_build(plan, &both[0], 1, NULL, &bare);
    longest->backward = automaton_build(plan, &both[1], 1, both[1], &bare);
    longest->by_automata = both[0]->needs || plan_allows(plan, FAST_SPANS);
    if (!both[0]->needs && longest->by_automata && plan_allows(plan, FAST_NEEDLES))
        find_opening(plan, longest, both[0]);
    return &longest->part;
}
