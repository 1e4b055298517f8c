/* Steps 3 and 4 of a survey: the files that need a bookmark. */
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "input/logs/findings.h"

/* While app.log.1 is being compressed, app.log.1.gz exists beside it. */
static bool is_packed_twin(struct survey *survey, const struct relative *place)
{
    size_t size = name_unpacked_size(place->path);
    if (!place->path[size])
        return false;
    char *path = strndup(place->path, size);
    struct log_file plain = {.path = path, .fd = -1};
    survey->failed |= !plain.path;
    bool is_twin = plain.path && !log_path_status(plain.path, false, &plain.status) &&
                   survey_has_claimed(survey, &plain.status) &&
                   trace_is_copy(survey->logs, place, &plain);
    free(path);
    return is_twin;
}

/* Whether `place` only repeats a file that this log reads anyway: one that is open but deleted, or
   the one that has the name, as in the middle of copytruncate. */
static bool is_copy_of_log(const struct survey *survey, const struct visit *visit,
                           const struct relative *place)
{
    for (size_t i = 0; visit && i < visit->log->files.count; i++) {
        const struct finding *finding = &visit->findings[i];
        bool is_live =
            finding->found == FOUND_ITSELF && visit_has_live(visit, &finding->place.status);
        if ((is_live || finding->found == FOUND_OPEN) && log_is_input(visit->log) &&
            trace_is_copy(survey->logs, place, finding->file))
            return true;
    }
    return false;
}

static void add(struct survey *survey, struct visit *visit, const struct relative *place)
{
    struct log_file own = {strdup(place->path), .status = place->status};
    int error = trace_identify(survey->logs, place, &own);
    /* A file that cannot be read gets the fingerprint that fits all, and its error comes later. */
    if (error)
        own.text = own.packing = (struct fingerprint){0};
    survey->is_stale |= error == ENOENT;
    if (!own.path || !VECTOR_PUSH(&visit->added, own)) {
        free(own.path);
        survey->failed = true;
    }
    survey_claim(survey, visit, &place->status);
}

/* A link may have been pointed from one dated file to the next. */
static void add_relatives_of_target(struct survey *survey, const struct log *log,
                                    const struct log_file *file, relative_list *list)
{
    struct file_status status;
    if (log_path_status(log->name, false, &status) || !S_ISLNK(status.mode))
        return;
    char *family = name_of_log(file->path);
    survey->failed |= !family;
    if (family && strcmp(family, log->name) && strcmp(family, file->path))
        relatives_add(list, &survey->logs->listings, family, false);
    free(family);
}

/* The relative that has the text of a log's `last` file. If that file is open but deleted, this is
   its copy. */
static const struct relative *find_anchor(const struct survey *survey, const struct finding *last,
                                          const relative_list *list)
{
    for (size_t i = 0; last->found >= FOUND_OPEN && i < list->count; i++) {
        const struct relative *place = &list->items[i];
        if (last->found == FOUND_OPEN
                ? !survey_has_claimed(survey, &place->status) &&
                      !file_time_is_later(last->file->status.modified, place->status.modified) &&
                      trace_is_copy(survey->logs, place, last->file)
                : file_is_same(&place->status, &last->place.status))
            return place;
    }
    return NULL;
}

static void find_newer(struct survey *survey, struct visit *visit)
{
    const struct log *log = visit->log;
    const struct log_file *file = log_last_file(log);
    const struct finding *last = file ? &visit->findings[log->files.count - 1] : NULL;
    relative_list list = {0};
    int64_t since = file ? file->status.modified : log->missing_since;
    struct relative anchor = {.status.modified = since};
    log_add_relatives(survey->logs, log, file, &list);
    if (file)
        add_relatives_of_target(survey, log, file, &list);
    relatives_sort(&list);
    const struct relative *found = last ? find_anchor(survey, last, &list) : NULL;
    visit->has_anchor = found;
    anchor = found ? *found : anchor;
    if (anchor.status.modified > since)
        anchor.status.modified = since;
    for (size_t i = 0; i < list.count; i++) {
        const struct relative *place = &list.items[i];
        if (survey_has_claimed(survey, &place->status) || visit_has_live(visit, &place->status) ||
            !trace_is_newer(place, &anchor, since) || is_packed_twin(survey, place) ||
            is_copy_of_log(survey, visit, place))
            continue;
        add(survey, visit, place);
        survey->moved = true;
    }
    relatives_free(&list);
}

static bool has_lost_name(const struct visit *visit)
{
    const struct log *log = visit->log;
    if (!log->files.count)
        return log->missing_since;
    const struct finding *last = &visit->findings[log->files.count - 1];
    return last->found != FOUND_UNKNOWN &&
           (last->found < FOUND_ITSELF || !visit_has_live(visit, &last->place.status));
}

/* Whether a new input is a copy of the log that its name is made from. */
static bool is_copy_of_other(struct survey *survey, const struct visit *visit)
{
    const char *name = visit->log->name;
    const char *base = path_base(name);
    for (const char *end = base + !!*base; *(end += strcspn(end, NAME_SEPARATORS "~")); end++) {
        struct visit *other =
            hash_table_get(&survey->visits_by_name, hash_bytes(name, (size_t)(end - name)));
        struct rotated_name kin = name_compare(base, other ? path_base(other->log->name) : base);
        if ((kin.kinship == KIN_ROTATED || !kin.kind) &&
            is_copy_of_log(survey, other, &visit->live))
            return true;
    }
    char *family = name_of_log(name);
    survey->failed |= !family;
    if (family && strcmp(family, name))
        survey_note_move(survey, name);
    struct rotated_name kin = name_compare(base, family ? path_base(family) : base);
    bool is_copy =
        family && kin.infix && kin.kinship == KIN_ROTATED &&
        is_copy_of_log(survey, hash_table_get(&survey->visits_by_name, hash_string(family)),
                       &visit->live);
    free(family);
    return is_copy || is_packed_twin(survey, &visit->live);
}

/* app.log comes before app.log.1, and that before app.log.1.gz. */
static int by_name_size(const void *left, const void *right)
{
    const struct visit *a = *(struct visit *const *)left, *b = *(struct visit *const *)right;
    size_t a_size = strlen(a->log->name), b_size = strlen(b->log->name);
    if (a_size != b_size)
        return a_size < b_size ? -1 : 1;
    return a < b ? -1 : 1;
}

/* Whether the file that has the log's name lacks a bookmark. A claim by this log does not prove
   that it has one, since the claim stays when the bookmark goes on to a copy. */
static bool needs_bookmark(const struct survey *survey, const struct visit *visit)
{
    const struct file_status *live = &visit->live.status;
    const struct visit *claimant = hash_table_get(&survey->claimed, file_key(live));
    if (visit->error || hash_table_get(&survey->inputs, file_key(live)) != visit)
        return false;
    for (size_t i = 0; claimant == visit && i < visit->log->files.count; i++) {
        const struct finding *finding = &visit->findings[i];
        if (file_is_same(finding->found < FOUND_ITSELF && finding->found ? &finding->file->status
                                                                         : &finding->place.status,
                         live))
            return false;
    }
    return !claimant || claimant == visit;
}

/* In the middle of copytruncate, the newest rotated file only repeats the one that has the name.
   It is left out, and the bookmark goes to it after the truncation. */
static void add_live(struct survey *survey, struct visit *visit)
{
    add(survey, visit, &visit->live);
    if (survey->failed || visit->added.count < 2)
        return;
    struct log_file *live = &visit->added.items[visit->added.count - 1], *copy = live - 1;
    live->fd = -1;
    if (copy->packing.size || !file_time_is_later(copy->status.modified, live->status.modified) ||
        !trace_is_copy(survey->logs, &(struct relative){copy->path, .status = copy->status}, live))
        return;
    free(copy->path);
    *copy = *live;
    visit->added.count--;
}

void arrivals_find(struct survey *survey)
{
    VECTOR(struct visit *) due = {0};
    size_t count = survey->logs->all.count;
    for (size_t i = 0; i < count; i++) {
        struct visit *visit = &survey->visits[i];
        if (log_is_input(visit->log) && (has_lost_name(visit) || needs_bookmark(survey, visit)))
            survey->failed |= !VECTOR_PUSH(&due, visit);
    }
    if (!due.count)
        return;
    for (size_t i = count; i--;)
        survey->failed |= !hash_table_put(
            &survey->visits_by_name, hash_string(survey->visits[i].log->name), &survey->visits[i]);
    qsort(due.items, due.count, sizeof(struct visit *), by_name_size);
    for (size_t i = 0; i < due.count; i++)
        if (has_lost_name(due.items[i]))
            find_newer(survey, due.items[i]);
    for (size_t i = 0; i < due.count; i++)
        if (needs_bookmark(survey, due.items[i]) && !is_copy_of_other(survey, due.items[i]))
            add_live(survey, due.items[i]);
    free(due.items);
}
