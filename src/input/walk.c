#include "input/walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/files.h"
#include "base/os/strings.h"

/* GNU grep lists a directory in parts, and visits a large part in the order of its inodes. */
enum { LISTING_PART = 100000, LARGEST_UNSORTED = 10000 };

struct child {
    ino_t inode;
    size_t name; /* an offset in level.names */
    mode_t type; /* S_IFREG and the like, or 0 where `error` says why it is unknown */
    int error;
};

/* A directory that the walk is in. */
struct level {
    dev_t device;
    ino_t inode;
    size_t path_size;
    VECTOR(struct child) children;
    VECTOR(char) names;
    size_t next;
};

/* The result of looking at one name. */
enum visit { VISIT_ENTRY, VISIT_NOTHING, VISIT_NO_MEMORY };

static void close_keeping_errno(int fd)
{
    int cause = errno;
    if (fd != AT_FDCWD)
        (void)close(fd);
    errno = cause;
}

/* Like open(2), but takes a path that is too long for it in several steps. */
static int open_deep(const char *path, size_t size, int flags)
{
    int directory = AT_FDCWD;
    const char *slash;
    while (size >= PATH_MAX && (slash = memrchr(path, '/', PATH_MAX - 1))) {
        char step[PATH_MAX];
        size_t length = (size_t)(slash - path) + 1;
        memcpy(step, path, length);
        step[length] = '\0';
        int next = directory_open(directory, step);
        close_keeping_errno(directory);
        if (next < 0)
            return -1;
        directory = next;
        path += length;
        size -= length;
    }
    int fd;
    do
        fd = openat(directory, path, flags | O_RDONLY | O_NOCTTY);
    while (fd < 0 && errno == EINTR);
    close_keeping_errno(directory);
    return fd;
}

static int link_flag(const struct walk_options *options, bool in_tree)
{
    return in_tree && !options->follow_links ? O_NOFOLLOW : 0;
}

int entry_open(const struct entry *entry, const struct walk_options *options, int more_flags)
{
    /* A file may have been replaced by a FIFO since it was listed. */
    int flags = entry->kind == ENTRY_FILE && entry->in_tree ? O_NONBLOCK : 0;
    return open_deep(entry->path.items, entry->path.count,
                     flags | more_flags | link_flag(options, entry->in_tree));
}

static bool add_child(struct level *level, DIR *directory, const struct dirent *found, bool follow)
{
    struct child child = {found->d_ino, level->names.count, directory_entry_type(found), 0};
    if (!child.type || (S_ISLNK(child.type) && follow)) {
        struct stat status;
        bool known =
            !fstatat(dirfd(directory), found->d_name, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW);
        child.type = known ? status.st_mode & S_IFMT : 0;
        child.error = known ? 0 : errno;
    }
    size_t size = strlen(found->d_name) + 1;
    if (!VECTOR_RESERVE(&level->names, child.name + size))
        return false;
    memcpy(level->names.items + child.name, found->d_name, size);
    level->names.count += size;
    return VECTOR_PUSH(&level->children, child);
}

static int by_inode(const void *left, const void *right)
{
    const struct child *a = left;
    const struct child *b = right;
    if (a->inode != b->inode)
        return a->inode < b->inode ? -1 : 1;
    return a->name < b->name ? -1 : 1;
}

/* Returns 0 or an errno. */
static int list_children(struct level *level, DIR *directory, bool follow)
{
    for (;;) {
        errno = 0;
        const struct dirent *found = readdir(directory);
        if (!found)
            break;
        if (strcmp(found->d_name, ".") != 0 && strcmp(found->d_name, "..") != 0 &&
            !add_child(level, directory, found, follow))
            return ENOMEM;
    }
    int cause = errno;
    size_t count = level->children.count;
    if (count > LARGEST_UNSORTED && directory_prefers_inode_order(dirfd(directory)))
        for (size_t at = 0; at + LARGEST_UNSORTED < count; at += LISTING_PART)
            qsort(level->children.items + at, count - at < LISTING_PART ? count - at : LISTING_PART,
                  sizeof(struct child), by_inode);
    return cause;
}

/* Makes walk->path the path of `name` in the innermost directory, or `name` itself outside any. */
static bool set_path(struct walk *walk, const char *name)
{
    size_t at = walk->levels.count ? walk->levels.items[walk->levels.count - 1].path_size : 0;
    size_t size = strlen(name);
    if (!VECTOR_RESERVE(&walk->path, at + size + 2))
        return false;
    if (at && walk->path.items[at - 1] != '/')
        walk->path.items[at++] = '/';
    memcpy(walk->path.items + at, name, size + 1);
    walk->path.count = at + size;
    return true;
}

static enum visit yield(const struct walk *walk, struct entry *entry, enum entry_kind kind,
                        int error)
{
    if (error == ENOMEM || !VECTOR_RESERVE(&entry->path, walk->path.count + 1))
        return VISIT_NO_MEMORY;
    memcpy(entry->path.items, walk->path.items, walk->path.count + 1);
    entry->path.count = walk->path.count;
    entry->kind = kind;
    entry->error = error;
    entry->in_tree = walk->levels.count > 0;
    return VISIT_ENTRY;
}

static bool is_ancestor(const struct walk *walk, const struct stat *status)
{
    for (size_t i = 0; i < walk->levels.count; i++)
        if (walk->levels.items[i].inode == status->st_ino &&
            walk->levels.items[i].device == status->st_dev)
            return true;
    return false;
}

/* Lists the directory at walk->path, and keeps its children as a new level. */
static enum visit enter(struct walk *walk, struct entry *entry)
{
    const struct walk_options *options = walk->options;
    bool in_tree = walk->levels.count > 0;
    size_t size = walk->path.count;
    int fd =
        open_deep(size ? walk->path.items : ".", size, O_DIRECTORY | link_flag(options, in_tree));
    if (fd < 0)
        return yield(walk, entry, ENTRY_ERROR, errno);
    struct stat status;
    DIR *directory = fstat(fd, &status) ? NULL : fdopendir(fd);
    if (!directory) {
        close_keeping_errno(fd);
        return yield(walk, entry, ENTRY_ERROR, errno);
    }
    enum visit visit = VISIT_NO_MEMORY;
    struct level level = {.device = status.st_dev, .inode = status.st_ino, .path_size = size};
    if (is_ancestor(walk, &status)) {
        visit = yield(walk, entry, ENTRY_LOOP, 0);
    } else if (VECTOR_PUSH(&walk->levels, level)) {
        int error = list_children(&walk->levels.items[walk->levels.count - 1], directory,
                                  options->follow_links);
        visit = error ? yield(walk, entry, ENTRY_ERROR, error) : VISIT_NOTHING;
    }
    (void)closedir(directory);
    return visit;
}

static void leave(struct walk *walk)
{
    struct level *level = &walk->levels.items[--walk->levels.count];
    free(level->children.items);
    free(level->names.items);
}

/* Decides about the thing at walk->path, which the rules know as `name`. */
static enum visit visit_path(struct walk *walk, struct entry *entry, const char *name, mode_t type)
{
    const struct walk_options *options = walk->options;
    bool in_tree = walk->levels.count > 0;
    if (globs_exclude(S_ISDIR(type) ? &options->directory_rules : &options->file_rules, name))
        return VISIT_NOTHING;
    if (S_ISREG(type))
        return yield(walk, entry, ENTRY_FILE, 0);
    if (S_ISLNK(type))
        return VISIT_NOTHING;
    if (S_ISDIR(type) && options->directories == DIRECTORIES_RECURSE) {
        while (walk->path.count > 2 && !memcmp(walk->path.items + walk->path.count - 2, "//", 2))
            walk->path.items[--walk->path.count] = '\0';
        return enter(walk, entry);
    }
    bool skipped = S_ISDIR(type) ? options->directories == DIRECTORIES_SKIP
                                 : options->devices == DEVICES_SKIP ||
                                       (options->devices == DEVICES_READ_OPERANDS && in_tree);
    return skipped ? VISIT_NOTHING : yield(walk, entry, ENTRY_SPECIAL, 0);
}

static enum visit visit_child(struct walk *walk, struct entry *entry)
{
    struct level *level = &walk->levels.items[walk->levels.count - 1];
    if (level->next == level->children.count) {
        leave(walk);
        return VISIT_NOTHING;
    }
    const struct child *child = &level->children.items[level->next++];
    const char *name = level->names.items + child->name;
    if (!set_path(walk, name))
        return VISIT_NO_MEMORY;
    if (!child->error)
        return visit_path(walk, entry, name, child->type);
    if (globs_exclude(&walk->options->file_rules, name))
        return VISIT_NOTHING;
    return yield(walk, entry, ENTRY_ERROR, child->error);
}

static enum visit visit_operand(struct walk *walk, struct entry *entry)
{
    size_t index = walk->next_operand++;
    /* The working directory has an empty path, so that names below it start with no "./". */
    const char *operand = walk->options->operand_count ? walk->options->operands[index] : "";
    if (!set_path(walk, operand))
        return VISIT_NO_MEMORY;
    if (!walk->options->operand_count)
        return enter(walk, entry);
    if (!strcmp(operand, "-"))
        return yield(walk, entry, ENTRY_STDIN, 0);
    struct stat status;
    if (stat(operand, &status))
        return yield(walk, entry, ENTRY_ERROR, errno);
    return visit_path(walk, entry, operand, status.st_mode);
}

enum walk_result walk_next(struct walk *walk, struct entry *entry)
{
    enum visit visit = VISIT_NOTHING;
    while (visit == VISIT_NOTHING) {
        if (walk->levels.count)
            visit = visit_child(walk, entry);
        else if (walk->next_operand < walk->options->operand_count || !walk->next_operand)
            visit = visit_operand(walk, entry);
        else
            return WALK_END;
    }
    return visit == VISIT_ENTRY ? WALK_ENTRY : WALK_NO_MEMORY;
}

void walk_free(struct walk *walk)
{
    while (walk->levels.count)
        leave(walk);
    free(walk->levels.items);
    free(walk->path.items);
}
