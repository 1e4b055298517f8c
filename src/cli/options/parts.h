/* The parts of the option table, one in each file here. The rest of the program uses option_at. */
#ifndef BSGREP_CLI_OPTIONS_PARTS_H
#define BSGREP_CLI_OPTIONS_PARTS_H

#include "cli/options.h"

struct option_part {
    const struct option_spec *items;
    size_t count;
};

extern const struct option_part selecting_options, reporting_options, running_options;

#endif
