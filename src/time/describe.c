/* Says what is wrong with a line's stamp, and which option would read it. */
#include <stdio.h>

#include "time/reader.h"

struct line_sample line_sample_of(struct value line)
{
    struct line_sample sample = {"", 0};
    size_t most = sizeof sample.text - sizeof "...";
    while (line.size && line.text[line.size - 1] == '\r')
        line.size--;
    sample.size = line.size > most ? most - utf8_unfinished(line.text, most) : line.size;
    for (size_t i = 0; i < sample.size; i++) {
        uint8_t byte = line.text[i];
        sample.text[i] = (char)(byte == '\t' ? ' ' : byte < ' ' || byte == 0x7F ? '?' : byte);
    }
    if (sample.size < line.size)
        memcpy(sample.text + sample.size, "...", sizeof "...");
    return sample;
}

struct format_text {
    char text[100];
};

/* The directives for a stamp's separator, its clock and what follows. */
static struct format_text clock_format(const struct finding *found, bool with_separator)
{
    const struct stamp *stamp = &found->stamp;
    const char *anchor = (const char *)found->anchor;
    bool has_12_hours = stamp->traits & TRAIT_MERIDIEM;
    const char *colon = *anchor == ':' ? ":" : *anchor == '.' ? "." : "";
    struct line_sample separator = line_sample_of((struct value){
        found->anchor + stamp->separator.start,
        with_separator ? (size_t)(stamp->separator.end - stamp->separator.start) : 0});
    bool has_mark = stamp->fraction.start > stamp->second.end;
    struct format_text format;
    (void)snprintf(format.text, sizeof format.text, "%.20s%%%c%s%%M%s%s%.*s%s%s%s", separator.text,
                   has_12_hours ? 'I' : 'H', colon, stamp->second.end ? colon : "",
                   stamp->second.end ? "%S" : "", has_mark, anchor + stamp->second.end,
                   stamp->fraction.end ? "%f" : "", has_12_hours ? " %p" : "",
                   stamp->traits & TRAIT_ZONE ? " %Z" : "");
    return format;
}

static struct format_text numbers_format(const struct finding *found, unsigned order)
{
    const struct date_numbers *numbers = &found->stamp.reading.numbers;
    const char *letters = order == YEAR_FIRST ? "ymd" : order == DAY_FIRST ? "dmy" : "mdy";
    struct format_text format = {""};
    size_t size = 0;
    for (size_t i = 0; i < (numbers->year_digits ? 3U : 2U); i++) {
        if (i && numbers->mark)
            format.text[size++] = (char)numbers->mark;
        format.text[size++] = '%';
        format.text[size++] = letters[i] == 'y' && numbers->year_digits == 4 ? 'Y' : letters[i];
    }
    (void)snprintf(format.text + size, sizeof format.text - size, "%.60s",
                   clock_format(found, true).text);
    return format;
}

bool stamp_is_in_doubt(const struct finder *finder, const struct finding *found)
{
    bool is_guess;
    return found->stamp.reading.kind == DATE_NUMBERS &&
           !numbers_order(&found->stamp.reading.numbers, &finder->rules.layout.habits, &is_guess);
}

void stamp_error_in_doubt(struct value line, const struct finding *found, struct error *error)
{
    const struct stamp *stamp = &found->stamp;
    char choices[330] = "";
    for (unsigned order = MONTH_FIRST; order <= YEAR_FIRST; order <<= 1) {
        size_t used = strlen(choices);
        if (stamp->reading.numbers.orders & order)
            (void)snprintf(choices + used, sizeof choices - used, "%s'%s'", used ? " or " : "",
                           numbers_format(found, order).text);
    }
    struct value date = {found->anchor + stamp->text.start,
                         (size_t)(stamp->separator.start - stamp->text.start)};
    error_set(error, "cannot tell %s in %s; say which, with --time-format=%s, for the line: %s",
              stamp->reading.numbers.orders & YEAR_FIRST ? "year, month and day apart"
                                                         : "day from month",
              line_sample_of(date).text, choices, line_sample_of(line).text);
}

/* The number of the first column that is Unix time, or 0. */
static size_t column_of_unix_time(struct value line)
{
    struct stamp stamp;
    size_t column = 0;
    for (size_t at = 0; at < line.size; at++) {
        if (is_space_or_tab(line.text[at]) || (at && !is_space_or_tab(line.text[at - 1])))
            continue;
        column++;
        if (grammar_read_unix(line.text + at, &stamp))
            return column;
    }
    return 0;
}

/* What to put after %Y-%m-%d in an example. Where the line has such a date, it fits the line. */
static struct format_text clock_after_iso_date(struct value line)
{
    struct format_text format = {" %H:%M:%S"};
    for (size_t at = 0; at < line.size; at++) {
        if (!begins_with_iso_date(line.text + at))
            continue;
        const uint8_t *clock = line.text + at + sizeof "2026-03-09";
        struct stamp_cursor cursor = {.anchor = clock};
        format.text[0] = '\0';
        if (!is_one_of(clock[-1], " T_-") || count_digits(&cursor, 0, 2) < 2)
            break;
        int marks = is_one_of(clock[2], ".-_");
        if (count_digits(&cursor, 2 + marks, 2) == 2 && (!marks || clock[5] == clock[2]) &&
            count_digits(&cursor, 4 + 2 * marks, 2) == 2)
            (void)snprintf(format.text, sizeof format.text, "%c%%H%.*s%%M%.*s%%S", clock[-1], marks,
                           (const char *)clock + 2, marks, (const char *)clock + 2);
        break;
    }
    return format;
}

static void error_only_clocks(struct finder *finder, struct value line, size_t clock,
                              struct error *error)
{
    struct finding found;
    (void)finder_read(finder, line, clock, &found);
    const uint8_t *after = found.anchor + found.stamp.text.end;
    if (*after == ' ' && begins_with_iso_date(after + 1))
        error_set(error,
                  "no line has a time stamp with a date before its clock; "
                  "--time-format='%s %%Y-%%m-%%d' takes the date after it, for the line: %s",
                  clock_format(&found, false).text, line_sample_of(line).text);
    else if (found.stamp.traits & TRAIT_AFTER_NUMBER)
        error_set(
            error,
            "no line has a time stamp whose date can be read; describe it with --time-format, "
            "which ends in '%s' for the line: %s",
            clock_format(&found, false).text, line_sample_of(line).text);
    else
        error_set(error,
                  "no line has a time stamp with a date; --time-format='%s' takes the day on which "
                  "the input was last modified, for the line: %s",
                  clock_format(&found, false).text, line_sample_of(line).text);
}

void stamp_error_none(struct finder *finder, struct value line, size_t clock, struct error *error)
{
    const struct stamp_rules *rules = &finder->rules;
    struct line_sample sample = line_sample_of(line);
    const char *shown = sample.size ? "; the first line is: " : "";
    size_t column = column_of_unix_time(line);
    if (rules->field)
        error_set(error, "no line has a time stamp in the field of --time-field%s%s%s",
                  rules->format ? " that fits --time-format" : "", shown, sample.text);
    else if (rules->format)
        error_set(error, "no line has a time stamp that fits --time-format%s%s", shown,
                  sample.text);
    else if (clock)
        error_only_clocks(finder, line, clock, error);
    else if (column)
        error_set(
            error,
            "no line has a time stamp in a known format; --time-field=%zu would take the Unix "
            "time in that column%s%s",
            column, shown, sample.text);
    else
        error_set(error,
                  "no line has a time stamp in a known format; describe it, as with "
                  "--time-format='%%Y-%%m-%%d%s'%s%s",
                  clock_after_iso_date(line).text, shown, sample.text);
}
