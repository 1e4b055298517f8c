/* Groups, and the nodes that refer to them: back-references, calls and conditions. */
#include "regex/syntax/parser.h"

/* The group's record, which a reference may ask for before the group is opened. */
static struct group *group_record(struct parser *parser, uint32_t group)
{
    while (parser->group_count <= group)
        ARENA_PUSH(parser->arena, parser->groups, parser->group_count, (struct group){0});
    return &parser->groups[group];
}

uint32_t parser_open_group(struct parser *parser)
{
    group_record(parser, ++parser->groups_opened);
    return parser->groups_opened;
}

const struct expr *parser_close_group(struct parser *parser, uint32_t group,
                                      const struct expr *body)
{
    struct group *record = group_record(parser, group);
    if (record->closed_in[parser->second_pass]++ == 0)
        record->body = body;
    if (!record->captures)
        return body;
    return parser_wrap(parser, (struct expr){.kind = EXPR_CAPTURE, .group = group}, body);
}

const struct expr *parser_refer(struct parser *parser, struct expr model)
{
    struct group *record = group_record(parser, model.group);
    parser->wants_second_pass = true;
    record->captures |= model.kind == EXPR_BACKREF || model.kind == EXPR_IF_SET;
    record->called |= model.kind == EXPR_CALL;
    if (!record->target)
        record->target = ARENA_NEW(parser->arena, struct expr_group, 1);
    *record->target = (struct expr_group){record->body, {0, EXPR_UNBOUNDED}, false};
    model.target = record->target;
    model.caseless = model.kind == EXPR_BACKREF && parser->ignore_case;
    return parser_wrap(parser, model, NULL);
}

uint32_t parser_find_name(const struct parser *parser, struct pattern name, uint32_t after)
{
    for (uint32_t i = after + 1; i < parser->group_count && i <= PARSER_MOST_NAMED_GROUPS; i++)
        if (pattern_equal(parser->groups[i].name, name))
            return i;
    return 0;
}

struct group_numbers parser_capture(struct parser *parser, struct wanted_group wanted)
{
    uint32_t *numbers = NULL;
    size_t count = 0;
    uint32_t group = wanted.name.size ? parser_find_name(parser, wanted.name, 0) : wanted.number;
    while (group > 0 && group < parser->group_count) {
        ARENA_PUSH(parser->arena, numbers, count, group);
        parser->groups[group].captures = parser->wants_second_pass = true;
        group = wanted.name.size ? parser_find_name(parser, wanted.name, group) : 0;
    }
    return (struct group_numbers){numbers, count};
}

bool parser_link_groups(struct parser *parser, const struct expr *whole)
{
    uint64_t symbols = whole->symbols;
    for (size_t number = 0; number < parser->group_count; number++) {
        struct group *group = &parser->groups[number];
        if (number == 0)
            group->body = whole;
        if (!group->target)
            continue;
        group->target->body = group->body;
        group->target->has_namesakes = group->closed_in[true] > 1;
        symbols += group->called ? group->body->symbols : 0;
        if (group->called && !parser_check_unrolled(parser, group->body, symbols))
            return false;
    }
    return true;
}

void parser_measure_groups(struct parser *parser, const struct expr *expr, unsigned depth)
{
    if (!(expr->needs & NEEDS_BUDGET) || expr->kind == EXPR_LOOK || depth > EXPR_MAX_NESTING)
        return;
    for (size_t i = 0; i < expr->count; i++)
        parser_measure_groups(parser, expr->children[i], depth + 1);
    if (expr->kind != EXPR_CALL && (expr->kind != EXPR_BACKREF || expr->target->has_namesakes))
        return;
    /* A group that is met again while it is being measured is recursive, and stays unbounded. */
    struct group *group = &parser->groups[expr->group];
    if (!group->measured) {
        group->measured = true;
        parser_measure_groups(parser, group->body, depth + 1);
        group->target->length = expr_length(group->body);
    }
}
