#include "search/search.h"

#include <pthread.h>
#include <stdlib.h>

#include "search/capacity.h"
#include "search/worker.h"

enum {
    STACK_SIZE = 8 << 20,
    WINDOWS_A_THREAD = 4, /* of work in sight, that repay starting it */
    LOCK_TRIES = 200,
};

struct helper {
    struct worker worker;
    bool ready; /* its worker could be set up */
    pthread_t thread;
    struct crew *crew;
    struct helper *next;
};

/* The threads of a search. The lock guards all that follows it. */
struct crew {
    struct workplace workplace; /* first, so that it leads back to the crew */
    pthread_mutex_t lock;
    pthread_cond_t work, turn;
    struct agenda agenda;
    struct helper *helpers;
    size_t size, most; /* threads; `most` is 0 until a second is wanted */
    size_t idle, awaiting_turn;
    bool stopping, out_of_memory;
};

/* The lock is held only for moments, so trying again is cheaper than going to sleep. */
static void lock(struct crew *crew)
{
    for (int i = 0; i < LOCK_TRIES; i++)
        if (!pthread_mutex_trylock(&crew->lock))
            return;
    pthread_mutex_lock(&crew->lock);
}

static bool await_turn(struct workplace *workplace, const struct task *task)
{
    struct crew *crew = (struct crew *)workplace;
    lock(crew);
    crew->awaiting_turn++;
    while (!crew->stopping && !task->job->failed && !agenda_leads(&crew->agenda, task))
        pthread_cond_wait(&crew->turn, &crew->lock);
    crew->awaiting_turn--;
    bool wanted = !crew->stopping && !task->job->failed;
    pthread_mutex_unlock(&crew->lock);
    return wanted;
}

static void work(struct crew *crew, struct worker *worker);

static void *help(void *context)
{
    struct helper *helper = context;
    helper->ready = worker_init(&helper->worker, &helper->crew->workplace);
    if (helper->ready)
        work(helper->crew, &helper->worker);
    return NULL;
}

/* If no thread can be started, those that there are do the work. */
static void start_helper(struct crew *crew)
{
    struct helper *helper = calloc(1, sizeof *helper);
    pthread_attr_t attributes;
    bool started = helper && !pthread_attr_init(&attributes);
    if (started) {
        helper->crew = crew;
        started = !pthread_attr_setstacksize(&attributes, STACK_SIZE) &&
                  !pthread_create(&helper->thread, &attributes, help, helper);
        pthread_attr_destroy(&attributes);
    }
    if (!started) {
        free(helper);
        crew->most = crew->size;
        return;
    }
    capacity_send_off(helper->thread);
    helper->next = crew->helpers;
    crew->helpers = helper;
    crew->agenda.threads = ++crew->size;
}

static bool could_use_helper(struct crew *crew)
{
    const struct search_options *options = crew->workplace.options;
    uint64_t share = (uint64_t)WINDOWS_A_THREAD * reader_window_size(&options->reader);
    if (crew->size == crew->most || crew->agenda.work_seen < crew->size * share)
        return false;
    if (!crew->most)
        crew->most = capacity_threads(options);
    return crew->size < crew->most;
}

/* Gets one more thread going if there is a task for it. That one does the same. */
static void share_work(struct crew *crew)
{
    if (crew->idle) {
        if (agenda_next(&crew->agenda).kind)
            pthread_cond_signal(&crew->work);
    } else if (could_use_helper(crew) &&
               (crew->agenda.unopened || agenda_next(&crew->agenda).kind)) {
        start_helper(crew);
    }
}

/* A stream is best kept flowing on the core that decodes it, if another thread can do the rest. */
static struct task choose_task(struct crew *crew, const struct task *done)
{
    struct task task = {.kind = TASK_NONE};
    if (crew->idle)
        task = agenda_read_on(&crew->agenda, done);
    return task.kind ? task : agenda_next(&crew->agenda);
}

static void work(struct crew *crew, struct worker *worker)
{
    struct task *task = &worker->task;
    lock(crew);
    while (!crew->stopping && !agenda_is_complete(&crew->agenda)) {
        *task = choose_task(crew, task);
        if (task->kind && !agenda_begin(&crew->agenda, task, worker)) {
            worker->out_of_memory = true;
            break;
        }
        if (task->kind)
            share_work(crew);
        if (crew->awaiting_turn)
            pthread_cond_broadcast(&crew->turn);
        if (!task->kind) {
            crew->idle++;
            pthread_cond_wait(&crew->work, &crew->lock);
            crew->idle--;
            continue;
        }
        pthread_mutex_unlock(&crew->lock);
        worker_perform(worker);
        lock(crew);
        agenda_end(&crew->agenda, task);
        crew->stopping |= worker->halts;
    }
    crew->stopping = true;
    crew->out_of_memory |= worker->out_of_memory;
    pthread_cond_broadcast(&crew->work);
    pthread_cond_broadcast(&crew->turn);
    pthread_mutex_unlock(&crew->lock);
}

/* Waits for the helpers to end, and adds their counts to those of `worker`. */
static void dismiss_helpers(struct crew *crew, struct worker *worker, struct match_stats *stats)
{
    for (struct helper *helper = crew->helpers; helper; helper = helper->next)
        pthread_join(helper->thread, NULL);
    for (struct helper *helper; (helper = crew->helpers); free(helper)) {
        crew->helpers = helper->next;
        if (helper->ready) {
            selector_add_stats(&helper->worker.selector, stats);
            crew->out_of_memory |= !presenter_merge(&worker->presenter, &helper->worker.presenter);
        }
        worker_free(&helper->worker);
    }
}

static void expect_operands(struct progress *progress, const struct walk_options *walk)
{
    for (size_t i = 0; progress && i < walk->operand_count; i++) {
        struct stat status;
        const char *operand = walk->operands[i];
        if (!(strcmp(operand, "-") ? stat(operand, &status) : fstat(0, &status)))
            progress_expect(progress,
                            S_ISREG(status.st_mode) ? (uint64_t)status.st_size : PROGRESS_UNKNOWN);
    }
}

struct search_result search_run(const struct search_options *options, const struct query *query)
{
    struct crew crew = {
        .workplace = {options, query, .walk = {.options = &options->walk},
                      .await_turn = await_turn},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .work = PTHREAD_COND_INITIALIZER,
        .turn = PTHREAD_COND_INITIALIZER,
        .agenda = {.options = options, .threads = 1},
        .size = 1,
    };
    struct summary *summary = &crew.workplace.summary;
    struct search_result result = {0};
    struct worker worker;
    summary_start(summary, options);
    expect_operands(summary->sink.progress, &options->walk);
    crew.out_of_memory = !worker_init(&worker, &crew.workplace) || summary->aborted;
    if (!crew.out_of_memory) {
        work(&crew, &worker);
        dismiss_helpers(&crew, &worker, &result.stats);
        selector_add_stats(&worker.selector, &result.stats);
    }
    if (crew.out_of_memory)
        summary_abort_for_memory(summary);
    summary_finish(summary, &worker.presenter);
    worker_free(&worker);
    agenda_free(&crew.agenda);
    walk_free(&crew.workplace.walk);
    result.trouble = summary->trouble;
    result.inputs = summary->totals.searches;
    result.bytes = summary->totals.bytes_searched;
    result.selected = summary->totals.matched_lines;
    result.threads = crew.size;
    return result;
}
