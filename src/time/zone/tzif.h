/* The rules of one zone, as a file of tzdata holds them (TZif, RFC 8536). The C library reads such
   files only for TZ, which threads cannot change. */
#ifndef BSGREP_TIME_ZONE_TZIF_H
#define BSGREP_TIME_ZONE_TZIF_H

#include <stddef.h>

#include "time/calendar.h"

/* The files of tzdata have under 4 KiB. */
enum { TZIF_SIZE = 6 << 10 };

/* Daylight saving begins or ends on the `week`th `weekday` of `month`, where week 5 is the last. */
struct tzif_change {
    int month, week, weekday, seconds;
};

struct tzif {
    /* Offsets in `bytes`. */
    size_t times, type_indexes, types;
    size_t count; /* of the times */
    /* What holds after the last of those times, if `has_rule`. */
    bool has_rule;
    int standard, daylight;
    struct tzif_change begins, ends;
    uint8_t bytes[TZIF_SIZE + 1];
};

/* Checks the first `size` of `bytes`, and sets the other members. False if they are no such file.
 */
bool tzif_parse(struct tzif *zone, size_t size);

/* As zone_to_utc. */
int64_t tzif_to_utc(const struct tzif *zone, int64_t wall);

#endif
