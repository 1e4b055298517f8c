/* The files of the system's tzdata. */
#ifndef BSGREP_INPUT_ZONE_FILES_H
#define BSGREP_INPUT_ZONE_FILES_H

#include "time/zone/names.h"

/* Looks under TZDIR, or else /usr/share/zoneinfo. The name comes from a log, so one with a dot is
   refused, and cannot lead out of that folder. */
zone_loader zone_file_read;

#endif
