#include "regex/spans/span_pass.h"

#include <stdlib.h>

/* An outcome is the end of a match, and then its other slots. In place of an end it may have FAILED
   plus the depth in atomic groups at which it failed. No choice deeper than that is tried again. */
#define FAILED (SIZE_MAX / 2)

enum { ROW_MATCHES, ROW_RESUMED };

struct pass_position {
    size_t at;
    uint32_t before, after; /* characters, or CHAR_LIMIT at the edges */
    unsigned context;
    bool resumed; /* \G holds */
    size_t *now;
    const size_t *later;
};

static size_t index_of(size_t slot)
{
    return slot <= SLOT_END ? SLOT_END - slot : slot;
}

static size_t *result_at(const struct span_pass *pass, size_t row, size_t at)
{
    return pass->results.items + (row * (pass->line.size + 1) + at) * pass->width;
}

static size_t bit_at(const struct span_pass *pass, size_t look, size_t at)
{
    return look * (pass->line.size + 1) + at;
}

static void copy(const struct span_pass *pass, size_t *to, const size_t *from)
{
    to[0] = from[0];
    for (size_t i = 1; from[0] < FAILED && i < pass->width; i++)
        to[i] = from[i];
}

/* Whether the body of a look matches here, and if that sets groups, how. */
static bool look_matches(const struct span_pass *pass, const struct pass_position *place,
                         uint32_t index, const size_t **outcome)
{
    const struct list_look *look = &pass->lists->looks[index];
    if (!look->behind) {
        *outcome = place->now + look->first * pass->width;
        return **outcome < FAILED;
    }
    size_t start = line_step_back(pass->rules, pass->line, place->at, look->behind);
    if (start == SIZE_MAX || !bits_test(pass->behind.items, bit_at(pass, index, start)))
        return false;
    *outcome = look->has_tags ? result_at(pass, pass->rows.items[index], start) : NULL;
    return true;
}

/* Groups that are set later take precedence over those of a look. */
static void settle_look(const struct span_pass *pass, const struct pass_position *place,
                        const struct list_node *node, size_t *value)
{
    const size_t *body = NULL;
    if (look_matches(pass, place, node->look, &body) == node->negated)
        return;
    copy(pass, value, place->now + node->next * pass->width);
    for (size_t i = SLOT_GROUPS; body && !node->negated && i < pass->width; i++)
        value[i] = value[i] == SLOT_UNSET ? body[i] : value[i];
}

static void settle_end(const struct span_pass *pass, const struct pass_position *place,
                       const struct list_node *node, size_t *value)
{
    if (node->next != LIST_NONE) {
        copy(pass, value, place->now + node->next * pass->width);
        value[0] = value[0] >= FAILED + node->depth ? FAILED + node->depth - 1 : value[0];
        return;
    }
    value[0] = place->at;
    for (size_t i = 1; i < pass->width; i++)
        value[i] = SLOT_UNSET;
}

static void settle(const struct span_pass *pass, const struct pass_position *place, uint32_t index)
{
    const struct list_node *node = &pass->lists->nodes[index];
    size_t *value = place->now + index * pass->width;
    size_t failure = value[0] = FAILED + node->depth;
    if (node->kind == LIST_END) {
        settle_end(pass, place, node, value);
        return;
    }
    const size_t *next =
        (node->kind == LIST_POSITION ? place->later : place->now) + node->next * pass->width;
    if (node->kind == LIST_CHOICE) {
        const size_t *other = place->now + node->other * pass->width;
        bool farther = pass->longest && other[0] < FAILED && other[0] > next[0];
        copy(pass, value, next[0] >= failure || farther ? other : next);
    } else if (next[0] >= failure) {
        return;
    } else if (node->kind == LIST_LOOK) {
        settle_look(pass, place, node, value);
    } else if (node->kind == LIST_TAG) {
        copy(pass, value, next);
        if (value[index_of(node->slot)] == SLOT_UNSET)
            value[index_of(node->slot)] = place->at;
    } else if (node->kind == LIST_POSITION ? charset_has(node->set, place->after)
               : node->kind == LIST_AFTER  ? charset_has(node->set, place->before) != node->negated
               : node->kind == LIST_ASSERT ? (node->contexts & place->context) != 0
                                           : place->resumed) {
        copy(pass, value, next);
    }
}

/* Of several patterns the first wins, or for POSIX the longest, but an empty match never hides one
   that is not. */
static void settle_all(const struct span_pass *pass, const struct pass_position *place)
{
    const struct follow_lists *lists = pass->lists;
    for (size_t i = 0; i < lists->node_count; i++)
        settle(pass, place, lists->order[i]);
    size_t *best = result_at(pass, place->resumed ? ROW_RESUMED : ROW_MATCHES, place->at);
    best[0] = FAILED;
    for (size_t i = 0; i < lists->pattern_count; i++) {
        const size_t *value = place->now + lists->first[i] * pass->width;
        if (value[0] < FAILED &&
            (best[0] == FAILED || (value[0] > best[0] && (pass->longest || best[0] == place->at))))
            copy(pass, best, value);
    }
}

static void note_looks_behind(const struct span_pass *pass, const struct pass_position *place)
{
    for (size_t i = 0; i < pass->lists->look_count; i++) {
        const struct list_look *look = &pass->lists->looks[i];
        const size_t *value = place->now + look->first * pass->width;
        if (!look->behind)
            continue;
        (value[0] < FAILED ? bits_set : bits_clear)(pass->behind.items, bit_at(pass, i, place->at));
        if (look->has_tags)
            copy(pass, result_at(pass, pass->rows.items[i], place->at), value);
    }
}

static enum side side_or_edge(const struct span_pass *pass, uint32_t code)
{
    return code == CHAR_LIMIT ? SIDE_EDGE : side_of(pass->rules, code);
}

static void read_backwards(const struct span_pass *pass)
{
    size_t size = pass->lists->node_count * pass->width;
    size_t *later = pass->values.items + size;
    for (size_t i = 0; i < size; i++)
        later[i] = SIZE_MAX;
    struct pass_position place = {
        .at = pass->line.size, .after = CHAR_LIMIT, .now = pass->values.items};
    for (;;) {
        struct character before = {CHAR_LIMIT, 0};
        if (place.at)
            before = text_decode_before(pass->rules->encoding, pass->line.text,
                                        pass->line.text + place.at);
        place.before = before.code;
        place.context = CONTEXT(side_or_edge(pass, place.before), side_or_edge(pass, place.after));
        place.later = later;
        if ((place.resumed = pass->lists->resumes))
            settle_all(pass, &place);
        place.resumed = false;
        settle_all(pass, &place);
        note_looks_behind(pass, &place);
        if (!place.at)
            return;
        for (size_t lead = place.at - before.size; --place.at > lead;)
            *result_at(pass, ROW_MATCHES, place.at) = FAILED;
        place.after = before.code;
        size_t *spare = later;
        later = place.now;
        place.now = spare;
    }
}

bool span_pass_run(struct span_pass *pass, struct line line, uint64_t *steps)
{
    const struct follow_lists *lists = pass->lists;
    pass->line = line;
    pass->width = lists->has_tags ? lists->slot_count : 1;
    size_t rows = lists->resumes ? ROW_RESUMED + 1 : ROW_MATCHES + 1;
    if (!VECTOR_RESERVE(&pass->rows, (size_t)lists->look_count))
        return false;
    for (size_t i = 0; i < lists->look_count; i++)
        pass->rows.items[i] = lists->looks[i].behind && lists->looks[i].has_tags ? rows++ : 0;
    size_t results;
    size_t bits;
    if (__builtin_mul_overflow(rows * pass->width, line.size + 1, &results) ||
        __builtin_mul_overflow(lists->passes > 1 ? lists->look_count : 0, line.size + 1, &bits) ||
        !VECTOR_RESERVE(&pass->results, results) || !bitmap_reset(&pass->behind, bits) ||
        !VECTOR_RESERVE(&pass->values, (size_t)2 * lists->node_count * pass->width))
        return false;
    for (size_t i = 0; i < lists->passes; i++)
        read_backwards(pass);
    *steps += (uint64_t)lists->passes * lists->node_count * (line.size + 1);
    return true;
}

bool span_pass_find(const struct span_pass *pass, size_t from, size_t *match)
{
    for (size_t at = from; at <= pass->line.size; at++) {
        const size_t *result =
            result_at(pass, pass->lists->resumes && at == from ? ROW_RESUMED : ROW_MATCHES, at);
        if (result[0] >= FAILED)
            continue;
        for (size_t slot = 0; slot < pass->lists->slot_count; slot++)
            match[slot] = index_of(slot) < pass->width ? result[index_of(slot)] : SLOT_UNSET;
        match[SLOT_START] = match[SLOT_START] == SLOT_UNSET ? at : match[SLOT_START];
        return true;
    }
    return false;
}

void span_pass_close(struct span_pass *pass)
{
    free(pass->values.items);
    free(pass->results.items);
    free(pass->rows.items);
    free(pass->behind.items);
}
