/* The inside of a stamp reader, and its path for a line that is like one before.

   A line is parsed only if it does not fit the template (template.h). That is laid over the line's
   start or, where something like an address comes before the stamp, over the line's first anchor
   (anchor.h). The instant at which the last hour began is kept too, so calendar and zone are asked
   once an hour. Both are used only for an hour in which neither the offset nor a missing year
   changes. */
#ifndef BSGREP_TIME_READER_H
#define BSGREP_TIME_READER_H

#include "base/scan.h"
#include "time/find.h"
#include "time/tail.h"

/* The bytes whose marks one step of a walk takes. */
enum { WALK_BYTES = 8 << 10 };

struct line_memo {
    struct stamp_template form;
    size_t anchor; /* its place in the template, or 0 if that begins with the line */
    size_t words;  /* where tail_may_have_words must be false, or 0 */
    size_t misses; /* stamps in a row that did not fit */
};

struct hour_memo {
    struct reading reading; /* its `rest` means nothing */
    instant start;          /* INSTANT_NONE if it is of no use */
};

struct stamp_reader {
    const struct scan_kernels *scan;
    uint8_t terminator;
    struct tuning tuning;
    struct stamp_rules rules; /* under which the memos hold */
    struct line_memo line;
    struct hour_memo hour;
    struct finder finder;
    struct zone_cache zone;
    struct stamp_stats stats;
    struct date doubt; /* the first that could not be read, if its day is not 0 */
    struct span lines[WALK_BYTES];
    instant times[WALK_BYTES];
};

void stamp_adopt_rules(struct stamp_reader *reader, const struct stamp_rules *rules);

/* The way past the template, which may renew it. */
instant stamp_parse_line(struct stamp_reader *reader, const uint8_t *text, size_t size);

static inline __attribute__((always_inline)) instant
stamp_recall_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    const struct line_memo *memo = &reader->line;
    if (memo->anchor) {
        size_t anchor = find_first_anchor(&reader->finder, text, size);
        if (anchor < memo->anchor)
            return INSTANT_NONE;
        text += anchor - memo->anchor;
    }
    if (memo->words && tail_may_have_words(text + memo->words))
        return INSTANT_NONE;
    return template_read(&memo->form, text);
}

/* The line's own stamp, under the rules that were adopted last. */
static inline __attribute__((always_inline)) instant
stamp_read_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    instant time = stamp_recall_line(reader, text, size);
    if (time != INSTANT_NONE)
        reader->line.misses = 0;
    else if ((time = stamp_parse_line(reader, text, size)) == INSTANT_NONE)
        return time;
    if (time < reader->stats.first)
        reader->stats.first = time;
    if (time > reader->stats.last)
        reader->stats.last = time;
    return time;
}

#endif
