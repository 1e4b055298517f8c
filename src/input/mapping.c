#include "input/mapping.h"

#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/heap.h"

enum {
    LEAST_FILE = 8 << 20,
    REGION = HUGE_PAGE_SIZE,
    PATIENCE = 8, /* regions of small pages in a row, after which ever more are passed over */
    WIDEST_GAP = 32,
    KEPT_REGIONS = 2, /* behind the one being read; older ones must not count as our memory */
    DROP_PERIOD = 6,  /* regions; each drop interrupts the other threads */
    /* Older ones are left to pread, since nothing would drop them again. */
    RECENT_REGIONS = KEPT_REGIONS + DROP_PERIOD,
    TOUCHES = 4,
    SLOW_FAULT = 5000, /* nanoseconds */
};

/* The least time that it takes to fault in the shared page of zeros. */
static uint64_t fault_time(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    void *pages = mmap(NULL, TOUCHES * page, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        return UINT64_MAX;
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < TOUCHES && least > SLOW_FAULT; i++) {
        uint64_t began = clock_nanoseconds();
        (void)((const volatile uint8_t *)pages)[i * page];
        uint64_t time = clock_nanoseconds() - began;
        least = time < least ? time : least;
    }
    (void)munmap(pages, TOUCHES * page);
    return least;
}

/* Where a hypervisor keeps the page tables in software, even a huge page costs more to map than to
   read. Any fault then takes ten times as long as elsewhere. */
static bool machine_maps_slowly(void)
{
    static atomic_uint_least64_t known;
    if (!atomic_load(&known))
        atomic_store(&known, fault_time() | 1);
    return atomic_load(&known) > SLOW_FAULT;
}

enum verdict { EXAMINED, SMALL_PAGES, HUGE_PAGE, VERDICTS };

struct mapping {
    uint8_t *bytes;
    size_t size;
    bool always;
    atomic_size_t failures, next_trial, dropped; /* in regions */
    atomic_size_t verdicts[RECENT_REGIONS];      /* (region + 1) * VERDICTS + its verdict */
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
    if (!tuning_allows(tuning, FAST_MAPPING) || size < (tuning->eager ? 1 : LEAST_FILE) ||
        (!tuning->eager && machine_maps_slowly()) || size > SIZE_MAX / 16 ||
        getrlimit(RLIMIT_AS, &space) || space.rlim_cur != RLIM_INFINITY || !catch_bus_errors())
        return NULL;
    struct mapping *mapping = malloc(sizeof *mapping);
    void *bytes = mapping ? mmap(NULL, (size_t)size, PROT_READ, MAP_SHARED, fd, 0) : MAP_FAILED;
    if (bytes == MAP_FAILED) {
        free(mapping);
        return NULL;
    }
    *mapping = (struct mapping){.bytes = bytes, .size = (size_t)size, .always = tuning->eager};
    return mapping;
}

void mapping_close(struct mapping *mapping)
{
    if (mapping)
        (void)munmap(mapping->bytes, mapping->size);
    free(mapping);
}

bool mapping_guard(bool (*copy)(void *context), void *context)
{
    sigjmp_buf here;
    volatile bool copied = false;
    if (!sigsetjmp(here, 0)) {
        escape = &here;
        copied = copy(context);
    }
    escape = NULL;
    return copied;
}

/* A thread that lags may bring a region back, so each is dropped twice. */
static void drop_behind(struct mapping *mapping, size_t region)
{
    size_t start = atomic_load(&mapping->dropped);
    if (region < start + DROP_PERIOD + KEPT_REGIONS)
        return;
    size_t end = region - KEPT_REGIONS;
    atomic_store(&mapping->dropped, end);
    start -= start < DROP_PERIOD ? start : DROP_PERIOD;
    (void)madvise(mapping->bytes + start * REGION, (end - start) * REGION, MADV_DONTNEED);
}

static long faults_so_far(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) ? 0 : usage.ru_minflt + usage.ru_majflt;
}

static bool comes_in_one_fault(void *region)
{
    const volatile uint8_t *bytes = region;
    long before = faults_so_far();
    (void)bytes[0];
    (void)bytes[REGION - 1];
    return faults_so_far() == before + 1;
}

/* What is not cached yet is left to pread, whose reading ahead is better. */
static bool examine(struct mapping *mapping, size_t region)
{
    uint8_t *bytes = mapping->bytes + region * REGION;
    unsigned char cached = 0;
    if (region < atomic_load(&mapping->next_trial) || region >= mapping->size / REGION)
        return false;
    drop_behind(mapping, region);
    bool huge =
        !mincore(bytes, 1, &cached) && cached & 1 && mapping_guard(comes_in_one_fault, bytes);
    size_t failures = huge ? 0 : atomic_load(&mapping->failures) + 1;
    size_t gap = failures > PATIENCE ? failures - PATIENCE : 0;
    atomic_store(&mapping->failures, failures);
    atomic_store(&mapping->next_trial,
                 gap ? region + 1 + (gap < WIDEST_GAP ? gap : WIDEST_GAP) : 0);
    return huge;
}

/* The first thread to reach a region examines it, and the others keep off it meanwhile. */
static bool is_huge_page(struct mapping *mapping, size_t region)
{
    atomic_size_t *verdict = &mapping->verdicts[region % RECENT_REGIONS];
    size_t name = (region + 1) * VERDICTS;
    size_t known = atomic_load(verdict);
    if (known >= name || !atomic_compare_exchange_strong(verdict, &known, name + EXAMINED))
        return known == name + HUGE_PAGE;
    bool huge = examine(mapping, region);
    atomic_store(verdict, name + (huge ? HUGE_PAGE : SMALL_PAGES));
    return huge;
}

const uint8_t *mapping_find(struct mapping *mapping, uint64_t offset, size_t size)
{
    if (!mapping || offset + size + BLOCK_PAD > mapping->size)
        return NULL;
    size_t last = ((size_t)offset + size + BLOCK_PAD - 1) / REGION;
    for (size_t region = (size_t)offset / REGION; region <= last; region++)
        if (!is_huge_page(mapping, region) && !mapping->always)
            return NULL;
    return mapping->bytes + offset;
}
