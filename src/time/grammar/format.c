#include "time/grammar/format.h"

#include <stdlib.h>

/* What the directives give. */
enum format_value {
    VALUE_IGNORED,
    VALUE_YEAR,
    VALUE_CENTURY,
    VALUE_SHORT_YEAR,
    VALUE_MONTH,
    VALUE_DAY,
    VALUE_DAY_OF_YEAR,
    VALUE_HOUR,
    VALUE_HALF_DAY_HOUR,
    VALUE_AFTERNOON,
    VALUE_MINUTE,
    VALUE_SECOND,
    VALUE_FRACTION,
    VALUE_UNIX,
    VALUE_COUNT,
};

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
    {'s', STEP_NUMBER, VALUE_UNIX, 1, 10, 0, INT64_C(6899999999)}, /* within LAST_YEAR */
    {'w', STEP_NUMBER, VALUE_IGNORED, 1, 1, 0, 7},
    {'U', STEP_NUMBER, VALUE_IGNORED, 1, 2, 0, 53},
    {'G', STEP_NUMBER, VALUE_IGNORED, 4, 4, 0, 9999},
    {'g', STEP_NUMBER, VALUE_IGNORED, 2, 2, 0, 99},
    {.byte = 'b', STEP_MONTH, VALUE_MONTH},
    {.byte = 'a', STEP_WEEKDAY},
    {.byte = 'p', STEP_MERIDIEM, VALUE_AFTERNOON},
    {.byte = 'f', STEP_DECIMALS, VALUE_FRACTION},
    {.byte = 'z', STEP_OFFSET},
    {.byte = 'Z', STEP_ZONE_NAME},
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
            bool blank = is_space_or_tab((uint8_t)*text) || *text == '\n';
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

static bool gives_only_clock(const struct time_format *format)
{
    unsigned clock = 1U << VALUE_HOUR | 1U << VALUE_HALF_DAY_HOUR;
    unsigned date = (1U << VALUE_HOUR) - (1U << VALUE_YEAR);
    return format->values & clock && !(format->values & date) && !gives(format, VALUE_UNIX);
}

struct time_format *time_format_new(const char *text, struct error *error)
{
    struct time_format *format =
        calloc(1, sizeof *format + strlen(text) * STEPS_A_BYTE * sizeof *format->steps);
    if (!format)
        return error_no_memory(error), NULL;
    if (add_steps(format, text, error) &&
        (gives_date(format) || gives_only_clock(format) ||
         error_set(error, "the format gives no date; it needs a month and a day, as in "
                          "'%%m-%%d %%H:%%M:%%S', or %%Y and %%j, or %%s, or else only a clock")))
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
    if (!is_letter((*at)[0]) || !is_letter((*at)[1]) || !is_letter((*at)[2]) || !named(*at, 3))
        return 0;
    size_t size = 3;
    while (size < strlen("September") && is_letter((*at)[size]))
        size++;
    while (!named(*at, size))
        size--;
    *at += size;
    return named(*at - size, size);
}

static bool take_word(const uint8_t **at, const struct step *step, int64_t *values)
{
    const uint8_t *start = *at;
    int64_t *value = &values[step->value];
    switch (step->kind) {
    case STEP_MONTH:
    case STEP_WEEKDAY:
        *value = take_name(at, step->kind == STEP_MONTH ? month_named : weekday_named);
        return *value;
    case STEP_MERIDIEM:
        *value = (start[0] | CASE_BIT) == 'p';
        if ((!*value && (start[0] | CASE_BIT) != 'a') || (start[1] | CASE_BIT) != 'm')
            return false;
        *at += 2;
        return true;
    default:
        *value = take_decimals(at);
        return *at > start;
    }
}

/* No name is decided by more bytes than this, past where it stops or fails. */
enum { NAME_LOOKAHEAD = 12 };

/* Attempts to match in a line. */
struct attempt {
    const struct zones *zones;
    const uint8_t *text;
    size_t at, reach;
    int64_t values[VALUE_COUNT];
    struct span places[VALUE_COUNT];
    struct reading zone; /* only its offset and the zone's name */
};

/* %Z also takes letters that name no known zone. An offset counts before any name. */
static bool take_zone(struct attempt *attempt, const struct step *step, const uint8_t **at,
                      size_t *lookahead)
{
    struct stamp_cursor cursor = {.anchor = *at};
    struct reading zone = {.offset = OFFSET_MISSING};
    pass_byte(&cursor, ' ');
    bool fits = zone_read(&cursor, attempt->zones, &zone);
    if (!fits && step->kind == STEP_ZONE_NAME) {
        for (cursor.at = 0; cursor.at < 6 && is_letter(peek(&cursor, 0)); cursor.at++)
            zone.zone.text[cursor.at] = (char)cursor.anchor[cursor.at];
        fits = cursor.at;
    }
    if (attempt->zone.offset == OFFSET_MISSING || (step->kind == STEP_OFFSET && !zone.zone.text[0]))
        attempt->zone = zone;
    *at += cursor.at;
    *lookahead = (size_t)(cursor.high - cursor.at);
    return fits;
}

static bool take_step(struct attempt *attempt, const struct step *step)
{
    const uint8_t *start = attempt->text + attempt->at, *at = start;
    size_t lookahead = 1;
    bool fits = true;
    if (step->kind == STEP_BYTE) {
        fits = take_byte(&at, step->byte);
        lookahead = !fits;
    } else if (step->kind == STEP_NUMBER) {
        int64_t number = 0;
        while (at - start < step->most && is_digit(*at))
            number = number * 10 + *at++ - '0';
        attempt->values[step->value] = number;
        fits = at - start >= step->fewest && number >= step->low && number <= step->high;
        lookahead = at - start < step->most;
    } else if (step->kind == STEP_BLANKS) {
        while (is_space_or_tab(*at))
            at++;
    } else if (step->kind == STEP_OFFSET || step->kind == STEP_ZONE_NAME) {
        fits = take_zone(attempt, step, &at, &lookahead);
    } else {
        fits = take_word(&at, step, attempt->values);
        lookahead = fits && step->kind == STEP_MERIDIEM ? 0
                    : step->kind == STEP_DECIMALS       ? 1
                                                        : NAME_LOOKAHEAD;
    }
    size_t end = (size_t)(at - attempt->text);
    attempt->places[step->value] = (struct span){attempt->at, end};
    attempt->at = end;
    if (end + lookahead > attempt->reach)
        attempt->reach = end + lookahead;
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
    return full_year(year);
}

static bool make_reading(const struct time_format *format, const struct attempt *attempt,
                         struct reading *reading)
{
    const int64_t *values = attempt->values;
    if (gives(format, VALUE_UNIX)) {
        instant time = values[VALUE_UNIX] * ONE_SECOND + values[VALUE_FRACTION];
        *reading = (struct reading){.kind = DATE_UNIX, .rest = time};
        return true;
    }
    int year = year_of(format, values);
    *reading = (struct reading){
        .date = {year, (int)values[VALUE_MONTH], (int)values[VALUE_DAY]},
        .hour = (int)values[VALUE_HOUR],
        .offset = attempt->zone.offset,
        .zone = attempt->zone.zone,
        .rest = values[VALUE_MINUTE] * ONE_MINUTE + values[VALUE_SECOND] * ONE_SECOND +
                values[VALUE_FRACTION],
    };
    if (gives(format, VALUE_HALF_DAY_HOUR))
        reading->hour = (int)(values[VALUE_HALF_DAY_HOUR] % 12 + 12 * values[VALUE_AFTERNOON]);
    if (gives_only_clock(format)) {
        reading->kind = DATE_MISSING;
        return true;
    }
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

/* Where a value was found, if the format gives it and no attempt that `failed` looked there. */
static struct stretch place_of(const struct time_format *format, const struct attempt *attempt,
                               enum format_value value, size_t failed)
{
    struct span place = attempt->places[value];
    bool counts = gives(format, value) &&
                  !(gives(format, VALUE_UNIX) && (value == VALUE_MINUTE || value == VALUE_SECOND));
    return counts && place.start >= failed ? (struct stretch){(int)place.start, (int)place.end}
                                           : (struct stretch){0, 0};
}

static void note_places(const struct time_format *format, const struct attempt *attempt,
                        size_t failed, struct stamp *stamp)
{
    struct stretch seconds = place_of(format, attempt, VALUE_UNIX, failed);
    stamp->minute = place_of(format, attempt, VALUE_MINUTE, failed);
    stamp->second = place_of(format, attempt, VALUE_SECOND, failed);
    stamp->fraction = place_of(format, attempt, VALUE_FRACTION, failed);
    if (seconds.end - seconds.start >= 4)
        stamp->unix_digits = (struct stretch){seconds.end - 4, seconds.end};
}

bool time_format_find(const struct time_format *format, const struct zones *zones,
                      const uint8_t *text, size_t size, struct stamp *stamp)
{
    enum { FARTHEST = 1 << 30 }; /* a stamp's offsets are ints */
    const struct step *last = format->steps + format->count;
    struct attempt attempt = {.zones = zones, .text = text};
    for (size_t start = 0; start < size && attempt.reach < FARTHEST; start++) {
        if (!may_begin(format->steps, text, start))
            continue;
        size_t failed = attempt.reach;
        const struct step *step = format->steps;
        attempt.zone.offset = OFFSET_MISSING;
        for (attempt.at = start; step < last && take_step(&attempt, step);)
            step++;
        struct reading reading;
        if (step < last || attempt.reach >= FARTHEST || !make_reading(format, &attempt, &reading))
            continue;
        *stamp = (struct stamp){reading, STAMP_GIVEN, .text = {(int)start, (int)attempt.at},
                                .looked = {0, (int)attempt.reach}};
        note_places(format, &attempt, failed, stamp);
        return true;
    }
    return false;
}
