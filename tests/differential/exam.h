/* A case written out, with the right answers. */
#ifndef BSGREP_DIFFERENTIAL_EXAM_H
#define BSGREP_DIFFERENTIAL_EXAM_H

#include "trial.h"

/* The right answers for one line. */
struct verdict {
    bool wanted;             /* the input has the line */
    bool known;              /* if not, the line is left out after all */
    bool unwitnessed;        /* it comes from the plain engine, not from an oracle */
    bool lacks_groups;       /* the oracle gave up on them, so they are not asked for */
    span_list spans;         /* empty ones too, if a setup wants them */
    span_list groups;        /* all the exam's groups for each span; {0, 0} where one is empty */
    VECTOR(size_t) patterns; /* those that match */
};

/* A line of the input. */
struct row {
    size_t start, end;
    const struct verdict *verdict;
};

enum { MOST_ASKED_GROUPS = 12 };

struct asked_groups {
    struct group_name items[MOST_ASKED_GROUPS];
    size_t count;
};

struct exam {
    const struct trial *trial;
    struct pattern *patterns;
    struct asked_groups groups; /* some that the patterns have; none if no setup asks */
    bool wants_empty;           /* some setup does */
    struct verdict *verdicts;   /* one for each of trial->lines */

    bytes input;
    VECTOR(struct row) rows;
};

/* Writes the patterns and asks the oracles, with no call of bsgrep. False if the patterns cannot
   be written or an oracle refuses them. Free it either way. */
bool exam_set(struct exam *exam, const struct trial *trial);
void exam_free(struct exam *exam);

/* Fills in the wanted verdicts, or leaves them to the plain engine. False as for exam_set. */
bool exam_judge(struct exam *exam);

/* Makes the input, of the lines whose verdicts are known. */
void exam_lay_out(struct exam *exam);

/* Those of the exam's groups that the setup asks for. */
struct asked_groups exam_groups(const struct exam *exam, const struct setup *setup);

/* An answer is a list of pairs: the start and end of a match, or else the end of a line and, for
   ASK_WHICH, a pattern. For ASK_GROUPS each match is followed by its groups. */
typedef span_list answer;

/* Whether `question` is put about the line in this row. */
bool exam_asks(const struct exam *exam, const struct setup *setup, enum question question,
               size_t row);

/* Overwrites `expected`. */
void exam_answer(const struct exam *exam, const struct setup *setup, enum question question,
                 answer *expected);

/* Appends what grep prints for that answer. */
void exam_print(const struct exam *exam, const struct setup *setup, enum question question,
                const answer *given, bytes *out);

#endif
