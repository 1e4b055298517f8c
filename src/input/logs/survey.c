#include "input/logs/survey.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "input/logs/findings.h"

enum { USUAL_ATTEMPTS = 8, MOST_ATTEMPTS = 80, MOST_OTHER_DIRECTORIES = 16 };

static bool is_missing(int error)
{
    return error == ENOENT || error == ENOTDIR;
}

static struct visit look_at_name(const struct logs *logs, struct log *log)
{
    const struct entry *entry = &log->entry;
    struct visit visit = {log, .live.path = log->name};
    bool follows_link = !entry->in_tree || logs->options->follow_links;
    visit.error = log_path_status(log->name, follows_link, &visit.live.status);
    mode_t mode = visit.live.status.mode;
    if (!visit.error && !S_ISREG(mode))
        visit.error = S_ISLNK(mode) ? ENOENT : !S_ISDIR(mode) ? ESPIPE : EISDIR;
    if (visit.error == EISDIR && entry->error && !is_missing(entry->error))
        visit.error = entry->error;
    return visit;
}

static void settle(struct survey *survey, struct finding *finding, const struct relative *place,
                   bool is_copy)
{
    struct log_file seen = {0};
    int error = is_copy ? trace_identify(survey->logs, place, &seen) : 0;
    if (error) {
        survey->is_stale |= error == ENOENT;
        finding->found = FOUND_UNKNOWN;
        survey_claim(survey, finding->visit, &place->status);
        return;
    }
    finding->text = seen.text;
    finding->packing = seen.packing;
    bool stays = !is_copy && place == &finding->visit->live && !finding->file->rotated;
    finding->found = is_copy ? FOUND_COPY : FOUND_ITSELF;
    finding->place.status = place->status;
    finding->place.name.packed = place->name.packed;
    if (!stays && strcmp(place->path, finding->file->path))
        survey->failed |= !(finding->place.path = strdup(place->path));
    if (is_copy || finding->place.path)
        survey_note_move(survey, place->path);
    survey_claim(survey, finding->visit, &place->status);
}

/* Takes out the relatives that have a bookmark, and the file that has the log's name. */
static void keep_unclaimed(const struct survey *survey, const struct visit *visit,
                           relative_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct file_status *status = &list->items[i].status;
        if (survey_has_claimed(survey, status) || visit_has_live(visit, status))
            free(list->items[i].path);
        else
            list->items[kept++] = list->items[i];
    }
    list->count = kept;
}

/* Step 1: the bookmarks whose own file still has their text */

/* Whether `place` is the bookmark's own file, with its text. If the file cannot be read, the
   finding becomes FOUND_UNKNOWN. */
static bool is_itself(struct survey *survey, struct finding *finding, const struct relative *place)
{
    const struct log_file *file = finding->file;
    if (!file_is_same(&place->status, &file->status) || survey_has_claimed(survey, &place->status))
        return false;
    /* A file can be rewritten without a change of size or time, so each run compares it once. */
    if ((file->verified || file->rotated) && file_is_unchanged(&place->status, &file->status))
        return true;
    enum likeness likeness = trace_compare(survey->logs, file, place);
    if (likeness == TEXT_UNREADABLE) {
        finding->found = FOUND_UNKNOWN;
        finding->file->changed = survey->moved = true;
        survey_claim(survey, finding->visit, &place->status);
    }
    return likeness >= TEXT_EQUAL;
}

static void find_itself(struct survey *survey, struct finding *finding)
{
    struct visit *visit = finding->visit;
    const struct log_file *file = finding->file;
    if (file->disproved)
        return;
    struct relative place = {.path = file->path};
    const struct visit *input = hash_table_get(&survey->inputs, file_key(&file->status));
    const struct relative *known = visit_has_live(visit, &file->status) ? &visit->live
                                   : input                              ? &input->live
                                                                        : &place;
    int error = known == &place ? log_path_status(file->path, false, &place.status) : 0;
    relative_list renamed = {0};
    if (error && !is_missing(error)) {
        finding->found = FOUND_UNKNOWN;
        survey_claim(survey, visit, &file->status);
        return;
    }
    if (error || !file_is_same(&known->status, &file->status)) {
        relatives_add_inode(&renamed, &survey->logs->listings, file->path, file->status.inode);
        known = renamed.items;
    }
    if (known && is_itself(survey, finding, known))
        settle(survey, finding, known, false);
    relatives_free(&renamed);
}

/* Step 2: the bookmarks whose text is now in another file */

/* Adds the relatives that a log would have in the directories of new inputs with rotated names,
   which is where logrotate's olddir puts them. */
static void add_distant_relatives(struct survey *survey, const relative_list *directories,
                                  const struct log *log, relative_list *list)
{
    for (size_t i = 0; i < directories->count; i++) {
        const char *other = directories->items[i].path;
        char *path = path_join(other, strlen(other), path_base(log->name));
        survey->failed |= !path;
        if (path && strcmp(path, log->name))
            relatives_add(list, &survey->logs->listings, path, false);
        free(path);
    }
}

static void list_directories(struct survey *survey, relative_list *directories)
{
    for (size_t i = 0; i < survey->logs->all.count; i++) {
        const struct visit *visit = &survey->visits[i];
        const char *name = visit->log->name;
        if (visit->error || !log_is_input(visit->log) ||
            survey_has_claimed(survey, &visit->live.status) ||
            directories->count == MOST_OTHER_DIRECTORIES)
            continue;
        char *log = name_of_log(name);
        char *directory = strndup(name, (size_t)(path_base(name) - name));
        bool wanted = log && directory && strcmp(log, name);
        for (size_t k = 0; wanted && k < directories->count; k++)
            wanted = strcmp(directories->items[k].path, directory);
        bool kept = wanted && VECTOR_PUSH(directories, (struct relative){.path = directory});
        survey->failed |= !log || !directory || wanted != kept;
        free(kept ? NULL : directory);
        free(log);
    }
}

static bool choose_relative(struct survey *survey, struct finding *finding, relative_list *list,
                            const struct relative *live)
{
    enum likeness likeness;
    keep_unclaimed(survey, finding->visit, list);
    const struct relative *place = trace_choose(survey->logs, finding->file, list, live, &likeness);
    if (place) {
        finding->likeness = likeness;
        settle(survey, finding, place, !file_is_same(&place->status, &finding->file->status));
    }
    relatives_free(list);
    return place;
}

/* Whether the text is in `place`, which is another file than it was in. */
static bool is_replaced_by(const struct survey *survey, struct finding *finding,
                           const struct relative *place)
{
    const struct log_file *file = finding->file;
    return !survey_has_claimed(survey, &place->status) &&
           !file_is_same(&place->status, &file->status) &&
           (finding->likeness = trace_compare(survey->logs, file, place)) >= TEXT_EQUAL;
}

/* A rotated or compressed file may have been restored from a backup, or unpacked. This looks for
   its text under its old path, cut to `size` bytes. */
static bool find_restored(struct survey *survey, struct finding *finding, size_t size)
{
    const struct log_file *file = finding->file;
    if (!file->rotated && !file->packing.size)
        return false;
    char *path = strndup(file->path, size);
    struct relative place = {.path = path};
    survey->failed |= !place.path;
    bool found = place.path && !log_path_status(place.path, false, &place.status) &&
                 !visit_has_live(finding->visit, &place.status) &&
                 is_replaced_by(survey, finding, &place) &&
                 (finding->likeness == TEXT_EQUAL || file->text.size >= LONGEST_BANNER);
    if (found)
        settle(survey, finding, &place, true);
    free(path);
    return found;
}

/* Step 1 has ruled out the file that has the log's name. If the text is in it again now, it was
   truncated and has got the same banner. */
static bool is_still_open(struct finding *finding)
{
    const struct log_file *file = finding->file;
    return file->fd >= 0 && !file->disproved && !visit_has_live(finding->visit, &file->status) &&
           !file_status_of(file->fd, &finding->place.status) &&
           fingerprint_compare(file->fd, false,
                               file->packing.size ? &file->packing : &file->text) >= TEXT_EQUAL;
}

static void find_copy(struct survey *survey, struct finding *finding,
                      const relative_list *directories)
{
    struct visit *visit = finding->visit;
    const struct log_file *file = finding->file;
    relative_list list = {0};
    bool replaced =
        !file->rotated && !visit->error && is_replaced_by(survey, finding, &visit->live);
    /* A descriptor has all of the text, and any that is still written to it. */
    if (is_still_open(finding) &&
        !(replaced && file->text.size && finding->place.status.size == file->text.size)) {
        finding->found = FOUND_OPEN;
        survey->moved |= !file->nameless;
        return;
    }
    log_add_relatives(survey->logs, visit->log, file, &list);
    if (choose_relative(survey, finding, &list, replaced ? &visit->live : NULL))
        return;
    if (replaced)
        settle(survey, finding, &visit->live, true);
    if (replaced || find_restored(survey, finding, strlen(file->path)) ||
        find_restored(survey, finding, name_unpacked_size(file->path)))
        return;
    /* app.log.1 may have become app.log.2.gz. */
    char *log = name_of_log(file->path);
    survey->failed |= !log;
    if (log && strcmp(log, visit->log->name) && strcmp(log, file->path))
        relatives_add(&list, &survey->logs->listings, log, true);
    free(log);
    if (file->text.size)
        add_distant_relatives(survey, directories, visit->log, &list);
    survey->moved = true;
    (void)choose_relative(survey, finding, &list, NULL);
}

/* The file that has the name may have been copied and truncated, and have begun again with the
   same banner. The copy is then its rival for the bookmark. */
static void find_rival(struct survey *survey, struct finding *finding)
{
    struct visit *visit = finding->visit;
    const struct log_file *file = finding->file;
    if (finding->found != FOUND_ITSELF || !visit_has_live(visit, &file->status) ||
        file_is_unchanged(&visit->live.status, &file->status) || file->packing.size ||
        (file->verified && file->text.size > LONGEST_BANNER))
        return;
    relative_list list = {0};
    log_add_relatives(survey->logs, visit->log, file, &list);
    free(finding->place.path);
    finding->place.path = NULL;
    (void)choose_relative(survey, finding, &list, &visit->live);
}

/* A longer text is the better evidence, so it chooses first. */
static int by_text_size(const void *left, const void *right)
{
    const struct finding *a = *(struct finding *const *)left, *b = *(struct finding *const *)right;
    if (a->file->text.size != b->file->text.size)
        return a->file->text.size > b->file->text.size ? -1 : 1;
    return a < b ? -1 : 1;
}

static void find_copies(struct survey *survey)
{
    VECTOR(struct finding *) sought = {0};
    relative_list directories = {0};
    for (size_t i = 0; i < survey->finding_count; i++)
        if (survey->findings[i].found == FOUND_NOWHERE)
            survey->failed |= !VECTOR_PUSH(&sought, &survey->findings[i]);
    if (sought.count) {
        qsort(sought.items, sought.count, sizeof(struct finding *), by_text_size);
        list_directories(survey, &directories);
    }
    for (size_t i = 0; i < sought.count; i++)
        find_copy(survey, sought.items[i], &directories);
    for (size_t i = 0; i < survey->finding_count; i++)
        find_rival(survey, &survey->findings[i]);
    relatives_free(&directories);
    free(sought.items);
}

bool log_may_have_rotated(struct logs *logs, struct log *log, const struct log_file *file)
{
    struct visit visit = look_at_name(logs, log);
    if (!visit_has_live(&visit, &file->status))
        return true;
    if (file->text.size > LONGEST_BANNER || file_is_unchanged(&visit.live.status, &file->status))
        return false;
    relative_list list = {0};
    enum likeness likeness;
    listings_expire_when_due(&logs->listings);
    log_add_relatives(logs, log, file, &list);
    bool has_rival = trace_choose(logs, file, &list, &visit.live, &likeness);
    relatives_free(&list);
    return has_rival;
}

/* The whole survey */

static bool begin(struct survey *survey)
{
    struct logs *logs = survey->logs;
    size_t files = 0;
    for (size_t i = 0; i < logs->all.count; i++)
        files += logs->all.items[i]->files.count;
    survey->visits = calloc(logs->all.count + 1, sizeof *survey->visits);
    survey->findings = calloc(files + 1, sizeof *survey->findings);
    if (!survey->visits || !survey->findings)
        return false;
    for (size_t i = 0; i < logs->all.count; i++) {
        struct log *log = logs->all.items[i];
        struct visit *visit = &survey->visits[i];
        *visit = look_at_name(logs, log);
        visit->findings = survey->findings + survey->finding_count;
        for (size_t k = 0; k < log->files.count; k++)
            survey->findings[survey->finding_count++] =
                (struct finding){visit, log->files.items[k], .found = FOUND_NOWHERE};
        uint64_t key = file_key(&visit->live.status);
        if (log_is_input(log) && !visit->error && !hash_table_get(&survey->inputs, key))
            survey->failed |= !hash_table_put(&survey->inputs, key, visit);
    }
    return !survey->failed;
}

static void end(struct survey *survey)
{
    for (size_t i = 0; survey->visits && i < survey->logs->all.count; i++) {
        const struct visit *visit = &survey->visits[i];
        for (size_t k = 0; k < visit->added.count; k++)
            free(visit->added.items[k].path);
        free(visit->added.items);
    }
    for (size_t i = 0; survey->findings && i < survey->finding_count; i++)
        free(survey->findings[i].place.path);
    free(survey->visits);
    free(survey->findings);
    hash_table_free(&survey->visits_by_name);
    hash_table_free(&survey->inputs);
    hash_table_free(&survey->claimed);
}

/* Some directories never stop changing, so a survey must stand in the end. It waits longer if an
   input's bookmark is about to move or be lost, since a rotation may be under way. */
static int attempts_allowed(const struct survey *survey)
{
    for (size_t i = 0; i < survey->finding_count; i++) {
        const struct finding *finding = &survey->findings[i];
        const struct log_file *file = finding->file;
        bool loses = finding->found == FOUND_NOWHERE && (!file->rotated || file->rest);
        if (log_is_input(finding->visit->log) &&
            (loses || finding->found == FOUND_COPY || finding->place.path || survey->is_stale))
            return MOST_ATTEMPTS;
    }
    return USUAL_ATTEMPTS;
}

bool logs_survey(struct logs *logs, const struct survey_listener *listener)
{
    for (int attempt = 1;; attempt++) {
        struct survey survey = {.logs = logs};
        listings_expire(&logs->listings);
        survey.failed = !begin(&survey);
        for (size_t i = 0; i < survey.finding_count && !survey.failed; i++)
            find_itself(&survey, &survey.findings[i]);
        if (!survey.failed)
            find_copies(&survey);
        if (!survey.failed)
            arrivals_find(&survey);
        survey.failed |= logs->listings.failed;
        bool stands =
            survey.failed || attempt >= attempts_allowed(&survey) ||
            (!survey.is_stale && (!survey.moved || listings_are_current(&logs->listings)));
        if (stands && !survey.failed)
            findings_apply(&survey, listener);
        end(&survey);
        if (stands)
            return !survey.failed;
        file_clock_wait();
    }
}
