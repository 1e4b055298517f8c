/* Runs the tests of --where on lines, records and matches. Each thread has a tester of its own.

   A test goes over all the values of a block before the next test begins. Values that need a
   matcher are gathered into a block of their own, so that it runs once for all of them. */
#ifndef BSGREP_SEARCH_SELECT_FIELD_TESTS_H
#define BSGREP_SEARCH_SELECT_FIELD_TESTS_H

#include "search/plan/options.h"

struct tester {
    const struct search_options *options;
    struct field_reader reader;
    struct test_scanners {
        struct scanner *values, *filter;
        unsigned rest; /* blocks for which the filter is skipped, since it let most lines through */
    } * scanners;      /* for each test */
    span_list units;   /* that are being tested */
    VECTOR(uint8_t) verdicts; /* an enum verdict for each of those */
    struct lines values;      /* that wait for the matcher */
    VECTOR(size_t) value_ends;
    bitmap matched;
};

/* False if memory ran out. It must be freed either way. */
bool tester_init(struct tester *tester, const struct search_options *options);
void tester_free(struct tester *tester);

/* The value of a column or a key in the first line of `unit` that has it. `unit` lacks its last
 * terminator. */
struct value tester_find(struct tester *tester, const struct field *field, struct value unit);

/* The value of a group, or of $0, in a match that has these `groups`. */
static inline struct value value_of_group(const struct field *field, const uint8_t *text,
                                          struct span match, const struct span *groups)
{
    struct span place = field->group == FIELD_WHOLE_MATCH ? match : groups[field->group];
    return place.end ? (struct value){text + place.start, place.end - place.start}
                     : (struct value){0};
}

/* The calls below fail as scanner_mark does. */

/* Clears the marks of the lines whose verdict under a test is not VERDICT_PASSES. */
bool tester_narrow_lines(struct tester *tester, size_t test, struct block block, uint64_t *marks,
                         struct error *error);

/* The same for all records, which `ends` has. Their verdicts are left in tester->verdicts. */
bool tester_mark_records(struct tester *tester, size_t test, struct block block,
                         const uint64_t *ends, uint64_t *marks, struct error *error);

/* Takes out the matches that fail a test on a group, and their groups. */
bool tester_drop_matches(struct tester *tester, const uint8_t *text, span_list *spans,
                         span_list *groups, struct error *error);

#endif
