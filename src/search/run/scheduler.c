#include "search/run/scheduler.h"

#include <stdlib.h>

enum {
    MOST_JOBS = 2048,
    LOW_ON_JOBS = 32,
    SPARE_SLOTS_A_THREAD = 7, /* enough to go on while a thread is off its core */
    MOST_SPARE_SLOTS = 64,
    TRAILING_SLOTS = 2,
    MOST_HELD = 8 << 20,
    HELD_KEPT = 1 << 10,
    /* A search that is faster than this costs less than waking a thread and filling its cache. */
    BYTES_A_NANOSECOND = 2,
    LARGE_CHUNK = 4,    /* windows */
    OPENS_A_WINDOW = 8, /* that take about as long as reading and searching it */
};

enum { HAND_OVER, KEEP, HANDOVER_WAYS };

void scheduler_init(struct scheduler *scheduler, const struct search_options *options,
                    struct choice_log *log)
{
    *scheduler = (struct scheduler){.options = options, .threads = 1};
    chooser_init(&scheduler->handover, HANDOVER_WAYS, &options->reader.tuning, CHOICE_HANDOVER,
                 log);
    chooser_assume(&scheduler->handover, HAND_OVER, 1.0 / BYTES_A_NANOSECOND);
}

static struct task task_for(enum task_kind kind, struct job *job, struct slot *slot)
{
    return (struct task){.kind = kind, .job = job, .slot = slot};
}

static bool reads_in_order(const struct job *job)
{
    return !job->input.state->reader.windowed;
}

static bool is_needless(const struct job *job, const struct slot *slot)
{
    return job->failed || (job->finished && slot->step <= TASK_ADVANCE);
}

static void release_slot(struct scheduler *scheduler, struct job *job, struct slot *slot)
{
    if (slot->effort)
        chooser_observe(&scheduler->handover, KEEP, slot->effort, slot->chunk.batch.lines.size);
    job->slot_count--;
    job->large_count -= slot->large;
    slot->large = false;
    slot->next = scheduler->spare_slots;
    scheduler->spare_slots = slot;
}

static void release_first_slot(struct scheduler *scheduler, struct job *job)
{
    struct slot *slot = job->first;
    if (!is_needless(job, slot)) {
        input_account(&job->input, &slot->chunk);
        job->failed = slot->chunk.piece.fault.kind != FAULT_NONE;
        job->finished |= job->failed;
    }
    job->first = slot->next;
    release_slot(scheduler, job, slot);
}

/* Chunks with nothing to write need no task to leave the queue. */
static void release_spent_slots(struct scheduler *scheduler, struct job *job)
{
    for (struct slot *slot; (slot = job->first) && !slot->busy;
         release_first_slot(scheduler, job)) {
        bool has_text = slot->chunk.piece.text.size || (job->held_size && job == scheduler->first);
        if (!is_needless(job, slot) && (slot->step != TASK_DELIVER || has_text))
            return;
    }
}

static bool may_read(const struct scheduler *scheduler, const struct job *job)
{
    size_t spare = SPARE_SLOTS_A_THREAD * scheduler->threads;
    spare = spare < MOST_SPARE_SLOTS ? spare : MOST_SPARE_SLOTS;
    size_t room = job == scheduler->first ? scheduler->threads + spare : TRAILING_SLOTS;
    if (job->busy || job->exhausted || job->finished || job->slot_count >= room ||
        job->large_count >= scheduler->threads)
        return false;
    /* A read that may block, or is likely past the end, waits until the queue is empty. */
    const struct input_state *state = job->input.state;
    bool doubtful = state->reader.windowed
                        ? state->next_window * state->reader.window > state->range.end
                        : job->paused;
    bool pays = state->reader.windowed || scheduler->handover.best == HAND_OVER;
    return !job->first || (pays && !doubtful);
}

static struct task next_of_job(const struct scheduler *scheduler, struct job *job)
{
    bool in_turn = true; /* all earlier chunks have passed the cursor */
    for (struct slot *slot = job->first; slot; slot = slot->next) {
        bool ready = !slot->busy && !is_needless(job, slot);
        if (slot->step == TASK_ADVANCE)
            ready &= in_turn;
        if (slot->step == TASK_DELIVER)
            ready &=
                slot == job->first && (job == scheduler->first || scheduler->held_size < MOST_HELD);
        if (ready)
            return task_for(slot->step, job, slot);
        in_turn &= slot->step > TASK_ADVANCE;
    }
    if (job->finished && !job->first && !job->busy)
        return task_for(TASK_TURN, job, NULL);
    return task_for(may_read(scheduler, job) ? TASK_READ : TASK_NONE, job, NULL);
}

static bool may_open(const struct scheduler *scheduler, const struct job *job)
{
    if (job == scheduler->first)
        return true;
    enum entry_kind kind = job->input.entry.kind;
    return kind != ENTRY_SPECIAL && kind != ENTRY_STDIN &&
           scheduler->open_count < scheduler->threads && scheduler->held_size < MOST_HELD;
}

struct task scheduler_next(struct scheduler *scheduler)
{
    if (scheduler->first && scheduler->first->done && !scheduler->concluding)
        return task_for(TASK_CONCLUDE, scheduler->first, NULL);
    for (struct job *job = scheduler->open; job; job = job->next_open) {
        release_spent_slots(scheduler, job);
        struct task task = next_of_job(scheduler, job);
        if (task.kind)
            return task;
    }
    if (!scheduler->walking && !scheduler->walked_all && scheduler->unopened_count < LOW_ON_JOBS &&
        scheduler->job_count < MOST_JOBS)
        return task_for(TASK_WALK, NULL, NULL);
    bool opens = scheduler->unopened && may_open(scheduler, scheduler->unopened);
    return task_for(opens ? TASK_OPEN : TASK_NONE, scheduler->unopened, NULL);
}

struct task scheduler_read_on(const struct scheduler *scheduler, const struct task *done)
{
    bool reads =
        done->kind == TASK_READ && done->reached == TASK_READ && may_read(scheduler, done->job);
    return task_for(reads ? TASK_READ : TASK_NONE, done->job, NULL);
}

/* Adds a slot to the job's queue, by preference one whose memory is in the thread's cache. */
static struct slot *add_slot(struct scheduler *scheduler, struct job *job, const void *thread)
{
    struct slot **link = &scheduler->spare_slots;
    for (struct slot **other = link; *other; other = &(*other)->next)
        if ((*other)->reader == thread) {
            link = other;
            break;
        }
    struct slot *slot = *link;
    if (slot)
        *link = slot->next;
    else if (!(slot = calloc(1, sizeof *slot)))
        return NULL;
    slot->step = TASK_READ;
    slot->effort = 0;
    slot->reader = thread;
    slot->next = NULL;
    *(job->first ? &job->last->next : &job->first) = slot;
    job->last = slot;
    job->slot_count++;
    return slot;
}

static void begin_opening(struct scheduler *scheduler, struct job *job)
{
    struct job **link = &scheduler->open;
    while (*link)
        link = &(*link)->next_open;
    *link = job;
    scheduler->open_count++;
    scheduler->unopened = job->next;
    scheduler->unopened_count--;
    if (scheduler->spare_states.count)
        job->input.state = scheduler->spare_states.items[--scheduler->spare_states.count];
}

static bool occupies_job(const struct task *task)
{
    return task->kind <= TASK_READ && task->in_order;
}

bool scheduler_begin(struct scheduler *scheduler, struct task *task, const void *thread)
{
    struct job *job = task->job;
    if (task->kind == TASK_WALK) {
        scheduler->walking = true;
        task->job = scheduler->spare_jobs;
        scheduler->spare_jobs = NULL;
        return true;
    }
    if (task->kind == TASK_CONCLUDE) {
        scheduler->concluding = true;
        for (; job && job->done; job = job->next)
            task->count++;
        return true;
    }
    if (task->kind <= TASK_READ) {
        task->patient = task->kind < TASK_READ || job->paused;
        if (!(task->slot = add_slot(scheduler, job, thread)))
            return false;
    }
    if (task->kind == TASK_OPEN)
        begin_opening(scheduler, job);
    job->failed &= task->kind != TASK_TURN;
    task->in_order = task->kind < TASK_READ || reads_in_order(job);
    job->busy |= occupies_job(task);
    if (task->kind == TASK_READ)
        task->window = job->input.state->next_window++;
    if (task->slot)
        task->slot->busy = true;
    task->timed = task->kind == TASK_SELECT || (task->slot && task->slot->effort);
    task->leads = scheduler_leads(scheduler, task);
    return true;
}

static void end_walk(struct scheduler *scheduler, const struct task *task)
{
    struct job **link = &scheduler->spare_jobs;
    while (*link)
        link = &(*link)->next;
    *link = task->job;
    scheduler->walking = false;
    scheduler->walked_all = task->walked_all;
    if (!task->found)
        return;
    *(scheduler->first ? &scheduler->last->next : &scheduler->first) = task->found;
    scheduler->last = task->last_found;
    scheduler->unopened = scheduler->unopened ? scheduler->unopened : task->found;
    scheduler->job_count += task->count;
    scheduler->unopened_count += task->count;
    scheduler->work_seen +=
        task->count * reader_window_size(&scheduler->options->reader) / OPENS_A_WINDOW;
}

static void end_conclusion(struct scheduler *scheduler, size_t count)
{
    scheduler->concluding = false;
    scheduler->job_count -= count;
    for (; count; count--) {
        struct job *job = scheduler->first;
        scheduler->first = job->next;
        scheduler->held_size -= job->held_size;
        if (job->held.capacity > HELD_KEPT) {
            free(job->held.bytes);
            job->held = (struct buffer){0};
        }
        job->held_size = 0;
        job->next_open = NULL;
        job->paused = job->exhausted = job->finished = job->failed = job->done = false;
        job->next = scheduler->spare_jobs;
        scheduler->spare_jobs = job;
    }
}

static void end_job(struct scheduler *scheduler, struct job *job)
{
    struct job **link = &scheduler->open;
    while (*link != job)
        link = &(*link)->next_open;
    *link = job->next_open;
    scheduler->open_count--;
    if (job->input.state && !VECTOR_PUSH(&scheduler->spare_states, job->input.state))
        input_state_free(job->input.state);
    job->input.state = NULL;
    job->done = job->failed = true;
    if (job->first)
        release_first_slot(scheduler, job);
}

static void end_reading(struct scheduler *scheduler, const struct task *task)
{
    struct job *job = task->job;
    const struct input_state *state = job->input.state;
    const struct batch *batch = &task->slot->chunk.batch;
    if (task->kind < TASK_READ)
        job->exhausted = job->finished = false;
    job->exhausted |= batch->last || batch->ends_pass;
    job->paused = batch->paused;
    task->slot->large = batch->lines.size > LARGE_CHUNK * state->reader.window;
    job->large_count += task->slot->large;
    if (!state->reader.windowed)
        scheduler->work_seen += batch->lines.size;
    else if (task->kind < TASK_READ && state->range.end > state->from)
        scheduler->work_seen += state->range.end - state->from;
}

static void end_step(const struct task *task)
{
    struct slot *slot = task->slot;
    slot->busy = false;
    slot->step = task->reached == TASK_DELIVER ? TASK_DELIVER : task->reached + 1;
    if (task->reached == TASK_ADVANCE)
        task->job->finished |= task->job->input.state->cursor.finished;
    if (slot->step == TASK_PRESENT && !slot->chunk.passage.lines)
        slot->step = TASK_DELIVER;
}

/* Joins a chunk to the one before, so that the queue does not fill up while the thread with the
 * first chunk is off its core. */
static void fold_into_previous(struct scheduler *scheduler, struct job *job, struct slot *slot)
{
    struct slot *previous = job->first;
    while (previous != slot && previous->next != slot)
        previous = previous->next;
    if (previous == slot || previous->busy || previous->step != TASK_ADVANCE ||
        !chunk_absorb(&previous->chunk, &slot->chunk))
        return;
    previous->next = slot->next;
    job->last = job->last == slot ? previous : job->last;
    release_slot(scheduler, job, slot);
}

void scheduler_end(struct scheduler *scheduler, const struct task *task)
{
    struct job *job = task->job;
    if (task->kind == TASK_WALK) {
        end_walk(scheduler, task);
        return;
    }
    if (task->kind == TASK_CONCLUDE) {
        end_conclusion(scheduler, task->count);
        return;
    }
    if (task->slot == job->first) {
        scheduler->held_size += job->held.size - job->held_size;
        job->held_size = job->held.size;
    }
    if (occupies_job(task))
        job->busy = false;
    if (task->reached == TASK_CLOSE) {
        end_job(scheduler, job);
        return;
    }
    if (task->kind <= TASK_READ)
        end_reading(scheduler, task);
    task->slot->effort += task->timed ? task->effort + 1 : 0;
    end_step(task);
    if (task->reached == TASK_SELECT)
        fold_into_previous(scheduler, job, task->slot);
}

static void free_slots(struct slot *slot)
{
    for (struct slot *next; slot; slot = next) {
        next = slot->next;
        chunk_free(&slot->chunk);
        free(slot);
    }
}

static void free_jobs(struct job *job, const struct search_options *options)
{
    for (struct job *next; job; job = next) {
        next = job->next;
        if (job->input.state)
            input_close(&job->input, options);
        input_state_free(job->input.state);
        free_slots(job->first);
        free(job->held.bytes);
        input_free(&job->input);
        free(job);
    }
}

void scheduler_free(struct scheduler *scheduler)
{
    free_jobs(scheduler->first, scheduler->options);
    free_jobs(scheduler->spare_jobs, scheduler->options);
    free_slots(scheduler->spare_slots);
    for (size_t i = 0; i < scheduler->spare_states.count; i++)
        input_state_free(scheduler->spare_states.items[i]);
    free(scheduler->spare_states.items);
}
