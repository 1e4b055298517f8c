/* Leftmost-longest spans of patterns with & or ~, which have no follow lists. A DFA of the reversed
   patterns finds where matches begin, and another runs forward from there for as long as it can.
   That can read the same bytes again and again, so it has a budget. */
#include <stdlib.h>

#include "regex/match/part.h"
#include "regex/select/automaton.h"
#include "regex/syntax/rewrite.h"

enum { BUDGET_READINGS = 64, BUDGET_SPARE = 1 << 28 };

struct longest_part {
    struct part part;
    struct automaton forward, backward;
};

struct longest_state {
    struct automaton_state forward, backward;
    text_buffer backwards;
    bitmap starts;
    /* On this line. */
    size_t work_left;
    struct span next; /* the next match that is not empty, or both SIZE_MAX */
    size_t resume;    /* just past the last empty one */
};

static bool prepare_spans(const struct part_job *job, struct block block)
{
    const struct longest_part *part = (const struct longest_part *)job->part;
    struct longest_state *state = job->state;
    uint64_t *starts = context_bitmap(job->context, &state->starts, block.size);
    return starts && automaton_dfa(&part->forward, &state->forward, job->context) &&
           automaton_mark_starts(&part->backward, &state->backward, job->context, &job->part->rules,
                                 block, &state->backwards, starts);
}

static bool find_next(const struct part_job *job, struct line line, size_t base, size_t from)
{
    struct longest_state *state = job->state;
    struct dfa_spans run = {line, state->starts.items, base, from - base,
                            .work_left = state->work_left};
    size_t count = 1;
    state->next = (struct span){SIZE_MAX, SIZE_MAX};
    if (!dfa_longest(state->forward.dfa, &run, &state->next, &count, job->context->error))
        return false;
    state->work_left = run.work_left;
    return count || run.from >= line.size ||
           error_set(job->context->error, "the search for spans exceeded its budget of steps");
}

/* A marked start before the next match that is not empty is an empty match. */
static bool next_spans(const struct part_job *job, struct span_search *search)
{
    struct longest_state *state = job->state;
    struct line line = line_text(&job->part->rules, search->block, search->line);
    size_t base = search->line.start;
    size_t limit = base + line.size + 1;
    if (search->fresh) {
        state->work_left = BUDGET_READINGS * line.size + BUDGET_SPARE;
        state->resume = 0;
        if (!find_next(job, line, base, base))
            return false;
    }
    search->pattern = SIZE_MAX;
    for (size_t from = search->from; search->count < search->room;) {
        if (state->next.start < from && !find_next(job, line, base, from))
            return false;
        struct span span = state->next;
        if (job->context->plan->options.wants_empty) {
            size_t empty =
                bits_next(state->starts.items, from > state->resume ? from : state->resume, limit);
            if (empty < span.start && empty < limit) {
                span = (struct span){empty, empty};
                state->resume = empty + 1;
            }
        }
        if (span.start == SIZE_MAX)
            break;
        search->spans[search->count++] = span;
        from = span.end;
    }
    return true;
}

static void close_state(void *opaque)
{
    struct longest_state *state = opaque;
    automaton_close(&state->forward);
    automaton_close(&state->backward);
    free(state->backwards.items);
    free(state->starts.items);
}

static void explain(const struct part *part, const struct match_plan *plan, FILE *out)
{
    (void)part, (void)plan;
    fputs("spans: leftmost-longest, under a budget; a backward DFA over derivatives finds where "
          "they\n"
          "  begin, and a forward one their ends\n",
          out);
}

const struct part *longest_part_build(struct match_plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct longest_state),
                                          .close = close_state,
                                          .explain = explain,
                                          .prepare_spans = prepare_spans,
                                          .next_spans = next_spans};
    const struct expr **both = ARENA_NEW(plan->arena, const struct expr *, 2);
    both[0] = expr_list(plan->arena, EXPR_UNION, exprs.exprs, exprs.count);
    both[1] = rewrite_reversed(plan->arena, both[0]);
    struct text_rules bare = *rules;
    bare.crlf = false; /* lines reach these automata without their CR */
    struct longest_part *longest = ARENA_NEW(plan->arena, struct longest_part, 1);
    longest->part = (struct part){.kind = &kind, .rules = *rules, .count = exprs.count};
    longest->forward = automaton_build(plan, &both[0], 1, NULL, &bare);
    longest->backward = automaton_build(plan, &both[1], 1, NULL, &bare);
    return &longest->part;
}
