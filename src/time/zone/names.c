#include "time/zone/names.h"

#include <pthread.h>
#include <string.h>
#include <time.h>

enum { IN_DOUBT = INT16_MAX };

static const struct abbreviation {
    char name[6];
    int16_t minutes;
    int16_t first_year; /* before it, the name had another meaning */
} abbreviations[] = {
#include "time/zone/abbreviations.h"
};

enum { ABBREVIATIONS = sizeof abbreviations / sizeof *abbreviations };

static const char *const areas[] = {"Africa/", "America/",  "Antarctica/", "Arctic/",
                                    "Asia/",   "Atlantic/", "Australia/",  "Brazil/",
                                    "Canada/", "Chile/",    "Etc/",        "Europe/",
                                    "Indian/", "Mexico/",   "Pacific/",    "US/"};

static const char *const words[] = {"CAT", "EAT", "MET", "WAT", "WEST", "WET", "WIT"};

static struct zone_name local_name_at(int64_t seconds)
{
    struct zone_name name = {""};
    struct tm fields;
    if (!localtime_r(&(time_t){(time_t)seconds}, &fields) ||
        !strftime(name.text, sizeof name.text, "%Z", &fields))
        return (struct zone_name){""};
    return name;
}

static void add_start(struct zones *zones, const char *name)
{
    unsigned hash = zones_hash_start((const uint8_t *)name);
    zones->starts[hash / 64] |= UINT64_C(1) << hash % 64;
}

void zones_init(struct zones *zones)
{
    /* The room for places is mostly never touched. */
    memset(zones, 0, offsetof(struct zones, places));
    /* Each thread comes here, and tzset must not run while another reads the zone. */
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, tzset);
    int year = date_of_days(time(NULL) / DAY_SECONDS).year;
    for (int i = 0; i < 2; i++) {
        zones->own[i] =
            local_name_at(date_to_days((struct date){year, 1 + 6 * i, 15}) * DAY_SECONDS);
        add_start(zones, zones->own[i].text);
    }
    add_start(zones, "UTC");
    add_start(zones, "GMT");
    for (size_t i = 0; i < ABBREVIATIONS; i++)
        add_start(zones, abbreviations[i].name);
    for (size_t i = 0; i < sizeof areas / sizeof *areas; i++)
        add_start(zones, areas[i]);
}

static bool is_own(const struct zones *zones, const struct zone_name *name)
{
    return !strcmp(name->text, zones->own[0].text) || !strcmp(name->text, zones->own[1].text);
}

static const struct abbreviation *find_abbreviation(const struct zone_name *name)
{
    for (size_t i = 0; i < ABBREVIATIONS; i++)
        if (!memcmp(name->text, abbreviations[i].name, sizeof abbreviations->name))
            return &abbreviations[i];
    return NULL;
}

static bool is_place(const struct zone_name *name)
{
    for (size_t i = 0; i < sizeof areas / sizeof *areas; i++)
        if (!strncmp(name->text, areas[i], strlen(areas[i])))
            return name->text[strlen(areas[i])];
    return false;
}

enum name_kind zones_look_up(const struct zones *zones, const struct zone_name *name)
{
    if (is_own(zones, name))
        return NAME_CERTAIN;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (!strcmp(name->text, words[i]))
            return NAME_ALSO_WORD;
    return find_abbreviation(name) || is_place(name) ? NAME_OF_ZONE : NAME_UNKNOWN;
}

/* The offset at the nearest time at which TZ has this abbreviation. So CET is +01:00 in the hour
   that is repeated, and in summer too. */
static bool find_own_offset(struct zones *zones, const struct zone_name *name, int64_t wall,
                            int *offset)
{
    static const int days_away[] = {0, 1, -1, 91, -91, 182};
    int64_t seconds = zone_to_utc(&zones->local, wall);
    for (size_t i = 0; i < sizeof days_away / sizeof *days_away; i++) {
        int64_t near = seconds + days_away[i] * DAY_SECONDS;
        if (!strcmp(local_name_at(near).text, name->text)) {
            *offset = zone_offset(&zones->local, near);
            return true;
        }
    }
    return false;
}

static const struct place_rules *load_place(struct zones *zones, zone_loader *load,
                                            const struct zone_name *name)
{
    for (size_t i = 0; i < zones->loads && i < KEPT_PLACES; i++)
        if (!strcmp(zones->places[i].name.text, name->text))
            return &zones->places[i];
    struct place_rules *place = &zones->places[zones->loads++ % KEPT_PLACES];
    place->name = *name;
    place->exists = tzif_parse(&place->rules, load(name->text, place->rules.bytes, TZIF_SIZE));
    return place;
}

int64_t zones_to_utc(struct zones *zones, zone_loader *load, const struct zone_name *name,
                     int64_t wall, bool *unsure)
{
    int offset;
    if (!name->text[0])
        return zone_to_utc(&zones->local, wall);
    if (is_own(zones, name) && find_own_offset(zones, name, wall, &offset))
        return wall - offset;
    const struct abbreviation *known = find_abbreviation(name);
    if (known && date_of_days(floor_divide(wall, DAY_SECONDS)).year >= known->first_year)
        return wall - known->minutes * 60;
    const struct place_rules *place = load && is_place(name) ? load_place(zones, load, name) : NULL;
    if (place && place->exists)
        return tzif_to_utc(&place->rules, wall);
    *unsure = true;
    return zone_to_utc(&zones->local, wall);
}
