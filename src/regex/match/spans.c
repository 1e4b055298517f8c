/* Joins the matches that the parts find into the spans of each line. */
#include "regex/match/matcher_inside.h"

struct span_job {
    struct scanner *scanner;
    span_list *spans, *groups;
    size_t group_count;
    struct span_search search;
};

static bool make_room(struct span_job *job, size_t more)
{
    size_t count = job->spans->count + more;
    return context_got(&job->scanner->context,
                       VECTOR_RESERVE(job->spans, count) &&
                           VECTOR_RESERVE(job->groups, count * job->group_count + 1));
}

/* Adds the spans of a line that has only one finder, in batches. */
static bool add_own_spans(struct span_job *job, const struct part_job *part, size_t finder)
{
    enum { BATCH = 256 };
    struct span_search *search = &job->search;
    span_list *spans = job->spans;
    search->finder = finder;
    search->room = BATCH;
    for (search->fresh = true;; search->fresh = false) {
        if (!make_room(job, BATCH))
            return false;
        search->spans = spans->items + spans->count;
        search->groups = job->groups->items + spans->count * job->group_count;
        search->count = 0;
        if (!part->part->kind->next_spans(part, search))
            return false;
        spans->count += search->count;
        if (search->count < BATCH)
            return true;
        search->from = spans->items[spans->count - 1].end;
    }
}

static struct span *groups_of(const struct span_job *job, const struct next_match *next)
{
    const struct scanner *scanner = job->scanner;
    return scanner->next_groups.items +
           (size_t)(next - scanner->next_matches.items) * job->group_count;
}

/* Finds the finder's next match, if its last one was used or overlaps a match that was. */
static bool advance(struct span_job *job, struct next_match *next)
{
    struct span_search *search = &job->search;
    if (next->stage == NEXT_DONE || (next->stage == NEXT_READY && next->span.start >= search->from))
        return true;
    size_t from = search->from + next->shift;
    struct span_search own = {
        .block = next->block,
        .line = next->line,
        .finder = next->finder,
        .from = from > next->line.start ? from : next->line.start,
        .fresh = next->stage == NEXT_FRESH,
        .spans = &next->span,
        .groups = memset(groups_of(job, next), 0, job->group_count * sizeof(struct span)),
        .room = 1,
    };
    if (own.from <= own.line.end && !next->job->part->kind->next_spans(next->job, &own))
        return false;
    for (size_t i = 0; i < own.count * job->group_count; i++)
        own.groups[i] = group_moved(own.groups[i], -next->shift);
    next->span = (struct span){next->span.start - next->shift, next->span.end - next->shift};
    next->stage = own.count ? NEXT_READY : NEXT_DONE;
    next->pattern = own.pattern;
    return true;
}

/* The leftmost match wins, then the longest, then the first pattern's. Under -P, length counts only
   in that an empty match loses. */
static bool beats(const struct next_match *a, const struct next_match *b, bool longest)
{
    if (a->span.start != b->span.start)
        return a->span.start < b->span.start;
    bool has_empty = a->span.end == a->span.start || b->span.end == b->span.start;
    return (longest || has_empty) && a->span.end != b->span.end ? a->span.end > b->span.end
                                                                : a->pattern < b->pattern;
}

static bool add_merged_spans(struct span_job *job)
{
    struct scanner *scanner = job->scanner;
    bool longest = scanner->context.plan->options.dialect.syntax != SYNTAX_PERL;
    struct next_match *next_matches = scanner->next_matches.items;
    size_t count = scanner->next_matches.count;
    if (!context_got(&scanner->context,
                     VECTOR_RESERVE(&scanner->next_groups, count * job->group_count + 1)))
        return false;
    for (;;) {
        struct next_match *best = NULL;
        for (struct next_match *next = next_matches; next < next_matches + count; next++) {
            if (!advance(job, next))
                return false;
            if (next->stage == NEXT_READY && (!best || beats(next, best, longest)))
                best = next;
        }
        if (!best || !make_room(job, 1))
            return !best;
        memcpy(job->groups->items + job->spans->count * job->group_count, groups_of(job, best),
               job->group_count * sizeof(struct span));
        job->spans->items[job->spans->count++] = best->span;
        job->search.from = best->span.end;
        best->stage = NEXT_USED;
    }
}

static bool add_spans_of_all(struct span_job *job)
{
    struct scanner *scanner = job->scanner;
    scanner->next_matches.count = 0;
    EACH_JOB (part, scanner) {
        const struct part_kind *kind = part->part->kind;
        const struct hit *hits = &(struct hit){0};
        size_t count =
            kind->finders ? kind->finders(part, job->search.line.end, &hits) : !!kind->next_spans;
        struct next_match next = {part, .block = job->search.block, .line = job->search.line};
        if (count)
            next.shift = view_line(scanner, part, &next.block, &next.line);
        for (size_t i = 0; i < count; i++) {
            next.finder = hits[i].pattern;
            if (!VECTOR_PUSH(&scanner->next_matches, next))
                return error_no_memory(scanner->context.error);
        }
    }
    const struct next_match *first = scanner->next_matches.items;
    if (scanner->next_matches.count == 1 && !job->group_count && !scanner->present)
        return add_own_spans(job, first->job, first->finder);
    return !scanner->next_matches.count || add_merged_spans(job);
}

/* Adds `shift` to the spans from index `first` on, and drops any empty one just after a match. */
static void settle_line(const struct span_job *job, size_t first, size_t shift)
{
    struct span *spans = job->spans->items;
    struct span *groups = job->groups->items;
    size_t kept = first;
    for (size_t i = first, end = SIZE_MAX; i < job->spans->count; i++) {
        if (spans[i].end == end)
            continue;
        end = spans[i].end;
        for (size_t k = 0; k < job->group_count; k++)
            groups[kept * job->group_count + k] =
                group_moved(groups[i * job->group_count + k], shift);
        spans[kept++] = (struct span){spans[i].start + shift, end + shift};
    }
    job->spans->count = kept;
}

/* The one part that finds spans, if that has one finder; else NULL. */
static const struct part_job *sole_finder(const struct scanner *scanner)
{
    const struct part_job *sole = NULL;
    EACH_JOB (part, scanner) {
        if (part->part->kind->next_spans && (sole || part->part->kind->finders))
            return NULL;
        sole = part->part->kind->next_spans ? part : sole;
    }
    return scanner->matcher->hides ? NULL : sole;
}

static bool add_line_by_line(struct span_job *job, const struct part_job *sole)
{
    const span_list *lines = &job->scanner->packed.lines;
    for (size_t i = 0, at = 0; i < lines->count; i++, at = job->search.line.end + 1) {
        struct span origin = lines->items[i];
        size_t first = job->spans->count;
        job->search.line = (struct span){at, at + origin.end - origin.start};
        job->search.from = at;
        if (!(sole ? add_own_spans(job, sole, 0) : add_spans_of_all(job))) {
            job->scanner->context.error->offset = origin.start;
            return false;
        }
        settle_line(job, first, origin.start - at);
    }
    job->groups->count = job->spans->count * job->group_count;
    return true;
}

/* Turns offsets in the packed lines into offsets in the block. */
static void unpack_spans(const struct span_job *job)
{
    const struct span *line = job->scanner->packed.lines.items;
    struct span *group = job->groups->items;
    for (size_t i = 0, shift = line->start; i < job->spans->count; i++) {
        struct span *span = &job->spans->items[i];
        for (; span->start + shift > line->end; line++)
            shift += line[1].start - line->end - 1;
        *span = (struct span){span->start + shift, span->end + shift};
        for (size_t k = 0; k < job->group_count; k++, group++)
            *group = group_moved(*group, shift);
    }
}

/* The part that can take many lines in one go, or NULL. */
static const struct part_job *bulk_part(const struct scanner *scanner)
{
    const struct part_job *sole = sole_finder(scanner);
    return sole && sole->part->kind->find_all ? sole : NULL;
}

/* Dense spans take much memory, and finding them during selection saves little. */
static bool is_sparse(const span_list *spans, const span_list *groups, struct block block)
{
    return (spans->count + groups->count) * sizeof(struct span) < block.size;
}

bool scanner_groups(struct scanner *scanner, struct block block, const uint64_t *marks,
                    span_list *spans, span_list *groups, struct error *error)
{
    const struct part_job *part = bulk_part(scanner);
    bool in_place = part && scanner_marks_most(scanner, block, marks);
    bool done = false;
    scanner->context.error = error;
    spans->count = groups->count = 0;
    if (in_place && !part->part->kind->find_all(
                        part, block, (struct bulk_output){spans, groups, .only = marks}, &done))
        return false;
    scanner->expects_spans = done && !scanner->matcher->nullable && is_sparse(spans, groups, block);
    if (done || !scanner_pack(scanner, block, marks))
        return done;
    struct span_job job = {scanner, spans, groups, scanner->context.plan->options.group_count,
                           .search.block = scanner->packed.block};
    if (!job.search.block.size)
        return true;
    if (part && !in_place &&
        !part->part->kind->find_all(part, job.search.block,
                                    (struct bulk_output){spans, groups, .base = 0}, &done))
        return false;
    if (done)
        unpack_spans(&job);
    return done || (scanner_prepare_spans(scanner) && add_line_by_line(&job, sole_finder(scanner)));
}

bool scanner_expects_spans(const struct scanner *scanner)
{
    return scanner->expects_spans;
}

bool scanner_mark_groups(struct scanner *scanner, struct block block, uint64_t *marks,
                         span_list *spans, span_list *groups, struct error *error)
{
    const struct part_job *part = scanner->matcher->nullable ? NULL : bulk_part(scanner);
    bool done = false;
    scanner->context.error = error;
    spans->count = groups->count = 0;
    if (part && !part->part->kind->find_all(
                    part, block, (struct bulk_output){spans, groups, .marks = marks}, &done))
        return false;
    if (!done)
        return scanner_mark(scanner, block, marks, error) &&
               scanner_groups(scanner, block, marks, spans, groups, error);
    scanner->expects_spans =
        scanner_marks_most(scanner, block, marks) && is_sparse(spans, groups, block);
    return true;
}

bool scanner_spans(struct scanner *scanner, struct block block, const uint64_t *marks,
                   span_list *spans, struct error *error)
{
    return scanner_groups(scanner, block, marks, spans, &scanner->spare_groups, error);
}
