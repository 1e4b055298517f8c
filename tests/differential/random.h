/* Seeded random numbers (SplitMix64), the same on every machine. No expression may draw twice,
   since compilers differ in the order in which they evaluate operands. */
#ifndef BSGREP_DIFFERENTIAL_RANDOM_H
#define BSGREP_DIFFERENTIAL_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define RANDOM_PICK(random, array) ((array)[random_below(random, COUNT_OF(array))])

struct random {
    uint64_t state;
};

static inline uint64_t random_next(struct random *random)
{
    uint64_t bits = random->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

/* Stream `number` of `seed`. */
static inline struct random random_stream(uint64_t seed, uint64_t number)
{
    struct random random = {seed};
    random.state = random_next(&random) ^ number;
    return (struct random){random_next(&random)};
}

static inline uint32_t random_below(struct random *random, size_t limit)
{
    return (uint32_t)((random_next(random) >> 32) * limit >> 32);
}

static inline uint32_t random_between(struct random *random, uint32_t least, uint32_t most)
{
    return least + random_below(random, most - least + 1);
}

static inline bool random_one_in(struct random *random, size_t count)
{
    return random_below(random, count) == 0;
}

/* From 1 to `most`, with each order of magnitude about as likely as any other. */
static inline uint32_t random_scale(struct random *random, uint32_t most)
{
    uint32_t least = 1U << random_below(random, 32 - (size_t)__builtin_clz(most));
    return random_between(random, least, 2 * least - 1 < most ? 2 * least - 1 : most);
}

#endif
