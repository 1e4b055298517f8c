#include "regex/automata/term.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

#define NO_TERM UINT32_MAX

/* The table has at most two buckets for each term. */
enum { TERM_BYTES = sizeof(struct term) + 2 * sizeof(uint32_t), FIRST_BUCKETS = 64 };

static bool fail(struct terms *terms, enum term_failure failure)
{
    if (!terms->failure)
        terms->failure = failure;
    return false;
}

static bool spend(struct terms *terms, size_t bytes)
{
    if (terms->failure || bytes > terms->allowance)
        return fail(terms, TERM_OVER_BUDGET);
    terms->allowance -= bytes;
    return true;
}

static uint64_t mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

static uint32_t hash_of(const struct term *term, const uint32_t *operands)
{
    uint64_t hash = mix(term->kind, (uint64_t)term->nullable << 8);
    if (term->kind == EXPR_SET)
        hash = mix(hash, charset_hash(term->set));
    else if (term->kind == EXPR_REPEAT)
        hash = mix(hash, (uint64_t)term->min << 32 | term->max);
    for (size_t i = 0; i < term->count; i++)
        hash = mix(hash, operands[i]);
    return (uint32_t)hash;
}

static bool same(const struct terms *terms, const struct term *known, const struct term *term,
                 const uint32_t *operands)
{
    if (known->hash != term->hash || known->kind != term->kind ||
        known->nullable != term->nullable || known->count != term->count)
        return false;
    if (term->kind == EXPR_SET)
        return charset_equal(known->set, term->set);
    if (term->kind == EXPR_REPEAT && (known->min != term->min || known->max != term->max))
        return false;
    return !term->count ||
           !memcmp(terms->operands.items + known->first, operands, term->count * sizeof *operands);
}

static uint32_t *bucket_of(const struct terms *terms, uint32_t hash)
{
    return &terms->buckets[hash & (terms->bucket_count - 1)];
}

/* Buckets list their terms newest first, so that terms_collect need not look at fixed ones. */
static void link_term(struct terms *terms, uint32_t number)
{
    struct term *term = &terms->all.items[number];
    uint32_t *bucket = bucket_of(terms, term->hash);
    term->older = *bucket;
    *bucket = number;
}

static bool resize_buckets(struct terms *terms, size_t count)
{
    uint32_t *buckets = realloc(terms->buckets, count * sizeof *buckets);
    if (!buckets)
        return false;
    terms->buckets = memset(buckets, 0xFF, count * sizeof *buckets);
    terms->bucket_count = count;
    for (uint32_t i = 0; i < terms->all.count; i++)
        link_term(terms, i);
    return true;
}

static bool make_room(struct terms *terms, size_t operand_count)
{
    size_t count = terms->all.count;
    size_t operands = terms->operands.count + operand_count;
    if (count < NO_TERM && operands < UINT32_MAX && VECTOR_RESERVE(&terms->all, count + 1) &&
        VECTOR_RESERVE(&terms->operands, operands) &&
        (count < terms->bucket_count || resize_buckets(terms, 2 * count)))
        return true;
    return fail(terms, TERM_NO_MEMORY);
}

/* `operands` must not point into terms->operands. */
static uint32_t intern(struct terms *terms, struct term term, const uint32_t *operands)
{
    term.hash = hash_of(&term, operands);
    for (uint32_t at = *bucket_of(terms, term.hash); at != NO_TERM; at = terms->all.items[at].older)
        if (same(terms, &terms->all.items[at], &term, operands))
            return at;
    if (!spend(terms, TERM_BYTES + term.count * sizeof *operands) || !make_room(terms, term.count))
        return TERM_ZERO;
    term.first = (uint32_t)terms->operands.count;
    for (size_t i = 0; i < term.count; i++)
        terms->operands.items[terms->operands.count++] = operands[i];
    uint32_t number = (uint32_t)terms->all.count++;
    terms->all.items[number] = term;
    link_term(terms, number);
    return number;
}

static uint32_t term_empty(struct terms *terms, unsigned contexts)
{
    return intern(terms, (struct term){.kind = EXPR_EMPTY, .nullable = (uint16_t)contexts}, NULL);
}

bool terms_init(struct terms *terms)
{
    *terms = (struct terms){.allowance = SIZE_MAX};
    if (!resize_buckets(terms, FIRST_BUCKETS))
        return false;
    uint32_t zero = term_empty(terms, 0);
    term_empty(terms, CONTEXTS_ALL);
    intern(terms, (struct term){.kind = EXPR_COMPLEMENT, .nullable = CONTEXTS_ALL, .count = 1},
           &zero);
    return !terms->failure;
}

void terms_free(struct terms *terms)
{
    free(terms->all.items);
    free(terms->operands.items);
    free(terms->pending.items);
    free(terms->buckets);
}

size_t terms_bytes(const struct terms *terms)
{
    return terms->all.count * TERM_BYTES + terms->operands.count * sizeof(uint32_t);
}

uint32_t term_concat(struct terms *terms, uint32_t head, uint32_t tail)
{
    if (head == TERM_ZERO || tail == TERM_ONE)
        return head;
    if (tail == TERM_ZERO || head == TERM_ONE)
        return tail;
    uint16_t nullable = terms->all.items[head].nullable & terms->all.items[tail].nullable;
    return intern(terms, (struct term){.kind = EXPR_CONCAT, .nullable = nullable, .count = 2},
                  (const uint32_t[]){head, tail});
}

uint32_t term_repeat(struct terms *terms, uint32_t body, uint32_t min, uint32_t max)
{
    struct term inner = terms->all.items[body];
    if (inner.nullable == CONTEXTS_ALL)
        min = 0;
    if (max == 0 || (inner.kind == EXPR_EMPTY && min == 0))
        return TERM_ONE;
    bool starred = inner.kind == EXPR_REPEAT && inner.min == 0 && inner.max == EXPR_UNBOUNDED;
    if (starred || inner.kind == EXPR_EMPTY || (min == 1 && max == 1))
        return body;
    struct term term = {.kind = EXPR_REPEAT, .count = 1, .min = min, .max = max};
    term.nullable = min ? inner.nullable : CONTEXTS_ALL;
    return intern(terms, term, &body);
}

uint32_t term_complement(struct terms *terms, uint32_t term)
{
    if (terms->all.items[term].kind == EXPR_COMPLEMENT)
        return term_operand(terms, term, 0);
    uint16_t nullable = terms->all.items[term].nullable ^ CONTEXTS_ALL;
    return intern(terms, (struct term){.kind = EXPR_COMPLEMENT, .nullable = nullable, .count = 1},
                  &term);
}

void term_push(struct terms *terms, uint32_t term)
{
    if (spend(terms, sizeof term) && !VECTOR_PUSH(&terms->pending, term))
        fail(terms, TERM_NO_MEMORY);
}

/* Associativity: replaces an operand that is a list of the same kind by its own operands. */
static void flatten(struct terms *terms, enum expr_kind kind, size_t base)
{
    for (size_t i = base, end = terms->pending.count; i < end; i++) {
        uint32_t list = terms->pending.items[i];
        if (terms->all.items[list].kind != kind)
            continue;
        terms->pending.items[i] = term_operand(terms, list, 0);
        for (size_t j = 1; j < terms->all.items[list].count; j++)
            term_push(terms, term_operand(terms, list, j));
    }
}

uint32_t term_list(struct terms *terms, enum expr_kind kind, size_t base)
{
    uint32_t unit = kind == EXPR_UNION ? TERM_ZERO : TERM_ANYTHING;
    uint32_t absorbing = kind == EXPR_UNION ? TERM_ANYTHING : TERM_ZERO;
    if (terms->pending.count == base)
        return unit;
    if (terms->pending.count == base + 1)
        return terms->pending.items[--terms->pending.count];

    flatten(terms, kind, base);
    uint32_t *operands = terms->pending.items + base;
    size_t count = terms->pending.count - base;
    terms->pending.count = base;

    /* Commutativity, then idempotence. */
    sort_numbers(operands, count);
    struct term list = {.kind = (uint16_t)kind, .nullable = terms->all.items[unit].nullable};
    for (size_t i = 0; i < count; i++) {
        uint32_t operand = operands[i];
        if (operand == absorbing)
            return absorbing;
        if (operand == unit || (list.count && operand == operands[list.count - 1]))
            continue;
        operands[list.count++] = operand;
        uint16_t nullable = terms->all.items[operand].nullable;
        list.nullable = kind == EXPR_UNION ? list.nullable | nullable : list.nullable & nullable;
    }
    if (list.count < 2)
        return list.count ? operands[0] : unit;
    return intern(terms, list, operands);
}

static uint32_t prepend(struct terms *terms, const struct expr *expr, uint32_t tail)
{
    if (expr->kind != EXPR_CONCAT)
        return term_concat(terms, term_from_expr(terms, expr), tail);
    for (size_t i = expr->count; i-- > 0;)
        tail = prepend(terms, expr->children[i], tail);
    return tail;
}

uint32_t term_from_expr(struct terms *terms, const struct expr *expr)
{
    assert(!(expr->needs & ~(unsigned)NEEDS_DERIVATIVES));
    if (terms->failure)
        return TERM_ZERO;
    switch (expr->kind) {
    case EXPR_SET:
        if (!expr->set->count)
            return TERM_ZERO;
        return intern(terms, (struct term){.kind = EXPR_SET, .set = expr->set}, NULL);
    case EXPR_EMPTY:
        return term_empty(terms, expr->contexts);
    case EXPR_CONCAT:
        return prepend(terms, expr, TERM_ONE);
    case EXPR_REPEAT:
        return term_repeat(terms, term_from_expr(terms, expr->children[0]), expr->min, expr->max);
    case EXPR_COMPLEMENT:
        return term_complement(terms, term_from_expr(terms, expr->children[0]));
    default: {
        size_t base = terms->pending.count;
        for (size_t i = 0; i < expr->count; i++)
            term_push(terms, term_from_expr(terms, expr->children[i]));
        return term_list(terms, expr->kind, base);
    }
    }
}

/* Takes the terms from `fixed` on out of their buckets, and leaves NO_TERM in `older` for those
   that no root reaches. */
static void mark_reachable(struct terms *terms, uint32_t fixed, const uint32_t *roots, size_t count)
{
    struct term *all = terms->all.items;
    for (size_t i = terms->all.count; i-- > fixed;) {
        *bucket_of(terms, all[i].hash) = all[i].older;
        all[i].older = NO_TERM;
    }
    for (size_t i = 0; i < count; i++)
        if (roots[i] >= fixed)
            all[roots[i]].older = 0;
    for (uint32_t i = (uint32_t)terms->all.count; i-- > fixed;)
        for (size_t j = 0; all[i].older != NO_TERM && j < all[i].count; j++)
            if (term_operand(terms, i, j) >= fixed)
                all[term_operand(terms, i, j)].older = 0;
}

static void renumber(const struct terms *terms, uint32_t fixed, uint32_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (numbers[i] >= fixed)
            numbers[i] = terms->all.items[numbers[i]].older;
}

/* Survivors keep their order, so lists stay sorted. */
void terms_collect(struct terms *terms, uint32_t fixed, uint32_t *roots, size_t count)
{
    struct term *all = terms->all.items;
    size_t end = terms->all.count;
    mark_reachable(terms, fixed, roots, count);
    uint32_t next = fixed;
    for (size_t i = fixed; i < end; i++)
        if (all[i].older != NO_TERM) {
            all[i].older = next++;
            renumber(terms, fixed, terms->operands.items + all[i].first, all[i].count);
        }
    renumber(terms, fixed, roots, count);

    terms->all.count = fixed;
    terms->operands.count = all[fixed - 1].first + all[fixed - 1].count;
    for (size_t i = fixed; i < end; i++) {
        struct term term = all[i];
        if (term.older == NO_TERM)
            continue;
        uint32_t *operands = terms->operands.items + terms->operands.count;
        memmove(operands, terms->operands.items + term.first, term.count * sizeof *operands);
        term.first = (uint32_t)terms->operands.count;
        term.hash = hash_of(&term, operands);
        terms->operands.count += term.count;
        all[terms->all.count] = term;
        link_term(terms, (uint32_t)terms->all.count++);
    }
}
