/* Guesses, in cycles for each byte of input, by which routes are put in order before any is timed.
   Those for the needles are in prefilter/needles.c, in the same unit. */
#ifndef BSGREP_REGEX_SELECT_COSTS_H
#define BSGREP_REGEX_SELECT_COSTS_H

#include "regex/bitstream/bitstream.h"

#define COST_OF_LANES 1.5
#define COST_OF_ONE_LANE 6.0
#define COST_OF_PACKING 0.4
#define COST_TOO_HIGH 2.0 /* a prefilter that costs more is not tried */

static inline double cost_of_streams(const struct stream_program *streams)
{
    return (double)streams_passes(streams) / 100;
}

#endif
