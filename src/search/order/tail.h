/* Keeps the last selected units of an input with their context, for --tail. They are kept as text,
   and presented only when the input has ended. */
#ifndef BSGREP_SEARCH_ORDER_TAIL_H
#define BSGREP_SEARCH_ORDER_TAIL_H

#include "search/report/context.h"

struct kept_unit {
    size_t size;
    enum unit_role role;
    instant time;
    uint64_t lines_before;
    char *member; /* the name of an archive's member, which its units share; or NULL */
};

/* All zeros keeps nothing. */
struct tail {
    bool keeps;
    struct lines text;
    VECTOR(struct kept_unit) units; /* from index `oldest` on */
    size_t oldest;
    uint64_t selected; /* among those */
};

/* Forgets all units. */
void tail_clear(struct tail *tail);
void tail_free(struct tail *tail);

/* Unmarks all but the last `count` selected units of a passage, which alone can be kept. */
void tail_thin(struct passage *passage, uint64_t count);

/* Adds the listed units of `lines`, which are from `member`. False if memory ran out. */
bool tail_keep(struct tail *tail, const struct search_options *options, const struct lines *lines,
               uint64_t lines_before, const struct listing *listing, const char *member);

/* Drops all but what is to be printed, and returns the offset in the input at which that starts. */
uint64_t tail_trim(struct tail *tail, const struct search_options *options);

/* The time of the first selected unit. */
instant tail_first_time(const struct tail *tail);

/* Some kept units of one member. All zeros is ready for use, and the owner frees what it holds. */
struct stretch {
    struct lines lines;
    VECTOR(uint64_t) lines_before; /* for each unit */
    uint64_t selected;
    const char *member; /* it lasts until tail_drop */
    bool ends_member;
    size_t units;
};

/* Copies and lists the oldest units. False if there are none; if memory ran out, the listing says
   so. */
bool tail_peek(const struct tail *tail, struct stretch *stretch, struct listing *listing);
void tail_drop(struct tail *tail, size_t units);

#endif
