/* Where only some patterns spell out NUL, the byte-order mark or CR, the text has those for their
   sake. The parts of the others are asked about a view: a copy in which each line lacks them, and
   stands behind as many empty lines. So every terminator stays where it was. */
#include "regex/match/matcher_inside.h"

/* What is left of the line, without its terminator. One CR is left for the part's own rule. */
static struct span visible(unsigned hidden, const uint8_t *text, struct span line)
{
    while (line.start < line.end)
        if (hidden & SPELLS_NUL && !text[line.start])
            line.start++;
        else if (hidden & SPELLS_BYTE_ORDER_MARK && !memcmp(text + line.start, "\xEF\xBB\xBF", 3))
            line.start += 3;
        else
            break;
    while (hidden & SPELLS_CR && line.end - line.start > 1 &&
           !memcmp(text + line.end - 2, "\r\r", 2))
        line.end--;
    return line;
}

unsigned view_hides(const struct scanner *scanner, const struct part_job *job)
{
    return scanner->matcher->hidden[job - scanner->jobs] & scanner->present;
}

void view_prepare(struct scanner *scanner, struct block block)
{
    scanner->present = scanner->matcher->hides;
    if (scanner->present & SPELLS_CR &&
        scanner->context.scan->find_pair(block.text, block.size, "\r\r") == block.size)
        scanner->present ^= SPELLS_CR;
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
        struct span left = visible(hidden, block->text, line);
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
    struct span left = visible(hidden, block->text, *line);
    block->text = scanner->views[hidden].items + BLOCK_PAD;
    line->start = left.start + line->end - left.end;
    return line->end - left.end;
}
