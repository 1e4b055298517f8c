#include "regex/automata/follow_lists.h"

#include <assert.h>

enum { MOST_NODES = 8 * EXPR_MAX_SYMBOLS, RECENT_LOOKS = 64 };

struct list_builder {
    struct arena *arena;
    struct list_node *nodes;
    uint32_t *scratch; /* one for each node */
    struct list_look *looks;
    size_t node_count, look_count;
    size_t tag_count;
    /* Of the pattern in hand. */
    const uint32_t *groups;
    size_t group_count, first_look;
    uint16_t depth;
    uint32_t discard, call; /* the one node for each VERB_DISCARD, and for each call */
};

static uint32_t add_copy(struct list_builder *builder, struct list_node node)
{
    size_t count = builder->node_count;
    ARENA_PUSH(builder->arena, builder->scratch, count, 0);
    ARENA_PUSH(builder->arena, builder->nodes, builder->node_count, node);
    return (uint32_t)count - 1;
}

static uint32_t add(struct list_builder *builder, struct list_node node)
{
    node.depth = builder->depth;
    return add_copy(builder, node);
}

/* The list `a` and then the list `b`, or with `lazy` the other way round. */
static uint32_t join(struct list_builder *builder, uint32_t a, uint32_t b, bool lazy)
{
    return add(builder, (struct list_node){
                            .kind = LIST_CHOICE, .next = lazy ? b : a, .other = lazy ? a : b});
}

static uint32_t tag(struct list_builder *builder, size_t slot, uint32_t next)
{
    builder->tag_count++;
    return add(builder, (struct list_node){.kind = LIST_TAG, .next = next, .slot = (uint32_t)slot});
}

static uint32_t end(struct list_builder *builder, uint32_t next)
{
    return add(builder, (struct list_node){.kind = LIST_END, .next = next});
}

/* Copies `list` with each reference to the older list `old` replaced by `new`. */
static uint32_t substitute(struct list_builder *builder, uint32_t list, uint32_t old, uint32_t new)
{
    if (list <= old)
        return list == old ? new : list;
    for (uint32_t i = old; i < list; i++)
        builder->scratch[i] = LIST_NONE;
    builder->scratch[list] = list;
    for (uint32_t i = list; i > old; i--) {
        const struct list_node *node = &builder->nodes[i];
        if (builder->scratch[i] == LIST_NONE || node->kind == LIST_POSITION)
            continue;
        builder->scratch[node->next] = node->next;
        if (node->kind == LIST_CHOICE)
            builder->scratch[node->other] = node->other;
    }
    builder->scratch[old] = new;
    for (uint32_t i = old + 1; i <= list; i++) {
        struct list_node node = builder->nodes[i];
        if (builder->scratch[i] == LIST_NONE || node.kind == LIST_POSITION)
            continue;
        bool chooses = node.kind == LIST_CHOICE;
        bool changes = builder->scratch[node.next] != node.next ||
                       (chooses && builder->scratch[node.other] != node.other);
        node.repeat = 0;
        node.next = builder->scratch[node.next];
        if (chooses)
            node.other = builder->scratch[node.other];
        uint32_t copy = changes ? add_copy(builder, node) : i;
        builder->scratch[i] = copy;
    }
    return builder->scratch[list];
}

static uint32_t follow(struct list_builder *builder, const struct expr *expr, uint32_t after);

/* F(E*, S) = F(E, first(E) then S). In Perl a turn that reads nothing is the last, so where
   first(E) would lead straight back to the loop, it leads on to S. */
static uint32_t follow_loop(struct list_builder *builder, const struct expr *loop, uint32_t after)
{
    uint32_t again = join(builder, after, after, false);
    uint32_t turn = substitute(builder, follow(builder, loop->children[0], again), again, after);
    *(loop->lazy ? &builder->nodes[again].other : &builder->nodes[again].next) = turn;
    return loop->min ? turn : join(builder, turn, after, loop->lazy);
}

/* Unrolls E{2,4} as EE(E(E)?)? and E{2,} as EE+, from the last copy to the first. */
static uint32_t follow_repeat(struct list_builder *builder, const struct expr *expr, uint32_t after)
{
    uint32_t list = after;
    for (uint32_t copy = expr_copies(expr), repeat = 0; copy > 0; copy--) {
        if (copy == expr_copies(expr) && expr->max == EXPR_UNBOUNDED) {
            list = follow_loop(builder, expr, after);
            continue;
        }
        list = follow(builder, expr->children[0], list);
        if (copy <= expr->min)
            continue;
        list = join(builder, list, after, expr->lazy);
        repeat = repeat ? repeat : list;
        builder->nodes[list].repeat = builder->depth ? 0 : repeat;
    }
    return list;
}

static uint32_t follow_capture(struct list_builder *builder, const struct expr *expr,
                               uint32_t after)
{
    for (size_t i = 0; i < builder->group_count; i++)
        if (builder->groups[i] == expr->group)
            after = tag(builder, SLOT_GROUPS + 2 * i + 1, after);
    uint32_t list = follow(builder, expr->children[0], after);
    for (size_t i = 0; i < builder->group_count; i++)
        if (builder->groups[i] == expr->group)
            list = tag(builder, SLOT_GROUPS + 2 * i, list);
    return list;
}

/* The copies of a repeat share the bodies of their looks. */
static uint32_t look_for(struct list_builder *builder, const struct expr *body, uint32_t behind)
{
    for (size_t i = builder->look_count;
         i-- > builder->first_look && builder->look_count - i < RECENT_LOOKS;)
        if (builder->looks[i].source == body && builder->looks[i].behind == behind) {
            builder->tag_count += builder->looks[i].has_tags;
            return (uint32_t)i;
        }
    uint16_t depth = builder->depth;
    size_t tags = builder->tag_count;
    builder->depth = 0;
    uint32_t first = follow(builder, body, end(builder, LIST_NONE));
    builder->depth = depth;
    ARENA_PUSH(builder->arena, builder->looks, builder->look_count,
               ((struct list_look){first, behind, builder->tag_count > tags, body}));
    return (uint32_t)builder->look_count - 1;
}

/* Each branch of a look-behind has a length of its own, so each becomes a look of its own. */
static uint32_t follow_look(struct list_builder *builder, const struct expr *look, uint32_t after)
{
    const struct expr *body = look->children[0];
    bool several = look->behind && body->kind == EXPR_UNION;
    uint32_t list = LIST_NONE;
    for (size_t i = several ? body->count : 1; i-- > 0;) {
        const struct expr *branch = several ? body->children[i] : body;
        bool chains = look->negated && list != LIST_NONE;
        struct list_node node = {LIST_LOOK, look->negated, .next = chains ? list : after};
        if (look->behind && branch->kind == EXPR_SET) {
            node.kind = LIST_AFTER;
            node.set = branch->set;
        } else {
            node.look = look_for(builder, branch, look->behind ? expr_length(branch).min : 0);
        }
        uint32_t head = add(builder, node);
        list = chains || list == LIST_NONE ? head : join(builder, head, list, false);
    }
    return list;
}

/* F(E, S) of Proposition 4.3: gives each position of `expr` its follow list, where the list `after`
   follows the whole. Returns first(E), with `after` standing where E matches the empty string. */
static uint32_t follow(struct list_builder *builder, const struct expr *expr, uint32_t after)
{
    if (!expr->symbols && expr->nullable == CONTEXTS_ALL) /* F(1, S) is empty */
        return after;
    if (!expr->symbols)
        return add(builder,
                   (struct list_node){LIST_ASSERT, .next = after, .contexts = expr->nullable});
    uint32_t list = after;
    switch (expr->kind) {
    case EXPR_SET: /* F(a, S) = <a, S> */
        return add(builder, (struct list_node){LIST_POSITION, .next = after, .set = expr->set});
    case EXPR_UNION: /* F(E1 + E2, S) = F(E1, S) U F(E2, S) */
        list = follow(builder, expr->children[expr->count - 1], after);
        for (size_t i = expr->count - 1; i-- > 0;)
            list = join(builder, follow(builder, expr->children[i], after), list, false);
        return list;
    case EXPR_CONCAT: /* F(E1 . E2, S) = F(E1, first(E2) then delta(E2) . S) U F(E2, S) */
        for (size_t i = expr->count; i-- > 0;)
            list = follow(builder, expr->children[i], list);
        return list;
    case EXPR_REPEAT:
        return follow_repeat(builder, expr, after);
    case EXPR_CAPTURE:
        return follow_capture(builder, expr, after);
    case EXPR_KEEP:
        return tag(builder, SLOT_START, after);
    case EXPR_RESUME:
        return add(builder, (struct list_node){LIST_RESUME, .next = after});
    case EXPR_LOOK:
        return follow_look(builder, expr, after);
    case EXPR_VERB:
        return builder->discard;
    case EXPR_CALL:
        return builder->call;
    default:
        assert(expr->kind == EXPR_ATOMIC);
        builder->depth++;
        list = follow(builder, expr->children[0], end(builder, after));
        builder->depth--;
        return list;
    }
}

/* The nodes that a walk can go to from `node`, or LIST_NONE. */
static void ways_from(const struct list_builder *builder, const struct list_node *node,
                      uint32_t ways[2])
{
    ways[0] = node->kind == LIST_POSITION ? LIST_NONE : node->next;
    ways[1] = node->kind == LIST_CHOICE ? node->other : LIST_NONE;
    if (node->kind == LIST_LOOK && !builder->looks[node->look].behind)
        ways[1] = builder->looks[node->look].first;
}

/* A topological sort. Only the choice that closes a loop is made before its successors, so the
   stack is seldom deep. */
static const uint32_t *sort_nodes(struct list_builder *builder)
{
    uint32_t *order = ARENA_NEW(builder->arena, uint32_t, builder->node_count);
    bool *placed = ARENA_NEW(builder->arena, bool, builder->node_count);
    uint32_t *stack = builder->scratch;
    for (uint32_t root = 0, count = 0; root < builder->node_count; root++) {
        stack[0] = root;
        for (size_t depth = !placed[root]; depth;) {
            struct list_node *node = &builder->nodes[stack[depth - 1]];
            uint32_t ways[2];
            ways_from(builder, node, ways);
            uint32_t way = ways[0] != LIST_NONE && !placed[ways[0]] ? ways[0] : ways[1];
            if (way != LIST_NONE && !placed[way]) {
                stack[depth++] = way;
                continue;
            }
            node->looks_back = node->kind == LIST_AFTER ||
                               (node->kind == LIST_ASSERT &&
                                node->contexts != (node->contexts & 07) * CONTEXTS_BEFORE(0));
            for (size_t i = 0; i < 2; i++)
                node->looks_back |= ways[i] != LIST_NONE && builder->nodes[ways[i]].looks_back;
            placed[stack[--depth]] = true;
            order[count++] = stack[depth];
        }
    }
    return order;
}

struct measure {
    double nodes, first; /* upper bounds on all nodes, and on those of first(E) */
    uint32_t behinds;    /* the depth of nested look-behinds */
    bool refused;        /* a look-behind has \G in it */
};

static struct measure measure(const struct expr *expr)
{
    struct measure sum = {2, 2, 0, false};
    for (size_t i = 0; expr->symbols && i < expr->count; i++) {
        struct measure part = measure(expr->children[i]);
        sum = (struct measure){sum.nodes + part.nodes, sum.first + part.first,
                               part.behinds > sum.behinds ? part.behinds : sum.behinds,
                               sum.refused || part.refused};
    }
    if (expr->kind == EXPR_REPEAT) {
        bool copies = expr->max == EXPR_UNBOUNDED && expr->children[0]->nullable;
        sum.nodes = sum.nodes * expr_copies(expr) + (copies ? sum.first : 0);
        sum.first *= expr_copies(expr);
    }
    if (expr->kind == EXPR_LOOK && expr->behind) {
        sum.behinds += expr->children[0]->kind != EXPR_SET;
        sum.refused |= (expr->needs & NEEDS_RESUME) != 0;
    }
    return sum;
}

bool follow_lists_fit(const struct expr *expr)
{
    struct measure all = measure(expr);
    return !all.refused && all.nodes <= MOST_NODES;
}

const struct follow_lists *follow_lists_build(struct arena *arena,
                                              const struct tagged_expr *patterns, size_t count,
                                              size_t group_count)
{
    struct follow_lists *lists = ARENA_NEW(arena, struct follow_lists, 1);
    struct list_builder builder = {.arena = arena, .group_count = group_count};
    uint32_t *first = ARENA_NEW(arena, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        builder.groups = patterns[i].groups;
        builder.first_look = builder.look_count;
        if (patterns[i].expr->needs & NEEDS_BUDGET) {
            builder.discard = add(&builder, (struct list_node){LIST_END, true, .next = LIST_NONE});
            builder.call = add(&builder, (struct list_node){LIST_CALL, .next = builder.discard});
        }
        first[i] = follow(&builder, patterns[i].expr, end(&builder, LIST_NONE));
        uint32_t passes = measure(patterns[i].expr).behinds + 1;
        lists->passes = passes > lists->passes ? passes : lists->passes;
        lists->resumes |= (patterns[i].expr->needs & NEEDS_RESUME) != 0;
    }
    lists->order = sort_nodes(&builder);
    lists->nodes = builder.nodes;
    lists->first = first;
    lists->looks = builder.looks;
    lists->node_count = (uint32_t)builder.node_count;
    lists->pattern_count = (uint32_t)count;
    lists->look_count = (uint32_t)builder.look_count;
    lists->slot_count = (uint32_t)(SLOT_GROUPS + 2 * group_count);
    lists->has_tags = builder.tag_count > 0;
    return lists;
}
