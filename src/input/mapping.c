#include "input/mapping.h"

#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/chooser.h"
#include "base/os/heap.h"
#include "base/os/pages.h"

enum {
    LEAST_FILE = 8 << 20,
    REGION = HUGE_PAGE_SIZE,
    MOST_FAILURES = 8, /* regions of small pages in a row; then a growing gap is left unexamined */
    WIDEST_GAP = 32,
    KEPT_REGIONS = 2, /* behind the one being read; older ones must not count as our memory */
    DROP_PERIOD = 6,  /* regions; each drop interrupts the other threads */
    /* Older regions are left to pread, since nothing would drop them again. */
    RECENT_REGIONS = KEPT_REGIONS + DROP_PERIOD,
    TIMED_FAULTS = 4,
    SLOW_FAULT = 5000, /* nanoseconds */
};

enum { BY_PREAD, BY_MAPPING, WAYS };

/* Where a hypervisor keeps the page tables in software, even a huge page costs more to map than to
   read, and a trial of that would spoil a short search. Any fault then takes ten times as long as
   elsewhere. So this times a few faults on pages of zeros, and chooses the mapping if they take
   less than SLOW_FAULT. */
static size_t choose_way(const struct tuning *tuning)
{
    struct chooser chooser;
    chooser_init(&chooser, WAYS, tuning, CHOICE_FETCH, NULL);
    if (chooser.mode != CHOOSER_TIMED)
        return chooser.mode == CHOOSER_FIXED ? chooser.best : BY_MAPPING;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    void *pages = pages_map_zeros(TIMED_FAULTS * page);
    if (pages == MAP_FAILED)
        return BY_PREAD;
    chooser_record(&chooser, BY_PREAD, SLOW_FAULT, REGION);
    for (size_t i = 0; i < TIMED_FAULTS && chooser.best == BY_PREAD; i++) {
        uint64_t began = chooser_begin(&chooser);
        (void)((const volatile uint8_t *)pages)[i * page];
        chooser_end(&chooser, BY_MAPPING, began, REGION);
    }
    (void)munmap(pages, TIMED_FAULTS * page);
    return chooser.best;
}

static bool mapping_pays(const struct tuning *tuning)
{
    static atomic_size_t chosen; /* 1 + the way */
    if (tuning->eager || !atomic_load(&chosen))
        atomic_store(&chosen, 1 + choose_way(tuning));
    return atomic_load(&chosen) == 1 + BY_MAPPING;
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

void mapping_on_bus_error(int number)
{
    if (escape)
        siglongjmp(*escape, 1);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

struct mapping *mapping_open(int fd, uint64_t size, const struct tuning *tuning)
{
    struct rlimit space;
    if (!tuning_allows(tuning, FAST_MAPPING) || size < (tuning->eager ? 1 : LEAST_FILE) ||
        !mapping_pays(tuning) || size > SIZE_MAX / 16 || getrlimit(RLIMIT_AS, &space) ||
        space.rlim_cur != RLIM_INFINITY)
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

/* False on SIGBUS. The handler jumps out of the copy, so this must hold no lock or allocation. */
static bool try_copy(const struct scan_kernels *scan, const uint8_t *from, size_t size, uint8_t *to,
                     struct text_flags *flags)
{
    sigjmp_buf here;
    if (sigsetjmp(here, 0)) {
        escape = NULL;
        return false;
    }
    escape = &here;
    *flags = scan->copy(from, size, to);
    escape = NULL;
    return true;
}

/* Drops the regions that have been read. Each is dropped twice, as a slow thread may reload it. */
static void drop_behind(struct mapping *mapping, size_t region)
{
    size_t start = atomic_load(&mapping->dropped);
    if (region < start + DROP_PERIOD + KEPT_REGIONS)
        return;
    size_t end = region - KEPT_REGIONS;
    atomic_store(&mapping->dropped, end);
    start -= start < DROP_PERIOD ? start : DROP_PERIOD;
    pages_drop(mapping->bytes + start * REGION, (end - start) * REGION);
}

static bool comes_in_one_fault(const struct scan_kernels *scan, const uint8_t *region)
{
    uint8_t ignored[CACHE_LINE] = {0};
    struct text_flags flags;
    long before = pages_faults();
    return try_copy(scan, region, 1, ignored, &flags) &&
           try_copy(scan, region + REGION - CACHE_LINE, 1, ignored, &flags) &&
           pages_faults() == before + 1;
}

/* Whether the region is a cached huge page. Uncached text is left to pread, which reads ahead. */
static bool examine(struct mapping *mapping, const struct scan_kernels *scan, size_t region)
{
    uint8_t *bytes = mapping->bytes + region * REGION;
    if (region < atomic_load(&mapping->next_trial) || region >= mapping->size / REGION)
        return false;
    drop_behind(mapping, region);
    bool huge = pages_cached(bytes) && comes_in_one_fault(scan, bytes);
    size_t failures = huge ? 0 : atomic_load(&mapping->failures) + 1;
    size_t gap = failures > MOST_FAILURES ? failures - MOST_FAILURES : 0;
    atomic_store(&mapping->failures, failures);
    atomic_store(&mapping->next_trial,
                 gap ? region + 1 + (gap < WIDEST_GAP ? gap : WIDEST_GAP) : 0);
    return huge;
}

/* The first thread to reach a region examines it, and the others use pread meanwhile. */
static bool is_huge_page(struct mapping *mapping, const struct scan_kernels *scan, size_t region)
{
    atomic_size_t *verdict = &mapping->verdicts[region % RECENT_REGIONS];
    size_t tag = (region + 1) * VERDICTS;
    size_t known = atomic_load(verdict);
    if (known >= tag || !atomic_compare_exchange_strong(verdict, &known, tag + EXAMINED))
        return known == tag + HUGE_PAGE;
    bool huge = examine(mapping, scan, region);
    atomic_store(verdict, tag + (huge ? HUGE_PAGE : SMALL_PAGES));
    return huge;
}

bool mapping_copy(struct mapping *mapping, const struct scan_kernels *scan, uint64_t offset,
                  size_t size, uint8_t *to, struct text_flags *flags)
{
    if (!mapping || offset + size + BLOCK_PAD > mapping->size)
        return false;
    size_t last = ((size_t)offset + size + BLOCK_PAD - 1) / REGION;
    for (size_t region = (size_t)offset / REGION; region <= last; region++)
        if (!is_huge_page(mapping, scan, region) && !mapping->always)
            return false;
    return try_copy(scan, mapping->bytes + offset, size, to, flags) && !flags->has_nul;
}
