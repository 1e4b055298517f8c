#include "field/number.h"

#include <string.h>

enum { MOST_DIGITS = 35, DIGITS_BEFORE_A_FACTOR = 22, WIDEST = 38, FIXED_PLACES = 9 };

/* Larger exponents are taken as about this one. No line has enough digits to make up for it. */
#define LARGEST_EXPONENT (INT64_MAX / 100)

int128 power_of_ten(int64_t exponent)
{
    static const uint64_t powers[] = {1,
                                      10,
                                      100,
                                      1000,
                                      10000,
                                      100000,
                                      1000000,
                                      10000000,
                                      100000000,
                                      1000000000,
                                      10000000000,
                                      100000000000,
                                      1000000000000,
                                      10000000000000,
                                      100000000000000,
                                      1000000000000000,
                                      10000000000000000,
                                      100000000000000000,
                                      1000000000000000000,
                                      10000000000000000000U};
    return exponent < 20 ? powers[exponent] : (int128)powers[19] * powers[exponent - 19];
}

static int128 magnitude(int128 number)
{
    return number < 0 ? -number : number;
}

static inline bool is_digit_at(struct value value, size_t at)
{
    return at < value.size && value.text[at] >= '0' && value.text[at] <= '9';
}

static inline bool take(struct value value, size_t *at, uint8_t byte)
{
    bool is_there = *at < value.size && value.text[*at] == byte;
    *at += is_there;
    return is_there;
}

static inline bool take_sign(struct value value, size_t *at)
{
    return !take(value, at, '+') && take(value, at, '-');
}

/* Digits with at most one point. False if there is no digit. */
static bool read_digits(struct value value, size_t *at, struct number *number)
{
    const int128 full = power_of_ten(MOST_DIGITS - 1);
    size_t start = *at;
    bool in_fraction = false, inexact = false;
    uint64_t first = 0; /* most numbers need no wider arithmetic */
    for (; is_digit_at(value, *at) && *at < start + 19; ++*at)
        first = 10 * first + (value.text[*at] - (unsigned)'0');
    *number = (struct number){.digits = first};
    for (;; ++*at) {
        in_fraction = in_fraction || take(value, at, '.');
        if (!is_digit_at(value, *at))
            break;
        int digit = value.text[*at] - '0';
        bool fits = number->digits < full;
        number->digits = fits ? 10 * number->digits + digit : number->digits;
        number->exponent += !fits - in_fraction;
        inexact |= !fits && digit;
    }
    if (inexact)
        *number = (struct number){10 * number->digits + 1, .exponent = number->exponent - 1};
    return *at - start > in_fraction;
}

static void read_exponent(struct value value, size_t *at, struct number *number)
{
    size_t next = *at;
    if (!take(value, &next, 'e') && !take(value, &next, 'E'))
        return;
    bool negative = take_sign(value, &next);
    int64_t exponent = 0;
    for (; is_digit_at(value, next); *at = ++next)
        exponent =
            exponent < LARGEST_EXPONENT ? 10 * exponent + (value.text[next] - '0') : exponent;
    number->exponent += negative ? -exponent : exponent;
}

/* Drops the last digit. If that was not 0, a 0 before it becomes 1, so that the number still
   compares as greater than one that ends there. */
static void shorten(struct number *number)
{
    bool inexact = number->digits % 10;
    number->digits /= 10;
    number->digits += inexact && !(number->digits % 10);
    number->exponent++;
}

static bool read_unit(struct value value, size_t *at, struct number *number)
{
    static const struct {
        char name[4];
        enum number_kind kind;
        int exponent;
        int64_t factor;
    } units[] = {
        {"ms", NUMBER_SECONDS, -3, 1},
        {"s", NUMBER_SECONDS, 0, 1},
        {"us", NUMBER_SECONDS, -6, 1},
        {"\xC2\xB5s", NUMBER_SECONDS, -6, 1},
        {"\xCE\xBCs", NUMBER_SECONDS, -6, 1},
        {"ns", NUMBER_SECONDS, -9, 1},
        {"m", NUMBER_SECONDS, 1, 6},
        {"h", NUMBER_SECONDS, 2, 36},
        {"B", NUMBER_BYTES, 0, 1},
        {"kB", NUMBER_BYTES, 3, 1},
        {"KB", NUMBER_BYTES, 3, 1},
        {"MB", NUMBER_BYTES, 6, 1},
        {"GB", NUMBER_BYTES, 9, 1},
        {"TB", NUMBER_BYTES, 12, 1},
        {"KiB", NUMBER_BYTES, 0, 1 << 10},
        {"MiB", NUMBER_BYTES, 0, 1 << 20},
        {"GiB", NUMBER_BYTES, 0, 1 << 30},
        {"TiB", NUMBER_BYTES, 0, INT64_C(1) << 40},
    };
    char name[4] = {0};
    for (size_t i = 0; i < sizeof name && *at < value.size && value.text[*at] > '9'; i++)
        name[i] = (char)value.text[(*at)++];
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (!memcmp(name, units[i].name, sizeof name)) {
            while (units[i].factor > 1 &&
                   number->digits >= power_of_ten(DIGITS_BEFORE_A_FACTOR + 1))
                shorten(number);
            number->digits *= units[i].factor;
            number->exponent += units[i].exponent;
            number->kind = units[i].kind;
            return true;
        }
    return false;
}

/* Lowers the exponent towards `exponent`, as far as the digits have room. */
static void lengthen(struct number *number, int64_t exponent)
{
    if (!number->digits)
        number->exponent = exponent;
    for (; number->exponent > exponent && magnitude(number->digits) < power_of_ten(WIDEST - 1);
         number->exponent--)
        number->digits *= 10;
}

/* Both are 0 or more. */
static void add(struct number *sum, struct number term)
{
    struct number *high = sum->exponent > term.exponent ? sum : &term;
    struct number *low = high == sum ? &term : sum;
    lengthen(high, low->exponent);
    while (low->exponent < high->exponent && low->digits > 1)
        shorten(low);
    sum->exponent = high->exponent;
    for (sum->digits += term.digits; sum->digits >= power_of_ten(MOST_DIGITS + 1);)
        shorten(sum);
}

bool number_parse_any(struct value value, struct number *number)
{
    value = value_unquoted(value);
    size_t at = 0;
    bool negative = take_sign(value, &at);
    if (!read_digits(value, &at, number))
        return false;
    read_exponent(value, &at, number);
    if (at < value.size && !read_unit(value, &at, number))
        return false;
    for (struct number more; at < value.size; add(number, more))
        if (number->kind != NUMBER_SECONDS || !read_digits(value, &at, &more) ||
            !read_unit(value, &at, &more) || more.kind != NUMBER_SECONDS)
            return false;
    number->digits = negative ? -number->digits : number->digits;
    return true;
}

int number_compare(const struct number *left, const struct number *right)
{
    if (left->exponent < right->exponent)
        return -number_compare(right, left);
    /* If the exponents still differ after this, `scaled` has more digits than any number keeps. */
    struct number scaled = *left;
    if (scaled.exponent != right->exponent)
        lengthen(&scaled, right->exponent);
    return (scaled.digits > right->digits) - (scaled.digits < right->digits);
}

int128 divide_rounded(int128 dividend, int128 divisor)
{
    int128 quotient = dividend / divisor, rest = magnitude(dividend % divisor);
    bool away = rest > divisor - rest || (rest == divisor - rest && quotient % 2);
    return quotient + (!away ? 0 : dividend < 0 ? -1 : 1);
}

bool number_to_fixed(const struct number *number, int128 *fixed)
{
    int64_t shift = number->exponent + FIXED_PLACES;
    if (!number->digits || shift < -WIDEST)
        *fixed = 0;
    else if (shift < 0)
        *fixed = divide_rounded(number->digits, power_of_ten(-shift));
    else if (shift < WIDEST && magnitude(number->digits) < power_of_ten(WIDEST - shift))
        *fixed = number->digits * power_of_ten(shift);
    else
        return false;
    return true;
}

const char *number_kind_phrase(enum number_kind kind)
{
    static const char *const phrases[NUMBER_KINDS] = {"a number without a unit", "a length of time",
                                                      "a size"};
    return phrases[kind];
}
