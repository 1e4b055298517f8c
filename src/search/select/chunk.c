#include "search/select/chunk.h"

#include <stdlib.h>

void chunk_free(struct chunk *chunk)
{
    lines_free(&chunk->batch.lines);
    free(chunk->selection.marks.bits.items);
    free(chunk->selection.unit_ends.items);
    free(chunk->selection.edges.items);
    known_values_free(&chunk->selection.known);
    free(chunk->joins.matches.items);
    free(chunk->selection.early.spans.items);
    free(chunk->selection.early.groups.items);
    free(chunk->piece.text.bytes);
    free(chunk->piece.timed.items);
}

uint64_t chunk_lines_end(const struct chunk *chunk)
{
    const struct lines *lines = &chunk->batch.lines;
    if (chunk->absorbed_end || !lines->size)
        return chunk->absorbed_end;
    return lines->unterminated ? chunk->batch.end : lines_offset(lines, lines->size - 1) + 1;
}

/* A count cannot be added to a chunk without text, because the cursor skips such a chunk. */
bool chunk_absorb(struct chunk *chunk, const struct chunk *next)
{
    const struct batch *more = &next->batch;
    if (!next->selection.only_counts || more->last || chunk->batch.last || more->ends_pass ||
        chunk->batch.ends_pass || more->binary != chunk->batch.binary || more->paused ||
        next->joins.cut || (next->joins.continued && more->lines.size) ||
        (next->selection.count && !chunk->batch.lines.size))
        return false;
    chunk->selection.count += next->selection.count;
    chunk->selection.line_count += next->selection.line_count;
    chunk->batch.end = more->end;
    if (chunk_lines_end(next))
        chunk->absorbed_end = chunk_lines_end(next);
    if (chunk->batch.first_nul == NO_NUL)
        chunk->batch.first_nul = more->first_nul;
    return true;
}
