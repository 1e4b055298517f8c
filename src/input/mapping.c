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
    LEAD = REGION / 4 * 3, /* a region is brought in when reading is this far before it */
    STRIDE = 64 << 10,     /* Linux maps at least this much of a cached file at each fault */
    MOST_FAULTS = REGION / STRIDE * 3 / 8, /* in a region; with more, pread is as fast */
    WIDEST_GAP = 64,  /* regions that are left to pread, after many in a row took more */
    KEPT_REGIONS = 3, /* behind the one brought in; older ones must not count as our memory */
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
    chooser_assume(&chooser, BY_PREAD, (double)SLOW_FAULT / REGION);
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

enum verdict { ABSENT, PRESENT, VERDICTS };

struct mapping {
    uint8_t *bytes;
    size_t size;
    bool always;
    atomic_size_t failures, next_trial, dropped; /* in regions */
    atomic_size_t verdicts[RECENT_REGIONS];      /* (region + 1) * VERDICTS + its verdict */
};

/* Where this thread goes if a page that it reads is gone. */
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

bool mapping_guard(bool (*read)(void *context), void *context)
{
    sigjmp_buf here;
    if (sigsetjmp(here, 0)) {
        escape = NULL;
        return false;
    }
    escape = &here;
    bool done = read(context);
    escape = NULL;
    return done;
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

/* False if the region is not cached. Such text is left to pread, which reads ahead. */
static bool touch(void *region)
{
    const volatile uint8_t *bytes = region;
    long waits = pages_faults().major;
    (void)bytes[REGION - 1];
    if (pages_faults().major > waits)
        return false;
    for (size_t at = 0; at < REGION; at += STRIDE)
        (void)bytes[at];
    return true;
}

/* The first thread to come near a region takes its faults, so that no two contend for its pages.
   The number of faults tells whether the next regions are worth it. */
static void bring_in(struct mapping *mapping, size_t region)
{
    atomic_size_t *verdict = &mapping->verdicts[region % RECENT_REGIONS];
    size_t tag = (region + 1) * VERDICTS;
    size_t known = atomic_load(verdict);
    if (region < atomic_load(&mapping->next_trial) || region >= mapping->size / REGION ||
        known >= tag || !atomic_compare_exchange_strong(verdict, &known, tag + ABSENT))
        return;
    long faults = pages_faults().minor;
    bool cached = mapping_guard(touch, mapping->bytes + region * REGION);
    bool cheap = cached && pages_faults().minor - faults <= MOST_FAULTS;
    atomic_store(verdict, tag + (cached ? PRESENT : ABSENT));
    size_t failures = cheap ? 0 : atomic_load(&mapping->failures) + 1;
    size_t gap = failures * failures / 4;
    atomic_store(&mapping->failures, failures);
    atomic_store(&mapping->next_trial,
                 gap ? region + 1 + (gap < WIDEST_GAP ? gap : WIDEST_GAP) : 0);
    drop_behind(mapping, region);
}

/* Nothing is brought in for the first window, after which a search may well stop. */
const uint8_t *mapping_bytes(struct mapping *mapping, uint64_t offset, size_t size)
{
    if (!mapping || offset < BLOCK_PAD || offset + size + BLOCK_PAD > mapping->size)
        return NULL;
    bring_in(mapping, ((size_t)offset + LEAD) / REGION);
    size_t last = ((size_t)offset + size - 1) / REGION;
    for (size_t region = (size_t)offset / REGION; region <= last && !mapping->always; region++)
        if (atomic_load(&mapping->verdicts[region % RECENT_REGIONS]) !=
            (region + 1) * VERDICTS + PRESENT)
            return NULL;
    return mapping->bytes + offset;
}

struct copying {
    const struct scan_kernels *scan;
    const uint8_t *from;
    size_t size;
    uint8_t *to;
    struct text_flags *flags;
};

static bool copy(void *context)
{
    const struct copying *job = context;
    *job->flags = job->scan->copy(job->from, job->size, job->to);
    return !job->flags->has_nul;
}

bool mapping_copy(struct mapping *mapping, const struct scan_kernels *scan, uint64_t offset,
                  size_t size, uint8_t *to, struct text_flags *flags)
{
    const uint8_t *from = mapping_bytes(mapping, offset, size);
    return from && mapping_guard(copy, &(struct copying){scan, from, size, to, flags});
}
