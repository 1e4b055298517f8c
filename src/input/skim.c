#include "input/skim.h"

#include "base/text.h"
#include "input/fetch.h"

size_t skim_overlap(const struct filling *filling)
{
    size_t needed = filling->spill ? filling->spill->overlap : 0;
    /* A piece loses the character that is cut at either end. */
    return needed ? needed + (size_t)2 * UTF8_LONGEST : 0;
}

/* `cut_before` and `cut_after` tell which ends of the text are not the line's. */
static enum clue skim_text(const struct filling *filling, uint8_t *text, size_t size,
                           bool cut_before, bool cut_after, bool ascii)
{
    for (size_t i = 1; cut_before && i < UTF8_LONGEST && size && utf8_continues(*text); i++, size--)
        text++;
    size -= cut_after ? utf8_unfinished(text, size) : 0;
    uint8_t covered = text[size];
    text[size] = filling->reader->options->terminator;
    enum clue clue =
        filling->spill->skim(filling->spill->context, (struct block){text, size + 1, ascii});
    text[size] = covered;
    return clue;
}

static bool has_clue_for(const struct reader *reader, uint64_t index)
{
    return reader->clues && index < reader->size / reader->window;
}

enum clue skim_window(const struct filling *filling, uint64_t index, size_t size, bool ascii)
{
    if (!has_clue_for(filling->reader, index))
        return CLUE_DOUBT;
    enum clue clue = skim_text(filling, filling->batch->lines.text, size, true, true, ascii);
    atomic_store(&filling->reader->clues[index], (unsigned char)clue);
    return clue;
}

static enum clue clue_of(const struct reader *reader, uint64_t index)
{
    return has_clue_for(reader, index) ? atomic_load(&reader->clues[index]) : CLUE_DOUBT;
}

uint64_t skim_back_from(const struct reader *reader, uint64_t offset)
{
    while (offset && clue_of(reader, (offset - 1) / reader->window) != CLUE_DOUBT)
        offset = (offset - 1) / reader->window * reader->window;
    return offset;
}

bool skim_is_due(const struct filling *filling)
{
    size_t size = filling->batch->lines.size;
    size_t overlap = skim_overlap(filling);
    return overlap && size > filling->reader->window && size > 2 * overlap;
}

/* Of the batch's first line, whose first byte is void if its front was `dropped`. */
static enum clue skim_first_line(const struct filling *filling, bool dropped)
{
    const struct reader_options *options = filling->reader->options;
    const struct batch *batch = filling->batch;
    const struct lines *lines = &batch->lines;
    size_t end =
        filling->whole ? options->scan->line_end(lines->text, 0, options->terminator) : lines->size;
    return skim_text(filling, lines->text + dropped, end - dropped, dropped,
                     !filling->whole && !batch->last, lines->ascii);
}

/* Passes over the windows ahead that have been skimmed already. */
static uint64_t pass_skimmed(const struct reader *reader, uint64_t offset, enum clue *clue)
{
    for (enum clue next; (next = clue_of(reader, offset / reader->window)) != CLUE_DOUBT;) {
        *clue = next == CLUE_MATCH ? next : *clue;
        offset = (offset / reader->window + 1) * reader->window;
    }
    return offset;
}

bool skim_line(struct filling *filling)
{
    struct batch *batch = filling->batch;
    uint64_t start = lines_offset(&batch->lines, 0);
    enum clue clue = skim_first_line(filling, false);
    bool dropped = false;
    while (clue != CLUE_DOUBT && !batch->last && !filling->whole) {
        uint64_t end = pass_skimmed(filling->reader, batch->end, &clue);
        dropped = true;
        if (!filling_go_on_at(filling, end - skim_overlap(filling)))
            return false;
        while (!batch->last && !filling->whole && !skim_is_due(filling))
            if (!fetch_more(filling))
                return false;
        clue = clue == CLUE_MATCH ? clue : skim_first_line(filling, true);
    }
    batch->skimmed = clue;
    batch->spilled = clue != CLUE_DOUBT;
    return batch->spilled || !dropped || filling_start_at(filling, start);
}
