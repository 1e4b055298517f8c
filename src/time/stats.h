/* How stamps were read, for --stats and for the warning that names --year. */
#ifndef BSGREP_TIME_STATS_H
#define BSGREP_TIME_STATS_H

#include "time/rules.h"

/* Where some stamp had its zone, year or order of numbers from. The bits of each row of --stats
   are next to each other. */
enum stamp_source {
    ZONE_WRITTEN = 1 << 0,
    ZONE_FROM_TZ = 1 << 1,
    ZONE_IN_DOUBT = 1 << 2,
    YEAR_WRITTEN = 1 << 3,
    YEAR_GIVEN = 1 << 4,
    YEAR_GUESSED = 1 << 5,
    DAY_GUESSED = 1 << 6,  /* the stamp is only a clock */
    ORDER_SHOWN = 1 << 7,  /* shifted by 0, 1 or 2 for month, day or year first */
    ORDER_USUAL = 1 << 10, /* by 0 or 1 */
    PLACE_IN_FIELD = 1 << 12,
    PLACE_AT_START = 1 << 13,
};

/* All zeros is empty. */
struct stamp_stats {
    unsigned formats; /* a bit for each stamp_format that was found */
    unsigned ranks;   /* and for each rank of the other places in a line's text */
    unsigned sources;
    char key[KEY_SIZE];  /* of the fields, the first in the order of strcmp */
    instant first, last; /* the earliest and latest stamp read, if `formats` is not 0 */
    /* The same among those whose year was guessed, to within an hour. */
    instant first_guessed, last_guessed;
};

#endif
