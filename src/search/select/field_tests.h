/* Runs the tests of --where on lines, records and matches. Each thread has a tester of its own.

   A test goes over all the values of a block before the next test begins. Values that need a
   matcher are gathered into a block of their own, so that it runs once for all of them. */
#ifndef BSGREP_SEARCH_SELECT_FIELD_TESTS_H
#define BSGREP_SEARCH_SELECT_FIELD_TESTS_H

#include "search/plan/options.h"

/* Where the tests on a chunk found their values, so that the report need not find them again. */
struct known_values {
    span_list *of_test; /* in order, for each test whose field the report reads too; or NULL */
    size_t tests;
};

void known_values_free(struct known_values *known);

/* A copy of the value that a field had in the last unit that tester_find_once was asked about. */
struct kept_value {
    const struct field *field;
    const uint8_t *unit; /* NULL until it is asked about the current text */
    struct value value;
    VECTOR(uint8_t) copy;
};

struct tester {
    const struct search_options *options;
    struct field_reader reader;
    struct test_scanners {
        struct scanner *values, *filter;
        unsigned rest; /* blocks for which the filter is skipped, since it let most lines through */
        bool has_filtered;    /* this block, in tester_mark_candidates */
        size_t next_known;    /* among the known values of this test */
    } * scanners;             /* for each test */
    span_list units;          /* that are being tested */
    span_list places;         /* of their values, where field_find_many has found those */
    VECTOR(uint8_t) verdicts; /* an enum verdict for each of those */
    struct lines values;      /* that wait for the matcher */
    VECTOR(size_t) value_ends;
    bitmap matched;
    struct known_values *known; /* of the text in hand, or NULL */
    const uint8_t *known_text;  /* that they count from */
    VECTOR(struct kept_value) kept;
};

/* False if memory ran out. It must be freed either way. */
bool tester_init(struct tester *tester, const struct search_options *options);
void tester_free(struct tester *tester);

/* Says which text the next calls are about. With `fills`, they run tests and note the values in
   `known`. Without it, they find fields in the order of the units, and `known` may be NULL. False
   if memory ran out. */
bool tester_begin(struct tester *tester, struct known_values *known, const uint8_t *text,
                  bool fills);

/* The value of a column or a key in the first line of `unit` that has it. `unit` lacks its last
 * terminator. */
struct value tester_find(struct tester *tester, const struct field *field, struct value unit);

/* The same, for a unit that has several rows. Only the first call for a field searches the unit, so
   the time does not grow with the number of rows times the unit's length. */
struct value tester_find_once(struct tester *tester, const struct field *field, struct value unit);

/* The value of a group, or of $0, in a match that has these `groups`. They are NULL if only $0 is
 * named. */
static inline struct value value_of_group(const struct field *field, const uint8_t *text,
                                          struct span match, const struct span *groups)
{
    struct span place = !groups || field->group == FIELD_WHOLE_MATCH ? match : groups[field->group];
    return place.end ? (struct value){text + place.start, place.end - place.start}
                     : (struct value){0};
}

/* The calls below fail as scanner_mark does. */

/* Whether the filter of a test is worth running on the next block. */
bool tester_filters(const struct tester *tester, size_t test);

/* Then this may take the place of a pattern that matches every line. It marks what passes the
 * filter. */
bool tester_mark_candidates(struct tester *tester, size_t test, struct block block, uint64_t *marks,
                            struct error *error);

/* Clears the marks of the lines whose verdict under a test is not VERDICT_PASSES. `ends` has those
 * of all lines, or is NULL. */
bool tester_narrow_lines(struct tester *tester, size_t test, struct block block,
                         const uint64_t *ends, uint64_t *marks, struct error *error);

/* The same for all records, which `ends` has. Their verdicts are left in tester->verdicts. */
bool tester_mark_records(struct tester *tester, size_t test, struct block block,
                         const uint64_t *ends, uint64_t *marks, struct error *error);

/* Takes out the matches that fail a test on a group, and their groups. */
bool tester_drop_matches(struct tester *tester, const uint8_t *text, span_list *spans,
                         span_list *groups, struct error *error);

#endif
