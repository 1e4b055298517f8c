/* The times of log lines. A stamp is the text in a line that says when it was written.

   Each input has its rules, which are read-only. Each thread asks through a reader of its own,
   which remembers the last stamp so that a line that is like it costs a comparison and a few
   digits. All text here is padded as a block is, and each line is followed by its terminator.
   "Marks" have the bit of a line's terminator set for each line in question. */
#ifndef BSGREP_TIME_STAMP_H
#define BSGREP_TIME_STAMP_H

#include "field/field.h"
#include "time/stats.h"

struct stamp_reader;

/* NULL if memory ran out. `delimiter` parts the columns of a --time-field. */
struct stamp_reader *stamp_reader_new(const struct tuning *tuning, uint8_t terminator,
                                      struct value delimiter);
void stamp_reader_free(struct stamp_reader *reader);

enum { STAMP_FIRST_BLOCK = 8 << 10 };

/* Learns the layout, and where --year begins, from the lines that end in the first
   STAMP_FIRST_BLOCK bytes of `head`, the start of the input. False, with `error` set, if they leave
   the order of day and month in doubt. */
bool stamp_rules_settle(struct stamp_rules *rules, struct stamp_reader *reader, struct block head,
                        struct error *error);

/* Sets the error to give if the input with this head turns out to have no stamp. */
void stamp_explain_lack(const struct stamp_rules *rules, struct stamp_reader *reader,
                        struct block head, struct error *error);

/* The start of a line, safe to put in a message. */
struct line_sample {
    char text[104];
    size_t size; /* 0 if there is none */
};

/* The first of each kind. */
struct stamp_warnings {
    struct line_sample unread_line; /* it has a clock in the place of a stamp, but no date */
    struct zone_name unsure_zone;   /* it was read by TZ */
};

/* Hands over what the reader has met since this was last called. False, with `error` set, if memory
   ran out, or a date was in doubt where the head had none of its kind. The calls below take such a
   date for no stamp. */
bool stamp_reader_check(struct stamp_reader *reader, struct stamp_warnings *warnings,
                        struct error *error);

/* The line's own stamp, or INSTANT_NONE. */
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

/* Adds this reader's figures to `stats`. */
void stamp_reader_add_stats(const struct stamp_reader *reader, struct stamp_stats *stats);

#endif
