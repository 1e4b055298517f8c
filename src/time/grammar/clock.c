/* Reads the clock at an anchor, and puts a stamp together around it. */
#include "time/grammar/grammar.h"

/* No line is looked at further back than this, however long it is. */
enum { MOST_ROOM = 1024 };

static void clear(struct stamp *stamp)
{
    *stamp = (struct stamp){.reading = {.date.year = YEAR_MISSING, .offset = OFFSET_MISSING}};
}

static bool read_sixty(struct stamp_cursor *cursor, int digits, duration unit,
                       struct stretch *place, struct stamp *stamp)
{
    *place = (struct stretch){cursor->at, cursor->at + digits};
    int number = pass_number(cursor, digits);
    stamp->reading.rest += number * unit;
    return number < 60 + (unit == ONE_SECOND); /* a leap second */
}

static void read_decimals(struct stamp_cursor *cursor, struct stamp *stamp)
{
    const uint8_t *end = cursor->anchor + cursor->at;
    stamp->reading.rest += take_decimals(&end);
    stamp->fraction = (struct stretch){cursor->at, (int)(end - cursor->anchor)};
    cursor->at = stamp->fraction.end;
    (void)peek(cursor, 0);
}

static void read_fraction(struct stamp_cursor *cursor, struct stamp *stamp)
{
    if (is_one_of(peek(cursor, 0), ".,:") && is_digit(peek(cursor, 1))) {
        cursor->at++;
        read_decimals(cursor, stamp);
    }
}

/* 10:05, 10:05:07.123 or 1:5:7, with `mark` for the colons. */
static bool read_marked_clock(struct stamp_cursor *cursor, uint8_t mark, struct stamp *stamp)
{
    int digits = count_digits(cursor, 0, 2);
    stamp->reading.hour = pass_number(cursor, digits);
    if (!digits || stamp->reading.hour > 23 || !pass_byte(cursor, mark))
        return false;
    digits = count_digits(cursor, 0, 3);
    if (digits % 3 == 0 || !read_sixty(cursor, digits, ONE_MINUTE, &stamp->minute, stamp))
        return false;
    if (peek(cursor, 0) != mark || !is_digit(peek(cursor, 1)))
        return digits == 2 && mark == ':';
    cursor->at++;
    digits = count_digits(cursor, 0, 3);
    if (digits == 3 || !read_sixty(cursor, digits, ONE_SECOND, &stamp->second, stamp))
        return false;
    read_fraction(cursor, stamp);
    return true;
}

/* 1005, 100507, 100507.123 or 100507123 */
static bool read_compact_clock(struct stamp_cursor *cursor, struct stamp *stamp)
{
    int digits = count_digits(cursor, 0, 10);
    if (digits != 4 && digits != 6 && digits != 9)
        return false;
    stamp->reading.hour = pass_number(cursor, 2);
    if (stamp->reading.hour > 23 || !read_sixty(cursor, 2, ONE_MINUTE, &stamp->minute, stamp) ||
        (digits > 4 && !read_sixty(cursor, 2, ONE_SECOND, &stamp->second, stamp)))
        return false;
    if (digits == 9)
        read_decimals(cursor, stamp);
    else if (digits == 6)
        read_fraction(cursor, stamp);
    return true;
}

/* Completes a stamp whose clock ends at `end`, and whose date has been read. */
static bool finish(struct stamp_cursor *cursor, struct grammar grammar, int end,
                   struct stamp *stamp)
{
    cursor->at = end;
    if (!suffixes_read(cursor, grammar, stamp))
        return false;
    /* As in the listings of ls and last. */
    if (!stamp->second.end && stamp->reading.date.year == YEAR_MISSING)
        stamp->traits |= TRAIT_WEAK;
    stamp->text.end = cursor->at;
    return true;
}

/* Whether a clock without a date is one, and not a part of an address or a ratio. */
static bool stands_alone(struct stamp_cursor *cursor, struct stretch clock,
                         const struct stamp *stamp)
{
    cursor->at = clock.end;
    if (is_digit(peek(cursor, 0)) || (peek(cursor, 0) == ':' && is_alphanumeric(peek(cursor, 1))))
        return false;
    cursor->at = clock.start;
    uint8_t before = peek_back(cursor, 1);
    if (!stamp->second.end)
        return clock.start == -2 && (!before || (before == '[' && !peek_back(cursor, 2)));
    /* A year may come before the colon, but not a pair of digits. */
    if (before == ':' && is_alphanumeric(peek_back(cursor, 2)) && peek_back(cursor, 4) == ':')
        return false;
    return stamp->second.end == 6;
}

/* Whether the two digits before the anchor end a date, as in 2026-03-19:10:05:07. The clock then
   has the next anchor. */
static bool ends_date(struct stamp_cursor *cursor, const struct habits *habits)
{
    struct stamp other;
    clear(&other);
    cursor->at = 1;
    return date_read_back(cursor, habits, false, &other);
}

static bool read_at_mark(struct stamp_cursor *cursor, struct grammar grammar, struct stamp *stamp)
{
    uint8_t mark = peek(cursor, 0);
    int digits = 0;
    while (digits < 3 && is_digit(peek_back(cursor, digits + 1)))
        digits++;
    /* Only DB2's 2026-03-19-10.05.07 has dots, since 10.05.07 alone may be a date or a version. */
    if (digits % 3 == 0 || (mark == '.' && (digits < 2 || peek_back(cursor, 3) != '-')))
        return false;
    cursor->at = -digits;
    if (!read_marked_clock(cursor, mark, stamp) || (mark == '.' && stamp->second.end != 6) ||
        (mark == '.' && stamp->minute.end != 3))
        return false;
    struct stretch clock = {-digits, cursor->at};
    cursor->at = clock.start;
    bool has_date = date_read_back(cursor, grammar.habits, false, stamp);
    bool has_four_pairs = stamp->fraction.end == 9 && cursor->anchor[6] == ':';
    if ((!has_date || (has_four_pairs && stamp->reading.date.year == YEAR_MISSING)) &&
        ends_date(cursor, grammar.habits))
        return false;
    if (has_date)
        return finish(cursor, grammar, clock.end, stamp);
    stamp->reading.kind = DATE_MISSING;
    stamp->text.start = clock.start;
    return mark == ':' && stands_alone(cursor, clock, stamp) &&
           finish(cursor, grammar, clock.end, stamp);
}

static bool read_compact(struct stamp_cursor *cursor, struct grammar grammar, int clock,
                         struct stamp *stamp)
{
    clear(stamp);
    cursor->at = clock;
    if (!read_compact_clock(cursor, stamp))
        return false;
    int end = cursor->at;
    cursor->at = clock;
    if (!date_read_back(cursor, grammar.habits, true, stamp))
        return false;
    if (!stamp->second.end && !(stamp->traits & TRAIT_LETTER_T))
        stamp->traits |= TRAIT_WEAK;
    /* A letter that begins no zone makes it a part of some hexadecimal id. */
    return finish(cursor, grammar, end, stamp) &&
           !(stamp->traits & TRAIT_WEAK && cursor->at == end && is_letter(peek(cursor, 0)));
}

/* The digits at the anchor may be a clock, the date before one, or both. */
static bool read_at_digits(struct stamp_cursor *cursor, struct grammar grammar, struct stamp *stamp)
{
    if (is_digit(peek_back(cursor, 1)))
        return false;
    int digits = count_digits(cursor, 0, 18);
    if (digits == 12 || digits == 14 || digits == 17)
        return read_compact(cursor, grammar, 8, stamp);
    if ((digits == 6 || digits == 9) && read_compact(cursor, grammar, 0, stamp))
        return true;
    if (digits != 6 && digits != 8)
        return false;
    int clock = digits;
    for (cursor->at = 0; clock < digits + 3 && is_one_of(peek(cursor, clock), "Tt \t:,_-");)
        clock++;
    return clock > digits && read_compact(cursor, grammar, clock, stamp);
}

bool grammar_read(struct grammar grammar, const uint8_t *text, size_t anchor, struct stamp *stamp)
{
    struct stamp_cursor cursor = {text + anchor, anchor < MOST_ROOM ? -(int)anchor : -MOST_ROOM,
                                  .high = 1};
    uint8_t byte = text[anchor];
    bool is_read = false;
    if (byte == ':' || byte == '.') {
        clear(stamp);
        is_read = read_at_mark(&cursor, grammar, stamp);
    } else if (is_digit(byte)) {
        is_read = read_at_digits(&cursor, grammar, stamp);
    }
    stamp->looked = (struct stretch){cursor.low, cursor.high};
    return is_read;
}

bool grammar_read_clock(struct grammar grammar, const uint8_t *text, struct stamp *stamp)
{
    struct stamp_cursor cursor = {.anchor = text};
    int digits = count_digits(&cursor, 0, 2);
    bool has_minutes = text[digits] == ':';
    clear(stamp);
    stamp->reading.kind = DATE_MISSING;
    if (!has_minutes)
        stamp->reading.hour = pass_number(&cursor, digits);
    return (!has_minutes || read_marked_clock(&cursor, ':', stamp)) &&
           finish(&cursor, grammar, cursor.at, stamp) &&
           (has_minutes || stamp->traits & TRAIT_MERIDIEM);
}

/* Unix time in s, ms, us or ns has 10, 13, 16 or 19 digits before its point. So in each of them,
   and wherever an exponent puts the point, the first ten digits are the seconds. */
bool grammar_read_unix(const uint8_t *text, struct stamp *stamp)
{
    enum { DIGITS = 19, LONGEST = 40 };
    struct stamp_cursor cursor = {.anchor = text};
    int whole = count_digits(&cursor, 0, DIGITS + 1);
    if (whole != 1 && (whole < 10 || whole % 3 != 1))
        return false;
    cursor.at = whole;
    /* A comma is more likely to part columns. */
    if (peek(&cursor, 0) == '.' && is_digit(peek(&cursor, 1)))
        cursor.at += 1 + count_digits(&cursor, 1, LONGEST);
    int end = cursor.at;
    if (whole == 1) {
        if (!pass_byte(&cursor, 'e') && !pass_byte(&cursor, 'E'))
            return false;
        pass_byte(&cursor, '+');
        whole += pass_number(&cursor, count_digits(&cursor, 0, 2));
    }
    if (whole < 10 || whole > DIGITS || whole % 3 != 1 || is_alphanumeric(peek(&cursor, 0)))
        return false;
    uint64_t time = 0;
    for (int at = 0, count = 0; count < DIGITS; at++, count++) {
        at += at < end && text[at] == '.';
        time = time * 10 + (at < end ? text[at] - (unsigned)'0' : 0);
    }
    /* Only the years 2001 to 2099, so that few other numbers pass. */
    if (time < UINT64_C(1000000000) * ONE_SECOND || time >= UINT64_C(4100000000) * ONE_SECOND)
        return false;
    int thousands = text[1] == '.' ? 7 : 6;
    *stamp = (struct stamp){.reading = {.kind = DATE_UNIX, .rest = (instant)time},
                            .format = STAMP_UNIX,
                            .traits = TRAIT_WEAK,
                            .text = {0, cursor.at},
                            .looked = {0, cursor.high},
                            .unix_digits = {thousands < end ? thousands : end, end}};
    return true;
}

static bool read_hexadecimal(const uint8_t *text, int digits, uint64_t *number)
{
    *number = 0;
    for (int i = 0; i < digits; i++) {
        unsigned letter = (text[i] | CASE_BIT) - (unsigned)'a';
        if (!is_digit(text[i]) && letter > 5)
            return false;
        *number = *number << 4 | (is_digit(text[i]) ? text[i] - (unsigned)'0' : letter + 10);
    }
    return true;
}

/* daemontools and runit write 2^62 + 10 + Unix time, and then the nanoseconds. */
bool grammar_read_tai64n(const uint8_t *text, struct stamp *stamp)
{
    enum { SIZE = 25 };
    uint64_t seconds, nanoseconds;
    if (text[0] != '@' || !read_hexadecimal(text + 1, 16, &seconds) ||
        !read_hexadecimal(text + 17, 8, &nanoseconds) || is_alphanumeric(text[SIZE]))
        return false;
    seconds -= (UINT64_C(1) << 62) + 10;
    if (seconds > UINT32_MAX || nanoseconds >= ONE_SECOND)
        return false;
    *stamp = (struct stamp){
        .reading = {.kind = DATE_UNIX, .rest = (instant)(seconds * ONE_SECOND + nanoseconds)},
        .format = STAMP_TAI64N,
        .text = {0, SIZE},
        .looked = {0, SIZE + 1}};
    return true;
}
