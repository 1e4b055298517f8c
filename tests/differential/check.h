/* Runs a case, and explains one that failed. */
#ifndef BSGREP_DIFFERENTIAL_CHECK_H
#define BSGREP_DIFFERENTIAL_CHECK_H

#include "trial.h"

struct tally {
    uint64_t checks;   /* distinct lines of a case, times the setups that were asked about them */
    uint64_t selected; /* of those, the ones that match */
    uint64_t unwitnessed; /* and the ones that no oracle judged */
    uint64_t searched;    /* bytes */
    uint64_t commands;
};

enum outcome { OUTCOME_PASSED, OUTCOME_FAILED, OUTCOME_UNJUDGED };

/* The exit status of a process whose oracles ran out of time, or whose PCRE2 crashed. The
 * sanitizers use 1. */
enum { EXIT_UNJUDGED = 4 };

/* In this process, which a fault may crash. If bsgrep hangs it ends with SIGPROF, and if the
   oracles do, with EXIT_UNJUDGED. */
enum outcome check_case(const struct scope *scope, uint64_t number, struct tally *tally);

/* Runs a case in child processes. If it fails, shrinks it, prints it, and returns false. */
bool check_and_report(const struct scope *scope, uint64_t number);

/* Makes a case with one setup smaller, step by step, for as long as it `fails`. */
void shrink(struct trial *trial, bool (*fails)(const struct trial *trial));

#endif
