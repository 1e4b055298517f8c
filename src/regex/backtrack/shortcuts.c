/* Work that a program can be spared: ways out of a split that the next byte rules out, characters
   that a run would give back in vain, and captures that need no undoing. */
#include "regex/backtrack/first_bytes.h"

static const struct byteset *guard_from(struct arena *arena, const struct outlook *outlook)
{
    if (outlook->unknown)
        return NULL;
    struct byteset *guard = ARENA_NEW(arena, struct byteset, 1);
    *guard = outlook->bytes;
    return guard;
}

static const struct byte_test *test_for(struct arena *arena, const struct byteset *bytes)
{
    struct byte_test *test = ARENA_NEW(arena, struct byte_test, 1);
    *test = byte_test_for(bytes);
    return test;
}

static void guard_split(struct arena *arena, struct scout *scout, struct op *split)
{
    for (size_t way = 0; way < 2; way++) {
        struct outlook outlook = scout_glance(scout, way == 0 ? split->next : split->other);
        split->guards[way] = guard_from(arena, &outlook);
    }
    split->commits = scout->program->options.perl && split->other->kind == OP_MATCH;
}

/* The star of x*? may pass over a character only if what follows x*? cannot start with it. */
static void confine_lazy_star(struct arena *arena, struct scout *scout, struct op *star)
{
    struct outlook outlook = scout_glance(scout, star->next->next);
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
    struct outlook outlook = scout_glance(scout, run->next);
    if (run->lazy)
        confine_lazy_star(arena, scout, run);
    else if (!outlook.unknown && !byteset_overlaps(&outlook.bytes, &run->set->first_bytes))
        run->possessive = true;
    else if (!outlook.unknown)
        run->follows = test_for(arena, &outlook.bytes);
    if (!run->set->stops) {
        struct byteset stops = bytes_outside(run->set);
        run->set->stops = test_for(arena, &stops);
    }
}

/* A capture that is made at most once on any path, and always before it is read, needs no undoing:
   going back to a choice before it means making it again. */
static void spare_saving(struct arena *arena, struct backtrack_program *program)
{
    struct op *end = program->ops + program->op_count;
    size_t *makers = ARENA_NEW(arena, size_t, program->slot_count);
    for (const struct op *op = program->ops; op < end; op++)
        if (op->kind == OP_OPEN)
            makers[op->slot] += op->in_loop ? 2 : 1;
    uint64_t read_first = program->live[program->entry - program->ops];
    for (struct op *op = program->ops; op < end; op++)
        if ((op->kind == OP_OPEN || op->kind == OP_CLOSE) && op->slot != SLOT_MATCH)
            op->unsaved = makers[op->slot] == 1 && !(read_first & live_value(op->slot));
}

void backtrack_add_shortcuts(struct arena *arena, struct backtrack_program *program)
{
    struct scout scout = scout_new(arena, program);
    backtrack_plan_starts(&scout);
    spare_saving(arena, program);
    for (struct op *op = program->ops; op < program->ops + program->op_count; op++) {
        if (op->kind == OP_SPLIT)
            guard_split(arena, &scout, op);
        else if (op->kind == OP_RUN || op->kind == OP_STAR)
            tune_run(arena, &scout, op);
    }
}
