/* STATE on disk: it is locked for a whole run, and replaced atomically and durably.

   Each version is written to a draft beside it, which is locked before it is renamed. So the file
   that has STATE's name is always locked, and before there is one the draft is. */
#ifndef BSGREP_INPUT_LOGS_STATE_FILE_H
#define BSGREP_INPUT_LOGS_STATE_FILE_H

#include "input/logs/state.h"

struct state_file {
    char *path, *draft_path;
    char *directory; /* absolute, with a final slash */
    int fd, draft;   /* locked, or -1 */
};

/* Locks STATE, and adds its logs if it exists. It fails if a new version could not be made. It must
   be closed either way. */
bool state_file_open(struct state_file *state, const char *path, struct logs *logs,
                     struct error *error);

static inline bool state_file_exists(const struct state_file *state)
{
    return state->fd >= 0;
}

/* After a failure STATE is whole, in the old version or the new. */
bool state_file_save(struct state_file *state, const struct logs *logs, struct error *error);
void state_file_close(struct state_file *state);

#endif
