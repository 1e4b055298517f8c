#include "search/select/times.h"

#include <inttypes.h>
#include <stdlib.h>

#include "input/zone_files.h"

enum { PROBE_SIZE = 4 << 10, WIDEST_PROBE = 64 << 10 };

bool time_frame_settle(struct time_frame *frame, const struct search_options *options,
                       struct stamp_reader *stamps, struct block first, struct error *error)
{
    const struct time_options *time = &options->time;
    struct stamp_rules *rules = &frame->rules;
    bool unsure = false; /* the command line has warned of that */
    *rules = (struct stamp_rules){time->format, time->field.spelling.text ? &time->field : NULL,
                                  zone_file_read, rules->modified, .year = time->year};
    frame->range = (struct time_range){INSTANT_MIN, INSTANT_MAX};
    bool is_clear = stamp_rules_settle(rules, stamps, first, error);
    /* A followed file may so far have only a banner, and is then learnt from its later lines. */
    frame->settled = rules->layout.is_learnt || !options->follow;
    stamp_explain_lack(rules, stamps, rules->layout.is_learnt ? (struct block){0} : first,
                       &frame->lack);
    return is_clear &&
           (!time->has_since ||
            when_resolve(&time->since, rules, &frame->range.since, &unsure, error)) &&
           (!time->has_until ||
            when_resolve(&time->until, rules, &frame->range.until, &unsure, error));
}

bool time_frame_open(struct time_frame *frame, struct timekeeper *keeper,
                     const struct reader *reader, bool is_rotated, struct fault *fault)
{
    struct lines first = {0};
    if (!keeper->stamps)
        return true;
    frame->settled &= is_rotated;
    frame->rules.modified = instant_of(reader->facts.modified, 0);
    if (reader->binary && !keeper->options->skip_binary) {
        *fault = (struct fault){.kind = FAULT_LIMIT, .undated = true};
        return error_set(&fault->error, "a binary input has no time stamps; -a reads it as text");
    }
    if (frame->settled)
        return true;
    if (!reader_first_lines(reader, &first))
        fault_no_memory(fault);
    else if (first.size && !time_frame_settle(frame, keeper->options, keeper->stamps,
                                              lines_block(&first), &fault->error))
        fault->kind = FAULT_LIMIT;
    lines_free(&first);
    keeper->has_met_stamp = frame->settled && frame->rules.layout.is_learnt;
    timekeeper_check(keeper, fault);
    return !fault->kind;
}

void time_frame_lacks_stamps(const struct time_frame *frame, const struct search_options *options,
                             const char *name, uint64_t size, struct fault *fault)
{
    if (!options->follow)
        *fault = (struct fault){.kind = FAULT_LIMIT, .undated = true, .error = frame->lack};
    else if (size > STAMP_FIRST_BLOCK)
        notice(options->notices, NOTICE_UNDATED_INPUTS, "%s: so far, %s", name,
               frame->lack.message);
}

bool timekeeper_init(struct timekeeper *keeper, const struct search_options *options)
{
    *keeper = (struct timekeeper){.options = options};
    return !search_needs(options, NEED_STAMPS) ||
           (keeper->stamps = stamp_reader_new(&options->reader.tuning, options->reader.terminator,
                                              options->delimiter));
}

void timekeeper_free(struct timekeeper *keeper)
{
    if (keeper->stamps)
        stamp_reader_free(keeper->stamps);
    free(keeper->first_lines.items);
}

bool timekeeper_walk(struct timekeeper *keeper, const struct time_frame *frame, struct block block,
                     const uint64_t *marks, const uint64_t *record_ends, struct stamp_walk *walk)
{
    const struct reader_options *reader = &keeper->options->reader;
    if (record_ends) {
        if (!bitmap_reset(&keeper->first_lines, block.size))
            return false;
        for (size_t at = 0; (at = bits_next(marks, at, block.size)) < block.size; at++)
            bits_set(keeper->first_lines.items,
                     reader->scan->line_end(block.text, bits_after_previous(record_ends, at),
                                            reader->terminator));
        marks = keeper->first_lines.items;
    }
    *walk = stamp_walk_begin(keeper->stamps, &frame->rules, block, marks);
    return true;
}

static bool narrow_records(struct timekeeper *keeper, const struct time_frame *frame,
                           struct block block, uint64_t *marks, const uint64_t *ends,
                           struct stamps_seen *seen)
{
    struct stamp_walk walk;
    if (!timekeeper_walk(keeper, frame, block, marks, ends, &walk))
        return false;
    while (stamp_walk_next(&walk))
        for (size_t i = 0; i < walk.count; i++)
            if (walk.times[i] != INSTANT_NONE && !time_range_holds(frame->range, walk.times[i]))
                bits_clear(marks, bits_next(ends, walk.lines[i].end, block.size));
    *seen = walk.seen;
    if (seen->untimed_end)
        seen->untimed_end = bits_next(ends, seen->untimed_end - 1, block.size) + 1;
    return true;
}

bool timekeeper_narrow(struct timekeeper *keeper, const struct time_frame *frame,
                       struct block block, uint64_t *marks, const uint64_t *record_ends,
                       struct batch_times *times, struct error *error)
{
    *times = (struct batch_times){stamp_last(keeper->stamps, &frame->rules, block, NULL),
                                  {.earliest = INSTANT_MAX, .latest = INSTANT_NONE}};
    keeper->has_met_stamp = times->last != INSTANT_NONE || frame->rules.layout.is_learnt;
    if (!time_has_range(&keeper->options->time))
        return true;
    if (times->last == INSTANT_NONE)
        times->seen.untimed_end = block.size;
    else if (!record_ends)
        times->seen = stamps_narrow(keeper->stamps, &frame->rules, block, marks, frame->range);
    else if (!narrow_records(keeper, frame, block, marks, record_ends, &times->seen))
        return error_no_memory(error);
    return true;
}

void time_warn_of_zone(struct notices *notices, const struct zone_name *zone)
{
    notice(notices, NOTICE_UNSURE_ZONE,
           "cannot tell which zone %s is, so its times are read by TZ; set TZ to that zone",
           zone->text);
}

void timekeeper_check(struct timekeeper *keeper, struct fault *fault)
{
    struct notices *notices = keeper->options->notices;
    struct stamp_warnings warnings;
    struct error error;
    if (!keeper->stamps)
        return;
    if (!stamp_reader_check(keeper->stamps, &warnings, &error) && !fault->kind)
        *fault = (struct fault){.kind = FAULT_LIMIT, .error = error};
    /* An input with only such lines gets an error instead. */
    if (warnings.unread_line.size && keeper->has_met_stamp)
        notice(notices, NOTICE_UNREAD_DATE,
               "a line has a clock but no date that can be read, so it takes the time of the stamp "
               "before it: %s",
               warnings.unread_line.text);
    if (warnings.unsure_zone.text[0])
        time_warn_of_zone(notices, &warnings.unsure_zone);
}

bool time_error_unsorted(duration setback, struct error *error)
{
    return error_set(error,
                     "a line is %" PRId64 "s earlier than one before it, which is more than "
                     "--sorted allows; give it a longer SPAN, or leave it out",
                     (setback + ONE_SECOND - 1) / ONE_SECOND);
}

/* A place in a file, and the stamp of the line that starts there. */
struct probe {
    uint64_t offset;
    instant time;
};

struct bisection {
    struct timekeeper *keeper;
    const struct time_frame *frame;
    const struct reader *reader;
    struct lines lines;
    duration setback; /* the worst that was seen */
};

/* The first stamp after `offset`, if one is near. */
static struct probe probe_at(struct bisection *bisection, uint64_t offset)
{
    struct lines *lines = &bisection->lines;
    for (size_t size = PROBE_SIZE; size <= WIDEST_PROBE; size *= 4) {
        if (!reader_sample(bisection->reader, offset, size, lines))
            break;
        size_t line;
        instant time = stamp_first(bisection->keeper->stamps, &bisection->frame->rules,
                                   lines_block(lines), &line);
        if (time != INSTANT_NONE)
            return (struct probe){lines->offset + line, time};
    }
    return (struct probe){offset, INSTANT_NONE};
}

static void compare(struct bisection *bisection, instant earlier, instant later)
{
    if (earlier != INSTANT_NONE && later != INSTANT_NONE && earlier - later > bisection->setback)
        bisection->setback = earlier - later;
}

/* Moves `low` up to a late line that is before `time`, and returns an offset soon after it. */
static uint64_t bisect(struct bisection *bisection, struct probe *low, instant time)
{
    size_t window = bisection->reader->window;
    struct probe high = {bisection->reader->size, INSTANT_NONE};
    while (high.offset > low->offset + window / 16 + 1) {
        uint64_t middle = low->offset + (high.offset - low->offset) / 2;
        struct probe probe = probe_at(bisection, middle);
        compare(bisection, low->time, probe.time);
        if (probe.offset <= high.offset)
            compare(bisection, probe.time, high.time);
        if (probe.time != INSTANT_NONE && probe.time < time)
            *low = probe;
        else
            high = (struct probe){middle, probe.time};
    }
    return high.offset;
}

/* The start of a line that is at least `count` lines before the one at `start`. */
static uint64_t step_back(struct bisection *bisection, uint64_t start, uint64_t count)
{
    const struct reader *reader = bisection->reader;
    struct lines *lines = &bisection->lines;
    for (size_t size = PROBE_SIZE; count; size *= 2) {
        if (size >= start - reader->origin || size > (size_t)LONG_LINE_WINDOWS * reader->window ||
            !reader_sample(reader, start - size, size, lines))
            return reader->origin;
        if (reader->options->scan->count_byte(lines->text, lines->size,
                                              reader->options->terminator) >= count)
            return lines->offset;
    }
    return start;
}

/* No line before one of time t is later than t + slack, and none after it is earlier than t -
 * slack.
 */
bool timekeeper_bisect(struct timekeeper *keeper, const struct time_frame *frame,
                       const struct reader *reader, struct file_range *part, struct error *error)
{
    const struct search_options *options = keeper->options;
    duration slack = options->time.slack;
    struct bisection bisection = {.keeper = keeper, .frame = frame, .reader = reader};
    struct probe low = {reader->origin, INSTANT_NONE};
    if (options->time.has_since)
        (void)bisect(&bisection, &low, instant_add(frame->range.since, -slack));
    part->start = step_back(&bisection, low.offset, options->before);
    part->end = options->time.has_until
                    ? bisect(&bisection, &low, instant_add(frame->range.until, slack))
                    : reader->size;
    lines_free(&bisection.lines);
    return bisection.setback <= slack || time_error_unsorted(bisection.setback, error);
}
