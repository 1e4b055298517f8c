/* A DFA step waits for the load before it. Lines are independent, so several step side by side in
   lanes, and their loads overlap.

   A line ends in a sink: when it has matched, cannot match any more, or meets an entry that is
   still unknown. A sink leads only to itself, so a stride of steps needs no branch. Finished lines
   are dropped without a branch too, which matters where most lines finish early. */
#include "regex/dfa/cache.h"

enum {
    LANES = 6,
    STRIDE = 12,       /* bytes */
    QUEUE = 8 * LANES, /* lines in progress */
    TILE = 4096,       /* bytes whose line ends are listed at a time */
};

/* A line in progress. */
struct lane {
    const uint8_t *at;
    size_t end;
    uint32_t id;
};

struct lane_job {
    struct dfa *dfa;
    const struct scan_kernels *scan;
    const uint8_t *text;
    uint64_t *marks;
    struct error *error;
    struct span left; /* the lines not yet begun */
    struct span tile;
    uint16_t *ends; /* of its lines */
    size_t next_end, end_count;
};

static void list_ends(struct lane_job *run)
{
    size_t size = run->left.end - run->tile.end < TILE ? run->left.end - run->tile.end : TILE;
    run->tile = (struct span){run->tile.end, run->tile.end + size};
    uint64_t bits[TILE / 64 + 16];
    run->scan->mark_byte(run->text + run->tile.start, size, run->dfa->map->rules.terminator, bits);
    size_t count = 0;
    for (size_t i = 0; i < bits_words(size); i++) {
        uint64_t word = bits[i];
        do { /* two at a time, since a loop over none or one would be mispredicted */
#pragma GCC unroll 2
            for (size_t turn = 0; turn < 2; turn++, word &= word - 1) {
                run->ends[count] = (uint16_t)(64 * i + bits_lowest(word | UINT64_C(1) << 63));
                count += word != 0;
            }
        } while (word);
    }
    run->next_end = 0;
    run->end_count = count;
}

static inline struct lane next_line(struct lane_job *run, uint32_t start)
{
    while (run->next_end == run->end_count)
        list_ends(run);
    struct lane lane = {run->text + run->left.start, run->tile.start + run->ends[run->next_end++],
                        start};
    run->left.start = lane.end + 1;
    return lane;
}

/* Takes up to `most` steps, working entries out. Returns the last, or DFA_FAILED. */
static uint32_t step_alone(struct dfa *dfa, uint32_t entry, const uint8_t *at, size_t most,
                           struct error *error)
{
    const uint8_t *of_byte = dfa->map->of_byte;
    for (const uint8_t *end = at + most; at < end && entry <= DFA_ID; at++) {
        dfa->bytes_read++;
        entry = dfa_step(dfa, entry, of_byte[*at], error);
    }
    return entry;
}

/* One line needs only its own state, so it works through flushes and direct steps. */
static bool run_alone(const struct lane_job *run, size_t end)
{
    size_t start = run->scan->line_start(run->text, end, run->dfa->map->rules.terminator);
    uint32_t entry = dfa_start(run->dfa, DFA_LINES, SIDE_EDGE, run->error);
    entry = step_alone(run->dfa, entry, run->text + start, end + 1 - start, run->error);
    if (entry != DFA_FAILED && entry & DFA_MATCHED)
        bits_set(run->marks, end);
    return entry != DFA_FAILED;
}

static inline void step_together(const struct dfa *dfa, const struct lane *lanes, uint32_t *entries)
{
    const uint32_t *words = dfa->words.items;
    const uint8_t *of_byte = dfa->map->of_byte;
    uint32_t now[LANES];
#pragma GCC unroll 8
    for (size_t k = 0; k < LANES; k++)
        now[k] = lanes[k].id;
#pragma GCC unroll 1 /* or the compiler would finish one lane before it begins the next */
    for (size_t i = 0; i < STRIDE; i++)
#pragma GCC unroll 8
        for (size_t k = 0; k < LANES; k++)
            now[k] = (words + of_byte[lanes[k].at[i]])[now[k] & DFA_ID];
#pragma GCC unroll 8
    for (size_t k = 0; k < LANES; k++)
        entries[k] = now[k];
}

/* Moves each line on by a stride, and keeps the unfinished lines in `lanes`. A flush voids their
   states, so after a flush each is read again from its start, alone. */
static bool stride(const struct lane_job *run, struct lane *lanes, size_t *count)
{
    struct dfa *dfa = run->dfa;
    uint32_t entries[QUEUE];
    for (size_t i = *count; i % LANES; i++)
        lanes[i] = lanes[0];
    for (size_t i = 0; i < *count; i += LANES)
        step_together(dfa, lanes + i, entries + i);
    dfa->bytes_read += *count * STRIDE;
    uint64_t flushes = dfa->stats->flushes;
    size_t kept = 0;
    size_t i = 0;
    for (; i < *count; i++) {
        struct lane lane = lanes[i];
        uint32_t entry = entries[i];
        if (entry & DFA_UNKNOWN) {
            entry = step_alone(dfa, lane.id, lane.at, STRIDE, run->error);
            if (entry == DFA_FAILED)
                return false;
            if (dfa->stats->flushes != flushes)
                break;
        }
        run->marks[lane.end / 64] |= (uint64_t)(entry / DFA_MATCHED & 1) << lane.end % 64;
        lanes[kept] = (struct lane){lane.at + STRIDE, lane.end, entry};
        kept += entry <= DFA_ID;
    }
    bool flushed = i < *count;
    for (size_t k = 0; flushed && k < *count; k++)
        if ((k < kept || k >= i) && !run_alone(run, lanes[k].end))
            return false;
    *count = flushed ? 0 : kept;
    return true;
}

bool dfa_mark_lines(struct dfa *dfa, const struct scan_kernels *scan, const uint8_t *text,
                    struct span lines, bool in_lanes, uint64_t *marks, struct error *error)
{
    uint16_t ends[TILE + 2];
    struct lane_job run = {dfa,  scan, text, marks, error, lines, {lines.start, lines.start},
                           ends, 0,    0};
    struct lane lanes[QUEUE];
    uint32_t start = 0;
    for (size_t count = 0; count || run.left.start < run.left.end;) {
        if (!count && (start = dfa_start(dfa, DFA_LINES, SIDE_EDGE, error)) == DFA_FAILED)
            return false;
        if (!in_lanes || dfa->direct_steps_left) {
            if (!run_alone(&run, next_line(&run, start).end))
                return false;
            continue;
        }
        while (count < QUEUE && run.left.start < run.left.end)
            lanes[count++] = next_line(&run, start);
        if (!stride(&run, lanes, &count))
            return false;
    }
    return true;
}
