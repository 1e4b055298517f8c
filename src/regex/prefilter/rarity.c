#include "regex/prefilter/rarity.h"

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
