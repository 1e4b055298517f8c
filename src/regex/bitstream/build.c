#include <string.h>

#include "regex/bitstream/program.h"

enum { ALL = 0, CLASS_PASSES = 4, STAR_PASSES = 2, MOST_DEPTH = 32 };

/* Sets of sides, as the bits of one row of an assertion's contexts. */
enum {
    EDGE = 1 << SIDE_EDGE,
    WORD = 1 << SIDE_WORD,
    OTHER = 1 << SIDE_OTHER,
    ANY_SIDE = EDGE | WORD | OTHER,
};

struct stream_builder {
    struct arena *arena;
    const struct symbol_map *map;
    struct stream_program *program;
    size_t step_passes, mask_passes;
    size_t rounds_around; /* the repeats around here that may run more than once */
    bool too_large, uncuttable;
};

static uint32_t add_mask(struct stream_builder *builder, struct mask mask)
{
    struct stream_program *program = builder->program;
    for (uint32_t i = 0; i < program->mask_count; i++) {
        const struct mask *known = &program->masks[i];
        if (known->kind == mask.kind && known->a == mask.a && known->b == mask.b &&
            known->shift == mask.shift && !memcmp(&known->bytes, &mask.bytes, sizeof mask.bytes))
            return i;
    }
    builder->too_large |= program->mask_count == STREAM_MOST_MASKS;
    if (builder->too_large)
        return ALL;
    builder->mask_passes += mask.kind == MASK_CLASS || mask.kind == MASK_CRLF_END
                                ? CLASS_PASSES
                                : mask.kind != MASK_ALL;
    ARENA_PUSH(builder->arena, program->masks, program->mask_count, mask);
    return (uint32_t)program->mask_count - 1;
}

static uint32_t combine(struct stream_builder *builder, enum mask_kind kind, uint32_t a, uint32_t b)
{
    if (kind == MASK_AND && (a == ALL || b == ALL))
        return a == ALL ? b : a;
    return add_mask(builder, (struct mask){.kind = kind, .a = a, .b = b});
}

static uint32_t after_byte(struct stream_builder *builder, uint8_t byte)
{
    struct mask mask = {.kind = MASK_CLASS};
    byteset_add(&mask.bytes, byte);
    return add_mask(builder, mask);
}

static uint32_t line_starts(struct stream_builder *builder)
{
    return after_byte(builder, builder->map->rules.terminator);
}

static uint32_t line_ends(struct stream_builder *builder)
{
    if (builder->map->rules.crlf)
        return combine(builder, MASK_CRLF_END, 0, 0);
    return combine(builder, MASK_AHEAD, line_starts(builder), 0);
}

static uint32_t after_class(struct stream_builder *builder, struct byteset bytes)
{
    const struct text_rules *rules = &builder->map->rules;
    bits_clear(bytes.bits, rules->terminator);
    builder->program->may_split_crlf |= rules->crlf && byteset_has(&bytes, '\r');
    if (byteset_size(&bytes) == 255)
        return combine(builder, MASK_NOT, line_starts(builder), 0);
    return add_mask(builder, (struct mask){.kind = MASK_CLASS, .bytes = bytes});
}

/* Where the last `length` bytes are all of the class. */
static uint32_t after_run(struct stream_builder *builder, uint32_t class, uint32_t length)
{
    if (length == 1)
        return class;
    uint32_t half = 1U << bits_highest(length - 1);
    uint32_t run = after_run(builder, class, half);
    return add_mask(builder,
                    (struct mask){.kind = MASK_AND, .a = run, .b = run, .shift = length - half});
}

/* Where what stands before the offset, or with `ahead` after it, is one of `sides`. */
static uint32_t beside(struct stream_builder *builder, unsigned sides, bool ahead)
{
    if (sides == ANY_SIDE)
        return ALL;
    if (sides & OTHER)
        return combine(builder, MASK_NOT, beside(builder, sides ^ ANY_SIDE, ahead), 0);
    if (sides == (EDGE | WORD))
        return combine(builder, MASK_OR, beside(builder, EDGE, ahead),
                       beside(builder, WORD, ahead));
    if (sides == EDGE)
        return ahead ? line_ends(builder) : line_starts(builder);
    uint32_t word = after_class(builder, symbol_bytes_of(builder->map, builder->map->rules.word));
    return ahead ? combine(builder, MASK_AHEAD, word, 0) : word;
}

static uint32_t in_contexts(struct stream_builder *builder, unsigned contexts)
{
    uint32_t mask = UINT32_MAX;
    for (unsigned afters = 1; afters <= ANY_SIDE; afters++) {
        unsigned befores = 0;
        for (unsigned side = 0; side < SIDE_COUNT; side++)
            befores |= (contexts >> side * SIDE_COUNT & ANY_SIDE) == afters ? 1U << side : 0;
        if (!befores)
            continue;
        uint32_t before = beside(builder, befores, false);
        uint32_t both = combine(builder, MASK_AND, before, beside(builder, afters, true));
        mask = mask == UINT32_MAX ? both : combine(builder, MASK_OR, mask, both);
    }
    return contexts ? mask : combine(builder, MASK_NOT, ALL, 0);
}

static void add_step(struct stream_builder *builder, struct path *path, struct step step)
{
    builder->step_passes += step.kind == STEP_STAR ? STAR_PASSES : 1;
    builder->too_large |= builder->step_passes > STREAM_MOST_PASSES;
    if (step.kind == STEP_STAR) {
        step.star = (uint32_t)builder->program->star_count++;
        builder->uncuttable |= builder->rounds_around || step.star >= STREAM_MOST_STARS;
    }
    ARENA_PUSH(builder->arena, path->steps, path->count, step);
}

static void add_move(struct stream_builder *builder, struct path *path, enum step_kind kind,
                     uint32_t class, uint32_t length)
{
    uint32_t mask = after_run(builder, class, length);
    add_step(builder, path, (struct step){.kind = kind, .mask = mask, .shift = length});
}

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* The optional part may read 1, 2, 4 ... bytes, which together make any number up to their sum. */
static void add_run(struct stream_builder *builder, struct path *path, const struct charset *set,
                    uint32_t min, uint32_t max)
{
    uint32_t class = after_class(builder, symbol_bytes_of(builder->map, set));
    for (uint32_t left = min; left; left -= least(left, STREAM_LONGEST_SHIFT))
        add_move(builder, path, STEP_READ, class, least(left, STREAM_LONGEST_SHIFT));
    if (max == EXPR_UNBOUNDED) {
        add_move(builder, path, STEP_STAR, class, 1);
        return;
    }
    for (uint32_t reach = 0, length; min + reach < max; reach += length) {
        length = least(least(reach + 1, max - min - reach), STREAM_LONGEST_SHIFT);
        add_move(builder, path, STEP_MAY_READ, class, length);
    }
}

static void add_expr(struct stream_builder *builder, struct path *path, const struct expr *expr,
                     size_t depth);

static void add_branches(struct stream_builder *builder, struct path *path, const struct expr *expr,
                         size_t depth)
{
    struct path *paths = ARENA_NEW(builder->arena, struct path, expr->count);
    struct step step = {.kind = STEP_UNION, .paths = paths, .path_count = expr->count};
    size_t before = builder->step_passes;
    bool cycles = expr->kind == EXPR_REPEAT && expr->max > 1;
    builder->uncuttable |= cycles && expr->max == EXPR_UNBOUNDED;
    builder->rounds_around += cycles;
    for (size_t i = 0; i < expr->count; i++) {
        add_expr(builder, &paths[i], expr->children[i], depth + 1);
        builder->step_passes++;
    }
    builder->rounds_around -= cycles;
    if (expr->kind == EXPR_REPEAT) {
        step.kind = STEP_REPEAT;
        step.min = expr->min;
        step.max = expr->max;
        size_t rounds = (size_t)expr->min + least(expr->max - expr->min, 2);
        builder->step_passes = before + rounds * (builder->step_passes - before);
    }
    add_step(builder, path, step);
}

/* A cycle goes round once for each turn, but a star crosses a run at once. So (a|B)* is run as
   a*(Ba*)*. NULL if `expr` is no such loop. */
static const struct expr *unrolled_loop(struct arena *arena, const struct expr *expr)
{
    const struct expr *body = expr->kind == EXPR_REPEAT ? expr->children[0] : NULL;
    if (!body || body->kind != EXPR_UNION || expr->max != EXPR_UNBOUNDED || expr->min > 1)
        return NULL;
    const struct expr **others = ARENA_NEW(arena, const struct expr *, body->count);
    const struct expr *run = NULL;
    size_t count = 0;
    for (size_t i = 0; i < body->count; i++)
        if (!run && body->children[i]->kind == EXPR_SET)
            run = expr_repeat(arena, body->children[i], 0, EXPR_UNBOUNDED);
        else
            others[count++] = body->children[i];
    if (!run)
        return NULL;
    const struct expr *turn =
        expr_pair(arena, EXPR_CONCAT, expr_list(arena, EXPR_UNION, others, count), run);
    const struct expr *parts[] = {body, run, expr_repeat(arena, turn, 0, EXPR_UNBOUNDED)};
    return expr_list(arena, EXPR_CONCAT, parts + 1 - expr->min, 2 + expr->min);
}

static void add_expr(struct stream_builder *builder, struct path *path, const struct expr *expr,
                     size_t depth)
{
    builder->program->depth = depth > builder->program->depth ? depth : builder->program->depth;
    builder->too_large |= depth > MOST_DEPTH;
    if (builder->too_large)
        return;
    const struct expr *unrolled = unrolled_loop(builder->arena, expr);
    expr = unrolled ? unrolled : expr;
    if (!expr->symbols) {
        uint32_t mask = in_contexts(builder, expr->nullable);
        if (mask != ALL)
            add_step(builder, path, (struct step){.kind = STEP_READ, .mask = mask});
    } else if (expr->kind == EXPR_SET) {
        add_run(builder, path, expr->set, 1, 1);
    } else if (expr->kind == EXPR_CONCAT) {
        for (size_t i = 0; i < expr->count; i++)
            add_expr(builder, path, expr->children[i], depth);
    } else if (expr->kind == EXPR_REPEAT && expr->children[0]->kind == EXPR_SET) {
        add_run(builder, path, expr->children[0]->set, expr->min, expr->max);
    } else {
        add_branches(builder, path, expr, depth);
    }
}

static void find_strings(const struct stream_builder *builder, const struct path *path)
{
    uint8_t *value = ARENA_NEW(builder->arena, uint8_t, 2 * (path->count + sizeof(uint64_t)));
    uint8_t *loose = value + path->count + sizeof(uint64_t);
    for (size_t i = path->count, size = 0; i-- > 0;) {
        struct step *step = &path->steps[i];
        for (size_t k = 0; k < step->path_count; k++)
            find_strings(builder, &step->paths[k]);
        const struct mask *mask = &builder->program->masks[step->mask];
        bool is_byte = step->kind == STEP_READ && step->shift == 1 && mask->kind == MASK_CLASS &&
                       byteset_size(&mask->bytes);
        loose[i] = is_byte ? byteset_loose_bits(&mask->bytes) : 0;
        value[i] = (uint8_t)byteset_next(&mask->bytes, 0) | loose[i];
        is_byte &= byteset_size(&mask->bytes) == 1U << __builtin_popcount(loose[i]);
        size = is_byte ? size + (size < STREAM_LONGEST_STRING) : 0;
        step->string_size = (uint32_t)size;
        step->value = value + i;
        step->loose = loose + i;
    }
}

/* The most bytes that a match reads other than by stars. */
static size_t reach_of(const struct path *path)
{
    size_t reach = 0;
    for (const struct step *step = path->steps; step < path->steps + path->count; step++) {
        size_t most = step->shift;
        for (size_t i = 0; i < step->path_count; i++) {
            size_t inner = reach_of(&step->paths[i]);
            most = inner > most ? inner : most;
        }
        reach += most * (step->kind == STEP_REPEAT ? step->max : 1);
    }
    return reach;
}

const struct stream_program *streams_build(struct arena *arena, const struct expr *expr,
                                           const struct symbol_map *map)
{
    if (map->narrowing == NARROWING_TOO_WIDE)
        return NULL;
    struct stream_program *program = ARENA_NEW(arena, struct stream_program, 1);
    struct stream_builder builder = {.arena = arena, .map = map, .program = program};
    program->terminator = map->rules.terminator;
    program->may_split_crlf = map->rules.crlf && expr->nullable;
    add_mask(&builder, (struct mask){.kind = MASK_ALL});
    add_expr(&builder, &program->path, expr, 0);
    if (builder.too_large)
        return NULL;
    find_strings(&builder, &program->path);
    program->passes = builder.step_passes + builder.mask_passes;
    size_t overlap = builder.uncuttable ? 0 : bits_words(reach_of(&program->path) + 2);
    program->overlap = overlap <= STREAM_WIDEST_OVERLAP ? overlap : 0;
    program->tests = ARENA_NEW(arena, struct byte_test, program->mask_count);
    for (size_t i = 0; i < program->mask_count; i++)
        if (program->masks[i].kind == MASK_CLASS)
            program->tests[i] = byte_test_for(&program->masks[i].bytes);
    return program;
}

size_t streams_passes(const struct stream_program *program)
{
    return program->passes;
}

size_t streams_overlap(const struct stream_program *program)
{
    /* A piece is read to a whole word short of its end. */
    return program->overlap ? 64 * (program->overlap + 2) : 0;
}
