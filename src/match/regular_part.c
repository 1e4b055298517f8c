/* Selects lines by a recognizer. */
#include "match/part.h"
#include "match/recognizer.h"

struct regular_part {
    struct part part;
    const struct recognizer *recognizer;
};

static const struct recognizer *recognizer_of(const struct part *part)
{
    return ((const struct regular_part *)part)->recognizer;
}

static bool mark(const struct part_job *job, struct block block, uint64_t *marks)
{
    return recognizer_mark(recognizer_of(job->part), job->state, job->shop, block, marks);
}

static bool look(const struct part_job *job, struct look look, struct survey *survey)
{
    return recognizer_look(job->state, job->shop, look, survey);
}

static bool mark_looked(const struct part_job *job, struct block block, uint64_t *marks, bool *any)
{
    return recognizer_mark_looked(recognizer_of(job->part), job->state, job->shop, block, marks,
                                  any);
}

static bool which(const struct part_job *job, struct block block, hit_list *hits)
{
    return recognizer_which(recognizer_of(job->part), job->state, job->shop, block, hits);
}

static bool feed(const struct part_job *job, struct window window, bool *matched)
{
    struct recognizer_state *state = job->state;
    return automaton_feed(&recognizer_of(job->part)->automaton, &state->automaton, job->shop,
                          window, matched);
}

static void close_state(void *state)
{
    recognizer_close(state);
}

static void explain(const struct part *part, const struct plan *plan, FILE *out)
{
    fprintf(out, "lines, for %zu regular pattern%s:\n", part->count, part->count == 1 ? "" : "s");
    recognizer_explain(recognizer_of(part), plan, out);
}

const struct part *regular_part_build(struct plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct recognizer_state),
                                          .close = close_state,
                                          .explain = explain,
                                          .mark = mark,
                                          .look = look,
                                          .mark_looked = mark_looked,
                                          .which = which,
                                          .feed = feed};
    struct regular_part *regular = ARENA_NEW(plan->arena, struct regular_part, 1);
    regular->recognizer = recognizer_build(plan, exprs.exprs, exprs.indexes, exprs.count, rules,
                                           plan->options.wants_which);
    regular->part = (struct part){&kind, *rules, exprs.count,
                                  automaton_overlap(&regular->recognizer->automaton, plan)};
    return &regular->part;
}
