/* Chooses among ways that all give the same answer, by timing them on the work itself. Which is
   fastest depends on the input and the machine more than any estimate can follow. Ways other than
   the best are tried now and then, and less often the slower they were.

   This is the only place where a clock decides anything, and the tuning can fix each choice.

       size_t way = chooser_choose(&chooser, &size);
       uint64_t began = chooser_begin(&chooser);
       ... do up to `size` bytes that way ...
       chooser_end(&chooser, way, began, size); */
#ifndef BSGREP_BASE_CHOOSER_H
#define BSGREP_BASE_CHOOSER_H

#include <stdio.h>

#include "base/tuning.h"

enum { CHOOSER_MOST_WAYS = 8 };

/* The bytes that went each way, for the statistics. */
struct choice_log {
    uint64_t bytes[CHOICE_COUNT][CHOOSER_MOST_WAYS];
};

/* Each thread has its own. Way 0 is the first guess, and a small input sees no other. */
struct chooser {
    enum { CHOOSER_FIXED, CHOOSER_IN_TURN, CHOOSER_TIMED } mode;
    size_t count, best;
    uint64_t spent;   /* nanoseconds on all ways */
    uint64_t *log;    /* or NULL */
    double good_cost; /* see chooser_expect_warming; 0 without it */
    struct timing {
        double cost;     /* nanoseconds for each byte */
        uint64_t due;    /* the `spent` at which this way is tried again */
        size_t bytes;    /* over which the cost was measured */
        unsigned losses; /* in a row, without getting better */
        bool unbuilt;    /* its next run includes building it, and is not recorded */
    } timings[CHOOSER_MOST_WAYS];
};

/* Starts afresh with `count` ways. Under `eager` tuning they take turns, untimed. `log` may be
   NULL. */
void chooser_init(struct chooser *chooser, size_t count, const struct tuning *tuning,
                  enum choice choice, struct choice_log *log);

/* For ways that are built when first taken, and get faster as their caches fill. No other is tried
   before `setup` nanoseconds are spent, nor while the best takes under `good_cost` for each byte.
   The slower the best is, the more is invested in warming the others up. */
void chooser_expect_warming(struct chooser *chooser, uint64_t setup, double good_cost);

/* The way to go next. For a trial, it may lower `*limit`, the most bytes to give it. */
size_t chooser_choose(const struct chooser *chooser, size_t *limit);

/* Whether the best way is next, with no trial due. */
static inline bool chooser_is_settled(const struct chooser *chooser)
{
    return chooser_choose(chooser, &(size_t){0}) == chooser->best;
}

uint64_t chooser_begin(const struct chooser *chooser);
void chooser_end(struct chooser *chooser, size_t way, uint64_t began, size_t size);

/* As chooser_end, where only part of the work was timed. Such a time can raise the cost of the way,
   but never lower it. */
void chooser_end_part(struct chooser *chooser, size_t way, uint64_t began, size_t size);

/* For a choice that needs no trials, since one way has a known `cost` in nanoseconds for each byte,
   and what the other would take can be observed whichever is taken. The way to go is `best`. */
void chooser_assume(struct chooser *chooser, size_t way, double cost);
void chooser_observe(struct chooser *chooser, size_t way, uint64_t time, size_t size);

/* What chooser_end does once it has read the clock. */
void chooser_record(struct chooser *chooser, size_t way, uint64_t time, size_t size);

void choice_log_add(struct choice_log *sum, const struct choice_log *more);

/* Prints the tuning that fixes each choice at the way that took most bytes: "fixed,route=1". */
void choice_log_print(const struct choice_log *log, FILE *out);

#endif
