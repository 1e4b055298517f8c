#include "time/grammar/pieces.h"

size_t colour_code_size(const uint8_t *text)
{
    if (text[0] != ESCAPE || text[1] != '[')
        return 0;
    size_t size = 2;
    while (is_digit(text[size]) || text[size] == ';')
        size++;
    return is_letter(text[size]) ? size + 1 : 0;
}

bool begins_with_iso_date(const uint8_t *text)
{
    for (const char *shape = "9999-99-99"; *shape; shape++, text++)
        if (*shape == '9' ? !is_digit(*text) : *text != '-')
            return false;
    return !is_digit(*text);
}

static int number_of_name(const char names[][10], int count, const uint8_t *letters, size_t size)
{
    for (int i = 0; size >= 3 && size < sizeof *names && i < count; i++) {
        size_t same = 0;
        while (same < size && (letters[same] | CASE_BIT) == names[i][same])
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
    if (size == 4 && is_among_words(letters, size, " sept "))
        return 9;
    return number_of_name(names, 12, letters, size);
}

int weekday_named(const uint8_t *letters, size_t size)
{
    static const char names[][10] = {"monday", "tuesday",  "wednesday", "thursday",
                                     "friday", "saturday", "sunday"};
    return number_of_name(names, 7, letters, size);
}

bool is_among_words(const uint8_t *letters, size_t size, const char *words)
{
    char word[32];
    if (size + 3 > sizeof word)
        return false;
    word[0] = word[size + 1] = ' ';
    word[size + 2] = '\0';
    for (size_t i = 0; i < size; i++)
        word[i + 1] = (char)(letters[i] | CASE_BIT);
    return strstr(words, word);
}
