#include "time/reader.h"

#include <stdlib.h>
#include <time.h>

#include "time/format.h"

struct stamp_reader *stamp_reader_new(const struct tuning *tuning, uint8_t terminator)
{
    struct stamp_reader *reader = malloc(sizeof *reader);
    if (!reader)
        return NULL;
    /* Most of the room for a walk is never touched. */
    memset(reader, 0, offsetof(struct stamp_reader, lines));
    reader->scan = scan_kernels(tuning->isa);
    reader->terminator = terminator;
    reader->tuning = *tuning;
    reader->finder.anchors =
        tuning_allows(tuning, FAST_STAMPS) ? anchor_kernels(tuning->isa) : NULL;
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
    if (rules->format == reader->rules.format && rules->order == reader->rules.order &&
        rules->modified == reader->rules.modified)
        return;
    reader->rules = *rules;
    reader->line.form.parts = 0;
    reader->hour.start = INSTANT_NONE;
}

static bool same_hour(const struct reading *a, const struct reading *b)
{
    return a->kind == b->kind && a->hour == b->hour && a->offset == b->offset &&
           a->date.day == b->date.day && a->date.month == b->date.month &&
           a->date.year == b->date.year;
}

/* Makes the memo that of the reading's hour, unless time is not even in it. */
static bool recall_hour(struct stamp_reader *reader, const struct reading *reading)
{
    if (reader->hour.start != INSTANT_NONE && same_hour(reading, &reader->hour.reading))
        return true;
    struct reading edge = *reading;
    edge.rest = 0;
    instant start = reading_resolve(&edge, &reader->rules, &reader->zone);
    edge.rest = ONE_HOUR - 1;
    if (reading_resolve(&edge, &reader->rules, &reader->zone) != start + edge.rest)
        return false;
    reader->hour = (struct hour_memo){edge, start};
    return true;
}

/* A template outlives one odd line, and where none fits for long, ever fewer are made. */
static bool wants_template(struct line_memo *memo, instant time)
{
    size_t misses = ++memo->misses;
    bool stale = !memo->form.parts || time < memo->form.base || time - memo->form.base >= ONE_HOUR;
    return stale || (misses > 1 && !(misses & (misses - 1))) || misses % 64 == 0;
}

/* Sets `*learn` if a template may and should be made of the line. */
static instant resolve(struct stamp_reader *reader, const struct reading *reading, bool *learn)
{
    bool is_unix = reading->kind == DATE_UNIX;
    if (tuning_allows(&reader->tuning, FAST_STAMPS) &&
        (is_unix || (reading->rest < ONE_HOUR && recall_hour(reader, reading)))) {
        instant time = (is_unix ? 0 : reader->hour.start) + reading->rest;
        *learn = wants_template(&reader->line, time);
        return time;
    }
    *learn = false;
    instant time = reading_resolve(reading, &reader->rules, &reader->zone);
    if (time == INSTANT_NONE && reading->kind == DATE_SWAPPABLE && !reader->doubt.day)
        reader->doubt = reading->date;
    return time;
}

/* Begins the template with the first `reach` bytes of `text`, or all that its line has left. */
static bool begin_template(struct line_memo *memo, const uint8_t *text, size_t size, size_t reach,
                           instant time)
{
    reach = reach <= size ? reach : size + 1;
    if (reach > TEMPLATE_SIZE)
        return false;
    template_begin(&memo->form, text, reach, time);
    memo->anchor = memo->words = 0;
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

static instant parse_by_format(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    const struct time_format *format = reader->rules.format;
    struct format_match match;
    bool learn;
    if ((is_space(text[byte_order_mark_size(text)]) && !time_format_is_indented(format)) ||
        !time_format_find(format, text, size, &match))
        return INSTANT_NONE;
    reader->stats.formats |= 1U << STAMP_GIVEN;
    instant time = resolve(reader, &match.reading, &learn);
    if (learn && begin_template(&reader->line, text, size, match.reach, time))
        time_format_vary(&reader->line.form, &match);
    return time;
}

static void learn_line(struct stamp_reader *reader, const uint8_t *text, size_t size,
                       const struct found *found, instant time)
{
    struct line_memo *memo = &reader->line;
    enum stamp_format format = found->head.format;
    bool floats = found->reach && found->reach < found->tail &&
                  find_first_anchor(&reader->finder, text, size) == found->tail;
    size_t from = floats ? found->tail - found->reach : 0;
    struct span tail = {found->tail - from, found->end - from};
    size_t lookahead = tail_lookahead(text + found->end, format, &found->reading);
    if (!begin_template(memo, text + from, size - from, tail.end + lookahead, time))
        return;
    tail_vary(&memo->form, text + from, tail, format);
    memo->anchor = floats ? tail.start : 0;
    memo->words = lookahead == 1 && text[found->end] == ' ' ? tail.end : 0;
}

instant stamp_parse_line(struct stamp_reader *reader, const uint8_t *text, size_t size)
{
    struct found found;
    bool learn;
    if (reader->rules.format)
        return parse_by_format(reader, text, size);
    if (!find_in_line(reader, text, size, &found))
        return INSTANT_NONE;
    reader->stats.formats |= 1U << found.head.format;
    instant time = resolve(reader, &found.reading, &learn);
    if (learn && found.repeatable)
        learn_line(reader, text, size, &found, time);
    return time;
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
