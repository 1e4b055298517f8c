#include "regex/select/merged.h"

#include <stdlib.h>

enum {
    SAMPLED_BLOCKS = 8,
    SAMPLING_PERIOD = 512 << 20, /* bytes, after which the input is sampled again */
};

struct merged_job {
    const struct merged *merged;
    struct merged_state *state;
    struct match_context *context;
    const struct needle_places *found; /* for the first scan, or NULL */
    bool any;                          /* the needles let some line pass */
};

void merged_close(struct merged_state *state)
{
    automaton_close(&state->automaton);
    odd_lines_close(&state->odd);
    free(state->spare.items);
    free(state->passed.bits.items);
    free(state->places.items);
    free(state->ends.items);
    packed_lines_close(&state->packed);
}

/* Samples byte frequencies. The routes are planned after the first block, and again after the last
   sampled one. */
static void study(const struct merged_job *job, struct block block)
{
    struct merged_state *state = job->state;
    state->bytes_since_sampled += block.size;
    if (state->bytes_since_sampled > SAMPLING_PERIOD && state->samples == SAMPLED_BLOCKS) {
        state->bytes_since_sampled = state->samples = 0;
        state->rarity = (struct rarity){0};
    }
    if (job->merged->set_count && state->samples < SAMPLED_BLOCKS) {
        rarity_sample(&state->rarity, block);
        if (++state->samples == SAMPLED_BLOCKS)
            state->chooser.count = 0;
    }
    if (!state->chooser.count)
        context_init_chooser(
            job->context, &state->chooser,
            merged_routes(job->merged, job->context->plan, &state->rarity, state->routes),
            CHOICE_ROUTE);
}

static bool mark_odd_lines(const struct merged_job *job, struct block block, uint64_t **marks)
{
    return odd_lines_mark(&job->state->odd, job->context, &job->merged->odd, block, marks);
}

static bool mark_by_engine(const struct merged_job *job, struct block block, uint64_t *marks)
{
    return automaton_mark(&job->merged->automaton, &job->state->automaton, job->context, block,
                          marks);
}

static bool check_candidates(const struct merged_job *job, struct block block,
                             const uint64_t *candidates, uint64_t *marks)
{
    struct packed_lines *packed = &job->state->packed;
    if (!packed_lines_fill(packed, job->context, block, candidates))
        return false;
    if (packed->block.size && !mark_by_engine(job, packed->block, packed->marks))
        return false;
    packed_lines_return_marks(packed, true, marks);
    return true;
}

static bool check_odd_lines(const struct merged_job *job, struct block block, uint64_t *marks)
{
    uint64_t *odd;
    return mark_odd_lines(job, block, &odd) && (!odd || check_candidates(job, block, odd, marks));
}

/* Leaves in `candidates`, which are zeros at first, the lines that pass all the scans. */
static bool run_scans(const struct merged_job *job, const struct route *route, struct block block,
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

static bool mark_by_needles(struct merged_job *job, const struct route *route, struct block block,
                            uint64_t *marks)
{
    struct match_context *context = job->context;
    struct merged_state *state = job->state;
    bool exact = route->scan_count == 1 && route->scans[0].exact;
    uint64_t *passed = exact ? marks : blank_bitmap_take(&state->passed, block.size);
    if (!context_got(context, passed) || !run_scans(job, route, block, passed, &job->any) ||
        (job->any && !exact && !check_candidates(job, block, passed, marks)))
        return false;
    context->stats.used |= METHOD_NEEDLES;
    tuning_note(&context->plan->options.tuning, FAST_NEEDLES);
    context_count_filtered(context, block, passed);
    if (!exact && !job->any)
        blank_bitmap_unchanged(&state->passed);
    return check_odd_lines(job, block, marks);
}

static bool mark_by_route(void *closure, size_t index, struct block block, uint64_t *marks)
{
    struct merged_job *job = closure;
    const struct route *route = &job->state->routes[index];
    return route->scan_count ? mark_by_needles(job, route, block, marks)
                             : mark_by_engine(job, block, marks);
}

bool merged_mark(const struct merged *merged, struct merged_state *state,
                 struct match_context *context, struct block block, uint64_t *marks)
{
    struct merged_job job = {.merged = merged, .state = state, .context = context};
    study(&job, block);
    return slices_mark(&state->chooser, context, mark_by_route, &job, block, marks);
}

/* A line with an odd spelling may match without any needle, so a text that has one is declined. */
static bool list_candidates(const struct merged_job *job, const struct needle_scan *scan,
                            struct block block, struct candidates *candidates)
{
    const struct needle_kernels *kernels = needle_kernels(job->context->plan->options.tuning.isa);
    uint64_t *odd;
    job->state->found.places = NULL;
    return kernels->list(scan, block, job->state->places.items, candidates) &&
           mark_odd_lines(job, block, &odd) &&
           (!odd || job->context->scan->next_bit(odd, 0, block.size) >= block.size);
}

bool merged_prescan(const struct merged *merged, struct merged_state *state,
                    struct match_context *context, struct first_pass pass,
                    struct text_flags *text_flags)
{
    bool studies = state->samples < SAMPLED_BLOCKS || state->bytes_since_sampled > SAMPLING_PERIOD;
    size_t next = state->chooser.best;
    if ((studies && !plan_is_eager(context->plan)) || !state->chooser.count ||
        !chooser_is_settled(&state->chooser) || !state->routes[next].scan_count ||
        !bitmap_reserve(&state->places, pass.size))
        return false;
    const struct needle_scan *scan = state->routes[next].scans;
    if (scan->sweeps && !pass.ends && !pass.candidates) {
        if (!bitmap_reserve(&state->ends, pass.size))
            return false;
        pass.ends = state->ends.items;
    }
    tuning_note(&context->plan->options.tuning, FAST_PRESCAN);
    state->found = (struct needle_places){state->places.items, pass.ends};
    *text_flags =
        needle_kernels(context->plan->options.tuning.isa)->prescan(scan, pass, state->places.items);
    state->prescanned = pass.size;
    return !pass.candidates ||
           list_candidates(&(struct merged_job){merged, state, .context = context}, scan,
                           (struct block){pass.from, pass.size, text_flags->ascii},
                           pass.candidates);
}

bool merged_mark_prescanned(const struct merged *merged, struct merged_state *state,
                            struct match_context *context, struct block block, uint64_t *marks,
                            bool *any)
{
    struct merged_job job = {.merged = merged,
                             .state = state,
                             .context = context,
                             .found = state->found.places ? &state->found : NULL};
    state->bytes_since_sampled += state->prescanned;
    context->stats.filtered_bytes += job.found ? 0 : state->prescanned - block.size;
    uint64_t began = chooser_begin(&state->chooser);
    bool done = mark_by_route(&job, state->chooser.best, block, marks);
    chooser_end_part(&state->chooser, state->chooser.best, began, state->prescanned);
    *any = job.any || !block.ascii;
    return done;
}

static const struct needle_scan *skimmer_for(const struct merged_job *job, size_t set,
                                             struct block line)
{
    struct merged_state *state = job->state;
    if (!state->skimmers[set].needles) {
        struct needle_scan scans[NEEDLE_WAYS];
        rarity_sample(&state->rarity, line);
        needles_aim(&job->merged->needles[set], &state->rarity, scans);
        state->skimmers[set] = scans[0];
    }
    return &state->skimmers[set];
}

bool merged_skim(const struct merged *merged, struct merged_state *state,
                 struct match_context *context, struct block line, size_t sets, skim_result *found)
{
    _Static_assert((int)MERGED_SETS <= (int)SKIM_SETS, "each set has a bit in a skim_result");
    struct merged_job job = {.merged = merged, .state = state, .context = context};
    uint64_t *marks = context_bitmap(context, &state->spare, line.size);
    uint64_t *odd;
    if (!marks || !mark_odd_lines(&job, line, &odd))
        return false;
    size_t end = line.size - 1;
    *found = SKIM_UNSURE;
    context->stats.used |= METHOD_NEEDLES;
    for (size_t i = 0; i < sets && !(odd && bits_test(odd, end)); i++) {
        const struct needle_scan *scan = skimmer_for(&job, i, line);
        needle_kernels(context->plan->options.tuning.isa)->mark(scan, line, NULL, marks);
        if (i == 0)
            context_count_filtered(context, line, marks);
        if (!bits_test(marks, end))
            *found &= ~(1U << i);
        else if (scan->exact)
            *found |= SKIM_MATCH;
        bits_clear(marks, end);
    }
    if (*found != SKIM_UNSURE)
        return true;
    bool done = mark_by_engine(&job, line, marks);
    *found |= bits_test(marks, end) ? SKIM_MATCH : 0;
    return done;
}
