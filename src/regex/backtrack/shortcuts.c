/* First-byte analysis for the backtracker. It rules out ways of a split, places at which a run
   could end, and places at which a match could start. */
#include "regex/backtrack/program.h"

enum {
    FEW_OPS = 64,
    MANY_OPS = 1024,
    PROBE_REACH = 16, /* well within BLOCK_PAD */
};

/* Adds the bytes with which a way from `op` can start, unless it is at the end of the line. False
   if any byte may do, or if that takes more than `fuel` operations to tell. */
static bool add_first_bytes(const struct op *op, struct byteset *bytes, int *fuel)
{
    for (; --*fuel > 0; op = op->next) {
        bool ahead = !op->behind && !op->negated;
        if (op->kind == OP_BYTE) {
            byteset_add(bytes, op->byte);
            return true;
        }
        if (op->kind <= OP_STAR || (op->kind == OP_PEEK && ahead)) {
            byteset_add_all(bytes, &op->set->first_bytes);
            if (op->kind != OP_STAR && (op->kind != OP_RUN || op->min > 0))
                return true;
        } else if (op->kind == OP_ASSERT && !(op->contexts & ~(unsigned)CONTEXTS_LINE_END)) {
            return true;
        } else if (op->kind == OP_ATOMIC || op->kind == OP_CALL || (op->kind == OP_LOOK && ahead)) {
            return add_first_bytes(op->other, bytes, fuel);
        } else if (op->kind == OP_SPLIT || op->kind == OP_TURN_END) {
            if (!add_first_bytes(op->other, bytes, fuel))
                return false;
        } else if (op->kind >= OP_BACK || (op->kind == OP_LOOK && op->has_verbs)) {
            return false;
        }
    }
    return false;
}

static bool find_first_bytes(const struct op *op, int fuel, struct byteset *bytes)
{
    *bytes = (struct byteset){0};
    return add_first_bytes(op, bytes, &fuel);
}

static const struct byte_test *test_for(struct arena *arena, const struct byteset *bytes)
{
    struct byte_test *test = ARENA_NEW(arena, struct byte_test, 1);
    *test = byte_test_for(bytes);
    return test;
}

static void add_stops(struct arena *arena, struct matchset *set)
{
    struct byteset stops = byteset_complement(&set->whole_bytes);
    set->stops = set->stops ? set->stops : test_for(arena, &stops);
}

static void guard_split(struct arena *arena, struct op *split)
{
    for (size_t way = 0; way < 2; way++) {
        struct byteset bytes;
        if (find_first_bytes(way == 0 ? split->next : split->other, FEW_OPS, &bytes)) {
            struct byteset *guard = ARENA_NEW(arena, struct byteset, 1);
            *guard = bytes;
            split->guards[way] = guard;
        }
    }
}

static const struct op *backref_at(const struct op *op)
{
    while (op->kind == OP_ASSERT || op->kind == OP_PEEK)
        op = op->next;
    return op->kind == OP_BACKREF && !op->caseless ? op : NULL;
}

static void tune_run(struct arena *arena, struct op *run)
{
    struct byteset next;
    bool known = find_first_bytes(run->next, FEW_OPS, &next);
    if (known && !byteset_overlaps(&next, &run->set->first_bytes))
        run->possessive = true;
    else if (known)
        run->follows = test_for(arena, &next);
    run->backref = backref_at(run->next);
    add_stops(arena, run->set);
}

/* The bytes for which the only way from `op` is to read one and be at `loop`. */
static struct byteset bytes_back_to(const struct op *loop, const struct op *op, unsigned depth)
{
    enum { DEEPEST = 4 };
    if (op->kind == OP_SET && op->next == loop)
        return op->set->whole_bytes;
    struct byteset bytes = {0};
    for (size_t way = 0; way < 2 && op->kind == OP_SPLIT && depth < DEEPEST; way++) {
        const struct byteset *rival = op->guards[!way];
        struct byteset back = bytes_back_to(loop, way == 0 ? op->next : op->other, depth + 1);
        for (size_t i = 0; rival && i < sizeof bytes.bits / sizeof *bytes.bits; i++)
            bytes.bits[i] |= back.bits[i] & ~rival->bits[i];
    }
    return bytes;
}

/* In most turns of x*? or (?:[^{}]|...)* only one way is open, so a vector scan can skip them. */
static void speed_loop(struct arena *arena, struct op *split)
{
    struct byteset bytes = bytes_back_to(split, split, 0);
    split->backref = backref_at(split->next);
    if (split->backref)
        bytes = bytes_back_to(split, split->other, 1);
    if (byteset_size(&bytes) == 0)
        return;
    struct matchset *set = split->set = ARENA_NEW(arena, struct matchset, 1);
    set->whole_bytes = bytes;
    BYTESET_EACH (byte, &bytes)
        set->verdicts[byte] = VERDICT_IN;
    add_stops(arena, set);
}

/* Keeps the probes that the fewest bytes pass. */
static void offer_probe(struct start_filter *starts, size_t offset, const struct byteset *bytes)
{
    enum { TOO_MANY = 200 };
    size_t size = byteset_size(bytes);
    size_t worst = starts->probe_count;
    for (size_t i = 0; starts->probe_count == MOST_PROBES && i < MOST_PROBES; i++)
        if (starts->probes[i].size > (worst < MOST_PROBES ? starts->probes[worst].size : size))
            worst = i;
    if (size >= TOO_MANY || worst == MOST_PROBES)
        return;
    starts->probe_count += worst == starts->probe_count;
    starts->probes[worst] = (struct start_probe){offset, size, byte_test_for(bytes)};
}

/* Follows the operations that every match has at fixed distances from its start. */
static void find_probes(struct start_filter *starts, const struct op *op)
{
    enum { SLOTS = 8 };
    struct span groups[SLOTS] = {0};
    bool in_bytes = true; /* so far, each character is one byte */
    for (size_t offset = 0, probed = 0; offset < PROBE_REACH; op = op->next) {
        struct byteset bytes;
        if (in_bytes && offset >= probed && find_first_bytes(op, MANY_OPS, &bytes)) {
            /* Where a match can end with the line, no byte is there to be probed. */
            if (offset == 0 || op->kind == OP_BYTE || op->kind == OP_SET) {
                offer_probe(starts, offset, &bytes);
                probed = offset + 1;
            }
        }
        struct span *group = op->kind >= OP_OPEN && op->slot < SLOTS ? &groups[op->slot] : NULL;
        if (op->kind == OP_BYTE || op->kind == OP_SET ||
            (op->kind == OP_RUN && op->min == op->max)) {
            offset += op->kind == OP_RUN ? op->min : 1;
            in_bytes &= op->kind == OP_BYTE || op->set->narrow;
        } else if (op->kind == OP_OPEN && group) {
            *group = (struct span){offset, offset};
        } else if (op->kind == OP_CLOSE && group) {
            group->end = offset;
        } else if (op->kind == OP_BACKREF && group && group->start < group->end &&
                   starts->pair_count < MOST_PROBES) {
            starts->pairs[starts->pair_count++] =
                (struct repeated_pair){(uint32_t)group->start, (uint32_t)offset};
            offset += group->end - group->start;
            in_bytes = false;
        } else if (op->kind != OP_ASSERT && op->kind != OP_PEEK && op->kind != OP_TURN_START) {
            return;
        }
    }
}

/* The star of the x*, x+ or x{n,} that starts at `op`, or NULL. */
static const struct op *star_at(const struct op *op)
{
    bool counted = op->kind == OP_SET || (op->kind == OP_RUN && op->min == op->max);
    const struct op *star = counted && op->next->set == op->set ? op->next : op;
    return star->kind == OP_STAR ? star : NULL;
}

/* Passes over assertions, and the operations that read only ASCII bytes of `allowed` or bytes above
   ASCII. Sets `*reads` if one of them must read a character. */
static const struct op *pass_reads(const struct op *op, const struct byteset *allowed, bool *reads)
{
    for (; op->kind <= OP_STAR || op->kind == OP_ASSERT; op = op->next) {
        struct byteset bytes = op->set ? op->set->first_bytes : (struct byteset){0};
        if (op->kind == OP_BYTE)
            byteset_add(&bytes, op->byte);
        if ((bytes.bits[0] & ~allowed->bits[0]) | (bytes.bits[1] & ~allowed->bits[1]))
            break;
        *reads |= op->kind <= OP_SET || (op->kind == OP_RUN && op->min > 0);
    }
    return op;
}

/* Whether the program opens with a group of word characters, then reads other characters, and then
   refers back to that group, as \b(\w+)\s+\1 does. */
static bool repeats_first_group(const struct backtrack_program *program)
{
    struct byteset others = byteset_complement(&program->word->whole_bytes);
    bool has_word = false;
    bool has_gap = false;
    const struct op *open = program->entry;
    while (open->kind == OP_ASSERT)
        open = open->next;
    if (open->kind != OP_OPEN)
        return false;
    const struct op *close = pass_reads(open->next, &program->word->whole_bytes, &has_word);
    if (close->kind != OP_CLOSE || close->slot != open->slot)
        return false;
    const struct op *copy = pass_reads(close->next, &others, &has_gap);
    return has_word && has_gap && copy->kind == OP_BACKREF && copy->slot == open->slot;
}

static void plan_starts(struct arena *arena, struct backtrack_program *program, bool has_verbs)
{
    struct start_filter *starts = &program->starts;
    const struct op *op = program->entry;
    find_probes(starts, op);
    /* A later start in a leading run can reach no end that the earlier one could not. */
    const struct op *star = star_at(op);
    if (star && !has_verbs)
        starts->run = star->set;
    for (; op->kind == OP_OPEN || op->kind == OP_ASSERT || op->kind == OP_RESUME; op = op->next) {
        starts->anchored |=
            op->kind == OP_RESUME ||
            (op->kind == OP_ASSERT && !(op->contexts & ~(unsigned)CONTEXTS_LINE_START));
        if (op->kind == OP_ASSERT && !(op->contexts & CONTEXT(SIDE_WORD, SIDE_WORD))) {
            add_stops(arena, program->word);
            starts->run = program->word;
            starts->repeats_word = repeats_first_group(program);
        }
    }
    star = star_at(op);
    if (star && star->possessive && !starts->anchored &&
        find_first_bytes(star->next, FEW_OPS, &starts->after_lead))
        starts->lead = star->set;
    if (starts->lead && starts->run &&
        charset_equal(starts->lead->characters, starts->run->characters))
        starts->run = starts->lead;
}

void backtrack_add_shortcuts(struct arena *arena, struct backtrack_program *program, bool has_verbs)
{
    for (size_t i = 0; i < program->op_count; i++) {
        struct op *op = program->ops[i];
        if (op->kind == OP_SPLIT)
            guard_split(arena, op);
        else if (op->kind == OP_RUN || op->kind == OP_STAR)
            tune_run(arena, op);
    }
    for (size_t i = 0; i < program->op_count; i++)
        if (program->ops[i]->kind == OP_SPLIT)
            speed_loop(arena, program->ops[i]);
    plan_starts(arena, program, has_verbs);
}
