/* Decides which lines or records are printed around the selected ones, and where separators go.

   An input comes as a sequence of passages. Carrying the context from one to the next looks only at
   their edges, so the passages themselves can be listed by several threads at once. */
#ifndef BSGREP_SEARCH_REPORT_CONTEXT_H
#define BSGREP_SEARCH_REPORT_CONTEXT_H

#include "search/select/passage.h"

enum unit_role { UNIT_SELECTED, UNIT_CONTEXT, UNIT_SEPARATOR };

struct unit {
    struct span place; /* empty for a separator */
    enum unit_role role;
    instant time; /* of a selected one, where the report needs it */
};

/* What to print, in order. */
struct listing {
    VECTOR(struct unit) units;
    VECTOR(uint64_t) lines_before; /* for each unit, or empty if the text has no lines left out */
    bool hid_text;                 /* a unit was left out for an encoding error */
    bool failed;                   /* memory ran out */
};

static inline void listing_clear(struct listing *listing)
{
    listing->units.count = listing->lines_before.count = 0;
    listing->hid_text = listing->failed = false;
}

/* What is carried between passages. All zeros is the start of an input. */
struct context {
    struct lines history; /* the latest units that were not printed, as many as -B asks for */
    VECTOR(size_t) sizes; /* of those units, from index `oldest` on */
    size_t oldest;
    bool adjacent; /* the last printed unit ends where the history starts */
    uint64_t pending;
};

void context_reset(struct context *context);
void context_free(struct context *context);

/* Sets the passage's trail, and lists what must be printed of context->history before it. */
void context_enter(struct context *context, const struct search_options *options,
                   struct passage *passage, struct listing *listing);

/* Lists what is printed of the passage, and returns the trail at its end. */
struct trail context_list(const struct search_options *options, const struct passage *passage,
                          struct listing *listing);

/* The trail that context_list would return if it hid no text. */
struct trail context_foresee(const struct search_options *options, const struct passage *passage);

/* Goes on to the passage's end, where printing has come to `trail`. False if memory ran out. */
bool context_leave(struct context *context, const struct search_options *options,
                   const struct passage *passage, struct trail trail);

#endif
