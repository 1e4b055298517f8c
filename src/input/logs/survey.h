/* Brings the bookmarks of all logs up to date with the files that exist. Each file ends up with at
   most one bookmark, so no line is searched twice, whichever of a log's files are operands.

   1. A bookmark stays with its file, wherever that was renamed to, if the text is still there.
   2. Each other one goes to a relative that has its text, or is dropped.
   3. A log whose last file has lost the name gets the relatives that are newer.
   4. A file that has the name of a log and no bookmark gets one, unless it is a copy.

   A rotation takes several steps. So if anything has moved and a directory has changed meanwhile,
   the survey begins again. It changes nothing until it is complete, and by then has
   taken every fingerprint that it needs, since the files may move again at once. */
#ifndef BSGREP_INPUT_LOGS_SURVEY_H
#define BSGREP_INPUT_LOGS_SURVEY_H

#include "input/logs/logs.h"

/* What is about to happen to a bookmark. */
enum departure {
    DEPARTS_TO_COPY, /* its text goes on in another file */
    DEPARTS_TO_LOG,  /* its file now has the name of another log */
    DEPARTS_FOR_NOW, /* its file is closed */
    DEPARTS_FOREVER, /* no more of its text will be found */
};

/* It closes the file, unless that goes to another log. */
struct survey_listener {
    void (*departs)(void *context, struct log *log, struct log_file *file, enum departure how);
    void *context;
};

/* Sets `changed` of the files and `error` and `has_gap` of the logs too. `listener` may be NULL.
   False if memory ran out. */
bool logs_survey(struct logs *logs, const struct survey_listener *listener);

/* A quick look at one log before its last file is read on: whether a survey is due first. It does
   not compare the file's own text. */
bool log_may_have_rotated(struct logs *logs, struct log *log, const struct log_file *file);

#endif
