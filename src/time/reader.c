#include "time/reader.h"

#include <stdlib.h>

struct stamp_reader *stamp_reader_new(const struct tuning *tuning, uint8_t terminator,
                                      struct value delimiter)
{
    struct stamp_reader *reader = malloc(sizeof *reader);
    if (!reader)
        return NULL;
    /* Most of the room for a walk is never touched. */
    memset(reader, 0, offsetof(struct stamp_reader, finder));
    reader->scan = scan_kernels(tuning->isa);
    reader->terminator = terminator;
    reader->tuning = *tuning;
    reader->stats.first = reader->stats.first_guessed = INSTANT_MAX;
    reader->stats.last = reader->stats.last_guessed = INSTANT_NONE;
    finder_init(&reader->finder, tuning, delimiter);
    return reader;
}

void stamp_reader_free(struct stamp_reader *reader)
{
    finder_free(&reader->finder);
    free(reader);
}

static void add_key(struct stamp_stats *stats, const char *key)
{
    if (*key && (!*stats->key || strcmp(key, stats->key) < 0))
        memcpy(stats->key, key, KEY_SIZE);
}

void stamp_reader_add_stats(const struct stamp_reader *reader, struct stamp_stats *stats)
{
    const struct stamp_stats *own = &reader->stats;
    if (own->last == INSTANT_NONE)
        return;
    if (!stats->formats) {
        *stats = *own;
        return;
    }
    stats->formats |= own->formats;
    stats->ranks |= own->ranks;
    stats->sources |= own->sources;
    add_key(stats, own->key);
    stats->first = own->first < stats->first ? own->first : stats->first;
    stats->last = own->last > stats->last ? own->last : stats->last;
    if (own->first_guessed < stats->first_guessed)
        stats->first_guessed = own->first_guessed;
    if (own->last_guessed > stats->last_guessed)
        stats->last_guessed = own->last_guessed;
}

void stamp_adopt_rules(struct stamp_reader *reader, const struct stamp_rules *rules)
{
    if (finder_adopt(&reader->finder, rules))
        reader->line.form.parts = 0;
}

static unsigned sources_of(const struct stamp *stamp, const struct stamp_rules *rules)
{
    const struct reading *reading = &stamp->reading;
    if (reading->kind == DATE_UNIX)
        return ZONE_WRITTEN | YEAR_WRITTEN;
    unsigned sources = stamp->traits & TRAIT_UNSURE_ZONE                            ? ZONE_IN_DOUBT
                       : reading->offset != OFFSET_MISSING || reading->zone.text[0] ? ZONE_WRITTEN
                                                                                    : ZONE_FROM_TZ;
    if (reading->kind == DATE_NUMBERS) {
        bool is_guess;
        unsigned order = numbers_order(&reading->numbers, &rules->layout.habits, &is_guess);
        sources |= order * (is_guess ? ORDER_USUAL : ORDER_SHOWN);
    }
    return sources | (reading->kind == DATE_MISSING        ? DAY_GUESSED
                      : reading->date.year != YEAR_MISSING ? YEAR_WRITTEN
                      : rules->year                        ? YEAR_GIVEN
                                                           : YEAR_GUESSED);
}

static void note_stamp(struct stamp_reader *reader, const struct finding *found)
{
    const struct stamp_rules *rules = &reader->finder.rules;
    struct stamp_stats *stats = &reader->stats;
    unsigned sources = sources_of(&found->stamp, rules);
    if (found->form == FORM_FIELD) {
        sources |= PLACE_IN_FIELD;
        add_key(stats, rules->layout.key);
    } else if (found->column <= 1) {
        sources |= PLACE_AT_START;
    } else {
        stats->ranks |= 1U << found->lead.rank;
    }
    stats->formats |= 1U << found->stamp.format;
    stats->sources |= sources;
    if (sources & YEAR_GUESSED && found->time < stats->first_guessed)
        stats->first_guessed = found->time;
    if (sources & YEAR_GUESSED && found->time > stats->last_guessed)
        stats->last_guessed = found->time;
    if (sources & ZONE_IN_DOUBT && !reader->warnings.unsure_zone.text[0])
        reader->warnings.unsure_zone = found->stamp.reading.zone;
}

/* A date such as 03/09/2026 is surely a stamp, so to pass over it would be wrong. */
void stamp_note_unread(struct stamp_reader *reader, struct value line, const struct finding *found)
{
    bool has_stamp = found->outcome == FOUND_STAMP;
    bool is_in_doubt = has_stamp && stamp_is_in_doubt(&reader->finder, found);
    if (is_in_doubt &&
        (found->stamp.format == STAMP_YEAR_LAST || !reader->finder.rules.layout.is_learnt)) {
        if (!reader->has_doubt)
            stamp_error_in_doubt(line, found, &reader->doubt);
        reader->has_doubt = true;
    } else if ((has_stamp || found->clock) && !reader->warnings.unread_line.size) {
        reader->warnings.unread_line = line_sample_of(line);
    }
}

static void remember_line(struct line_memo *memo, const uint8_t *text, size_t size,
                          const struct finding *found)
{
    const struct stamp *stamp = &found->stamp;
    size_t anchor = (size_t)(found->anchor - text);
    size_t covered = found->reach <= size ? found->reach : size + 1;
    if (covered > TEMPLATE_SIZE)
        return;
    template_make(&memo->form, text, covered, anchor, stamp, found->time);
    memo->open_end = stamp->open_end ? anchor + (size_t)stamp->open_end : 0;
    memo->wants_year = stamp_wants_year(stamp);
}

instant stamp_parse_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    struct finding found;
    struct line_memo *memo = &reader->line;
    find_stamp(&reader->finder, (struct value){text, size}, &found);
    if (found.outcome != FOUND_STAMP || found.time == INSTANT_NONE) {
        if (found.outcome == FOUND_STAMP || found.clock)
            stamp_note_unread(reader, (struct value){text, size}, &found);
        return INSTANT_NONE;
    }
    note_stamp(reader, &found);
    if (found.is_even && found.reach && wants_template(&memo->form, ++memo->misses, found.time))
        remember_line(memo, text, size, &found);
    return found.time;
}

bool stamp_reader_check(struct stamp_reader *reader, struct stamp_warnings *warnings,
                        struct error *error)
{
    bool has_doubt = reader->has_doubt, has_failed = reader->finder.fields.failed;
    *warnings = reader->warnings;
    reader->warnings.unread_line.size = 0;
    reader->warnings.unsure_zone.text[0] = '\0';
    reader->has_doubt = reader->finder.fields.failed = false;
    if (has_doubt)
        *error = reader->doubt;
    return has_failed ? error_no_memory(error) : !has_doubt;
}
