/* A case written out, with the right answers. */
#ifndef BSGREP_DIFFERENTIAL_EXAM_H
#define BSGREP_DIFFERENTIAL_EXAM_H

#include "trial.h"

/* The right answers for one line. */
struct verdict {
    bool wanted;      /* the input has the line */
    bool known;       /* if not, the line is left out after all */
    bool unwitnessed; /* it comes from the plain engine, not from an oracle */
    span_list spans;
    VECTOR(size_t) patterns; /* those that match */
};

/* A line of the input. */
struct row {
    size_t start, end;
    const struct verdict *verdict;
};

struct exam {
    const struct trial *trial;
    struct pattern *patterns;
    struct verdict *verdicts; /* one for each of trial->lines */

    bytes input;
    VECTOR(struct row) rows;
};

/* False if the patterns cannot be written or the oracle refuses them. Free it either way. */
bool exam_set(struct exam *exam, const struct trial *trial);
void exam_free(struct exam *exam);

/* Fills in the wanted verdicts. False if the oracle refuses a pattern. */
bool exam_judge(struct exam *exam);

/* An answer is a list of pairs: the start and end of a match, or else the end of a line and, for
   ASK_WHICH, a pattern. */
typedef span_list answer;

/* Whether `question` is put about the line in this row. */
bool exam_asks(const struct setup *setup, enum question question, size_t row);

/* Overwrites `expected`. */
void exam_answer(const struct exam *exam, const struct setup *setup, enum question question,
                 answer *expected);

/* Appends what grep prints for that answer. */
void exam_print(const struct exam *exam, enum question question, const answer *given, bytes *out);

#endif
