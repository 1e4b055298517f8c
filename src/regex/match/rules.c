#include "regex/match/rules.h"

#include <stdlib.h>
#include <string.h>

enum {
    SETS_WEIGHED = 6,
    SHORTEST_TRIGGER = 3,
    LONG_ENOUGH = 16,
    MOST_READINGS = 16, /* of a block's bytes, by all attempts together */
    MOST_NFA_BYTES = 4 << 20,
};

/* A string whose presence makes an expression worth trying. */
struct trigger {
    uint32_t expr;
    const struct literal_set *set;
    bool is_whole;             /* it is all of its literal, in the same cases */
    bool both_cases, one_case; /* it has letters that take either case, or only one */
};

struct attempt {
    uint64_t line;      /* the end of it, counted from the first block, + 1 */
    struct span begins; /* the places tried; all of them if it matched */
};

struct rule {
    struct attempt last;
    struct glushkov *nfa; /* or NULL to use the DFA */
    bool prepared;
};

static bool is_one_character(const struct byteset *set)
{
    size_t size = byteset_size(set);
    return size == 1 || (size == 2 && byteset_loose_bits(set) == CASE_BIT &&
                         is_ascii_letter(byteset_next(set, 0)));
}

/* The longest part of a literal that is a string, but for ASCII case. */
static struct span string_in(const struct literal *literal)
{
    struct span best = {0};
    for (size_t start = 0, end = 0; end < literal->size; end++)
        if (!is_one_character(literal->bytes[end]))
            start = end + 1;
        else if (end + 1 - start > best.end - best.start)
            best = (struct span){start, end + 1};
    return best;
}

/* Of the sets of an expression, the one whose shortest string is longest. One near the start of the
   match is worth a few bytes more, since an attempt can then begin close to it. */
static const struct literal_set *best_set(const struct literal_set *sets, size_t count,
                                          size_t least)
{
    const struct literal_set *best = NULL;
    size_t best_worth = 0;
    for (const struct literal_set *set = sets; set < sets + count; set++) {
        size_t shortest = LONG_ENOUGH;
        for (size_t i = 0; i < set->count; i++) {
            struct span string = string_in(&set->literals[i]);
            shortest = string.end - string.start < shortest ? string.end - string.start : shortest;
        }
        bool near = set->reach != EXPR_UNBOUNDED && shortest > LONG_ENOUGH / 2;
        size_t worth = shortest + (near ? LONG_ENOUGH / 2 : 0);
        if (shortest >= least && worth > best_worth) {
            best = set;
            best_worth = worth;
        }
    }
    return best;
}

static struct pattern spell(struct arena *arena, const struct literal *literal,
                            struct trigger *trigger)
{
    struct span string = string_in(literal);
    size_t size = string.end - string.start;
    uint8_t *text = ARENA_NEW(arena, uint8_t, size);
    trigger->is_whole = size == literal->size;
    for (size_t i = 0; i < size; i++) {
        const struct byteset *set = literal->bytes[string.start + i];
        text[i] = (uint8_t)byteset_next(set, 0);
        trigger->both_cases |= byteset_size(set) == 2;
        trigger->one_case |= byteset_size(set) == 1 && is_ascii_letter(text[i]);
    }
    return (struct pattern){text, size};
}

const struct rule_index *rules_build(struct plan *plan, struct literal_finder *finder,
                                     const struct automaton *automaton,
                                     const struct expr *const *plain)
{
    struct arena *arena = plan->arena;
    struct pattern *strings = NULL;
    struct trigger *triggers = NULL;
    size_t *uncovered = NULL;
    size_t string_count = 0;
    size_t trigger_count = 0;
    size_t uncovered_count = 0;
    bool caseless = false;
    for (size_t i = 0; i < automaton->count; i++) {
        struct literal_set sets[SETS_WEIGHED];
        const struct literal_set *set =
            best_set(sets, literals_find(finder, plain[i], sets, SETS_WEIGHED),
                     plan_is_eager(plan) ? 1 : SHORTEST_TRIGGER);
        if (!set)
            ARENA_PUSH(arena, uncovered, uncovered_count, i);
        struct literal_set *kept =
            set ? memcpy(ARENA_NEW(arena, struct literal_set, 1), set, sizeof *set) : NULL;
        if (kept && plain[i] != automaton->exprs[i]) {
            kept->exact = false;
            kept->reach = EXPR_UNBOUNDED;
        }
        for (size_t j = 0; set && j < set->count; j++) {
            struct trigger trigger = {.expr = (uint32_t)i, .set = kept};
            ARENA_PUSH(arena, strings, string_count, spell(arena, &set->literals[j], &trigger));
            ARENA_PUSH(arena, triggers, trigger_count, trigger);
            caseless |= trigger.both_cases;
        }
    }
    if (!string_count)
        return NULL;
    for (size_t i = 0; i < trigger_count; i++)
        triggers[i].is_whole &= !(caseless && triggers[i].one_case);
    struct rule_index *index = ARENA_NEW(arena, struct rule_index, 1);
    *index = (struct rule_index){dictionary_build(arena, strings, string_count, caseless, NULL),
                                 triggers, uncovered, uncovered_count};
    return index;
}

void rules_close(struct rules_state *state)
{
    for (size_t i = 0; i < state->rule_count; i++)
        free(state->rules[i].nfa);
    free(state->rules);
    follow_walk_free(&state->walk);
}

struct run {
    const struct rules_job *job;
    struct block block;
    struct span line; /* of the last occurrence */
    size_t read;
    bool failed;
};

/* Where in the line a match that holds this occurrence can begin, widened to whole characters. */
static struct span possible_starts(const struct run *run, uint32_t reach, struct span found,
                                   struct line line)
{
    bool one_byte = run->block.ascii || run->job->automaton->map->rules.encoding == ENCODING_BYTES;
    uint64_t back = one_byte ? reach : (uint64_t)reach * UTF8_LONGEST;
    size_t end = found.end - run->line.start;
    struct span starts = {back < end ? end - (size_t)back : 0, found.start - run->line.start};
    starts.start = starts.start < starts.end ? starts.start : starts.end;
    while (!one_byte && starts.start && utf8_continues(line.text[starts.start]))
        starts.start--;
    while (!one_byte && starts.end < line.size && utf8_continues(line.text[starts.end]))
        starts.end++;
    return starts;
}

static bool attempt(struct run *run, uint32_t expr, struct line line, struct span begins)
{
    const struct rules_job *job = run->job;
    struct rules_state *state = job->state;
    struct rule *rule = &state->rules[expr];
    if (!rule->prepared && state->walk.graph && state->nfa_bytes < MOST_NFA_BYTES)
        rule->nfa = glushkov_new(&state->walk, expr, &state->nfa_bytes);
    rule->prepared = true;
    bool matched;
    if (!rule->nfa ||
        !glushkov_test(rule->nfa, job->automaton->map, line, begins, &matched, &run->read))
        run->failed |=
            !dfa_test(job->dfa, expr, line, begins, &matched, &run->read, job->context->error);
    return matched;
}

static bool fires(struct run *run, const struct trigger *trigger, struct span found)
{
    const struct rules_job *job = run->job;
    struct line line = line_text(&job->automaton->map->rules, run->block, run->line);
    struct attempt *last = &job->state->rules[trigger->expr].last;
    struct attempt now = {job->state->base + run->line.end + 1,
                          possible_starts(run, trigger->set->reach, found, line)};
    if (last->line == now.line && last->begins.start <= now.begins.start) {
        if (last->begins.end >= now.begins.end)
            return false;
        if (last->begins.end >= now.begins.start) /* rather than read the same text many times */
            now.begins = (struct span){last->begins.end, line.size};
    }
    bool matched = trigger->is_whole && trigger->set->exact;
    if (matched && !literals_fit(trigger->set, &job->automaton->map->rules, run->block, found))
        return false;
    matched = matched || attempt(run, trigger->expr, line, now.begins);
    if (last->line == now.line && last->begins.end == now.begins.start)
        now.begins.start = last->begins.start;
    *last = (struct attempt){now.line, matched ? (struct span){0, line.size} : now.begins};
    return matched;
}

static size_t visit(void *closure, struct span found, uint32_t string)
{
    struct run *run = closure;
    const struct rules_job *job = run->job;
    if (found.start < run->line.start || found.start >= run->line.end) {
        run->line = context_line(job->context, run->block, found.start);
        run->line.start = job->context->scan->line_start(run->block.text, found.start,
                                                         job->context->plan->options.terminator);
        job->context->stats.passed_bytes += run->line.end + 1 - run->line.start;
    }
    for (; string != DICTIONARY_NO_STRING && !run->failed;
         string = dictionary_next_twin(job->index->dictionary, string)) {
        const struct trigger *trigger = &job->index->triggers[string];
        if (job->marks && (bits_test(job->marks, run->line.end) || fires(run, trigger, found))) {
            bits_set(job->marks, run->line.end);
            return run->failed ? SIZE_MAX : run->line.end;
        }
        if (job->hits && fires(run, trigger, found) && !run->failed)
            run->failed = !context_got(
                job->context, VECTOR_PUSH(job->hits, (struct hit){run->line.end, trigger->expr}));
    }
    return run->failed || run->read / MOST_READINGS > run->block.size ? SIZE_MAX : 0;
}

static bool start(const struct rules_job *job)
{
    struct rules_state *state = job->state;
    const struct automaton *automaton = job->automaton;
    struct follow_walk walk = {0};
    bool small = automaton->graph && plan_allows(job->context->plan, FAST_GLUSHKOV);
    if (!small || context_got(job->context, follow_walk_init(&walk, automaton->graph)))
        state->rules = context_alloc(job->context, automaton->count, sizeof *state->rules);
    if (!state->rules) {
        follow_walk_free(&walk);
        return false;
    }
    state->rule_count = automaton->count;
    state->walk = walk;
    return true;
}

bool rules_run(const struct rules_job *job, struct block block, bool *gave_up)
{
    struct rules_state *state = job->state;
    struct match_context *context = job->context;
    if (!state->rules && !start(job))
        return false;
    struct run run = {.job = job, .block = block};
    uint64_t passed = context->stats.passed_bytes;
    dictionary_scan(job->index->dictionary, context->plan->options.tuning.isa, block, visit, &run);
    if (context->stats.passed_bytes > passed + block.size) /* a line may come up in each tier */
        context->stats.passed_bytes = passed + block.size;
    context->stats.filtered_bytes += block.size;
    context->stats.used |= METHOD_DICTIONARY;
    state->base += block.size;
    *gave_up = run.read / MOST_READINGS > block.size;
    return !run.failed;
}
