/* Selects lines by a recognizer. */
#include "regex/match/part.h"
#include "regex/rules/recognizer.h"

struct regular_part {
    struct part part;
    const struct recognizer *recognizer;
    bool short_matches; /* each lies whole in some piece that is skimmed */
    bool asserts;       /* a match in a piece may be none in the line */
};

static const struct recognizer *recognizer_of(const struct part *part)
{
    return ((const struct regular_part *)part)->recognizer;
}

static bool mark(const struct part_job *job, struct block block, uint64_t *marks)
{
    return recognizer_mark(recognizer_of(job->part), job->state, job->context, block, marks);
}

static bool prescan(const struct part_job *job, struct first_pass pass,
                    struct text_flags *text_flags)
{
    return recognizer_prescan(recognizer_of(job->part), job->state, job->context, pass, text_flags);
}

static bool mark_prescanned(const struct part_job *job, struct block block, uint64_t *marks,
                            bool *any)
{
    return recognizer_mark_prescanned(recognizer_of(job->part), job->state, job->context, block,
                                      marks, any);
}

static bool which(const struct part_job *job, struct block block, hit_list *hits)
{
    return recognizer_which(recognizer_of(job->part), job->state, job->context, block, hits);
}

static bool feed(const struct part_job *job, struct line_window window, bool *matched)
{
    return recognizer_feed(recognizer_of(job->part), job->state, job->context, window, matched);
}

static skim_result skim(const struct part_job *job, struct block piece)
{
    const struct regular_part *regular = (const struct regular_part *)job->part;
    size_t sets = regular->short_matches ? 1 : recognizer_whole(regular->recognizer)->set_count;
    skim_result found;
    if (!recognizer_skim(regular->recognizer, job->state, job->context, piece, sets, &found))
        return SKIM_UNSURE;
    if (found & SKIM_MATCH)
        return regular->asserts ? SKIM_UNSURE : SKIM_MATCH;
    return regular->short_matches ? 0 : found;
}

static void close_state(void *state)
{
    recognizer_close(state);
}

static void explain(const struct part *part, const struct match_plan *plan, FILE *out)
{
    fprintf(out, "lines, for %zu regular pattern%s:\n", part->count, part->count == 1 ? "" : "s");
    recognizer_explain(recognizer_of(part), plan, out);
}

static bool has_assertion(const struct expr *expr)
{
    for (size_t i = 0; i < expr->count; i++)
        if (has_assertion(expr->children[i]))
            return true;
    return expr->kind == EXPR_EMPTY && expr->contexts != CONTEXTS_ALL;
}

/* An overlap also holds the character on either side of a match or literal. */
static void plan_skimming(struct regular_part *regular)
{
    enum { SHORT_MATCH = 256 };
    const struct merged *merged = recognizer_whole(regular->recognizer);
    if (!merged || !merged->set_count || merged->automaton.exprs[0]->needs)
        return;
    size_t longest = expr_length(merged->automaton.exprs[0]).max;
    regular->asserts = has_assertion(merged->automaton.exprs[0]);
    regular->short_matches = longest <= SHORT_MATCH;
    regular->part.skim_overlap =
        (regular->short_matches ? longest + 3 : LITERAL_LONGEST + 3) * UTF8_LONGEST;
}

const struct part *regular_part_build(struct match_plan *plan, struct members exprs,
                                      const struct text_rules *rules)
{
    static const struct part_kind kind = {.state_size = sizeof(struct recognizer_state),
                                          .close = close_state,
                                          .explain = explain,
                                          .mark = mark,
                                          .prescan = prescan,
                                          .mark_prescanned = mark_prescanned,
                                          .which = which,
                                          .feed = feed,
                                          .skim = skim};
    struct regular_part *regular = ARENA_NEW(plan->arena, struct regular_part, 1);
    regular->recognizer = recognizer_build(plan, exprs.exprs, exprs.indexes, exprs.count, rules,
                                           plan->options.wants_which);
    regular->part =
        (struct part){&kind, *rules, exprs.count, recognizer_overlap(regular->recognizer, plan), 0};
    plan_skimming(regular);
    return &regular->part;
}
