/* Points and lengths of time. */
#ifndef BSGREP_TIME_INSTANT_H
#define BSGREP_TIME_INSTANT_H

#include <stdbool.h>
#include <stdint.h>

/* Nanoseconds since 1970-01-01T00:00:00Z, without leap seconds. */
typedef int64_t instant;

/* Nanoseconds. */
typedef int64_t duration;

/* No time. It is less than every bound, so no range holds it. */
#define INSTANT_NONE INT64_MIN

/* The bounds of a range that is open at that end. */
#define INSTANT_MIN (INT64_MIN + 1)
#define INSTANT_MAX INT64_MAX

#define ONE_SECOND INT64_C(1000000000)
#define ONE_MINUTE (60 * ONE_SECOND)
#define ONE_HOUR (60 * ONE_MINUTE)
#define ONE_DAY (24 * ONE_HOUR)

/* since <= time < until */
struct time_range {
    instant since, until;
};

static inline bool time_range_holds(struct time_range range, instant time)
{
    return time >= range.since && time < range.until;
}

/* These two stop at the bounds instead of overflowing. */

static inline instant instant_add(instant time, duration length)
{
    instant sum;
    if (__builtin_add_overflow(time, length, &sum) || sum == INSTANT_NONE)
        return length < 0 ? INSTANT_MIN : INSTANT_MAX;
    return sum;
}

static inline instant instant_of(int64_t seconds, duration fraction)
{
    instant whole;
    if (__builtin_mul_overflow(seconds, ONE_SECOND, &whole))
        return seconds < 0 ? INSTANT_MIN : INSTANT_MAX;
    return instant_add(whole, fraction);
}

#endif
