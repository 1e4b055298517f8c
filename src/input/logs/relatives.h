/* The files beside a log whose names say that they may be its older files, and their order.

   The listings of directories are kept and sorted, so that the relatives of each of many logs in
   one directory are found by bisection. */
#ifndef BSGREP_INPUT_LOGS_RELATIVES_H
#define BSGREP_INPUT_LOGS_RELATIVES_H

#include "base/os/status.h"
#include "base/vector.h"
#include "input/logs/hash.h"
#include "input/logs/names.h"

/* File systems take the time from a clock that moves in ticks. This is more than one, in
   nanoseconds. */
enum { FILE_CLOCK_TICK = 12 * 1000 * 1000 };

/* The time of day, as file_status has it. */
int64_t file_clock_now(void);

/* Whether a file that was modified at `time` may yet change again without a new time. */
bool file_clock_is_at(int64_t time);

/* Waits for one tick, so that any later change gets a new time on a file system that keeps
   fractions of a second. */
void file_clock_wait(void);

/* Whether `a` is known to be later than `b`. Some tools and file systems keep only whole seconds.
 */
bool file_time_is_later(int64_t a, int64_t b);

/* All zeros is empty. */
struct listings {
    VECTOR(struct listed_directory *) directories;
    struct hash_table by_path;
    uint64_t expired_at; /* by clock_milliseconds */
    size_t names_read;   /* since listings_expire */
    bool failed;         /* memory ran out, here or for a list of relatives */
};

/* Makes the next use of each listing check whether its directory has changed. It frees those that
   have long been unused. */
void listings_expire(struct listings *listings);

/* The same, but so seldom that listing a large and busy directory takes only part of the time. */
void listings_expire_when_due(struct listings *listings);

/* Counts the directory that `path` is in as used. */
void listings_use(struct listings *listings, const char *path);

/* Whether the listings that were used since listings_expire are still true. */
bool listings_are_current(const struct listings *listings);
void listings_free(struct listings *listings);

/* A regular file. */
struct relative {
    char *path;
    struct file_status status;
    struct rotated_name name;
};

/* All zeros is empty. */
typedef VECTOR(struct relative) relative_list;

/* Adds the relatives of the log at `path`, or only the packed ones. */
void relatives_add(relative_list *list, struct listings *listings, const char *path,
                   bool only_packed);

/* Adds the file in the directory of `path` that has this inode, if there is one. */
void relatives_add_inode(relative_list *list, struct listings *listings, const char *path,
                         uint64_t inode);

/* Whether `a` holds earlier lines than `b`. Dates in names decide. Numbers go up with age, as
   logrotate's do, unless everything else says that they go down, as log4j's may. Times decide the
   rest: they alone would not do, since a late write or a compressor changes them. */
bool relative_is_older(const struct relative *a, const struct relative *b);

/* The oldest first. */
void relatives_sort(relative_list *list);

/* Leaves it empty. */
void relatives_free(relative_list *list);

#endif
