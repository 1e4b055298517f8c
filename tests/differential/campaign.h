/* Runs many cases in worker processes, so that a crash or a hang is one more failure to report. */
#ifndef BSGREP_DIFFERENTIAL_CAMPAIGN_H
#define BSGREP_DIFFERENTIAL_CAMPAIGN_H

#include "trial.h"

enum { MOST_JOBS = 256 };

/* It ends at whichever bound comes first. */
struct campaign {
    struct scope scope;
    uint64_t first, cases, seconds, failures, jobs;
};

/* Prints each failure and a summary. True if cases passed and none failed. */
bool campaign_run(const struct campaign *campaign);

#endif
