#include "search/run/worker.h"

#include <stdlib.h>

#include "search/run/logs/resume.h"
#include "search/run/passes.h"

enum { JOBS_A_WALK = 128, MEMBERS_A_TASK = 256 };

static void find_inputs(struct worker *worker)
{
    struct task *task = &worker->task;
    for (; task->count < JOBS_A_WALK; task->count++) {
        if (!task->job)
            task->job = calloc(1, sizeof *task->job);
        struct job *job = task->job;
        enum walk_result result =
            job ? resume_next_input(worker->shared->summary, &worker->shared->walk, &job->input)
                : WALK_NO_MEMORY;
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
    struct sink *sink = &worker->shared->summary->sink;
    sink_write(sink, text->bytes, text->size);
    text->size = 0;
    worker->halts |= sink->error != 0;
}

/* Writes all output so far. Call it before anything that may wait for another process. */
static bool flush(struct worker *worker)
{
    struct sink *sink = &worker->shared->summary->sink;
    write_out(worker, &worker->task.job->held);
    sink_flush(sink);
    worker->halts |= sink->error != 0;
    return !worker->halts;
}

static void deliver(struct worker *worker)
{
    struct job *job = worker->task.job;
    struct piece *piece = &worker->task.slot->chunk.piece;
    job->input.outcome.stats.bytes_printed += piece->text.size;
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

/* False if the task's output is no longer wanted. */
static bool await_turn(struct worker *worker)
{
    struct task *task = &worker->task;
    task->leads = task->leads || worker->shared->await_turn(worker->shared, task);
    return task->leads;
}

/* A chunk's text has outgrown its buffer, so from now on it goes straight to the sink. */
static void deliver_early(void *context)
{
    struct worker *worker = context;
    if (await_turn(worker))
        deliver(worker);
    worker->task.slot->chunk.piece.text.size = 0;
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
    searcher_select(worker->searcher, &worker->task.job->input, own_chunk(worker));
    worker->task.reached = TASK_SELECT;
}

static void read_chunk(struct worker *worker)
{
    struct task *task = &worker->task;
    struct input *input = &task->job->input;
    const struct reader *reader = &input->state->reader;
    struct chunk *chunk = own_chunk(worker);
    if (reader->windowed) {
        searcher_select_window(worker->searcher, input, task->window, chunk);
    } else {
        if (task->patient && task->leads && input->entry.kind != ENTRY_FILE)
            task->patient = flush(worker);
        searcher_read_stream(worker->searcher, input, task->patient, chunk);
    }
    if (!reader->typed)
        progress_advance(worker->shared->summary->sink.progress, chunk->batch.consumed);
    task->reached = reader->windowed ? TASK_SELECT : TASK_READ;
    /* Later chunks of a stream are left to any thread, so that reading can go on meanwhile. */
    if (!reader->windowed && task->kind < TASK_READ)
        select_chunk(worker);
}

static void advance_chunk(struct worker *worker)
{
    cursor_advance(&worker->task.job->input.state->cursor, &worker->searcher->presenter,
                   own_chunk(worker));
}

static void present_chunk(struct worker *worker)
{
    struct chunk *chunk = own_chunk(worker);
    if (chunk->passage.lines)
        present_passage(&worker->searcher->presenter, &chunk->passage, &chunk->piece);
}

static bool deliver_member(void *context, bool now)
{
    struct worker *worker = context;
    if (now && !await_turn(worker))
        return false;
    deliver(worker);
    return !worker->halts && !worker->task.job->held.failed;
}

/* Most inputs and members are one chunk, and are done here without a further task. */
static void run_passes(struct worker *worker)
{
    struct task *task = &worker->task;
    struct job *job = task->job;
    const struct outlet outlet = {worker->shared->summary, deliver_member, worker};
    for (size_t left = MEMBERS_A_TASK;
         passes_find_next(&job->input, &worker->searcher->presenter, own_chunk(worker), &outlet);) {
        task->window = job->input.state->next_window++;
        read_chunk(worker);
        advance_chunk(worker);
        task->reached = TASK_ADVANCE;
        if (!job->input.state->cursor.finished || !--left || job->held.size > BUFFER_LIMIT)
            return;
        present_chunk(worker);
        deliver(worker);
        input_account(&job->input, &task->slot->chunk);
    }
    deliver(worker);
    if (job->held.failed)
        fault_no_memory(&job->input.outcome.fault);
    input_close(&job->input, worker->shared->options);
    task->reached = TASK_CLOSE;
}

static void open_input(struct worker *worker)
{
    struct input *input = &worker->task.job->input;
    worker->task.reached = TASK_CLOSE;
    if ((input->entry.kind == ENTRY_SPECIAL || input->entry.kind == ENTRY_STDIN) && !flush(worker))
        return;
    if (!input->state)
        input->state = input_state_new(worker->shared->options);
    if (input_open(input, &worker->searcher->presenter))
        run_passes(worker);
}

static void turn_input(struct worker *worker)
{
    worker->task.job->input.state->cursor.finished = true;
    run_passes(worker);
}

static void conclude(struct worker *worker)
{
    struct summary *summary = worker->shared->summary;
    struct job *job = worker->task.job;
    /* Another thread may be setting the last job's `next`, so it is not read. */
    for (size_t left = worker->task.count;; job = job->next) {
        write_out(worker, &job->held);
        summary_add(summary, &job->input);
        worker->halts |= !summary_wants_more(summary);
        if (worker->halts || !--left)
            return;
    }
}

void worker_perform(struct worker *worker)
{
    static void (*const actions[])(struct worker *) = {
        [TASK_WALK] = find_inputs,      [TASK_OPEN] = open_input,
        [TASK_TURN] = turn_input,       [TASK_READ] = read_chunk,
        [TASK_SELECT] = select_chunk,   [TASK_ADVANCE] = advance_chunk,
        [TASK_PRESENT] = present_chunk, [TASK_DELIVER] = deliver,
        [TASK_CONCLUDE] = conclude,
    };
    worker->task.reached = worker->task.kind;
    actions[worker->task.kind](worker);
}
