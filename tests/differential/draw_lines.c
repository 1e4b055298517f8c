/* Lines are drawn from the patterns: strings that match, near misses, and noise around them. */
#include <string.h>

#include "draw.h"
#include "speller.h"

enum { MOST_CALLS = 6 };

struct pen {
    struct drawing *drawing;
    VECTOR(uint32_t) codes;
    size_t limit; /* at which repeats stop early */
    struct reading reading;
    struct span captures[MOST_LABELS];
    const struct node *root;
    uint32_t calls; /* that may still be followed */
};

/* Greps differ on the letters that have more than two cases. */
static uint32_t other_case(const struct pen *pen, uint32_t code)
{
    const struct reading *reading = &pen->reading;
    uint32_t other = characters_next_case(reading->characters, reading->encoding, code);
    bool pair = characters_next_case(reading->characters, reading->encoding, other) == code;
    return pair || !pen->drawing->trial->scope->foreign ? other : code;
}

static void write_code(struct pen *pen, uint32_t code)
{
    while (pen->reading.caseless && random_one_in(pen->drawing->random, 2))
        code = other_case(pen, code);
    PUSH(&pen->codes, code);
}

static void write_noise(struct pen *pen, size_t count)
{
    while (count--)
        PUSH(&pen->codes, draw_character(pen->drawing));
}

static void write_filler(struct pen *pen, size_t count)
{
    static const char filler[] = "ghjmpuwy GHJ 3678;%";
    while (count--)
        PUSH(&pen->codes, (uint8_t)filler[random_below(pen->drawing->random, sizeof filler - 1)]);
}

/* A character of the palette, any of ASCII, or one at or just past the end of a range. */
static uint32_t draw_candidate(struct pen *pen, const struct node *set)
{
    struct random *random = pen->drawing->random;
    uint32_t choice = random_below(random, 12);
    if (choice == 0)
        return random_between(random, ' ', '~');
    if (choice > 2 || !set->item_count)
        return draw_character(pen->drawing);
    const struct item *item = &set->items[random_below(random, set->item_count)];
    if (item->named)
        return random_between(random, '\v', 0x7F) |
               (pen->drawing->trial->scope->foreign ? 0x20 : 0);
    uint32_t past = !pen->drawing->trial->scope->foreign && random_one_in(random, 2);
    if (choice == 1)
        return item->first - (item->first ? past : 0);
    return item->last + (item->last != 0xFF ? past : 0);
}

static void write_member(struct pen *pen, const struct node *set)
{
    uint32_t code = draw_candidate(pen, set);
    bool careless = random_one_in(pen->drawing->random, 40);
    for (int tries = 0; tries < 12 && !careless && !node_holds(set, &pen->reading, code); tries++)
        code = draw_candidate(pen, set);
    write_code(pen, code);
}

static uint32_t draw_rounds(struct pen *pen, const struct node *repeat)
{
    struct random *random = pen->drawing->random;
    uint32_t most = repeat->max;
    if (most == UNBOUNDED)
        most = repeat->min +
               (random_one_in(random, 8) ? random_scale(random, (uint32_t)pen->limit) : 3);
    switch (random_below(random, 16)) {
    case 0:
        return repeat->min ? repeat->min - 1 : 0;
    case 1:
        return most + 1;
    case 2:
    case 3:
        return most;
    default:
        return random_between(random, repeat->min, most);
    }
}

static const struct node *find_group(const struct node *node, uint32_t label)
{
    if (label == WHOLE_PATTERN || (node->kind == NODE_CAPTURE && node->code == label))
        return node;
    const struct node *found = NULL;
    for (size_t i = 0; !found && i < node->count; i++)
        found = find_group(node->children[i], label);
    return found;
}

static void write_sample(struct pen *pen, const struct node *node)
{
    struct random *random = pen->drawing->random;
    size_t start = pen->codes.count;
    switch (node->kind) {
    case NODE_CHARACTER:
    case NODE_PERL_ATOM:
        if (node->code || node->kind == NODE_CHARACTER)
            write_code(pen, node->code);
        break;
    case NODE_ANY:
    case NODE_CLASS:
    case NODE_BRACKETS:
        write_member(pen, node);
        break;
    case NODE_BACKREF:
        for (size_t i = pen->captures[node->code].start; i < pen->captures[node->code].end; i++)
            if (i < start && pen->codes.count < pen->limit)
                write_code(pen, pen->codes.items[i]);
        break;
    case NODE_CALL:
        if (pen->calls) {
            pen->calls--;
            write_sample(pen, find_group(pen->root, node->code));
        }
        break;
    case NODE_CONDITIONAL:
        if (node->count > 2 || random_one_in(random, 2))
            write_sample(pen, node->children[1 + random_below(random, node->count - 1)]);
        break;
    case NODE_UNION:
    case NODE_INTERSECT:
        write_sample(pen, node->children[random_below(random, node->count)]);
        break;
    case NODE_REPEAT:
        for (uint32_t i = draw_rounds(pen, node), idle = 0;
             i > 0 && idle < 8 && pen->codes.count < pen->limit; i--) {
            size_t before = pen->codes.count;
            write_sample(pen, node->children[0]);
            idle += pen->codes.count == before;
        }
        break;
    case NODE_COMPLEMENT:
    case NODE_PERL_GROUP:
        if (!random_one_in(random, 3))
            write_sample(pen, node->children[0]);
        break;
    default:
        for (size_t i = 0; i < node->count; i++)
            write_sample(pen, node->children[i]);
        if (node->kind == NODE_CAPTURE)
            pen->captures[node->code] = (struct span){start, pen->codes.count};
    }
}

/* Makes a near miss of what was written from `start` on. */
static void spoil(struct pen *pen, size_t start)
{
    struct random *random = pen->drawing->random;
    size_t count = pen->codes.count;
    if (count == start)
        return;
    size_t at = random_one_in(random, 4) ? count - 1 : start + random_below(random, count - start);
    uint32_t *codes = pen->codes.items;
    switch (random_below(random, 5)) {
    case 0:
        memmove(codes + at, codes + at + 1, (--pen->codes.count - at) * sizeof *codes);
        break;
    case 1:
        write_noise(pen, 1);
        codes = pen->codes.items;
        memmove(codes + at + 1, codes + at, (count - at) * sizeof *codes);
        codes[at] = draw_character(pen->drawing);
        break;
    case 2:
        codes[at] = other_case(pen, codes[at]);
        break;
    case 3: /* the bit that tells the cases of a letter apart */
        if (codes[at] < 0x80 && !pen->drawing->trial->scope->foreign)
            codes[at] ^= 0x20;
        break;
    default:
        codes[at] = draw_character(pen->drawing);
    }
}

static void write_attempt(struct pen *pen)
{
    struct random *random = pen->drawing->random;
    const struct trial *trial = pen->drawing->trial;
    const struct tree *tree = &trial->trees[random_below(random, trial->tree_count)];
    size_t start = pen->codes.count;
    pen->reading = trial_reading(trial, tree);
    pen->reading.caseless &= !random_one_in(random, 3);
    pen->root = tree->root;
    pen->calls = MOST_CALLS;
    write_sample(pen, tree->root);
    if (random_one_in(random, 3))
        spoil(pen, start);
}

static void write_gap(struct pen *pen, uint32_t most)
{
    struct random *random = pen->drawing->random;
    uint32_t choice = random_below(random, 8);
    if (choice < 3)
        write_noise(pen, random_scale(random, most));
    else if (choice == 3)
        write_filler(pen, random_scale(random, most));
    if (choice == 2 || choice == 4)
        PUSH(&pen->codes, ' ');
}

static void write_line(struct pen *pen, uint32_t gap)
{
    struct random *random = pen->drawing->random;
    if (random_one_in(random, 6)) {
        write_noise(pen, random_scale(random, (uint32_t)pen->limit) - 1);
        return;
    }
    bool bare = random_below(random, 4) < (pen->drawing->trial->dialect.whole_lines ? 3 : 1);
    do {
        if (!bare)
            write_gap(pen, gap);
        write_attempt(pen);
    } while (!bare && pen->codes.count < pen->limit && random_one_in(random, 3));
    if (!bare)
        write_gap(pen, gap);
}

static void encode(const struct drawing *drawing, uint32_t code, bool soiled, bytes *out)
{
    /* Cut short, too long, a surrogate, beyond Unicode, and bytes that start nothing. */
    static const char *const broken[] = {
        "\xC3",         "\xE2\x82",         "\xF0\x9F\x98", "\xC0\x80", "\xE0\x80\x80",
        "\xED\xA0\x80", "\xF4\x90\x80\x80", "\x80",         "\x81",     "\xA9",
        "\xFF"};
    enum encoding encoding = drawing->trial->dialect.encoding;
    uint8_t stray = text_stray_for(encoding, code);
    uint8_t text[UTF8_LONGEST];
    if (soiled && random_one_in(drawing->random, 12))
        bytes_add_text(out, RANDOM_PICK(drawing->random, broken));
    if (code == drawing->trial->terminator)
        return;
    if (encoding == ENCODING_BYTES)
        PUSH(out, (uint8_t)code);
    else if (code >= CHAR_STRAY || (soiled && stray && random_one_in(drawing->random, 2)))
        PUSH(out, stray);
    else
        bytes_add(out, text, utf8_encode(code, text));
}

static void finish_line(struct pen *pen, bool with_cr, bytes *scratch)
{
    struct drawing *drawing = pen->drawing;
    bool soiled = drawing->strays && random_one_in(drawing->random, 3);
    if (pen->codes.count > pen->limit)
        pen->codes.count = pen->limit;
    scratch->count = 0;
    for (size_t i = 0; i < pen->codes.count; i++)
        encode(drawing, pen->codes.items[i], soiled, scratch);
    if (with_cr)
        PUSH(scratch, '\r');
    struct line line = {ARENA_NEW(drawing->arena, uint8_t, scratch->count + 1), scratch->count};
    if (line.size)
        memcpy(line.text, scratch->items, line.size);
    ARENA_PUSH(drawing->arena, drawing->trial->lines, drawing->trial->line_count, line);
    pen->codes.count = 0;
}

/* Patterns that run under a budget get lines that stay well within it. */
static uint32_t longest_line(const struct drawing *drawing)
{
    const struct trial *trial = drawing->trial;
    if (!trial_is_plain(trial) && !trial_any(trial, node_is_boolean))
        return 300;
    if (trial_any(trial, node_is_boolean) || trial->scope->foreign || drawing->weight > HEAVY)
        return 1000;
    return drawing->weight > HEAVY / 10 ? 10000 : 100000;
}

/* Long enough for a match, and for -X short enough for the brute-force matcher. */
static uint32_t usual_line(const struct drawing *drawing)
{
    const struct trial *trial = drawing->trial;
    uint32_t needed = 2 * (uint32_t)(drawing->weight / trial->tree_count);
    uint32_t usual = 40U << random_below(drawing->random, 3);
    if (trial_any(trial, node_is_boolean))
        return 50;
    if (trial->scope->brief && drawing->shape != SHAPE_ANY)
        return usual / 2;
    return needed < usual ? usual : needed < 380 ? needed : 380;
}

void draw_lines(struct drawing *drawing)
{
    struct random *random = drawing->random;
    const struct trial *trial = drawing->trial;
    struct pen pen = {.drawing = drawing, .reading = trial_reading(trial, &trial->trees[0])};
    bytes scratch = {0};
    uint32_t cr_share =
        trial->scope->foreign || !random_one_in(random, 4) ? 0 : random_between(random, 1, 4);
    uint32_t count = FILLER_LINES + random_between(random, 20, drawing->weight > HEAVY ? 40 : 160);
    uint32_t long_lines = random_one_in(random, 16) ? random_between(random, 1, 3) : 0;
    uint32_t usual = usual_line(drawing);
    if (trial->scope->brief) {
        count = FILLER_LINES + 10;
        long_lines = 0;
    }
    if (trial->scope->lines && drawing->weight <= HEAVY)
        count = FILLER_LINES + trial->scope->lines;
    for (uint32_t i = 0; i < count; i++) {
        bool is_long = i + long_lines >= count;
        pen.limit = is_long ? 200 + random_scale(random, longest_line(drawing)) : usual;
        if (i < FILLER_LINES)
            write_filler(&pen, random_below(random, usual));
        else if (!is_long)
            write_line(&pen, usual / 5);
        else
            while (pen.codes.count < pen.limit / 2)
                write_line(&pen, (uint32_t)pen.limit / 2);
        finish_line(&pen, random_below(random, 4) < cr_share, &scratch);
    }
    free(pen.codes.items);
    free(scratch.items);
}
