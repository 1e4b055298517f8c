/* Interned regular expressions, for derivatives to be made of. Sums and intersections are sorted
   sets of operands, so two terms that are equal modulo associativity, commutativity and idempotence
   have the same number, and an expression has finitely many derivatives (Proposition 2.4).

   Constructors do not report failure. When memory or the allowance runs out they set `failure` and
   return some term, so that a caller checks once, at the end. A store belongs to one thread. */
#ifndef BSGREP_REGEX_AUTOMATA_TERM_H
#define BSGREP_REGEX_AUTOMATA_TERM_H

#include "base/vector.h"
#include "regex/syntax/expr.h"

/* The paper's 0 and 1, and the complement of 0. */
enum { TERM_ZERO, TERM_ONE, TERM_ANYTHING };

/* A term's operands have lower numbers than it has. A concatenation has two, and a long one nests
   in its second. */
struct term {
    uint16_t kind;         /* an enum expr_kind, up to EXPR_COMPLEMENT */
    uint16_t nullable;     /* the paper's delta, as contexts; all there is to an EXPR_EMPTY */
    uint32_t first, count; /* in terms.operands */
    uint32_t older;        /* the next term in its hash bucket */
    union {
        const struct charset *set;
        struct {
            uint32_t min, max;
        };
    };
    uint32_t hash;
    uint32_t derivative; /* a memo, valid if `derived` is the current step's stamp */
    uint32_t derived;
    uint32_t summed, summed_with; /* the last sum that took in its derivative, and the factor */
};

enum term_failure { TERM_FINE, TERM_NO_MEMORY, TERM_OVER_BUDGET };

struct terms {
    VECTOR(struct term) all;
    VECTOR(uint32_t) operands;
    VECTOR(uint32_t) pending; /* a stack of the operands of lists that are being made */
    uint32_t *buckets;
    size_t bucket_count;
    uint32_t stamp;   /* the last one given out */
    size_t allowance; /* bytes that constructors may still take */
    enum term_failure failure;
};

/* Starts with no bound on the allowance. False if memory ran out. Free it either way. */
bool terms_init(struct terms *terms);
void terms_free(struct terms *terms);

size_t terms_bytes(const struct terms *terms);

/* Forgets the terms from number `fixed` on, but for those that `roots` are made of, and renumbers
   `roots`. */
void terms_collect(struct terms *terms, uint32_t fixed, uint32_t *roots, size_t count);

static inline uint32_t term_operand(const struct terms *terms, uint32_t term, size_t index)
{
    return terms->operands.items[terms->all.items[term].first + index];
}

static inline bool term_nullable(const struct terms *terms, uint32_t term, unsigned context)
{
    return terms->all.items[term].nullable & context;
}

/* `expr` may need nothing but derivatives, and its sets must outlive the store. */
uint32_t term_from_expr(struct terms *terms, const struct expr *expr);

uint32_t term_concat(struct terms *terms, uint32_t head, uint32_t tail);
uint32_t term_repeat(struct terms *terms, uint32_t body, uint32_t min, uint32_t max);
uint32_t term_complement(struct terms *terms, uint32_t term);

/* To make an EXPR_UNION or an EXPR_INTERSECT, note pending.count as `base`, push its operands, and
   call term_list, which pops them. */
void term_push(struct terms *terms, uint32_t term);
uint32_t term_list(struct terms *terms, enum expr_kind kind, size_t base);

#endif
