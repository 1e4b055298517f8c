/* Sorts hits by line and then by pattern, with a radix sort. */
#include "regex/match/part.h"

enum { DIGIT_BITS = 9, DIGIT_VALUES = 1 << DIGIT_BITS };

static bool precedes(struct hit a, struct hit b)
{
    return a.line_end != b.line_end ? a.line_end < b.line_end : a.pattern < b.pattern;
}

static size_t digit_of(struct hit hit, bool of_line, unsigned shift)
{
    return (of_line ? hit.line_end : hit.pattern) >> shift & (DIGIT_VALUES - 1);
}

/* A stable sort by one digit. The two lists change places. */
static void sort_by_digit(hit_list *hits, hit_list *spare, bool of_line, unsigned shift)
{
    hit_list from = *hits;
    size_t places[DIGIT_VALUES + 1] = {0};
    for (size_t i = 0; i < from.count; i++)
        places[digit_of(from.items[i], of_line, shift) + 1]++;
    for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
        places[digit] += places[digit - 1];
    for (size_t i = 0; i < from.count; i++)
        spare->items[places[digit_of(from.items[i], of_line, shift)]++] = from.items[i];
    spare->count = from.count;
    *hits = *spare;
    *spare = from;
}

bool hits_sort(struct match_context *context, hit_list *hits, hit_list *spare)
{
    struct hit all_bits = {0};
    bool sorted = true;
    for (size_t i = 0; i < hits->count; i++) {
        all_bits.line_end |= hits->items[i].line_end;
        all_bits.pattern |= hits->items[i].pattern;
        sorted &= i == 0 || precedes(hits->items[i - 1], hits->items[i]);
    }
    if (sorted)
        return true;
    if (!context_got(context, VECTOR_RESERVE(spare, hits->count)))
        return false;
    for (unsigned shift = 0; all_bits.pattern; shift += DIGIT_BITS, all_bits.pattern >>= DIGIT_BITS)
        sort_by_digit(hits, spare, false, shift);
    for (unsigned shift = 0; all_bits.line_end;
         shift += DIGIT_BITS, all_bits.line_end >>= DIGIT_BITS)
        sort_by_digit(hits, spare, true, shift);
    size_t kept = 1;
    for (size_t i = 1; i < hits->count; i++)
        if (precedes(hits->items[kept - 1], hits->items[i]))
            hits->items[kept++] = hits->items[i];
    hits->count = kept;
    return true;
}
