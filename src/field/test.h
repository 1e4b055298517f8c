/* The TEST of --where: a field, an operator and what the field is compared with. */
#ifndef BSGREP_FIELD_TEST_H
#define BSGREP_FIELD_TEST_H

#include "field/address.h"

enum { ORDER_LESS = 1, ORDER_EQUAL = 2, ORDER_GREATER = 4 };

struct field_test {
    const char *spelling;
    struct field field;
    enum test_kind {
        TEST_PRESENCE, /* F and !F */
        TEST_TEXTS,    /* =, != and lists */
        TEST_ORDER,    /* <, <=, > and >= */
        TEST_PATTERN,  /* ~ and !~ */
    } kind;
    bool negated;
    unsigned orders; /* the ORDER_ bits that pass */
    struct number bound;
    size_t operand;             /* where the text after the operator starts in `spelling` */
    VECTOR(struct value) texts; /* those to equal, or the one pattern */
    struct address_set networks;
    const char *list_file; /* of @FILE; the caller gives its text to field_test_add_list */
    uint8_t *storage;      /* of the texts of a list; freed with the test */
    /* The caller matches values against `texts`, because they are a pattern, or are many, or case
     * is ignored. */
    bool uses_matcher;
};

/* `text` must outlive the test, which must be freed either way. On failure error->offset is a place
 * in `text`. */
bool field_test_parse(struct field_test *test, const char *text, struct error *error);

/* Takes over `text`, which has an entry on each line. On failure `*line` is the one at fault. */
bool field_test_add_list(struct field_test *test, uint8_t *text, size_t size, size_t *line,
                         struct error *error);

void field_test_free(struct field_test *test);

enum verdict {
    VERDICT_MISSING, /* the field is not there */
    VERDICT_FAILS,
    VERDICT_PASSES,
    VERDICT_NO_NUMBER,  /* it fails, since it is no number of the bound's kind */
    VERDICT_TO_MATCHER, /* it passes if it matches the texts, or if negated, if it does not */
};

/* `value` must be followed by BLOCK_PAD readable bytes. */
enum verdict field_test_value(const struct field_test *test, struct value value);

/* Whether the test is !F. Its verdicts are those of F. */
static inline bool field_test_wants_missing(const struct field_test *test)
{
    return test->kind == TEST_PRESENCE && test->negated;
}

static inline bool verdict_holds(unsigned verdict, bool wants_missing)
{
    return verdict == (wants_missing ? VERDICT_MISSING : VERDICT_PASSES);
}

#endif
