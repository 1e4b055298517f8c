/* The parsers' sets of characters: literals, named classes and the contents of brackets. */
#include "regex/syntax/fold.h"
#include "regex/syntax/parser.h"

static struct leaves *leaves_of(const struct parser *parser)
{
    struct leaves **leaves = &parser->cache->leaves[parser->ucp];
    return *leaves ? *leaves : (*leaves = ARENA_NEW(parser->arena, struct leaves, 1));
}

const struct charset *parser_clip(struct parser *parser, const struct charset *set)
{
    return charset_up_to(parser->arena, set, text_last_character(parser->dialect->encoding));
}

static const struct charset *derive_anew(struct parser *parser, struct derived_set wanted)
{
    if (wanted.operation == SET_NEGATE)
        return charset_complement(parser->arena, wanted.set,
                                  text_last_character(parser->dialect->encoding));
    if (wanted.operation == SET_EQUATE)
        return class_of_equivalents(parser->arena, parser->dialect->encoding,
                                    wanted.set->ranges[0].first);
    if (wanted.operation == SET_FOLD && parser->ucp)
        return parser_clip(parser, fold_charset(parser->arena, ENCODING_UTF8, wanted.set));
    if (wanted.operation == SET_FOLD)
        return fold_charset(parser->arena, parser->dialect->encoding, wanted.set);
    return charset_union(parser->arena, wanted.set, wanted.more);
}

/* A set made from a Unicode class takes kilobytes, and one of equivalents takes
   milliseconds, so patterns that repeat one share it. */
static const struct charset *derive(struct parser *parser, enum set_operation operation,
                                    const struct charset *set, const struct charset *more)
{
    enum { LARGE = 32 };
    struct derived_set wanted = {operation, set, more, NULL};
    if (set->count + more->count < LARGE && operation != SET_EQUATE)
        return derive_anew(parser, wanted);
    struct derived_set *kept =
        &leaves_of(parser)->derived[(charset_hash(set) * 3 + charset_hash(more) + operation) %
                                    PARSER_CACHED_SETS];
    if (!kept->result || kept->operation != operation || !charset_equal(kept->set, set) ||
        !charset_equal(kept->more, more)) {
        wanted.result = derive_anew(parser, wanted);
        *kept = wanted;
    }
    return kept->result;
}

const struct charset *parser_negate(struct parser *parser, const struct charset *set)
{
    return derive(parser, SET_NEGATE, set, set);
}

static const struct charset *in_current_case(struct parser *parser, const struct charset *set)
{
    return parser->ignore_case ? derive(parser, SET_FOLD, set, set) : set;
}

/* A pattern of bytes names a character by the bytes of its UTF-8 form, in a row. */
static void note_named(struct parser *parser, uint32_t code)
{
    const struct edge_chars *edges = parser->dialect->edges;
    uint8_t *recent = parser->recent_bytes;
    if (parser->dialect->encoding == ENCODING_BYTES) {
        memmove(recent, recent + 1, UTF8_LONGEST - 1);
        recent[UTF8_LONGEST - 1] = (uint8_t)code;
        if (code >= 0x80)
            code = text_decode_before(ENCODING_UTF8_STRICT, recent, recent + UTF8_LONGEST).code;
    }
    for (unsigned i = 0; edges && i < EDGE_CHARS; i++)
        parser->named |= (unsigned)(code == edges->codes[i]) << i;
}

const struct expr *parser_set(struct parser *parser, const struct charset *set)
{
    return parser->dialect->utf8_in_bytes ? parser_spell_in_bytes(parser, set)
                                          : expr_set(parser->arena, set);
}

const struct expr *parser_literal(struct parser *parser, uint32_t code)
{
    note_named(parser, code);
    const struct expr *uncached = NULL;
    const struct expr **slot = code < PARSER_CACHED_LITERALS
                                   ? &leaves_of(parser)->literals[parser->ignore_case][code]
                                   : &uncached;
    if (!*slot) {
        const struct charset *set = charset_of(parser->arena, &(struct char_range){code, code}, 1);
        *slot = parser_set(parser, in_current_case(parser, set));
    }
    return *slot;
}

const struct expr *parser_any(struct parser *parser, bool but_lf)
{
    const struct expr **cached = &parser->cache->any[but_lf];
    struct charset left_out = {&(struct char_range){'\n', '\n'}, but_lf};
    return *cached ? *cached : (*cached = parser_set(parser, parser_negate(parser, &left_out)));
}

static bool is_text(uint8_t byte)
{
    static const bool marks[UINT8_MAX + 1] = {
        [' '] = true, ['!'] = true, ['"'] = true, ['%'] = true, ['\''] = true,
        [','] = true, ['-'] = true, ['/'] = true, [':'] = true, [';'] = true,
        ['<'] = true, ['='] = true, ['>'] = true, ['@'] = true, ['_'] = true,
    };
    bool is_letter = is_ascii_letter(byte), is_digit = parser_is_digit(byte);
    return is_letter | is_digit | marks[byte]; /* without a branch to mispredict */
}

bool parser_append_text(struct parser *parser)
{
    const struct expr *const *literals = leaves_of(parser)->literals[parser->ignore_case];
    const uint8_t *text = parser->text;
    size_t start = parser->at;
    size_t end = start;
    while (end < parser->size && is_text(text[end]))
        end++;
    if (end > start && end < parser->size && !parser_is_one_of(text[end], "[|)$."))
        end--;
    for (size_t at = start; at < end; at++)
        parser_append(parser,
                      literals[text[at]] ? literals[text[at]] : parser_literal(parser, text[at]));
    parser->at = end;
    return end > start;
}

/* The engines have one set of word characters for all patterns. Where a pattern has its own set, as
   under (*UCP), \b and the like are written as look-arounds over that set. These treat the edge of
   the line like any character that is not part of a word. */
static const struct expr *assertion_by_looks(struct parser *parser, unsigned contexts)
{
    const struct expr *word = parser_set(parser, parser_class(parser, CLASS_WORD, false));
    size_t ways = parser_begin_list(parser);
    for (unsigned before = SIDE_WORD; before < SIDE_COUNT; before++)
        for (unsigned after = SIDE_WORD; after < SIDE_COUNT; after++) {
            struct expr back = {.kind = EXPR_LOOK, .behind = true, .negated = before != SIDE_WORD};
            struct expr ahead = {.kind = EXPR_LOOK, .negated = after != SIDE_WORD};
            if (contexts & CONTEXT(before, after))
                parser_append(parser,
                              expr_pair(parser->arena, EXPR_CONCAT, parser_wrap(parser, back, word),
                                        parser_wrap(parser, ahead, word)));
        }
    return parser_join(parser, EXPR_UNION, ways);
}

const struct expr *parser_assertion(struct parser *parser, unsigned contexts)
{
    bool of_words = ((contexts >> SIDE_COUNT ^ contexts) & CONTEXTS_AFTER(SIDE_WORD)) ||
                    ((contexts >> 1 ^ contexts) & CONTEXTS_BEFORE(SIDE_WORD));
    if (of_words && (parser->ucp || parser->dialect->utf8_in_bytes))
        return assertion_by_looks(parser, contexts);
    const struct expr **cached = &parser->cache->assertions[contexts % PARSER_CACHED_ASSERTIONS];
    if (!*cached || (*cached)->contexts != contexts)
        *cached = expr_empty(parser->arena, contexts);
    return *cached;
}

static const struct charset *class_in_dialect(struct arena *arena, const struct dialect *dialect,
                                              enum named_class which)
{
    const struct charset *set = class_members(arena, dialect->encoding, which);
    bool ascii = dialect->syntax == SYNTAX_PERL && dialect->encoding != ENCODING_BYTES;
    return ascii ? charset_up_to(arena, set, 0x7F) : set;
}

const struct charset *parse_word_characters(struct arena *arena, const struct dialect *dialect)
{
    return class_in_dialect(arena, dialect, CLASS_WORD);
}

const struct charset *parser_class(struct parser *parser, enum named_class which, bool negated)
{
    /* So in both GNU grep and PCRE2. Every other class already has all cases of its members. */
    if (parser->ignore_case && !parser->ucp && (which == CLASS_LOWER || which == CLASS_UPPER))
        which = CLASS_ALPHA;
    const struct charset **cached = &leaves_of(parser)->classes[negated][which];
    if (!*cached) {
        *cached = parser->ucp ? parser_clip(parser, class_with_ucp(parser->arena, which))
                              : class_in_dialect(parser->arena, parser->dialect, which);
        if (negated)
            *cached = parser_negate(parser, *cached);
    }
    return *cached;
}

const struct charset *parser_equivalents(struct parser *parser, uint32_t code)
{
    const struct charset *set = charset_of(parser->arena, &(struct char_range){code, code}, 1);
    return in_current_case(parser, parser_clip(parser, derive(parser, SET_EQUATE, set, set)));
}

static enum named_class shorthand_class(int letter)
{
    int small = letter | CASE_BIT;
    return small == 'd' ? CLASS_DIGIT : small == 's' ? CLASS_SPACE : CLASS_WORD;
}

const struct expr *parser_shorthand_node(struct parser *parser, int letter)
{
    const struct expr **cached =
        &leaves_of(parser)->shorthands[!(letter & CASE_BIT)][shorthand_class(letter)];
    return *cached ? *cached : (*cached = parser_set(parser, parser_shorthand(parser, letter)));
}

const struct charset *parser_shorthand(struct parser *parser, int letter)
{
    return parser_class(parser, shorthand_class(letter), !(letter & CASE_BIT));
}

const struct charset *parser_property(struct parser *parser, size_t end, bool negated)
{
    negated ^= parser->at + 1 < end && parser_take(parser, "^");
    const struct charset *set =
        class_of_property(parser->arena, parser->text + parser->at, end - parser->at);
    if (!set)
        return parser_fail(parser, parser->at, "unknown or unsupported property after \\p or \\P");
    parser->at = end;
    set = parser_clip(parser, set);
    if (parser->dialect->syntax != SYNTAX_PERL)
        set = in_current_case(parser, set);
    return negated ? parser_negate(parser, set) : set;
}

void bracket_add_range(struct parser *parser, struct bracket *bracket, uint32_t first,
                       uint32_t last)
{
    note_named(parser, first);
    if (last != first)
        note_named(parser, last);
    ARENA_PUSH(parser->arena, bracket->ranges, bracket->count, ((struct char_range){first, last}));
}

void bracket_add_class(struct parser *parser, struct bracket *bracket, const struct charset *set)
{
    bracket->classes = bracket->classes ? derive(parser, SET_UNITE, bracket->classes, set) : set;
}

const struct expr *bracket_finish(struct parser *parser, const struct bracket *bracket,
                                  bool negated)
{
    const struct charset *set = charset_of(parser->arena, bracket->ranges, bracket->count);
    set = in_current_case(parser, parser_clip(parser, set));
    if (bracket->classes)
        set = derive(parser, SET_UNITE, set, bracket->classes);
    return parser_set(parser, negated ? parser_negate(parser, set) : set);
}

static struct known_bracket *bracket_slot(struct parser *parser, struct pattern text)
{
    size_t hash = 0;
    for (size_t i = 0; i < text.size; i++)
        hash = hash * 31 + text.text[i];
    return &leaves_of(parser)->brackets[hash % PARSER_CACHED_BRACKETS];
}

const struct expr *bracket_recall(struct parser *parser, struct known_bracket *known)
{
    /* The end is a guess, which bracket_remember checks. */
    enum { LONGEST = 64 };
    const uint8_t *text = parser->text + parser->at;
    size_t size = 0;
    while (parser->at + size < parser->size && size < LONGEST &&
           (size < 2 || text[size - 1] != ']' || text[size - 2] == ':'))
        size++;
    *known = (struct known_bracket){{text, size}, parser->ignore_case, NULL};
    const struct known_bracket *slot = bracket_slot(parser, known->text);
    if (!slot->expr || slot->ignore_case != known->ignore_case ||
        !pattern_equal(slot->text, known->text))
        return NULL;
    parser->at += size;
    return slot->expr;
}

const struct expr *bracket_remember(struct parser *parser, struct known_bracket known,
                                    const struct expr *expr)
{
    bool leaves_a_trace = parser->wants_second_pass || parser->warned_of_escape || parser->named ||
                          parser->recent_bytes[UTF8_LONGEST - 1] >= 0x80;
    known.expr = expr;
    if (!leaves_a_trace && parser->text + parser->at == known.text.text + known.text.size)
        *bracket_slot(parser, known.text) = known;
    return expr;
}
