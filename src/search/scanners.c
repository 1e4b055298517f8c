#include "search/scanners.h"

#include <stdlib.h>

bool scanners_init(struct scanners *scanners, const struct query *query,
                   const struct search_options *options)
{
    *scanners = (struct scanners){.query = query,
                                  .options = options,
                                  .of = calloc(query->terms.count, sizeof(struct scanner *))};
    for (size_t i = 0; i < query->terms.count; i++)
        if (!scanners->of || !(scanners->of[i] = scanner_new(query->terms.items[i].matcher)))
            return false;
    return true;
}

void scanners_free(struct scanners *scanners)
{
    for (size_t i = 0; scanners->of && i < scanners->query->terms.count; i++)
        scanner_free(scanners->of[i]);
    free(scanners->of);
    free(scanners->runs.items);
}

void scanners_add_stats(const struct scanners *scanners, struct match_stats *stats)
{
    for (size_t i = 0; i < scanners->query->terms.count; i++)
        scanner_add_stats(scanners->of[i], stats);
}

bool scanners_hide_cr_runs(const struct scanners *scanners, size_t term)
{
    return scanners->options->style.crlf &&
           !(matcher_spells(scanners->query->terms.items[term].matcher) & SPELLS_CR);
}

static bool find_cr_runs(struct scanners *scanners, struct block block)
{
    const struct scan_kernels *scan = scanners->options->reader.scan;
    for (size_t at = 0;
         (at += scan->find_pair(block.text + at, block.size - at, "\r\r")) < block.size;) {
        size_t start = at;
        while (block.text[at] == '\r')
            at++;
        if (block.text[at] == '\n' && !VECTOR_PUSH(&scanners->runs, (struct span){start, at}))
            return false;
    }
    return true;
}

static void move_mark(uint64_t *marks, size_t from, size_t to)
{
    (bits_test(marks, from) ? bits_set : bits_clear)(marks, to);
    bits_clear(marks, from);
}

static bool ask(struct scanner *scanner, struct block block, struct question question,
                struct error *error)
{
    switch (question.kind) {
    case ASK_MARK:
        return scanner_mark(scanner, block, question.marks, error);
    case ASK_NARROW:
        return scanner_narrow(scanner, block, question.marks, error);
    case ASK_WHICH:
        return scanner_which(scanner, block, question.marks, question.hits, error);
    default:
        return question.groups
                   ? scanner_groups(scanner, block, question.marks, question.spans, question.groups,
                                    error)
                   : scanner_spans(scanner, block, question.marks, question.spans, error);
    }
}

bool scanners_ask(struct scanners *scanners, const struct lines *lines, size_t size,
                  struct question question, struct error *error)
{
    struct block block = {lines->text, size, lines->ascii};
    const span_list *runs = &scanners->runs;
    scanners->runs.count = 0;
    if (lines->cr_runs && scanners_hide_cr_runs(scanners, question.term) &&
        !find_cr_runs(scanners, block))
        return error_no_memory(error);
    for (size_t i = 0; i < runs->count; i++) {
        lines->text[runs->items[i].start] = '\n';
        move_mark(question.marks, runs->items[i].end, runs->items[i].start);
    }
    bool done = ask(scanners->of[question.term], block, question, error);
    for (size_t i = 0; i < runs->count; i++) {
        lines->text[runs->items[i].start] = '\r';
        move_mark(question.marks, runs->items[i].start, runs->items[i].end);
    }
    return done;
}
