/* What a CR at the end of a line, or a byte-order mark at its start, can do to the line's matches.
   For most patterns that is nothing, and then no one need search the text for them. */
#include "regex/match/matcher_inside.h"

/* A character at one end of a line. */
struct extra {
    uint32_t code;
    bool at_end;
};

/* Whether an assertion can tell that end of the line from a character that is not of a word. */
static bool sees_edge(const struct expr *expr, struct extra extra)
{
    for (size_t i = 0; i < expr->count; i++)
        if (sees_edge(expr->children[i], extra))
            return true;
    unsigned edge = extra.at_end ? CONTEXTS_LINE_END : CONTEXTS_LINE_START;
    unsigned to_other = extra.at_end ? SIDE_OTHER : SIDE_OTHER * SIDE_COUNT;
    return expr->kind == EXPR_EMPTY && (expr->contexts ^ expr->contexts >> to_other) & edge;
}

static bool may_take(const struct expr *expr, struct extra extra)
{
    for (size_t i = 0; i < expr->count; i++) {
        const struct expr *child = expr->children[extra.at_end ? expr->count - 1 - i : i];
        if (may_take(child, extra))
            return true;
        if (expr->kind == EXPR_CONCAT && !child->nullable)
            break;
    }
    return expr->kind == EXPR_SET && charset_has(expr->set, extra.code);
}

static enum effect effect_of(const struct matcher *matcher, struct extra extra)
{
    enum effect effect = matcher->plan.options.dialect.whole_lines ? EFFECT_ANY : EFFECT_NONE;
    for (size_t i = 0; i < matcher->exprs.count && effect != EFFECT_ANY; i++) {
        const struct expr *expr = matcher->exprs.exprs[i];
        if (expr->needs & ~(unsigned)(NEEDS_GROUPS | NEEDS_KEEP) || sees_edge(expr, extra))
            effect = EFFECT_ANY;
        else if (expr->nullable || may_take(expr, extra))
            effect = EFFECT_MORE_MATCHES;
    }
    return effect;
}

enum effect matcher_effect_of_cr(const struct matcher *matcher)
{
    return effect_of(matcher, (struct extra){'\r', true});
}

enum effect matcher_effect_of_mark(const struct matcher *matcher)
{
    return matcher->plan.options.dialect.encoding == ENCODING_BYTES
               ? EFFECT_ANY
               : effect_of(matcher, (struct extra){0xFEFF, false});
}
