#include "time/format.h"

#include <stdlib.h>

#include "time/pieces.h"

enum step_kind {
    STEP_BYTE,
    STEP_NUMBER,
    STEP_BLANKS,
    STEP_MONTH,
    STEP_WEEKDAY,
    STEP_MERIDIEM,
    STEP_DECIMALS,
    STEP_OFFSET,
    STEP_ZONE_NAME,
};

struct step {
    uint8_t byte; /* the directive's letter, or the byte itself */
    enum step_kind kind;
    enum format_value value;
    int fewest, most; /* digits */
    int64_t low, high;
};

static const struct step directives[] = {
    {'Y', STEP_NUMBER, VALUE_YEAR, 4, 4, FIRST_YEAR, LAST_YEAR},
    {'C', STEP_NUMBER, VALUE_CENTURY, 2, 2, 0, 99},
    {'y', STEP_NUMBER, VALUE_SHORT_YEAR, 2, 2, 0, 99},
    {'m', STEP_NUMBER, VALUE_MONTH, 1, 2, 1, 12},
    {'d', STEP_NUMBER, VALUE_DAY, 1, 2, 1, 31},
    {'j', STEP_NUMBER, VALUE_DAY_OF_YEAR, 1, 3, 1, 366},
    {'H', STEP_NUMBER, VALUE_HOUR, 1, 2, 0, 23},
    {'I', STEP_NUMBER, VALUE_HALF_DAY_HOUR, 1, 2, 1, 12},
    {'M', STEP_NUMBER, VALUE_MINUTE, 1, 2, 0, 59},
    {'S', STEP_NUMBER, VALUE_SECOND, 1, 2, 0, 61},
    {'s', STEP_NUMBER, VALUE_UNIX, 1, 10, 0, INT64_C(6900000000)}, /* within LAST_YEAR */
    {'w', STEP_NUMBER, VALUE_IGNORED, 1, 1, 0, 7},
    {'U', STEP_NUMBER, VALUE_IGNORED, 1, 2, 0, 53},
    {'G', STEP_NUMBER, VALUE_IGNORED, 4, 4, 0, 9999},
    {'g', STEP_NUMBER, VALUE_IGNORED, 2, 2, 0, 99},
    {.byte = 'b', STEP_MONTH, VALUE_MONTH},
    {.byte = 'a', STEP_WEEKDAY},
    {.byte = 'p', STEP_MERIDIEM, VALUE_AFTERNOON},
    {.byte = 'f', STEP_DECIMALS, VALUE_FRACTION},
    {.byte = 'z', STEP_OFFSET, VALUE_OFFSET},
    {.byte = 'Z', STEP_ZONE_NAME, VALUE_UTC},
    {.byte = '%', STEP_BYTE},
};

/* A letter, and then what it stands for. */
static const char *const shorthands[] = {
    "c%a %b %d %H:%M:%S %Y",
    "D%m/%d/%y",
    "x%m/%d/%y",
    "F%Y-%m-%d",
    "T%H:%M:%S",
    "X%H:%M:%S",
    "R%H:%M",
    "r%I:%M:%S %p",
    "e %d",
    "k %H",
    "l %I",
    "A%a",
    "B%b",
    "h%b",
    "P%p",
    "u%w",
    "V%U",
    "W%U",
    "n ",
    "t ",
};

/* No shorthand makes more steps for each of its two bytes. */
enum { STEPS_A_BYTE = 7 };

struct time_format {
    unsigned values; /* a bit for each that some step gives */
    bool indented;
    size_t resume; /* the step for the minutes or the Unix time, or else `count` */
    size_t count;
    struct step steps[];
};

static bool gives(const struct time_format *format, enum format_value value)
{
    return format->values >> value & 1;
}

static void add_step(struct time_format *format, struct step step)
{
    if (step.kind == STEP_BLANKS && !format->count) {
        format->indented = true;
        return;
    }
    if (format->resume == format->count && step.value != VALUE_MINUTE && step.value != VALUE_UNIX)
        format->resume++;
    format->values |= 1U << step.value;
    format->steps[format->count++] = step;
}

static bool add_steps(struct time_format *format, const char *text, struct error *error);

static bool add_directive(struct time_format *format, char letter, struct error *error)
{
    for (size_t i = 0; i < sizeof shorthands / sizeof *shorthands; i++)
        if (shorthands[i][0] == letter)
            return add_steps(format, shorthands[i] + 1, error);
    for (size_t i = 0; i < sizeof directives / sizeof *directives; i++)
        if (directives[i].byte == (uint8_t)letter)
            return add_step(format, directives[i]), true;
    if (!letter)
        return error_set(error,
                         "the format ends in the middle of a directive; %%%% is a percent sign");
    return error_set(error,
                     "unknown directive '%%%c'; use those of strptime, such as %%Y %%m %%b %%d %%H "
                     "%%M %%S, and %%f for a fraction, %%z for an offset, %%s for Unix time",
                     letter > ' ' && letter <= '~' ? letter : '?');
}

static bool add_steps(struct time_format *format, const char *text, struct error *error)
{
    for (; *text; text++) {
        if (*text != '%') {
            bool blank = is_blank((uint8_t)*text) || *text == '\n';
            add_step(format,
                     (struct step){.byte = (uint8_t)*text, blank ? STEP_BLANKS : STEP_BYTE});
            continue;
        }
        /* Padding, widths and alternative forms make no difference in English. */
        text += 1 + strspn(text + 1, "-_^#:EO0123456789");
        if (!add_directive(format, *text, error))
            return false;
    }
    return true;
}

static bool gives_date(const struct time_format *format)
{
    bool year = gives(format, VALUE_YEAR) || gives(format, VALUE_SHORT_YEAR);
    return gives(format, VALUE_UNIX) || (year && gives(format, VALUE_DAY_OF_YEAR)) ||
           (gives(format, VALUE_MONTH) && gives(format, VALUE_DAY));
}

struct time_format *time_format_new(const char *text, struct error *error)
{
    struct time_format *format =
        calloc(1, sizeof *format + strlen(text) * STEPS_A_BYTE * sizeof *format->steps);
    if (!format)
        return error_no_memory(error), NULL;
    if (add_steps(format, text, error) &&
        (gives_date(format) ||
         error_set(error, "the format gives no date; it needs a month and a day, as in "
                          "'%%m-%%d %%H:%%M:%%S', or %%Y and %%j, or %%s")))
        return format;
    free(format);
    return NULL;
}

bool time_format_is_indented(const struct time_format *format)
{
    return format->indented;
}

/* The longest name that the letters at `*at` begin with. */
static int take_name(const uint8_t **at, int (*named)(const uint8_t *, size_t))
{
    size_t size = 0;
    while (size < strlen("September") && is_letter((*at)[size]))
        size++;
    for (; size >= 3; size--) {
        int number = named(*at, size);
        if (number)
            return *at += size, number;
    }
    return 0;
}

/* The steps that are not numbers or bytes. None looks further than this past where it stops. */
enum { WORD_LOOKAHEAD = 10 };

static bool take_word(const uint8_t **at, const struct step *step, int64_t *values)
{
    const uint8_t *start = *at;
    int64_t *value = &values[step->value];
    int offset = 0;
    switch (step->kind) {
    case STEP_MONTH:
    case STEP_WEEKDAY:
        *value = take_name(at, step->kind == STEP_MONTH ? month_named : weekday_named);
        return *value;
    case STEP_MERIDIEM:
        *value = (start[0] | 0x20) == 'p';
        if ((!*value && (start[0] | 0x20) != 'a') || (start[1] | 0x20) != 'm')
            return false;
        *at += 2;
        return true;
    case STEP_DECIMALS:
        *value = take_decimals(at);
        return *at > start;
    case STEP_OFFSET:
        if (!take_offset(at, &offset) && !take_byte(at, 'Z') && !take_zone(at, &offset))
            return false;
        *value = offset;
        return true;
    default:
        while (*at - start < 6 && is_letter(**at))
            ++*at;
        /* Other names are not unique, and leave the offset to %z or TZ. */
        *value = *at - start == 3 && (!memcmp(start, "UTC", 3) || !memcmp(start, "GMT", 3));
        *value |= *at - start == 1 && *start == 'Z';
        return *at > start;
    }
}

/* Takes the steps `which`. `*reach` grows to cover each byte that had a say. */
static inline bool take_steps(const struct time_format *format, struct span which,
                              const uint8_t **place, const uint8_t **reach, int64_t *values)
{
    const uint8_t *at = *place;
    bool fits = true;
    for (size_t i = which.start; fits && i < which.end; i++) {
        const struct step *step = &format->steps[i];
        size_t lookahead = 1;
        if (step->kind == STEP_BYTE) {
            fits = take_byte(&at, step->byte);
            lookahead = !fits;
        } else if (step->kind == STEP_NUMBER) {
            int64_t number = 0;
            int digits = 0;
            for (; digits < step->most && is_digit(*at); digits++)
                number = number * 10 + *at++ - '0';
            values[step->value] = number;
            fits = digits >= step->fewest && number >= step->low && number <= step->high;
            lookahead = digits < step->most;
        } else if (step->kind == STEP_BLANKS) {
            while (is_blank(*at))
                at++;
        } else {
            const uint8_t *word = at;
            fits = take_word(&word, step, values);
            at = word;
            lookahead = WORD_LOOKAHEAD;
        }
        if (reach && at + lookahead > *reach)
            *reach = at + lookahead;
    }
    *place = at;
    return fits;
}

static int year_of(const struct time_format *format, const int64_t *values)
{
    int year = (int)values[VALUE_SHORT_YEAR];
    if (gives(format, VALUE_YEAR))
        return (int)values[VALUE_YEAR];
    if (!gives(format, VALUE_SHORT_YEAR))
        return YEAR_MISSING;
    if (gives(format, VALUE_CENTURY))
        return (int)values[VALUE_CENTURY] * 100 + year;
    return year + (year < 69 ? 2000 : 1900);
}

static bool make_reading(const struct time_format *format, const int64_t *values,
                         struct reading *reading)
{
    if (gives(format, VALUE_UNIX)) {
        instant time = values[VALUE_UNIX] * ONE_SECOND + values[VALUE_FRACTION];
        *reading = (struct reading){.kind = DATE_UNIX, .rest = time};
        return true;
    }
    int year = year_of(format, values);
    *reading = (struct reading){
        .date = {year, (int)values[VALUE_MONTH], (int)values[VALUE_DAY]},
        .hour = (int)values[VALUE_HOUR],
        .offset = gives(format, VALUE_OFFSET) || values[VALUE_UTC] ? (int)values[VALUE_OFFSET]
                                                                   : OFFSET_MISSING,
        .rest = values[VALUE_MINUTE] * ONE_MINUTE + values[VALUE_SECOND] * ONE_SECOND +
                values[VALUE_FRACTION],
    };
    if (gives(format, VALUE_HALF_DAY_HOUR))
        reading->hour = (int)(values[VALUE_HALF_DAY_HOUR] % 12 + 12 * values[VALUE_AFTERNOON]);
    if (!reading->date.month || !reading->date.day)
        reading->date =
            date_of_days(date_to_days((struct date){year, 1, 1}) + values[VALUE_DAY_OF_YEAR] - 1);
    return reading->date.year == year && reading_allows_date(reading->date);
}

/* A stamp does not begin inside a number. */
static bool may_begin(const struct step *first, const uint8_t *text, size_t at)
{
    if (is_digit(text[at]) ? at && is_digit(text[at - 1]) : first->kind == STEP_NUMBER)
        return false;
    return first->kind != STEP_BYTE || text[at] == first->byte;
}

bool time_format_find(const struct time_format *format, const uint8_t *text, size_t size,
                      struct format_progress *progress, struct reading *reading, struct span *place)
{
    const uint8_t *reach = text;
    int64_t *values = memset(progress->values, 0, sizeof progress->values);
    for (size_t start = 0; start < size; start++) {
        const uint8_t *at = text + start;
        if (!may_begin(format->steps, text, start))
            continue;
        if (reach <= at)
            reach = at + 1;
        if (!take_steps(format, (struct span){0, format->resume}, &at, &reach, values))
            continue;
        progress->at = (size_t)(at - text);
        progress->reach = (size_t)(reach - text);
        if (take_steps(format, (struct span){format->resume, format->count}, &at, &reach, values) &&
            make_reading(format, values, reading)) {
            *place = (struct span){start, (size_t)(at - text)};
            return true;
        }
    }
    return false;
}

bool time_format_resume(const struct time_format *format, const uint8_t *text,
                        struct format_progress *progress, struct reading *reading)
{
    const uint8_t *at = text + progress->at;
    struct span rest = {format->resume, format->count};
    return take_steps(format, rest, &at, NULL, progress->values) &&
           make_reading(format, progress->values, reading);
}
