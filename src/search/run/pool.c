#include "search/run/pool.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/os/cores.h"
#include "search/run/worker.h"

enum {
    STACK_SIZE = 8 << 20,
    WINDOWS_A_THREAD = 4, /* a thread is started for each so many that are waiting */
    LOCK_TRIES = 200,
};

struct helper {
    struct searcher searcher;
    struct worker worker;
    bool ready; /* its searcher could be set up */
    pthread_t thread;
    struct pool *pool;
    struct helper *next;
};

/* The threads of a search. The lock guards all that follows it. */
struct pool {
    struct shared_state shared; /* first, so that a pointer to it is one to the pool */
    pthread_mutex_t lock;
    pthread_cond_t work, turn;
    struct scheduler scheduler;
    struct helper *helpers;
    size_t size, most; /* threads; `most` is 0 until a second is wanted */
    size_t idle, awaiting_turn;
    bool stopping, out_of_memory;
};

/* The lock is held only for moments, so trying again is cheaper than going to sleep. */
static void lock(struct pool *pool)
{
    for (int i = 0; i < LOCK_TRIES; i++)
        if (!pthread_mutex_trylock(&pool->lock))
            return;
    pthread_mutex_lock(&pool->lock);
}

static bool await_turn(struct shared_state *shared, const struct task *task)
{
    struct pool *pool = (struct pool *)shared;
    lock(pool);
    pool->awaiting_turn++;
    while (!pool->stopping && !task->job->failed && !scheduler_leads(&pool->scheduler, task))
        pthread_cond_wait(&pool->turn, &pool->lock);
    pool->awaiting_turn--;
    bool wanted = !pool->stopping && !task->job->failed;
    pthread_mutex_unlock(&pool->lock);
    return wanted;
}

static void work(struct pool *pool, struct worker *worker);

static void *help(void *context)
{
    struct helper *helper = context;
    struct shared_state *shared = &helper->pool->shared;
    helper->worker = (struct worker){shared, .searcher = &helper->searcher};
    helper->ready = searcher_init(&helper->searcher, shared->query, shared->options);
    if (helper->ready) {
        work(helper->pool, &helper->worker);
        helper->worker.out_of_memory |= !totals_merge(&helper->searcher.presenter.totals);
    }
    return NULL;
}

/* A thread that cannot be started is no error: the running ones do the work. */
static void start_helper(struct pool *pool)
{
    struct helper *helper = calloc(1, sizeof *helper);
    pthread_attr_t attributes;
    bool started = helper && !pthread_attr_init(&attributes);
    if (started) {
        helper->pool = pool;
        started = !pthread_attr_setstacksize(&attributes, STACK_SIZE) &&
                  !pthread_create(&helper->thread, &attributes, help, helper);
        pthread_attr_destroy(&attributes);
    }
    if (!started) {
        free(helper);
        pool->most = pool->size;
        return;
    }
    cores_move_away(helper->thread);
    helper->next = pool->helpers;
    pool->helpers = helper;
    pool->scheduler.threads = ++pool->size;
}

static bool could_use_helper(struct pool *pool)
{
    const struct search_options *options = pool->shared.options;
    uint64_t share = (uint64_t)WINDOWS_A_THREAD * reader_window_size(&options->reader);
    if (pool->size == pool->most || pool->scheduler.work_seen < pool->size * share)
        return false;
    if (!pool->most)
        pool->most = cores_thread_count(options->threads, options->reader.tuning.buffer_size,
                                        options->walk.operand_count > 1 ||
                                            options->walk.directories == DIRECTORIES_RECURSE);
    return pool->size < pool->most;
}

/* Wakes or starts one more thread if there is a task for it. That thread wakes the next. */
static void share_work(struct pool *pool)
{
    if (pool->idle) {
        if (scheduler_next(&pool->scheduler).kind)
            pthread_cond_signal(&pool->work);
    } else if (could_use_helper(pool) &&
               (pool->scheduler.unopened || scheduler_next(&pool->scheduler).kind)) {
        start_helper(pool);
    }
}

/* If another thread is idle and can search, this one reads on, since its cache holds the decoder.
 */
static struct task choose_task(struct pool *pool, const struct task *done)
{
    struct task task = {.kind = TASK_NONE};
    if (pool->idle)
        task = scheduler_read_on(&pool->scheduler, done);
    return task.kind ? task : scheduler_next(&pool->scheduler);
}

static void work(struct pool *pool, struct worker *worker)
{
    struct task *task = &worker->task;
    lock(pool);
    while (!pool->stopping && !scheduler_is_complete(&pool->scheduler)) {
        *task = choose_task(pool, task);
        if (task->kind && !scheduler_begin(&pool->scheduler, task, worker)) {
            worker->out_of_memory = true;
            break;
        }
        if (task->kind)
            share_work(pool);
        if (pool->awaiting_turn)
            pthread_cond_broadcast(&pool->turn);
        if (!task->kind) {
            pool->idle++;
            pthread_cond_wait(&pool->work, &pool->lock);
            pool->idle--;
            continue;
        }
        pthread_mutex_unlock(&pool->lock);
        uint64_t began = task->timed ? chooser_begin(&pool->scheduler.handover) : 0;
        worker_perform(worker);
        task->effort = began ? chooser_begin(&pool->scheduler.handover) - began : 0;
        lock(pool);
        scheduler_end(&pool->scheduler, task);
        pool->stopping |= worker->halts;
    }
    pool->stopping = true;
    pool->out_of_memory |= worker->out_of_memory;
    pthread_cond_broadcast(&pool->work);
    pthread_cond_broadcast(&pool->turn);
    pthread_mutex_unlock(&pool->lock);
}

/* Waits for the helpers to end, and adds their figures to `stats`. */
static void dismiss_helpers(struct pool *pool, struct search_stats *stats)
{
    for (struct helper *helper = pool->helpers; helper; helper = helper->next)
        pthread_join(helper->thread, NULL);
    for (struct helper *helper; (helper = pool->helpers); free(helper)) {
        pool->helpers = helper->next;
        pool->out_of_memory |= helper->worker.out_of_memory;
        if (helper->ready)
            searcher_add_stats(&helper->searcher, stats);
        searcher_free(&helper->searcher);
    }
}

size_t pool_run(struct searcher *searcher, struct summary *summary, struct search_stats *stats)
{
    const struct search_options *options = searcher->options;
    struct pool pool = {
        .shared =
            {options, searcher->scanners.query, {.options = &options->walk}, summary, await_turn},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .work = PTHREAD_COND_INITIALIZER,
        .turn = PTHREAD_COND_INITIALIZER,

        .size = 1,
    };
    scheduler_init(&pool.scheduler, options, &stats->matching.choices);
    work(&pool, &(struct worker){&pool.shared, .searcher = searcher});
    dismiss_helpers(&pool, stats);
    if (pool.out_of_memory)
        summary_abort_for_memory(summary);
    scheduler_free(&pool.scheduler);
    walk_free(&pool.shared.walk);
    return pool.size;
}
