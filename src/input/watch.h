/* Keeps track of the files that have had each followed name, and waits for any of them to change.
   The kernel is asked to report changes. Since it cannot always, as on NFS, all names are also
   polled. */
#ifndef BSGREP_INPUT_WATCH_H
#define BSGREP_INPUT_WATCH_H

#include <stdint.h>
#include <sys/stat.h>

#include "input/walk.h"

enum { WATCH_SAMPLE = 64 };

/* A file that has had the name. */
struct generation {
    int fd;
    int subscription; /* from notify_subscribe, or -1 */
    dev_t device;
    ino_t inode;
};

/* One name. All zeros but for `entry` is ready for watcher_add. */
struct watch {
    const struct entry *entry;
    bool changed;                    /* it may have more to read; the caller clears this */
    bool renamed;                    /* another file may have the name */
    VECTOR(struct generation) files; /* oldest first; the first is being read */
    int directory_subscription;
    struct stat seen;             /* of the first file, when it was last checked */
    uint8_t sample[WATCH_SAMPLE]; /* its last bytes before `position` */
    off_t position;
};

/* All zeros but for `options` and `output` is ready for watcher_start. */
struct watcher {
    const struct walk_options *options;
    int output;   /* a descriptor whose closing ends the wait, or -1 */
    int notifier; /* from notify_open, or -1 */
    VECTOR(struct watch *) watches;
    uint64_t next_sweep;
};

void watcher_start(struct watcher *watcher, bool uses_notices);
void watcher_free(struct watcher *watcher);

/* False if memory ran out. */
bool watcher_add(struct watcher *watcher, struct watch *watch);
void watcher_remove(struct watcher *watcher, struct watch *watch);

/* Waits at most so many milliseconds, and sets the flags of the watches that need a look. False if
   the output has been closed by its reader. */
bool watcher_wait(struct watcher *watcher, int milliseconds);

/* Opens the file that has the name, if that is a new one. Returns 0 or an errno. */
int watch_check_name(struct watcher *watcher, struct watch *watch);

enum watch_state {
    WATCH_GOES_ON,
    WATCH_REPLACED,  /* a later file has been written to, so leave this one at its end */
    WATCH_TRUNCATED, /* the bytes before the descriptor's offset have changed or gone */
};

/* Call watch_check_file before each read of the first file, and watch_keep_position after. */
enum watch_state watch_check_file(struct watch *watch);
void watch_keep_position(struct watch *watch);

/* Turns to the next file, or to the start of the first one again. */
void watch_move_on(struct watcher *watcher, struct watch *watch, bool same_file);

#endif
