/* Hits come as a few long runs that are nearly in order, so merging runs sorts them in a few
   passes. */
#include "regex/match/part.h"

enum { NEARBY = 8 };

static bool precedes(struct hit a, struct hit b)
{
    return a.line_end != b.line_end ? a.line_end < b.line_end : a.pattern < b.pattern;
}

/* An insertion sort of neighbouring hits of one line, which makes the runs longer. */
static void sort_nearby(struct hit *hits, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct hit hit = hits[i];
        size_t at = i;
        for (; at && i - at < NEARBY && hits[at - 1].line_end == hit.line_end &&
               precedes(hit, hits[at - 1]);
             at--)
            hits[at] = hits[at - 1];
        hits[at] = hit;
    }
}

static size_t run_end(const hit_list *hits, size_t at)
{
    while (at + 1 < hits->count && !precedes(hits->items[at + 1], hits->items[at]))
        at++;
    return at < hits->count ? at + 1 : at;
}

static void merge_runs(const hit_list *from, struct hit *to)
{
    for (size_t left = 0; left < from->count;) {
        size_t middle = run_end(from, left);
        size_t end = run_end(from, middle);
        for (size_t right = middle; left < middle || right < end;) {
            bool take_right =
                left == middle || (right < end && precedes(from->items[right], from->items[left]));
            *to++ = from->items[take_right ? right++ : left++];
        }
        left = end;
    }
}

bool hits_sort(struct match_context *context, hit_list *hits, hit_list *spare)
{
    sort_nearby(hits->items, hits->count);
    while (run_end(hits, 0) < hits->count) {
        if (!context_got(context, VECTOR_RESERVE(spare, hits->count)))
            return false;
        merge_runs(hits, spare->items);
        spare->count = hits->count;
        hit_list merged = *spare;
        *spare = *hits;
        *hits = merged;
    }
    size_t kept = 0;
    for (size_t i = 0; i < hits->count; i++)
        if (!kept || precedes(hits->items[kept - 1], hits->items[i]))
            hits->items[kept++] = hits->items[i];
    hits->count = kept;
    return true;
}
