#include "time/tail.h"

#include "base/bitmap.h"
#include "time/pieces.h"

/* Where a host's name follows the stamp, as in syslog, "pm" is that name. */
static void take_meridiem(const uint8_t **at, enum stamp_format format, int *hour)
{
    const uint8_t *text = *at;
    if (!take_byte(&text, ' '))
        take_text(&text, "\xE2\x80\xAF"); /* the narrow no-break space of Java and JavaScript */
    uint8_t fold = format == STAMP_YEAR_LAST || format == STAMP_JAVA ? 0xDF : 0xFF;
    uint8_t first = text[0] & fold;
    if ((first != 'A' && first != 'P') || (text[1] & fold) != 'M' || is_alphanumeric(text[2]) ||
        *hour < 1 || *hour > 12)
        return;
    *hour = *hour % 12 + (first == 'P' ? 12 : 0);
    *at = text + 2;
}

/* date(1) puts the name of the zone before the year, and git puts the offset after it. */
static const uint8_t *read_year(const uint8_t *at, struct reading *reading)
{
    const uint8_t *text = at;
    size_t letters = 0;
    while (*text == ' ' && letters < 5 && is_capital(text[letters + 1]))
        letters++;
    text += letters >= 3 ? letters + 1 : 0;
    struct date date = reading->date;
    if (!take_byte(&text, ' ') || !take_digits(&text, 4, LAST_YEAR, &date.year) ||
        date.year < FIRST_YEAR || is_alphanumeric(*text))
        return at;
    if (!date_exists(date))
        return NULL;
    reading->date = date;
    if (reading->offset == OFFSET_MISSING)
        take_zone(&text, &reading->offset);
    return text;
}

/* All eight at once, by pairs, fours and eights. */
static bool take_eight_digits(const uint8_t **at, int64_t *number)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, *at, sizeof word);
    word = little_endian(word) ^ '0' * ones;
    if ((word | (word + 6 * ones)) & 0xF0 * ones)
        return false;
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    *number = (int64_t)((word * 10000 + (word >> 32)) & UINT32_MAX);
    *at += 8;
    return true;
}

/* Only the years 2001 to 2099, so that few other numbers pass. */
static const uint8_t *read_unix(const uint8_t *at, enum stamp_format format,
                                struct reading *reading)
{
    int64_t seconds;
    int last_two;
    if (!take_eight_digits(&at, &seconds) || !take_digits(&at, 2, 99, &last_two))
        return NULL;
    seconds = seconds * 100 + last_two;
    const uint8_t *decimals = at;
    duration rest = take_decimals(&at);
    ptrdiff_t digits = at - decimals;
    if (seconds < 1000000000 || seconds >= INT64_C(4100000000) || is_letter(*at) || digits % 3 ||
        digits > (format == STAMP_UNIX ? 3 : 9))
        return NULL;
    /* A comma is more likely to part columns. */
    duration fraction = *at == '.' ? take_fraction(&at) : 0;
    for (; digits; digits -= 3)
        fraction /= 1000;
    *reading = (struct reading){.kind = DATE_UNIX, .rest = seconds * ONE_SECOND + rest + fraction};
    return at;
}

static bool is_unix(enum stamp_format format)
{
    return format == STAMP_UNIX || format == STAMP_UNIX_FIELD;
}

const uint8_t *tail_read(const uint8_t *at, enum stamp_format format, struct reading *reading)
{
    if (is_unix(format))
        return read_unix(at, format, reading);
    bool colons = format != STAMP_COMPACT;
    int minute, second;
    if ((colons && !take_byte(&at, ':')) || !take_digits(&at, 2, 59, &minute) ||
        (colons && !take_byte(&at, ':')) || !take_digits(&at, 2, 60, &second) || is_digit(*at))
        return NULL;
    reading->rest = (minute * 60 + second) * ONE_SECOND + take_fraction(&at);
    if (format != STAMP_SYSLOG)
        take_meridiem(&at, format, &reading->hour);
    take_zone(&at, &reading->offset);
    return format == STAMP_CTIME ? read_year(at, reading) : at;
}

size_t tail_lookahead(const uint8_t *end, enum stamp_format format, const struct reading *reading)
{
    enum { LONGEST_ATTEMPT = 16 };
    if (*end == '.' || (*end == ',' && !is_unix(format)))
        return 2;
    if (*end == ':')
        return is_unix(format) || reading->offset == OFFSET_MISSING ? 1 : 3;
    bool awaits_year = format == STAMP_CTIME && reading->date.year == YEAR_MISSING;
    bool short_offset = end[-3] == '+' || end[-3] == '-';
    if (*end == ' ')
        return awaits_year || short_offset || tail_may_have_words(end) ? LONGEST_ATTEMPT : 1;
    return is_letter(*end) || *end == '+' || *end == '-' || *end > '~' ? LONGEST_ATTEMPT : 1;
}

void tail_vary(struct stamp_template *form, const uint8_t *text, struct span tail,
               enum stamp_format format)
{
    if (is_unix(format)) {
        template_vary_decimal(form, (struct span){tail.start + 6, tail.end}, 1000 * ONE_SECOND);
        return;
    }
    size_t colon = format != STAMP_COMPACT, minute = tail.start + colon,
           second = minute + 2 + colon;
    const uint8_t *end = text + second + 2;
    take_fraction(&end);
    template_vary_sixty(form, (struct span){minute, minute + 2}, ONE_MINUTE);
    template_vary_sixty(form, (struct span){second, second + 2}, ONE_SECOND);
    template_vary_decimal(form, (struct span){second + 3, (size_t)(end - text)}, ONE_SECOND / 10);
}
