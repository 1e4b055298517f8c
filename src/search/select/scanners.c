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
    return tester_init(&scanners->tester, options);
}

void scanners_free(struct scanners *scanners)
{
    tester_free(&scanners->tester);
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

static bool ask_without_runs(struct scanners *scanners, uint8_t *text, struct block block,
                             struct question question, struct error *error)
{
    cr_runs_hide(&scanners->runs, text, question.marks);
    bool done = ask(scanners->of[question.term], block, question, error);
    cr_runs_restore(&scanners->runs, text, question.marks);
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
    const uint64_t *marked =
        marks_first || question.kind > ASK_MARK_AND_SPANS ? question.marks : NULL;
    if (!cr_runs_find(&scanners->runs, block, marked, scanners->options->reader.scan))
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
