#include <criterion/criterion.h>
#include <stdlib.h>

#include "search/run/scheduler.h"

TestSuite(scheduler, .timeout = 60);

/* The test plays the threads: it takes tasks, and ends them as a worker would, in any order. */
struct rig {
    struct search_options options;

    struct scheduler scheduler;
    struct job *jobs[2];
};

static struct task take(struct rig *rig, enum task_kind expected)
{
    struct task task = scheduler_next(&rig->scheduler);
    cr_assert_eq(task.kind, expected, "task %d is not %d", task.kind, expected);
    cr_assert(scheduler_begin(&rig->scheduler, &task, rig));
    return task;
}

static void end(struct rig *rig, struct task task, enum task_kind reached)
{
    task.reached = reached;
    scheduler_end(&rig->scheduler, &task);
}

/* Opens a large file, in whose first chunk nothing is selected. */
static void end_opening(struct rig *rig, struct task task)
{
    struct input_state *state = task.job->input.state = input_state_new(&rig->options);
    cr_assert(state);
    state->reader.windowed = true;
    state->reader.window = 1 << 10;
    state->range.end = 1 << 30;
    state->next_window = 1;
    end(rig, task, TASK_ADVANCE);
}

static void start(struct rig *rig, size_t inputs)
{
    struct tuning tuning = tuning_default();
    *rig = (struct rig){.options.reader = {.scan = scan_kernels(tuning.isa), .tuning = tuning}};
    rig->options.reader.source.tuning = &rig->options.reader.tuning;
    scheduler_init(&rig->scheduler, &rig->options, NULL);
    rig->scheduler.threads = 2;
    struct task walk = take(rig, TASK_WALK);
    for (; walk.count < inputs; walk.count++) {
        struct job *job = rig->jobs[walk.count] = calloc(1, sizeof *job);
        cr_assert(job);
        job->input.entry.kind = ENTRY_FILE;
        *(walk.found ? &walk.last_found->next : &walk.found) = job;
        walk.last_found = job;
    }
    walk.walked_all = true;
    end(rig, walk, TASK_WALK);
}

Test(scheduler, chunks_pass_the_cursor_in_order_whatever_order_they_are_read_in)
{
    struct rig rig;
    start(&rig, 1);
    end_opening(&rig, take(&rig, TASK_OPEN));
    struct task first = take(&rig, TASK_READ), second = take(&rig, TASK_READ);
    cr_assert(first.window == 1 && second.window == 2);
    cr_assert(first.leads && !second.leads);
    second.slot->chunk.batch.last = true;
    end(&rig, second, TASK_SELECT);
    cr_assert_eq(scheduler_next(&rig.scheduler).kind, TASK_NONE);
    end(&rig, first, TASK_SELECT);
    struct task advance = take(&rig, TASK_ADVANCE);
    cr_assert_eq(advance.slot, first.slot);
    cr_assert_eq(scheduler_next(&rig.scheduler).kind, TASK_NONE);
    end(&rig, advance, TASK_ADVANCE);
    cr_assert_eq(take(&rig, TASK_ADVANCE).slot, second.slot);
    scheduler_free(&rig.scheduler);
}

Test(scheduler, the_queue_is_bounded_behind_a_slow_chunk_unless_only_counts_wait)
{
    enum { MANY = 1000, BOUND = 2 + 64 };
    for (int only_counts = 0; only_counts < 2; only_counts++) {
        struct rig rig;
        start(&rig, 1);
        end_opening(&rig, take(&rig, TASK_OPEN));
        (void)take(&rig, TASK_READ);
        size_t read = 0;
        for (; read < MANY && scheduler_next(&rig.scheduler).kind; read++) {
            struct task task = take(&rig, TASK_READ);
            task.slot->chunk.selection.only_counts = only_counts;
            end(&rig, task, TASK_SELECT);
        }
        cr_assert_leq(rig.jobs[0]->slot_count, BOUND);
        cr_assert(only_counts ? read == MANY : read < BOUND);
        scheduler_free(&rig.scheduler);
    }
}

Test(scheduler, inputs_are_reported_in_order)
{
    struct rig rig;
    start(&rig, 2);
    struct task first = take(&rig, TASK_OPEN), second = take(&rig, TASK_OPEN);
    cr_assert(first.leads && !second.leads);
    end(&rig, second, TASK_CLOSE);
    cr_assert_eq(scheduler_next(&rig.scheduler).kind, TASK_NONE);
    end(&rig, first, TASK_CLOSE);
    struct task conclusion = take(&rig, TASK_CONCLUDE);
    cr_assert(conclusion.job == rig.jobs[0] && conclusion.count == 2);
    end(&rig, conclusion, TASK_CONCLUDE);
    cr_assert(scheduler_is_complete(&rig.scheduler));
    scheduler_free(&rig.scheduler);
}

Test(scheduler, standard_input_is_not_opened_before_its_turn)
{
    struct rig rig;
    start(&rig, 2);
    rig.jobs[1]->input.entry.kind = ENTRY_STDIN;
    struct task first = take(&rig, TASK_OPEN);
    cr_assert_eq(scheduler_next(&rig.scheduler).kind, TASK_NONE);
    end(&rig, first, TASK_CLOSE);
    end(&rig, take(&rig, TASK_CONCLUDE), TASK_CONCLUDE);
    cr_assert_eq(scheduler_next(&rig.scheduler).job, rig.jobs[1]);
    scheduler_free(&rig.scheduler);
}
