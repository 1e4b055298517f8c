/* Decimal numbers with units, read without rounding to binary. */
#ifndef BSGREP_FIELD_NUMBER_H
#define BSGREP_FIELD_NUMBER_H

#include "field/field.h"

__extension__ typedef __int128 int128 __attribute__((aligned(8)));
__extension__ typedef unsigned __int128 uint128 __attribute__((aligned(8)));

enum number_kind { NUMBER_PLAIN, NUMBER_SECONDS, NUMBER_BYTES, NUMBER_KINDS };

/* digits * 10^exponent. It keeps 35 significant digits, or 22 before a unit that is no power of
   ten, and one more that says whether any after those was not 0. */
struct number {
    int128 digits;
    int64_t exponent;
    enum number_kind kind;
};

/* False unless all of `value` is a number, perhaps in double quotes. */
bool number_parse_any(struct value value, struct number *number);

static inline bool number_parse(struct value value, struct number *number)
{
    uint64_t whole = 0;
    size_t at = 0;
    for (; value.size <= 19 && at < value.size && value.text[at] - (unsigned)'0' <= 9; at++)
        whole = 10 * whole + (value.text[at] - (unsigned)'0');
    *number = (struct number){.digits = whole};
    return (at && at == value.size) || number_parse_any(value, number);
}

/* Logs write these for "no value", so they are not worth a warning. */
static inline bool number_is_placeholder(struct value value)
{
    value = value_unquoted(value);
    return !value.size || (value.size == 1 && *value.text == '-');
}

/* -1, 0 or 1. Kinds are not compared. */
int number_compare(const struct number *left, const struct number *right);

/* In billionths, rounded half to even. False if that has more than 38 digits. */
bool number_to_fixed(const struct number *number, int128 *fixed);

/* `dividend` / `divisor`, rounded half to even. */
int128 divide_rounded(int128 dividend, int128 divisor);

/* For `exponent` from 0 to 38. */
int128 power_of_ten(int64_t exponent);

/* "a length of time" and the like, for a message. */
const char *number_kind_phrase(enum number_kind kind);

#endif
