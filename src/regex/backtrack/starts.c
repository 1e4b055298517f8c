/* Works out the tests that pass over places where no match of a program can start. */
#include <string.h>

#include "regex/backtrack/first_bytes.h"
#include "regex/prefilter/rarity.h"

/* How far from a place a probe may lie. Both are well within BLOCK_PAD. */
enum { PROBE_REACH = 16, PROBE_REACH_BACK = 64 };

/* A guess at how many in a thousand bytes are in `bytes`. */
static unsigned frequency(const struct byteset *bytes)
{
    static const struct rarity guess;
    return (unsigned)(1000 * rarity_of_set(&guess, bytes));
}

/* The rarest tests offered so far, rarest first. */
struct probe_choice {
    struct {
        int offset;
        struct byteset bytes;
        unsigned frequency;
    } best[MOST_PROBES + 1];
    size_t count;
    bool at_end; /* the end of the line would do too */
};

static void offer_probe(struct probe_choice *choice, int offset, const struct byteset *bytes)
{
    unsigned guess = frequency(bytes);
    size_t at = choice->count;
    for (; at > 0 && choice->best[at - 1].frequency > guess; at--)
        choice->best[at] = choice->best[at - 1];
    choice->best[at].offset = offset;
    choice->best[at].bytes = *bytes;
    choice->best[at].frequency = guess;
    choice->count += choice->count < MOST_PROBES;
}

static void offer_ahead(struct scout *scout, struct probe_choice *choice, const struct op *from)
{
    scout_start(scout, from);
    for (int offset = 0; offset < PROBE_REACH; offset++) {
        struct outlook outlook = scout_look(scout);
        if (offset == 0)
            choice->at_end = outlook.unknown || outlook.ends;
        if (outlook.unknown || (outlook.ends && offset > 0))
            break;
        offer_probe(choice, offset, &outlook.bytes);
        if (!outlook.narrow)
            break;
        scout_advance(scout);
    }
}

/* The text of a look-behind that is a chain of ASCII characters. */
static void offer_chain(struct probe_choice *choice, const struct op *back)
{
    if (back->kind != OP_BACK || back->min > PROBE_REACH_BACK)
        return;
    struct probe_choice with_chain = *choice;
    int offset = -(int)back->min;
    for (const struct op *op = back->next; op->kind != OP_CUT; op = op->next) {
        struct byteset bytes = {0};
        if (op->kind == OP_BYTE && op->byte < 0x80)
            byteset_add(&bytes, op->byte);
        else if ((op->kind == OP_SET || op->kind == OP_RUN) && op->set->narrow)
            bytes = op->set->first_bytes;
        else if (op->kind != OP_ASSERT)
            return;
        for (uint32_t n = op->kind == OP_RUN ? op->min : op->kind != OP_ASSERT; n > 0; n--)
            offer_probe(&with_chain, offset++, &bytes);
    }
    *choice = with_chain;
}

/* Whether a match that starts at `assertion` cannot come just after a word character. */
static bool starts_word(struct scout *scout, const struct op *assertion)
{
    if (assertion->contexts & CONTEXT(SIDE_WORD, SIDE_WORD))
        return false;
    if (!(assertion->contexts & CONTEXTS_AFTER(SIDE_WORD)))
        return true;
    struct outlook outlook = scout_glance(scout, assertion);
    struct byteset others = bytes_outside(scout->program->word);
    return !outlook.unknown && !byteset_overlaps(&outlook.bytes, &others);
}

/* What the assertions at the start of the pattern ask of the bytes before a match. */
static void offer_behind(struct scout *scout, struct probe_choice *choice)
{
    struct backtrack_program *program = scout->program;
    for (const struct op *op = program->entry;; op = op->next) {
        if (op->kind == OP_RESUME ||
            (op->kind == OP_ASSERT && !(op->contexts & ~(unsigned)CONTEXTS_LINE_START))) {
            program->starts.anchored = true;
        } else if (op->kind == OP_ASSERT && starts_word(scout, op)) {
            struct byteset others = bytes_outside(program->word);
            offer_probe(choice, -1, &others);
        } else if (op->kind == OP_PEEK && op->behind && (op->negated || op->set->narrow)) {
            struct byteset bytes = op->negated ? bytes_outside(op->set) : op->set->first_bytes;
            offer_probe(choice, -1, &bytes);
        } else if (op->kind == OP_LOOK && op->behind && !op->negated) {
            offer_chain(choice, op->other);
        } else if (op->kind != OP_OPEN && op->kind != OP_ASSERT && op->kind != OP_PEEK) {
            return;
        }
    }
}

/* Drops the probes that would not pay, and returns how many in a million places pass the rest. */
static unsigned settle(struct probe_choice *choice)
{
    enum { RARE_ENOUGH = 1000, TOO_COMMON = 800 };
    unsigned passing = 1000 * 1000;
    size_t kept = 0;
    while (kept < choice->count && passing > RARE_ENOUGH &&
           choice->best[kept].frequency < TOO_COMMON)
        passing = passing / 1000 * choice->best[kept++].frequency;
    choice->count = kept;
    return passing;
}

/* The star of the x*, x+ or x{n,}, lazy or not, that starts at `op`; or NULL. */
static const struct op *star_at(const struct op *op)
{
    bool counted = op->kind == OP_SET || (op->kind == OP_RUN && op->min == op->max);
    const struct op *star = counted ? op->next : op;
    return star->kind == OP_STAR && (!counted || op->set == star->set) ? star : NULL;
}

/* The back-references that every match has near its start, as in (.)\1 or (\d\d):\1. */
static void find_echoes(struct starts *starts, const struct op *op)
{
    enum { SLOTS = 8 };
    struct span groups[SLOTS] = {0};
    size_t offset = 0;
    for (; offset < PROBE_REACH && starts->echo_count < MOST_PROBES; op = op->next) {
        if (op->kind == OP_BYTE || op->kind == OP_SET) {
            offset++;
        } else if (op->kind == OP_RUN && op->min == op->max) {
            offset += op->min;
        } else if (op->kind == OP_OPEN && op->slot < SLOTS) {
            groups[op->slot] = (struct span){offset, offset};
        } else if (op->kind == OP_CLOSE && op->slot < SLOTS) {
            groups[op->slot].end = offset;
        } else if (op->kind == OP_BACKREF && op->slot < SLOTS &&
                   groups[op->slot].start < groups[op->slot].end) {
            struct span group = groups[op->slot];
            starts->echoes[starts->echo_count++] =
                (struct echo){(uint32_t)group.start, (uint32_t)offset};
            offset += group.end - group.start;
        } else if (op->kind != OP_ASSERT && op->kind != OP_PEEK && op->kind != OP_TURN_START) {
            return;
        }
    }
}

void backtrack_plan_starts(struct scout *scout)
{
    struct starts *starts = &scout->program->starts;
    const struct op *entry = scout->program->entry;
    struct probe_choice choice = {0};
    offer_ahead(scout, &choice, entry);
    offer_behind(scout, &choice);
    unsigned passing = settle(&choice);
    find_echoes(starts, entry);

    const struct op *first = entry;
    while (first->kind == OP_ASSERT || first->kind == OP_PEEK || first->kind == OP_OPEN)
        first = first->next;
    const struct op *star = star_at(first);
    if (star) {
        struct probe_choice after = {0};
        offer_ahead(scout, &after, star->lazy ? star->next->next : star->next);
        starts->run = star->set;
        starts->run_fails_whole = first == entry;
        starts->probes_after_run = settle(&after) < passing / 2;
        choice = starts->probes_after_run ? after : choice;
    }
    starts->at_end = choice.at_end;
    starts->probe_count = choice.count;
    for (size_t i = 0; i < choice.count; i++) {
        starts->probes[i] =
            (struct probe){choice.best[i].offset, byte_test_for(&choice.best[i].bytes)};
        starts->probes_behind |= choice.best[i].offset < 0;
    }
}
