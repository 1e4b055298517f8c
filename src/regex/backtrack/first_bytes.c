#include "regex/backtrack/first_bytes.h"

#include <string.h>

enum { GLANCE = 64 };

struct scout scout_new(struct arena *arena, struct backtrack_program *program)
{
    return (struct scout){
        .program = program,
        .sightings = ARENA_NEW(arena, struct sighting, program->op_count),
        .seen = ARENA_NEW(arena, const struct op *, 2 * program->op_count),
    };
}

static void scout_begin(struct scout *scout)
{
    scout->round++;
    scout->count = scout->done = 0;
}

static struct sighting *sighting_of(const struct scout *scout, const struct op *op)
{
    return &scout->sightings[op - scout->program->ops];
}

static void scout_keep(struct scout *scout, const struct op *op)
{
    struct sighting *sighting = sighting_of(scout, op);
    if (sighting->seen != scout->round) {
        sighting->seen = scout->round;
        scout->seen[scout->count++] = op;
    }
}

static void scout_add(struct scout *scout, const struct op *op)
{
    struct sighting *sighting = sighting_of(scout, op);
    if (sighting->first_entered < scout->first_round)
        sighting->first_entered = scout->round;
    sighting->last_entered = scout->round;
    scout_keep(scout, op);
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

void scout_start(struct scout *scout, const struct op *op)
{
    scout_begin(scout);
    scout->first_round = scout->round;
    scout_add(scout, op);
}

struct outlook scout_look(struct scout *scout)
{
    return scout_finish(scout, SIZE_MAX);
}

void scout_advance(struct scout *scout)
{
    size_t count = scout->count;
    const struct op **before = scout->seen + scout->program->op_count;
    memcpy(before, scout->seen, count * sizeof(const struct op *));
    scout_begin(scout);
    for (size_t i = 0; i < count; i++) {
        const struct op *op = before[i];
        const struct sighting *sighting = sighting_of(scout, op);
        bool counts = op->kind == OP_RUN;
        if (op->kind == OP_STAR || (counts && scout->round - sighting->last_entered < op->max))
            scout_keep(scout, op);
        if (op->kind == OP_BYTE || op->kind == OP_SET ||
            (counts && scout->round - sighting->first_entered >= op->min))
            scout_add(scout, op->next);
    }
}

struct outlook scout_glance(struct scout *scout, const struct op *op)
{
    scout_start(scout, op);
    return scout_finish(scout, GLANCE);
}

struct byteset bytes_outside(const struct matchset *set)
{
    struct byteset bytes = {0};
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        if (set->verdicts[byte] != VERDICT_IN)
            byteset_add(&bytes, (uint8_t)byte);
    return bytes;
}
