/* Cuts a line that comes in pieces into windows that overlap, and shows each to the parts. */
#include <string.h>

#include "regex/match/matcher_inside.h"

enum { WINDOW_SIZE = 128 << 10, EAGER_WINDOW_SIZE = 24 };

static size_t overlap_of(const struct scanner *scanner)
{
    size_t overlap = 0;
    EACH_JOB (job, scanner)
        overlap = job->part->overlap > overlap ? job->part->overlap : overlap;
    return overlap;
}

static bool show_window(struct scanner *scanner, uint8_t *text, size_t size, bool last)
{
    struct long_line *line = &scanner->long_line;
    uint8_t covered = text[size];
    text[size] = scanner->context.plan->options.terminator;
    struct block block = {text, size + 1, scanner->context.scan->text_flags(text, size).ascii};
    struct window window = {block, line->fresh, line->first, last};
    EACH_JOB (job, scanner)
        if (!line->matched && job->part->kind->feed &&
            !job->part->kind->feed(job, window, &line->matched))
            return false;
    text[size] = covered;
    return true;
}

/* At least a byte is held back, so that only the last window can end in the CR of a line end. */
static bool move_on(struct scanner *scanner, uint8_t *text, size_t overlap)
{
    struct long_line *line = &scanner->long_line;
    size_t cut = line->window.count - 1;
    cut -= utf8_unfinished(text, cut);
    if (!show_window(scanner, text, cut, false))
        return false;
    size_t kept = cut - overlap;
    for (size_t i = 1; i < UTF8_LONGEST && kept < cut && utf8_continues(text[kept]); i++)
        kept++;
    line->window.count -= kept;
    memmove(text, text + kept, line->window.count);
    line->fresh = cut - kept;
    line->first = false;
    return true;
}

void scanner_begin_line(struct scanner *scanner)
{
    scanner->long_line = (struct long_line){.window = scanner->long_line.window, .first = true};
    scanner->long_line.window.count = 0;
}

bool scanner_feed_line(struct scanner *scanner, const uint8_t *piece, size_t size,
                       struct error *error)
{
    struct long_line *line = &scanner->long_line;
    scanner->context.error = error;
    size_t overlap = overlap_of(scanner);
    size_t full =
        2 * overlap + (plan_is_eager(scanner->context.plan) ? EAGER_WINDOW_SIZE : WINDOW_SIZE);
    uint8_t *text = context_text(&scanner->context, &line->window, full);
    while (text && size && !line->matched) {
        size_t taken = size < full - line->window.count ? size : full - line->window.count;
        memcpy(text + line->window.count, piece, taken);
        line->window.count += taken;
        piece += taken;
        size -= taken;
        if (line->window.count == full && !move_on(scanner, text, overlap))
            return false;
    }
    return text;
}

bool scanner_end_line(struct scanner *scanner, bool *matched, struct error *error)
{
    struct long_line *line = &scanner->long_line;
    scanner->context.error = error;
    uint8_t *text = context_text(&scanner->context, &line->window, line->window.count + 1);
    bool done = text && show_window(scanner, text, line->window.count, true);
    *matched = line->matched;
    return done;
}

/* The parts that select lines come first. */
size_t matcher_skim_overlap(const struct matcher *matcher)
{
    bool alone =
        matcher->part_count == 1 || (matcher->part_count > 1 && !matcher->parts[1]->kind->mark);
    return alone && !(matcher->hides & ~(unsigned)SPELLS_CR) &&
                   plan_allows(&matcher->plan, FAST_SKIM)
               ? matcher->parts[0]->skim_overlap
               : 0;
}

clues scanner_skim(struct scanner *scanner, struct block piece)
{
    struct error ignored;
    scanner->context.error = &ignored;
    clues clue = scanner->jobs->part->kind->skim(scanner->jobs, piece);
    scanner->context.error = NULL;
    return clue;
}
