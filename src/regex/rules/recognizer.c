#include "regex/rules/recognizer.h"

#include <stdlib.h>

#include "regex/automata/positions.h"

enum { SETUP_PER_SYMBOL = 400 }; /* nanoseconds of search before the second way is built */

struct group_state {
    struct arena arena;
    struct chooser to_mark, to_which;
    const struct merged *merged;
    struct merged_state merged_state;
    struct rules_state rules;
    /* A second merged automaton, whose last state in a line tells which rules matched. */
    struct automaton tagged;
    struct dfa *tagged_dfa;
    bool few_match; /* under a quarter of the last block matched */
    bitmap lines;
    struct packed_lines left;
};

struct group_job {
    const struct rule_group *group;
    struct group_state *state;
    struct match_context *context;
    const uint8_t *text; /* the offsets in `hits` count from here */
    hit_list *hits;
};

void recognizer_close(struct recognizer_state *state)
{
    for (size_t i = 0; i < RECOGNIZER_GROUPS; i++) {
        struct group_state *group = state->groups[i];
        if (!group)
            continue;
        merged_close(&group->merged_state);
        rules_close(&group->rules);
        dfa_free(group->tagged_dfa);
        free(group->lines.items);
        packed_lines_close(&group->left);
        arena_free(&group->arena);
        free(group);
    }
    free(state->matching.items);
}

static void init_chooser(const struct group_job *job, struct chooser *chooser, size_t count)
{
    /* Nanoseconds for each byte. A way that is this fast is kept without trying the other. */
    double hope = job->group->list.finds_triggers ? 0.25 : 0.5;
    context_init_chooser(job->context, chooser, count, CHOICE_RULES);
    chooser_expect_warming(chooser, SETUP_PER_SYMBOL * job->group->symbols, hope);
}

static bool start_job(struct group_job *job, const struct recognizer *recognizer,
                      struct recognizer_state *state, struct match_context *context, size_t group)
{
    *job = (struct group_job){
        .group = &recognizer->groups[group], .state = state->groups[group], .context = context};
    if (job->state)
        return true;
    job->state = state->groups[group] = context_alloc(context, 1, sizeof *job->state);
    if (!job->state)
        return false;
    job->state->merged = job->group->merged;
    job->state->few_match = job->group->merged && job->group->merged->set_count;
    init_chooser(job, &job->state->to_mark, job->group->to_mark.count);
    init_chooser(job, &job->state->to_which, job->group->to_which.count);
    return true;
}

static void build_merged(struct match_plan *plan, void *closure)
{
    const struct group_job *job = closure;
    const struct rule_list *list = &job->group->list;
    job->state->merged = merged_build(plan, list->exprs, list->count, list->text_rules);
}

static bool have_merged(struct group_job *job)
{
    return job->state->merged || context_build(job->context, &job->state->arena, build_merged, job);
}

static bool mark_by_way(void *closure, size_t way, struct block block, uint64_t *marks)
{
    struct group_job *job = closure;
    struct group_state *state = job->state;
    if (job->group->to_mark.items[way] == WAY_APART)
        return rules_run(&job->group->list, &state->rules, job->context, block, marks, NULL);
    return have_merged(job) &&
           merged_mark(state->merged, &state->merged_state, job->context, block, marks);
}

static bool mark_group(struct group_job *job, struct block block, uint64_t *marks)
{
    if (job->group->to_mark.count == 1)
        return mark_by_way(job, 0, block, marks);
    return slices_mark(&job->state->to_mark, job->context, mark_by_way, job, block, marks);
}

/* If earlier groups have selected a third of the lines, this group gets only the other lines. */
static bool mark_what_is_left(struct group_job *job, struct block block, uint64_t *marks)
{
    struct packed_lines *left = &job->state->left;
    const struct scan_kernels *scan = job->context->scan;
    size_t selected = scan->count_bits(marks, block.size);
    if (!selected)
        return mark_group(job, block, marks);
    uint64_t *ends = context_line_ends(job->context, &job->state->lines, block);
    if (!ends)
        return false;
    if (3 * selected < scan->count_bits(ends, block.size))
        return mark_group(job, block, marks);
    scan->flip_bits(ends, marks, block.size);
    if (!packed_lines_fill(left, job->context, block, ends) ||
        (left->block.size && !mark_group(job, left->block, left->marks)))
        return false;
    packed_lines_return_marks(left, true, marks);
    return true;
}

bool recognizer_mark(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block block, uint64_t *marks)
{
    struct group_job job;
    for (size_t i = 0; i < recognizer->group_count; i++)
        if (!start_job(&job, recognizer, state, context, i) ||
            !(i ? mark_what_is_left : mark_group)(&job, block, marks))
            return false;
    return true;
}

static void build_tagged(struct match_plan *plan, void *closure)
{
    const struct group_job *job = closure;
    const struct rule_list *list = &job->group->list;
    const struct expr **exprs = ARENA_NEW(plan->arena, const struct expr *, list->count + 1);
    for (size_t i = 0; i < list->count; i++)
        exprs[i] = position_tagged(plan->arena, merged_trimmed(plan, list->exprs[i]), (uint32_t)i);
    const struct expr **all = exprs + list->count;
    *all = merged_factored(plan, expr_list(plan->arena, EXPR_UNION, exprs, list->count));
    job->state->tagged =
        automaton_over(plan, all, 1, NULL,
                       symbol_map_build(plan->arena, list->exprs, list->count, list->text_rules));
}

static bool which_in_line(const struct group_job *job, struct block block, struct span line)
{
    const struct rule_list *list = &job->group->list;
    struct state last;
    if (!dfa_last_state(job->state->tagged_dfa, line_text(list->text_rules, block, line), &last,
                        job->context->error))
        return false;
    for (size_t i = 0; i < last.count; i++) {
        const struct charset *tags = job->state->tagged.graph->positions[last.members[i]].symbol;
        for (const struct char_range *range = tags->ranges; range < tags->ranges + tags->count;
             range++)
            for (uint32_t tag = range->first; tag <= range->last; tag++)
                if (!VECTOR_PUSH(job->hits,
                                 (struct hit){line.end, list->owners[tag - POSITION_TAG]}))
                    return error_no_memory(job->context->error);
    }
    return true;
}

/* Selecting lines is much quicker than the tagged DFA, so if few match they are selected first. */
static bool which_by_tags(struct group_job *job, struct block block)
{
    struct group_state *state = job->state;
    struct match_context *context = job->context;
    uint64_t *lines = state->few_match ? context_bitmap(context, &state->lines, block.size)
                                       : context_line_ends(context, &state->lines, block);
    if (!lines || (state->few_match && !mark_group(job, block, lines)))
        return false;
    tuning_note(&context->plan->options.tuning, FAST_TAGS);
    size_t matching = 0;
    for (size_t end = 0; (end = bits_next(lines, end, block.size)) < block.size; end++) {
        if (!state->tagged.graph && !context_build(context, &state->arena, build_tagged, job))
            return false;
        if (!state->tagged_dfa)
            state->tagged_dfa = automaton_new_dfa(&state->tagged, context,
                                                  position_source_new(state->tagged.graph, true));
        size_t start =
            context->scan->line_start(block.text, end, job->group->list.text_rules->terminator);
        size_t hits = job->hits->count;
        if (!state->tagged_dfa || !which_in_line(job, block, (struct span){start, end}))
            return false;
        matching += job->hits->count > hits ? end + 1 - start : 0;
    }
    state->few_match = matching < block.size / 4;
    return true;
}

static bool which_by_way(void *closure, size_t way, struct block slice, uint64_t *marks)
{
    struct group_job *job = closure;
    size_t first = job->hits->count;
    bool done = job->group->to_which.items[way] == WAY_MERGED
                    ? which_by_tags(job, slice)
                    : rules_run(&job->group->list, &job->state->rules, job->context, slice, marks,
                                job->hits);
    for (size_t i = first; i < job->hits->count; i++)
        job->hits->items[i].line_end += (size_t)(slice.text - job->text);
    return done;
}

static bool which_of_one(const struct recognizer *recognizer, struct recognizer_state *state,
                         struct match_context *context, struct block block, hit_list *hits)
{
    uint64_t *marks = context_bitmap(context, &state->matching, block.size);
    if (!marks || !recognizer_mark(recognizer, state, context, block, marks))
        return false;
    for (size_t end = 0; (end = bits_next(marks, end, block.size)) < block.size; end++)
        if (!VECTOR_PUSH(hits, (struct hit){end, recognizer->groups[0].list.owners[0]}))
            return error_no_memory(context->error);
    return true;
}

bool recognizer_which(const struct recognizer *recognizer, struct recognizer_state *state,
                      struct match_context *context, struct block block, hit_list *hits)
{
    if (recognizer->pattern_count == 1)
        return which_of_one(recognizer, state, context, block, hits);
    for (size_t i = 0; i < recognizer->group_count; i++) {
        struct group_job job;
        if (!start_job(&job, recognizer, state, context, i))
            return false;
        job.text = block.text;
        job.hits = hits;
        if (!slices_mark(&job.state->to_which, context, which_by_way, &job, block, NULL))
            return false;
    }
    return true;
}

bool recognizer_prescan(const struct recognizer *recognizer, struct recognizer_state *state,
                        struct match_context *context, struct first_pass pass,
                        struct text_flags *text_flags)
{
    struct group_state *group = state->groups[0];
    return group && recognizer->group_count == 1 && chooser_is_settled(&group->to_mark) &&
           recognizer->groups[0].to_mark.items[group->to_mark.best] == WAY_MERGED &&
           merged_prescan(group->merged, &group->merged_state, context, pass, text_flags);
}

bool recognizer_mark_prescanned(const struct recognizer *recognizer, struct recognizer_state *state,
                                struct match_context *context, struct block block, uint64_t *marks,
                                bool *any)
{
    (void)recognizer;
    struct group_state *group = state->groups[0];
    uint64_t began = chooser_begin(&group->to_mark);
    bool done =
        merged_mark_prescanned(group->merged, &group->merged_state, context, block, marks, any);
    chooser_end_part(&group->to_mark, group->to_mark.best, began, group->merged_state.prescanned);
    return done;
}

size_t recognizer_overlap(const struct recognizer *recognizer, const struct match_plan *plan)
{
    size_t most = 0;
    for (size_t i = 0; i < recognizer->group_count; i++) {
        const struct merged *merged = recognizer->groups[i].merged;
        size_t overlap = merged ? automaton_overlap(&merged->automaton, plan) : 0;
        most = overlap > most ? overlap : most;
    }
    return most;
}

bool recognizer_feed(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct line_window window, bool *matched)
{
    struct group_job job;
    for (size_t i = 0; !*matched && i < recognizer->group_count; i++)
        if (!start_job(&job, recognizer, state, context, i) || !have_merged(&job) ||
            !automaton_feed(&job.state->merged->automaton, &job.state->merged_state.automaton,
                            context, window, matched))
            return false;
    return true;
}

bool recognizer_skim(const struct recognizer *recognizer, struct recognizer_state *state,
                     struct match_context *context, struct block line, size_t sets,
                     skim_result *found)
{
    struct group_job job;
    return start_job(&job, recognizer, state, context, 0) &&
           merged_skim(job.state->merged, &job.state->merged_state, context, line, sets, found);
}
