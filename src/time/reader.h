/* The inside of a stamp reader, and its path for a line that is like one before.

   A line is searched (finder.h) only if it does not fit the template (template.h) that was made of
   an earlier line, from its start to the end of its stamp. */
#ifndef BSGREP_TIME_READER_H
#define BSGREP_TIME_READER_H

#include "base/scan.h"
#include "time/finder.h"
#include "time/stamp.h"

/* The bytes whose marks one step of a walk takes. */
enum { WALK_BYTES = 8 << 10 };

struct line_memo {
    struct stamp_template form;
    size_t open_end; /* where suffix_may_begin must be false, or 0 */
    bool wants_year;
    size_t misses; /* stamps in a row that did not fit */
};

struct stamp_reader {
    const struct scan_kernels *scan;
    uint8_t terminator;
    struct tuning tuning;
    struct line_memo line;
    struct stamp_stats stats;
    struct stamp_warnings warnings;
    bool has_doubt; /* a date was met that `doubt` tells of */
    struct error doubt;
    struct finder finder;
    struct span lines[WALK_BYTES];
    instant times[WALK_BYTES];
};

void stamp_adopt_rules(struct stamp_reader *reader, const struct stamp_rules *rules);

/* The way past the template, which may renew it. */
instant stamp_parse_line(struct stamp_reader *reader, const uint8_t *text, size_t size);

/* Keeps the line for a warning or an error, if it has a clock but no date that can be read. */
void stamp_note_unread(struct stamp_reader *reader, struct value line, const struct finding *found);

/* In describe.c. `clock` is as in a finding. */
struct line_sample line_sample_of(struct value line);
bool stamp_is_in_doubt(const struct finder *finder, const struct finding *found);
void stamp_error_in_doubt(struct value line, const struct finding *found, struct error *error);
void stamp_error_none(struct finder *finder, struct value line, size_t clock, struct error *error);

/* The line's own stamp, under the rules that were adopted last. */
static inline __attribute__((always_inline)) instant
stamp_read_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    struct line_memo *memo = &reader->line;
    instant time = template_read(&memo->form, text);
    if (time != INSTANT_NONE &&
        !(memo->open_end &&
          suffix_may_begin(&reader->finder.zones, text + memo->open_end, memo->wants_year)))
        memo->misses = 0;
    else if ((time = stamp_parse_line(reader, text, size)) == INSTANT_NONE)
        return time;
    if (time < reader->stats.first)
        reader->stats.first = time;
    if (time > reader->stats.last)
        reader->stats.last = time;
    return time;
}

#endif
