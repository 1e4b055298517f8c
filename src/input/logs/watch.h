/* Keeps the bookmarks of followed logs up to date, keeps their files open, and waits for any of
   them to change. The kernel is asked to report changes. Since it cannot always, as on NFS, there
   is also a survey from time to time. */
#ifndef BSGREP_INPUT_LOGS_WATCH_H
#define BSGREP_INPUT_LOGS_WATCH_H

#include "input/logs/survey.h"

/* A file that has lost its name is kept open until it has been quiet for so many milliseconds. */
enum { QUIET_OLD_FILE = 5000 };

/* All zeros but for the first three is ready for watcher_start. */
struct watcher {
    struct logs *logs;
    struct survey_listener listener;
    int output;                        /* a descriptor whose closing ends the wait, or -1 */
    int notifier;                      /* from notify_open, or -1 */
    struct hash_table by_subscription; /* the logs */
    uint64_t last_directory;           /* the hash of the one that was subscribed to last */
    size_t descriptors;                /* that the process may have */
    size_t held;                       /* of those, by files */
    bool walked, names_changed;
    uint64_t soonest, latest; /* the times of the next survey, with and without a notice */
};

void watcher_start(struct watcher *watcher, bool uses_notices);
void watcher_free(struct watcher *watcher);

bool watcher_is_due(const struct watcher *watcher);

/* Adds the inputs that are new, and surveys the logs. False if memory ran out. */
bool watcher_survey(struct watcher *watcher);

/* Makes sure that `file` is open. Returns 0 or an errno. */
int watcher_hold(struct watcher *watcher, struct log *log, struct log_file *file);

/* Closes `file` if its path leads to it, and if `always` or descriptors are short. */
void watcher_release(struct watcher *watcher, struct log_file *file, bool always);

/* Whether no more is expected of `file`, so that an unfinished last line of it counts as a line. */
bool log_file_has_ended(const struct log *log, const struct log_file *file);

/* Waits at most so many milliseconds, and sets `changed` of the logs that need a look. False if
   the output has been closed by its reader. */
bool watcher_wait(struct watcher *watcher, int milliseconds);

#endif
