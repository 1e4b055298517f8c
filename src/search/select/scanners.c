#include "search/select/scanners.h"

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

/* Whether a marked line may end in a run. It gives up where the marks are close. */
static bool may_mark_cr_run(const struct scan_kernels *scan, struct block block,
                            const uint64_t *marks)
{
    enum { FAR_APART = 1024, FEW = 8 };
    for (size_t at = 0, count = 0; (at = scan->next_bit(marks, at, block.size)) < block.size; at++)
        if (++count > FEW + at / FAR_APART || (at >= 2 && !memcmp(block.text + at - 2, "\r\r", 2)))
            return true;
    return false;
}

/* Lists the runs at line ends, or none if no line that matters has one. `marks` are those lines,
   unless it is NULL. */
static bool find_cr_runs(struct scanners *scanners, struct block block, const uint64_t *marks)
{
    const struct scan_kernels *scan = scanners->options->reader.scan;
    if (marks && !may_mark_cr_run(scan, block, marks))
        return true;
    const uint8_t *first = memchr(block.text, '\r', block.size);
    for (size_t at = first ? (size_t)(first - block.text) : block.size;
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
        return question.any
                   ? scanner_mark_prescanned(scanner, block, question.marks, question.any, error)
                   : scanner_mark(scanner, block, question.marks, error);
    case ASK_MARK_AND_SPANS:
        return scanner_mark_groups(scanner, block, question.marks, question.spans, question.groups,
                                   error);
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

/* Each run becomes a line end, and what is left of it an empty line that no one hears of. */
static bool ask_without_runs(struct scanners *scanners, uint8_t *text, struct block block,
                             struct question question, struct error *error)
{
    const span_list *runs = &scanners->runs;
    struct scanner *scanner = scanners->of[question.term];
    for (size_t i = 0; i < runs->count; i++) {
        text[runs->items[i].start] = '\n';
        move_mark(question.marks, runs->items[i].end, runs->items[i].start);
    }
    bool done = ask(scanner, block, question, error);
    for (size_t i = 0; i < runs->count; i++) {
        text[runs->items[i].start] = '\r';
        move_mark(question.marks, runs->items[i].start, runs->items[i].end);
    }
    return done;
}

/* Runs are rare, so they are sought only in the lines whose answer they could change. */
bool scanners_ask(struct scanners *scanners, const struct lines *lines, size_t size,
                  struct question question, struct error *error)
{
    struct block block = {lines->text, size, lines->ascii};
    struct scanner *scanner = scanners->of[question.term];
    enum effect effect = scanners->query->terms.items[question.term].effect_of_cr;
    if (effect == EFFECT_NONE)
        return ask(scanner, block, question, error);
    bool marks_first = question.kind == ASK_MARK && effect == EFFECT_MORE_MATCHES;
    if (marks_first && !ask(scanner, block, question, error))
        return false;
    if (marks_first && question.any && !*question.any)
        return true;
    scanners->runs.count = 0;
    if (!find_cr_runs(scanners, block,
                      marks_first || question.kind > ASK_MARK_AND_SPANS ? question.marks : NULL))
        return error_no_memory(error);
    if (!scanners->runs.count)
        return marks_first || ask(scanner, block, question, error);
    struct question first = {marks_first ? ASK_NARROW : ASK_MARK, question.term,
                             .marks = question.marks};
    if (question.kind <= ASK_MARK_AND_SPANS &&
        !ask_without_runs(scanners, lines->text, block, first, error))
        return false;
    question.kind = question.kind == ASK_MARK_AND_SPANS ? ASK_SPANS : question.kind;
    return question.kind == ASK_MARK ||
           ask_without_runs(scanners, lines->text, block, question, error);
}
