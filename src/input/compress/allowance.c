#include "input/compress/allowance.h"

#include <pthread.h>
#include <stdatomic.h>

#include "base/os/cgroup.h"
#include "base/os/cores.h"
#include "base/os/heap.h"

enum {
    THREAD_MEMORY = 40 << 20, /* enough for a block that `xz -T0` writes, its window and its text */
    MOST_THREAD_MEMORY = 8 * THREAD_MEMORY,
    MOST_THREADS = 32,
    MOST_WINDOWS = 256 << 20,
    STALL_NANOSECONDS = 10 * 1000 * 1000,
};

/* Global, because the limits are process-wide. */
static atomic_bool threads_taken;
static atomic_size_t windows, work;
static pthread_mutex_t turnstile = PTHREAD_MUTEX_INITIALIZER;

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The most memory that the threads may take. The windows may take as much again. */
static size_t memory_share(void)
{
    static atomic_size_t group_limit; /* 0 until it is read */
    if (!atomic_load(&group_limit))
        atomic_store(&group_limit, cgroup_own_limits().memory);
    return least(heap_limit(), atomic_load(&group_limit)) / 4;
}

/* More threads than cores would only take memory. */
static size_t count_threads(const struct source_options *options)
{
    const struct tuning *tuning = options->tuning;
    if (!tuning_allows(tuning, FAST_UNPACK))
        return 0;
    if (options->threads == 1)
        return 1;
    if (options->threads && tuning->eager)
        return options->threads;
    size_t cores = cores_usable();
    return options->threads ? least(options->threads, cores) : cores;
}

bool allowance_take_threads(struct allowance *allowance, const struct source_options *options,
                            size_t fewest)
{
    if (atomic_load(&threads_taken))
        return false;
    size_t threads = least(count_threads(options), MOST_THREADS);
    if (threads < fewest)
        return false;
    /* Threads reserve more address space than they use, so `ulimit` leaves them half as much. */
    size_t most = least(least(memory_share(), heap_limit() / 8), MOST_THREAD_MEMORY);
    size_t memory = least(threads * THREAD_MEMORY, most);
    if (memory < THREAD_MEMORY || atomic_exchange(&threads_taken, true))
        return false;
    tuning_note(options->tuning, FAST_UNPACK);
    allowance->threads = threads;
    allowance->memory = memory;
    return true;
}

void allowance_return_threads(struct allowance *allowance)
{
    if (allowance->threads)
        atomic_store(&threads_taken, false);
    allowance->threads = allowance->memory = 0;
}

static bool has_room_for(size_t size)
{
    size_t taken = atomic_load(&windows);
    return !taken || taken + size <= least(MOST_WINDOWS, memory_share());
}

/* Waiting could last forever, since the other windows may belong to this thread, or to inputs whose
   output comes after this one. So if no window is worked on for 10 ms, one waiter goes on. */
void allowance_take_window(struct allowance *allowance, size_t size, bool waits)
{
    allowance_return_window(allowance);
    allowance->window = size;
    if (!waits) {
        atomic_fetch_add(&windows, size);
        return;
    }
    pthread_mutex_lock(&turnstile);
    for (bool busy = true; busy && !has_room_for(size);) {
        size_t before = atomic_load(&work);
        nanosleep(&(struct timespec){.tv_nsec = STALL_NANOSECONDS}, NULL);
        busy = atomic_load(&work) != before;
    }
    atomic_fetch_add(&windows, size);
    pthread_mutex_unlock(&turnstile);
}

void allowance_return_window(struct allowance *allowance)
{
    if (allowance->window)
        atomic_fetch_sub(&windows, allowance->window);
    allowance->window = 0;
}

void allowance_note_work(const struct allowance *allowance)
{
    if (allowance->window)
        atomic_fetch_add_explicit(&work, 1, memory_order_relaxed);
}
