#include "search/report/details.h"

#include <stdlib.h>

void details_free(struct details *details)
{
    void *all[] = {details->spans.items,     details->groups.items,     details->unreplaced.items,
                   details->hits.items,      details->main_spans.items, details->main_groups.items,
                   details->and_spans.items, details->marks.items};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        free(all[i]);
}

/* Puts the matches of --and patterns among the main ones, where they overlap none. */
static bool join_spans(struct details *details)
{
    const span_list *main = &details->main_spans;
    const span_list *and = &details->and_spans;
    size_t stride = details->scanners->options->group_count;
    size_t most = main->count + and->count;
    if (!VECTOR_RESERVE(&details->spans, most) || !VECTOR_RESERVE(&details->unreplaced, most) ||
        !VECTOR_RESERVE(&details->groups, most * stride))
        return false;
    size_t count = 0;
    for (size_t i = 0, k = 0; i < main->count || k < and->count; count++) {
        while (k < and->count && i && and->items[k].start < main->items[i - 1].end)
            k++;
        bool takes_and = k < and->count &&
                         (i == main->count ||
                          (and->items[k].end <= main->items[i].start && and->items[k].start <
                                                                            main->items[i].start));
        if (!takes_and && i == main->count)
            break;
        if (!takes_and && stride)
            memcpy(details->groups.items + count * stride, details->main_groups.items + i * stride,
                   stride * sizeof(struct span));
        details->unreplaced.items[count] = takes_and;
        details->spans.items[count] = takes_and ? and->items[k++] : main->items[i++];
    }
    details->spans.count = details->unreplaced.count = count;
    return true;
}

static bool find_spans(struct details *details, const struct lines *lines, size_t size,
                       uint64_t *marks, struct error *error)
{
    const struct query *query = details->scanners->query;
    struct question main = {ASK_SPANS, query->shown, marks, .spans = &details->spans};
    if (details->scanners->options->group_count)
        main.groups = query->unreplaced ? &details->main_groups : &details->groups;
    if (query->unreplaced)
        main.spans = &details->main_spans;
    if (!scanners_ask(details->scanners, lines, size, main, error) ||
        !tester_drop_matches(&details->scanners->tester, lines->text, main.spans, main.groups,
                             error))
        return false;
    if (!query->unreplaced)
        return true;
    struct question and = {ASK_SPANS, query->unreplaced, marks, .spans = &details->and_spans};
    return scanners_ask(details->scanners, lines, size, and, error) &&
           (join_spans(details) || error_no_memory(error));
}

static bool find(struct details *details, const struct lines *lines, size_t size, uint64_t *marks,
                 struct error *error)
{
    const struct search_options *options = details->scanners->options;
    details->spans.count = details->unreplaced.count = details->hits.count = 0;
    if (!size)
        return true;
    if (search_needs(options, NEED_SPANS) && !find_spans(details, lines, size, marks, error))
        return false;
    struct question which = {ASK_WHICH, 0, marks, .hits = &details->hits};
    return !search_needs(options, NEED_WHICH) ||
           scanners_ask(details->scanners, lines, size, which, error);
}

size_t details_find(struct details *details, const struct lines *lines, uint64_t *marks,
                    struct early_spans *early, uint64_t lines_before, struct fault *fault)
{
    const struct reader_options *reader = &details->scanners->options->reader;
    size_t size = lines->size;
    if (early && early->found) {
        struct early_spans spare = {false, details->spans, details->groups};
        details->spans = early->spans;
        details->groups = early->groups;
        *early = spare;
        return size;
    }
    while (!find(details, lines, size, marks, &fault->error)) {
        size_t tried = size;
        fault->kind = FAULT_FATAL;
        fault->line = size = 0;
        if (fault->error.offset >= tried || !bitmap_reserve(&details->marks, tried))
            continue;
        size = reader->scan->line_start(lines->text, fault->error.offset, reader->terminator);
        fault->line =
            lines_before + 1 + reader->scan->count_byte(lines->text, size, reader->terminator);
        marks = memmove(details->marks.items, marks, bits_words(tried) * sizeof *marks);
        bits_clear_from(marks, size, tried);
    }
    return size;
}

bool details_hide_invalid(struct details *details, const struct lines *lines)
{
    const struct reader_options *reader = &details->scanners->options->reader;
    span_list *spans = &details->spans;
    size_t stride = details->scanners->options->group_count;
    size_t kept = 0;
    size_t hidden = 0;
    for (size_t i = 0; i < spans->count; i++) {
        struct span match = spans->items[i];
        if (match.start < hidden)
            continue;
        if (!reader->scan->is_utf8(lines->text + match.start, match.end - match.start)) {
            hidden = reader->scan->line_end(lines->text, match.end, reader->terminator);
            continue;
        }
        for (size_t k = 0; k < stride; k++)
            details->groups.items[kept * stride + k] = details->groups.items[i * stride + k];
        spans->items[kept++] = match;
    }
    spans->count = kept;
    return hidden;
}
