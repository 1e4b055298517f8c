#include "regex/automata/derivative.h"

#include <stdlib.h>

/* The budget for the states that a flush keeps, and again for one new derivative. It grows with the
   size of the patterns. */
enum { BUDGET_BYTES = 4 << 20, BUDGET_PER_SYMBOL = 128 };

/* The taking of one derivative. */
struct derivation {
    struct terms *terms;
    unsigned context;
    uint32_t code;
    uint32_t stamp;
};

static uint32_t derive(const struct derivation *step, uint32_t term);

/* What is left of E{m,n} after one round: E{m-1,n-1}, which for E* is E*. If E is nullable here,
   the required rounds can all be empty, so the minimum is 0. */
static uint32_t later_rounds(const struct derivation *step, uint32_t repeat)
{
    struct terms *terms = step->terms;
    uint32_t body = term_operand(terms, repeat, 0);
    uint32_t min = terms->all.items[repeat].min;
    uint32_t max = terms->all.items[repeat].max;
    if (min == 0 && max == EXPR_UNBOUNDED)
        return repeat;
    min = min == 0 || term_nullable(terms, body, step->context) ? 0 : min - 1;
    return term_repeat(terms, body, min, max == EXPR_UNBOUNDED ? max : max - 1);
}

/* Remark 2.2: a\(E & F) = a\E & a\F, and a\~E = ~a\E. */
static uint32_t derive_boolean(const struct derivation *step, uint32_t term)
{
    struct terms *terms = step->terms;
    if (terms->all.items[term].kind == EXPR_COMPLEMENT)
        return term_complement(terms, derive(step, term_operand(terms, term, 0)));
    size_t base = terms->pending.count;
    for (size_t i = 0; i < terms->all.items[term].count; i++)
        term_push(terms, derive(step, term_operand(terms, term, i)));
    return term_list(terms, EXPR_INTERSECT, base);
}

/* Whether a\`term` is obviously 0. Asking first saves making the terms that would follow it. */
static bool rejects(const struct derivation *step, uint32_t term)
{
    const struct term *node = &step->terms->all.items[term];
    return node->kind == EXPR_EMPTY ||
           (node->kind == EXPR_SET && !charset_has(node->set, step->code));
}

/* False if the sum with the stamp `sum` has just taken in a\`term` . `rest`. */
static bool is_new_summand(struct terms *terms, uint32_t term, uint32_t rest, uint32_t sum)
{
    struct term *node = &terms->all.items[term];
    bool news = node->summed != sum || node->summed_with != rest;
    node->summed = sum;
    node->summed_with = rest;
    return news && !terms->failure;
}

/* Definition 2.1, with a\E for the derivative of E by a. Pushes the summands of a\`term` . `rest`.
   As `rest` is multiplied in on the way down, the summands of a plain expression's derivatives are
   its continuations (Definition 3.5), of which there is one for each marked symbol. */
static void push_derivative(const struct derivation *step, uint32_t term, uint32_t rest,
                            uint32_t sum)
{
    struct terms *terms = step->terms;
    /* a\1 = 0, a\0 = 0, and a\b = 0 */
    while (!rejects(step, term) && is_new_summand(terms, term, rest, sum)) {
        switch (terms->all.items[term].kind) {
        case EXPR_SET: /* a\a = 1 */
            term_push(terms, rest);
            return;
        case EXPR_UNION: /* a\(E + F) = a\E + a\F */
            for (size_t i = 0; i < terms->all.items[term].count; i++)
                push_derivative(step, term_operand(terms, term, i), rest, sum);
            return;
        case EXPR_CONCAT: { /* a\(E . F) = a\E . F + delta(E) . a\F */
            uint32_t head = term_operand(terms, term, 0);
            term = term_operand(terms, term, 1);
            if (!rejects(step, head))
                push_derivative(step, head, term_concat(terms, term, rest), sum);
            if (!term_nullable(terms, head, step->context))
                return;
            break;
        }
        case EXPR_REPEAT: /* a\(E*) = a\E . E* */
            rest = term_concat(terms, later_rounds(step, term), rest);
            term = term_operand(terms, term, 0);
            break;
        default:
            term_push(terms, term_concat(terms, derive_boolean(step, term), rest));
            return;
        }
    }
}

static uint32_t derive(const struct derivation *step, uint32_t term)
{
    struct terms *terms = step->terms;
    if (terms->all.items[term].derived != step->stamp) {
        size_t base = terms->pending.count;
        push_derivative(step, term, TERM_ONE, ++terms->stamp);
        uint32_t sum = term_list(terms, EXPR_UNION, base);
        terms->all.items[term].derivative = sum;
        terms->all.items[term].derived = step->stamp;
    }
    return terms->all.items[term].derivative;
}

/* A step takes at most one stamp for each term, so none runs out of them halfway. */
static struct derivation begin_step(struct terms *terms, unsigned context, uint32_t code)
{
    if (terms->stamp >= UINT32_MAX - 1 - terms->all.count) {
        for (size_t i = 0; i < terms->all.count; i++)
            terms->all.items[i].derived = terms->all.items[i].summed = 0;
        terms->stamp = 0;
    }
    return (struct derivation){terms, context, code, ++terms->stamp};
}

uint32_t derivative_of(struct terms *terms, uint32_t term, unsigned context, uint32_t code)
{
    struct derivation step = begin_step(terms, context, code);
    return derive(&step, term);
}

struct derivative_source {
    struct state_source source;
    struct terms terms;
    uint32_t fixed; /* the terms below this number make up the patterns */
    size_t fixed_bytes, kept_bytes, budget;
    uint32_t all_patterns;
    uint32_t patterns[];
};

static uint32_t start_term(const struct derivative_source *self, const struct state *state)
{
    if (state->start == START_NONE)
        return TERM_ZERO;
    return state->start == START_ALL ? self->all_patterns : self->patterns[state->start];
}

static uint32_t member_term(const struct state *state)
{
    return state->count ? state->members[0] : TERM_ZERO;
}

static bool over_budget(const struct derivative_source *self, struct error *error)
{
    return error_set(error, "a derivative of the pattern is over its memory budget of %zu MiB",
                     self->budget >> 20);
}

static bool source_accepts(struct state_source *source, const struct state *state, unsigned context)
{
    const struct derivative_source *self = (const struct derivative_source *)source;
    return term_nullable(&self->terms, start_term(self, state), context) ||
           term_nullable(&self->terms, member_term(state), context);
}

static bool source_step(struct state_source *source, const struct state *state, unsigned context,
                        uint32_t code, struct state *next, struct error *error)
{
    struct derivative_source *self = (struct derivative_source *)source;
    struct terms *terms = &self->terms;
    terms->allowance = self->budget;
    terms->failure = TERM_FINE;
    struct derivation step = begin_step(terms, context, code);
    push_derivative(&step, start_term(self, state), TERM_ONE, step.stamp);
    push_derivative(&step, member_term(state), TERM_ONE, step.stamp);
    uint32_t sum = term_list(terms, EXPR_UNION, 0);
    if (terms->failure)
        return terms->failure == TERM_NO_MEMORY ? error_no_memory(error) : over_budget(self, error);
    next->members[0] = sum;
    next->count = sum != TERM_ZERO;
    return true;
}

static size_t source_bytes_held(const struct state_source *source)
{
    const struct derivative_source *self = (const struct derivative_source *)source;
    return terms_bytes(&self->terms) - self->fixed_bytes - self->kept_bytes;
}

static bool source_flush(struct state_source *source, struct state *kept, size_t count,
                         struct error *error)
{
    struct derivative_source *self = (struct derivative_source *)source;
    struct terms *terms = &self->terms;
    if (!VECTOR_RESERVE(&terms->pending, count))
        return error_no_memory(error);
    uint32_t *roots = terms->pending.items;
    for (size_t i = 0; i < count; i++)
        roots[i] = member_term(&kept[i]);
    terms_collect(terms, self->fixed, roots, count);
    for (size_t i = 0; i < count; i++)
        if (kept[i].count)
            kept[i].members[0] = roots[i];
    self->kept_bytes = terms_bytes(terms) - self->fixed_bytes;
    return self->kept_bytes <= self->budget || over_budget(self, error);
}

static void source_destroy(struct state_source *source)
{
    struct derivative_source *self = (struct derivative_source *)source;
    terms_free(&self->terms);
    free(self);
}

static bool intern_patterns(struct derivative_source *self, const struct expr *const *patterns,
                            size_t count)
{
    struct terms *terms = &self->terms;
    self->budget = BUDGET_BYTES;
    for (size_t i = 0; i < count; i++) {
        self->patterns[i] = term_from_expr(terms, patterns[i]);
        term_push(terms, self->patterns[i]);
        self->budget += (size_t)patterns[i]->symbols * BUDGET_PER_SYMBOL;
    }
    self->all_patterns = term_list(terms, EXPR_UNION, 0);
    self->fixed = (uint32_t)terms->all.count;
    self->fixed_bytes = terms_bytes(terms);
    return !terms->failure;
}

struct state_source *derivative_source_new(const struct expr *const *patterns, size_t count)
{
    struct derivative_source *self = calloc(1, sizeof *self + count * sizeof *self->patterns);
    if (!self)
        return NULL;
    self->source = (struct state_source){.widest = 1,
                                         .accepts = source_accepts,
                                         .step = source_step,
                                         .bytes_held = source_bytes_held,
                                         .flush = source_flush,
                                         .destroy = source_destroy};
    if (terms_init(&self->terms) && intern_patterns(self, patterns, count))
        return &self->source;
    source_destroy(&self->source);
    return NULL;
}

const struct terms *derivative_source_terms(const struct state_source *source, uint32_t *start)
{
    const struct derivative_source *self = (const struct derivative_source *)source;
    *start = self->all_patterns;
    return &self->terms;
}
