#include "search/run/searcher.h"

#include <stdlib.h>

#include "input/batch/batch.h"

/* An input with so much valid text beyond ASCII is taken to be UTF-8. */
enum { ENOUGH_UTF8 = 1 << 20 };

bool searcher_init(struct searcher *searcher, const struct query *query,
                   const struct search_options *options)
{
    *searcher = (struct searcher){.options = options};
    if (!scanners_init(&searcher->scanners, query, options) ||
        !timekeeper_init(&searcher->timekeeper, options))
        return false;
    long_lines_init(&searcher->long_lines, &searcher->scanners);
    searcher->selector =
        (struct selector){query, options, &searcher->scanners, .timekeeper = &searcher->timekeeper};
    return presenter_init(&searcher->presenter, &searcher->scanners, &searcher->timekeeper);
}

void searcher_free(struct searcher *searcher)
{
    presenter_free(&searcher->presenter);
    free(searcher->selector.ends.items);
    free(searcher->selector.scratch.items);
    long_lines_free(&searcher->long_lines);
    timekeeper_free(&searcher->timekeeper);
    scanners_free(&searcher->scanners);
}

void searcher_add_stats(const struct searcher *searcher, struct search_stats *stats)
{
    scanners_add_stats(&searcher->scanners, &stats->matching);

    if (searcher->timekeeper.stamps)
        stamp_reader_add_stats(searcher->timekeeper.stamps, &stats->stamps);
}

static struct filling begin_filling(struct searcher *searcher, const struct input *input,
                                    struct chunk *chunk)
{
    input_begin_piece(input, chunk);
    chunk->joins = (struct line_joins){.matches = chunk->joins.matches};
    return (struct filling){&searcher->long_lines, &input->state->reader, input->state->notes,
                            &chunk->batch, .joins = &chunk->joins};
}

/* For the warning that names --encoding. */
static bool checks_encoding(const struct searcher *searcher, struct input_state *state)
{
    return searcher->options->suggest_encoding && atomic_load(&state->valid) < ENOUGH_UTF8 &&
           !atomic_load(&state->not_utf8);
}

/* Either end of the batch may tear a character. */
static void check_encoding(const struct searcher *searcher, struct input_state *state,
                           const struct batch *batch)
{
    if (!checks_encoding(searcher, state))
        return;
    const uint8_t *text = batch->lines.text;
    size_t size = batch->lines.size;
    for (size_t i = 1; batch->inside_line && i < UTF8_LONGEST && size && utf8_continues(*text);
         i++, size--)
        text++;
    size -= batch->last ? 0 : utf8_unfinished(text, size);
    if (batch->lines.ascii || searcher->options->reader.scan->is_utf8(text, size))
        atomic_fetch_add(&state->valid, batch->lines.ascii ? 0 : size);
    else
        atomic_store(&state->not_utf8, true);
}

/* Returns whether the selector has begun on all that the batch now holds. */
static bool fill_window(struct searcher *searcher, struct input_state *state,
                        struct filling *filling, uint64_t index)
{
    const struct reader *reader = filling->reader;
    struct batch *batch = filling->batch;
    if (sift_window(&searcher->sifter, &searcher->selector, filling, index,
                    checks_encoding(searcher, state)))
        return true;
    struct text_flags flags;
    bool mapped = false;
    if (!reader_fetch_window(reader, batch, index, 0, &flags, &mapped))
        return false;
    if (mapped)
        tuning_note(&reader->options->tuning, FAST_MAPPING);
    bool begins_long = long_lines_begin_window(filling, index);
    struct first_pass pass = {batch->lines.text, .size = batch->fetched};
    bool prescanned = !begins_long && selector_prescan(&searcher->selector, &pass, &flags);
    if (!prescanned && (begins_long || !mapped))
        flags = reader->options->scan->text_flags(batch->lines.text, batch->fetched);
    if (reader_window_needs_stream(reader, batch, flags)) {
        long_lines_yield_window(filling, index);
        return false;
    }
    if (!batch_take(reader, batch, flags))
        return false;
    check_encoding(searcher, state, batch);
    return !long_lines_end_window(filling, index) && prescanned;
}

/* A file that is followed may have been empty when it was opened, so its frame is settled here. */
static void select_batch(struct searcher *searcher, struct time_frame *frame, struct chunk *chunk,
                         bool prescanned)
{
    struct batch *batch = &chunk->batch;
    struct error error;
    if (search_needs(searcher->options, NEED_STAMPS) && batch->lines.size && !frame->settled &&
        !time_frame_settle(frame, searcher->options, searcher->timekeeper.stamps,
                           lines_block(&batch->lines), &error)) {
        batch->fault = (struct fault){.kind = FAULT_LIMIT, .error = error};
        batch->last = true;
        batch->lines.size = 0;
    }
    selector_select(&searcher->selector, chunk, prescanned);
}

void searcher_select_window(struct searcher *searcher, struct input *input, uint64_t index,
                            struct chunk *chunk)
{
    struct reader *reader = &input->state->reader;
    struct batch *batch = &chunk->batch;
    if (reader->sparse) {
        reader->sparse = false;
        reader->skips_empty_lines = reader->rules.nul_ends_line &&
                                    search_may(searcher->options, SHORTCUT_SKIP_HOLES) &&
                                    selector_passes_over_empty_lines(&searcher->selector);
    }
    struct filling filling = begin_filling(searcher, input, chunk);
    long_lines_reclaim(&searcher->long_lines, batch, reader->window);
    bool prescanned = fill_window(searcher, input->state, &filling, index);
    uint64_t start = reader_window_start(reader, index);
    batch->consumed = batch->end > start ? batch->end - start : 0;
    long_lines_finish(&filling);
    select_batch(searcher, &input->state->frame, chunk, prescanned && !batch->altered);
}

void searcher_read_stream(struct searcher *searcher, struct input *input, bool patient,
                          struct chunk *chunk)
{
    struct reader *reader = &input->state->reader;
    struct filling filling = begin_filling(searcher, input, chunk);
    reader_begin_batch(reader, &chunk->batch);
    while (reader_fill_batch(reader, &chunk->batch, patient, long_lines_bound(&filling))) {
        check_encoding(searcher, input->state, &chunk->batch);
        (void)long_lines_relieve(&filling);
    }
    check_encoding(searcher, input->state, &chunk->batch);
    reader_end_batch(reader, &chunk->batch);
    long_lines_finish(&filling);
}

void searcher_select(struct searcher *searcher, struct input *input, struct chunk *chunk)
{
    select_batch(searcher, &input->state->frame, chunk, false);
}

void searcher_search(struct searcher *searcher, struct input *input, struct chunk *chunk)
{
    if (input->state->reader.windowed) {
        searcher_select_window(searcher, input, input->state->next_window++, chunk);
    } else {
        searcher_read_stream(searcher, input, true, chunk);
        searcher_select(searcher, input, chunk);
    }
    searcher_finish(searcher, input, chunk);
}

void searcher_finish(struct searcher *searcher, struct input *input, struct chunk *chunk)
{
    cursor_advance(&input->state->cursor, &searcher->presenter, chunk);
    if (chunk->passage.lines)
        present_passage(&searcher->presenter, &chunk->passage, &chunk->piece);
    input_account(input, chunk);
}
