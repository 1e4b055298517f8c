#include "input/line_rules.h"

#include <string.h>

#include "base/bitmap.h"

struct line_rules line_rules_for(const struct source_options *options, bool binary, bool as_text,
                                 bool keeps_binary_lines)
{
    bool nul_is_binary = binary || (options->raw && !as_text && !options->null_data);
    bool has_padding = !options->raw && !binary;
    return (struct line_rules){
        .padding.nuls = has_padding && !options->null_data && !options->keeps_nul,
        .padding.boms = has_padding && !options->keeps_bom,
        .nul_is_binary = nul_is_binary,
        .nul_ends_line = nul_is_binary && !keeps_binary_lines,
    };
}

size_t padding_size(const uint8_t *text, size_t size, struct padding padding)
{
    static const uint8_t zeros[64];
    for (size_t at = 0;;)
        if (padding.nuls && size - at >= sizeof zeros && !memcmp(text + at, zeros, sizeof zeros))
            at += sizeof zeros;
        else if (padding.nuls && at < size && !text[at])
            at++;
        else if (padding.boms && size - at >= 3 && !memcmp(text + at, UTF8_BOM, 3))
            at += 3;
        else
            return at;
}

/* The first NUL or BOM from `at` on, of those kinds that are padding. `*bom` keeps the place of
   the next BOM, which is sought only once. */
static size_t next_padding(const struct lines *lines, size_t at, struct padding padding,
                           const struct scan_kernels *scan, size_t *bom)
{
    if (*bom <= at && *bom < lines->size)
        *bom = at + scan->find_pair(lines->text + at, lines->size - at, UTF8_BOM);
    const uint8_t *nul = padding.nuls ? memchr(lines->text + at, 0, *bom - at) : NULL;
    return nul ? (size_t)(nul - lines->text) : *bom;
}

bool padding_drop(struct lines *lines, size_t from, bool starts_line, struct padding padding,
                  uint8_t terminator, const struct scan_kernels *scan)
{
    uint8_t *text = lines->text;
    size_t size = lines->size;
    uint64_t offset = lines_offset(lines, from) - from;
    size_t bom = padding.boms ? from : size;
    size_t kept = from;
    size_t moved = from; /* the text from here on is still in its place */
    for (size_t at = from; (at = next_padding(lines, at, padding, scan, &bom)) < size;) {
        size_t run = padding_size(text + at, size - at, padding);
        if (run && (at == from ? starts_line : text[at - 1] == terminator)) {
            if (kept < moved)
                memmove(text + kept, text + moved, at - moved);
            kept += at - moved;
            moved = at + run;
            if (!lines_add_gap(lines, kept, offset + moved))
                return false;
        }
        at += run ? run : 1;
    }
    if (kept < moved)
        memmove(text + kept, text + moved, size - moved);
    lines->size = kept + size - moved;
    return true;
}

/* False if no marked line ends in two CRs. Where many lines are marked, it gives up and says true,
   since a scan of the whole block is then quicker. */
static bool may_mark_cr_run(struct block block, const uint64_t *marks,
                            const struct scan_kernels *scan)
{
    enum { FAR_APART = 1024, FEW = 8 };
    for (size_t at = 0, count = 0; (at = scan->next_bit(marks, at, block.size)) < block.size; at++)
        if (++count > FEW + at / FAR_APART || (at >= 2 && !memcmp(block.text + at - 2, "\r\r", 2)))
            return true;
    return false;
}

bool cr_runs_find(cr_runs *runs, struct block block, const uint64_t *marks,
                  const struct scan_kernels *scan)
{
    runs->count = 0;
    if (marks && !may_mark_cr_run(block, marks, scan))
        return true;
    const uint8_t *first = memchr(block.text, '\r', block.size);
    for (size_t at = first ? (size_t)(first - block.text) : block.size;
         (at += scan->find_pair(block.text + at, block.size - at, "\r\r")) < block.size;) {
        size_t start = at;
        while (block.text[at] == '\r')
            at++;
        if (block.text[at] == '\n' && !VECTOR_PUSH(runs, (struct span){start, at}))
            return false;
    }
    return true;
}

static void move_mark(uint64_t *marks, size_t from, size_t to)
{
    (bits_test(marks, from) ? bits_set : bits_clear)(marks, to);
    bits_clear(marks, from);
}

void cr_runs_hide(const cr_runs *runs, uint8_t *text, uint64_t *marks)
{
    for (size_t i = 0; i < runs->count; i++) {
        text[runs->items[i].start] = '\n';
        move_mark(marks, runs->items[i].end, runs->items[i].start);
    }
}

void cr_runs_restore(const cr_runs *runs, uint8_t *text, uint64_t *marks)
{
    for (size_t i = 0; i < runs->count; i++) {
        text[runs->items[i].start] = '\r';
        move_mark(marks, runs->items[i].start, runs->items[i].end);
    }
}

static unsigned find_edges(unsigned set, const struct scan_kernels *scan, struct block block)
{
    bool no_run = set & EDGE_CR && scan->find_pair(block.text, block.size, "\r\r") == block.size;
    return no_run ? set ^ EDGE_CR : set;
}

/* One CR is left, because the matcher takes CR LF as a line end. */
static struct span trim_edges(unsigned set, const uint8_t *text, struct span line)
{
    struct padding padding = {.nuls = set & EDGE_NUL, .boms = set & EDGE_BOM};
    line.start += padding_size(text + line.start, line.end - line.start, padding);
    size_t end = line.start + size_without_crs(text + line.start, line.end - line.start);
    return (struct span){line.start, set & EDGE_CR && end < line.end ? end + 1 : line.end};
}

const struct edge_chars line_edges = {{'\0', BOM_CODE, '\r'}, EDGE_CR, find_edges, trim_edges};
