#include "time/reader.h"

#include <stdlib.h>
#include <time.h>

#include "base/bitmap.h"

struct stamp_reader *stamp_reader_new(const struct tuning *tuning, uint8_t terminator)
{
    struct stamp_reader *reader = malloc(sizeof *reader);
    if (!reader)
        return NULL;
    /* Most of the room for a walk is never touched. */
    memset(reader, 0, offsetof(struct stamp_reader, lines));
    reader->scan = scan_kernels(tuning->isa);
    reader->terminator = terminator;
    reader->fast = tuning_allows(tuning, FAST_STAMPS);
    reader->finder.anchors = reader->fast ? anchor_kernels(tuning->isa) : NULL;
    reader->hour.start = INSTANT_NONE;
    reader->stats = (struct stamp_stats){0, INSTANT_MAX, INSTANT_NONE};
    tzset();
    return reader;
}

void stamp_reader_free(struct stamp_reader *reader)
{
    free(reader);
}

void stamp_reader_add_stats(const struct stamp_reader *reader, struct stamp_stats *stats)
{
    const struct stamp_stats *own = &reader->stats;
    if (own->last == INSTANT_NONE)
        return;
    if (!stats->formats || own->first < stats->first)
        stats->first = own->first;
    if (!stats->formats || own->last > stats->last)
        stats->last = own->last;
    stats->formats |= own->formats;
}

void stamp_adopt_rules(struct stamp_reader *reader, const struct stamp_rules *rules)
{
    const struct reading *known = &reader->hour.reading;
    if (rules->format != reader->rules.format)
        reader->prefix.valid = false;
    if (known->kind == DATE_SWAPPABLE
            ? rules->order != reader->rules.order
            : known->date.year == YEAR_MISSING && rules->modified != reader->rules.modified)
        reader->hour.start = INSTANT_NONE;
    reader->rules = *rules;
}

instant stamp_resolve_hour(struct stamp_reader *reader, const struct reading *reading)
{
    const struct stamp_rules *rules = &reader->rules;
    if (reader->fast && reading->rest < ONE_HOUR) {
        struct reading edge = *reading;
        edge.rest = 0;
        instant start = reading_resolve(&edge, rules, &reader->zone);
        edge.rest = ONE_HOUR - 1;
        if (reading_resolve(&edge, rules, &reader->zone) == start + edge.rest) {
            reader->hour = (struct hour_memo){edge, start};
            return start + reading->rest;
        }
    }
    instant time = reading_resolve(reading, rules, &reader->zone);
    if (time == INSTANT_NONE && reading->kind == DATE_SWAPPABLE && !reader->doubt.day)
        reader->doubt = reading->date;
    return time;
}

/* Keeps the first `size` bytes of a line, which is `whole` bytes long. */
static bool keep_prefix(struct stamp_reader *reader, const uint8_t *text, size_t size, size_t whole)
{
    struct prefix_memo *prefix = &reader->prefix;
    if (!reader->fast || size > whole || size / 8 > PREFIX_WORDS)
        return false;
    prefix->valid = true;
    prefix->size = size;
    prefix->last_mask = little_endian((UINT64_C(1) << size % 8 * 8) - 1);
    memcpy(prefix->words, text, size / 8 * 8 + 8);
    return true;
}

static size_t byte_order_mark_size(const uint8_t *text)
{
    return text[0] == 0xEF && text[1] == 0xBB && text[2] == 0xBF ? 3 : 0;
}

static bool is_space(uint8_t byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

/* The same as find_stamp, for any line. The offsets count from after a byte-order mark. */
static bool find_in_line(struct stamp_reader *reader, const uint8_t *text, size_t size,
                         struct found *found)
{
    size_t mark = byte_order_mark_size(text);
    found->refused = (struct span){0, 0};
    if (size == mark || is_space(text[mark]) ||
        !find_stamp(&reader->finder, text + mark, size - mark, found))
        return false;
    found->repeatable &= !mark;
    return true;
}

static instant search_by_format(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    const struct time_format *format = reader->rules.format;
    struct format_progress progress;
    struct reading reading;
    struct span place;
    if ((is_space(text[byte_order_mark_size(text)]) && !time_format_is_indented(format)) ||
        !time_format_find(format, text, size, &progress, &reading, &place))
        return INSTANT_NONE;
    if (keep_prefix(reader, text, progress.reach, size))
        reader->prefix.progress = progress;
    reader->stats.formats |= 1U << STAMP_GIVEN;
    return stamp_resolve(reader, &reading);
}

instant stamp_search_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    struct found found;
    if (reader->rules.format)
        return search_by_format(reader, text, size);
    if (!find_in_line(reader, text, size, &found))
        return INSTANT_NONE;
    if (found.repeatable && keep_prefix(reader, text, found.tail, size))
        reader->prefix.head = found.head;
    reader->stats.formats |= 1U << found.head.format;
    return stamp_resolve(reader, &found.reading);
}

static bool error_in_doubt(struct date date, struct error *error)
{
    return error_set(error,
                     "cannot tell day from month in %02d/%02d/%d; say which, as with "
                     "--time-format='%%m/%%d/%%Y %%H:%%M:%%S' or '%%d/%%m/%%Y %%H:%%M:%%S' "
                     "(%%I:%%M:%%S %%p for AM and PM)",
                     date.month, date.day, date.year);
}

static bool error_short_year(const uint8_t *date, struct error *error)
{
    return error_set(error,
                     "cannot tell year, month and day apart in %.*s; give their order, as with "
                     "--time-format='%%y/%%m/%%d %%H:%%M:%%S' or '%%m/%%d/%%y %%H:%%M:%%S'",
                     (int)strcspn((const char *)date, ", "), date);
}

bool stamp_rules_settle(struct stamp_rules *rules, struct stamp_reader *reader, struct block first,
                        struct error *error)
{
    unsigned proved = 0;
    struct date doubt = {0};
    size_t size = first.size < STAMP_FIRST_BLOCK ? first.size : STAMP_FIRST_BLOCK;
    for (size_t at = 0, end; !rules->format && at < size; at = end + 1) {
        const uint8_t *text = first.text + at;
        struct found found;
        end = reader->scan->line_end(first.text, at, reader->terminator);
        if (!find_in_line(reader, text, end - at, &found)) {
            if (found.refused.end)
                return error_short_year(text + byte_order_mark_size(text) + found.refused.start,
                                        error);
            continue;
        }
        proved |= found.head.order;
        if (found.reading.kind == DATE_SWAPPABLE && !doubt.day)
            doubt = found.reading.date;
    }
    rules->order =
        proved == ORDER_MONTH_FIRST || proved == ORDER_DAY_FIRST ? proved : ORDER_UNKNOWN;
    return rules->order != ORDER_UNKNOWN || !doubt.day || error_in_doubt(doubt, error);
}

bool stamp_reader_check(struct stamp_reader *reader, struct error *error)
{
    struct date doubt = reader->doubt;
    reader->doubt.day = 0;
    return !doubt.day || error_in_doubt(doubt, error);
}

bool stamp_error_none(const struct stamp_rules *rules, struct error *error)
{
    if (rules->format)
        return error_set(error, "no line has a time stamp that fits --time-format");
    return error_set(error, "no line has a time stamp in a known format; describe it, as with "
                            "--time-format='%%Y-%%m-%%d %%H:%%M:%%S'");
}
