/* Cuts text into tiles: at line ends where they are near, so that nothing has to be carried over.
 */
#include <stdlib.h>
#include <string.h>

#include "regex/bitstream/tile.h"

enum { TILE_SIZE = 8 << 10, CUT_TILE_SIZE = 2 * TILE_SIZE };

struct streams *streams_new(const struct stream_program *program, enum isa isa)
{
    struct streams *streams = calloc(1, sizeof *streams);
    if (!streams || !streams_use(streams, program)) {
        free(streams);
        return NULL;
    }
    streams->kernels = stream_kernels(isa);
    streams->scan = scan_kernels(isa);
    return streams;
}

void streams_free(struct streams *streams)
{
    if (!streams)
        return;
    free(streams->scratch);
    free(streams->overlaps.items);
    free(streams);
}

bool streams_use(struct streams *streams, const struct stream_program *program)
{
    if (!VECTOR_RESERVE(&streams->overlaps, program->star_count * program->overlap + 1))
        return false;
    streams->program = program;
    return true;
}

/* Returns whether a line that goes on past the tile has a match. */
static bool mark_lines(const struct streams *streams, struct tile tile, const uint64_t *cursors,
                       uint64_t *marks)
{
    const struct stream_program *program = streams->program;
    /* What lies before the block may look like a CR. */
    if (tile.at_block_start && tile.text[0] == program->terminator)
        marks[0] |= cursors[0] & 1;
    return streams->scan->mark_lines(tile.text, tile.size, cursors, program->terminator,
                                     program->may_split_crlf, marks) &&
           tile.cut;
}

static void mark_ends(struct tile tile, const uint64_t *cursors, uint64_t *bits)
{
    for (size_t i = 0; i < tile.size / 64; i++)
        bits[i] |= cursors[i];
    if (tile.size % 64)
        bits[tile.size / 64] |= cursors[tile.size / 64] & ((UINT64_C(1) << tile.size % 64) - 1);
}

/* A tile begins at a multiple of 64, so that its bits line up with the block's. It may so include
   the end of a line that was already searched, which can only repeat matches. */
static struct tile tile_from(const struct streams *streams, struct block block, size_t base)
{
    struct tile tile = {block.text + base, block.size - base, .at_block_start = base == 0};
    if (tile.size <= TILE_SIZE)
        return tile;
    size_t most =
        streams->program->overlap && tile.size > CUT_TILE_SIZE ? CUT_TILE_SIZE : tile.size;
    const uint8_t *end =
        memchr(tile.text + TILE_SIZE, streams->program->terminator, most - TILE_SIZE);
    tile.size = end ? (size_t)(end + 1 - tile.text) : most;
    tile.cut = !end;
    return tile;
}

struct span streams_run(struct streams *streams, struct block block, size_t from,
                        enum stream_result result, uint64_t *bits)
{
    uint8_t terminator = streams->program->terminator;
    for (bool resumes = false; from < block.size;) {
        size_t base = resumes ? from - 64 * streams->program->overlap : from - from % 64;
        struct tile tile = tile_from(streams, block, base);
        tile.resumes = resumes;
        const uint64_t *cursors;
        if (!streams_run_tile(streams, tile, &cursors))
            return (struct span){
                streams->scan->line_start(block.text, from, terminator),
                streams->scan->line_end(block.text, base + tile.size - 1, terminator) + 1};
        from = base + tile.size;
        resumes = tile.cut;
        if (cursors && result == STREAM_ENDS) {
            mark_ends(tile, cursors, bits + base / 64);
        } else if (cursors && mark_lines(streams, tile, cursors, bits + base / 64)) {
            from = streams->scan->line_end(block.text, from, terminator);
            bits_set(bits, from++);
            resumes = false;
        }
    }
    return (struct span){block.size, block.size};
}

bool streams_feed(struct streams *streams, struct block piece, size_t fresh, bool last,
                  bool *matched)
{
    size_t overlap = 64 * streams->program->overlap;
    /* The two bytes before a terminator that is not the line's may look like its end. */
    size_t end = last ? piece.size : piece.size - 3;
    size_t read = fresh ? fresh - streams->unread : 0;
    while (!*matched && (last ? read < end : read + 64 <= end)) {
        size_t base = read ? read - overlap : 0;
        struct tile tile = {piece.text + base, end - base, .at_block_start = !read,
                            .resumes = read};
        tile.cut = !last || tile.size > CUT_TILE_SIZE;
        if (tile.cut)
            tile.size = tile.size > CUT_TILE_SIZE ? CUT_TILE_SIZE : tile.size - tile.size % 64;
        const uint64_t *cursors;
        if (!streams_run_tile(streams, tile, &cursors))
            return false;
        uint64_t marks[CUT_TILE_SIZE / 64] = {0};
        *matched = cursors &&
                   (mark_lines(streams, tile, cursors, marks) || bits_test(marks, tile.size - 1));
        read = base + tile.size;
    }
    streams->unread = piece.size - 1 - read;
    return true;
}
