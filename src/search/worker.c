#include "search/worker.h"

#include <stdlib.h>

#include "base/clock.h"

enum { JOBS_A_WALK = 128 };

bool worker_init(struct worker *worker, struct shared_state *shared)
{
    *worker = (struct worker){.shared = shared};
    return selector_init(&worker->selector, shared->query, shared->options) &&
           presenter_init(&worker->presenter, &worker->selector);
}

void worker_free(struct worker *worker)
{
    presenter_free(&worker->presenter);
    selector_free(&worker->selector);
}

static void find_inputs(struct worker *worker)
{
    struct task *task = &worker->task;
    for (; task->count < JOBS_A_WALK; task->count++) {
        if (!task->job)
            task->job = calloc(1, sizeof *task->job);
        struct job *job = task->job;
        enum walk_result result =
            job ? walk_next(&worker->shared->walk, &job->input.entry) : WALK_NO_MEMORY;
        if (result != WALK_ENTRY) {
            task->walked_all = true;
            worker->halts = worker->out_of_memory = result == WALK_NO_MEMORY;
            return;
        }
        task->job = job->next;
        job->next = NULL;
        *(task->found ? &task->last_found->next : &task->found) = job;
        task->last_found = job;
    }
}

static void write_out(struct worker *worker, struct buffer *text)
{
    struct sink *sink = &worker->shared->summary.sink;
    sink_write(sink, text->bytes, text->size);
    text->size = 0;
    worker->halts |= sink->error != 0;
}

/* Before anything that may wait for another process. */
static bool flush(struct worker *worker)
{
    struct sink *sink = &worker->shared->summary.sink;
    write_out(worker, &worker->task.job->held);
    sink_flush(sink);
    worker->halts |= sink->error != 0;
    return !worker->halts;
}

static void deliver(struct worker *worker)
{
    struct job *job = worker->task.job;
    struct piece *piece = &worker->task.slot->chunk.piece;
    job->input.outcome.bytes_printed += piece->text.size;
    if (worker->task.leads) {
        write_out(worker, &job->held);
        write_out(worker, &piece->text);
        return;
    }
    buffer_put(&job->held, piece->text.bytes, piece->text.size);
    piece->text.size = 0;
    if (job->held.failed)
        fault_no_memory(&piece->fault);
}

/* A chunk's text has outgrown its buffer, so from now on it goes straight to the sink. */
static void deliver_early(void *context)
{
    struct worker *worker = context;
    struct task *task = &worker->task;
    task->leads = task->leads || worker->shared->await_turn(worker->shared, task);
    if (task->leads)
        deliver(worker);
    task->slot->chunk.piece.text.size = 0;
}

/* The task's chunk, with its output tied to this worker. */
static struct chunk *own_chunk(struct worker *worker)
{
    struct chunk *chunk = &worker->task.slot->chunk;
    chunk->piece.text.drain = deliver_early;
    chunk->piece.text.context = worker;
    return chunk;
}

static void select_chunk(struct worker *worker)
{
    struct chunk *chunk = own_chunk(worker);
    selector_select(&worker->selector, &chunk->batch, &chunk->selection);
    worker->task.reached = TASK_SELECT;
}

static void read_chunk(struct worker *worker)
{
    struct task *task = &worker->task;
    struct reader *reader = &task->job->state->reader;
    struct chunk *chunk = own_chunk(worker);
    const struct long_line_help *help = &worker->selector.help;
    chunk->piece.label = &task->job->input.label;
    chunk->piece.reader = reader;
    chunk->piece.text.size = 0;
    chunk->piece.matches = 0;
    chunk->piece.hid_text = false;
    chunk->piece.fault.kind = FAULT_NONE;
    chunk->piece.fault.line = 0;
    if (reader->windowed) {
        reader_read_window(reader, task->window, help, &worker->selector.lookout, &chunk->batch);
    } else {
        if (task->patient && task->leads && task->job->input.entry.kind != ENTRY_FILE)
            task->patient = flush(worker);
        reader_read_next(reader, task->patient, help, &chunk->batch);
    }
    if (!reader->typed)
        progress_advance(worker->shared->summary.sink.progress, chunk->batch.consumed);
    task->reached = TASK_READ;
    /* A chunk of a stream is left to any thread, so that reading can go on meanwhile. */
    if (reader->windowed || task->kind == TASK_OPEN || chunk->batch.spilled)
        select_chunk(worker);
}

static void advance_chunk(struct worker *worker)
{
    cursor_advance(&worker->task.job->state->cursor, &worker->presenter, own_chunk(worker));
}

static void present_chunk(struct worker *worker)
{
    struct chunk *chunk = own_chunk(worker);
    if (chunk->passage.lines)
        present_passage(&worker->presenter, &chunk->passage, &chunk->piece);
}

/* Most inputs are one chunk, and are done by this one task. */
static void open_input(struct worker *worker)
{
    const struct search_options *options = worker->shared->options;
    struct task *task = &worker->task;
    struct job *job = task->job;
    enum entry_kind kind = job->input.entry.kind;
    task->reached = TASK_CLOSE;
    if ((kind == ENTRY_SPECIAL || kind == ENTRY_STDIN) && !flush(worker))
        return;
    if (!job->state)
        job->state = input_state_new(options);
    if (!input_open(&job->input, job->state, options))
        return;
    read_chunk(worker);
    advance_chunk(worker);
    task->reached = TASK_ADVANCE;
    if (!job->state->cursor.finished)
        return;
    present_chunk(worker);
    deliver(worker);
    input_account(&job->input, &task->slot->chunk);
    input_close(&job->input, job->state, options);
    task->reached = TASK_CLOSE;
}

static void conclude(struct worker *worker)
{
    struct summary *summary = &worker->shared->summary;
    struct job *job = worker->task.job;
    /* The last job's `next` is not ours to read. */
    for (size_t left = worker->task.count;; job = job->next) {
        write_out(worker, &job->held);
        summary_add(summary, &job->input);
        worker->halts |= !summary_wants_more(summary);
        if (worker->halts || !--left)
            return;
    }
}

static void close_input(struct worker *worker)
{
    struct job *job = worker->task.job;
    input_close(&job->input, job->state, worker->shared->options);
}

void worker_perform(struct worker *worker)
{
    static void (*const actions[])(struct worker *) = {
        [TASK_WALK] = find_inputs,      [TASK_OPEN] = open_input,
        [TASK_READ] = read_chunk,       [TASK_SELECT] = select_chunk,
        [TASK_ADVANCE] = advance_chunk, [TASK_PRESENT] = present_chunk,
        [TASK_DELIVER] = deliver,       [TASK_CLOSE] = close_input,
        [TASK_CONCLUDE] = conclude,
    };
    struct task *task = &worker->task;
    bool timed = task->kind >= TASK_SELECT && task->kind <= TASK_DELIVER && task->in_order;
    uint64_t start = timed ? clock_nanoseconds() : 0;
    task->reached = task->kind;
    actions[task->kind](worker);
    task->effort = timed ? clock_nanoseconds() - start : 0;
}
