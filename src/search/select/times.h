/* Finds the times of units. Lines are matched first, and only the stamps of the selected ones are
   read, which is exact in any order. Units before a batch's first stamp are "untimed": they take
   their time from the batches before, at the cursor. */
#ifndef BSGREP_SEARCH_SELECT_TIMES_H
#define BSGREP_SEARCH_SELECT_TIMES_H

#include "base/bitmap.h"
#include "search/plan/options.h"

/* How one input's stamps are read, and which times are wanted of it. */
struct time_frame {
    bool settled; /* by its first block */
    struct stamp_rules rules;
    struct time_range range;
    struct error lack; /* what to say if it has no stamps */
};

/* `first` is the start of the input, in whole lines. */
bool time_frame_settle(struct time_frame *frame, const struct search_options *options,
                       struct stamp_reader *stamps, struct block first, struct error *error);

struct batch_times {
    instant last; /* the batch's last stamp */
    struct stamps_seen seen;
};

/* One thread's. */
struct timekeeper {
    const struct search_options *options;
    struct stamp_reader *stamps; /* NULL unless times are used */
    bool has_met_stamp;          /* in the batch that it narrowed last, or in that input's head */
    bitmap first_lines;
};

/* False if memory ran out. It must be freed either way. */
bool timekeeper_init(struct timekeeper *keeper, const struct search_options *options);
void timekeeper_free(struct timekeeper *keeper);

/* Settles the frame by the head of the input or member that `reader` has just opened, if times are
   needed. With `is_rotated`, the frame keeps what it learnt from the file before. */
bool time_frame_open(struct time_frame *frame, struct timekeeper *keeper,
                     const struct reader *reader, bool is_rotated, struct fault *fault);

/* For an input of which `size` bytes have shown lines but no stamp. That is a fault, unless the
   input is followed. */
void time_frame_lacks_stamps(const struct time_frame *frame, const struct search_options *options,
                             const char *name, uint64_t size, struct fault *fault);

/* Begins a walk over the first line of each marked unit. `record_ends` is NULL for lines. False if
   memory ran out. */
bool timekeeper_walk(struct timekeeper *keeper, const struct time_frame *frame, struct block block,
                     const uint64_t *marks, const uint64_t *record_ends, struct stamp_walk *walk);

/* Clears the marks of the units that are outside the frame, but for the untimed ones. */
bool timekeeper_narrow(struct timekeeper *keeper, const struct time_frame *frame,
                       struct block block, uint64_t *marks, const uint64_t *record_ends,
                       struct batch_times *times, struct error *error);

/* Gives the warnings about the stamps that were read, and sets `fault` if a date was met whose day
   and month are in doubt. */
void timekeeper_check(struct timekeeper *keeper, struct fault *fault);

/* Warns that a zone was read by TZ. */
void time_warn_of_zone(struct notices *notices, const struct zone_name *zone);

/* Where --sorted lets the reading of a file begin, and where it is likely to end. It bisects, and
   fails if it sees that the promise is broken. */
struct file_range {
    uint64_t start, end;
};

bool timekeeper_bisect(struct timekeeper *keeper, const struct time_frame *frame,
                       const struct reader *reader, struct file_range *part, struct error *error);

/* Sets the error for a line that is so much earlier than one before it, and returns false. */
bool time_error_unsorted(duration setback, struct error *error);

#endif
