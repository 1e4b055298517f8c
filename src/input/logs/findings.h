/* What a survey has found, before it is applied. Private to the survey. */
#ifndef BSGREP_INPUT_LOGS_FINDINGS_H
#define BSGREP_INPUT_LOGS_FINDINGS_H

#include "input/logs/survey.h"
#include "input/logs/trace.h"

/* Where the text of one bookmark is now. */
struct finding {
    struct visit *visit;
    struct log_file *file;
    enum {
        FOUND_NOWHERE,
        FOUND_UNKNOWN, /* an error hides it, so it is left as it is */
        FOUND_OPEN,    /* only through its descriptor */
        FOUND_ITSELF,
        FOUND_COPY, /* in another file */
    } found;
    struct relative place;            /* its `path` is NULL where that has not changed */
    enum likeness likeness;           /* of a copy */
    struct fingerprint text, packing; /* of a copy, as in a log_file */
};

/* What was found of one log. */
struct visit {
    struct log *log;
    struct relative live; /* the file that has its name, unless `error` */
    int error;
    struct finding *findings;      /* one for each of its files */
    bool has_anchor;               /* the text of its last file is among its relatives */
    VECTOR(struct log_file) added; /* the files that need a bookmark, oldest first */
};

struct survey {
    struct logs *logs;
    struct visit *visits; /* one for each of logs->all */
    struct finding *findings;
    size_t finding_count;
    struct hash_table visits_by_name;
    struct hash_table inputs;  /* the first input that has each file under its name */
    struct hash_table claimed; /* the log of each file that has a bookmark, or gets one */
    bool moved;                /* some bookmark is not where it was */
    bool is_stale;             /* a file was gone when its fingerprint was to be taken */
    bool failed;               /* memory ran out */
};

static inline bool visit_has_live(const struct visit *visit, const struct file_status *status)
{
    return !visit->error && file_is_same(&visit->live.status, status);
}

static inline bool survey_has_claimed(const struct survey *survey, const struct file_status *status)
{
    return hash_table_get(&survey->claimed, file_key(status));
}

static inline void survey_claim(struct survey *survey, struct visit *visit,
                                const struct file_status *status)
{
    survey->failed |= !hash_table_put(&survey->claimed, file_key(status), visit);
}

/* Notes that what was found of `path` holds only if its directory has not changed meanwhile. */
static inline void survey_note_move(struct survey *survey, const char *path)
{
    survey->moved = true;
    listings_use(&survey->logs->listings, path);
}

/* Fills in `added` of each visit, once every bookmark has been sought. */
void arrivals_find(struct survey *survey);

/* Changes the logs as the survey has found. */
void findings_apply(struct survey *survey, const struct survey_listener *listener);

#endif
