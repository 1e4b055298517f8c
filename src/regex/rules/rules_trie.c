/* Which rules are best run by a DFA, in which they share their prefixes as in a trie. */
#include "regex/rules/rules.h"

static bool has_gap(const struct expr *expr)
{
    enum { WIDE_GAP = 32 };
    if (expr->symbols < WIDE_GAP)
        return false;
    for (size_t i = 0; i < expr->count; i++)
        if (has_gap(expr->children[i]))
            return true;
    return expr->kind == EXPR_REPEAT && expr->max != EXPR_UNBOUNDED &&
           expr->max - expr->min >= WIDE_GAP;
}

/* Whether it can begin with something like `.*`, which keeps every line alive. */
static bool opens_with_wildcard(const struct expr *expr)
{
    if (expr->kind == EXPR_REPEAT && expr->children[0]->kind == EXPR_SET)
        return expr->max == EXPR_UNBOUNDED && charset_has(expr->children[0]->set, ' ') &&
               charset_has(expr->children[0]->set, 'e');
    for (size_t i = 0; i < expr->count; i++) {
        if (opens_with_wildcard(expr->children[i]))
            return true;
        if (expr->kind == EXPR_CONCAT && !expr->children[i]->nullable)
            break;
    }
    return false;
}

/* A gap or a wildcard is harmless after a literal that few lines have. */
bool rule_suits_trie(const struct expr *expr)
{
    enum { TELLING_LITERAL = 6 };
    if (!expr_is_anchored(expr, false))
        return false;
    if (expr->kind != EXPR_CONCAT)
        return !has_gap(expr);
    for (size_t i = 0, literal = 0; i < expr->count && literal < TELLING_LITERAL; i++) {
        const struct expr *item = expr->children[i];
        if (has_gap(item) || (!literal && opens_with_wildcard(item)))
            return false;
        bool single = item->kind == EXPR_SET && charset_size(item->set) <= 3;
        literal = single && (literal || !charset_has(item->set, ' ')) ? literal + 1 : 0;
    }
    return true;
}
