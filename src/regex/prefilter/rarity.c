#include "regex/prefilter/rarity.h"

#include "base/text.h"

enum { SAMPLES = 128, SAMPLE_SIZE = 32 };

unsigned rarity_guess(uint8_t byte)
{
    /* Between English prose and server logs, from the space to DEL. */
    static const uint8_t printable[96] = {
        130, 1,  2,  1,  1,  1,  1,  2,  2,  2,  1,  1, 6,  12, 22, 8,  /*  !"#$%&'()*+,-./ */
        35,  32, 22, 15, 13, 14, 12, 12, 11, 11, 16, 1, 1,  4,  1,  1,  /* 0123456789:;<=>? */
        1,   3,  2,  3,  2,  3,  3,  1,  2,  5,  1,  1, 2,  2,  4,  3,  /* @ABCDEFGHIJKLMNO */
        2,   1,  3,  4,  3,  1,  1,  2,  1,  1,  1,  3, 1,  3,  1,  5,  /* PQRSTUVWXYZ[\]^_ */
        1,   45, 9,  22, 24, 70, 11, 10, 18, 35, 2,  6, 21, 14, 38, 42, /* `abcdefghijklmno */
        14,  2,  36, 35, 45, 15, 8,  7,  3,  8,  1,  1, 1,  1,  1,  1,  /* pqrstuvwxyz{|}~  */
    };
    if (byte >= ' ' && byte < 0x80)
        return printable[byte - ' '];
    /* Text in one script repeats a few lead bytes all the time. */
    return byte >= 0xC2 && byte <= 0xEF ? 3 : 1;
}

void rarity_sample(struct rarity *rarity, struct block block)
{
    size_t stride = block.size / SAMPLES > SAMPLE_SIZE ? block.size / SAMPLES : SAMPLE_SIZE;
    for (size_t at = 0; at + SAMPLE_SIZE <= block.size; at += stride) {
        for (size_t i = 0; i < SAMPLE_SIZE; i++)
            rarity->counts[block.text[at + i]]++;
        rarity->total += SAMPLE_SIZE;
    }
}

double rarity_of_byte(const struct rarity *rarity, uint8_t byte)
{
    return (double)(rarity->counts[byte] + rarity_guess(byte)) / (rarity->total + RARITY_WHOLE);
}

double rarity_of_set(const struct rarity *rarity, const struct byteset *set)
{
    uint32_t count = 0;
    for (size_t i = 0; i < 4; i++)
        for (uint64_t word = set->bits[i]; word; word &= word - 1) {
            size_t byte = i * 64 + bits_lowest(word);
            count += rarity->counts[byte] + rarity_guess((uint8_t)byte);
        }
    double share = (double)count / (rarity->total + RARITY_WHOLE);
    return share < 1 ? share : 1;
}

enum { LONGEST_GRAM = 5 };

/* `last` has the latest byte lowest. */
static size_t gram_slot(uint64_t last, size_t size)
{
    return (size_t)(((last & ((UINT64_C(1) << 8 * size) - 1)) * 0x9E3779B97F4A7C15U) >> 48);
}

void grams_sample(struct grams *grams, struct block block)
{
    enum { PIECE = 512, PIECES = GRAMS_SAMPLE / PIECE };
    for (size_t i = 0; i < sizeof grams->counts; i++)
        grams->counts[i] -= grams->counts[i] / 2;
    size_t stride = block.size / PIECES > PIECE ? block.size / PIECES : PIECE;
    uint64_t last = 0;
    for (size_t start = 0; start < block.size; start += stride)
        for (size_t at = start; at < start + PIECE && at < block.size; at++) {
            last = last << 8 | block.text[at] | CASE_BIT;
#pragma GCC unroll 5
            for (size_t size = 1; size <= LONGEST_GRAM; size++) {
                uint8_t *count = &grams->counts[gram_slot(last, size)];
                *count = (uint8_t)(*count + (*count < UINT8_MAX));
            }
        }
}

unsigned grams_count(const struct grams *grams, const uint8_t *string, size_t size)
{
    size_t gram = size < LONGEST_GRAM ? size : LONGEST_GRAM;
    unsigned least = UINT8_MAX;
    uint64_t last = 0;
    for (size_t at = 0; at < size && least; at++) {
        last = last << 8 | string[at] | CASE_BIT;
        if (at + 1 >= gram && grams->counts[gram_slot(last, gram)] < least)
            least = grams->counts[gram_slot(last, gram)];
    }
    return least;
}
