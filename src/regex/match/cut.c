/* Finds places at which a long line can be taken as two without a change to its matches. */

#include "base/os/strings.h"
#include "regex/match/matcher_inside.h"

enum {
    LONGEST_MATCH = 500, /* characters, for a cut between matches */
    BARRIER_REACH = 2048,
    TRIES = 16,
};

static void add_consumed(const struct expr *expr, struct byteset *consumed)
{
    for (size_t i = 0; expr->kind == EXPR_SET && i < expr->set->count; i++) {
        struct char_range range = expr->set->ranges[i];
        if (range.first >= 0x80)
            break;
        for (uint32_t code = range.first; code <= range.last && code < 0x80; code++)
            byteset_add(consumed, (uint8_t)code);
    }
    for (size_t i = 0; i < expr->count; i++)
        add_consumed(expr->children[i], consumed);
}

/* Letters are left out, since another case of one may match. */
static bool may_be_barrier(size_t byte)
{
    size_t lower = byte | 0x20;
    return byte == '\t' || (byte >= ' ' && byte < 0x80 && (lower < 'a' || lower > 'z'));
}

/* Some patterns allow no cut: an empty match could appear at the new line ends, look-around could
   reach across the cut, and a step budget depends on the size of the line. */
static struct match_extent extent_of(const struct matcher *matcher)
{
    struct match_extent extent = {.known = true};
    struct byteset consumed = {0};
    if (matcher->hides_leading)
        return (struct match_extent){.known = true, .longest = EXPR_UNBOUNDED};
    for (size_t i = 0; i < matcher->exprs.count; i++) {
        const struct expr *expr = matcher->exprs.exprs[i];
        struct expr_length length = expr_length(expr);
        if (!length.min || expr->needs & ~(unsigned)(NEEDS_GROUPS | NEEDS_KEEP))
            return (struct match_extent){.known = true, .longest = EXPR_UNBOUNDED};
        size_t longest = expr->needs & NEEDS_KEEP ? EXPR_UNBOUNDED : length.max;
        extent.longest = longest > extent.longest ? longest : extent.longest;
        add_consumed(expr, &consumed);
    }
    bool in_string[256] = {0};
    for (size_t i = 0; i < matcher->strings.count; i++) {
        struct pattern string = matcher->strings.strings[i];
        extent.longest = string.size > extent.longest ? string.size : extent.longest;
        for (size_t k = 0; k < string.size; k++)
            in_string[string.text[k]] = true;
    }
    for (size_t byte = 0; byte < 0x80; byte++)
        if (may_be_barrier(byte) && !in_string[byte] && !byteset_has(&consumed, (uint8_t)byte))
            byteset_add(&extent.barriers, (uint8_t)byte);
    return extent;
}

/* No match holds a barrier. Both sides keep it, so an assertion beside it is decided as before. */
static bool cut_at_barrier(const struct match_extent *extent, const uint8_t *text, size_t size,
                           struct span *cut)
{
    size_t reach = byteset_size(&extent->barriers) ? BARRIER_REACH : 0;
    for (size_t at = size; at && size - at < reach; at--)
        if (byteset_has(&extent->barriers, text[at - 1])) {
            *cut = (struct span){at - 1, at};
            return true;
        }
    return false;
}

/* Whether nothing matches in the `side` bytes before and after `at`, either as one line or as two.
   Then the cut destroys no match and makes none. */
static bool is_clear(struct scanner *scanner, const uint8_t *at, size_t side, bool ascii,
                     bool *clear)
{
    struct match_context *context = &scanner->context;
    uint8_t terminator = context->plan->options.terminator;
    size_t size = 4 * side + 3;
    uint8_t *text = context_text(context, &scanner->around_cut, size);
    uint64_t *marks = context_bitmap(context, &scanner->spare_marks, size);
    if (!text || !marks)
        return false;
    uint8_t *end = mempcpy(text, at - side, 2 * side);
    *end++ = terminator;
    end = mempcpy(end, at - side, side);
    *end++ = terminator;
    end = mempcpy(end, at, side);
    *end = terminator;
    if (!scanner_mark(scanner, (struct block){text, size, ascii}, marks, context->error))
        return false;
    *clear = !context->scan->count_bits(marks, size);
    return true;
}

/* `side` covers the longest match, the character beside it, and one partial character. */
static bool cut_between_matches(struct scanner *scanner, const uint8_t *text, size_t size,
                                struct span *cut, bool *found)
{
    bool ascii = scanner->context.scan->text_flags(text, size).ascii;
    size_t side = (scanner->extent.longest + 2) * (ascii ? 1 : UTF8_LONGEST);
    for (size_t i = 1; !*found && i <= TRIES && (i + 1) * side + UTF8_LONGEST <= size; i++) {
        size_t at = size - i * side;
        for (size_t k = 1; k < UTF8_LONGEST && utf8_continues(text[at]); k++)
            at--;
        *cut = (struct span){at, at};
        if (!utf8_continues(text[at]) && !is_clear(scanner, text + at, side, ascii, found))
            return false;
    }
    return true;
}

bool scanner_find_cut(struct scanner *scanner, const uint8_t *text, size_t size, struct span *cut,
                      bool *found, struct error *error)
{
    scanner->context.error = error;
    if (!scanner->extent.known)
        scanner->extent = extent_of(scanner->matcher);
    *found = cut_at_barrier(&scanner->extent, text, size, cut);
    return *found || scanner->extent.longest > LONGEST_MATCH ||
           cut_between_matches(scanner, text, size, cut, found);
}
