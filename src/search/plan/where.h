/* The tests of --where, with the matchers that they need. Read-only once compiled. */
#ifndef BSGREP_SEARCH_PLAN_WHERE_H
#define BSGREP_SEARCH_PLAN_WHERE_H

#include "field/test.h"
#include "regex/regex.h"

struct where_test {
    struct field_test test;
    /* For a pattern, a long list or -i. It is run on the values, which each end in a NUL. */
    VECTOR(struct pattern) patterns;
    struct matcher *matcher;
    /* A line that passes has one of these literals, so only such lines need be parsed. This is
       Sparser's "filter, then parse" (Palkar and others, 2018). The filter may be NULL. */
    VECTOR(struct pattern) literals;
    struct matcher *filter;
};

/* `options` are those of the main patterns. On failure error->offset is a place in the test's
   spelling, if it is anywhere. */
bool where_compile(struct where_test *where, const struct match_options *options,
                   bool has_delimiter, const struct warnings *warnings, struct error *error);
void where_free(struct where_test *where);

void where_explain(const struct where_test *where, bool may_filter, FILE *out);

#endif
