#include "input/logs/findings.h"

#include <errno.h>
#include <stdlib.h>

#include "base/clock.h"

/* The log under which a file is to be read: its own if it is an older file of that, or else the
   input that has it under its name. */
static struct visit *owner_of(const struct survey *survey, const struct finding *finding)
{
    struct visit *own = finding->visit;
    if (finding->found < FOUND_ITSELF)
        return own;
    struct visit *input = hash_table_get(&survey->inputs, file_key(&finding->place.status));
    if (!input || !log_is_input(own->log))
        return input ? input : own;
    bool is_own = visit_has_live(own, &finding->place.status) ||
                  name_compare(path_base(input->log->name), path_base(own->log->name)).kinship;
    return is_own ? own : input;
}

/* Where a file really is: its older files lie beside it, and not beside a link to it. */
static char *resolve(const struct logs *logs, const char *path)
{
    char *real = *path ? realpath(path, NULL) : NULL;
    char *resolved = real ? path_rebase(real, logs->directory, logs->directory) : strdup(path);
    free(real);
    return resolved;
}

/* A copy that was made of a busy log may end before the bookmark. */
static bool ends_before_bookmark(const struct finding *finding)
{
    return finding->found == FOUND_COPY && finding->likeness == TEXT_SHORTER &&
           !finding->place.name.packed &&
           finding->place.status.size <= finding->file->checkpoint.byte;
}

static void move_to_copy(const struct finding *finding)
{
    struct log_file *file = finding->file;
    file->status = finding->place.status;
    file->idle = file->finished = false;
    if (finding->likeness != TEXT_EQUAL)
        file->rest = REST_LINES;
    if (ends_before_bookmark(finding)) {
        file->checkpoint = (struct checkpoint){0};
        file->rest = REST_NOTHING;
        file->changed = false;
    }
    file->packing = finding->packing;
    if (finding->likeness == TEXT_SHORTER || finding->text.size > file->text.size)
        file->text = finding->text;
}

static void update(struct survey *survey, const struct finding *finding, const struct visit *owner)
{
    struct log_file *file = finding->file;
    const struct file_status *status = &finding->place.status;
    bool rotated = !visit_has_live(owner, status);
    survey->logs->unsaved |= finding->found == FOUND_COPY || owner != finding->visit ||
                             finding->place.path || rotated != file->rotated;
    if (finding->place.path) {
        char *path = resolve(survey->logs, finding->place.path);
        survey->failed |= !path;
        free(path ? file->path : NULL);
        file->path = path ? path : file->path;
    }
    if (finding->found == FOUND_COPY)
        move_to_copy(finding);
    if (rotated && !file->rotated) {
        owner->log->has_rotated = true;
        file->active_at = clock_milliseconds();
    }
    file->rotated = rotated;
    file->nameless = finding->found == FOUND_OPEN;
    file->verified = true;
    file->disproved = false;
    file->changed |=
        (file->rest == REST_LINES && !file->idle) || !file_is_unchanged(status, &file->status);
}

/* Returns whether the file stays with its log. */
static bool apply_finding(struct survey *survey, const struct finding *finding,
                          const struct survey_listener *listener)
{
    struct log *log = finding->visit->log;
    struct log_file *file = finding->file;
    const struct visit *owner = owner_of(survey, finding);
    bool lost = finding->found == FOUND_NOWHERE;
    /* A log that is no input is left as it is, for a run in which it is one. */
    bool is_awaited = !log_is_input(owner->log) && (!lost || (!file->rotated && !owner->error));
    if (finding->found == FOUND_UNKNOWN || is_awaited)
        return true;
    if (listener && finding->found == FOUND_COPY)
        listener->departs(listener->context, log, file,
                          ends_before_bookmark(finding) ? DEPARTS_FOREVER : DEPARTS_TO_COPY);
    if (listener && (lost || owner->log != log))
        listener->departs(listener->context, log, file, lost ? DEPARTS_FOREVER : DEPARTS_TO_LOG);
    if (!lost)
        update(survey, finding, owner);
    return !lost && owner->log == log;
}

/* The oldest file that `app.log*` names is deleted at each rotation, which is no loss. Its name is
   then that of a file that has a bookmark already. */
static bool misses_lines(const struct survey *survey, const struct finding *finding)
{
    const struct visit *visit = finding->visit;
    const struct log_file *file = finding->file;
    if (finding->found == FOUND_OPEN)
        return !file->nameless && !file->rotated && !visit->has_anchor &&
               visit->added.count > !visit->error;
    bool is_cut = finding->found == FOUND_COPY && finding->likeness == TEXT_SHORTER;
    if (finding->found != FOUND_NOWHERE && !is_cut)
        return false;
    if (file->rest == REST_LINES && !is_cut)
        return true;
    const struct visit *claimant =
        visit->error ? NULL : hash_table_get(&survey->claimed, file_key(&visit->live.status));
    return !file->rotated && !file->packing.size && (!claimant || claimant == visit);
}

static void add_file(struct survey *survey, struct visit *visit, const struct log_file *added)
{
    struct log_file model = *added;
    model.rotated = !visit_has_live(visit, &added->status);
    model.verified = model.changed = true;
    model.rest = REST_LINES;
    model.path = resolve(survey->logs, added->path);
    survey->failed |= !log_add_file(visit->log, &model);
    survey->logs->unsaved = true;
}

static void put_live_file_last(struct log *log)
{
    struct log_file **files = log->files.items;
    for (size_t i = 0; i + 1 < log->files.count; i++)
        if (!files[i]->rotated) {
            struct log_file *live = files[i];
            files[i] = files[i + 1];
            files[i + 1] = live;
        }
}

static void apply_visit(struct survey *survey, struct visit *visit,
                        const struct survey_listener *listener)
{
    struct log *log = visit->log;
    size_t kept = 0;
    for (size_t i = 0; i < log->files.count; i++) {
        struct finding *finding = &visit->findings[i];
        log->has_gap |= log_is_input(log) && misses_lines(survey, finding);
        if (apply_finding(survey, finding, listener)) {
            log->files.items[kept++] = finding->file;
            finding->file = NULL;
        }
    }
    log->files.count = kept;
    for (size_t i = 0; i < visit->added.count; i++)
        add_file(survey, visit, &visit->added.items[i]);
}

void findings_apply(struct survey *survey, const struct survey_listener *listener)
{
    struct logs *logs = survey->logs;
    for (size_t i = 0; i < logs->all.count; i++)
        apply_visit(survey, &survey->visits[i], listener);
    /* The findings that still have a file are of those that left their log. */
    for (size_t i = 0; i < survey->finding_count; i++) {
        const struct finding *finding = &survey->findings[i];
        bool lost = finding->found == FOUND_NOWHERE;
        if (!finding->file ||
            (!lost && VECTOR_PUSH(&owner_of(survey, finding)->log->files, finding->file)))
            continue;
        log_file_free(finding->file);
        survey->failed |= !lost;
        logs->unsaved = true;
    }
    int64_t now = file_clock_now();
    for (size_t i = 0; i < logs->all.count; i++) {
        struct log *log = logs->all.items[i];
        put_live_file_last(log);
        log->error = survey->visits[i].error;
        log->missing_since = log->error == ENOENT && !log->files.count ? now - FILE_CLOCK_TICK : 0;
    }
}
