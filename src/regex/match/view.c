/* If only some patterns name an edge character, the text keeps it for them, and the other patterns
   search a view: a copy of the block with those characters trimmed from each line. A trimmed line
   is moved up to its terminator, and the gap before it is filled with empty lines. So each line
   ends at the same offset in the view as in the block. */
#include "regex/match/matcher_inside.h"

static const struct edge_chars *edges_of(const struct scanner *scanner)
{
    return scanner->matcher->plan.options.dialect.edges;
}

unsigned view_hides(const struct scanner *scanner, const struct part_job *job)
{
    return scanner->matcher->hidden[job - scanner->jobs] & scanner->present;
}

void view_prepare(struct scanner *scanner, struct block block)
{
    unsigned hides = scanner->matcher->hides;
    scanner->present = hides ? edges_of(scanner)->find(hides, scanner->context.scan, block) : 0;
}

bool view_make(struct scanner *scanner, const struct part_job *job, struct block *block)
{
    unsigned hidden = view_hides(scanner, job);
    uint8_t *text = context_text(job->context, &scanner->views[hidden], block->size);
    if (!text)
        return false;
    memset(text, job->part->rules.terminator, block->size);
    for (size_t at = 0; at < block->size;) {
        struct span line = context_line(job->context, *block, at);
        struct span left = edges_of(scanner)->trim(hidden, block->text, line);
        memcpy(text + line.end - (left.end - left.start), block->text + left.start,
               left.end - left.start);
        at = line.end + 1;
    }
    block->text = text;
    return true;
}

size_t view_line(const struct scanner *scanner, const struct part_job *job, struct block *block,
                 struct span *line)
{
    unsigned hidden = view_hides(scanner, job);
    if (!hidden)
        return 0;
    struct span left = edges_of(scanner)->trim(hidden, block->text, *line);
    block->text = scanner->views[hidden].items + BLOCK_PAD;
    line->start = left.start + line->end - left.end;
    return line->end - left.end;
}
