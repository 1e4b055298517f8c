#include "time/head.h"

#include "time/pieces.h"

/*  Y  four digits of a year     M D h  two digits of a month, day or hour    b  a month's name
    y  two digits of a year      m d H  one or two                            a  a weekday's
    _  one space or two          ,      a comma or none                       L  a level of glog
   Any other character is itself. The first shape that fits is taken. */
static const struct shape {
    char text[12];
    enum stamp_format format;
} shapes[] = {
    {"Y-m-dTH", STAMP_ISO},         {"Y-m-d_H", STAMP_ISO},        {"Y/m/d_H", STAMP_YEAR_FIRST},
    {"a b_d_H", STAMP_CTIME},       {"b_d_H", STAMP_SYSLOG},       {"d/b/Y:H", STAMP_ACCESS},
    {"d/b/Y H", STAMP_ACCESS},      {"d-b-Y_H", STAMP_TOMCAT},     {"d b Y_H", STAMP_MAIL},
    {"b_d, Y,_H", STAMP_JAVA},      {"LMD H", STAMP_GLOG},         {"M-D H", STAMP_LOGCAT},
    {"d.m.Y,_H", STAMP_DOTTED},     {"m/d/Y,_H", STAMP_YEAR_LAST}, {"YMDTh", STAMP_COMPACT},
    {"m/d/y,_H", STAMP_SHORT_YEAR},
};

/* A place in a line, which moves backwards. */
struct retreat {
    const uint8_t *end;
    size_t room;  /* the bytes of the line before `end` */
    size_t taken; /* of those */
    size_t reach;
};

/* The byte that is `skip` before the next to take, or 0 before the line's start. */
static uint8_t peek(struct retreat *place, size_t skip)
{
    size_t back = place->taken + skip + 1;
    if (back > place->room)
        back = place->room + 1;
    if (back > place->reach)
        place->reach = back;
    return back <= place->room ? *(place->end - back) : 0;
}

static bool back_over(struct retreat *place, uint8_t byte)
{
    if (peek(place, 0) != byte)
        return false;
    place->taken++;
    return true;
}

static bool back_over_number(struct retreat *place, int fewest, int most, int *number)
{
    int digits = 0;
    *number = 0;
    for (int scale = 1; digits < most && is_digit(peek(place, 0)); digits++, scale *= 10) {
        *number += scale * (peek(place, 0) - '0');
        place->taken++;
    }
    return digits >= fewest;
}

static int back_over_name(struct retreat *place, int (*named)(const uint8_t *, size_t))
{
    size_t size = 0;
    while (size < sizeof "September" && is_letter(peek(place, size)))
        size++;
    place->taken += size;
    return named(place->end - place->taken, size);
}

static bool back_over_piece(struct retreat *place, char piece, struct reading *reading)
{
    struct date *date = &reading->date;
    switch (piece) {
    case 'Y':
        return back_over_number(place, 4, 4, &date->year);
    case 'y':
        return back_over_number(place, 2, 2, &date->year);
    case 'M':
    case 'm':
        return back_over_number(place, piece == 'M' ? 2 : 1, 2, &date->month);
    case 'D':
    case 'd':
        return back_over_number(place, piece == 'D' ? 2 : 1, 2, &date->day);
    case 'h':
    case 'H':
        return back_over_number(place, piece == 'h' ? 2 : 1, 2, &reading->hour);
    case 'b':
        date->month = back_over_name(place, month_named);
        return date->month;
    case 'a':
        return back_over_name(place, weekday_named);
    case 'L':
        return back_over(place, 'I') || back_over(place, 'W') || back_over(place, 'E') ||
               back_over(place, 'F');
    case '_':
        return back_over(place, ' ') && (back_over(place, ' '), true);
    case ',':
        return back_over(place, ','), true;
    default:
        return back_over(place, (uint8_t)piece);
    }
}

/* A head does not begin inside a number, nor does 03-09 inside 26-03-09. */
static bool may_begin(struct retreat *place, char first_piece)
{
    if (first_piece == 'a' || first_piece == 'b')
        return true;
    uint8_t before = peek(place, 0);
    if (first_piece == 'L')
        return !is_alphanumeric(before);
    return !is_digit(before) && !(first_piece == 'M' && before == '-' && is_digit(peek(place, 1)));
}

static bool fits(struct retreat *place, const struct shape *shape, struct head *head)
{
    *head = (struct head){.format = shape->format,
                          .reading = {.date.year = YEAR_MISSING, .offset = OFFSET_MISSING}};
    place->taken = 0;
    for (size_t i = strlen(shape->text); i--;)
        if (!back_over_piece(place, shape->text[i], &head->reading))
            return false;
    head->size = place->taken;
    return may_begin(place, shape->text[0]);
}

static void order_day_and_month(struct head *head)
{
    struct date *date = &head->reading.date;
    if (date->month > 12) {
        head->order = ORDER_DAY_FIRST;
        *date = (struct date){date->year, date->day, date->month};
    } else if (date->day > 12) {
        head->order = ORDER_MONTH_FIRST;
    } else if (date->day != date->month) {
        head->reading.kind = DATE_SWAPPABLE;
    }
}

bool head_read(const uint8_t *line, size_t end, struct head *head, size_t *reach)
{
    struct retreat place = {.end = line + end, .room = end};
    const struct shape *shape = shapes, *last = shapes + sizeof shapes / sizeof *shapes;
    while (shape < last && !fits(&place, shape, head))
        shape++;
    *reach = place.reach;
    if (shape == last || head->reading.hour > 23)
        return false;
    if (head->format == STAMP_YEAR_LAST)
        order_day_and_month(head);
    return head->format == STAMP_SHORT_YEAR || reading_allows_date(head->reading.date);
}

const char *stamp_format_name(unsigned bit)
{
    static const char *const names[] = {
        [STAMP_ISO] = "ISO 8601",
        [STAMP_YEAR_FIRST] = "year/month/day",
        [STAMP_CTIME] = "ctime",
        [STAMP_SYSLOG] = "syslog",
        [STAMP_ACCESS] = "Common Log Format",
        [STAMP_TOMCAT] = "day-month-year",
        [STAMP_MAIL] = "day month year",
        [STAMP_JAVA] = "month day year",
        [STAMP_GLOG] = "glog",
        [STAMP_LOGCAT] = "logcat",
        [STAMP_DOTTED] = "day.month.year",
        [STAMP_YEAR_LAST] = "month/day/year or day/month/year",
        [STAMP_COMPACT] = "ISO 8601 basic",
        [STAMP_UNIX] = "Unix time",
        [STAMP_UNIX_FIELD] = "Unix time in a field",
        [STAMP_GIVEN] = "--time-format",
    };
    return bit < sizeof names / sizeof *names ? names[bit] : "";
}
