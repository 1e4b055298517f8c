/* The two parts that use finders: one selects lines, and the other finds spans and groups.

   Patterns that are small together share one finder. Otherwise each has its own, which in a long
   list sees only the lines that a relaxed form of its pattern has matched. */
#include <stdlib.h>

#include "regex/match/part.h"
#include "regex/rules/recognizer.h"
#include "regex/spans/span_finder.h"
#include "regex/syntax/rewrite.h"

enum { MOST_SHARED_SYMBOLS = 4096, MOST_UNFILTERED = 6 };

struct span_part {
    struct part part;
    struct members members;
    enum goal goal;
    bool shared;
    size_t backtracked;               /* how many patterns need the backtracker */
    const struct recognizer *relaxed; /* a prefilter whose hits index `members`; or NULL */
};

struct span_part_state {
    struct finder_pool pool;
    struct finder_slot {
        struct span_finder *finder;
        size_t resume; /* after an empty match, the offset in the line at which to go on */
    } * slots;
    struct recognizer_state relaxed;
    bitmap passed;
    size_t unfiltered_blocks;
    struct packed_lines packed;
    hit_list candidates, spare;
    size_t next_candidate;
};

static const struct span_part *part_of(const struct part_job *job)
{
    return (const struct span_part *)job->part;
}

/* NULL if memory ran out. */
static struct span_finder *make_finder(const struct part_job *job, size_t index)
{
    const struct span_part *part = part_of(job);
    struct span_part_state *state = job->state;
    if (!state->slots)
        state->slots = context_alloc(job->context, part->part.count, sizeof *state->slots);
    if (!state->slots)
        return NULL;
    struct finder_target target = {part->members.exprs + index,
                                   part->members.groups + index,
                                   part->shared ? part->part.count : 1,
                                   &part->part.rules,
                                   part->goal,
                                   part->shared || !part->relaxed};
    return state->slots[index].finder = finder_new(&state->pool, job->context, target);
}

static inline struct span_finder *finder_of(const struct part_job *job, size_t index)
{
    const struct span_part_state *state = job->state;
    return state->slots && state->slots[index].finder ? state->slots[index].finder
                                                      : make_finder(job, index);
}

static bool prepare(const struct part_job *job, struct block block)
{
    struct span_part_state *state = job->state;
    const struct span_part *part = part_of(job);
    if (part->shared || !part->relaxed) {
        for (size_t i = 0; i < (part->shared ? 1 : part->part.count); i++)
            if (!finder_of(job, i) || !finder_prepare(finder_of(job, i), block))
                return false;
        return true;
    }
    state->candidates.count = state->next_candidate = 0;
    return recognizer_which(part_of(job)->relaxed, &state->relaxed, job->context, block,
                            &state->candidates) &&
           hits_sort(job->context, &state->candidates, &state->spare);
}

static size_t finders(const struct part_job *job, size_t line_end, const struct hit **hits)
{
    static const struct hit all[MOST_UNFILTERED] = {{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}};
    struct span_part_state *state = job->state;
    if (!part_of(job)->relaxed) {
        *hits = all;
        return job->part->count;
    }
    while (state->next_candidate < state->candidates.count &&
           state->candidates.items[state->next_candidate].line_end < line_end)
        state->next_candidate++;
    size_t first = state->next_candidate;
    while (state->next_candidate < state->candidates.count &&
           state->candidates.items[state->next_candidate].line_end == line_end)
        state->next_candidate++;
    if (first < state->next_candidate)
        *hits = state->candidates.items + first;
    return state->next_candidate - first;
}

/* Where results go: one of the two is NULL. */
struct answer {
    uint64_t *marks;
    hit_list *hits;
};

/* Tests the line `place` of `block`, and reports a match as the line `origin`. */
static bool check_line(const struct part_job *job, size_t index, struct block block,
                       struct span place, struct span origin, struct answer answer)
{
    if (answer.marks && bits_test(answer.marks, origin.end))
        return true;
    struct span_finder *finder = finder_of(job, index);
    bool found;
    if (!finder)
        return false;
    finder_start(finder, line_text(&job->part->rules, block, place), place.start);
    if (!finder_find(finder, 0, &found)) {
        job->context->error->offset = origin.start;
        return false;
    }
    if (found && answer.marks)
        bits_set(answer.marks, origin.end);
    struct hit hit = {origin.end, part_of(job)->members.indexes[index]};
    return !found || !answer.hits || context_got(job->context, VECTOR_PUSH(answer.hits, hit));
}

static bool find_all(const struct part_job *job, struct block block, struct bulk_output wanted,
                     bool *done)
{
    struct span_finder *finder = finder_of(job, 0);
    return finder && finder_find_all(finder, block, wanted, done);
}

/* Runs on each packed line the finders whose relaxed patterns match it. */
static bool check_packed(const struct part_job *job, struct answer answer)
{
    const struct packed_lines *packed = &((struct span_part_state *)job->state)->packed;
    if (!prepare(job, packed->block))
        return false;
    for (size_t i = 0, at = 0; i < packed->lines.count; i++) {
        struct span origin = packed->lines.items[i];
        struct span place = {at, at + origin.end - origin.start};
        const struct hit *hits = &(struct hit){0};
        size_t count = part_of(job)->shared ? 1 : finders(job, place.end, &hits);
        for (size_t k = 0; k < count; k++)
            if (!check_line(job, hits[k].pattern, packed->block, place, origin, answer))
                return false;
        at = place.end + 1;
    }
    return true;
}

/* Skips an unselective prefilter for 15 blocks, if the span DFA can take whole blocks. */
static bool check(const struct part_job *job, struct block block, struct answer answer)
{
    enum { UNFILTERED_BLOCKS = 15, LEAST_SAMPLE = 16 << 10 };
    const struct span_part *part = part_of(job);
    struct span_part_state *state = job->state;
    struct packed_lines *packed = &state->packed;
    bool done = false;
    if (state->unfiltered_blocks && answer.marks) {
        state->unfiltered_blocks--;
        if (!find_all(job, block, (struct bulk_output){.marks = answer.marks}, &done))
            return false;
    }
    if (done)
        return true;
    uint64_t *passed = context_bitmap(job->context, &state->passed, block.size);
    if (!passed || !recognizer_mark(part->relaxed, &state->relaxed, job->context, block, passed) ||
        !packed_lines_fill(packed, job->context, block, passed))
        return false;
    if (!packed->lines.count)
        return true;
    if (part->shared && answer.marks &&
        !find_all(job, packed->block, (struct bulk_output){.marks = packed->marks}, &done))
        return false;
    bool sampled = block.size >= LEAST_SAMPLE || plan_is_eager(job->context->plan);
    state->unfiltered_blocks =
        done && sampled && packed->block.size > block.size / 32 * 31 ? UNFILTERED_BLOCKS : 0;
    if (done)
        packed_lines_return_marks(packed, true, answer.marks);
    return done || check_packed(job, answer);
}

static bool mark(const struct part_job *job, struct block block, uint64_t *marks)
{
    return check(job, block, (struct answer){marks, NULL});
}

static bool which(const struct part_job *job, struct block block, hit_list *hits)
{
    return check(job, block, (struct answer){NULL, hits});
}

/* Whether `expr` is a plain ^...$, so that each line which it selects is one span. */
static bool takes_whole_lines(const struct expr *expr)
{
    return !expr->needs && expr_is_anchored(expr, false) && expr_is_anchored(expr, true);
}

static bool next_spans(const struct part_job *job, struct span_search *search)
{
    const struct match_options *options = &job->context->plan->options;
    const struct span_part *part = part_of(job);
    size_t base = search->line.start;
    struct line line = line_text(&job->part->rules, search->block, search->line);
    search->pattern = part->members.indexes[search->finder];
    if (part->relaxed && plan_allows(job->context->plan, FAST_SPANS) &&
        takes_whole_lines(part->members.exprs[search->finder])) {
        if (search->fresh && (line.size || options->wants_empty))
            search->spans[search->count++] = (struct span){base, base + line.size};
        return true;
    }
    struct span_finder *finder = finder_of(job, search->finder);
    if (!finder)
        return false;
    size_t *resume = &((struct span_part_state *)job->state)->slots[search->finder].resume;
    if (search->fresh) {
        finder_start(finder, line, base);
        *resume = 0;
    }
    size_t from = search->from - base > *resume ? search->from - base : *resume;
    for (bool found; search->count < search->room && from < line.size + options->wants_empty;) {
        if (!finder_find(finder, from, &found))
            return false;
        if (!found)
            break;
        size_t start = finder->match[SLOT_START];
        size_t end = from = finder->match[SLOT_END];
        if (start >= end) {
            const uint8_t *limit = line.text + line.size + 1;
            from += text_decode(job->part->rules.encoding, line.text + from, limit).size;
            if (!options->wants_empty)
                continue;
            *resume = from;
            start = end;
        }
        if (options->group_count)
            finder_groups(finder, base, search->groups + search->count * options->group_count);
        search->spans[search->count++] = (struct span){base + start, base + end};
    }
    return true;
}

static void close_state(void *opaque)
{
    struct span_part_state *state = opaque;
    finder_pool_close(&state->pool);
    free(state->slots);
    recognizer_close(&state->relaxed);
    free(state->passed.items);
    packed_lines_close(&state->packed);
    free(state->candidates.items);
    free(state->spare.items);
}

static void explain_engines(const struct span_part *self, const struct match_plan *plan, FILE *out)
{
    if (self->backtracked < self->part.count && plan_allows(plan, FAST_SPANS))
        fputs("  the span DFA over follow lists runs from each start; a line on which that is slow "
              "gets\n"
              "    one backward pass instead, so the time is linear\n",
              out);
    else if (self->backtracked < self->part.count)
        fputs("  one backward pass over the follow lists, in linear time\n", out);
    if (self->backtracked)
        fprintf(
            out,
            "  the backtracker, under a budget, for %zu pattern%s that automata alone cannot run\n",
            self->backtracked, self->backtracked == 1 ? "" : "s");
}

static void explain_checked(const struct part *part, const struct match_plan *plan, FILE *out)
{
    const struct span_part *self = (const struct span_part *)part;
    fprintf(out, "lines, for %zu pattern%s that follow sets alone cannot decide:\n", part->count,
            part->count == 1 ? "" : "s");
    explain_engines(self, plan, out);
    fputs("  on the lines that a relaxed pattern selects, by:\n", out);
    recognizer_explain(self->relaxed, plan, out);
}

static void explain_spans(const struct part *part, const struct match_plan *plan, FILE *out)
{
    const struct span_part *self = (const struct span_part *)part;
    fprintf(out, "spans%s: %s\n", plan->options.group_count ? " and groups" : "",
            self->goal == GOAL_LONGEST ? "leftmost-longest" : "in Perl's order of preference");
    if (!self->shared)
        fprintf(out, "  each pattern runs by itself%s\n",
                self->relaxed ? ", on the lines that it may match" : "");
    if (!self->relaxed && !self->backtracked && plan_allows(plan, FAST_SPANS))
        fputs(
            "  starts: unless ^ fixes them, by a scan for an opening literal or for first bytes,\n"
            "    or by the reversed pattern, whichever proves fastest on the input\n",
            out);
    explain_engines(self, plan, out);
}

/* Whether one finder can run all the patterns. \K and \G depend on where their own pattern's last
   match ended, so a pattern with them needs its own. So does one for finder_needs_only_starts,
   or the DFA would run through its count from the starts of the other patterns too. */
static bool can_share(const struct span_part *self, const struct match_plan *plan)
{
    uint64_t symbols = 0;
    for (size_t i = 0; i < self->members.count; i++) {
        const struct expr *expr = self->members.exprs[i];
        symbols += expr->symbols;
        if (self->goal != GOAL_ANY && expr->needs & (NEEDS_KEEP | NEEDS_RESUME))
            return false;
        if (self->members.count <= MOST_UNFILTERED && finder_needs_only_starts(plan, expr))
            return false;
        for (size_t k = 0; k < plan->options.group_count; k++)
            if (self->members.groups[i][k].count > 1)
                return false;
    }
    return !self->backtracked && symbols <= MOST_SHARED_SYMBOLS;
}

/* A shared finder cannot say which pattern matched. `anonymous` means that nobody will ask. */
static struct span_part *build(struct match_plan *plan, struct members exprs,
                               const struct text_rules *rules, enum goal goal, bool anonymous)
{
    struct arena *arena = plan->arena;
    struct span_part *self = ARENA_NEW(arena, struct span_part, 1);
    *self = (struct span_part){{.rules = *rules, .count = exprs.count}, exprs, .goal = goal};
    for (size_t i = 0; i < exprs.count; i++)
        self->backtracked += !follow_lists_take(exprs.exprs[i]);
    self->shared = exprs.count == 1 || (anonymous && can_share(self, plan));
    plan->dfa_count += 1 + self->shared; /* the span DFA, and one for its starts */
    if (goal != GOAL_ANY &&
        (self->shared || (!self->backtracked && exprs.count <= MOST_UNFILTERED)))
        return self;

    const struct expr **relaxed = ARENA_NEW(arena, const struct expr *, exprs.count);
    size_t *numbers = ARENA_NEW(arena, size_t, exprs.count);
    for (size_t i = 0; i < exprs.count; i++) {
        relaxed[i] = plan_allows(plan, FAST_BACKTRACK) || !exprs.exprs[i]->needs
                         ? rewrite_relaxed(arena, exprs.exprs[i], &(bool){false})
                         : expr_empty(arena, CONTEXTS_ALL);
        numbers[i] = i;
    }
    self->relaxed = recognizer_build(plan, relaxed, numbers, exprs.count, rules, !self->shared);
    return self;
}

const struct part *checked_part_build(struct match_plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct span_part_state),
                                          .close = close_state,
                                          .explain = explain_checked,
                                          .mark = mark,
                                          .which = which};
    struct span_part *self = build(plan, exprs, rules, GOAL_ANY, !plan->options.wants_which);
    self->part.kind = &kind;
    return &self->part;
}

const struct part *span_part_build(struct match_plan *plan, struct members exprs,
                                   const struct text_rules *rules, bool alone)
{
    bool perl = plan->options.dialect.syntax == SYNTAX_PERL;
    struct span_part *self = build(plan, exprs, rules, perl ? GOAL_PREFERRED : GOAL_LONGEST,
                                   alone || (!perl && !plan->options.group_count));
    struct part_kind *kind = ARENA_NEW(plan->arena, struct part_kind, 1);
    *kind = (struct part_kind){.state_size = sizeof(struct span_part_state),
                               .close = close_state,
                               .explain = explain_spans,
                               .prepare_spans = prepare,
                               .finders = self->shared ? NULL : finders,
                               .next_spans = next_spans,
                               .find_all = self->shared ? find_all : NULL};
    self->part.kind = kind;
    return &self->part;
}
