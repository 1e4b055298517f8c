#include "input/logs/trace.h"

#include <errno.h>
#include <unistd.h>

static void close_quietly(int fd)
{
    int cause = errno;
    (void)close(fd);
    errno = cause;
}

void log_add_relatives(struct logs *logs, const struct log *log, const struct log_file *file,
                       relative_list *list)
{
    relatives_add(list, &logs->listings, log->name, false);
    if (file && strcmp(file->path, log->name))
        relatives_add(list, &logs->listings, file->path, false);
}

enum likeness trace_compare(const struct logs *logs, const struct log_file *file,
                            const struct relative *place)
{
    struct file_status status = place->status;
    int fd = log_path_open(place->path, &status);
    if (fd < 0)
        return TEXT_UNREADABLE;
    bool packed = logs->unpacks && file_is_compressed(fd);
    enum likeness likeness = TEXT_OTHER;
    if (packed && file->packing.size)
        likeness = fingerprint_compare(fd, false, &file->packing);
    /* `text` may cover only the start of a compressed file. That is enough to know the file again
       in another format, but not to tell that it was overwritten. */
    bool replaced = packed && file->packing.size && !strcmp(place->path, file->path);
    if (likeness != TEXT_UNREADABLE && likeness < TEXT_EQUAL && !replaced)
        likeness = fingerprint_compare(fd, packed, &file->text);
    close_quietly(fd);
    return likeness;
}

int trace_identify(const struct logs *logs, const struct relative *place, struct log_file *file)
{
    struct file_status status = place->status;
    int fd = log_path_open(place->path, &status);
    if (fd < 0)
        return errno;
    struct fingerprint own;
    bool packed = logs->unpacks && file_is_compressed(fd);
    enum likeness likeness = fingerprint_take(fd, false, status.size, &own);
    file->status = status;
    file->text = own;
    file->packing = packed ? own : (struct fingerprint){0};
    if (packed && likeness >= TEXT_EQUAL)
        likeness = fingerprint_take(fd, true, LONGEST_BANNER, &file->text);
    /* The file is shorter than its size, as those in /sys are, or has just been truncated. */
    if (likeness < TEXT_EQUAL)
        file->text = (struct fingerprint){0};
    close_quietly(fd);
    return likeness == TEXT_UNREADABLE ? errno : 0;
}

bool trace_is_copy(const struct logs *logs, const struct relative *copy,
                   const struct log_file *original)
{
    struct log_file seen;
    struct file_status status = original->status;
    int error = trace_identify(logs, copy, &seen);
    /* A file that has just moved is left for the next survey. */
    if (error)
        return error == ENOENT;
    int fd = original->fd >= 0 ? original->fd : log_path_open(original->path, &status);
    bool is_copy = fd >= 0 && fingerprint_compare(fd, false, &seen.text) >= TEXT_EQUAL;
    if (fd >= 0 && fd != original->fd)
        (void)close(fd);
    return is_copy;
}

/* app-2026-03-09.log or app.1.log may be another log that is being written. It is no rotated file
   of app.log if it was made before `since`, the last change of app.log that was seen. */
static bool is_rotated_since(const struct relative *candidate, int64_t since)
{
    return candidate->name.kinship == KIN_ROTATED &&
           (!candidate->name.infix || !candidate->status.born || candidate->status.born > since);
}

/* Whether a rotation has happened, given that both files begin with the bookmark's text. */
static bool outranks(const struct logs *logs, const struct log_file *file,
                     const struct relative *candidate, const struct relative *live)
{
    if (!file_is_same(&live->status, &file->status))
        return true;
    /* A file that is only appended to cannot change without growing. */
    const struct file_status *now = &live->status, *copy = &candidate->status,
                             *then = &file->status;
    if (now->size == copy->size && now->modified > then->modified &&
        copy->modified > then->modified &&
        (now->modified > copy->modified || now->size == then->size))
        return true;
    return !trace_is_copy(logs, candidate,
                          &(struct log_file){live->path, .status = live->status, .fd = -1});
}

struct choice {
    const struct logs *logs;
    const struct log_file *file;
    const relative_list *candidates;
    const struct relative *live;
    enum kinship kinship; /* of the candidates that are considered */
    enum likeness likeness;
};

static bool considers(const struct choice *choice, const struct relative *candidate)
{
    /* A text that `live` has too, or an empty one, proves nothing without the name. */
    if (choice->live || !choice->file->text.size)
        return choice->kinship == KIN_ROTATED &&
               is_rotated_since(candidate,
                                choice->file->rotated ? 0 : choice->file->status.modified);
    return (candidate->name.kinship == KIN_ROTATED) == (choice->kinship == KIN_ROTATED);
}

/* A file that has not been written to since: it was only compressed, or copied with its time. */
static const struct relative *find_unchanged(struct choice *choice)
{
    int64_t modified = choice->file->status.modified;
    for (size_t i = choice->candidates->count; i--;) {
        const struct relative *candidate = &choice->candidates->items[i];
        if (considers(choice, candidate) &&
            !file_time_is_later(candidate->status.modified, modified) &&
            !file_time_is_later(modified, candidate->status.modified) &&
            (choice->likeness = trace_compare(choice->logs, choice->file, candidate)) ==
                TEXT_EQUAL &&
            (!choice->live || outranks(choice->logs, choice->file, candidate, choice->live)))
            return candidate;
    }
    return NULL;
}

/* The first of the files that have been written to since. */
static const struct relative *find_later(struct choice *choice)
{
    const struct log_file *file = choice->file;
    const struct relative *first = NULL;
    /* An older file that was empty would fit every newer one. */
    if (file->rotated && !file->text.size)
        return NULL;
    for (size_t i = 0; i < choice->candidates->count; i++) {
        const struct relative *candidate = &choice->candidates->items[i];
        if (!considers(choice, candidate) ||
            !file_time_is_later(candidate->status.modified, file->status.modified))
            continue;
        enum likeness likeness = trace_compare(choice->logs, file, candidate);
        if (likeness < TEXT_EQUAL)
            continue;
        choice->likeness = first ? choice->likeness : likeness;
        first = first ? first : candidate;
        if (!choice->live || outranks(choice->logs, file, candidate, choice->live))
            return first;
    }
    return NULL;
}

/* Failing those, a file whose time was set back or cut to seconds. Failing that, a copy that was
   made before the last lines were written, as copytruncate makes of a busy log. */
static const struct relative *find_earlier(struct choice *choice)
{
    const struct log_file *file = choice->file;
    const struct relative *shorter = NULL;
    bool newest = choice->kinship == KIN_ROTATED;
    for (size_t i = choice->candidates->count; i-- && file->text.size && !choice->live;) {
        const struct relative *candidate = &choice->candidates->items[i];
        const struct file_status *status = &candidate->status;
        /* What was made before the file itself cannot be a copy of it, and is not unpacked. */
        if (!considers(choice, candidate) ||
            file_time_is_later(status->modified, file->status.modified) ||
            (status->born && status->born < file->status.born &&
             status->device == file->status.device && candidate->name.packed))
            continue;
        choice->likeness = trace_compare(choice->logs, file, candidate);
        if (choice->likeness >= TEXT_EQUAL)
            return candidate;
        shorter = newest && choice->likeness == TEXT_SHORTER ? candidate : shorter;
        newest = false;
    }
    choice->likeness = TEXT_SHORTER;
    return shorter;
}

const struct relative *trace_choose(const struct logs *logs, const struct log_file *file,
                                    relative_list *candidates, const struct relative *live,
                                    enum likeness *likeness)
{
    struct choice choice = {logs, file, candidates, live, KIN_ROTATED, TEXT_OTHER};
    const struct relative *found = NULL;
    relatives_sort(candidates);
    for (; !found && choice.kinship; choice.kinship--) {
        found = find_unchanged(&choice);
        found = found ? found : find_later(&choice);
        found = found ? found : find_earlier(&choice);
    }
    *likeness = choice.likeness;
    return found;
}

bool trace_is_newer(const struct relative *candidate, const struct relative *anchor, int64_t since)
{
    const struct rotated_name *name = &candidate->name;
    bool same_form = name->kind && name->kind == anchor->name.kind &&
                     name->infix == anchor->name.infix && name->tag[-1] == anchor->name.tag[-1];
    if (!same_form)
        return is_rotated_since(candidate, since) &&
               file_time_is_later(candidate->status.modified, since);
    bool is_recent = !file_time_is_later(anchor->status.modified, candidate->status.modified) ||
                     candidate->status.born > since;
    return is_recent && relative_is_older(anchor, candidate);
}
