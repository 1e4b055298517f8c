#include "node.h"

#include <string.h>

struct node *node_new(struct arena *arena, enum node_kind kind, uint32_t code)
{
    struct node *node = ARENA_NEW(arena, struct node, 1);
    node->kind = kind;
    node->code = code;
    return node;
}

void node_add(struct arena *arena, struct node *parent, struct node *child)
{
    ARENA_PUSH(arena, parent->children, parent->count, child);
}

struct node *node_over(struct arena *arena, enum node_kind kind, struct node *child)
{
    struct node *node = node_new(arena, kind, 0);
    node_add(arena, node, child);
    return node;
}

struct node *node_repeat(struct arena *arena, struct node *child, uint32_t min, uint32_t max)
{
    struct node *node = node_over(arena, NODE_REPEAT, child);
    node->min = min;
    node->max = max;
    return node;
}

static bool item_holds(const struct item *item, const struct reading *reading, uint32_t code)
{
    if (!item->named)
        return item->first <= code && code <= item->last;
    /* As in GNU grep and PCRE2. */
    bool any_letter =
        reading->caseless && (item->first == CLASS_UPPER || item->first == CLASS_LOWER);
    return item->negated != characters_in_class(reading->characters, reading->encoding,
                                                any_letter ? CLASS_ALPHA : item->first, code);
}

static bool lists(const struct node *node, const struct reading *reading, uint32_t code)
{
    for (size_t i = 0; i < node->item_count; i++)
        if (item_holds(&node->items[i], reading, code))
            return true;
    return node->kind == NODE_CHARACTER && code == node->code;
}

bool node_holds(const struct node *node, const struct reading *reading, uint32_t code)
{
    if (code >= CHAR_STRAY)
        return node->kind == NODE_CHARACTER && node->code == code;
    if (node->kind == NODE_ANY)
        return true;
    uint32_t other = code;
    do {
        if (lists(node, reading, other))
            return !node->negated;
        if (reading->caseless)
            other = characters_next_case(reading->characters, reading->encoding, other);
    } while (other != code);
    return node->negated;
}

bool node_any(const struct node *node, bool (*test)(const struct node *node))
{
    for (size_t i = 0; i < node->count; i++)
        if (node_any(node->children[i], test))
            return true;
    return test(node);
}

bool node_is_backref(const struct node *node)
{
    return node->kind == NODE_BACKREF;
}

bool node_is_boolean(const struct node *node)
{
    return node->kind == NODE_INTERSECT || node->kind == NODE_COMPLEMENT;
}

static bool begins_with(const struct node *node, const char *start)
{
    return node->text && !strncmp(node->text, start, strlen(start));
}

bool node_is_call(const struct node *node)
{
    return node->kind == NODE_CALL;
}

bool node_is_cluster(const struct node *node)
{
    return begins_with(node, "\\X");
}

bool node_is_look(const struct node *node)
{
    return begins_with(node, "(?=") || begins_with(node, "(?!") || begins_with(node, "(?<");
}

bool node_is_loop(const struct node *node)
{
    return node->kind == NODE_REPEAT && node->max > 8;
}

bool node_is_verb(const struct node *node)
{
    return node->kind == NODE_PERL_ATOM && begins_with(node, "(*");
}

bool node_refers(const struct node *node)
{
    return node->kind == NODE_BACKREF || (node->kind == NODE_CALL && node->code != WHOLE_PATTERN) ||
           (node->kind == NODE_TEST && !node->text);
}

bool node_minds_start(const struct node *node)
{
    return begins_with(node, "\\K") || begins_with(node, "\\G") || node_is_verb(node);
}

static bool may_choose(const struct node *node)
{
    return !node_is_set(node) && node->kind != NODE_CONCAT && node->kind != NODE_CAPTURE;
}

bool node_needs_budget(const struct node *node)
{
    if (node->kind == NODE_REPEAT && begins_with(node, "+"))
        return !node_is_set(node->children[0]);
    if (begins_with(node, "(?>"))
        return node_any(node->children[0], may_choose);
    return node->kind == NODE_BACKREF || node->kind == NODE_CALL ||
           node->kind == NODE_CONDITIONAL || node_is_boolean(node) || node_is_verb(node) ||
           begins_with(node, "(*") || node_is_cluster(node) || begins_with(node, "\\R") ||
           begins_with(node, "\\G");
}

static bool spells(const struct node *node, uint32_t code)
{
    for (size_t i = 0; i < node->item_count; i++)
        if (!node->items[i].named && (node->items[i].first == code || node->items[i].last == code))
            return true;
    return node->kind == NODE_CHARACTER && node->code == code;
}

bool node_spells_cr(const struct node *node)
{
    return spells(node, '\r');
}

bool node_spells_nul(const struct node *node)
{
    return spells(node, 0);
}

bool node_may_be_empty(const struct node *node)
{
    size_t empty = 0;
    for (size_t i = 0; i < node->count; i++)
        empty += node_may_be_empty(node->children[i]);
    switch (node->kind) {
    case NODE_CONCAT:
    case NODE_CAPTURE:
        return empty == node->count;
    case NODE_UNION:
        return empty;
    case NODE_REPEAT:
        return empty || node->min == 0;
    default:
        return !node_is_set(node);
    }
}

uint64_t node_weight(const struct node *node)
{
    uint64_t size = 1;
    for (size_t i = 0; i < node->count; i++)
        size += node_weight(node->children[i]);
    uint32_t copies = node->max == UNBOUNDED ? node->min : node->max;
    return size * (copies && size < UINT32_MAX ? copies : 1);
}
