#include "regex/explain/notation.h"

enum { LONGEST_TERM = 100 };

/* Each of the nine contexts is the intersection of two of these. */
static const struct {
    const char *written;
    unsigned contexts;
} assertions[] = {
    {"", CONTEXTS_ALL},
    {"^", CONTEXTS_LINE_START},
    {"\\b", CONTEXTS_WORD_BOUNDARY},
    {"\\B", CONTEXTS_ALL ^ CONTEXTS_WORD_BOUNDARY},
    {"\\<", CONTEXTS_WORD_START},
    {"\\>", CONTEXTS_WORD_END},
    {"$", CONTEXTS_LINE_END},
    {"(?<!\\w)", CONTEXTS_NOT_AFTER_WORD},
    {"(?<=\\w)", CONTEXTS_AFTER(SIDE_WORD)},
    {"(?<=\\W)", CONTEXTS_AFTER(SIDE_OTHER)},
    {"(?!\\w)", CONTEXTS_NOT_BEFORE_WORD},
    {"(?=\\w)", CONTEXTS_BEFORE(SIDE_WORD)},
    {"(?=\\W)", CONTEXTS_BEFORE(SIDE_OTHER)},
};

/* Adds the one or two assertions that cover most of `left` and nothing outside `contexts`. */
static unsigned add_best_pair(struct phrase *text, unsigned contexts, unsigned left)
{
    size_t count = sizeof assertions / sizeof *assertions;
    size_t best = 0;
    unsigned covered = 0;
    for (size_t i = 0; i < count * count; i++) {
        unsigned both = assertions[i / count].contexts & assertions[i % count].contexts;
        if (!(both & ~contexts) && __builtin_popcount(both & left) > __builtin_popcount(covered)) {
            best = i;
            covered = both & left;
        }
    }
    phrase_add(text, assertions[best / count].written);
    phrase_add(text, assertions[best % count].written);
    return covered;
}

void notation_contexts(struct phrase *text, unsigned contexts)
{
    for (unsigned left = contexts; left;) {
        if (left != contexts)
            phrase_add(text, "|");
        left &= ~add_best_pair(text, contexts, left);
    }
}

enum binding { BIND_UNION, BIND_INTERSECT, BIND_CONCAT, BIND_COMPLEMENT, BIND_REPEAT, BIND_ATOM };

struct term_writer {
    struct notation *notation;
    const struct terms *terms;
    struct phrase text;
    bool cut;
};

static void add_term(struct term_writer *writer, uint32_t number, enum binding least);

static void add_counts(struct phrase *text, uint32_t min, uint32_t max)
{
    if ((max == EXPR_UNBOUNDED && min <= 1) || max == 1)
        phrase_add(text, max == 1 ? "?" : min ? "+" : "*");
    else if (max == min || max == EXPR_UNBOUNDED)
        phrase_format(text, max == min ? "{%u}" : "{%u,}", min);
    else
        phrase_format(text, "{%u,%u}", min, max);
}

/* A list's newest operands come first: they are the larger ones, and 1 is last. */
static void add_bare_term(struct term_writer *writer, uint32_t number)
{
    const struct terms *terms = writer->terms;
    const struct term *term = &terms->all.items[number];
    switch (term->kind) {
    case EXPR_SET:
        phrase_add(&writer->text, notation_set(writer->notation, term->set));
        break;
    case EXPR_EMPTY:
        if (number <= TERM_ONE)
            phrase_add(&writer->text, number == TERM_ONE ? "\u03B5" : "\u2205");
        else
            notation_contexts(&writer->text, term->nullable);
        break;
    case EXPR_CONCAT:
        add_term(writer, term_operand(terms, number, 0), BIND_CONCAT);
        add_term(writer, term_operand(terms, number, 1), BIND_CONCAT);
        break;
    case EXPR_REPEAT:
        add_term(writer, term_operand(terms, number, 0), BIND_ATOM);
        if (!writer->cut)
            add_counts(&writer->text, term->min, term->max);
        break;
    case EXPR_COMPLEMENT:
        phrase_add(&writer->text, "~");
        add_term(writer, term_operand(terms, number, 0), BIND_ATOM);
        break;
    default:
        for (size_t i = term->count; i-- > 0 && !writer->cut;) {
            if (i + 1 < term->count)
                phrase_add(&writer->text, term->kind == EXPR_UNION ? "|" : "&");
            add_term(writer, term_operand(terms, number, i), BIND_INTERSECT);
        }
    }
}

static void add_term(struct term_writer *writer, uint32_t number, enum binding least)
{
    static const enum binding bindings[] = {
        [EXPR_SET] = BIND_ATOM,
        [EXPR_EMPTY] = BIND_ATOM,
        [EXPR_CONCAT] = BIND_CONCAT,
        [EXPR_UNION] = BIND_UNION,
        [EXPR_REPEAT] = BIND_REPEAT,
        [EXPR_INTERSECT] = BIND_INTERSECT,
        [EXPR_COMPLEMENT] = BIND_COMPLEMENT,
    };
    writer->cut |= writer->text.size > LONGEST_TERM;
    if (writer->cut)
        return;
    bool enclosed = bindings[writer->terms->all.items[number].kind] < least;
    phrase_add(&writer->text, enclosed ? "(" : "");
    add_bare_term(writer, number);
    phrase_add(&writer->text, enclosed && !writer->cut ? ")" : "");
}

const char *notation_term(struct arena *arena, struct notation *notation, const struct terms *terms,
                          uint32_t term)
{
    struct term_writer writer = {notation, terms, {.arena = arena}, false};
    add_term(&writer, term, BIND_UNION);
    phrase_add(&writer.text, writer.cut ? " ..." : "");
    return phrase_finish(&writer.text);
}
