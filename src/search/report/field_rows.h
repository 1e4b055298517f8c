/* The rows of --field: the values of some fields, for a unit or for each match in it. */
#ifndef BSGREP_SEARCH_REPORT_FIELD_ROWS_H
#define BSGREP_SEARCH_REPORT_FIELD_ROWS_H

#include "search/select/field_tests.h"

/* In these, `unit` describes a whole line or record, and `match` is an index among its spans. */

/* Whether a match is one of a main pattern, and not empty. */
static inline bool is_main_match(const struct printed_line *unit, size_t match)
{
    return match < unit->span_count && unit->spans[match].start < unit->spans[match].end &&
           !(unit->unreplaced && unit->unreplaced[match]);
}

struct value field_of_row(struct tester *tester, const struct field *field,
                          const struct printed_line *unit, size_t match);

/* Puts the values with tabs between, and escapes what would break the row. False if all are
 * missing. */
bool field_row_put(struct tester *tester, const struct printed_line *unit, size_t match,
                   struct buffer *out);

/* Prints the unit's rows, each after its prefix. */
void field_rows_print(struct tester *tester, const struct label *label,
                      const struct printed_line *unit, struct buffer *scratch, struct buffer *out);

/* For json_line: puts the object of the fields. `tester` is a struct tester. */
void field_row_put_json(void *tester, const struct printed_line *unit, size_t match,
                        struct buffer *out);

/* Keeps a hint about the first key of the options that no line of `block` has. */
void field_keys_check(struct tester *tester, struct block block);

#endif
