#include "regex/prefilter/needles.h"

#include <string.h>

/* Cycles: for each byte of input and each test made on it, and for each offset that passes. */
static const double PROBE_COST = 0.017;
static const double LOW_BITS_COST = 0.025;
static const double NIBBLES_COST = 0.055;
static const double SWEEP_COST = 0.06;
static const double CANDIDATE_COST = 40;
/* Neighbouring bytes of real text go together far more often than their shares alone suggest. */
static const double CORRELATION = 1.6;

struct needles needles_build(struct arena *arena, const struct literal_set *set,
                             const struct text_rules *rules, enum isa isa)
{
    size_t longest = 0;
    bool bits_suffice = !set->exact || (set->at_start & set->at_end) == CONTEXTS_ALL;
    struct needle *needles = ARENA_NEW(arena, struct needle, set->count);
    for (size_t i = 0; i < set->count; i++) {
        const struct literal *literal = &set->literals[i];
        uint8_t fixed[LITERAL_LONGEST] = {0};
        uint8_t value[LITERAL_LONGEST] = {0};
        for (size_t j = 0; j < literal->size; j++) {
            uint8_t loose = byteset_loose_bits(literal->bytes[j]);
            fixed[j] = (uint8_t)~loose;
            value[j] = (uint8_t)byteset_next(literal->bytes[j], 0) & fixed[j];
            if (byteset_size(literal->bytes[j]) != 1U << __builtin_popcount(loose))
                needles[i].needs_sets = true;
        }
        memcpy(needles[i].fixed, fixed, sizeof fixed);
        memcpy(needles[i].value, value, sizeof value);
        needles[i].literal = literal;
        longest = literal->size > longest ? literal->size : longest;
        bits_suffice &= !needles[i].needs_sets;
    }
    return (struct needles){
        *set, *rules, needles, (longest + 7) / 8, bits_suffice, isa_lookup_size(isa)};
}

/* The share of bytes that have the bits of `value` wherever `loose` has none. */
static double probe_rate(const struct rarity *rarity, uint8_t loose, uint8_t value)
{
    double rate = 0;
    uint8_t varied = 0;
    do {
        rate += rarity_of_byte(rarity, (uint8_t)((value & ~loose) | varied));
        varied = (uint8_t)((varied - loose) & loose);
    } while (varied);
    return rate;
}

/* Takes the rarest bytes, and prefers those that are not next to one already taken. */
static void aim_probes(const struct literal *literal, const struct rarity *rarity, size_t width,
                       struct needle_scan *scan)
{
    double rates[LITERAL_LONGEST] = {0};
    for (size_t i = 0; i < literal->size; i++)
        rates[i] = probe_rate(rarity, byteset_loose_bits(literal->bytes[i]),
                              (uint8_t)byteset_next(literal->bytes[i], 0));
    double rate = 1;
    scan->method = NEEDLE_PROBES;
    for (scan->width = 0; scan->width < width; scan->width++) {
        size_t best = 0;
        for (size_t i = 1; i < literal->size; i++)
            best = rates[i] < rates[best] ? i : best;
        uint8_t loose = byteset_loose_bits(literal->bytes[best]);
        uint8_t value = (uint8_t)byteset_next(literal->bytes[best], 0) | loose;
        size_t at = scan->width;
        for (; at && scan->probes[at - 1].distance > best; at--)
            scan->probes[at] = scan->probes[at - 1];
        scan->probes[at] = (struct probe){(uint8_t)best, loose, value};
        rate *= rates[best] < 1 ? rates[best] : 1;
        double correlation = value < 0x80 ? 2 * CORRELATION : 8 * CORRELATION;
        for (size_t i = 0; i < literal->size; i++)
            rates[i] *= i == best                        ? 1e12
                        : i + 1 == best || i == best + 1 ? correlation
                                                         : CORRELATION;
    }
    scan->offsets[0] = scan->probes[0].distance;
    for (size_t i = 0; i < width; i++)
        scan->probes[i].distance -= scan->offsets[0];
    scan->cost = (double)width * PROBE_COST + rate * CANDIDATE_COST;
}

/* The low bits and high nibbles that some sets of bytes have. Tables pass every combination. */
struct nibbles {
    uint64_t low;
    uint16_t high;
};

struct fingerprint {
    struct nibbles bytes[NEEDLE_WIDEST];
};

struct aim {
    double shares[16][16];
    size_t low_count; /* the values that the low bits can have */
    double low_shares[64];
    struct needle_scan *scan;
};

static struct nibbles nibbles_of(const struct aim *aim, const struct literal *literal, size_t at)
{
    if (at >= literal->size)
        return (struct nibbles){UINT64_MAX >> (64 - aim->low_count), UINT16_MAX};
    struct nibbles nibbles = {0, aim->scan->method == NEEDLE_NIBBLES ? 0 : UINT16_MAX};
    BYTESET_EACH (byte, literal->bytes[at]) {
        nibbles.low |= UINT64_C(1) << (byte & (aim->low_count - 1));
        nibbles.high |= (uint16_t)(1U << byte / 16);
    }
    return nibbles;
}

static double nibbles_rate(const struct aim *aim, struct nibbles nibbles)
{
    double rate = 0;
    for (uint64_t low = nibbles.low; low; low &= low - 1) {
        if (nibbles.high == UINT16_MAX)
            rate += aim->low_shares[bits_lowest(low)];
        else
            for (unsigned high = nibbles.high; high; high &= high - 1)
                rate += aim->shares[bits_lowest(high)][bits_lowest(low)];
    }
    return rate * CORRELATION < 1 ? rate * CORRELATION : 1;
}

static double fingerprint_rate(const struct aim *aim, const struct fingerprint *print)
{
    double rate = 1;
    for (size_t i = 0; i < aim->scan->width; i++)
        rate *= nibbles_rate(aim, print->bytes[i]);
    return rate;
}

static struct fingerprint rarest_window(const struct aim *aim, const struct literal *literal,
                                        uint8_t *offset)
{
    size_t width = aim->scan->width;
    size_t size = literal->size > width ? literal->size : width;
    struct nibbles nibbles[LITERAL_LONGEST];
    double rates[LITERAL_LONGEST];
    double least = 2;
    for (size_t at = 0; at < size; at++) {
        nibbles[at] = nibbles_of(aim, literal, at);
        rates[at] = nibbles_rate(aim, nibbles[at]);
        double rate = 1;
        for (size_t i = 0; at + 1 >= width && i < width; i++)
            rate *= rates[at - i];
        if (at + 1 >= width && rate < least) {
            least = rate;
            *offset = (uint8_t)(at + 1 - width);
        }
    }
    struct fingerprint print = {0};
    memcpy(print.bytes, nibbles + *offset, width * sizeof *nibbles);
    return print;
}

static struct fingerprint merged(struct fingerprint a, const struct fingerprint *b)
{
    for (size_t i = 0; i < NEEDLE_WIDEST; i++) {
        a.bytes[i].low |= b->bytes[i].low;
        a.bytes[i].high |= b->bytes[i].high;
    }
    return a;
}

/* Puts each literal in the bucket where it adds the fewest false candidates. */
static void aim_nibbles(struct aim *aim, const struct literal_set *set)
{
    struct needle_scan *scan = aim->scan;
    struct fingerprint buckets[NEEDLE_BUCKETS] = {0};
    double rates[NEEDLE_BUCKETS] = {0};
    for (size_t i = 0; i < set->count; i++) {
        struct fingerprint print = rarest_window(aim, &set->literals[i], &scan->offsets[i]);
        size_t best = 0;
        double least = 2;
        for (size_t bucket = 0; bucket < NEEDLE_BUCKETS && bucket <= i; bucket++) {
            struct fingerprint both = merged(print, &buckets[bucket]);
            double added = fingerprint_rate(aim, &both) - rates[bucket];
            best = added < least ? bucket : best;
            least = added < least ? added : least;
        }
        buckets[best] = merged(print, &buckets[best]);
        rates[best] += least;
        scan->buckets[best] |= UINT64_C(1) << i;
    }
    scan->cost =
        (double)scan->width * (scan->method == NEEDLE_NIBBLES ? NIBBLES_COST : LOW_BITS_COST);
    for (size_t bucket = 0; bucket < NEEDLE_BUCKETS; bucket++) {
        scan->cost += rates[bucket] * CANDIDATE_COST;
        for (size_t i = 0; i < scan->width; i++) {
            struct nibbles nibbles = buckets[bucket].bytes[i];
            for (uint64_t low = nibbles.low; low; low &= low - 1)
                for (size_t at = bits_lowest(low); at < sizeof *scan->low; at += aim->low_count)
                    scan->low[i][at] |= (uint8_t)(1U << bucket);
            for (unsigned high = nibbles.high; high; high &= high - 1)
                scan->high[i][bits_lowest(high)] |= (uint8_t)(1U << bucket);
        }
    }
}

static void begin_aim(struct aim *aim, struct needle_scan *scan)
{
    size_t low_count = scan->method == NEEDLE_NIBBLES ? 16 : scan->needles->lookup_size;
    aim->scan = scan;
    if (low_count == aim->low_count)
        return;
    aim->low_count = low_count;
    memset(aim->low_shares, 0, sizeof aim->low_shares);
    for (size_t byte = 0; byte < 256; byte++)
        aim->low_shares[byte & (low_count - 1)] += aim->shares[byte / 16][byte % 16];
}

/* Keeps the two cheapest in `scans`, in order. */
static void consider(const struct needle_scan *scan, struct needle_scan *scans, size_t *count)
{
    if (*count && scan->cost < scans[0].cost) {
        scans[1] = scans[0];
        scans[0] = *scan;
    } else if (*count < 2 || scan->cost < scans[1].cost) {
        scans[*count ? 1 : 0] = *scan;
    }
    *count += *count < 2;
}

static size_t aim_at_one(const struct literal *literal, struct needle_scan scan,
                         const struct rarity *rarity, struct needle_scan *scans)
{
    size_t count = 0;
    for (size_t width = 1; width <= NEEDLE_MOST_PROBES && width <= literal->size; width++) {
        aim_probes(literal, rarity, width, &scan);
        consider(&scan, scans, &count);
    }
    const struct literal_set *set = &scan.needles->set;
    scan.sweeps = true;
    scan.exact &= scan.width == literal->size && scan.needles->bits_suffice;
    scan.cost = (double)scan.width * PROBE_COST + SWEEP_COST;
    if (scan.exact || (!set->exact && scan.width == literal->size))
        scans[count++] = scan;
    return count;
}

size_t needles_aim(const struct needles *needles, const struct rarity *rarity,
                   struct needle_scan scans[NEEDLE_WAYS])
{
    static const struct {
        enum needle_method method;
        size_t width;
    } shapes[] = {{NEEDLE_LOW_BITS, 3}, {NEEDLE_LOW_BITS, 4}, {NEEDLE_LOW_BITS, 5},
                  {NEEDLE_LOW_BITS, 6}, {NEEDLE_NIBBLES, 2},  {NEEDLE_NIBBLES, 3},
                  {NEEDLE_NIBBLES, 4}};
    const struct literal_set *set = &needles->set;
    const struct needle_scan blank = {.needles = needles, .exact = set->exact};
    if (set->count == 1)
        return aim_at_one(set->literals, blank, rarity, scans);
    size_t count = 0;
    struct aim aim = {0};
    for (size_t byte = 0; byte < 256; byte++)
        aim.shares[byte / 16][byte % 16] = rarity_of_byte(rarity, (uint8_t)byte);
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        struct needle_scan scan = blank;
        scan.method = shapes[i].method;
        scan.width = shapes[i].width;
        begin_aim(&aim, &scan);
        aim_nibbles(&aim, set);
        consider(&scan, scans, &count);
    }
    return count;
}
