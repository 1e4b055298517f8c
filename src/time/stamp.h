/* The times of log lines. A stamp is the text in a line that says when it was written.

   Each input has its rules, which are read-only. Each thread asks through a reader of its own,
   which remembers the last stamp so that a line that is like it costs a comparison and a few
   digits. All text here is padded as a block is, and each line is followed by its terminator.
   "Marks" have the bit of a line's terminator set for each line in question. */
#ifndef BSGREP_TIME_STAMP_H
#define BSGREP_TIME_STAMP_H

#include "base/block.h"
#include "base/tuning.h"
#include "time/instant.h"

/* A compiled --time-format. Read-only. */
struct time_format;

/* NULL with `error` set if `text` is not a format that gives a date. The caller frees it with
   free(). */
struct time_format *time_format_new(const char *text, struct error *error);

/* How to read 03/09/2026. */
enum day_order { ORDER_UNKNOWN, ORDER_MONTH_FIRST, ORDER_DAY_FIRST };

/* A plain value. It may be copied, and `modified` may be moved on as an input grows. */
struct stamp_rules {
    const struct time_format *format; /* NULL for the formats that need no option */
    instant modified;                 /* a missing year puts a stamp at most a day after this */
    enum day_order order;
};

struct stamp_reader;

/* NULL if memory ran out. Nothing else here allocates. */
struct stamp_reader *stamp_reader_new(const struct tuning *tuning, uint8_t terminator);
void stamp_reader_free(struct stamp_reader *reader);

enum { STAMP_FIRST_BLOCK = 8 << 10 };

/* Sets rules->order from the lines that begin in the first STAMP_FIRST_BLOCK bytes of `first`, the
   start of the input. False, with `error` set, if they leave day and month in doubt. */
bool stamp_rules_settle(struct stamp_rules *rules, struct stamp_reader *reader, struct block first,
                        struct error *error);

/* Sets the error for an input that has lines but no stamp, and returns false. */
bool stamp_error_none(const struct stamp_rules *rules, struct error *error);

/* A date further on may be in doubt where the first block had none of its kind. The calls below
   take it for no stamp. This returns false, with `error` set, if they have met one since it was
   last called. */
bool stamp_reader_check(struct stamp_reader *reader, struct error *error);

/* The line's own stamp: INSTANT_NONE if it has none or begins with white space. */
instant stamp_of_line(struct stamp_reader *reader, const struct stamp_rules *rules,
                      const uint8_t *text, size_t size);

/* The first and the last stamp of a block, or INSTANT_NONE. `*line`, unless NULL, is set to the
   offset at which its line starts, or to the block's size. */
instant stamp_first(struct stamp_reader *reader, const struct stamp_rules *rules,
                    struct block block, size_t *line);
instant stamp_last(struct stamp_reader *reader, const struct stamp_rules *rules, struct block block,
                   size_t *line);

/* What a pass over the marked lines of a block has seen. */
struct stamps_seen {
    /* The marked lines that end before this offset come before the block's first stamp, and no
       others do. It is just past the last one's terminator, or 0 if there is none. */
    size_t untimed_end;
    /* Among the times of the others: INSTANT_MAX and INSTANT_NONE if there is none. */
    instant earliest, latest;
    /* The most by which one of them is earlier than one before it, and where that line starts. */
    duration setback;
    size_t setback_line;
};

/* Goes through the marked lines in order, in time linear in the block. A line without a stamp has
   the time of the last stamp before it in the block, marked or not, or else INSTANT_NONE. */
struct stamp_walk {
    /* The lines of this step, without their terminators, and their times. The reader holds them
       until the next step of any walk. */
    const struct span *lines;
    const instant *times;
    size_t count;
    struct stamps_seen seen; /* so far */

    struct stamp_reader *reader;
    const struct stamp_rules *rules;
    struct block block;
    const uint64_t *marks;
    size_t next;  /* where to look for marks */
    size_t known; /* the start of the line after the last that was given */
    instant time; /* of that last line */
};

struct stamp_walk stamp_walk_begin(struct stamp_reader *reader, const struct stamp_rules *rules,
                                   struct block block, const uint64_t *marks);

/* Gives one or more further lines, or returns false. The marks of those given may be changed. */
bool stamp_walk_next(struct stamp_walk *walk);

/* Clears the marks of the lines whose time is outside `range`, and leaves the untimed ones. */
struct stamps_seen stamps_narrow(struct stamp_reader *reader, const struct stamp_rules *rules,
                                 struct block block, uint64_t *marks, struct time_range range);

/* For --stats. All zeros is empty. */
struct stamp_stats {
    unsigned formats;    /* a bit for each that was found */
    instant first, last; /* the earliest and latest stamp read, if `formats` is not 0 */
};

/* Adds this reader's figures to `stats`. */
void stamp_reader_add_stats(const struct stamp_reader *reader, struct stamp_stats *stats);

/* The name of the format of bit number `bit`, such as "ISO 8601". */
const char *stamp_format_name(unsigned bit);

#endif
