#include "exam.h"

#include "random.h"
#include "speller.h"

void exam_lay_out(struct exam *exam)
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

/* A few names, and then numbers from the first to the last. */
static void choose_groups(struct asked_groups *asked, struct group_list all)
{
    static const char *const names[] = {"n0", "n1", "n2", "n3", "n4", "n5"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (all.names >> i & 1)
            asked->items[asked->count++] = (struct group_name){.name = names[i], .size = 2};
    uint32_t room = MOST_ASKED_GROUPS - (uint32_t)asked->count;
    uint32_t count = all.count < room ? all.count : room;
    for (uint32_t i = 1; i <= count; i++)
        asked->items[asked->count++] = (struct group_name){.number = i * all.count / count};
}

bool exam_set(struct exam *exam, const struct trial *trial)
{
    *exam = (struct exam){.trial = trial,
                          .patterns = allocate(trial->tree_count, sizeof *exam->patterns),
                          .verdicts = allocate(trial->line_count, sizeof *exam->verdicts)};
    struct group_list all = {0};
    for (size_t i = 0; i < trial->tree_count; i++) {
        bytes text = {0};
        struct group_list groups;
        bool possible = spell_pattern(&text, trial, &trial->trees[i], &groups);
        bytes_as_text(&text);
        exam->patterns[i] = (struct pattern){text.items, text.count};
        if (!possible)
            return false;
        all.count = groups.count > all.count ? groups.count : all.count;
        all.names |= groups.names;
    }
    for (size_t i = 0; i < trial->setup_count; i++) {
        exam->wants_empty |= trial->setups[i].wants_empty;
        if (setup_asks(&trial->setups[i], ASK_GROUPS) && !exam->groups.count &&
            trial->dialect.syntax != SYNTAX_AUGMENTED)
            choose_groups(&exam->groups, all);
    }
    for (size_t i = 0; i < trial->order_count; i++)
        exam->verdicts[trial->order[i]].wanted = true;
    return exam_judge(exam);
}

void exam_free(struct exam *exam)
{
    for (size_t i = 0; i < exam->trial->tree_count; i++)
        free((void *)exam->patterns[i].text);
    for (size_t i = 0; i < exam->trial->line_count; i++) {
        free(exam->verdicts[i].spans.items);
        free(exam->verdicts[i].groups.items);
        free(exam->verdicts[i].patterns.items);
    }
    free(exam->patterns);
    free(exam->verdicts);
    free(exam->input.items);
    free(exam->rows.items);
}

struct asked_groups exam_groups(const struct exam *exam, const struct setup *setup)
{
    struct asked_groups asked = {.count = 0};
    for (size_t i = 0; setup_asks(setup, ASK_GROUPS) && i < exam->groups.count; i++)
        if (setup->groups >> i & 1)
            asked.items[asked.count++] = exam->groups.items[i];
    return asked;
}

bool exam_asks(const struct exam *exam, const struct setup *setup, enum question question,
               size_t row)
{
    if (question == ASK_GROUPS && exam->rows.items[row].verdict->lacks_groups)
        return false;
    if (question == ASK_LINES || setup->sparsity == 1)
        return true;
    struct random random = random_stream(setup->seed + question, row);
    return random_one_in(&random, setup->sparsity);
}

static void answer_spans(const struct exam *exam, const struct setup *setup, unsigned groups,
                         const struct row *row, answer *expected)
{
    const struct verdict *verdict = row->verdict;
    for (size_t i = 0; i < verdict->spans.count; i++) {
        struct span span = verdict->spans.items[i];
        if (span.start == span.end && !setup->wants_empty)
            continue;
        PUSH(expected, (struct span){row->start + span.start, row->start + span.end});
        for (size_t j = 0; j < exam->groups.count && groups >> j; j++) {
            struct span group = verdict->groups.items[i * exam->groups.count + j];
            size_t base = group.start < group.end ? row->start : 0;
            if (groups >> j & 1)
                PUSH(expected, (struct span){base + group.start, base + group.end});
        }
    }
}

void exam_answer(const struct exam *exam, const struct setup *setup, enum question question,
                 answer *expected)
{
    expected->count = 0;
    for (size_t i = 0; i < exam->rows.count; i++) {
        const struct row *row = &exam->rows.items[i];
        const struct verdict *verdict = row->verdict;
        if ((verdict->patterns.count > 0) == (question == ASK_INVERSE) ||
            !exam_asks(exam, setup, question, i))
            continue;
        if (question == ASK_SPANS || question == ASK_GROUPS)
            answer_spans(exam, setup, question == ASK_GROUPS ? setup->groups : 0, row, expected);
        else if (question == ASK_WHICH)
            for (size_t j = 0; j < verdict->patterns.count; j++)
                PUSH(expected, (struct span){row->end, verdict->patterns.items[j]});
        else
            PUSH(expected, (struct span){row->end, 0});
    }
}

static void print_text(const struct exam *exam, struct span span, bytes *out)
{
    if (span.start <= span.end && span.end <= exam->input.count)
        bytes_add(out, exam->input.items + span.start, span.end - span.start);
    else
        bytes_format(out, "(a span that ends at %zu)", span.end);
}

static void print_spans(const struct exam *exam, const answer *given, bytes *out)
{
    for (size_t i = 0; i < given->count; i++) {
        bytes_format(out, "%zu:", given->items[i].start);
        print_text(exam, given->items[i], out);
        PUSH(out, exam->trial->terminator);
    }
}

/* As --replace='<$0><$1>' does. In process, equal texts can come from the wrong offsets. */
static void print_groups(const struct exam *exam, const struct setup *setup, const answer *given,
                         bytes *out)
{
    size_t width = 1 + exam_groups(exam, setup).count;
    for (size_t i = 0, row = 0; i < given->count; i++) {
        struct span span = given->items[i];
        while (i % width == 0 && row + 1 < exam->rows.count &&
               exam->rows.items[row].end < span.start)
            row++;
        if (i % width == 0)
            bytes_format(out, "%zu:", row + 1);
        PUSH(out, '<');
        print_text(exam, span, out);
        PUSH(out, '>');
        if (!setup->by_command && span.end)
            bytes_format(out, "@%zu", span.start);
        if (i % width == width - 1)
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

void exam_print(const struct exam *exam, const struct setup *setup, enum question question,
                const answer *given, bytes *out)
{
    if (question == ASK_COUNT)
        bytes_format(out, "%zu\n", given->count);
    else if (question == ASK_SPANS)
        print_spans(exam, given, out);
    else if (question == ASK_GROUPS)
        print_groups(exam, setup, given, out);
    else
        print_lines(exam, question == ASK_WHICH, given, out);
}
