/* Searches a line that is too long to hold. Each part gathers the pieces in a window of its own,
   and searches the window when it is full. The next window begins with the end of that one. */
#include <string.h>

#include "regex/match/matcher_inside.h"

enum { WINDOW_SIZE = 128 << 10, EAGER_WINDOW_SIZE = 24 };

static struct long_line *line_of(struct scanner *scanner, const struct part_job *job)
{
    return &scanner->long_lines[job - scanner->jobs];
}

static bool search_window(struct scanner *scanner, const struct part_job *job, uint8_t *text,
                          size_t size, bool last)
{
    const struct long_line *line = line_of(scanner, job);
    uint8_t covered = text[size];
    text[size] = job->part->rules.terminator;
    struct block block = {text, size + 1, scanner->context.scan->text_flags(text, size).ascii};
    bool done =
        job->part->kind->feed(job, (struct line_window){block, line->fresh, line->first, last},
                              &scanner->fed_line_matched);
    text[size] = covered;
    return done;
}

/* Drops the edge characters that the part must not see from the start of the line, and with `last`
   from its end. Returns whether there were any at the start. */
static bool trim_window(struct scanner *scanner, const struct part_job *job, uint8_t *text,
                        bool last)
{
    const struct edge_chars *edges = scanner->matcher->plan.options.dialect.edges;
    struct long_line *line = line_of(scanner, job);
    unsigned hidden = scanner->matcher->hidden[job - scanner->jobs];
    if (!hidden)
        return false;
    hidden &= (line->first ? ~edges->trailing : 0) | (last ? edges->trailing : 0);
    struct span left = edges->trim(hidden, text, (struct span){line->fresh, line->window.count});
    line->window.count = line->fresh + left.end - left.start;
    memmove(text + line->fresh, text + left.start, left.end - left.start);
    return left.start > line->fresh;
}

/* At least a byte is held back, so that only the last window can have part of the line end. */
static bool search_full_window(struct scanner *scanner, const struct part_job *job, uint8_t *text)
{
    struct long_line *line = line_of(scanner, job);
    if (trim_window(scanner, job, text, false))
        return true;
    size_t cut = line->window.count - 1;
    cut -= utf8_unfinished(text, cut);
    if (!search_window(scanner, job, text, cut, false))
        return false;
    size_t kept = cut - job->part->overlap;
    for (size_t i = 1; i < UTF8_LONGEST && kept < cut && utf8_continues(text[kept]); i++)
        kept++;
    line->window.count -= kept;
    memmove(text, text + kept, line->window.count);
    line->fresh = cut - kept;
    line->first = false;
    return true;
}

static bool feed_part(struct scanner *scanner, const struct part_job *job, const uint8_t *piece,
                      size_t size)
{
    text_buffer *window = &line_of(scanner, job)->window;
    size_t full = 2 * job->part->overlap +
                  (plan_is_eager(scanner->context.plan) ? EAGER_WINDOW_SIZE : WINDOW_SIZE);
    uint8_t *text = context_text(&scanner->context, window, full);
    while (text && size && !scanner->fed_line_matched) {
        size_t taken = size < full - window->count ? size : full - window->count;
        memcpy(text + window->count, piece, taken);
        window->count += taken;
        piece += taken;
        size -= taken;
        if (window->count == full && !search_full_window(scanner, job, text))
            return false;
    }
    return text;
}

void scanner_begin_line(struct scanner *scanner)
{
    scanner->fed_line_matched = false;
    EACH_JOB (job, scanner) {
        struct long_line *line = line_of(scanner, job);
        line->window.count = line->fresh = 0;
        line->first = true;
    }
}

bool scanner_feed_line(struct scanner *scanner, const uint8_t *piece, size_t size,
                       struct error *error)
{
    scanner->context.error = error;
    EACH_JOB (job, scanner)
        if (job->part->kind->feed && !feed_part(scanner, job, piece, size))
            return false;
    return true;
}

bool scanner_end_line(struct scanner *scanner, bool *matched, struct error *error)
{
    scanner->context.error = error;
    EACH_JOB (job, scanner) {
        text_buffer *window = &line_of(scanner, job)->window;
        if (!job->part->kind->feed || scanner->fed_line_matched)
            continue;
        uint8_t *text = context_text(&scanner->context, window, window->count + 1);
        if (!text)
            return false;
        trim_window(scanner, job, text, true);
        if (!search_window(scanner, job, text, window->count, true))
            return false;
    }
    *matched = scanner->fed_line_matched;
    return true;
}

/* The parts that select lines come first. */
size_t matcher_skim_overlap(const struct matcher *matcher)
{
    bool alone =
        matcher->part_count == 1 || (matcher->part_count > 1 && !matcher->parts[1]->kind->mark);
    return alone && !matcher->hides_leading && plan_allows(&matcher->plan, FAST_SKIM)
               ? matcher->parts[0]->skim_overlap
               : 0;
}

skim_result scanner_skim(struct scanner *scanner, struct block piece)
{
    struct error ignored;
    scanner->context.error = &ignored;
    skim_result found = scanner->jobs->part->kind->skim(scanner->jobs, piece);
    scanner->context.error = NULL;
    return found;
}
