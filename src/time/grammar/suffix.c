/* Reads what may follow a clock: AM or PM, a zone and a year. Each could also be the first word of
   the message, so what comes next and the input's habits have a say. */
#include "time/grammar/grammar.h"

struct year_range {
    int first, last;
};

static const struct year_range any_year = {FIRST_YEAR, LAST_YEAR};

/* A space, a tab, or one of the other spaces of Unicode and Latin-1. */
static int space_size(struct stamp_cursor *cursor)
{
    switch (peek(cursor, 0)) {
    case ' ':
    case '\t':
    case 0xA0:
        return 1;
    case 0xC2:
        return peek(cursor, 1) == 0xA0 ? 2 : 0;
    case 0xE2:
    case 0xE3:
        return (peek(cursor, 1) & 0xFE) == 0x80 && peek(cursor, 2) >= 0x80 ? 3 : 0;
    default:
        return 0;
    }
}

/* Whether " sshd[" or " kernel:" is next, as it is after the host's name in syslog. */
static bool syslog_tag_follows(struct stamp_cursor *cursor)
{
    if (peek(cursor, 0) != ' ' || !is_letter(peek(cursor, 1)))
        return false;
    int size = 2;
    while (size < 48 &&
           (is_alphanumeric(peek(cursor, size)) || is_one_of(peek(cursor, size), "-_./")))
        size++;
    return is_one_of(peek(cursor, size), ":[(");
}

static bool read_meridiem(struct stamp_cursor *cursor, const struct habits *habits,
                          struct stamp *stamp)
{
    int *hour = &stamp->reading.hour;
    if (*hour < 1 || *hour > 12)
        return false;
    bool after_blank = is_space_or_tab(peek(cursor, 0));
    cursor->at += space_size(cursor);
    uint8_t first = peek(cursor, 0);
    if (!is_one_of(first, "AaPp"))
        return false;
    cursor->at++;
    bool has_dots = pass_byte(cursor, '.');
    if (has_dots)
        cursor->at += space_size(cursor); /* Spanish writes "p. m." */
    if (!pass_byte(cursor, 'M') && !pass_byte(cursor, 'm'))
        return false;
    if (has_dots)
        pass_byte(cursor, '.');
    if (is_alphanumeric(peek(cursor, 0)) || peek(cursor, 0) == '_')
        return false;
    bool may_be_word = after_blank && !has_dots;
    bool is_year_last = stamp->format == STAMP_YEAR_LAST || stamp->format == STAMP_JAVA;
    if (may_be_word && stamp->format == STAMP_SYSLOG &&
        ((peek(cursor, 0) == '-' && is_alphanumeric(peek(cursor, 1))) ||
         syslog_tag_follows(cursor)))
        return false;
    stamp->traits |= TRAIT_MERIDIEM;
    if (may_be_word && !is_capital(first) && habits->has_24_hours && !is_year_last)
        return false;
    *hour = *hour % 12 + ((first | CASE_BIT) == 'p' ? 12 : 0);
    return true;
}

/* +01, +0100, +01:00 or +1:00. After the letters UTC or GMT, +1 will do. */
static bool read_offset(struct stamp_cursor *cursor, bool after_utc, int *offset)
{
    uint8_t sign = peek(cursor, 0);
    if (sign != '+' && sign != '-')
        return false;
    cursor->at++;
    int digits = count_digits(cursor, 0, 5);
    if (digits != 1 && digits != 2 && digits != 4)
        return false;
    int hours = pass_number(cursor, digits == 1 ? 1 : 2), minutes = 0;
    bool has_colon = digits < 4 && peek(cursor, 0) == ':' && count_digits(cursor, 1, 3) == 2;
    cursor->at += has_colon;
    if (has_colon || digits == 4)
        minutes = pass_number(cursor, 2);
    *offset = (sign == '-' ? -1 : 1) * (hours * 3600 + minutes * 60);
    /* Neither "10:05:07-10:06:00" nor "10:05:07 -12.5" has a zone, and -2024 is some other number.
     */
    if (is_one_of(peek(cursor, 0), ":.") && is_digit(peek(cursor, 1)))
        return false;
    if (has_colon)
        return hours < 24 && minutes < 60;
    return hours <= 14 && minutes < 60 && minutes % 15 == 0 && (digits > 1 || after_utc);
}

/* DB2 counts its offset in minutes: +060. */
static bool read_offset_in_minutes(struct stamp_cursor *cursor, int *offset)
{
    uint8_t sign = peek(cursor, 0);
    if ((sign != '+' && sign != '-') || count_digits(cursor, 1, 4) != 3)
        return false;
    cursor->at++;
    *offset = (sign == '-' ? -60 : 60) * pass_number(cursor, 3);
    return true;
}

/* Letters, and after a slash all else that the name of a place has. */
static bool read_zone_name(struct stamp_cursor *cursor, struct zone_name *name)
{
    *name = (struct zone_name){""};
    bool is_place = false;
    for (size_t size = 0; size + 1 < sizeof name->text; size++, cursor->at++) {
        uint8_t byte = peek(cursor, 0);
        bool goes_on = (byte == '/' || (is_place && is_one_of(byte, "_-+"))) &&
                       is_alphanumeric(peek(cursor, 1));
        if (!is_letter(byte) && !goes_on && !(is_place && is_digit(byte)))
            return size;
        is_place |= byte == '/';
        name->text[size] = (char)byte;
    }
    return false;
}

static bool names_utc(const struct zone_name *name)
{
    const char *text = name->text;
    return !strcmp(text, "UTC") || !strcmp(text, "GMT") || !strcmp(text, "UT");
}

static enum name_kind read_bare_zone(struct stamp_cursor *cursor, const struct zones *zones,
                                     int *offset, struct zone_name *name)
{
    if (!is_capital(peek(cursor, 0))) {
        int start = cursor->at;
        if (!read_offset(cursor, false, offset))
            return NAME_UNKNOWN;
        /* "-12 items" may be a count, but "-03" is none. */
        bool may_be_count = cursor->at - start == 3 && cursor->anchor[start + 1] != '0';
        return may_be_count ? NAME_ALSO_WORD : NAME_CERTAIN;
    }
    if (!read_zone_name(cursor, name))
        return NAME_UNKNOWN;
    if (!names_utc(name) && strcmp(name->text, "Z"))
        return peek(cursor, 0) == '_' || peek(cursor, 0) == '=' ? NAME_UNKNOWN
                                                                : zones_look_up(zones, name);
    int end = cursor->at;
    /* Only a whole offset may stand apart, as in "UTC +01:00". */
    bool is_apart = pass_byte(cursor, ' ');
    if (!names_utc(name) || !read_offset(cursor, true, offset) ||
        (is_apart && cursor->at < end + 6)) {
        cursor->at = end;
        *offset = 0;
    }
    *name = (struct zone_name){""};
    return NAME_CERTAIN;
}

enum name_kind zone_read(struct stamp_cursor *cursor, const struct zones *zones,
                         struct reading *reading)
{
    int offset = OFFSET_MISSING;
    struct zone_name name = {""};
    bool in_brackets = pass_byte(cursor, '(');
    enum name_kind kind = read_bare_zone(cursor, zones, &offset, &name);
    if (!kind || is_alphanumeric(peek(cursor, 0)) || (in_brackets && !pass_byte(cursor, ')')))
        return NAME_UNKNOWN;
    reading->offset = offset;
    reading->zone = name;
    return kind;
}

/* Whether a year is next, and not the start of an address or of another date. */
static bool is_year(struct stamp_cursor *cursor, int distance, struct year_range years)
{
    if (count_digits(cursor, distance, 5) != 4)
        return false;
    int year = digits_value(cursor->anchor + cursor->at + distance, 4);
    uint8_t next = peek(cursor, distance + 4);
    uint8_t after = is_one_of(next, ":.-/") ? peek(cursor, distance + 5) : 0;
    return year >= years.first && year <= years.last && !is_letter(next) &&
           !is_alphanumeric(after) && after != ':';
}

/* Whether the zone that ends at the cursor reads as the first word of a message. */
static bool begins_message(struct stamp_cursor *cursor, enum name_kind kind,
                           const struct habits *habits, const struct stamp *stamp)
{
    if (kind == NAME_CERTAIN || habits->zones == ZONES_ALWAYS ||
        (kind == NAME_OF_ZONE && habits->zones != ZONES_SELDOM))
        return false;
    uint8_t next = peek(cursor, 0);
    if (next != ' ')
        return next == '-' || next == '\'' || (next == ':' && kind == NAME_ALSO_WORD);
    if (stamp_wants_year(stamp) && is_year(cursor, 1, any_year))
        return false;
    next = peek(cursor, 1);
    if (kind == NAME_ALSO_WORD)
        return is_alphanumeric(next) || is_one_of(next, "/\"'.");
    return is_letter(next) && !is_capital(next);
}

static bool read_zone(struct stamp_cursor *cursor, struct grammar grammar, struct stamp *stamp)
{
    struct reading *reading = &stamp->reading;
    bool is_spaced = pass_byte(cursor, ' ');
    if (!is_spaced && peek(cursor, 0) == 'z' && !is_alphanumeric(peek(cursor, 1))) {
        cursor->at++;
        reading->offset = 0;
    } else if (is_spaced || *cursor->anchor != '.' ||
               !read_offset_in_minutes(cursor, &reading->offset)) {
        enum name_kind kind = zone_read(cursor, grammar.zones, reading);
        if (!kind)
            return false;
        stamp->traits |= TRAIT_ZONE;
        if (is_spaced && cursor->anchor[cursor->at - 1] != ')' &&
            begins_message(cursor, kind, grammar.habits, stamp)) {
            reading->offset = OFFSET_MISSING;
            reading->zone = (struct zone_name){""};
            return false;
        }
    }
    stamp->traits |= TRAIT_ZONE;
    return true;
}

/* date(1) puts a zone before the year, so there any capitals are one, even if they are unknown. */
static bool read_unknown_zone(struct stamp_cursor *cursor, struct stamp *stamp)
{
    struct zone_name name = {""};
    size_t size = 0;
    if (!pass_byte(cursor, ' '))
        return false;
    for (; size < 5 && is_capital(peek(cursor, 0)); cursor->at++)
        name.text[size++] = (char)peek(cursor, 0);
    if (size < 3 || peek(cursor, 0) != ' ' || !is_year(cursor, 1, any_year))
        return false;
    stamp->reading.zone = name;
    return true;
}

/* Without a weekday, the number after the clock may as well be a process id. */
static bool read_year(struct stamp_cursor *cursor, const struct habits *habits, struct stamp *stamp)
{
    bool is_sure = stamp->traits & TRAIT_WEEKDAY;
    if (!pass_byte(cursor, ' '))
        return false;
    if (!is_year(cursor, 0, is_sure ? any_year : (struct year_range){1970, 2069})) {
        int digits = count_digits(cursor, 0, 8);
        if (!is_sure && digits && peek(cursor, digits) == ' ')
            stamp->traits |= TRAIT_STRAY_NUMBER;
        return false;
    }
    if (!is_sure && habits->has_stray_numbers)
        return false;
    stamp->traits |= is_sure ? 0 : TRAIT_LOOSE_YEAR;
    stamp->reading.date.year = pass_number(cursor, 4);
    return true;
}

/* Whether to stop at once, because a blank and some other word come next. The bytes of that word
   then have no say, so one template fits lines with any level or host there. */
static bool ends_openly(struct stamp_cursor *cursor, const struct zones *zones, struct stamp *stamp)
{
    if (!is_space_or_tab(peek(cursor, 0)) ||
        suffix_may_begin(zones, cursor->anchor + cursor->at + 1, stamp_wants_year(stamp)))
        return false;
    stamp->open_end = cursor->at + 1;
    return true;
}

bool suffixes_read(struct stamp_cursor *cursor, struct grammar grammar, struct stamp *stamp)
{
    /* An unknown zone is not among the words that suffix_may_begin knows. */
    bool is_ctime = stamp->traits & TRAIT_WEEKDAY && stamp_wants_year(stamp);
    int end = cursor->at;
    if (!is_ctime && ends_openly(cursor, grammar.zones, stamp))
        return true;
    end = cursor->at = read_meridiem(cursor, grammar.habits, stamp) ? cursor->at : end;
    if (!is_ctime && stamp->traits & TRAIT_MERIDIEM && ends_openly(cursor, grammar.zones, stamp))
        return true;
    bool has_zone = read_zone(cursor, grammar, stamp);
    if (!has_zone && is_ctime) {
        cursor->at = end;
        has_zone = read_unknown_zone(cursor, stamp);
    }
    end = cursor->at = has_zone ? cursor->at : end;
    if (!stamp_wants_year(stamp) || !read_year(cursor, grammar.habits, stamp)) {
        cursor->at = end;
        return true;
    }
    /* git puts the offset after the year. */
    end = cursor->at;
    if (has_zone || ends_openly(cursor, grammar.zones, stamp) || !read_zone(cursor, grammar, stamp))
        cursor->at = end;
    return date_exists(stamp->reading.date);
}
