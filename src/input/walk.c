#include "input/walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/files.h"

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
    struct file_id id;
    size_t next_in_bucket; /* as in walk.buckets */
    size_t path_size;
    VECTOR(struct child) children;
    VECTOR(char) names;
    size_t next;
};

/* The result of looking at one name. */
enum visit { VISIT_ENTRY, VISIT_NOTHING, VISIT_NO_MEMORY };

static int open_flags(const struct walk_options *options, bool in_tree)
{
    return O_RDONLY | O_NOCTTY | (in_tree && !options->follow_links ? O_NOFOLLOW : 0);
}

int entry_open(const struct entry *entry, const struct walk_options *options, int more_flags)
{
    /* A file may have been replaced by a FIFO since it was listed. */
    int flags = entry->kind == ENTRY_FILE && entry->in_tree ? O_NONBLOCK : 0;
    return deep_path_open(entry->path.items, entry->path.count, entry->parent,
                          flags | more_flags | open_flags(options, entry->in_tree));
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

static struct file_id innermost(const struct walk *walk)
{
    return walk->levels.count ? walk->levels.items[walk->levels.count - 1].id : (struct file_id){0};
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
    entry->parent = innermost(walk);
    entry->in_tree = walk->levels.count > 0;
    return VISIT_ENTRY;
}

static bool is_ancestor(const struct walk *walk, struct file_id id)
{
    for (size_t depth = walk->buckets[id.inode % WALK_BUCKETS]; depth;) {
        const struct level *level = &walk->levels.items[depth - 1];
        if (level->id.inode == id.inode && level->id.device == id.device)
            return true;
        depth = level->next_in_bucket;
    }
    return false;
}

/* Lists the directory at walk->path, and keeps its children as a new level. */
static enum visit enter(struct walk *walk, struct entry *entry)
{
    const struct walk_options *options = walk->options;
    bool in_tree = walk->levels.count > 0;
    size_t size = walk->path.count;
    int fd = deep_path_open(size ? walk->path.items : ".", size, innermost(walk),
                            O_DIRECTORY | open_flags(options, in_tree));
    if (fd < 0)
        return yield(walk, entry, ENTRY_ERROR, errno);
    struct stat status;
    DIR *directory = fstat(fd, &status) ? NULL : fdopendir(fd);
    if (!directory) {
        int cause = errno;
        (void)close(fd);
        return yield(walk, entry, ENTRY_ERROR, cause);
    }
    enum visit visit = VISIT_NO_MEMORY;
    size_t *bucket = &walk->buckets[status.st_ino % WALK_BUCKETS];
    struct level level = {
        .id = {status.st_dev, status.st_ino}, .next_in_bucket = *bucket, .path_size = size};
    if (is_ancestor(walk, level.id)) {
        visit = yield(walk, entry, ENTRY_LOOP, 0);
    } else if (VECTOR_PUSH(&walk->levels, level)) {
        *bucket = walk->levels.count;
        if (walk->enters)
            walk->enters(walk->context, walk->path.items);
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
    walk->buckets[level->id.inode % WALK_BUCKETS] = level->next_in_bucket;
    free(level->children.items);
    free(level->names.items);
}

/* Skips, yields or enters the file at walk->path. The globs are matched against `name`. */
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
    for (; visit == VISIT_NOTHING; walk->visits++) {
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
