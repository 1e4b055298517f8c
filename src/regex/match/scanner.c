/* Puts each question about a block to the parts of a matcher, and joins their answers. */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "regex/match/matcher_inside.h"

static const double PACKING_COST = 15; /* nanoseconds for each line */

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
    }
    packed_lines_close(&scanner->packed);
    free(scanner->spare_marks.items);
    free(scanner->spare_hits.items);
    free(scanner->long_line.window.items);
    free(scanner->around_cut.items);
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

static bool ask_all(struct scanner *scanner, question *ask, struct block block, void *answer)
{
    struct error *error = scanner->context.error;
    EACH_JOB (job, scanner)
        if (block.size && !ask(scanner, job, block, answer)) {
            if (!scanner->matcher->plain && error->offset == ERROR_NOWHERE)
                error->offset = line_at_fault(scanner, job, ask, block);
            return false;
        }
    return true;
}

/* The same for the gathered lines. */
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
    if (!scanner->matcher->plain || !plan_allows(scanner->context.plan, FAST_PRESCAN))
        return false;
    EACH_JOB (job, scanner)
        if (job->part->kind->prescan && job->part->kind->prescan(job, pass, text_flags)) {
            scanner->prescanner = job;
            return true;
        }
    return false;
}

bool scanner_mark_prescanned(struct scanner *scanner, struct block block, uint64_t *marks,
                             bool *any, struct error *error)
{
    scanner->context.error = error;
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

/* Lines that are not marked must not be the ones to exhaust a budget. */
static bool packing_pays(const struct scanner *scanner, struct block block, const uint64_t *marks)
{
    double lines = (double)scanner->context.scan->count_bits(marks, block.size);
    double spared = ((double)block.size - lines * scanner->line_size) * scanner->byte_cost;
    return !scanner->matcher->plain || scanner->line_size == 0 || lines * PACKING_COST < spared;
}

bool scanner_narrow(struct scanner *scanner, struct block block, uint64_t *marks,
                    struct error *error)
{
    struct packed_lines *packed = &scanner->packed;
    scanner->context.error = error;
    bool packs = packing_pays(scanner, block, marks);
    uint64_t *all =
        packs ? NULL : context_bitmap(&scanner->context, &scanner->spare_marks, block.size);
    if (packs ? !packed_lines_fill(packed, &scanner->context, block, marks) : !all)
        return false;
    size_t size = packs ? packed->block.size : block.size;
    if (!size)
        return true;
    uint64_t began = clock_nanoseconds();
    if (packs ? !ask_packed(scanner, ask_marks, packed->marks)
              : !ask_all(scanner, ask_marks, block, all))
        return false;
    scanner->byte_cost +=
        ((double)(clock_nanoseconds() - began) / (double)size - scanner->byte_cost) / 4;
    if (packs) {
        scanner->line_size = (double)size / (double)packed->lines.count;
        packed_lines_return_marks(packed, false, marks);
    }
    for (size_t i = 0; all && i < bits_words(block.size); i++)
        marks[i] &= all[i];
    return true;
}

static bool find_spans(const struct part_job *job, struct span_search *search)
{
    search->count = 0;
    size_t size = line_text(&job->part->rules, search->block, search->line).size;
    return search->from - search->line.start >= size || job->part->kind->next_spans(job, search);
}

/* With one part to ask, it gives many at a time. */
static bool add_own_spans(const struct part_job *job, struct span_search *search, span_list *spans)
{
    enum { BATCH = 256 };
    for (search->room = BATCH;; search->from = spans->items[spans->count - 1].end) {
        if (!context_got(job->context, VECTOR_RESERVE(spans, spans->count + BATCH)))
            return false;
        search->spans = spans->items + spans->count;
        if (!find_spans(job, search))
            return false;
        spans->count += search->count;
        if (search->count < BATCH)
            return true;
    }
}

/* Each part's next match stands until a match of another part passes its start. */
static bool add_merged_spans(const struct part_job *const *jobs, size_t count,
                             struct span_search search, span_list *spans)
{
    struct match_context *context = jobs[0]->context;
    bool longest = context->plan->options.dialect.syntax != SYNTAX_PERL;
    struct span nexts[MATCHER_MOST_PARTS] = {0};
    size_t patterns[MATCHER_MOST_PARTS] = {0};
    for (search.room = 1;;) {
        struct span best = {0};
        size_t winner = 0;
        for (struct span *next = nexts; next < nexts + count; next++) {
            bool passed = next->start < next->end && next->start < search.from;
            if (passed || search.from == search.line.start) {
                *next = (struct span){0};
                search.spans = next;
                if (!find_spans(jobs[next - nexts], &search))
                    return false;
                patterns[next - nexts] = search.pattern;
            }
            /* In Perl's order, the first pattern wins a tie. */
            bool earlier = !longest && next->start < next->end && next->start == best.start &&
                           patterns[next - nexts] < winner;
            if (earlier || span_beats(*next, best, longest)) {
                best = *next;
                winner = patterns[next - nexts];
            }
        }
        if (best.start == best.end)
            return true;
        search.from = best.end;
        if (!context_got(context, VECTOR_PUSH(spans, best)))
            return false;
    }
}

bool scanner_spans(struct scanner *scanner, struct block block, const uint64_t *marks,
                   span_list *spans, struct error *error)
{
    const span_list *lines = &scanner->packed.lines;
    scanner->context.error = error;
    spans->count = 0;
    if (!packed_lines_fill(&scanner->packed, &scanner->context, block, marks) ||
        !ask_packed(scanner, ask_for_spans, NULL))
        return false;
    const struct part_job *jobs[MATCHER_MOST_PARTS];
    size_t count = 0;
    EACH_JOB (job, scanner)
        if (job->part->kind->next_spans)
            jobs[count++] = job;
    struct span_search search = {.block = scanner->packed.block};
    for (size_t i = 0, at = 0; count && i < lines->count; i++, at = search.line.end + 1) {
        struct span origin = lines->items[i];
        size_t first = spans->count;
        search.line = (struct span){at, at + origin.end - origin.start};
        search.from = at;
        if (count == 1 ? !add_own_spans(jobs[0], &search, spans)
                       : !add_merged_spans(jobs, count, search, spans)) {
            error->offset = origin.start;
            return false;
        }
        for (; first < spans->count; first++) {
            spans->items[first].start += origin.start - at;
            spans->items[first].end += origin.start - at;
        }
    }
    return true;
}

bool scanner_groups(struct scanner *scanner, struct block block, const uint64_t *marks,
                    span_list *spans, span_list *groups, struct error *error)
{
    if (!scanner_spans(scanner, block, marks, spans, error))
        return false;
    size_t count = spans->count * scanner->matcher->plan.options.group_count;
    if (!context_got(&scanner->context, VECTOR_RESERVE(groups, count)))
        return false;
    for (groups->count = 0; groups->count < count;)
        groups->items[groups->count++] = (struct span){0};
    return true;
}

bool scanner_which(struct scanner *scanner, struct block block, const uint64_t *marks,
                   hit_list *hits, struct error *error)
{
    scanner->context.error = error;
    hits->count = 0;
    if (!packed_lines_fill(&scanner->packed, &scanner->context, block, marks) ||
        !ask_packed(scanner, ask_which, hits) ||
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
    stats->cache_flushes += context->dfa_stats.flushes;
}
