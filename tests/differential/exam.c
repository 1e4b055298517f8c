#include "exam.h"

#include "random.h"
#include "spell.h"

static void lay_out(struct exam *exam)
{
    const struct trial *trial = exam->trial;
    for (size_t i = 0; i < trial->order_count; i++) {
        const struct line *line = &trial->lines[trial->order[i]];
        const struct verdict *verdict = &exam->verdicts[trial->order[i]];
        if (!verdict->known)
            continue;
        size_t start = exam->input.count;
        PUSH(&exam->rows, (struct row){start, start + line->size, verdict});
        bytes_add(&exam->input, line->text, line->size);
        PUSH(&exam->input, trial->terminator);
    }
}

bool exam_set(struct exam *exam, const struct trial *trial)
{
    *exam = (struct exam){.trial = trial,
                          .patterns = allocate(trial->tree_count, sizeof *exam->patterns),
                          .verdicts = allocate(trial->line_count, sizeof *exam->verdicts)};
    for (size_t i = 0; i < trial->tree_count; i++) {
        bytes text = {0};
        bool possible = spell_pattern(&text, trial, &trial->trees[i]);
        bytes_as_text(&text);
        exam->patterns[i] = (struct pattern){text.items, text.count};
        if (!possible)
            return false;
    }
    for (size_t i = 0; i < trial->order_count; i++)
        exam->verdicts[trial->order[i]].wanted = true;
    if (!exam_judge(exam))
        return false;
    lay_out(exam);
    return exam->rows.count;
}

void exam_free(struct exam *exam)
{
    for (size_t i = 0; i < exam->trial->tree_count; i++)
        free((void *)exam->patterns[i].text);
    for (size_t i = 0; i < exam->trial->line_count; i++) {
        free(exam->verdicts[i].spans.items);
        free(exam->verdicts[i].patterns.items);
    }
    free(exam->patterns);
    free(exam->verdicts);
    free(exam->input.items);
    free(exam->rows.items);
}

bool exam_asks(const struct setup *setup, enum question question, size_t row)
{
    if (question == ASK_LINES || setup->sparsity == 1)
        return true;
    struct random random = random_stream(setup->seed + question, row);
    return random_one_in(&random, setup->sparsity);
}

void exam_answer(const struct exam *exam, const struct setup *setup, enum question question,
                 answer *expected)
{
    expected->count = 0;
    for (size_t i = 0; i < exam->rows.count; i++) {
        const struct row *row = &exam->rows.items[i];
        const struct verdict *verdict = row->verdict;
        if ((verdict->patterns.count > 0) == (question == ASK_INVERSE) ||
            !exam_asks(setup, question, i))
            continue;
        if (question == ASK_SPANS)
            for (size_t j = 0; j < verdict->spans.count; j++)
                PUSH(expected, (struct span){row->start + verdict->spans.items[j].start,
                                             row->start + verdict->spans.items[j].end});
        else if (question == ASK_WHICH)
            for (size_t j = 0; j < verdict->patterns.count; j++)
                PUSH(expected, (struct span){row->end, verdict->patterns.items[j]});
        else
            PUSH(expected, (struct span){row->end, 0});
    }
}

static void print_spans(const struct exam *exam, const answer *given, bytes *out)
{
    for (size_t i = 0; i < given->count; i++) {
        struct span span = given->items[i];
        bytes_format(out, "%zu:", span.start);
        if (span.start < span.end && span.end <= exam->input.count)
            bytes_add(out, exam->input.items + span.start, span.end - span.start);
        else
            bytes_format(out, "(a span that ends at %zu)", span.end);
        PUSH(out, exam->trial->terminator);
    }
}

static void print_lines(const struct exam *exam, bool which, const answer *given, bytes *out)
{
    const struct row *rows = exam->rows.items;
    for (size_t i = 0, row = 0; i < given->count; i++) {
        size_t end = given->items[i].start;
        while (row + 1 < exam->rows.count && rows[row].end < end)
            row++;
        if (rows[row].end != end) {
            bytes_format(out, "(a mark at offset %zu, out of place)\n", end);
            continue;
        }
        bytes_format(out, "%zu:", row + 1);
        for (; which && i + 1 < given->count && given->items[i + 1].start == end; i++)
            bytes_format(out, "%zu,", given->items[i].end + 1);
        if (which)
            bytes_format(out, "%zu:", given->items[i].end + 1);
        bytes_add(out, exam->input.items + rows[row].start, end + 1 - rows[row].start);
    }
}

void exam_print(const struct exam *exam, enum question question, const answer *given, bytes *out)
{
    if (question == ASK_COUNT)
        bytes_format(out, "%zu\n", given->count);
    else if (question == ASK_SPANS)
        print_spans(exam, given, out);
    else
        print_lines(exam, question == ASK_WHICH, given, out);
}
