/* Reads a date backwards from its clock, as up to three parts with gaps between. A part is read
   only if it could belong to the date, so that little of the line has a say. */
#include "time/grammar/grammar.h"

/* A number or a month's name. All zeros is neither. */
struct date_part {
    int digits; /* 0 for a name */
    int value;
    int start;
    /* The gap after it: - / or a dot, a space if it has none of those, or 0 if it is empty. */
    uint8_t mark;
    bool is_spaced;
};

static bool back_over(struct stamp_cursor *cursor, uint8_t byte)
{
    bool is_there = peek_back(cursor, 1) == byte;
    cursor->at -= is_there;
    return is_there;
}

static int back_over_spaces(struct stamp_cursor *cursor, int most)
{
    int count = 0;
    while (count < most && back_over(cursor, ' '))
        count++;
    return count;
}

static bool back_over_colour_code(struct stamp_cursor *cursor)
{
    if (peek_back(cursor, 1) != 'm' && peek_back(cursor, 1) != 'K')
        return false;
    int size = 2;
    while (size < 24 && (is_digit(peek_back(cursor, size)) || peek_back(cursor, size) == ';'))
        size++;
    if (peek_back(cursor, size) != '[' || peek_back(cursor, size + 1) != ESCAPE)
        return false;
    cursor->at -= size + 1;
    return true;
}

/* The letters that end at the cursor, without the last letter of a colour code. */
static int count_letters_back(struct stamp_cursor *cursor)
{
    int count = 0;
    while (count < (int)sizeof "mSeptember" && is_letter(peek_back(cursor, count + 1)))
        count++;
    if (!count)
        return 0;
    int end = cursor->at;
    cursor->at -= count - 1;
    count -= back_over_colour_code(cursor);
    cursor->at = end;
    return count;
}

static int back_over_name(struct stamp_cursor *cursor, int (*named)(const uint8_t *, size_t))
{
    int count = count_letters_back(cursor);
    int number = named(cursor->anchor + cursor->at - count, (size_t)count);
    cursor->at -= number ? count : 0;
    return number;
}

static bool back_over_word(struct stamp_cursor *cursor, int size, const char *words)
{
    if (count_letters_back(cursor) != size ||
        !is_among_words(cursor->anchor + cursor->at - size, (size_t)size, words))
        return false;
    cursor->at -= size;
    return true;
}

static void back_over_blanks(struct stamp_cursor *cursor)
{
    enum { MOST_PIECES = 8 };
    for (int i = 0; i < MOST_PIECES; i++)
        if (!back_over(cursor, ' ') && !back_over(cursor, '\t') && !back_over_colour_code(cursor))
            break;
}

/* False if there is none, which only digits without marks may do without. */
static bool back_over_separator(struct stamp_cursor *cursor, struct stamp *stamp)
{
    int end = cursor->at;
    uint8_t last = peek_back(cursor, 1);
    if ((last == 'T' || last == 't') && is_digit(peek_back(cursor, 2))) {
        stamp->traits |= TRAIT_LETTER_T;
        cursor->at--;
    } else if (last == '[' || last == '"') {
        /* [2026-03-19][10:05:07], and two columns of CSV */
        cursor->at--;
        back_over(cursor, last == '[' ? ' ' : ',');
        if (!back_over(cursor, last == '[' ? ']' : '"'))
            return false;
    } else {
        stamp->traits |= last == '-' || last == '_' ? TRAIT_JOINED : 0;
        back_over_blanks(cursor);
        uint8_t mark = peek_back(cursor, 1);
        if (is_one_of(mark, ":,_-/;|@")) {
            cursor->at--;
            back_over(cursor, ':'); /* Erlang writes two */
        } else if (is_letter(mark) && cursor->at < end && !back_over_word(cursor, 2, " at ") &&
                   back_over_name(cursor, weekday_named)) {
            stamp->traits |= TRAIT_WEEKDAY;
        }
        back_over_blanks(cursor);
        if (cursor->at < end)
            back_over(cursor, '.'); /* as after 19.03. */
    }
    return cursor->at < end;
}

static struct date_part back_over_part(struct stamp_cursor *cursor)
{
    struct date_part part = {0};
    if (is_letter(peek_back(cursor, 1))) {
        part.value = back_over_name(cursor, month_named);
        part.start = cursor->at;
        if (part.value || !back_over_word(cursor, 2, " st nd rd th "))
            return part;
    }
    while (part.digits < 9 && is_digit(peek_back(cursor, part.digits + 1)))
        part.digits++;
    part.start = cursor->at -= part.digits;
    part.value = digits_value(cursor->anchor + part.start, part.digits);
    return part;
}

/* A comma may stand before the last part only, as in "Mar 19, 2026". */
static struct date_part back_over_gap_and_part(struct stamp_cursor *cursor, bool allows_comma)
{
    bool is_spaced = back_over_spaces(cursor, 2);
    uint8_t mark = peek_back(cursor, 1);
    if (mark == '.' || (!is_spaced && (mark == '-' || mark == '/'))) {
        cursor->at--;
    } else {
        is_spaced |= allows_comma && back_over(cursor, ',');
        mark = is_spaced ? ' ' : 0;
    }
    struct date_part part = back_over_part(cursor);
    part.mark = mark;
    part.is_spaced = is_spaced;
    return part;
}

static bool is_month_name(struct date_part part)
{
    return !part.digits && part.value;
}

static bool is_short(struct date_part part)
{
    return part.digits == 1 || part.digits == 2;
}

static int year_of(struct date_part part)
{
    return part.digits == 2 ? full_year(part.value) : part.value;
}

/* Whether a part goes on from a longer number, as in 10.1.12.26 or 26-03-09. */
static bool continues_number(struct stamp_cursor *cursor, struct date_part part, uint8_t mark)
{
    cursor->at = part.start;
    return peek_back(cursor, 1) == mark && is_digit(peek_back(cursor, 2));
}

/* Whether it begins a word, and is not the end of "web-12" or "10.0.0.12". */
static bool begins_word(struct stamp_cursor *cursor, struct date_part part)
{
    cursor->at = part.start;
    uint8_t before = peek_back(cursor, 1);
    if (is_one_of(before, ".-_/"))
        return !is_alphanumeric(peek_back(cursor, 2));
    return !is_letter(before) || back_over_colour_code(cursor);
}

static bool set_date(struct stamp *stamp, enum stamp_format format, int start, struct date date)
{
    stamp->format = format;
    stamp->text.start = start;
    stamp->reading.date = date;
    return reading_allows_date(date);
}

static bool set_numbers(struct stamp *stamp, enum stamp_format format, int start,
                        struct date_numbers numbers)
{
    struct date date = {0};
    for (unsigned order = MONTH_FIRST; order <= YEAR_FIRST; order <<= 1) {
        struct date candidate = numbers_in_order(&numbers, order);
        if (numbers.orders & order && reading_allows_date(candidate))
            date = candidate;
        else
            numbers.orders &= ~order;
    }
    stamp->reading.kind = DATE_NUMBERS;
    stamp->reading.numbers = numbers;
    return set_date(stamp, format, start, date);
}

static bool back_over_weekday(struct stamp_cursor *cursor, struct stamp *stamp, int start)
{
    cursor->at = start;
    bool has_gap = back_over_spaces(cursor, 2);
    if (!(back_over(cursor, ',') || back_over(cursor, '.') || has_gap) ||
        !back_over_name(cursor, weekday_named))
        return false;
    stamp->traits |= TRAIT_WEEKDAY;
    stamp->text.start = cursor->at;
    return true;
}

/* The number before "Mar 19" may be its year, the day of "19 Mar 26", or a count of lines. */
static bool number_belongs(struct stamp_cursor *cursor, const struct habits *habits,
                           struct date_part number, struct date_part last, struct stamp *stamp)
{
    if (!number.is_spaced)
        return number.digits == 4 || (is_short(number) && last.digits == 2);
    if (!number.digits || !begins_word(cursor, number))
        return false;
    bool is_year = number.digits == 4 && number.value >= 1970 && number.value < 2070;
    bool is_day = is_short(number) && last.digits == 2 && number.value && number.value <= 31;
    if (is_day && back_over_weekday(cursor, stamp, number.start))
        return true;
    cursor->at = number.start;
    uint8_t before = peek_back(cursor, 1);
    if (before == ':' && is_digit(peek_back(cursor, 2)))
        return false;
    stamp->traits |= is_year || is_day ? 0 : TRAIT_STRAY_NUMBER;
    if (habits->has_stray_numbers || !(is_year || (is_day && number.digits == 2)))
        return false;
    stamp->traits |= TRAIT_LOOSE_YEAR;
    return true;
}

static bool gaps_agree(struct date_part first, struct date_part second)
{
    return first.mark == second.mark || (first.is_spaced && second.is_spaced);
}

/* 19/Mar/2026, 19-Mar-26, 2026 Mar 19 or Mar 19 */
static bool read_month_in_middle(struct stamp_cursor *cursor, const struct habits *habits,
                                 struct date_part month, struct date_part last, struct stamp *stamp)
{
    struct date_part first = back_over_gap_and_part(cursor, false);
    enum stamp_format day_first = month.mark == '/'   ? STAMP_ACCESS
                                  : month.mark == '-' ? STAMP_TOMCAT
                                                      : STAMP_MAIL;
    bool has_three = last.digits == 4 ? is_short(first)
                                      : is_short(last) && gaps_agree(first, month) &&
                                            number_belongs(cursor, habits, first, last, stamp);
    if (!has_three)
        return is_short(last) && set_date(stamp, STAMP_SYSLOG, month.start,
                                          (struct date){YEAR_MISSING, month.value, last.value});
    if (first.digits == 4)
        return set_date(stamp, STAMP_YEAR_FIRST, first.start,
                        (struct date){first.value, month.value, last.value});
    return set_date(stamp, day_first, first.start,
                    (struct date){year_of(last), month.value, first.value});
}

/* 20260319, 19032026, 260319 or 0319, perhaps after the letter of a level as in glog. */
static bool read_digits(struct stamp_cursor *cursor, struct date_part part, struct stamp *stamp)
{
    int value = part.value;
    struct date date = {value / 10000, value / 100 % 100, value % 100};
    cursor->at = part.start;
    bool has_level = is_one_of(peek_back(cursor, 1), "DIWEF") &&
                     begins_word(cursor, (struct date_part){.start = part.start - 1});
    int start = part.start - has_level;
    if (part.digits == 8 && reading_allows_date(date))
        return set_date(stamp, STAMP_COMPACT, start, date);
    if (!has_level && !begins_word(cursor, part))
        return false;
    bool is_chromium = part.digits == 4 && cursor->anchor[stamp->separator.start] == '/';
    stamp->traits |= has_level || is_chromium ? 0 : TRAIT_WEAK;
    if (part.digits == 8)
        return set_numbers(
            stamp, STAMP_YEAR_LAST, start,
            (struct date_numbers){
                {(int16_t)(date.year / 100), (int16_t)(date.year % 100), (int16_t)(value % 10000)},
                4,
                0,
                MONTH_FIRST | DAY_FIRST});
    date.year = part.digits == 6 ? full_year(date.year) : YEAR_MISSING;
    return set_date(stamp, part.digits == 6 ? STAMP_SHORT_YEAR : STAMP_GLOG, start, date);
}

static bool read_three_numbers(struct stamp_cursor *cursor, const struct date_part parts[3],
                               struct stamp *stamp)
{
    uint8_t mark = parts[0].mark;
    if (parts[0].digits == 4 && is_short(parts[2]))
        return set_date(stamp, mark == '-' ? STAMP_ISO : STAMP_YEAR_FIRST, parts[0].start,
                        (struct date){parts[0].value, parts[1].value, parts[2].value});
    if (!is_short(parts[0]) || (parts[2].digits != 4 && parts[2].digits != 2))
        return false;
    struct date_numbers numbers = {
        {(int16_t)parts[0].value, (int16_t)parts[1].value, (int16_t)parts[2].value},
        (uint8_t)parts[2].digits,
        mark,
        MONTH_FIRST | DAY_FIRST};
    stamp->traits |= mark == ' ' ? TRAIT_WEAK : 0;
    if (parts[2].digits == 4)
        return (mark == ' ' || !continues_number(cursor, parts[0], mark)) &&
               set_numbers(stamp, mark == '.' ? STAMP_DOTTED : STAMP_YEAR_LAST, parts[0].start,
                           numbers);
    numbers.orders |= parts[0].digits == 2 && parts[1].digits == 2 ? YEAR_FIRST : 0;
    stamp->traits |= mark == '.' ? TRAIT_WEAK : 0;
    return mark != ' ' && begins_word(cursor, parts[0]) &&
           set_numbers(stamp, STAMP_SHORT_YEAR, parts[0].start, numbers);
}

/* 03-19, 3/19 or 19.03. */
static bool read_two_numbers(struct stamp_cursor *cursor, struct date_part first,
                             struct date_part last, struct stamp *stamp)
{
    bool is_logcat =
        first.mark == '-' && first.digits == 2 && last.digits == 2 && first.value <= 12;
    bool ends_in_dot = cursor->anchor[stamp->separator.start] == '.';
    struct date_numbers numbers = {{(int16_t)first.value, (int16_t)last.value},
                                   0,
                                   first.mark,
                                   ends_in_dot ? DAY_FIRST : MONTH_FIRST | DAY_FIRST};
    stamp->traits |= is_logcat ? 0 : TRAIT_WEAK;
    return is_short(last) && !first.is_spaced && (is_logcat || begins_word(cursor, first)) &&
           set_numbers(stamp, is_logcat ? STAMP_LOGCAT : STAMP_MONTH_DAY, first.start, numbers);
}

static bool read_parts(struct stamp_cursor *cursor, const struct habits *habits, bool is_compact,
                       struct stamp *stamp)
{
    struct date_part last = back_over_part(cursor);
    stamp->traits |= last.digits ? TRAIT_AFTER_NUMBER : 0;
    if (last.digits == 6 || last.digits == 8 || (is_compact && last.digits == 4))
        return read_digits(cursor, last, stamp);
    if (is_compact || !(last.digits == 4 || is_short(last) || is_month_name(last)))
        return false;
    struct date_part middle = back_over_gap_and_part(cursor, true);
    if (is_month_name(last)) {
        stamp->traits |= TRAIT_NAMED_MONTH;
        return is_short(middle) && begins_word(cursor, middle) &&
               set_date(stamp, STAMP_MONTH_DAY, middle.start,
                        (struct date){YEAR_MISSING, last.value, middle.value});
    }
    if (is_month_name(middle)) {
        stamp->traits |= TRAIT_NAMED_MONTH;
        return read_month_in_middle(cursor, habits, middle, last, stamp);
    }
    if (!is_short(middle))
        return last.digits == 4 && read_digits(cursor, last, stamp);
    struct date_part first = back_over_gap_and_part(cursor, false);
    if (is_month_name(first) && last.digits > 1 && gaps_agree(first, middle)) {
        stamp->traits |= TRAIT_NAMED_MONTH;
        /* "Mar 19 24:00:00" is not five past midnight in 2024. */
        return !(last.digits == 2 && middle.is_spaced &&
                 cursor->anchor[stamp->separator.start] == ':') &&
               set_date(stamp, STAMP_JAVA, first.start,
                        (struct date){year_of(last), first.value, middle.value});
    }
    if (first.digits && first.mark == middle.mark)
        return read_three_numbers(cursor, (struct date_part[]){first, middle, last}, stamp);
    return read_two_numbers(cursor, middle, last, stamp);
}

bool date_read_back(struct stamp_cursor *cursor, const struct habits *habits, bool is_compact,
                    struct stamp *stamp)
{
    stamp->separator.end = cursor->at;
    if (!back_over_separator(cursor, stamp)) {
        if (!is_compact || cursor->at != stamp->separator.end)
            return false;
        stamp->traits |= TRAIT_WEAK;
    }
    stamp->separator.start = cursor->at;
    if (!read_parts(cursor, habits, is_compact, stamp))
        return false;
    if (stamp->traits & TRAIT_NAMED_MONTH && back_over_weekday(cursor, stamp, stamp->text.start) &&
        stamp->format == STAMP_SYSLOG)
        stamp->format = STAMP_CTIME;
    return true;
}
