#include "base/chooser.h"

#include "base/clock.h"

enum {
    LEAST_TRIAL = 512,        /* bytes */
    FIRST_TURN = 32 << 10,    /* bytes, for a way that may prove very slow */
    FIRST_TRIAL = 100 * 1000, /* nanoseconds of work before each further way is first tried */
    TRIAL_TIME = 30 * 1000,   /* nanoseconds that a trial may take beyond the best way's time */
    AVERAGED = 1 << 20,       /* the bytes over which a cost is averaged */
    BACKOFF = 100,            /* a way is tried again after this many times the time that it lost */
    MOST_LOSSES = 6,          /* each loss in a row doubles the wait of a nearly best way */
    WARM_COST = 2,            /* nanoseconds a byte; a slower best way shortens the backoff */
    LEAST_BACKOFF = 4,
    LONGEST_TURN = 4000 * 1000, /* nanoseconds, for a way that may prove very slow */
};

void chooser_init(struct chooser *chooser, size_t count, const struct tuning *tuning,
                  enum choice choice, struct choice_log *log)
{
    *chooser = (struct chooser){.count = count, .log = log ? log->bytes[choice] : NULL};
    size_t fixed = tuning->fixed[choice];
    if (fixed)
        chooser->best = (fixed < count ? fixed : count) - 1;
    else if (count > 1)
        chooser->mode = tuning->eager ? CHOOSER_IN_TURN : CHOOSER_TIMED;
    for (size_t i = 1; i < count; i++)
        chooser->timings[i].due = i * FIRST_TRIAL;
}

void chooser_expect_warming(struct chooser *chooser, uint64_t setup, double good_cost)
{
    chooser->good_cost = good_cost;
    for (size_t i = 0; i < chooser->count; i++) {
        chooser->timings[i].unbuilt = true;
        chooser->timings[i].due += setup;
    }
}

size_t chooser_choose(const struct chooser *chooser, size_t *limit)
{
    const struct timing *best = &chooser->timings[chooser->best];
    if (chooser->mode != CHOOSER_TIMED || (best->bytes && best->cost < chooser->good_cost))
        return chooser->best;
    if (chooser->good_cost > 0) {
        double most = best->bytes ? LEAST_TRIAL + LONGEST_TURN / best->cost : FIRST_TURN;
        *limit = (double)*limit < most ? *limit : (size_t)most;
    }
    for (size_t i = 0; i < chooser->count; i++) {
        const struct timing *timing = &chooser->timings[i];
        if (timing == best || timing->due > chooser->spent)
            continue;
        double excess = timing->cost - best->cost;
        if (!timing->bytes || excess * LEAST_TRIAL > TRIAL_TIME)
            *limit = *limit < LEAST_TRIAL ? *limit : LEAST_TRIAL;
        else if (excess * (double)*limit > TRIAL_TIME)
            *limit = (size_t)(TRIAL_TIME / excess);
        return i;
    }
    return chooser->best;
}

uint64_t chooser_begin(const struct chooser *chooser)
{
    return chooser->mode == CHOOSER_TIMED ? clock_nanoseconds() : 0;
}

/* The best way keeps its place by a margin while its caches fill, since it will get faster. */
static bool beats_best(const struct chooser *chooser, size_t way)
{
    const struct timing *best = &chooser->timings[chooser->best];
    double margin = chooser->good_cost > 0 ? (best->bytes < AVERAGED ? 4 : 1.25) : 1;
    return chooser->timings[way].bytes > 8 * LEAST_TRIAL &&
           margin * chooser->timings[way].cost < best->cost;
}

void chooser_record(struct chooser *chooser, size_t way, uint64_t time, size_t size)
{
    struct timing *timing = &chooser->timings[way];
    if (timing->unbuilt) { /* this run was mostly the building */
        timing->unbuilt = false;
        return;
    }
    double cost = (double)(time + 1) / (double)size;
    /* Clamp samples to 3x the average, to ignore preemption. */
    if (timing->bytes && cost > 3 * timing->cost)
        cost = 3 * timing->cost;
    bool loses = way != chooser->best && timing->bytes && cost > 0.9 * timing->cost;
    timing->losses = loses ? timing->losses + (timing->losses < MOST_LOSSES) : 0;
    /* A way on trial is judged mostly by its latest run, in which a cache may have warmed up. */
    size_t averaged = way == chooser->best ? AVERAGED : size;
    timing->bytes = (timing->bytes < averaged ? timing->bytes : averaged) + size;
    timing->cost += (cost - timing->cost) * (double)size / (double)timing->bytes;
    chooser->spent += time;
    for (size_t i = 0; i < chooser->count; i++)
        if (beats_best(chooser, i))
            chooser->best = i;
    double least = chooser->timings[chooser->best].cost;
    double waste = timing->cost - least + least * (1U << timing->losses) / 32;
    double backoff = BACKOFF;
    if (chooser->good_cost > 0 && least > WARM_COST)
        backoff = LEAST_BACKOFF + (BACKOFF - LEAST_BACKOFF) * WARM_COST / least;
    timing->due = chooser->spent + (waste > 0 ? (uint64_t)(backoff * waste * (double)size) : 0);
}

/* Returns whether the run is to be timed. */
static bool note_run(struct chooser *chooser, size_t way, size_t size)
{
    if (chooser->log && chooser->count > 1)
        chooser->log[way] += size;
    if (chooser->mode == CHOOSER_IN_TURN)
        chooser->best = (way + 1) % chooser->count;
    return chooser->mode == CHOOSER_TIMED && size;
}

void chooser_assume(struct chooser *chooser, size_t way, double cost)
{
    chooser->timings[way] = (struct timing){.cost = cost, .bytes = AVERAGED};
}

void chooser_observe(struct chooser *chooser, size_t way, uint64_t time, size_t size)
{
    if (note_run(chooser, chooser->best, size))
        chooser_record(chooser, way, time, size);
}

/* A time under `least` counts as `least`, and leaves the way's cost as it is. */
static void end(struct chooser *chooser, size_t way, uint64_t began, size_t size, uint64_t least)
{
    if (!note_run(chooser, way, size))
        return;
    uint64_t time = clock_nanoseconds() - began;
    if (time < least)
        chooser->spent += least;
    else
        chooser_record(chooser, way, time, size);
}

void chooser_end(struct chooser *chooser, size_t way, uint64_t began, size_t size)
{
    end(chooser, way, began, size, 0);
}

void chooser_end_part(struct chooser *chooser, size_t way, uint64_t began, size_t size)
{
    end(chooser, way, began, size, (uint64_t)(chooser->timings[way].cost * (double)size));
}

void choice_log_add(struct choice_log *sum, const struct choice_log *more)
{
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        for (size_t way = 0; way < CHOOSER_MOST_WAYS; way++)
            sum->bytes[choice][way] += more->bytes[choice][way];
}

void choice_log_print(const struct choice_log *log, FILE *out)
{
    (void)fputs("fixed", out);
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++) {
        size_t most = 0;
        for (size_t way = 1; way < CHOOSER_MOST_WAYS; way++)
            most = log->bytes[choice][way] > log->bytes[choice][most] ? way : most;
        if (most)
            (void)fprintf(out, ",%s=%zu", choice_name(choice), most);
    }
}
