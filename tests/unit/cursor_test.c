#include <criterion/criterion.h>
#include <stdlib.h>

#include "search/run/searcher.h"

TestSuite(cursor, .timeout = 60);

/* A search for "x", to which batches are given by hand. */
struct rig {
    struct pattern patterns[2];
    struct query query;
    struct search_options options;
    struct searcher searcher;
    struct cursor cursor;
    struct label label;
    uint64_t offset;
    char output[256];
};

static struct search_options plain_options(void)
{
    struct tuning tuning = tuning_default();
    return (struct search_options){
        .max_count = NO_MAX_COUNT,
        .tail = NO_TAIL,
        .reader = {.scan = scan_kernels(tuning.isa),
                   .terminator = '\n',
                   .tuning = tuning,
                   .max_line_size = 1 << 20},
        .style = {.terminator = '\n', .numbers = true, .group_separator = "--"}};
}

static void start(struct rig *rig, struct search_options options, bool of_records)
{
    *rig = (struct rig){.patterns = {{(const uint8_t *)"x", 1}, {(const uint8_t *)"^S", 2}},
                        .options = options};
    struct match_options match = {.terminator = '\n', .tuning = options.reader.tuning};
    struct error error;
    rig->query.patterns = rig->patterns;
    cr_assert(VECTOR_PUSH(&rig->query.terms, (struct query_term){.role = ROLE_MAIN, .count = 1}));
    if (of_records)
        cr_assert(
            VECTOR_PUSH(&rig->query.terms,
                        (struct query_term){.role = ROLE_RECORD_START, .first = 1, .count = 1}));
    cr_assert(query_compile(&rig->query, &match, AND_SPANS_JOINED, &(struct warnings){0}, &error));
    cr_assert(plan_make(&rig->options, &rig->query));
    cr_assert(searcher_init(&rig->searcher, &rig->query, &rig->options));
    cursor_start(&rig->cursor, options.max_count);
}

/* Takes one batch through the steps, and returns what it prints. */
static const char *give(struct rig *rig, const char *text, bool last)
{
    size_t size = strlen(text);
    struct chunk chunk = {.batch = {.last = last, .first_nul = NO_NUL}, .piece.label = &rig->label};
    lines_clear(&chunk.batch.lines, rig->offset);
    cr_assert(lines_reserve(&chunk.batch.lines, size));
    memcpy(chunk.batch.lines.text, text, size);
    chunk.batch.lines.size = size;
    chunk.batch.end = rig->offset += size;
    selector_select(&rig->searcher.selector, &chunk, false);
    cursor_advance(&rig->cursor, &rig->searcher.presenter, &chunk);
    if (chunk.passage.lines)
        present_passage(&rig->searcher.presenter, &chunk.passage, &chunk.piece);
    buffer_put_byte(&chunk.piece.text, 0);
    cr_assert_leq(chunk.piece.text.size, sizeof rig->output);
    memcpy(rig->output, chunk.piece.text.bytes, chunk.piece.text.size);
    chunk_free(&chunk);
    return rig->output;
}

static void finish(struct rig *rig)
{
    cursor_free(&rig->cursor);
    searcher_free(&rig->searcher);
    query_free(&rig->query);
    free(rig->options.plan.conditions.items);
}

Test(cursor, line_numbers_go_on_across_batches)
{
    struct rig rig;
    start(&rig, plain_options(), false);
    cr_assert_str_eq(give(&rig, "a\nx\n", false), "2:x\n");
    cr_assert_str_eq(give(&rig, "b\nc\n", false), "");
    cr_assert_not(rig.cursor.finished);
    cr_assert_str_eq(give(&rig, "xx\n", true), "5:xx\n");
    cr_assert(rig.cursor.finished);
    cr_assert_eq(rig.cursor.selected, 2);
    finish(&rig);
}

Test(cursor, a_limit_waits_for_trailing_context_and_keeps_its_offset)
{
    struct search_options options = plain_options();
    options.max_count = 2;
    options.context = true;
    options.after = 2;
    struct rig rig;
    start(&rig, options, false);
    cr_assert_str_eq(give(&rig, "x\nx\nx\n", false), "--\n1:x\n2:x\n3-x\n");
    cr_assert_not(rig.cursor.finished);
    cr_assert_str_eq(give(&rig, "a\nx\n", false), "4-a\n");
    cr_assert(rig.cursor.finished);
    cr_assert_eq(rig.cursor.end, 4);
    finish(&rig);
}

Test(cursor, leading_context_comes_from_earlier_batches)
{
    struct search_options options = plain_options();
    options.context = true;
    options.before = 2;
    struct rig rig;
    start(&rig, options, false);
    cr_assert_str_eq(give(&rig, "a\nb\n", false), "");
    cr_assert_str_eq(give(&rig, "c\n", false), "");
    cr_assert_str_eq(give(&rig, "x\n", true), "--\n2-b\n3-c\n4:x\n");
    finish(&rig);
}

Test(cursor, a_record_across_batches_is_one_unit)
{
    struct rig rig;
    start(&rig, plain_options(), true);
    cr_assert_str_eq(give(&rig, "S\nS\na\n", false), "");
    cr_assert_str_eq(give(&rig, "x\n", false), "");
    cr_assert_str_eq(give(&rig, "x\nS\n", true), "2:S\n3:a\n4:x\n5:x\n");
    cr_assert_eq(rig.cursor.selected, 1);
    finish(&rig);
}
