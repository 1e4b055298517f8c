/* What the bytes that can come next say about a program: where a match can start, which ways out
   of a split are worth trying, and which runs need never give a character back. */
#include <string.h>

#include "automata/backtrack_program.h"

enum {
    NEAR = 64,       /* operations that one question about a split or a run may look at */
    PROBE_REACH = 8, /* bytes after the start of a match that may be probed */
    PROBE_REACH_BACK = 64,
};

/* Finds the operations that can consume the next byte. */
struct scout {
    struct backtrack_program *program;
    uint32_t *marks; /* for each operation, the last round that saw it */
    uint32_t round;
    const struct op **seen; /* in this round; those past `done` have not been looked at */
    size_t count, done;
};

struct outlook {
    struct byteset bytes;
    bool unknown; /* any byte may do */
    bool ends;    /* so may the end of the line, where neither guards nor probes are asked */
    bool narrow;  /* every operation found consumes exactly one byte a step */
};

static void scout_begin(struct scout *scout)
{
    scout->round++;
    scout->count = scout->done = 0;
}

static void scout_add(struct scout *scout, const struct op *op)
{
    uint32_t *mark = &scout->marks[op - scout->program->ops];
    if (*mark != scout->round) {
        *mark = scout->round;
        scout->seen[scout->count++] = op;
    }
}

static void look_at(struct scout *scout, const struct op *op, struct outlook *outlook)
{
    bool consumes = op->kind == OP_SET || op->kind == OP_RUN || op->kind == OP_STAR;
    bool peeks = op->kind == OP_PEEK && !op->behind && !op->negated;
    if (op->kind == OP_BYTE) {
        byteset_add(&outlook->bytes, op->byte);
    } else if (consumes || peeks) {
        byteset_add_all(&outlook->bytes, &op->set->first_bytes);
        outlook->narrow &= consumes && op->set->narrow;
        if (op->kind == OP_STAR || (op->kind == OP_RUN && op->min == 0))
            scout_add(scout, op->next);
    } else if (op->kind == OP_ASSERT && !(op->contexts & ~(unsigned)CONTEXTS_LINE_END)) {
        outlook->ends = true;
    } else if (op->kind == OP_ATOMIC || (op->kind == OP_LOOK && !op->behind && !op->negated)) {
        scout_add(scout, op->other);
    } else if (!op->next || op->kind == OP_BACK || op->kind == OP_BACKREF) {
        /* What lies past a cut has no say in which way its scope is matched. */
        outlook->unknown = true;
    } else {
        scout_add(scout, op->next);
        if (op->kind == OP_SPLIT || op->kind == OP_TURN_END)
            scout_add(scout, op->other);
    }
}

static struct outlook scout_finish(struct scout *scout, size_t limit)
{
    struct outlook outlook = {.narrow = true};
    while (scout->done < scout->count && !outlook.unknown) {
        look_at(scout, scout->seen[scout->done++], &outlook);
        outlook.unknown |= scout->done > limit;
    }
    return outlook;
}

static struct outlook outlook_from(struct scout *scout, const struct op *op)
{
    scout_begin(scout);
    scout_add(scout, op);
    return scout_finish(scout, NEAR);
}

static bool overlap(const struct byteset *a, const struct byteset *b)
{
    for (size_t i = 0; i < sizeof a->bits / sizeof *a->bits; i++)
        if (a->bits[i] & b->bits[i])
            return true;
    return false;
}

static struct byteset bytes_outside(const struct matchset *set)
{
    struct byteset bytes = {0};
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        if (set->verdicts[byte] != VERDICT_IN)
            byteset_add(&bytes, (uint8_t)byte);
    return bytes;
}

static const struct byteset *guard_from(struct arena *arena, const struct outlook *outlook)
{
    if (outlook->unknown)
        return NULL;
    struct byteset *guard = ARENA_NEW(arena, struct byteset, 1);
    *guard = outlook->bytes;
    return guard;
}

static void guard_split(struct arena *arena, struct scout *scout, struct op *split)
{
    for (size_t way = 0; way < 2; way++) {
        struct outlook outlook = outlook_from(scout, way == 0 ? split->next : split->other);
        split->guards[way] = guard_from(arena, &outlook);
    }
    split->commits = scout->program->options.perl && split->other->kind == OP_MATCH;
}

/* The star of x*? may pass over a character only if what follows x*? cannot start with it. */
static void confine_lazy_star(struct arena *arena, struct scout *scout, struct op *star)
{
    struct outlook outlook = outlook_from(scout, star->next->next);
    struct matchset *set = ARENA_NEW(arena, struct matchset, 1);
    set->characters = star->set->characters;
    BYTESET_EACH (byte, &star->set->first_bytes) {
        if (!outlook.unknown && !byteset_has(&outlook.bytes, (uint8_t)byte)) {
            set->verdicts[byte] = star->set->verdicts[byte];
            byteset_add(&set->first_bytes, (uint8_t)byte);
        }
    }
    star->set = set;
}

static void tune_run(struct arena *arena, struct scout *scout, struct op *run)
{
    struct outlook outlook = outlook_from(scout, run->next);
    if (run->lazy)
        confine_lazy_star(arena, scout, run);
    else if (!outlook.unknown && !overlap(&outlook.bytes, &run->set->first_bytes))
        run->possessive = true;
    else
        run->follows = guard_from(arena, &outlook);
    if (!run->set->has_stops) {
        struct byteset stops = bytes_outside(run->set);
        run->set->stops = byte_test_for(&stops);
        run->set->has_stops = true;
    }
}

/* A guess at how many in a thousand bytes of a log are in `bytes`. */
static unsigned frequency(const struct byteset *bytes)
{
    unsigned total = 0;
    BYTESET_EACH (byte, bytes) {
        bool small = byte >= 'a' && byte <= 'z';
        bool digit = byte >= '0' && byte <= '9';
        total += byte == ' '                                          ? 100
                 : digit || (small && strchr("aeinorst", (int)byte))  ? 25
                 : small || byte == '.' || byte == ':' || byte == '-' ? 10
                 : byte > ' ' && byte < 0x7F                          ? 2
                 : byte >= 0xC0                                       ? 1
                                                                      : 0;
    }
    return total;
}

/* The rarest tests offered so far, rarest first. */
struct probe_choice {
    struct {
        int offset;
        struct byteset bytes;
        unsigned frequency;
    } best[MOST_PROBES + 1];
    size_t count;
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

/* Moves the scout on by the one byte that its operations consume, the `depth`th of the match. */
static void scout_advance(struct scout *scout, uint32_t depth)
{
    size_t count = scout->count;
    const struct op **before = scout->seen + scout->program->op_count;
    memcpy(before, scout->seen, count * sizeof(const struct op *));
    scout_begin(scout);
    for (size_t i = 0; i < count; i++) {
        const struct op *op = before[i];
        if (op->kind == OP_STAR || op->kind == OP_RUN)
            scout_add(scout, op);
        if (op->kind == OP_BYTE || op->kind == OP_SET || (op->kind == OP_RUN && op->min <= depth))
            scout_add(scout, op->next);
    }
}

static void offer_ahead(struct scout *scout, struct probe_choice *choice)
{
    scout_begin(scout);
    scout_add(scout, scout->program->entry);
    for (int offset = 0; offset < PROBE_REACH; offset++) {
        struct outlook outlook = scout_finish(scout, SIZE_MAX);
        if (offset == 0)
            scout->program->may_start_at_end = outlook.unknown || outlook.ends;
        if (outlook.unknown || (outlook.ends && offset > 0))
            break;
        offer_probe(choice, offset, &outlook.bytes);
        if (!outlook.narrow)
            break;
        scout_advance(scout, (uint32_t)offset + 1);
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
    struct outlook outlook = outlook_from(scout, assertion);
    struct byteset others = bytes_outside(scout->program->word);
    return !outlook.unknown && !overlap(&outlook.bytes, &others);
}

/* What the assertions at the start of the pattern ask of the bytes before a match. */
static void offer_behind(struct scout *scout, struct probe_choice *choice)
{
    struct backtrack_program *program = scout->program;
    for (const struct op *op = program->entry;; op = op->next) {
        if (op->kind == OP_RESUME ||
            (op->kind == OP_ASSERT && !(op->contexts & ~(unsigned)CONTEXTS_LINE_START))) {
            program->anchored = true;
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

static void choose_probes(struct scout *scout)
{
    enum { RARE_ENOUGH = 4, TOO_COMMON = 800 };
    struct probe_choice choice = {0};
    offer_ahead(scout, &choice);
    offer_behind(scout, &choice);
    struct backtrack_program *program = scout->program;
    unsigned passing = 1000;
    for (size_t i = 0; i < choice.count && passing > RARE_ENOUGH; i++) {
        if (choice.best[i].frequency >= TOO_COMMON)
            break;
        program->probes[program->probe_count++] =
            (struct probe){choice.best[i].offset, byte_test_for(&choice.best[i].bytes)};
        program->probes_behind |= choice.best[i].offset < 0;
        passing = passing * choice.best[i].frequency / 1000;
    }
}

/* If the pattern starts with x*, x+ or x{n,}, lazy or not, a later start in the same run of x can
   reach only places that the earlier start has tried. */
static const struct matchset *find_leading_run(const struct op *entry)
{
    bool counted = entry->kind == OP_SET || (entry->kind == OP_RUN && entry->min == entry->max);
    const struct op *star = counted ? entry->next : entry;
    if (star->kind != OP_STAR || (counted && entry->set != star->set))
        return NULL;
    return star->set;
}

void backtrack_add_shortcuts(struct arena *arena, struct backtrack_program *program)
{
    struct scout scout = {
        .program = program,
        .marks = ARENA_NEW(arena, uint32_t, program->op_count),
        .seen = ARENA_NEW(arena, const struct op *, 2 * program->op_count),
    };
    program->leading_run = find_leading_run(program->entry);
    choose_probes(&scout);
    for (struct op *op = program->ops; op < program->ops + program->op_count; op++) {
        if (op->kind == OP_SPLIT)
            guard_split(arena, &scout, op);
        else if (op->kind == OP_RUN || op->kind == OP_STAR)
            tune_run(arena, &scout, op);
    }
}
