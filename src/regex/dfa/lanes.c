/* A DFA step waits for the load before it. Lines are independent, so a block is cut at line ends
   into lanes that step side by side, and their loads overlap. A line end is an ordinary transition:
   the loop is left only for a match, a dead state or an entry that is still unknown. */
#include "regex/dfa/cache.h"

enum {
    LANES = 6,
    LEAST_TO_SPLIT = 128, /* a lane with less left is not worth sharing */
};

struct lane {
    size_t at, end;
    uint32_t entry;
};

struct run {
    struct dfa *dfa;
    const struct scan_kernels *scan;
    const uint8_t *text;
    uint8_t terminator;
    uint64_t *marks;
    struct error *error;
};

/* Steps `count` lanes until one runs out or has an entry with flags. */
static inline __attribute__((always_inline)) void step_together(const struct run *run,
                                                                struct lane *lanes, size_t count)
{
    size_t room = SIZE_MAX;
    for (size_t k = 0; k < count; k++)
        room = lanes[k].end - lanes[k].at < room ? lanes[k].end - lanes[k].at : room;
    const uint8_t *ends[LANES];
    size_t entries[LANES];
#pragma GCC unroll 8
    for (size_t k = 0; k < count; k++) {
        ends[k] = run->text + lanes[k].at + room;
        entries[k] = lanes[k].entry;
    }
    const uint32_t *words = run->dfa->words.items;
    const uint8_t *of_byte = run->dfa->map->of_byte;
    ptrdiff_t i = -(ptrdiff_t)room;
    for (size_t all = 0; i < 0 && all <= DFA_ID; i++) {
        all = 0;
#pragma GCC unroll 8
        for (size_t k = 0; k < count; k++)
            all |= entries[k] = words[entries[k] + of_byte[ends[k][i]]];
    }
    size_t steps = room - (size_t)-i;
    run->dfa->bytes_read += count * steps;
#pragma GCC unroll 8
    for (size_t k = 0; k < count; k++) {
        lanes[k].at += steps;
        lanes[k].entry = (uint32_t)entries[k];
    }
}

static bool work_out(const struct run *run, struct lane *lane)
{
    if (lane->entry & DFA_UNKNOWN) {
        uint32_t symbol = run->dfa->map->of_byte[run->text[lane->at - 1]];
        lane->entry = dfa_work_out(run->dfa, lane->entry & DFA_ID, symbol, run->error);
    }
    return lane->entry != DFA_FAILED;
}

/* A line that has matched, or never can, is read no further. */
static void leave_line(const struct run *run, struct lane *lane)
{
    size_t end = run->scan->line_end(run->text, lane->at - 1, run->terminator);
    if (lane->entry & DFA_MATCHED)
        bits_set(run->marks, end);
    lane->at = end + 1;
}

/* One lane needs only its own state, so it works through flushes and direct steps. */
static bool run_alone(const struct run *run, size_t at, size_t end)
{
    for (struct lane lane = {at, end, DFA_DEAD}; lane.at < end;) {
        if (lane.entry > DFA_ID)
            lane.entry = dfa_start(run->dfa, START_ALL, DFA_LINES, SIDE_EDGE, run->error);
        if (lane.entry == DFA_FAILED)
            return false;
        step_together(run, &lane, 1);
        if (!work_out(run, &lane))
            return false;
        if (lane.entry > DFA_ID)
            leave_line(run, &lane);
    }
    return true;
}

/* Gives the idle lane the second half of the longest one. */
static bool share_work(const struct run *run, struct lane *lanes, struct lane *idle, uint32_t start)
{
    struct lane *most = lanes;
    for (struct lane *lane = lanes; lane < lanes + LANES; lane++)
        most = lane->end - lane->at > most->end - most->at ? lane : most;
    if (most->end - most->at < LEAST_TO_SPLIT)
        return false;
    size_t middle = most->at + (most->end - most->at) / 2;
    size_t cut = run->scan->line_end(run->text, middle, run->terminator) + 1;
    if (cut == most->end)
        cut = run->scan->line_start(run->text, middle, run->terminator);
    if (cut <= most->at)
        return false;
    *idle = (struct lane){cut, most->end, start};
    most->end = cut;
    return true;
}

/* Runs until there is too little left to fill all lanes, or a flush has voided their states. */
static bool run_together(const struct run *run, struct lane *lanes)
{
    struct dfa *dfa = run->dfa;
    uint32_t start = dfa_start(dfa, START_ALL, DFA_LINES, SIDE_EDGE, run->error);
    if (start == DFA_FAILED || dfa->direct_steps_left)
        return start != DFA_FAILED;
    for (size_t k = 0; k < LANES; k++)
        lanes[k].entry = start;
    for (uint64_t flushes = dfa->stats->flushes;;) {
        for (struct lane *lane = lanes; lane < lanes + LANES; lane++)
            if (lane->at == lane->end && !share_work(run, lanes, lane, start))
                return true;
        step_together(run, lanes, LANES);
        for (struct lane *lane = lanes; lane < lanes + LANES; lane++) {
            if (lane->entry <= DFA_ID)
                continue;
            if (dfa->stats->flushes == flushes && !work_out(run, lane))
                return false;
            if (dfa->stats->flushes != flushes) {
                lane->at--;
                continue;
            }
            if (lane->entry > DFA_ID) {
                leave_line(run, lane);
                lane->entry = start;
            }
        }
        if (dfa->stats->flushes != flushes)
            return true;
    }
}

bool dfa_mark_lines(struct dfa *dfa, const struct scan_kernels *scan, const uint8_t *text,
                    struct span lines, bool in_lanes, uint64_t *marks, struct error *error)
{
    const struct run run = {dfa, scan, text, dfa->map->rules.terminator, marks, error};
    if (!in_lanes)
        return run_alone(&run, lines.start, lines.end);
    struct lane lanes[LANES] = {{lines.start, lines.end, 0}};
    for (bool more = true; more;) {
        uint64_t flushes = dfa->stats->flushes;
        if (!run_together(&run, lanes))
            return false;
        /* Each lane reads its current line again, alone, so that none is begun a third time. */
        bool again = dfa->stats->flushes != flushes && !dfa->direct_steps_left;
        more = false;
        for (struct lane *lane = lanes; lane < lanes + LANES; lane++) {
            if (lane->at == lane->end)
                continue;
            size_t start = scan->line_start(text, lane->at, run.terminator);
            lane->at = again ? scan->line_end(text, lane->at, run.terminator) + 1 : lane->end;
            if (!run_alone(&run, start, lane->at))
                return false;
            more |= lane->at < lane->end;
        }
    }
    return true;
}
