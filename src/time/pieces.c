#include "time/pieces.h"

static bool take_utc(const uint8_t **at, int *offset)
{
    if (!take_text(at, "UTC") && !take_text(at, "GMT"))
        return false;
    const uint8_t *text = *at;
    *offset = 0;
    if (!take_offset(at, offset) && (*text == '+' || *text == '-') && is_digit(text[1])) {
        int minutes = 0;
        *at += 2;
        if (text[2] == ':' && is_digit(text[3]) && is_digit(text[4])) {
            ++*at;
            take_digits(at, 2, 59, &minutes);
        }
        *offset = (*text == '-' ? -1 : 1) * ((text[1] - '0') * 3600 + minutes * 60);
    }
    return true;
}

bool take_zone(const uint8_t **at, int *offset)
{
    const uint8_t *text = *at;
    bool spaced = take_byte(&text, ' ');
    const uint8_t *start = text;
    int east = 0;
    if (take_offset(&text, &east)) {
        /* Neither "10:05:07-10:06:00" nor "10:05:07 -12.5" nor "10:05:07 -12 items" has a zone. */
        if ((*text == ':' || *text == '.') && is_digit(text[1]))
            return false;
        if (spaced && text - start == 3 && *text == ' ' && is_letter(text[1]))
            return false;
    } else if (!take_byte(&text, 'Z') && (spaced || !take_byte(&text, 'z')) &&
               !take_utc(&text, &east)) {
        return false;
    }
    if (is_alphanumeric(*text))
        return false;
    *at = text;
    *offset = east;
    return true;
}

static int number_of_name(const char names[][10], int count, const uint8_t *letters, size_t size)
{
    for (int i = 0; size >= 3 && size < sizeof *names && i < count; i++) {
        size_t same = 0;
        while (same < size && (letters[same] | 0x20) == names[i][same])
            same++;
        if (same == size && (size == 3 || !names[i][size]))
            return i + 1;
    }
    return 0;
}

int month_named(const uint8_t *letters, size_t size)
{
    static const char names[][10] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};
    return number_of_name(names, 12, letters, size);
}

int weekday_named(const uint8_t *letters, size_t size)
{
    static const char names[][10] = {"monday", "tuesday",  "wednesday", "thursday",
                                     "friday", "saturday", "sunday"};
    return number_of_name(names, 7, letters, size);
}
