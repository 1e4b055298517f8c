#include "regex/match/recognizer.h"

#include <stdlib.h>

#include "regex/automata/positions.h"

enum {
    SAMPLED_BLOCKS = 8,
    SAMPLING_PERIOD = 512 << 20, /* bytes, after which the input may have changed its nature */
};

struct job {
    const struct recognizer *recognizer;
    struct recognizer_state *state;
    struct match_context *context;
    const struct needle_places *found; /* for the first scan, or NULL */
    bool any;                          /* the needles let some line pass */
};

void recognizer_close(struct recognizer_state *state)
{
    automaton_close(&state->automaton);
    free(state->odd.items);
    free(state->spare.items);
    free(state->matching.items);
    free(state->passed.bits.items);
    free(state->places.items);
    free(state->ends.items);
    packed_lines_close(&state->packed);
    rules_close(&state->rules);
    if (state->rest)
        recognizer_close(state->rest);
    free(state->rest);
    dfa_free(state->collector);
}

/* Aims the needles at the first block, and again once several have been sampled. */
static void study(const struct job *job, struct block block)
{
    struct recognizer_state *state = job->state;
    state->bytes_since_sampled += block.size;
    if (state->bytes_since_sampled > SAMPLING_PERIOD && state->samples == SAMPLED_BLOCKS) {
        state->bytes_since_sampled = state->samples = 0;
        state->rarity = (struct rarity){0};
    }
    if (job->recognizer->set_count && state->samples < SAMPLED_BLOCKS) {
        rarity_sample(&state->rarity, block);
        if (++state->samples == SAMPLED_BLOCKS)
            state->chooser.count = 0;
    }
    if (!state->chooser.count)
        context_init_chooser(
            job->context, &state->chooser,
            recognizer_routes(job->recognizer, job->context->plan, &state->rarity, state->routes),
            CHOICE_ROUTE);
}

/* Marks the lines that the literals cannot speak for, in a bitmap of the state's. `*marks` is left
   NULL if there cannot be any. */
static bool mark_odd_lines(const struct job *job, struct block block, uint64_t **marks)
{
    struct match_context *context = job->context;
    struct byteset odd = job->recognizer->odd.always;
    *marks = NULL;
    if (block.ascii)
        return true;
    if (byteset_size(&job->recognizer->odd.strays) &&
        !context->scan->is_utf8(block.text, block.size))
        byteset_add_all(&odd, &job->recognizer->odd.strays);
    if (!byteset_size(&odd))
        return true;
    bitmap *places = &job->state->spare;
    *marks = context_bitmap(context, &job->state->odd, block.size);
    if (!*marks || !context_got(context, bitmap_reserve(places, block.size)))
        return false;
    struct byte_test test = byte_test_for(&odd);
    context->scan->mark_test(block.text, bits_words(block.size), &test, places->items);
    context->scan->mark_lines(block.text, block.size, places->items,
                              context->plan->options.terminator, false, *marks);
    return true;
}

static bool mark_by_engine(const struct job *job, struct block block, uint64_t *marks)
{
    return automaton_mark(&job->recognizer->automaton, &job->state->automaton, job->context, block,
                          marks);
}

static bool check_candidates(const struct job *job, struct block block, const uint64_t *candidates,
                             uint64_t *marks)
{
    struct packed_lines *packed = &job->state->packed;
    if (!packed_lines_fill(packed, job->context, block, candidates))
        return false;
    if (packed->block.size && !mark_by_engine(job, packed->block, packed->marks))
        return false;
    packed_lines_return_marks(packed, true, marks);
    return true;
}

static bool check_odd_lines(const struct job *job, struct block block, uint64_t *marks)
{
    uint64_t *odd;
    return mark_odd_lines(job, block, &odd) && (!odd || check_candidates(job, block, odd, marks));
}

/* Leaves in `candidates`, which are zeros at first, the lines that pass all the scans. */
static bool run_scans(const struct job *job, const struct route *route, struct block block,
                      uint64_t *candidates, bool *any)
{
    const struct needle_kernels *kernels = needle_kernels(job->context->plan->options.tuning.isa);
    *any = kernels->mark(&route->scans[0], block, job->found, candidates);
    for (size_t i = 1; *any && i < route->scan_count; i++) {
        uint64_t *more = context_bitmap(job->context, &job->state->spare, block.size);
        if (!more)
            return false;
        *any = kernels->mark(&route->scans[i], block, NULL, more);
        for (size_t word = 0; word < bits_words(block.size); word++)
            candidates[word] &= more[word];
    }
    return true;
}

static bool mark_by_needles(struct job *job, const struct route *route, struct block block,
                            uint64_t *marks)
{
    struct match_context *context = job->context;
    struct recognizer_state *state = job->state;
    bool exact = route->scan_count == 1 && route->scans[0].exact;
    uint64_t *passed = exact ? marks : blank_bitmap_take(&state->passed, block.size);
    if (!context_got(context, passed) || !run_scans(job, route, block, passed, &job->any) ||
        (job->any && !exact && !check_candidates(job, block, passed, marks)))
        return false;
    context->stats.used |= METHOD_NEEDLES;
    context_count_filtered(context, block, passed);
    if (!exact && !job->any)
        blank_bitmap_unchanged(&state->passed);
    return check_odd_lines(job, block, marks);
}

static struct recognizer_state *state_of_rest(const struct job *job)
{
    if (!job->state->rest)
        job->state->rest = context_alloc(job->context, 1, sizeof *job->state->rest);
    return job->state->rest;
}

static bool run_rules(const struct job *job, struct block block, uint64_t *marks, hit_list *hits,
                      bool *gave_up)
{
    const struct automaton *automaton = &job->recognizer->automaton;
    struct dfa *dfa = automaton_dfa(automaton, &job->state->automaton, job->context);
    struct rules_job rules = {
        job->recognizer->index, &job->state->rules, automaton, dfa, job->context, marks, hits};
    return dfa && rules_run(&rules, block, gave_up);
}

static bool mark_by_rules(const struct job *job, struct block block, uint64_t *marks)
{
    const struct recognizer *rest = job->recognizer->rest;
    bool gave_up;
    if (!run_rules(job, block, marks, NULL, &gave_up))
        return false;
    if (gave_up)
        return mark_by_engine(job, block, marks);
    return check_odd_lines(job, block, marks) &&
           (!rest || (state_of_rest(job) &&
                      recognizer_mark(rest, job->state->rest, job->context, block, marks)));
}

static bool mark_by_route(void *closure, size_t index, struct block block, uint64_t *marks)
{
    struct job *job = closure;
    const struct route *route = &job->state->routes[index];
    if (route->kind == ROUTE_NEEDLES)
        return mark_by_needles(job, route, block, marks);
    return route->kind == ROUTE_RULES ? mark_by_rules(job, block, marks)
                                      : mark_by_engine(job, block, marks);
}

bool recognizer_mark(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block block, uint64_t *marks)
{
    struct job job = {.recognizer = recognizer, .state = state, .context = context};
    study(&job, block);
    return chooser_mark(&state->chooser, context, mark_by_route, &job, block, marks);
}

bool recognizer_prescan(struct recognizer_state *state, const struct match_context *context,
                        struct first_pass pass, struct text_flags *text_flags)
{
    bool studies = state->samples < SAMPLED_BLOCKS || state->bytes_since_sampled > SAMPLING_PERIOD;
    size_t next = state->chooser.best;
    if ((studies && !plan_is_eager(context->plan)) || !state->chooser.count ||
        chooser_choose(&state->chooser, &(size_t){0}) != next ||
        state->routes[next].kind != ROUTE_NEEDLES || !bitmap_reserve(&state->places, pass.size))
        return false;
    const struct needle_scan *scan = state->routes[next].scans;
    if (scan->sweeps && !pass.ends) {
        if (!bitmap_reserve(&state->ends, pass.size))
            return false;
        pass.ends = state->ends.items;
    }
    state->found = (struct needle_places){state->places.items, pass.ends};
    *text_flags =
        needle_kernels(context->plan->options.tuning.isa)->prescan(scan, pass, state->places.items);
    return true;
}

bool recognizer_mark_prescanned(const struct recognizer *recognizer, struct recognizer_state *state,
                                struct match_context *context, struct block block, uint64_t *marks,
                                bool *any)
{
    struct job job = {
        .recognizer = recognizer, .state = state, .context = context, .found = &state->found};
    state->bytes_since_sampled += block.size;
    uint64_t began = chooser_begin(&state->chooser);
    bool done = mark_by_route(&job, state->chooser.best, block, marks);
    chooser_end_part(&state->chooser, state->chooser.best, began, block.size);
    *any = job.any || !block.ascii;
    return done;
}

static const struct needle_scan *skimmer_for(const struct job *job, size_t set, struct block line)
{
    struct recognizer_state *state = job->state;
    if (!state->skimmers[set].needles) {
        struct needle_scan scans[NEEDLE_WAYS];
        rarity_sample(&state->rarity, line);
        needles_aim(&job->recognizer->needles[set], &state->rarity, scans);
        state->skimmers[set] = scans[0];
    }
    return &state->skimmers[set];
}

bool recognizer_skim(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block line, size_t sets, clues *found)
{
    _Static_assert((int)RECOGNIZER_SETS <= (int)CLUE_SIGNS, "each set is a sign");
    struct job job = {.recognizer = recognizer, .state = state, .context = context};
    uint64_t *marks = context_bitmap(context, &state->matching, line.size);
    uint64_t *odd;
    if (!marks || !mark_odd_lines(&job, line, &odd))
        return false;
    size_t end = line.size - 1;
    *found = CLUE_DOUBT;
    context->stats.used |= METHOD_NEEDLES;
    for (size_t i = 0; i < sets && !(odd && bits_test(odd, end)); i++) {
        const struct needle_scan *scan = skimmer_for(&job, i, line);
        needle_kernels(context->plan->options.tuning.isa)->mark(scan, line, NULL, marks);
        if (i == 0)
            context_count_filtered(context, line, marks);
        if (!bits_test(marks, end))
            *found &= ~(1U << i);
        else if (scan->exact)
            *found |= CLUE_MATCH;
        bits_clear(marks, end);
    }
    if (*found != CLUE_DOUBT)
        return true;
    bool done = mark_by_engine(&job, line, marks);
    *found |= bits_test(marks, end) ? CLUE_MATCH : 0;
    return done;
}

static bool add_hit(const struct job *job, hit_list *hits, size_t line_end, size_t expr)
{
    return context_got(job->context,
                       VECTOR_PUSH(hits, (struct hit){line_end, job->recognizer->owners[expr]}));
}

/* Each expression has its own end marker, so one pass over the line tells them all. */
static bool which_by_markers(const struct job *job, struct line line, size_t end, hit_list *hits)
{
    const struct automaton *automaton = &job->recognizer->automaton;
    struct dfa **collector = &job->state->collector;
    if (!*collector)
        *collector =
            automaton_new_dfa(automaton, job->context, position_source_new(automaton->graph, true));
    struct state last;
    if (!*collector || !dfa_last_state(*collector, line, &last, job->context->error))
        return false;
    for (size_t i = 0; i < last.count; i++)
        if (!add_hit(job, hits, end, last.members[i] - automaton->graph->position_count))
            return false;
    return true;
}

static bool which_in_line(const struct job *job, struct block block, struct span place,
                          hit_list *hits)
{
    const struct automaton *automaton = &job->recognizer->automaton;
    struct line line = line_text(&automaton->map->rules, block, place);
    if (!automaton->by_derivatives)
        return which_by_markers(job, line, place.end, hits);
    struct dfa *dfa = automaton_dfa(automaton, &job->state->automaton, job->context);
    for (uint32_t i = 0; dfa && i < automaton->count; i++) {
        bool matched;
        if (!dfa_test_line(dfa, i, line, &matched, job->context->error) ||
            (matched && !add_hit(job, hits, place.end, i)))
            return false;
    }
    return dfa;
}

static bool which_in_marked(const struct job *job, struct block block, const uint64_t *marks,
                            hit_list *hits)
{
    uint8_t terminator = job->context->plan->options.terminator;
    for (size_t end = 0; (end = bits_next(marks, end, block.size)) < block.size; end++) {
        struct span line = {job->context->scan->line_start(block.text, end, terminator), end};
        if (job->recognizer->automaton.count == 1 ? !add_hit(job, hits, end, 0)
                                                  : !which_in_line(job, block, line, hits))
            return false;
    }
    return true;
}

bool recognizer_which(const struct recognizer *recognizer, struct recognizer_state *state,
                      struct match_context *context, struct block block, hit_list *hits)
{
    struct job job = {.recognizer = recognizer, .state = state, .context = context};
    bool gave_up = true;
    size_t first = hits->count;
    if (recognizer->index && !run_rules(&job, block, NULL, hits, &gave_up))
        return false;
    for (size_t i = first; i < hits->count; i++)
        hits->items[i].pattern = recognizer->owners[hits->items[i].pattern];
    uint64_t *marks;
    if (gave_up) {
        marks = context_bitmap(context, &state->matching, block.size);
        return marks && recognizer_mark(recognizer, state, context, block, marks) &&
               which_in_marked(&job, block, marks, hits);
    }
    return mark_odd_lines(&job, block, &marks) &&
           (!marks || which_in_marked(&job, block, marks, hits)) &&
           (!recognizer->rest ||
            (state_of_rest(&job) &&
             recognizer_which(recognizer->rest, state->rest, context, block, hits)));
}
