#include "regex/rules/rules.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/select/merged.h"

enum {
    MOST_CANDIDATES = 1 << 14, /* that wait to be checked */
    MOST_COMPILED = 32 << 20,  /* bytes of compiled rules that a thread keeps */
    /* Costs, in bytes of a line that a rule reads in vain. */
    TRIGGER_COST = 64,        /* of one occurrence of a trigger */
    INDEX_COST = 4096,        /* of indexing one trigger again */
    PROBE_COST = 160,         /* of one probe */
    PROBE_SLACK = 16,         /* the most places at which the match around a trigger may begin */
    LEAST_SELECTED = 2 << 10, /* bytes that a rule must select to become a favourite */
    LEAST_CREDIT = 64 << 10,  /* the probe_credit from which a rule is probed */
};

/* A line that a rule may match, in a list from the last found to the first. */
struct candidate {
    struct span line;
    uint32_t next; /* its index + 1, or 0 */
};

struct rule {
    size_t last_line; /* the end + 1 of the last line that it was triggered in, while it is fired */
    uint32_t candidates;      /* the first of its list, as candidate.next */
    uint32_t round, selected; /* the last scan in which it selected lines, and their bytes */
    int32_t probe_credit;     /* the bytes that probes would have saved lately */
    struct compiled_rule {
        const struct expr *expr;
        struct automaton automaton;
        struct automaton_state state;
        size_t dfa_bytes; /* as last counted */
    } * compiled;         /* or NULL */
};

struct rules_job {
    const struct rule_list *list;
    struct rules_state *state;
    struct match_context *context;
    struct block block;
    uint64_t *marks;
    hit_list *hits;
    struct span line;  /* of the last trigger */
    struct rule *rule; /* that is being compiled */
    bool scanning;
    size_t selected; /* the bytes of the lines that the last rule matched */
    bool failed;
};

/* Frees what was compiled for the rules. Each is compiled again when it is next triggered. */
static void drop_compiled(struct rules_state *state)
{
    for (size_t i = 0; i < state->rule_count; i++)
        if (state->rules[i].compiled) {
            dfa_free(state->rules[i].compiled->state.dfa);
            state->rules[i].compiled = NULL;
        }
    arena_free(&state->compiled_arena);
    state->dfa_bytes = 0;
}

void rules_close(struct rules_state *state)
{
    drop_compiled(state);
    arena_free(&state->arena);
    arena_free(&state->index_arena);
    free(state->candidates.items);
    free(state->fired.items);
    automaton_scratch_close(&state->scratch);
    packed_lines_close(&state->packed);
    packed_lines_close(&state->left);
    odd_lines_close(&state->odd);
    free(state->lines.items);
}

static void build_state(struct match_plan *plan, void *closure)
{
    const struct rule_list *list = ((struct rules_job *)closure)->list;
    struct rules_state *state = ((struct rules_job *)closure)->state;
    state->triggers = list->triggers;
    if (!list->triggers)
        state->triggers = list->finds_triggers
                              ? triggers_find(plan->arena, list->exprs, list->count,
                                              list->text_rules, plan_is_eager(plan))
                              : ARENA_NEW(plan->arena, struct rule_triggers, list->count);
    if (list->finds_triggers)
        state->sample = ARENA_NEW(plan->arena, struct grams, 1);
    state->rules = ARENA_NEW(plan->arena, struct rule, list->count);
    state->rule_count = list->count;
}

static void build_index(struct match_plan *plan, void *closure)
{
    const struct rules_job *run = closure;
    struct rules_state *state = run->state;
    state->index = triggers_index(plan->arena, state->triggers, run->list->count, state->sample,
                                  &plan->options.tuning);
    state->wasted = 0;
    state->most_wasted += state->most_wasted + INDEX_COST * (state->index.count + 64);
}

/* All the rules read one alphabet, so they can share their scratch. */
static void build_map(struct match_plan *plan, void *closure)
{
    const struct rule_list *list = ((struct rules_job *)closure)->list;
    ((struct rules_job *)closure)->state->map =
        symbol_map_build(plan->arena, list->exprs, list->count, list->text_rules);
}

static void build_rule(struct match_plan *plan, void *closure)
{
    const struct rules_job *run = closure;
    const struct rule_list *list = run->list;
    struct rules_state *state = run->state;
    struct compiled_rule *compiled = ARENA_NEW(plan->arena, struct compiled_rule, 1);
    compiled->expr = merged_factored(plan, list->exprs[run->rule - state->rules]);
    compiled->automaton = automaton_over(plan, &compiled->expr, 1, compiled->expr, state->map);
    compiled->automaton.prefers_streams = !rule_suits_trie(compiled->expr);
    compiled->state.shared = &state->scratch;
    run->rule->compiled = compiled;
}

static bool prepare(struct rules_job *run)
{
    struct rules_state *state = run->state;
    if (!state->rules && !context_build(run->context, &state->arena, build_state, run))
        return false;
    if (!state->sample || state->wasted < state->most_wasted)
        return true;
    grams_sample(state->sample, run->block);
    state->index = (struct trigger_index){0};
    arena_free(&state->index_arena);
    return context_build(run->context, &state->index_arena, build_index, run);
}

/* A rule that selects a sixth of the block becomes a favourite. */
static void count_selected(const struct rules_job *run, struct rule *rule, size_t bytes)
{
    struct rules_state *state = run->state;
    size_t enough = run->block.size / 6 + (plan_is_eager(run->context->plan) ? 0 : LEAST_SELECTED);
    size_t before = rule->round == state->round ? rule->selected : 0;
    rule->round = state->round;
    rule->selected = (uint32_t)(before + bytes);
    if (before <= enough && before + bytes > enough && state->favourite_count < RULES_FAVOURITES &&
        plan_allows(run->context->plan, FAST_FAVOURITES))
        state->favourites[state->favourite_count++] = rule;
}

static bool report(const struct rules_job *run, struct rule *rule, struct span line)
{
    if (run->marks) {
        bits_set(run->marks, line.end);
        if (run->scanning)
            count_selected(run, rule, line.end + 1 - line.start);
        return true;
    }
    struct hit hit = {line.end, run->list->owners[rule - run->state->rules]};
    return context_got(run->context, VECTOR_PUSH(run->hits, hit));
}

/* Each DFA bounds its own cache. This bounds their sum, and the compiled rules. It may free
   `compiled`. */
static void count_dfa(const struct rules_job *run, struct compiled_rule *compiled)
{
    size_t bytes = dfa_size(compiled->state.dfa);
    run->state->dfa_bytes += bytes - compiled->dfa_bytes;
    compiled->dfa_bytes = bytes;
    if (run->state->dfa_bytes > 2 * plan_cache_share(run->context->plan) ||
        run->state->compiled_arena.total > MOST_COMPILED)
        drop_compiled(run->state);
}

static void add_credit(struct rule *rule, size_t bytes)
{
    if (rule->probe_credit < 2 * LEAST_CREDIT && bytes > PROBE_COST)
        rule->probe_credit += (int32_t)(bytes < LEAST_CREDIT ? bytes - PROBE_COST : LEAST_CREDIT);
}

/* Runs a rule on the lines that state->packed lists. */
static bool check(struct rules_job *run, struct rule *rule)
{
    struct rules_state *state = run->state;
    struct match_context *context = run->context;
    struct packed_lines *packed = &state->packed;
    run->selected = 0;
    if (!packed->lines.count)
        return true;
    run->rule = rule;
    if (!packed_lines_pack(packed, context, run->block) ||
        (!state->map && !context_build(context, &state->arena, build_map, run)) ||
        (!rule->compiled && !context_build(context, &state->compiled_arena, build_rule, run)))
        return false;
    struct compiled_rule *compiled = rule->compiled;
    assert(compiled);
    bool done = automaton_mark(&compiled->automaton, &compiled->state, context, packed->block,
                               packed->marks);
    count_dfa(run, compiled);
    for (size_t i = 0, end = 0; done && i < packed->lines.count; i++) {
        struct span line = packed->lines.items[i];
        end += line.end + 1 - line.start;
        if (bits_test(packed->marks, end - 1)) {
            done = report(run, rule, line);
            run->selected += line.end + 1 - line.start;
        } else {
            state->wasted +=
                state->triggers[rule - state->rules].count > 1 ? line.end - line.start : 0;
            add_credit(rule, line.end - line.start);
        }
    }
    return done;
}

static void offer_line(const struct rules_job *run, struct span line)
{
    span_list *lines = &run->state->packed.lines;
    lines->items[lines->count] = line;
    lines->count += !run->marks || !bits_test(run->marks, line.end);
}

/* Empties every list of candidates, even after a failure. */
static void check_candidates(struct rules_job *run)
{
    struct rules_state *state = run->state;
    span_list *lines = &state->packed.lines;
    run->failed |= !context_got(run->context, VECTOR_RESERVE(lines, state->candidates.count));
    for (size_t i = 0; i < state->fired.count; i++) {
        struct rule *rule = state->fired.items[i];
        lines->count = 0;
        for (uint32_t at = rule->candidates; at && !run->failed;
             at = state->candidates.items[at - 1].next)
            offer_line(run, state->candidates.items[at - 1].line);
        rule->candidates = 0;
        rule->last_line = 0;
        run->failed = run->failed || !check(run, rule);
    }
    state->fired.count = state->candidates.count = 0;
}

static bool add_candidate(const struct rules_job *run, struct rule *rule)
{
    struct rules_state *state = run->state;
    if (rule->last_line == run->line.end + 1)
        return true;
    if (!VECTOR_PUSH(&state->candidates, (struct candidate){run->line, rule->candidates}) ||
        (!rule->candidates && !VECTOR_PUSH(&state->fired, rule)))
        return error_no_memory(run->context->error);
    rule->candidates = (uint32_t)state->candidates.count;
    rule->last_line = run->line.end + 1;
    return true;
}

/* For a rule that is often triggered in vain on long lines, such as `key\w* = \w{20}` by "keys":
   its DFA reads a few bytes around the trigger, which usually rules the line out. */
static bool probe(const struct rules_job *run, struct rule *rule, const struct trigger *trigger,
                  struct span found, bool *possible)
{
    struct compiled_rule *compiled = rule->compiled;
    *possible = true;
    if ((rule->probe_credit < LEAST_CREDIT && !plan_is_eager(run->context->plan)) || !compiled ||
        compiled->automaton.anchored || compiled->automaton.by_derivatives ||
        trigger->reach > trigger->string.size + PROBE_SLACK ||
        !plan_allows(run->context->plan, FAST_PROBES))
        return true;
    tuning_note(&run->context->plan->options.tuning, FAST_PROBES);
    struct span begins = {found.end > trigger->reach ? found.end - trigger->reach : 0, found.start};
    uint64_t states = run->context->dfa_stats.states;
    struct dfa *dfa = automaton_dfa(&compiled->automaton, &compiled->state, run->context);
    if (!dfa || !dfa_probe(dfa, run->block, begins, possible, run->context->error))
        return false;
    if (run->context->dfa_stats.states != states)
        count_dfa(run, compiled);
    rule->probe_credit -= *possible ? LEAST_CREDIT / 16 : 0;
    return true;
}

static void find_line(struct rules_job *run, size_t at)
{
    struct match_context *context = run->context;
    if (at >= run->line.start && at < run->line.end)
        return;
    run->line = context_line(context, run->block, at);
    run->line.start =
        context->scan->line_start(run->block.text, at, run->list->text_rules->terminator);
    context->stats.passed_bytes += run->line.end + 1 - run->line.start;
}

static bool fire(struct rules_job *run, const struct trigger *trigger, struct span found)
{
    struct rule *rule = &run->state->rules[trigger->rule];
    const struct text_rules *rules = run->list->text_rules;
    if (!trigger->caseless && run->state->index.caseless &&
        memcmp(run->block.text + found.start, trigger->string.text, trigger->string.size))
        return true;
    bool possible = trigger->exact && holds_at(rules, trigger->at_start, run->block, found.start) &&
                    holds_at(rules, trigger->at_end, run->block, found.end);
    if (!trigger->exact && !probe(run, rule, trigger, found, &possible))
        return false;
    if (!possible)
        return true;
    find_line(run, found.start);
    return trigger->exact ? report(run, rule, run->line) : add_candidate(run, rule);
}

static bool is_selected(const struct rules_job *run, size_t at)
{
    return run->marks && at >= run->line.start && at < run->line.end &&
           bits_test(run->marks, run->line.end);
}

static size_t visit(void *closure, struct span found, uint32_t string)
{
    struct rules_job *run = closure;
    struct rules_state *state = run->state;
    state->wasted += TRIGGER_COST;
    /* Check only between lines, or a long line could be read once for each trigger in it. */
    if (state->candidates.count > MOST_CANDIDATES && found.start >= run->line.end)
        check_candidates(run);
    for (; string != DICTIONARY_NO_STRING && !run->failed && !is_selected(run, found.start);
         string = dictionary_next_twin(state->index.dictionary, string))
        run->failed = !fire(run, &state->index.triggers[string], found);
    return run->failed ? SIZE_MAX : is_selected(run, found.start) ? run->line.end : 0;
}

static bool run_triggered(struct rules_job *run)
{
    struct match_context *context = run->context;
    const struct dictionary *dictionary = run->state->index.dictionary;
    if (!dictionary)
        return true;
    uint64_t passed = context->stats.passed_bytes + run->block.size;
    run->scanning = true;
    run->state->round++;
    dictionary_scan(dictionary, context->plan->options.tuning.isa, run->block, visit, run);
    if (context->stats.passed_bytes > passed) /* a line may come up in each tier */
        context->stats.passed_bytes = passed;
    context->stats.filtered_bytes += run->block.size;
    context->stats.used |= METHOD_DICTIONARY;
    tuning_note(&context->plan->options.tuning, FAST_DICTIONARY);
    check_candidates(run);
    run->scanning = false;
    return !run->failed;
}

/* Runs a rule on the lines that state->lines lists. */
static bool check_listed(struct rules_job *run, struct rule *rule)
{
    const span_list *lines = &run->state->lines;
    run->state->packed.lines.count = 0;
    if (!context_got(run->context, VECTOR_RESERVE(&run->state->packed.lines, lines->count)))
        return false;
    for (size_t i = 0; i < lines->count; i++)
        offer_line(run, lines->items[i]);
    return check(run, rule);
}

/* Offers the marked lines to the rules that have no trigger, or else to those whose triggers may be
   spelled oddly. */
static bool run_untriggered(struct rules_job *run, const uint64_t *marks, bool odd)
{
    struct rules_state *state = run->state;
    if (!context_list_lines(run->context, run->block, marks, &state->lines))
        return false;
    for (size_t i = 0; state->lines.count && i < run->list->count; i++) {
        const struct rule_triggers *triggers = &state->triggers[i];
        if ((odd ? triggers->count && triggers->odd : !triggers->count) &&
            !check_listed(run, &state->rules[i]))
            return false;
    }
    return true;
}

static bool run_all(struct rules_job *run)
{
    struct rules_state *state = run->state;
    uint64_t *lines;
    if (!prepare(run) || !run_triggered(run) ||
        !odd_lines_mark(&state->odd, run->context, &state->index.odd, run->block, &lines) ||
        (lines && !run_untriggered(run, lines, true)))
        return false;
    if (state->index.rule_count == run->list->count)
        return true;
    lines = context_line_ends(run->context, &state->odd.marks, run->block);
    return lines && run_untriggered(run, lines, false);
}

/* Runs the favourites and packs the lines that they did not select. A favourite that selects less
   than an eighth of its lines is dropped. */
static bool run_favourites(struct rules_job *run)
{
    struct rules_state *state = run->state;
    uint64_t *ends = context_line_ends(run->context, &state->odd.marks, run->block);
    if (!ends || !context_list_lines(run->context, run->block, ends, &state->lines))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < state->favourite_count; i++) {
        if (!check_listed(run, state->favourites[i]))
            return false;
        state->favourites[kept] = state->favourites[i];
        kept += 8 * run->selected > state->packed.block.size;
    }
    state->favourite_count = kept;
    run->context->scan->flip_bits(ends, run->marks, run->block.size);
    return packed_lines_fill(&state->left, run->context, run->block, ends);
}

bool rules_run(const struct rule_list *list, struct rules_state *state,
               struct match_context *context, struct block block, uint64_t *marks, hit_list *hits)
{
    struct rules_job run = {
        .list = list, .state = state, .context = context, .block = block, .hits = hits};
    run.marks = marks;
    if (!marks || !state->favourite_count)
        return run_all(&run);
    tuning_note(&context->plan->options.tuning, FAST_FAVOURITES);
    if (!run_favourites(&run))
        return false;
    run.block = state->left.block;
    run.marks = state->left.marks;
    if (run.block.size && !run_all(&run))
        return false;
    packed_lines_return_marks(&state->left, true, marks);
    return true;
}
