/* Whether one more character at an end of a line can change the line's matches. For most patterns
   it cannot, and then the caller need not search the text for that character. */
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

/* Whether a match can have the character at that end. */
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

enum effect matcher_effect_of(const struct matcher *matcher, uint32_t code, bool at_end)
{
    const struct dialect *dialect = &matcher->plan.options.dialect;
    if (dialect->whole_lines || code > text_last_character(dialect->encoding))
        return EFFECT_ANY;
    struct extra extra = {code, at_end};
    enum effect effect = EFFECT_NONE;
    for (size_t i = 0; i < matcher->exprs.count && effect != EFFECT_ANY; i++) {
        const struct expr *expr = matcher->exprs.exprs[i];
        if (expr->needs & ~(unsigned)(NEEDS_GROUPS | NEEDS_KEEP) || sees_edge(expr, extra))
            effect = EFFECT_ANY;
        else if (expr->nullable || may_take(expr, extra))
            effect = EFFECT_MORE_MATCHES;
    }
    return effect;
}
