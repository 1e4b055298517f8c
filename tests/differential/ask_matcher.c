/* Every buffer that the scanner gets is allocated at the least size that its interface allows, so
   that AddressSanitizer sees any access beyond it. */
#include <string.h>

#include "ask.h"
#include "input/line_rules.h"
#include "random.h"

struct sitting {
    const struct exam *exam;
    const struct setup *setup;
    struct random random;
    struct scanner *scanner;
    struct error error;

    struct block block;
    size_t first_row, end_row; /* of the block */
    size_t base;               /* its offset in the input */
    uint64_t *marks;
    struct asked_groups asked;
    span_list spans, groups;
    hit_list hits;

    answer given[ASK_KINDS];
};

static struct matcher *compile(struct sitting *sitting, const struct setup *setup)
{
    const struct trial *trial = sitting->exam->trial;
    sitting->asked = exam_groups(sitting->exam, setup);
    struct match_options options = {
        .dialect = trial->dialect,
        .terminator = trial->terminator,
        .crlf = trial_has_crlf(trial),
        .engine = setup->engine,
        .cache_size = setup->cache_size,
        .kept = trial->keeps_edges ? EDGE_NUL | EDGE_CR : 0,
        .tuning = setup->tuning,
        .wants_spans = setup_asks(setup, ASK_SPANS) || setup_asks(setup, ASK_GROUPS),
        .wants_empty = setup->wants_empty,
        .wants_which = setup_asks(setup, ASK_WHICH),
        .groups = sitting->asked.items,
        .group_count = sitting->asked.count,
    };
    options.dialect.edges = &line_edges;
    return matcher_new(sitting->exam->patterns, trial->tree_count, &options, &(struct warnings){0},
                       &sitting->error);
}

static struct scanner *new_scanner(const struct matcher *matcher)
{
    struct scanner *scanner = scanner_new(matcher);
    if (!scanner)
        die("out of memory");
    return scanner;
}

static void litter(struct sitting *sitting, uint8_t *padding)
{
    static const uint8_t awkward[] = {'\n', '\r', 0, 'a', 0x80, 0xC3, 0xE2, 0xF0};
    const bytes *input = &sitting->exam->input;
    size_t from = random_below(&sitting->random, input->count);
    for (size_t i = 0; i < BLOCK_PAD; i++, from = from + 1 < input->count ? from + 1 : 0)
        padding[i] = input->items[from];
    if (random_one_in(&sitting->random, 2)) {
        padding[0] = RANDOM_PICK(&sitting->random, awkward);
        padding[BLOCK_PAD - 1] = RANDOM_PICK(&sitting->random, awkward);
    }
}

/* Returns the memory that holds the block. */
static uint8_t *load_block(struct sitting *sitting)
{
    const struct row *rows = sitting->exam->rows.items;
    const struct setup *setup = sitting->setup;
    sitting->base = rows[sitting->first_row].start;
    size_t size = rows[sitting->end_row - 1].end + 1 - sitting->base;
    size_t skew = setup->litter ? random_below(&sitting->random, 16) : 0;
    uint8_t *memory = allocate(skew + size + 2 * (size_t)BLOCK_PAD, 1);
    uint8_t *text = memory + skew + BLOCK_PAD;
    memcpy(text, sitting->exam->input.items + sitting->base, size);
    if (setup->litter) {
        litter(sitting, text - BLOCK_PAD);
        litter(sitting, text + size);
    }
    uint8_t high = 0;
    for (size_t i = 0; i < size; i++)
        high |= text[i];
    sitting->block = (struct block){text, size, high < 0x80 && !setup->hides_ascii};
    return memory;
}

/* What a call must not rely on is set to ones. */
static void prepare_marks(struct sitting *sitting, enum question question)
{
    size_t size = sitting->block.size;
    memset(sitting->marks, sitting->setup->litter ? 0xFF : 0, bits_room(size) * sizeof(uint64_t));
    memset(sitting->marks, 0, bits_words(size) * sizeof(uint64_t));
    if (question == ASK_LINES)
        return;
    for (size_t row = sitting->first_row; row < sitting->end_row; row++)
        if (exam_asks(sitting->exam, sitting->setup, question, row))
            bits_set(sitting->marks, sitting->exam->rows.items[row].end - sitting->base);
}

static bool feed_line(struct sitting *sitting, const uint8_t *text, size_t size)
{
    uint32_t longest = random_scale(&sitting->random, 200) + (uint32_t)size / 16;
    scanner_begin_line(sitting->scanner);
    for (size_t at = 0; at < size;) {
        size_t length = random_below(&sitting->random, longest + 1);
        length = length < size - at ? length : size - at;
        uint8_t *piece = memcpy(allocate(length, 1), text + at, length);
        bool fed = scanner_feed_line(sitting->scanner, piece, length, &sitting->error);
        free(piece);
        if (!fed)
            return false;
        at += length;
    }
    return true;
}

/* Some lines come after one that was abandoned. */
static bool feed_lines(struct sitting *sitting)
{
    for (size_t i = sitting->first_row; i < sitting->end_row; i++) {
        const struct row *row = &sitting->exam->rows.items[i];
        const uint8_t *text = sitting->exam->input.items + row->start;
        size_t size = row->end - row->start;
        bool matched;
        if (!bits_test(sitting->marks, row->end - sitting->base))
            continue;
        if (random_one_in(&sitting->random, 8) && !feed_line(sitting, text, size / 2))
            return false;
        if (!feed_line(sitting, text, size) ||
            !scanner_end_line(sitting->scanner, &matched, &sitting->error))
            return false;
        if (!matched)
            bits_clear(sitting->marks, row->end - sitting->base);
    }
    return true;
}

static bool prescan_is_right(const struct sitting *sitting, struct first_pass pass,
                             struct text_flags text_flags)
{
    bool right = true;
    struct text_flags expected = {.ascii = true};
    for (size_t i = 0; i < pass.size; i++) {
        expected.has_nul |= !pass.from[i];
        expected.ascii &= pass.from[i] < 0x80;
        right &= !pass.ends ||
                 bits_test(pass.ends, i) == (pass.from[i] == sitting->exam->trial->terminator);
    }
    return right && text_flags.ascii == expected.ascii && text_flags.has_nul == expected.has_nul;
}

/* A scanner does no prescan before it has seen a block. The text for one runs on past the block. */
static bool prescan_and_mark(struct sitting *sitting)
{
    struct scanner *scanner = sitting->scanner;
    struct block block = sitting->block;
    if (!scanner_mark(scanner, block, sitting->marks, &sitting->error))
        return false;
    size_t size = block.size + random_below(&sitting->random, BLOCK_PAD);
    uint8_t *memory = allocate(size + 2 * (size_t)BLOCK_PAD, 1);
    uint8_t *text = memcpy(memory + BLOCK_PAD, block.text, size);
    uint64_t *ends = allocate(bits_room(size), sizeof *ends);
    struct first_pass pass = {
        .from = text, .size = size, .ends = random_one_in(&sitting->random, 2) ? ends : NULL};
    struct text_flags text_flags;
    bool done = true;
    if (scanner_prescan(scanner, pass, &text_flags)) {
        bool any;
        block.text = text;
        prepare_marks(sitting, ASK_LINES);
        done = scanner_mark_prescanned(scanner, block, sitting->marks, &any, &sitting->error);
        if (done && !any && bits_next(sitting->marks, 0, block.size) < block.size)
            done = error_set(&sitting->error, "a mark was set and not reported");
        if (!prescan_is_right(sitting, pass, text_flags))
            done = error_set(&sitting->error, "the prescan did not do what was asked");
    }
    free(memory);
    free(ends);
    return done;
}

static bool count_groups(struct sitting *sitting)
{
    return sitting->groups.count == sitting->spans.count * sitting->asked.count ||
           error_set(&sitting->error, "the groups are not as many as were asked for");
}

/* Where all lines are asked about, one call can mark them too, if there are verdicts to check
   the marks by. */
static bool ask_groups(struct sitting *sitting)
{
    struct scanner *scanner = sitting->scanner;
    struct block block = sitting->block;
    size_t words = bits_words(block.size);
    const struct row *rows = sitting->exam->rows.items;
    bool all = sitting->exam->verdicts && random_one_in(&sitting->random, 2);
    for (size_t row = sitting->first_row; all && row < sitting->end_row; row++)
        all = bits_test(sitting->marks, rows[row].end - sitting->base);
    if (!all)
        return scanner_groups(scanner, block, sitting->marks, &sitting->spans, &sitting->groups,
                              &sitting->error) &&
               count_groups(sitting);
    memset(sitting->marks, 0, words * sizeof *sitting->marks);
    if (!scanner_mark_groups(scanner, block, sitting->marks, &sitting->spans, &sitting->groups,
                             &sitting->error))
        return false;
    size_t at = bits_next(sitting->marks, 0, 64 * words);
    for (size_t row = sitting->first_row; row < sitting->end_row; row++) {
        if (!rows[row].verdict->patterns.count)
            continue;
        if (at != rows[row].end - sitting->base)
            return error_set(&sitting->error, "scanner_mark_groups has a wrong mark by line %zu",
                             row + 1);
        at = bits_next(sitting->marks, at + 1, 64 * words);
    }
    return at < 64 * words ? error_set(&sitting->error, "scanner_mark_groups has a mark too many")
                           : count_groups(sitting);
}

static bool call(struct sitting *sitting, enum question question)
{
    struct scanner *scanner = sitting->scanner;
    struct error *error = &sitting->error;
    switch (question) {
    case ASK_LINES:
        return random_one_in(&sitting->random, 2)
                   ? scanner_mark(scanner, sitting->block, sitting->marks, error)
                   : prescan_and_mark(sitting);
    case ASK_NARROW:
        return scanner_narrow(scanner, sitting->block, sitting->marks, error);
    case ASK_SPANS:
        return scanner_spans(scanner, sitting->block, sitting->marks, &sitting->spans, error);
    case ASK_GROUPS:
        return ask_groups(sitting);
    case ASK_WHICH:
        return scanner_which(scanner, sitting->block, sitting->marks, &sitting->hits, error);
    default:
        return feed_lines(sitting);
    }
}

static void note_spans(const struct sitting *sitting, size_t groups, answer *given)
{
    size_t base = sitting->base;
    for (size_t i = 0; i < sitting->spans.count; i++) {
        struct span span = sitting->spans.items[i];
        PUSH(given, (struct span){base + span.start, base + span.end});
        for (size_t j = 0; j < groups; j++) {
            struct span group = sitting->groups.items[i * groups + j];
            bool set = group.end && span.start < span.end;
            PUSH(given, set && group.start < group.end
                            ? (struct span){base + group.start, base + group.end}
                            : (struct span){set, set});
        }
    }
}

static void note_answer(struct sitting *sitting, enum question question)
{
    answer *given = &sitting->given[question];
    size_t base = sitting->base;
    size_t limit = bits_words(sitting->block.size) * 64;
    if (question == ASK_SPANS || question == ASK_GROUPS)
        note_spans(sitting, question == ASK_GROUPS ? sitting->asked.count : 0, given);
    else if (question == ASK_WHICH)
        for (size_t i = 0; i < sitting->hits.count; i++)
            PUSH(given, (struct span){base + sitting->hits.items[i].line_end,
                                      sitting->hits.items[i].pattern});
    else
        for (size_t at = bits_next(sitting->marks, 0, limit); at < limit;
             at = bits_next(sitting->marks, at + 1, limit))
            PUSH(given, (struct span){base + at, 0});
}

/* Returns the question whose call failed, or ASK_KINDS. */
static enum question ask_block(struct sitting *sitting)
{
    uint8_t *memory = load_block(sitting);
    sitting->marks = allocate(bits_room(sitting->block.size), sizeof *sitting->marks);
    enum question question = 0;
    for (; question < ASK_KINDS; question++) {
        if (!setup_asks(sitting->setup, question))
            continue;
        /* A scanner learns from one call how to go about the next. */
        bool done = true;
        for (int calls = 1 + random_one_in(&sitting->random, 4); done && calls > 0; calls--) {
            prepare_marks(sitting, question);
            done = call(sitting, question);
        }
        if (!done)
            break;
        note_answer(sitting, question);
    }
    free(sitting->marks);
    free(memory);
    return question;
}

static enum question ask_blocks(struct sitting *sitting)
{
    size_t rows = sitting->exam->rows.count;
    size_t blocks = sitting->setup->blocks;
    enum question failed = ASK_KINDS;
    while (failed == ASK_KINDS && sitting->end_row < rows) {
        size_t count = blocks == 1 ? rows : 1 + random_below(&sitting->random, 2 * rows / blocks);
        sitting->first_row = sitting->end_row;
        sitting->end_row = count < rows - sitting->first_row ? sitting->first_row + count : rows;
        failed = ask_block(sitting);
    }
    return failed;
}

static bool is_right(const struct sitting *sitting, enum question question, bool failed,
                     struct mistake *mistake)
{
    const answer *given = &sitting->given[question];
    answer expected = {0};
    exam_answer(sitting->exam, sitting->setup, question, &expected);
    bool right = !failed && given->count == expected.count &&
                 (!given->count ||
                  !memcmp(given->items, expected.items, given->count * sizeof *given->items));
    if (!right) {
        mistake->question = question;
        exam_print(sitting->exam, sitting->setup, question, &expected, &mistake->expected);
        exam_print(sitting->exam, sitting->setup, question, given, &mistake->actual);
        if (failed)
            bytes_format(&mistake->actual, "bsgrep: %s\n", sitting->error.message);
    }
    free(expected.items);
    return right;
}

/* Returns the question that ended in an error, or ASK_KINDS. */
static enum question sit(struct sitting *sitting, struct setup *setup)
{
    struct matcher *matcher = compile(sitting, setup);
    if (!matcher)
        return (enum question)bits_lowest(setup->questions);
    if (!matcher_takes_pieces(matcher))
        setup->questions &= ~(1U << ASK_PIECES);
    sitting->setup = setup;
    sitting->scanner = new_scanner(matcher);
    enum question failed = ask_blocks(sitting);
    struct match_stats stats = {0};
    scanner_add_stats(sitting->scanner, &stats);
    if (stats.used & METHOD_BACKTRACKER && trial_is_plain(sitting->exam->trial)) {
        error_set(&sitting->error, "plain patterns went to the backtracker, which has a budget");
        failed = (enum question)bits_lowest(setup->questions);
    }
    scanner_free(sitting->scanner);
    matcher_free(matcher);
    return failed;
}

static void sitting_free(struct sitting *sitting)
{
    for (size_t i = 0; i < ASK_KINDS; i++)
        free(sitting->given[i].items);
    free(sitting->spans.items);
    free(sitting->groups.items);
    free(sitting->hits.items);
}

bool ask_matcher(const struct exam *exam, const struct setup *setup, struct mistake *mistake)
{
    struct setup own = *setup;
    struct sitting sitting = {.exam = exam, .setup = &own, .random = {setup->seed}};
    enum question failed = sit(&sitting, &own);
    bool right = failed == ASK_KINDS || is_right(&sitting, failed, true, mistake);
    for (enum question question = 0; right && question < ASK_KINDS; question++)
        right = !setup_asks(&own, question) || is_right(&sitting, question, false, mistake);
    sitting_free(&sitting);
    return right;
}

static void take_verdict(const struct sitting *sitting, struct verdict *verdict)
{
    const answer *spans = &sitting->given[ASK_GROUPS];
    const answer *hits = &sitting->given[ASK_WHICH];
    verdict->spans.count = verdict->groups.count = verdict->patterns.count = 0;
    for (size_t i = 0; i < spans->count; i++)
        PUSH(i % (1 + sitting->asked.count) ? &verdict->groups : &verdict->spans, spans->items[i]);
    for (size_t i = 0; i < hits->count; i++)
        PUSH(&verdict->patterns, hits->items[i].end);
}

static bool ask_plain_line(const struct exam *exam, struct setup plain, size_t line)
{
    struct verdict *verdict = &exam->verdicts[line];
    struct exam alone = {.trial = exam->trial, .patterns = exam->patterns, .groups = exam->groups};
    bytes_add(&alone.input, exam->trial->lines[line].text, exam->trial->lines[line].size);
    PUSH(&alone.rows, (struct row){0, alone.input.count, verdict});
    PUSH(&alone.input, exam->trial->terminator);
    struct sitting sitting = {.exam = &alone};
    verdict->lacks_groups = false;
    bool known = sit(&sitting, &plain) == ASK_KINDS;
    take_verdict(&sitting, verdict);
    sitting_free(&sitting);
    free(alone.input.items);
    free(alone.rows.items);
    return known;
}

bool ask_plain_engine(struct exam *exam, struct setup *plain)
{
    *plain = setup_plain(1U << ASK_GROUPS | 1U << ASK_WHICH);
    plain->wants_empty = exam->wants_empty;
    for (size_t i = 0; i < exam->trial->line_count; i++) {
        struct verdict *verdict = &exam->verdicts[i];
        if (!verdict->unwitnessed)
            continue;
        verdict->known = ask_plain_line(exam, *plain, i);
        if (!verdict->known && trial_is_plain(exam->trial)) {
            verdict->known = true;
            return false;
        }
    }
    return true;
}
