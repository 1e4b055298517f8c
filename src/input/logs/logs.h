/* What --resume and --follow know of their inputs.

   A log is a name. Its files are those that have had the name, oldest first, each with a bookmark:
   what identifies its text, and how far that has been searched. survey.h brings the bookmarks up to
   date with the files that exist, and state.h stores them.

   Paths are relative to the working directory if they lie below it, and else absolute. The empty
   path is standard input. */
#ifndef BSGREP_INPUT_LOGS_LOGS_H
#define BSGREP_INPUT_LOGS_LOGS_H

#include "input/logs/fingerprint.h"
#include "input/logs/relatives.h"
#include "input/walk.h"
#include "time/instant.h"

#define LINES_UNKNOWN UINT64_MAX
#define TIME_UNKNOWN INSTANT_MAX

/* The start of a line, from which a file can be read without decoding what comes before. All zeros
   is the start of the file. */
struct checkpoint {
    uint64_t byte;   /* in the file */
    uint64_t offset; /* in its text, as -b counts */
    uint64_t lines;  /* before it, or LINES_UNKNOWN */
    instant time;    /* of the last stamp before it, INSTANT_NONE, or TIME_UNKNOWN */
};

/* What a file has after its bookmark. */
enum rest { REST_NOTHING, REST_UNFINISHED_LINE, REST_LINES };

struct log_file {
    char *path;                /* where it was last seen */
    bool rotated;              /* it no longer has the log's name */
    struct file_status status; /* its size and time are from when `rest` was found */
    struct fingerprint text;
    struct fingerprint packing; /* of its own bytes if it is compressed, or else zeros */

    uint64_t member;              /* of an archive, from 0 */
    uint64_t offset;              /* of the first line that has not been searched */
    struct checkpoint checkpoint; /* at `offset`, or before it */
    enum rest rest;

    /* The members below are not stored. */
    bool changed;       /* it has something to be searched */
    bool verified;      /* `text` was compared with the file that has `status` */
    bool disproved;     /* that file was seen to have another text */
    bool idle;          /* its `rest` need not be read again until it changes or has ended */
    bool finished;      /* --follow has read it as one that has ended */
    bool has_grown;     /* it is not empty, whatever `status` says */
    bool is_closed;     /* it is an archive, or compressed */
    bool is_failing;    /* an error in reading it has been reported */
    bool nameless;      /* only `fd` leads to it */
    int fd;             /* where --follow keeps it open, or -1 */
    int subscription;   /* from notify_subscribe, or -1 */
    uint64_t active_at; /* when --follow saw it change, by clock_milliseconds */
};

struct log {
    char *name;
    struct entry entry; /* its `path` is empty unless the log is an input of this run */
    VECTOR(struct log_file *) files;
    int error;             /* why no file could be read under the name, or 0 */
    bool has_gap;          /* some of its text was not found */
    bool was_warned_of;    /* for `has_gap` */
    bool has_rotated;      /* a survey has seen a file lose the name */
    bool changed;          /* under --follow: it needs a look */
    bool has_ended;        /* under --follow: no more of it is wanted */
    int64_t missing_since; /* when it was last seen to have no file at all, or 0 */
    void *owner;           /* the caller's */
};

/* All zeros but for `options` and `unpacks` is ready for logs_start. */
struct logs {
    const struct walk_options *options;
    bool unpacks;                /* compressed files are read as their text */
    char *directory;             /* the working directory, with a final slash */
    VECTOR(struct log *) all;    /* in the order in which they were added */
    VECTOR(struct log *) inputs; /* in that of the operands */
    struct hash_table by_name;
    struct listings listings;
    char *ignored[2]; /* the paths of STATE and of its next version, or NULL */
    bool unsaved;     /* a bookmark has changed; the caller clears this */
};

/* All that return false or NULL do so if memory ran out. */

bool logs_start(struct logs *logs);
void logs_free(struct logs *logs);

/* Adds a log that is no input. It takes over `name`, even if it fails. */
struct log *logs_add(struct logs *logs, char *name);

/* Goes through the operands of `walk`, and makes an input of each file. Unless this is the `first`
   walk, it passes over those that are inputs already. */
bool logs_walk(struct logs *logs, struct walk *walk, bool first);

/* Frees the logs that have no files and are no inputs. */
bool logs_prune(struct logs *logs);

static inline bool log_is_input(const struct log *log)
{
    return log->entry.path.count;
}

/* Adds a file that is not open, and otherwise a copy of `model`. It takes over the model's `path`,
   even if it fails. */
struct log_file *log_add_file(struct log *log, const struct log_file *model);
void log_file_free(struct log_file *file);

/* If the file at `fd`, which has `status`, is compressed, checks that it still begins as it did,
   and takes note of all of it. */
enum likeness log_file_refresh_packing(struct log_file *file, int fd,
                                       const struct file_status *status);

static inline struct log_file *log_last_file(const struct log *log)
{
    return log->files.count ? log->files.items[log->files.count - 1] : NULL;
}

/* As file_status_at, for a path of any length. */
int log_path_status(const char *path, bool follows_link, struct file_status *status);

/* Opens `path` if it still leads to the file that has `status`, and updates that. Returns -1 with
   errno set, to ENOENT if another file has the path. */
int log_path_open(const char *path, struct file_status *status);

#endif
