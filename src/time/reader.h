/* The inside of a stamp reader, and its path for a line that begins like the one before.

       [2026-03-09 10:05:07,123] INFO ...      is searched and parsed; "[2026-03-09 10" is kept
       [2026-03-09 10:05:09,004] WARN ...      has those bytes, so only ":05:09,004" is read

   The instant at which that hour began is kept too, so calendar and zone are asked once an hour.
   Neither memo changes an answer: the first holds every byte that had a say in where the stamp is,
   and the second is used only for an hour in which neither the offset nor a missing year changes.
 */
#ifndef BSGREP_TIME_READER_H
#define BSGREP_TIME_READER_H

#include "base/scan.h"
#include "time/find.h"
#include "time/format.h"
#include "time/tail.h"

/* The most that is kept of a line, and the bytes whose marks one step of a walk takes. */
enum { PREFIX_WORDS = 20, WALK_BYTES = 8 << 10 };

struct prefix_memo {
    bool valid;
    size_t size;
    uint64_t words[PREFIX_WORDS + 1];
    uint64_t last_mask;              /* the bytes that count of words[size / 8] */
    struct head head;                /* of a format that needs no option, */
    struct format_progress progress; /* or else this */
};

struct hour_memo {
    struct reading reading; /* its `rest` means nothing */
    instant start;          /* INSTANT_NONE if it is of no use */
};

struct stamp_reader {
    const struct scan_kernels *scan;
    uint8_t terminator;
    bool fast;
    struct stamp_rules rules; /* under which the memos hold */
    struct prefix_memo prefix;
    struct hour_memo hour;
    struct finder finder;
    struct zone_cache zone;
    struct stamp_stats stats;
    struct date doubt; /* the first that could not be read, if its day is not 0 */
    struct span lines[WALK_BYTES];
    instant times[WALK_BYTES];
};

void stamp_adopt_rules(struct stamp_reader *reader, const struct stamp_rules *rules);

/* The two ways past the memos, which renew them. */
instant stamp_search_line(struct stamp_reader *reader, const uint8_t *text, size_t size);
instant stamp_resolve_hour(struct stamp_reader *reader, const struct reading *reading);

static inline bool prefix_matches(const struct prefix_memo *prefix, const uint8_t *text)
{
    uint64_t word, difference = 0;
    size_t last = prefix->size / 8;
    for (size_t i = 0; i < last; i++) {
        memcpy(&word, text + 8 * i, 8);
        difference |= word ^ prefix->words[i];
    }
    memcpy(&word, text + 8 * last, 8);
    return prefix->valid && !(difference | ((word ^ prefix->words[last]) & prefix->last_mask));
}

static inline instant stamp_resolve(struct stamp_reader *reader, const struct reading *reading)
{
    const struct reading *known = &reader->hour.reading;
    if (reading->kind == DATE_UNIX)
        return reading->rest;
    if (reading->kind == known->kind && reading->hour == known->hour &&
        reading->offset == known->offset && reading->date.day == known->date.day &&
        reading->date.month == known->date.month && reading->date.year == known->date.year &&
        reading->rest < ONE_HOUR && reader->hour.start != INSTANT_NONE)
        return reader->hour.start + reading->rest;
    return stamp_resolve_hour(reader, reading);
}

/* The line's own stamp, under the rules that were adopted last. */
static inline __attribute__((always_inline)) instant
stamp_read_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    struct prefix_memo *prefix = &reader->prefix;
    const struct time_format *format = reader->rules.format;
    struct reading reading = prefix->head.reading;
    bool repeats = prefix_matches(prefix, text) &&
                   (format ? time_format_resume(format, text, &prefix->progress, &reading)
                           : tail_read(text + prefix->size, prefix->head.format, &reading) != NULL);
    instant time =
        repeats ? stamp_resolve(reader, &reading) : stamp_search_line(reader, text, size);
    if (time != INSTANT_NONE && time < reader->stats.first)
        reader->stats.first = time;
    if (time > reader->stats.last)
        reader->stats.last = time;
    return time;
}

#endif
