#include <string.h>

#include "draw.h"

enum { ENUMERATED_ONE_IN = 10, COMMAND_ONE_IN = 25, LARGEST_KIB = 700 };

const char *const shape_names[SHAPE_COUNT] = {"any", "groups", "control", "rules"};

static enum syntax syntax_of(char letter)
{
    return (enum syntax)(strchr(SYNTAX_LETTERS, letter) - SYNTAX_LETTERS);
}

/* Only the mixes that the command line can ask for, so that any failure has a shell command. */
static void draw_options(struct trial *trial, struct random *random)
{
    const struct scope *scope = trial->scope;
    struct dialect *dialect = &trial->dialect;
    dialect->syntax = syntax_of(scope->syntaxes[random_below(random, strlen(scope->syntaxes))]);
    if (strchr(scope->syntaxes, 'E') && scope->shape == SHAPE_ANY && random_one_in(random, 4))
        dialect->syntax = SYNTAX_EXTENDED;
    trial->raw = scope->foreign || random_one_in(random, 4);
    trial->terminator = !scope->foreign && random_one_in(random, 12) ? 0 : '\n';
    dialect->encoding = random_one_in(random, 3) ? ENCODING_BYTES
                        : trial->raw             ? ENCODING_UTF8_STRICT
                                                 : ENCODING_UTF8;
    trial->keeps_edges = trial_has_crlf(trial) && random_one_in(random, 25);
    dialect->null_data = !trial->terminator;
    dialect->ignore_case = random_one_in(random, 4);
    dialect->whole_lines = random_one_in(random, 10);
    dialect->whole_words = random_one_in(random, 6) && !(scope->foreign && dialect->whole_lines);
}

static enum shape draw_shape(const struct trial *trial, struct random *random)
{
    enum syntax syntax = trial->dialect.syntax;
    if (trial->scope->foreign || syntax == SYNTAX_FIXED || syntax == SYNTAX_AUGMENTED)
        return SHAPE_ANY;
    if (random_one_in(random, 30) && !trial->scope->brief)
        return SHAPE_RULES;
    if (random_one_in(random, 4) && syntax == SYNTAX_PERL)
        return SHAPE_CONTROL;
    return random_one_in(random, syntax == SYNTAX_PERL ? 3 : 8) ? SHAPE_GROUPS : SHAPE_ANY;
}

/* Each line once, and often many more, among few or many lines of filler. */
static void draw_order(struct drawing *drawing)
{
    struct trial *trial = drawing->trial;
    struct random *random = drawing->random;
    uint32_t most = drawing->weight > HEAVY ? 4 : random_one_in(random, 12) ? LARGEST_KIB : 24;
    if (drawing->shape == SHAPE_RULES && drawing->weight > HEAVY && random_one_in(random, 4))
        most = 100; /* a set learns from its input */
    bool large = random_one_in(random, 5) && !trial->scope->brief;
    size_t size = large ? (size_t)1024 * random_scale(random, most) : 0;
    uint32_t sparsity = random_scale(random, 300);
    for (uint32_t i = 0; i < trial->line_count; i++)
        ARENA_PUSH(drawing->arena, trial->order, trial->order_count, i);
    for (size_t total = 0; total < size;) {
        uint32_t line = random_below(random, random_one_in(random, sparsity) ? trial->line_count
                                                                             : FILLER_LINES);
        ARENA_PUSH(drawing->arena, trial->order, trial->order_count, line);
        total += trial->lines[line].size + 1;
    }
    for (size_t i = trial->order_count; i > 1; i--) {
        size_t other = random_below(random, i);
        uint32_t line = trial->order[i - 1];
        trial->order[i - 1] = trial->order[other];
        trial->order[other] = line;
    }
}

static struct tuning draw_tuning(struct random *random)
{
    struct tuning tuning = tuning_default();
    enum isa isa = random_below(random, ISA_COUNT);
    if (isa_available(isa))
        tuning.isa = isa;
    tuning.eager = !random_one_in(random, 3);
    uint32_t off_in_four = random_below(random, 3);
    for (unsigned path = 1; path & FAST_ALL; path <<= 1)
        if (random_below(random, 4) < off_in_four)
            tuning.off |= path;
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        if (random_one_in(random, 3))
            tuning.fixed[choice] = (uint8_t)random_scale(random, 5);
    return tuning;
}

/* The oracles find empty matches by trying each place alone, which PCRE2's JIT cannot. */
static bool has_clear_empty_matches(const struct trial *trial)
{
    for (size_t i = 0; i < trial->tree_count; i++)
        if (trial->trees[i].start_option)
            return false;
    return !trial_any(trial, node_minds_start) && !trial_any(trial, node_is_call);
}

static struct setup draw_setup(const struct trial *trial, struct random *random)
{
    static const size_t caches[] = {1, 1, 64 << 10, 0};
    struct setup setup = setup_plain(1U << ASK_LINES);
    for (enum question question = ASK_NARROW; question <= ASK_PIECES; question++)
        if (random_one_in(random, question == ASK_SPANS ? 2 : 4))
            setup.questions |= 1U << question;
    if (random_one_in(random, 2))
        setup.groups = (unsigned)random_next(random);
    setup.wants_empty = random_one_in(random, 16) && has_clear_empty_matches(trial);
    if (random_one_in(random, 3))
        setup.engine = random_one_in(random, 2) ? ENGINE_FOLLOW : ENGINE_DERIVATIVE;
    if (setup.engine == ENGINE_FOLLOW && trial_any(trial, node_is_boolean))
        setup.engine = ENGINE_AUTO;
    setup.cache_size = RANDOM_PICK(random, caches);
    setup.tuning = draw_tuning(random);
    setup.seed = random_next(random);
    setup.blocks = random_one_in(random, 2) ? 1 : random_scale(random, 40);
    setup.sparsity = random_one_in(random, 2) ? 1 : random_scale(random, 30);
    setup.litter = !random_one_in(random, 4);
    setup.hides_ascii = random_one_in(random, 3);
    return setup;
}

static struct setup draw_command_setup(const struct trial *trial, struct random *random)
{
    static const enum question questions[] = {ASK_LINES,   ASK_COUNT, ASK_SPANS,
                                              ASK_INVERSE, ASK_WHICH, ASK_GROUPS};
    enum { OWN_QUESTIONS = 2 };
    struct setup setup = draw_setup(trial, random);
    setup.by_command = true;
    size_t known = COUNT_OF(questions) - (trial->scope->foreign ? OWN_QUESTIONS : 0);
    setup.questions = 1U << questions[random_below(random, known)];
    setup.wants_empty = false;
    setup.sparsity = 1;
    setup.piped = random_one_in(random, 3);
    setup.threads = random_between(random, 1, 4);
    setup.tuning.buffer_size = random_one_in(random, 4) ? 0 : 15 + random_scale(random, 30000);
    return setup;
}

/* The more a run costs, the fewer there are. */
static size_t count_setups(const struct drawing *drawing)
{
    const struct trial *trial = drawing->trial;
    size_t size = 0;
    for (size_t i = 0; i < trial->order_count; i++)
        size += trial->lines[trial->order[i]].size + 1;
    if (drawing->weight > 100 * (uint64_t)HEAVY)
        return 2;
    return size * (drawing->weight + 20) > 1000000 ? 3 : MOST_SETUPS - 1;
}

static void draw_setups(struct drawing *drawing)
{
    struct trial *trial = drawing->trial;
    struct random *random = drawing->random;
    const struct scope *scope = trial->scope;
    if (scope->foreign || scope->brief) {
        trial->setups[0] = (scope->foreign ? draw_command_setup : draw_setup)(trial, random);
        trial->setups[0].questions |= scope->foreign ? 0 : 1U << ASK_GROUPS;
        trial->setup_count = 1;
        return;
    }
    for (size_t count = count_setups(drawing); trial->setup_count < count;)
        trial->setups[trial->setup_count++] = draw_setup(trial, random);
    /* What users get, and the same with every fast path forced. */
    for (size_t i = 0; i < 2; i++) {
        trial->setups[i].engine = ENGINE_AUTO;
        trial->setups[i].tuning = tuning_default();
        trial->setups[i].tuning.eager = i;
        if (drawing->shape == SHAPE_RULES)
            trial->setups[i].questions |= 1U << ASK_WHICH | 1U << ASK_SPANS;
    }
    if (random_one_in(random, COMMAND_ONE_IN / (drawing->shape == SHAPE_GROUPS ? 3 : 1)) &&
        scope->command)
        trial->setups[trial->setup_count++] = draw_command_setup(trial, random);
}

/* The syntaxes of the scope take turns, each with its own count of patterns. */
static void enumerate(struct drawing *drawing, uint64_t turn)
{
    struct trial *trial = drawing->trial;
    char letters[sizeof SYNTAX_LETTERS];
    size_t count = 0;
    for (const char *letter = SYNTAX_LETTERS; *letter; letter++)
        if (*letter != 'F' && strchr(trial->scope->syntaxes, *letter))
            letters[count++] = *letter;
    if (!count)
        return;
    trial->dialect.syntax = syntax_of(letters[turn % count]);
    trial->dialect.whole_words &= !trial->scope->foreign;
    enumerate_case(drawing, turn / count);
}

void trial_draw(struct trial *trial, struct arena *arena, const struct scope *scope,
                uint64_t number)
{
    struct random random = random_stream(scope->seed, number);
    struct drawing drawing = {.trial = trial, .arena = arena, .random = &random};
    *trial = (struct trial){.scope = scope, .number = number};
    draw_options(trial, &random);
    if (scope->enumerate ||
        (!scope->brief && scope->shape == SHAPE_ANY && number % ENUMERATED_ONE_IN == 0))
        enumerate(&drawing, scope->enumerate ? number : number / ENUMERATED_ONE_IN);
    if (!trial->tree_count) {
        drawing.shape = scope->shape == SHAPE_ANY ? draw_shape(trial, &random) : scope->shape;
        draw_palette(&drawing);
        draw_patterns(&drawing);
        draw_lines(&drawing);
    }
    draw_order(&drawing);
    draw_setups(&drawing);
}
