#include "regex/select/automaton.h"

#include <stdlib.h>

#include "regex/automata/derivative.h"
#include "regex/automata/positions.h"
#include "regex/select/costs.h"

struct automaton automaton_build(struct match_plan *plan, const struct expr *const *exprs,
                                 size_t count, const struct expr *whole,
                                 const struct text_rules *rules)
{
    return automaton_over(plan, exprs, count, whole,
                          symbol_map_build(plan->arena, exprs, count, rules));
}

struct automaton automaton_over(struct match_plan *plan, const struct expr *const *exprs,
                                size_t count, const struct expr *whole,
                                const struct symbol_map *map)
{
    struct automaton automaton = {.map = map, .exprs = exprs, .count = count, .anchored = true};
    bool plain = true;
    for (size_t i = 0; i < count; i++) {
        plain &= !exprs[i]->needs;
        automaton.anchored = automaton.anchored && expr_is_anchored(exprs[i], false);
    }
    automaton.by_derivatives = !plain || plan->options.engine == ENGINE_DERIVATIVE;
    if (plain)
        automaton.graph = follow_build(plan->arena, exprs, count);
    if (plain && whole && plan_allows(plan, FAST_STREAMS))
        automaton.streams = streams_build(plan->arena, whole, automaton.map);
    plan->dfa_count++;
    return automaton;
}

void automaton_scratch_close(struct automaton_scratch *scratch)
{
    streams_free(scratch->streams);
    free(scratch->table);
    free(scratch->narrow_text.items);
    free(scratch->leads.items);
    free(scratch->narrow_bits.items);
}

void automaton_close(struct automaton_state *state)
{
    dfa_free(state->dfa);
    automaton_scratch_close(&state->own);
}

struct dfa *automaton_new_dfa(const struct automaton *automaton, struct match_context *context,
                              struct state_source *source)
{
    struct dfa *dfa = dfa_new(automaton->map, source, plan_cache_share(context->plan),
                              automaton->anchored, &context->dfa_stats);
    context->stats.used |= automaton->by_derivatives ? METHOD_DERIVATIVE_DFA : METHOD_FOLLOW_DFA;
    return context_got(context, dfa) ? dfa : NULL;
}

struct dfa *automaton_dfa(const struct automaton *automaton, struct automaton_state *state,
                          struct match_context *context)
{
    if (!state->dfa)
        state->dfa = automaton_new_dfa(
            automaton, context,
            automaton->by_derivatives ? derivative_source_new(automaton->exprs, automaton->count)
                                      : position_source_new(automaton->graph, false));
    return state->dfa;
}

struct engine_job {
    const struct automaton *automaton;
    struct automaton_state *state;
    struct match_context *context;
};

static struct automaton_scratch *scratch_of(const struct engine_job *job)
{
    return job->state->shared ? job->state->shared : &job->state->own;
}

static struct streams *streams_of(const struct engine_job *job)
{
    struct automaton_scratch *scratch = scratch_of(job);
    const struct tuning *tuning = &job->context->plan->options.tuning;
    if (!scratch->streams)
        scratch->streams = streams_new(job->automaton->streams, tuning->isa);
    job->context->stats.used |= METHOD_STREAMS;
    tuning_note(tuning, FAST_STREAMS);
    bool ready = scratch->streams && streams_use(scratch->streams, job->automaton->streams);
    return context_got(job->context, ready) ? scratch->streams : NULL;
}

static const struct narrow_kernels *kernels_of(const struct engine_job *job)
{
    return narrow_kernels(job->context->plan->options.tuning.isa);
}

static bool is_narrow(const struct engine_job *job, struct block block)
{
    return block.ascii || job->automaton->map->narrowing == NARROWING_NEEDLESS;
}

static bool can_be_narrow(const struct engine_job *job, struct block block)
{
    return is_narrow(job, block) || (job->automaton->map->narrowing == NARROWING_NEEDED &&
                                     plan_allows(job->context->plan, FAST_DECODE));
}

/* Replaces the block by its narrow text, and `*bits` by an empty bitmap for that. */
static bool make_narrow(const struct engine_job *job, struct block *block, uint64_t **bits)
{
    struct automaton_scratch *scratch = scratch_of(job);
    tuning_note(&job->context->plan->options.tuning, FAST_DECODE);
    if (!scratch->table) {
        scratch->table = context_alloc(job->context, 1, sizeof *scratch->table);
        if (!scratch->table)
            return false;
        narrow_table_fill(scratch->table, job->automaton->map);
    }
    uint8_t *text = context_text(job->context, &scratch->narrow_text, block->size);
    if (!text || !context_got(job->context, bitmap_reserve(&scratch->leads, block->size)))
        return false;
    size_t size = kernels_of(job)->narrow(scratch->table, *block, text, scratch->leads.items);
    *block = (struct block){text, size, false};
    *bits = context_bitmap(job->context, &scratch->narrow_bits, size);
    return *bits;
}

static bool mark_by_dfa(const struct engine_job *job, struct block narrow, struct span lines,
                        uint64_t *marks)
{
    struct match_context *context = job->context;
    struct dfa *dfa = automaton_dfa(job->automaton, job->state, context);
    if (plan_allows(context->plan, FAST_LANES))
        tuning_note(&context->plan->options.tuning, FAST_LANES);
    return dfa && dfa_mark_lines(dfa, context->scan, narrow.text, lines,
                                 plan_allows(context->plan, FAST_LANES), marks, context->error);
}

static bool mark_by_streams(const struct engine_job *job, struct block narrow, uint64_t *marks)
{
    struct streams *streams = streams_of(job);
    for (struct span left = {0}; streams && left.end < narrow.size;) {
        left = streams_run(streams, narrow, left.end, STREAM_LINES, marks);
        if (left.start < left.end && !mark_by_dfa(job, narrow, left, marks))
            return false;
    }
    return streams;
}

static bool streams_come_first(const struct automaton *automaton, const struct match_plan *plan)
{
    return automaton->streams && (plan_is_eager(plan) || automaton->prefers_streams ||
                                  cost_of_streams(automaton->streams) <= COST_OF_LANES);
}

static bool streams_beat_one_lane(const struct automaton *automaton, const struct match_plan *plan)
{
    return automaton->streams &&
           (plan_is_eager(plan) || cost_of_streams(automaton->streams) <= COST_OF_ONE_LANE);
}

static bool mark_by_engine(void *closure, size_t route, struct block narrow, uint64_t *marks)
{
    const struct engine_job *job = closure;
    if (streams_come_first(job->automaton, job->context->plan) == (route == 0))
        return mark_by_streams(job, narrow, marks);
    return mark_by_dfa(job, narrow, (struct span){0, narrow.size}, marks);
}

/* The plain path, which the others are checked against. */
static bool mark_line_by_line(const struct engine_job *job, struct block block, uint64_t *marks)
{
    struct dfa *dfa = automaton_dfa(job->automaton, job->state, job->context);
    for (size_t at = 0; dfa && at < block.size;) {
        struct span line = context_line(job->context, block, at);
        bool matched;
        if (!dfa_test_line(dfa, line_text(&job->automaton->map->rules, block, line), &matched,
                           job->context->error))
            return false;
        if (matched)
            bits_set(marks, line.end);
        at = line.end + 1;
    }
    return dfa;
}

bool automaton_mark(const struct automaton *automaton, struct automaton_state *state,
                    struct match_context *context, struct block block, uint64_t *marks)
{
    struct engine_job job = {automaton, state, context};
    if (!can_be_narrow(&job, block) ||
        (!automaton->streams && !plan_allows(context->plan, FAST_LANES)))
        return mark_line_by_line(&job, block, marks);
    if (!state->engines.count)
        context_init_chooser(
            context, &state->engines,
            automaton->streams && !automaton->prefers_streams && !plan_is_eager(context->plan) ? 2
                                                                                               : 1,
            CHOICE_ENGINE);
    struct block narrow = block;
    uint64_t *narrow_marks = marks;
    if ((!is_narrow(&job, block) && !make_narrow(&job, &narrow, &narrow_marks)) ||
        !slices_mark(&state->engines, context, mark_by_engine, &job, narrow, narrow_marks))
        return false;
    if (narrow_marks != marks)
        kernels_of(&job)->widen(narrow_marks, scratch_of(&job)->leads.items, block.size, marks);
    return true;
}

size_t automaton_overlap(const struct automaton *automaton, const struct match_plan *plan)
{
    bool by_streams =
        streams_beat_one_lane(automaton, plan) &&
        (automaton->map->narrowing == NARROWING_NEEDLESS || plan_allows(plan, FAST_DECODE));
    return by_streams ? UTF8_LONGEST * streams_overlap(automaton->streams) : 0;
}

static bool feed_streams(const struct engine_job *job, struct line_window window, bool *matched)
{
    if (!is_narrow(job, window.block)) {
        if (!make_narrow(job, &window.block, &(uint64_t *){NULL}))
            return false;
        window.fresh =
            job->context->scan->count_bits_between(scratch_of(job)->leads.items, 0, window.fresh);
    }
    struct streams *streams = streams_of(job);
    return streams && context_got(job->context, streams_feed(streams, window.block, window.fresh,
                                                             window.last, matched));
}

bool automaton_feed(const struct automaton *automaton, struct automaton_state *state,
                    struct match_context *context, struct line_window window, bool *matched)
{
    if (automaton_overlap(automaton, context->plan))
        return feed_streams(&(struct engine_job){automaton, state, context}, window, matched);
    struct span fresh = {window.fresh, window.block.size - 1};
    struct line piece = {window.block.text + fresh.start, fresh.end - fresh.start};
    if (window.last)
        piece = line_text(&automaton->map->rules, window.block, fresh);
    struct dfa *dfa = automaton_dfa(automaton, state, context);
    return dfa &&
           dfa_feed(dfa, &state->fed, piece, window.first, window.last, matched, context->error);
}

/* Where a match of the reversed expressions ends in the reversed text, a match begins. */
static bool starts_by_streams(const struct engine_job *job, bool crlf, struct block block,
                              text_buffer *backwards, uint64_t *starts, bool *gave_up)
{
    struct block narrow = block;
    uint64_t *bits = starts;
    if (!is_narrow(job, block) && !make_narrow(job, &narrow, &bits))
        return false;
    size_t words = bits_words(narrow.size);
    struct streams *streams = streams_of(job);
    uint8_t *text = context_text(job->context, backwards, 64 * words);
    if (!streams || !text)
        return false;
    kernels_of(job)->reverse(narrow, job->automaton->map->rules.terminator, crlf, text);
    struct span left =
        streams_run(streams, (struct block){text, 64 * words, false}, 0, STREAM_ENDS, bits);
    *gave_up = left.start < left.end;
    for (size_t i = 0, j = words; i < j--; i++) {
        uint64_t last = reverse_bits(bits[j]);
        bits[j] = reverse_bits(bits[i]);
        bits[i] = last;
    }
    if (bits != starts)
        kernels_of(job)->widen(bits, scratch_of(job)->leads.items, block.size, starts);
    return true;
}

bool automaton_mark_starts(const struct automaton *reversed, struct automaton_state *state,
                           struct match_context *context, const struct text_rules *rules,
                           struct block block, text_buffer *backwards, uint64_t *starts)
{
    struct engine_job job = {reversed, state, context};
    bool by_dfa = !streams_beat_one_lane(reversed, context->plan) || !can_be_narrow(&job, block);
    if (!by_dfa && !starts_by_streams(&job, rules->crlf, block, backwards, starts, &by_dfa))
        return false;
    for (size_t at = 0; by_dfa && at < block.size;) {
        struct span line = context_line(context, block, at);
        struct dfa *dfa = automaton_dfa(reversed, state, context);
        if (!dfa ||
            !dfa_mark_starts(dfa, line_text(rules, block, line), starts, at, context->error))
            return false;
        at = line.end + 1;
    }
    return true;
}

void automaton_explain(const struct automaton *automaton, const struct match_plan *plan, FILE *out)
{
    size_t classes = automaton->map->alphabet->count;
    if (automaton->by_derivatives)
        fprintf(out,
                "  engine: the lazy DFA over derivatives, since %s; %zu classes of characters\n",
                automaton->graph ? "it was asked for" : "& and ~ cannot be marked", classes);
    else if (automaton->streams && !streams_passes(automaton->streams))
        fputs("  engine: none is needed, since every line matches\n", out);
    else if (streams_come_first(automaton, plan))
        fprintf(
            out,
            "  engine: bit streams, since their %zu passes should cost less than a DFA; the lazy\n"
            "    DFA over follow sets takes over if it proves faster on the input\n",
            streams_passes(automaton->streams));
    else
        fprintf(
            out,
            "  engine: the lazy DFA over follow sets; %u positions, %zu classes of characters\n",
            automaton->graph->position_count, classes);
    if (automaton->streams && !streams_come_first(automaton, plan))
        fprintf(out, "    bit streams, of up to %zu passes, take over if they prove faster\n",
                streams_passes(automaton->streams));
    if (automaton->map->narrowing == NARROWING_TOO_WIDE)
        fputs(
            "    text that is not ASCII is read a line at a time, since it has too many classes\n",
            out);
}
