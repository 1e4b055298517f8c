/* Looks along the backtracker's program for the bytes that can come next. Private to the backtrack*
   files. */
#ifndef BSGREP_REGEX_BACKTRACK_FIRST_BYTES_H
#define BSGREP_REGEX_BACKTRACK_FIRST_BYTES_H

#include "regex/backtrack/program.h"

/* Rounds of the scout, each of which is one byte further from its start. */
struct sighting {
    uint32_t seen, first_entered, last_entered;
};

struct scout {
    struct backtrack_program *program;
    struct sighting *sightings; /* for each operation */
    uint32_t round, first_round;
    const struct op **seen; /* in this round; those past `done` have not been looked at */
    size_t count, done;
};

struct outlook {
    struct byteset bytes;
    bool unknown; /* any byte may do */
    bool ends;    /* so may the end of the line, where neither guards nor probes are asked */
    bool narrow;  /* every operation found consumes exactly one byte a step */
};

struct scout scout_new(struct arena *arena, struct backtrack_program *program);

/* Puts the scout at `op`. */
void scout_start(struct scout *scout, const struct op *op);

/* Finds the operations that can consume the next byte, however many there are. */
struct outlook scout_look(struct scout *scout);

/* Moves on by the one byte that they consume. */
void scout_advance(struct scout *scout);

/* Starts at `op` and looks, but gives up after a few operations. */
struct outlook scout_glance(struct scout *scout, const struct op *op);

/* The bytes that are not by themselves a member of `set`. */
struct byteset bytes_outside(const struct matchset *set);

/* Fills in the program's `starts`. */
void backtrack_plan_starts(struct scout *scout);

#endif
