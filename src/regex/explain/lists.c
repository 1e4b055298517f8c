/* The follow lists of a marked expression: its follow sets in Perl's order of preference. After an
   entry, in brackets, comes what lies on the way to it. For (a+?)\b:

       first: 1[open 1]
       1 a: ![close 1, \b] 1 */
#include "regex/automata/follow_lists.h"
#include "regex/explain/diagram.h"

enum { MOST_STEPS = 100 * 1000 * 1000 };

/* A node, and how the walk came to it. */
struct list_path {
    uint32_t node;
    uint32_t notes;   /* how many tags and conditions lie on the way */
    bool conditional; /* one of those may fail */
};

struct list_printer {
    struct explainer *explainer;
    struct phrase *text;
    const struct follow_lists *lists;
    const uint32_t *groups;
    uint32_t *numbers; /* by node: those of positions, from 1 */
    uint32_t *reached; /* by node: the last list to reach it with no condition */
    uint32_t *notes;
    struct list_path *pending;
    uint32_t list_count;
    size_t steps;
};

static void add_note(struct list_printer *self, const struct list_node *node)
{
    struct phrase *text = self->text;
    if (node->kind == LIST_TAG && node->slot >= SLOT_GROUPS) {
        uint32_t slot = node->slot - SLOT_GROUPS;
        phrase_format(text, "%s %u", slot % 2 ? "close" : "open", self->groups[slot / 2]);
    } else if (node->kind == LIST_ASSERT) {
        notation_contexts(text, node->contexts);
    } else if (node->kind == LIST_AFTER) {
        phrase_add(text, node->negated ? "not after " : "after ");
        phrase_add(text, notation_set(self->explainer->notation, node->set));
    } else if (node->kind == LIST_LOOK) {
        phrase_format(text, node->negated ? "not look %u" : "look %u", node->look + 1);
    } else {
        phrase_add(text, node->kind == LIST_TAG ? "\\K" : node->kind == LIST_END ? "cut" : "\\G");
    }
}

static void add_entry(struct list_printer *self, struct list_path way)
{
    if (self->numbers[way.node])
        phrase_format(self->text, " %u", self->numbers[way.node]);
    else
        phrase_add(self->text, " !");
    for (uint32_t i = 0; i < way.notes; i++) {
        phrase_add(self->text, i == 0 ? "[" : ", ");
        add_note(self, &self->lists->nodes[self->notes[i]]);
    }
    phrase_add(self->text, way.notes ? "]" : "");
}

/* Leaves out an entry that the list has already reached with no condition. */
static bool add_list(struct list_printer *self, uint32_t list)
{
    phrase_add(self->text, ":");
    self->list_count++;
    self->pending[0] = (struct list_path){list, 0, false};
    for (size_t count = 1; count > 0;) {
        struct list_path way = self->pending[--count];
        const struct list_node *node = &self->lists->nodes[way.node];
        if (++self->steps > MOST_STEPS)
            return error_set(self->explainer->error, "the follow lists are too long to show");
        if (self->reached[way.node] == self->list_count ||
            (node->kind == LIST_ASSERT && node->contexts == 0))
            continue;
        if (!way.conditional)
            self->reached[way.node] = self->list_count;
        if (node->kind == LIST_POSITION || node->next == LIST_NONE) {
            add_entry(self, way);
            if (!explainer_has_room(self->explainer, 0))
                return false;
            continue;
        }
        if (node->kind == LIST_CHOICE)
            self->pending[count++] = (struct list_path){node->other, way.notes, way.conditional};
        else
            self->notes[way.notes++] = way.node;
        way.conditional |= node->kind != LIST_CHOICE && node->kind != LIST_TAG;
        self->pending[count++] = (struct list_path){node->next, way.notes, way.conditional};
    }
    phrase_add(self->text, "\n");
    return true;
}

static bool add_looks(struct list_printer *self)
{
    for (uint32_t i = 0; i < self->lists->look_count; i++) {
        const struct list_look *look = &self->lists->looks[i];
        phrase_format(self->text, "look %u", i + 1);
        if (look->behind)
            phrase_format(self->text, ", from %u back", look->behind);
        if (!add_list(self, look->first))
            return false;
    }
    return true;
}

bool explain_follow_lists(struct explainer *explainer, const uint32_t *groups, size_t group_count,
                          struct phrase *text)
{
    struct arena *arena = explainer->arena;
    const struct follow_lists *lists =
        follow_lists_build(arena, &(struct tagged_expr){explainer->expr, groups}, 1, group_count);
    struct list_printer self = {
        .explainer = explainer,
        .text = text,
        .lists = lists,
        .groups = groups,
        .numbers = ARENA_NEW(arena, uint32_t, lists->node_count),
        .reached = ARENA_NEW(arena, uint32_t, lists->node_count),
        .notes = ARENA_NEW(arena, uint32_t, lists->node_count),
        .pending = ARENA_NEW(arena, struct list_path, lists->node_count + 1),
    };
    for (uint32_t i = lists->node_count, count = 0; i-- > 0;)
        self.numbers[i] = lists->nodes[i].kind == LIST_POSITION ? ++count : 0;
    phrase_add(text, "first");
    if (!add_list(&self, lists->first[0]) || !add_looks(&self))
        return false;
    for (uint32_t i = lists->node_count; i-- > 0;) {
        if (!self.numbers[i])
            continue;
        phrase_format(text, "%u ", self.numbers[i]);
        phrase_add(text, notation_set(explainer->notation, lists->nodes[i].set));
        if (!add_list(&self, lists->nodes[i].next))
            return false;
    }
    return true;
}
