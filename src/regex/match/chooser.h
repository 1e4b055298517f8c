/* Chooses among routes that all give the same marks, by timing them on the input itself. Which is
   fastest depends on the text and the processor more than any estimate can follow. Routes other
   than the best are tried now and then, the more rarely the more they lost. */
#ifndef BSGREP_REGEX_MATCH_CHOOSER_H
#define BSGREP_REGEX_MATCH_CHOOSER_H

#include "regex/match/context.h"

enum { CHOOSER_MOST_ROUTES = 7 };

/* Route 0 is the first guess, and a small input sees no other. */
struct chooser {
    size_t count, best;
    uint64_t spent; /* nanoseconds on all routes */
    struct trial {
        double cost;     /* nanoseconds for each byte */
        uint64_t due;    /* the `spent` at which it is tried again */
        size_t bytes;    /* that the cost rests on */
        unsigned losses; /* in a row, without getting better */
    } trials[CHOOSER_MOST_ROUTES];
    bitmap marks;
};

typedef bool chooser_route(void *closure, size_t route, struct block block, uint64_t *marks);

/* Starts afresh with `count` routes. */
void chooser_reset(struct chooser *chooser, size_t count);
void chooser_close(struct chooser *chooser);

/* The route for the next slice. For a trial, it sets `*limit` to the most bytes to give it. */
size_t chooser_choose(const struct chooser *chooser, size_t *limit);
void chooser_record(struct chooser *chooser, size_t route, uint64_t time, size_t size);

/* Marks the block, a slice at a time. Under `eager` tuning the routes take turns, untimed. */
bool chooser_mark(struct chooser *chooser, struct match_context *context, chooser_route *route,
                  void *closure, struct block block, uint64_t *marks);

/* Names the route that is to take all of the next block. False if a trial is due. */
bool chooser_foresee(const struct chooser *chooser, const struct match_context *context,
                     size_t *route);

/* Marks the block by the route foreseen, which has done part of the work beforehand. */
bool chooser_finish(struct chooser *chooser, struct match_context *context, chooser_route *route,
                    void *closure, struct block block, uint64_t *marks);

#endif
