#include "input/logs/relatives.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

#include "base/clock.h"
#include "time/instant.h"

int64_t file_clock_now(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_REALTIME, &now);
    return instant_of(now.tv_sec, now.tv_nsec);
}

bool file_clock_is_at(int64_t time)
{
    int64_t now = file_clock_now();
    int64_t tick = time % ONE_SECOND ? FILE_CLOCK_TICK : 2 * ONE_SECOND;
    return time > now - tick && time < now + tick;
}

void file_clock_wait(void)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = FILE_CLOCK_TICK}, NULL);
}

bool file_time_is_later(int64_t a, int64_t b)
{
    return a % ONE_SECOND && b % ONE_SECOND ? a > b : a / ONE_SECOND > b / ONE_SECOND;
}

/* Listings */

struct listed_directory {
    char *path;                /* ends with a slash, or is empty */
    struct file_status status; /* from before it was listed, or zeros */
    bool settled;              /* any later change would have changed `status` */
    bool used;                 /* since listings_expire */
    unsigned unused;           /* for so many calls of that in a row */
    VECTOR(char *) names;      /* sorted */
    struct hash_table by_inode;
};

static void forget_names(struct listed_directory *directory)
{
    while (directory->names.count)
        free(directory->names.items[--directory->names.count]);
    hash_table_free(&directory->by_inode);
}

static void free_directory(struct listed_directory *directory)
{
    forget_names(directory);
    free(directory->names.items);
    free(directory->path);
    free(directory);
}

void listings_expire(struct listings *listings)
{
    enum { LONG_UNUSED = 256 };
    size_t kept = 0;
    hash_table_free(&listings->by_path);
    for (size_t i = 0; i < listings->directories.count; i++) {
        struct listed_directory *directory = listings->directories.items[i];
        directory->unused = directory->used ? 0 : directory->unused + 1;
        if (directory->unused < LONG_UNUSED &&
            hash_table_put(&listings->by_path, hash_string(directory->path), directory)) {
            directory->used = false;
            listings->directories.items[kept++] = directory;
        } else {
            free_directory(directory);
        }
    }
    listings->directories.count = kept;
    listings->names_read = 0;
    listings->expired_at = clock_milliseconds();
}

void listings_expire_when_due(struct listings *listings)
{
    enum { NAMES_A_MILLISECOND = 200 };
    size_t cost = listings->names_read + listings->directories.count;
    if (clock_milliseconds() >= listings->expired_at + cost / NAMES_A_MILLISECOND)
        listings_expire(listings);
}

void listings_free(struct listings *listings)
{
    for (size_t i = 0; i < listings->directories.count; i++)
        free_directory(listings->directories.items[i]);
    free(listings->directories.items);
    hash_table_free(&listings->by_path);
}

static bool is_current(const struct listed_directory *directory, struct file_status *now)
{
    if (file_status_at(*directory->path ? directory->path : ".", true, now))
        *now = (struct file_status){0};
    return directory->settled && file_is_same(now, &directory->status) &&
           file_is_unchanged(now, &directory->status);
}

bool listings_are_current(const struct listings *listings)
{
    struct file_status now;
    for (size_t i = 0; i < listings->directories.count; i++)
        if (listings->directories.items[i]->used &&
            !is_current(listings->directories.items[i], &now))
            return false;
    return true;
}

static int by_name(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

/* A directory that cannot be read has no names. False if memory ran out. */
static bool read_names(struct listed_directory *directory)
{
    forget_names(directory);
    DIR *stream = opendir(*directory->path ? directory->path : ".");
    if (!stream) {
        directory->settled &= errno == ENOENT || errno == EACCES;
        return errno != ENOMEM;
    }
    bool fits = true;
    for (const struct dirent *found; fits && (errno = 0, found = readdir(stream));) {
        char *name = strdup(found->d_name);
        fits = name && VECTOR_PUSH(&directory->names, name);
        if (!fits)
            free(name);
        fits = fits && hash_table_put(&directory->by_inode, found->d_ino, name);
    }
    directory->settled &= !errno;
    (void)closedir(stream);
    if (directory->names.count)
        qsort(directory->names.items, directory->names.count, sizeof(char *), by_name);
    return fits;
}

/* The directory that `path` is in, or NULL if memory ran out. */
static struct listed_directory *listing_of(struct listings *listings, const char *path)
{
    size_t size = (size_t)(path_base(path) - path);
    struct listed_directory *directory = hash_table_get(&listings->by_path, hash_bytes(path, size));
    if (!directory) {
        directory = calloc(1, sizeof *directory);
        if (!directory || !(directory->path = strndup(path, size)) ||
            !VECTOR_PUSH(&listings->directories, directory)) {
            if (directory)
                free_directory(directory);
            listings->failed = true;
            return NULL;
        }
        listings->failed |= !hash_table_put(&listings->by_path, hash_bytes(path, size), directory);
    }
    struct file_status now;
    if (!directory->used && !is_current(directory, &now)) {
        directory->status = now;
        directory->settled = !file_clock_is_at(now.modified);
        listings->failed |= !read_names(directory);
        listings->names_read += directory->names.count;
    }
    directory->used = true;
    return directory;
}

void listings_use(struct listings *listings, const char *path)
{
    (void)listing_of(listings, path);
}

/* Relatives */

static void add_name(relative_list *list, struct listings *listings, const char *log_path,
                     const char *name)
{
    const char *log = path_base(log_path);
    struct relative relative = {.path = path_join(log_path, (size_t)(log - log_path), name)};
    listings->failed |= !relative.path;
    /* A link is not followed, since it could lead anywhere. */
    if (relative.path && !file_status_at(relative.path, false, &relative.status) &&
        S_ISREG(relative.status.mode)) {
        relative.name = name_compare(path_base(relative.path), log);
        if (VECTOR_PUSH(list, relative))
            return;
        listings->failed = true;
    }
    free(relative.path);
}

/* The index of the first name that is not before the first `size` bytes of `log` and then `more`.
 */
static size_t first_from(const struct listed_directory *directory, const char *log, size_t size,
                         const char *more)
{
    size_t low = 0;
    for (size_t high = directory->names.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        const char *name = directory->names.items[middle];
        int order = strncmp(name, log, size);
        if ((order ? order : strcmp(name + size, more)) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void relatives_add(relative_list *list, struct listings *listings, const char *path,
                   bool only_packed)
{
    /* What follows the stem or the whole name of the log lies in one of these ranges. */
    static const struct {
        bool infix;
        const char *first, *after;
    } ranges[] = {{true, "-0", "-:"}, {true, ".0", ".:"}, {true, "_0", "_:"},
                  {false, "-", "/"},  {false, "_", "`"},  {false, "~", "\x7F"}};
    const char *log = path_base(path);
    const struct listed_directory *directory = *log ? listing_of(listings, path) : NULL;
    for (size_t i = 0; directory && i < sizeof ranges / sizeof *ranges; i++) {
        size_t size = ranges[i].infix ? name_stem_size(log) : strlen(log);
        size_t end = first_from(directory, log, size, ranges[i].after);
        for (size_t at = first_from(directory, log, size, ranges[i].first); at < end; at++) {
            struct rotated_name name = name_compare(directory->names.items[at], log);
            if (name.kinship && name.infix == ranges[i].infix && (name.packed || !only_packed))
                add_name(list, listings, path, directory->names.items[at]);
        }
    }
}

void relatives_add_inode(relative_list *list, struct listings *listings, const char *path,
                         uint64_t inode)
{
    const struct listed_directory *directory = *path ? listing_of(listings, path) : NULL;
    const char *name = directory ? hash_table_get(&directory->by_inode, inode) : NULL;
    if (name)
        add_name(list, listings, path, name);
}

bool relative_is_older(const struct relative *a, const struct relative *b)
{
    bool comparable =
        a->name.kind == b->name.kind && (a->name.kind == TAG_DATE || a->name.kind == TAG_NUMBER);
    int order = comparable ? name_compare_tags(&a->name, &b->name) : 0;
    if (order && a->name.kind == TAG_DATE)
        return order < 0;
    if (order) {
        const struct relative *high = order > 0 ? a : b, *low = order > 0 ? b : a;
        bool high_is_newer = file_time_is_later(high->status.modified, low->status.modified) &&
                             high->status.born >= low->status.born &&
                             (low->name.packed || !high->name.packed);
        return (a == high) != high_is_newer;
    }
    if (!comparable && a->status.modified != b->status.modified)
        return a->status.modified < b->status.modified;
    return !a->name.packed && b->name.packed;
}

/* The order need not be transitive, which qsort would require. */
void relatives_sort(relative_list *list)
{
    for (size_t i = 1; i < list->count; i++) {
        struct relative next = list->items[i];
        size_t at = i;
        for (; at && relative_is_older(&next, &list->items[at - 1]); at--)
            list->items[at] = list->items[at - 1];
        list->items[at] = next;
    }
}

void relatives_free(relative_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i].path);
    free(list->items);
    *list = (relative_list){0};
}
