/* Puts each question about a block to the parts of a matcher, and joins their answers. */
#include <stdlib.h>
#include <string.h>

#include "regex/match/matcher_inside.h"

struct scanner *scanner_new(const struct matcher *matcher)
{
    struct scanner *scanner = calloc(1, sizeof *scanner);
    if (!scanner)
        return NULL;
    scanner->matcher = matcher;
    scanner->context.plan = &matcher->plan;
    scanner->context.scan = scan_kernels(matcher->plan.options.tuning.isa);
    for (size_t i = 0; i < matcher->part_count; i++) {
        const struct part *part = matcher->parts[i];
        void *state = calloc(1, part->kind->state_size);
        if (!state) {
            scanner_free(scanner);
            return NULL;
        }
        scanner->jobs[scanner->job_count++] = (struct part_job){part, state, &scanner->context};
    }
    return scanner;
}

void scanner_free(struct scanner *scanner)
{
    if (!scanner)
        return;
    EACH_JOB (job, scanner) {
        job->part->kind->close(job->state);
        free(job->state);
        free(scanner->long_lines[job - scanner->jobs].window.items);
    }
    packed_lines_close(&scanner->packed);
    free(scanner->spare_marks.items);
    free(scanner->spare_hits.items);
    free(scanner->next_matches.items);
    free(scanner->next_groups.items);
    free(scanner->spare_groups.items);
    free(scanner->around_cut.items);
    for (size_t i = 0; i < VIEW_COUNT; i++)
        free(scanner->views[i].items);
    free(scanner);
}

/* Asks one part one question. `answer` is the marks or the hits, or NULL for spare ones. */
typedef bool question(struct scanner *scanner, const struct part_job *job, struct block block,
                      void *answer);

static bool ask_marks(struct scanner *scanner, const struct part_job *job, struct block block,
                      void *answer)
{
    uint64_t *marks =
        answer ? answer : context_bitmap(job->context, &scanner->spare_marks, block.size);
    return !job->part->kind->mark || (marks && job->part->kind->mark(job, block, marks));
}

static bool ask_which(struct scanner *scanner, const struct part_job *job, struct block block,
                      void *answer)
{
    scanner->spare_hits.count = 0;
    return !job->part->kind->which ||
           job->part->kind->which(job, block, answer ? answer : &scanner->spare_hits);
}

static bool ask_for_spans(struct scanner *scanner, const struct part_job *job, struct block block,
                          void *answer)
{
    (void)scanner, (void)answer;
    return !job->part->kind->prepare_spans || job->part->kind->prepare_spans(job, block);
}

/* An engine that reads many lines at once cannot say which one was too much for it, so they are
   tried again one by one. */
static size_t line_at_fault(struct scanner *scanner, const struct part_job *job, question *ask,
                            struct block block)
{
    for (size_t at = 0, end; at < block.size; at = end) {
        end = context_line(job->context, block, at).end + 1;
        if (!ask(scanner, job, (struct block){block.text + at, end - at, block.ascii}, NULL))
            return at;
    }
    return 0;
}

/* Drops the part's answers for the empty lines that fill the gaps of the view. */
static bool ask_about_view(struct scanner *scanner, const struct part_job *job, question *ask,
                           struct block block, void *answer)
{
    uint8_t terminator = job->part->rules.terminator;
    struct block view = block;
    bool done = view_make(scanner, job, &view) && ask(scanner, job, view, answer);
    for (size_t at = 0; ask == ask_marks && (at = bits_next(answer, at, block.size)) < block.size;
         at++)
        if (block.text[at] != terminator)
            bits_clear(answer, at);
    if (ask == ask_which) {
        hit_list *hits = answer;
        size_t kept = 0;
        for (size_t i = 0; i < hits->count; i++)
            if (block.text[hits->items[i].line_end] == terminator)
                hits->items[kept++] = hits->items[i];
        hits->count = kept;
    }
    return done;
}

static bool ask_all(struct scanner *scanner, question *ask, struct block block, void *answer)
{
    struct error *error = scanner->context.error;
    view_prepare(scanner, block);
    EACH_JOB (job, scanner)
        if (block.size &&
            !(view_hides(scanner, job) ? ask_about_view(scanner, job, ask, block, answer)
                                       : ask(scanner, job, block, answer))) {
            if (scanner->matcher->has_budget && error->offset == ERROR_NOWHERE)
                error->offset = line_at_fault(scanner, job, ask, block);
            return false;
        }
    return true;
}

/* The same for the packed lines. */
static bool ask_packed(struct scanner *scanner, question *ask, void *answer)
{
    const struct packed_lines *packed = &scanner->packed;
    if (ask_all(scanner, ask, packed->block, answer))
        return true;
    size_t *offset = &scanner->context.error->offset;
    const struct span *line = packed->lines.items;
    for (; *offset != ERROR_NOWHERE && *offset > line->end - line->start; line++)
        *offset -= line->end + 1 - line->start;
    *offset += *offset != ERROR_NOWHERE ? line->start : 0;
    return false;
}

bool scanner_mark(struct scanner *scanner, struct block block, uint64_t *marks, struct error *error)
{
    scanner->context.error = error;
    return ask_all(scanner, ask_marks, block, marks);
}

bool scanner_prescan(struct scanner *scanner, struct first_pass pass, struct text_flags *text_flags)
{
    if (!scanner->matcher->takes_pieces || scanner->matcher->hides_leading ||
        !plan_allows(scanner->context.plan, FAST_PRESCAN))
        return false;
    size_t marking = 0;
    EACH_JOB (job, scanner)
        marking += job->part->kind->mark != NULL;
    if (pass.candidates && marking > 1)
        return false;
    /* A lack of memory is reported by the usual way, which the caller takes next. */
    scanner->context.error = &scanner->ignored;
    EACH_JOB (job, scanner)
        if (job->part->kind->prescan && job->part->kind->prescan(job, pass, text_flags)) {
            scanner->prescanner = job;
            tuning_note(&scanner->context.plan->options.tuning, FAST_PRESCAN);
            return true;
        }
    return false;
}

bool scanner_mark_prescanned(struct scanner *scanner, struct block block, uint64_t *marks,
                             bool *any, struct error *error)
{
    scanner->context.error = error;
    view_prepare(scanner, block);
    if (scanner->present)
        return *any = scanner_mark(scanner, block, marks, error);
    const struct part_job *prescanner = scanner->prescanner;
    if (!prescanner->part->kind->mark_prescanned(prescanner, block, marks, any))
        return false;
    EACH_JOB (job, scanner)
        if (job != prescanner && job->part->kind->mark) {
            *any = true;
            if (!ask_marks(scanner, job, block, marks))
                return false;
        }
    return true;
}

bool scanner_marks_most(const struct scanner *scanner, struct block block, const uint64_t *marks)
{
    size_t marked = scanner->context.scan->count_bits(marks, block.size);
    return marked * scanner->line_size > block.size / 4 * 3;
}

bool scanner_pack(struct scanner *scanner, struct block block, const uint64_t *marks)
{
    struct packed_lines *packed = &scanner->packed;
    if (!packed_lines_fill(packed, &scanner->context, block, marks))
        return false;
    if (packed->lines.count)
        scanner->line_size = packed->block.size / packed->lines.count;
    return true;
}

/* Lines that are not marked must never be the ones to exhaust a budget. */
bool scanner_narrow(struct scanner *scanner, struct block block, uint64_t *marks,
                    struct error *error)
{
    struct packed_lines *packed = &scanner->packed;
    scanner->context.error = error;
    if (scanner->matcher->has_budget || !scanner_marks_most(scanner, block, marks)) {
        if (!scanner_pack(scanner, block, marks) || !ask_packed(scanner, ask_marks, packed->marks))
            return false;
        packed_lines_return_marks(packed, false, marks);
        return true;
    }
    uint64_t *all = context_bitmap(&scanner->context, &scanner->spare_marks, block.size);
    if (!all || !ask_all(scanner, ask_marks, block, all))
        return false;
    for (size_t i = 0; i < bits_words(block.size); i++)
        marks[i] &= all[i];
    return true;
}

bool scanner_prepare_spans(struct scanner *scanner)
{
    return ask_packed(scanner, ask_for_spans, NULL);
}

bool scanner_which(struct scanner *scanner, struct block block, const uint64_t *marks,
                   hit_list *hits, struct error *error)
{
    scanner->context.error = error;
    hits->count = 0;
    if (!scanner_pack(scanner, block, marks) || !ask_packed(scanner, ask_which, hits) ||
        !hits_sort(&scanner->context, hits, &scanner->spare_hits))
        return false;
    const struct span *line = scanner->packed.lines.items;
    for (size_t i = 0, start = 0; i < hits->count; i++) {
        for (; start + (line->end - line->start) < hits->items[i].line_end; line++)
            start += line->end + 1 - line->start;
        hits->items[i].line_end = line->end;
    }
    return true;
}

void scanner_add_stats(const struct scanner *scanner, struct match_stats *stats)
{
    const struct match_context *context = &scanner->context;
    stats->used |=
        context->stats.used | (context->dfa_stats.stepped_directly ? METHOD_DIRECT_STEPS : 0);
    stats->filtered_bytes += context->stats.filtered_bytes;
    stats->passed_bytes += context->stats.passed_bytes;
    stats->dfa_states += context->dfa_stats.states;
    stats->state_steps += context->dfa_stats.state_steps;
    stats->cache_flushes += context->dfa_stats.flushes;
    stats->span_steps += context->stats.span_steps;
    choice_log_add(&stats->choices, &context->choices);
}
