/* Finds one log's text among its relatives: the file that a bookmark belongs to now, and the files
   that came after it. survey.c does this for all logs together. */
#ifndef BSGREP_INPUT_LOGS_TRACE_H
#define BSGREP_INPUT_LOGS_TRACE_H

#include "input/logs/logs.h"

/* The key of a file in a table. */
static inline uint64_t file_key(const struct file_status *status)
{
    uint64_t parts[] = {status->device, status->inode};
    return hash_bytes(parts, sizeof parts);
}

/* Adds the relatives of the log's name, and those of the path of `file`, which may be NULL. */
void log_add_relatives(struct logs *logs, const struct log *log, const struct log_file *file,
                       relative_list *list);

/* How the file at `place` compares with the bookmark's text. */
enum likeness trace_compare(const struct logs *logs, const struct log_file *file,
                            const struct relative *place);

/* Sets the fingerprints of `file` from the file at `place`, and the status that goes with them,
   which is newer than that of `place` if the file has just been truncated. Returns 0 or an errno.
 */
int trace_identify(const struct logs *logs, const struct relative *place, struct log_file *file);

/* Whether all of the text at `copy` is the start of that of `original`, which is not compressed,
   and is read through its `fd` if it is open. */
bool trace_is_copy(const struct logs *logs, const struct relative *copy,
                   const struct log_file *original);

/* Chooses the one of the `candidates` that has the bookmark's text, and sets `*likeness`. It sorts
   them. NULL if there is none.

   `live` is the file that has the log's name, if that begins with the text too, or else NULL. The
   text may then be just a banner, or nothing at all. So a candidate that also begins with it wins,
   unless that is a mere copy of `live`. */
const struct relative *trace_choose(const struct logs *logs, const struct log_file *file,
                                    relative_list *candidates, const struct relative *live,
                                    enum likeness *likeness);

/* Whether `candidate` had the log's name after `anchor` had. The anchor's time must be no later
   than `since`, which is when the log was last known to be up to date. */
bool trace_is_newer(const struct relative *candidate, const struct relative *anchor, int64_t since);

#endif
