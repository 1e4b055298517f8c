#include "search/agenda.h"

#include <stdlib.h>

enum {
    MOST_JOBS = 2048,
    LOW_ON_JOBS = 32,
    LEADING_SLOTS_A_THREAD = 8, /* enough to go on while a thread is off its core */
    TRAILING_SLOTS = 2,
    MOST_HELD = 8 << 20,
    HELD_KEPT = 1 << 10,
    BYTES_A_NANOSECOND = 2, /* a search that is faster costs less than handing its chunk over */
    LARGE_CHUNK = 4,        /* windows */
    OPENS_A_WINDOW = 8,     /* that take about as long as reading and searching it */
};

static struct task task_for(enum task_kind kind, struct job *job, struct slot *slot)
{
    return (struct task){.kind = kind, .job = job, .slot = slot};
}

static bool reads_in_order(const struct job *job)
{
    return !job->state->reader.windowed;
}

static bool is_needless(const struct job *job, const struct slot *slot)
{
    return job->failed || (job->finished && slot->step <= TASK_ADVANCE);
}

static void release_slot(struct agenda *agenda, struct job *job, struct slot *slot)
{
    job->slot_count--;
    job->large_count -= slot->large;
    slot->large = false;
    slot->next = agenda->spare_slots;
    agenda->spare_slots = slot;
}

static void release_first_slot(struct agenda *agenda, struct job *job)
{
    struct slot *slot = job->first;
    if (!is_needless(job, slot)) {
        input_account(&job->input, &slot->chunk);
        job->failed = slot->chunk.piece.fault.kind != FAULT_NONE;
        job->finished |= job->failed;
    }
    job->first = slot->next;
    release_slot(agenda, job, slot);
}

/* Chunks with nothing to write need no task to leave the queue. */
static void release_spent_slots(struct agenda *agenda, struct job *job)
{
    for (struct slot *slot; (slot = job->first) && !slot->busy; release_first_slot(agenda, job)) {
        bool has_text = slot->chunk.piece.text.size || (job->held_size && job == agenda->first);
        if (!is_needless(job, slot) && (slot->step != TASK_DELIVER || has_text))
            return;
    }
}

static bool may_read(const struct agenda *agenda, const struct job *job)
{
    size_t room = job == agenda->first ? LEADING_SLOTS_A_THREAD * agenda->threads : TRAILING_SLOTS;
    if (job->busy || job->exhausted || job->finished || job->slot_count >= room ||
        job->large_count >= agenda->threads)
        return false;
    /* What may wait for long, or is likely past the end, waits until it is known to be needed. */
    const struct reader *reader = &job->state->reader;
    bool doubtful =
        reader->windowed ? job->next_window * reader->window > reader->size : job->paused;
    bool pays = !reads_in_order(job) || job->recent_effort * BYTES_A_NANOSECOND > job->recent_bytes;
    return !job->first || (pays && !doubtful);
}

static struct task next_of_job(const struct agenda *agenda, struct job *job)
{
    bool in_turn = true; /* all earlier chunks have passed the cursor */
    for (struct slot *slot = job->first; slot; slot = slot->next) {
        bool ready = !slot->busy && !is_needless(job, slot);
        if (slot->step == TASK_ADVANCE)
            ready &= in_turn;
        if (slot->step == TASK_DELIVER)
            ready &= slot == job->first && (job == agenda->first || agenda->held_size < MOST_HELD);
        if (ready)
            return task_for(slot->step, job, slot);
        in_turn &= slot->step > TASK_ADVANCE;
    }
    if (job->finished && !job->first && !job->busy)
        return task_for(TASK_CLOSE, job, NULL);
    return task_for(may_read(agenda, job) ? TASK_READ : TASK_NONE, job, NULL);
}

static bool may_open(const struct agenda *agenda, const struct job *job)
{
    if (job == agenda->first)
        return true;
    enum entry_kind kind = job->input.entry.kind;
    return kind != ENTRY_SPECIAL && kind != ENTRY_STDIN && agenda->open_count < agenda->threads &&
           agenda->held_size < MOST_HELD;
}

struct task agenda_next(struct agenda *agenda)
{
    if (agenda->first && agenda->first->done && !agenda->concluding)
        return task_for(TASK_CONCLUDE, agenda->first, NULL);
    for (struct job *job = agenda->open; job; job = job->next_open) {
        release_spent_slots(agenda, job);
        struct task task = next_of_job(agenda, job);
        if (task.kind)
            return task;
    }
    if (!agenda->walking && !agenda->walked_all && agenda->unopened_count < LOW_ON_JOBS &&
        agenda->job_count < MOST_JOBS)
        return task_for(TASK_WALK, NULL, NULL);
    bool opens = agenda->unopened && may_open(agenda, agenda->unopened);
    return task_for(opens ? TASK_OPEN : TASK_NONE, agenda->unopened, NULL);
}

struct task agenda_read_on(const struct agenda *agenda, const struct task *done)
{
    bool reads =
        done->kind == TASK_READ && done->reached == TASK_READ && may_read(agenda, done->job);
    return task_for(reads ? TASK_READ : TASK_NONE, done->job, NULL);
}

/* Adds a slot to the job's queue, by preference one whose memory is in the thread's cache. */
static struct slot *add_slot(struct agenda *agenda, struct job *job, const void *thread)
{
    struct slot **link = &agenda->spare_slots;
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
    slot->reader = thread;
    slot->next = NULL;
    *(job->first ? &job->last->next : &job->first) = slot;
    job->last = slot;
    job->slot_count++;
    return slot;
}

static void begin_opening(struct agenda *agenda, struct job *job)
{
    struct job **link = &agenda->open;
    while (*link)
        link = &(*link)->next_open;
    *link = job;
    agenda->open_count++;
    agenda->unopened = job->next;
    agenda->unopened_count--;
    job->next_window = 0;
    job->recent_bytes = job->recent_effort = 0;
    if (agenda->spare_states.count)
        job->state = agenda->spare_states.items[--agenda->spare_states.count];
}

static bool occupies_job(const struct task *task)
{
    return task->kind == TASK_CLOSE || (task->kind <= TASK_READ && task->in_order);
}

bool agenda_begin(struct agenda *agenda, struct task *task, const void *thread)
{
    struct job *job = task->job;
    if (task->kind == TASK_WALK) {
        agenda->walking = true;
        task->job = agenda->spare_jobs;
        agenda->spare_jobs = NULL;
        return true;
    }
    if (task->kind == TASK_CONCLUDE) {
        agenda->concluding = true;
        for (; job && job->done; job = job->next)
            task->count++;
        return true;
    }
    if (task->kind == TASK_OPEN || task->kind == TASK_READ) {
        task->patient = task->kind == TASK_OPEN || job->paused;
        if (!(task->slot = add_slot(agenda, job, thread)))
            return false;
    }
    if (task->kind == TASK_OPEN)
        begin_opening(agenda, job);
    task->in_order = task->kind == TASK_OPEN || reads_in_order(job);
    job->busy |= occupies_job(task);
    if (task->kind <= TASK_READ)
        task->window = job->next_window++;
    if (task->slot)
        task->slot->busy = true;
    task->leads = agenda_leads(agenda, task);
    return true;
}

static void end_walk(struct agenda *agenda, const struct task *task)
{
    struct job **link = &agenda->spare_jobs;
    while (*link)
        link = &(*link)->next;
    *link = task->job;
    agenda->walking = false;
    agenda->walked_all = task->walked_all;
    if (!task->found)
        return;
    *(agenda->first ? &agenda->last->next : &agenda->first) = task->found;
    agenda->last = task->last_found;
    agenda->unopened = agenda->unopened ? agenda->unopened : task->found;
    agenda->job_count += task->count;
    agenda->unopened_count += task->count;
    agenda->work_seen +=
        task->count * reader_window_size(&agenda->options->reader) / OPENS_A_WINDOW;
}

static void end_conclusion(struct agenda *agenda, size_t count)
{
    agenda->concluding = false;
    agenda->job_count -= count;
    for (; count; count--) {
        struct job *job = agenda->first;
        agenda->first = job->next;
        agenda->held_size -= job->held_size;
        if (job->held.capacity > HELD_KEPT) {
            free(job->held.bytes);
            job->held = (struct buffer){0};
        }
        job->held_size = 0;
        job->next_open = NULL;
        job->paused = job->exhausted = job->finished = job->failed = job->done = false;
        job->next = agenda->spare_jobs;
        agenda->spare_jobs = job;
    }
}

static void end_job(struct agenda *agenda, struct job *job)
{
    struct job **link = &agenda->open;
    while (*link != job)
        link = &(*link)->next_open;
    *link = job->next_open;
    agenda->open_count--;
    if (job->state && !VECTOR_PUSH(&agenda->spare_states, job->state))
        input_state_free(job->state);
    job->state = NULL;
    job->done = job->failed = true;
    if (job->first)
        release_first_slot(agenda, job);
}

static void end_reading(struct agenda *agenda, const struct task *task)
{
    struct job *job = task->job;
    const struct reader *reader = &job->state->reader;
    const struct batch *batch = &task->slot->chunk.batch;
    job->exhausted |= batch->last;
    job->paused = batch->paused;
    job->recent_bytes += batch->lines.size - job->recent_bytes / 16;
    job->recent_effort -= job->recent_effort / 16;
    task->slot->large = batch->lines.size > LARGE_CHUNK * reader->window;
    job->large_count += task->slot->large;
    if (!reader->windowed)
        agenda->work_seen += batch->lines.size;
    else if (task->kind == TASK_OPEN)
        agenda->work_seen += reader->size;
}

static void end_step(const struct task *task)
{
    struct slot *slot = task->slot;
    slot->busy = false;
    task->job->recent_effort += task->effort;
    slot->step = task->reached == TASK_DELIVER ? TASK_DELIVER : task->reached + 1;
    if (task->kind == TASK_ADVANCE || task->kind == TASK_OPEN)
        task->job->finished |= task->job->state->cursor.finished;
    if (slot->step == TASK_PRESENT && !slot->chunk.passage.lines)
        slot->step = TASK_DELIVER;
}

/* While the thread with the first chunk is off its core, the others would fill the queue and stop.
 */
static void fold_into_previous(struct agenda *agenda, struct job *job, struct slot *slot)
{
    struct slot *previous = job->first;
    while (previous != slot && previous->next != slot)
        previous = previous->next;
    if (previous == slot || previous->busy || previous->step != TASK_ADVANCE ||
        !chunk_absorb(&previous->chunk, &slot->chunk))
        return;
    previous->next = slot->next;
    job->last = job->last == slot ? previous : job->last;
    release_slot(agenda, job, slot);
}

void agenda_end(struct agenda *agenda, const struct task *task)
{
    struct job *job = task->job;
    if (task->kind == TASK_WALK) {
        end_walk(agenda, task);
        return;
    }
    if (task->kind == TASK_CONCLUDE) {
        end_conclusion(agenda, task->count);
        return;
    }
    if (task->slot == job->first) {
        agenda->held_size += job->held.size - job->held_size;
        job->held_size = job->held.size;
    }
    if (occupies_job(task))
        job->busy = false;
    if (task->reached == TASK_CLOSE) {
        end_job(agenda, job);
        return;
    }
    if (task->kind <= TASK_READ)
        end_reading(agenda, task);
    end_step(task);
    if (task->reached == TASK_SELECT)
        fold_into_previous(agenda, job, task->slot);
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
        if (job->state)
            input_close(&job->input, job->state, options);
        input_state_free(job->state);
        free_slots(job->first);
        free(job->held.bytes);
        free(job->input.entry.path.items);
        free(job);
    }
}

void agenda_free(struct agenda *agenda)
{
    free_jobs(agenda->first, agenda->options);
    free_jobs(agenda->spare_jobs, agenda->options);
    free_slots(agenda->spare_slots);
    for (size_t i = 0; i < agenda->spare_states.count; i++)
        input_state_free(agenda->spare_states.items[i]);
    free(agenda->spare_states.items);
}
