/* Zones by name: abbreviations such as CEST, and places such as Europe/Berlin. */
#ifndef BSGREP_TIME_ZONE_NAMES_H
#define BSGREP_TIME_ZONE_NAMES_H

#include "time/zone/tzif.h"

/* Reads the file of tzdata that has this name, and returns its size, or 0. */
typedef size_t zone_loader(const char *name, uint8_t *to, size_t room);

/* All zeros after the name. An empty one is the zone of TZ. */
struct zone_name {
    char text[44];
};

enum { KEPT_PLACES = 8 };

/* What one thread knows of zones. */
struct zones {
    struct zone_cache local;
    struct zone_name own[2]; /* the abbreviations of TZ, in January and in July */
    uint64_t starts[256];    /* a bit for the hash of the first three letters of each name */
    size_t loads;            /* so far. Each takes the next of `places`, in a ring. */
    struct place_rules {
        struct zone_name name;
        bool exists;
        struct tzif rules;
    } places[KEPT_PLACES];
};

void zones_init(struct zones *zones);

static inline unsigned zones_hash_start(const uint8_t *letters)
{
    return ((uint32_t)letters[0] << 16 | (uint32_t)letters[1] << 8 | letters[2]) * 0x9E3779B1U >>
           18;
}

/* False only if no name begins with these three bytes. */
static inline bool zones_may_begin(const struct zones *zones, const uint8_t *letters)
{
    unsigned hash = zones_hash_start(letters);
    return zones->starts[hash / 64] >> hash % 64 & 1;
}

enum name_kind {
    NAME_UNKNOWN,
    NAME_OF_ZONE,
    NAME_ALSO_WORD, /* such as CAT and WEST */
    NAME_CERTAIN,   /* nothing is lost by taking it for a zone: UTC, an offset, or one of TZ's */
};

/* A place counts by its area, such as "Europe/", whether or not tzdata has it. */
enum name_kind zones_look_up(const struct zones *zones, const struct zone_name *name);

/* As zone_to_utc, in the named zone. If that is unknown or in doubt, it takes TZ and sets
   `*unsure`. `load` may be NULL. */
int64_t zones_to_utc(struct zones *zones, zone_loader *load, const struct zone_name *name,
                     int64_t wall, bool *unsure);

#endif
