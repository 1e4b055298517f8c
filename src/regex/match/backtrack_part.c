/* The two parts that use the backtracker. It sees only the lines that a relaxed form of its pattern
   has matched. */
#include <stdlib.h>

#include "regex/backtrack/backtrack.h"
#include "regex/match/part.h"
#include "regex/match/recognizer.h"
#include "regex/syntax/rewrite.h"

struct backtrack_part {
    struct part part;
    const struct backtrack_program **programs;
    const size_t *indexes;
    const struct recognizer *relaxed; /* its hits name programs */
    bool perl;
};

struct runner {
    struct backtracker *backtracker;
    struct span next; /* its first match from the last offset asked for */
};

struct backtrack_state {
    struct runner *runners;
    size_t runner_count;
    struct recognizer_state relaxed;
    hit_list candidates, spare;
    size_t winner;          /* the program that gave the last span */
    size_t first_candidate; /* of the line whose spans are asked for */
};

static const struct backtrack_part *part_of(const struct part_job *job)
{
    return (const struct backtrack_part *)job->part;
}

/* The runner of a program, turned to a line. NULL if memory ran out. */
static struct runner *start_runner(const struct part_job *job, size_t program, struct block block,
                                   struct span place)
{
    struct backtrack_state *state = job->state;
    if (!state->runners && (state->runners = calloc(job->part->count, sizeof *state->runners)))
        state->runner_count = job->part->count;
    struct runner *runner = state->runners ? &state->runners[program] : NULL;
    if (runner && !runner->backtracker)
        runner->backtracker = backtracker_new(part_of(job)->programs[program]);
    if (!runner || !runner->backtracker) {
        error_no_memory(job->context->error);
        return NULL;
    }
    struct line line = line_text(&job->part->rules, block, place);
    backtracker_start(runner->backtracker, line.text, line.size);
    job->context->stats.used |= METHOD_BACKTRACKER;
    return runner;
}

static bool find_candidates(const struct part_job *job, struct block block)
{
    struct backtrack_state *state = job->state;
    state->candidates.count = state->first_candidate = 0;
    return recognizer_which(part_of(job)->relaxed, &state->relaxed, job->context, block,
                            &state->candidates) &&
           hits_sort(job->context, &state->candidates, &state->spare);
}

/* Results go to whichever of `marks` and `hits` is not NULL. */
static bool check(const struct part_job *job, struct block block, uint64_t *marks, hit_list *hits)
{
    struct backtrack_state *state = job->state;
    struct match_context *context = job->context;
    if (!find_candidates(job, block))
        return false;
    for (size_t i = 0; i < state->candidates.count; i++) {
        struct hit hit = state->candidates.items[i];
        if (marks && bits_test(marks, hit.line_end))
            continue;
        size_t start =
            context->scan->line_start(block.text, hit.line_end, job->part->rules.terminator);
        struct runner *runner =
            start_runner(job, hit.pattern, block, (struct span){start, hit.line_end});
        enum backtrack_result result =
            runner ? backtracker_test(runner->backtracker, context->error) : BACKTRACK_FAILED;
        if (result == BACKTRACK_FAILED) {
            context->error->offset = start;
            return false;
        }
        hit.pattern = part_of(job)->indexes[hit.pattern];
        if (result == BACKTRACK_FOUND && marks)
            bits_set(marks, hit.line_end);
        if (result == BACKTRACK_FOUND && hits && !context_got(context, VECTOR_PUSH(hits, hit)))
            return false;
    }
    return true;
}

static bool mark(const struct part_job *job, struct block block, uint64_t *marks)
{
    return check(job, block, marks, NULL);
}

static bool which(const struct part_job *job, struct block block, hit_list *hits)
{
    return check(job, block, NULL, hits);
}

/* The lines have been selected already, so one pattern needs no second filter. */
static bool prepare_spans(const struct part_job *job, struct block block)
{
    return !part_of(job)->relaxed || find_candidates(job, block);
}

static bool advance(const struct part_job *job, size_t program, struct block block,
                    struct span line, size_t from, struct span *best)
{
    struct backtrack_state *state = job->state;
    bool fresh = from == line.start;
    struct runner *runner =
        fresh ? start_runner(job, program, block, line) : &state->runners[program];
    if (!runner)
        return false;
    struct span *next = &runner->next;
    if (fresh || (next->start < next->end && line.start + next->start < from)) {
        enum backtrack_result result =
            backtracker_find(runner->backtracker, from - line.start, next, job->context->error);
        if (result == BACKTRACK_FAILED)
            return false;
        if (result == BACKTRACK_NONE)
            *next = (struct span){0};
    }
    struct span found = {line.start + next->start, line.start + next->end};
    if (span_beats(found, *best, !part_of(job)->perl)) {
        *best = found;
        state->winner = program;
    }
    return true;
}

static bool next_span(const struct part_job *job, struct block block, struct span line, size_t from,
                      struct span *span)
{
    struct backtrack_state *state = job->state;
    const hit_list *candidates = &state->candidates;
    *span = (struct span){0};
    if (!part_of(job)->relaxed)
        return advance(job, 0, block, line, from, span);
    while (state->first_candidate < candidates->count &&
           candidates->items[state->first_candidate].line_end < line.end)
        state->first_candidate++;
    for (size_t i = state->first_candidate;
         i < candidates->count && candidates->items[i].line_end == line.end; i++)
        if (!advance(job, candidates->items[i].pattern, block, line, from, span))
            return false;
    return true;
}

static bool next_spans(const struct part_job *job, struct span_search *search)
{
    size_t end =
        search->line.start + line_text(&job->part->rules, search->block, search->line).size;
    for (size_t from = search->from; search->count < search->room && from < end;) {
        struct span span;
        if (!next_span(job, search->block, search->line, from, &span))
            return false;
        if (span.start == span.end)
            break;
        search->spans[search->count++] = span;
        search->pattern = part_of(job)->indexes[((struct backtrack_state *)job->state)->winner];
        from = span.end;
    }
    return true;
}

static void close_state(void *opaque)
{
    struct backtrack_state *state = opaque;
    for (size_t i = 0; i < state->runner_count; i++)
        if (state->runners[i].backtracker)
            backtracker_free(state->runners[i].backtracker);
    free(state->runners);
    recognizer_close(&state->relaxed);
    free(state->candidates.items);
    free(state->spare.items);
}

static void explain_checked(const struct part *part, const struct plan *plan, FILE *out)
{
    fprintf(out,
            "lines, for %zu pattern%s that no automaton can decide: the backtracker does, under a\n"
            "  budget, on the lines that a relaxed pattern selects\n",
            part->count, part->count == 1 ? "" : "s");
    recognizer_explain(((const struct backtrack_part *)part)->relaxed, plan, out);
}

static void explain_backtracked(const struct part *part, const struct plan *plan, FILE *out)
{
    (void)plan;
    fprintf(out, "spans: by the backtracker, %s\n",
            ((const struct backtrack_part *)part)->perl ? "in Perl's order of preference"
                                                        : "leftmost-longest, for back-references");
}

static const struct part *build(struct plan *plan, const struct part_kind *kind,
                                struct members exprs, const struct text_rules *rules)
{
    struct arena *arena = plan->arena;
    struct backtrack_part *self = ARENA_NEW(arena, struct backtrack_part, 1);
    *self = (struct backtrack_part){
        .part = {kind, *rules, exprs.count, 0, 0},
        .programs = ARENA_NEW(arena, const struct backtrack_program *, exprs.count),
        .indexes = exprs.indexes,
        .perl = plan->options.dialect.syntax == SYNTAX_PERL,
    };
    bool shortcuts = plan_allows(plan, FAST_BACKTRACK);
    struct backtrack_options options = {.encoding = rules->encoding,
                                        .word = rules->word,
                                        .perl = self->perl,
                                        .shortcuts = shortcuts,
                                        .isa = plan->options.tuning.isa};
    for (size_t i = 0; i < exprs.count; i++)
        self->programs[i] = backtrack_compile(arena, exprs.exprs[i], &options);
    if (!kind->mark && exprs.count == 1)
        return &self->part;

    const struct expr **relaxed = ARENA_NEW(arena, const struct expr *, exprs.count);
    size_t *numbers = ARENA_NEW(arena, size_t, exprs.count);
    for (size_t i = 0; i < exprs.count; i++) {
        relaxed[i] = shortcuts ? rewrite_relaxed(arena, exprs.exprs[i], &(bool){false})
                               : expr_empty(arena, CONTEXTS_ALL);
        numbers[i] = i;
    }
    self->relaxed = recognizer_build(plan, relaxed, numbers, exprs.count, rules, exprs.count > 1);
    return &self->part;
}

const struct part *checked_part_build(struct plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct backtrack_state),
                                          .close = close_state,
                                          .explain = explain_checked,
                                          .mark = mark,
                                          .which = which};
    return build(plan, &kind, exprs, rules);
}

const struct part *backtracked_part_build(struct plan *plan, struct members exprs,
                                          const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct backtrack_state),
                                          .close = close_state,
                                          .explain = explain_backtracked,
                                          .prepare_spans = prepare_spans,
                                          .next_spans = next_spans};
    return build(plan, &kind, exprs, rules);
}
