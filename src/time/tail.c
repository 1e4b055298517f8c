#include "time/tail.h"

#include "base/bitmap.h"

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

const uint8_t *tail_read_words(const uint8_t *at, enum stamp_format format, struct reading *reading)
{
    if (format != STAMP_SYSLOG)
        take_meridiem(&at, format, &reading->hour);
    take_zone(&at, &reading->offset);
    return format == STAMP_CTIME ? read_year(at, reading) : at;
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
const uint8_t *tail_read_unix(const uint8_t *at, enum stamp_format format, struct reading *reading)
{
    int64_t seconds;
    int last_two;
    if (!take_eight_digits(&at, &seconds) || !take_digits(&at, 2, 99, &last_two))
        return NULL;
    seconds = seconds * 100 + last_two;
    const uint8_t *decimals = at;
    duration rest = take_decimals(&at);
    ptrdiff_t digits = at - decimals;
    if (seconds < 1000000000 || seconds >= INT64_C(4102444800) || is_letter(*at) || digits % 3 ||
        digits > (format == STAMP_UNIX ? 3 : 9))
        return NULL;
    /* A comma is more likely to part columns. */
    duration fraction = *at == '.' ? take_fraction(&at) : 0;
    for (; digits; digits -= 3)
        fraction /= 1000;
    *reading = (struct reading){.kind = DATE_UNIX, .rest = seconds * ONE_SECOND + rest + fraction};
    return at;
}
