#include "input/mapping.h"

#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "base/clock.h"

enum {
    LEAST_FILE = 16 << 20,
    LEAST_READ = 64,
    REGION = 2 << 20, /* a huge page; all of one is read the same way */
    KEPT_REGIONS = 2, /* behind the one being read; older ones must not count as our memory */
    DROPPED_REGIONS = 4,
    CLOSE_RETRIAL = 32, /* regions between trials of the slower way, if it is nearly as fast */
    FAR_RETRIAL = 512,
};

struct mapping {
    uint8_t *bytes;
    size_t size;
    const struct scan_kernels *scan;
    bool always;
    atomic_uint costs[2]; /* of pread and of the copy, in nanoseconds for a MiB; 0 until known */
};

/* Where this thread goes if the page that it copies from is gone. */
static _Thread_local sigjmp_buf *volatile escape;

static void on_bus_error(int number)
{
    if (escape)
        siglongjmp(*escape, 1);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static bool catch_bus_errors(void)
{
    sigset_t blocked;
    struct sigaction action = {.sa_handler = on_bus_error, .sa_flags = SA_NODEFER};
    return !pthread_sigmask(SIG_BLOCK, NULL, &blocked) && !sigismember(&blocked, SIGBUS) &&
           !sigaction(SIGBUS, &action, NULL);
}

struct mapping *mapping_open(int fd, uint64_t size, const struct tuning *tuning)
{
    struct rlimit space;
    if (!tuning_allows(tuning, FAST_MAPPING) || size < (tuning->eager ? LEAST_READ : LEAST_FILE) ||
        size > SIZE_MAX / 16 || getrlimit(RLIMIT_AS, &space) || space.rlim_cur != RLIM_INFINITY ||
        !catch_bus_errors())
        return NULL;
    struct mapping *mapping = malloc(sizeof *mapping);
    void *bytes = mapping ? mmap(NULL, (size_t)size, PROT_READ, MAP_SHARED, fd, 0) : MAP_FAILED;
    if (bytes == MAP_FAILED) {
        free(mapping);
        return NULL;
    }
    *mapping = (struct mapping){.bytes = bytes,
                                .size = (size_t)size,
                                .scan = scan_kernels(tuning->isa),
                                .always = tuning->eager};
    return mapping;
}

void mapping_close(struct mapping *mapping)
{
    if (mapping)
        (void)munmap(mapping->bytes, mapping->size);
    free(mapping);
}

static bool should_copy(struct mapping *mapping, uint64_t region)
{
    uint64_t by_read = atomic_load_explicit(&mapping->costs[0], memory_order_relaxed);
    uint64_t by_copy = atomic_load_explicit(&mapping->costs[1], memory_order_relaxed);
    if (region < 2 || mapping->always)
        return region || mapping->always;
    /* Part of a mapping's cost falls on other threads, or comes when it is closed. */
    by_copy += by_copy / 4;
    bool close = 2 * by_read < 3 * by_copy && 2 * by_copy < 3 * by_read;
    return (by_copy < by_read) !=
           (region % (close ? CLOSE_RETRIAL : FAR_RETRIAL) == CLOSE_RETRIAL / 4);
}

static void drop_behind(const struct mapping *mapping, uint64_t region)
{
    size_t end = region > KEPT_REGIONS ? (size_t)region - KEPT_REGIONS : 0;
    size_t start = end > DROPPED_REGIONS ? end - DROPPED_REGIONS : 0;
    (void)madvise(mapping->bytes + start * REGION, (end - start) * REGION, MADV_DONTNEED);
}

/* Past the end of a file that shrank, its last page reads as zeros. So a NUL is not believed. */
static void copy(const struct mapping *mapping, uint64_t offset, uint8_t *buffer,
                 struct mapped_read *read)
{
    sigjmp_buf here;
    if (!sigsetjmp(here, 0)) {
        escape = &here;
        struct survey survey = mapping->scan->copy(mapping->bytes + offset, read->size, buffer);
        read->copied = !survey.has_nul;
        read->ascii = survey.ascii;
    }
    escape = NULL;
}

struct mapped_read mapping_begin(struct mapping *mapping, uint64_t offset, uint8_t *buffer,
                                 size_t size)
{
    if (!mapping || size < LEAST_READ || offset + size > mapping->size)
        return (struct mapped_read){0};
    uint64_t region = (offset + size - 1) / REGION;
    struct mapped_read read = {
        .tried = should_copy(mapping, region), .size = size, .began = clock_nanoseconds()};
    if (region != offset / REGION || offset % REGION == 0)
        drop_behind(mapping, region);
    if (read.tried)
        copy(mapping, offset, buffer, &read);
    return read;
}

void mapping_end(struct mapping *mapping, const struct mapped_read *read)
{
    enum { MIB = 1 << 20, WEIGHT = 24, OUTLIER = 3, DEAREST = 1 << 28 };
    if (!read->size)
        return;
    atomic_uint *average = &mapping->costs[read->tried];
    uint64_t cost = (clock_nanoseconds() - read->began) * MIB / read->size + 1;
    uint64_t old = atomic_load_explicit(average, memory_order_relaxed);
    if (old)
        cost = (old * (WEIGHT - 1) + (cost < OUTLIER * old ? cost : OUTLIER * old)) / WEIGHT;
    atomic_store_explicit(average, (unsigned)(cost < DEAREST ? cost : DEAREST),
                          memory_order_relaxed);
}
