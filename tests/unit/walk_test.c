#include <criterion/criterion.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/walk.h"

enum { DEPTH = 400, DEEP = 300 };

static char root[] = "/tmp/walk-XXXXXX";

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_tree(void)
{
    cr_assert(!nftw(root, remove_one, 8, FTW_DEPTH | FTW_PHYS));
}

static void put(const char *name, size_t depth)
{
    FILE *file = fopen(name, "w");
    cr_assert(file && fwrite(&depth, sizeof depth, 1, file) && !fclose(file));
}

/* top/d/d/... Below DEEP, each level has files that hold their depth, and a link out of the tree.
   The names vary, so that on any file system some are listed before `d` and some after. */
static void make_tree(void)
{
    cr_assert(mkdtemp(root) && !chdir(root) && !mkdir("outside", 0700));
    put("outside/file", 0);
    char outside[sizeof root + sizeof "/outside"];
    (void)snprintf(outside, sizeof outside, "%s/outside", root);
    cr_assert(!mkdir("top", 0700) && !chdir("top"));
    for (size_t depth = 1; depth <= DEPTH; depth++) {
        char name[32];
        (void)snprintf(name, sizeof name, "a%zu", depth);
        if (depth > DEEP)
            put(name, depth);
        cr_assert(!mkdir("d", 0700));
        name[0] = 'z';
        if (depth > DEEP) {
            cr_assert(!symlink(outside, name + 1));
            put(name, depth);
        }
        cr_assert(!chdir("d"));
    }
    cr_assert(!symlink("../../..", "loop") && !chdir(root));
}

TestSuite(walk, .init = make_tree, .fini = remove_tree);

/* Checks each file's contents, and returns the number of files and loops. */
static size_t read_tree(bool follow_links, bool rename_top)
{
    struct walk_options options = {.operands = (char *[]){"top"},
                                   .operand_count = 1,
                                   .directories = DIRECTORIES_RECURSE,
                                   .follow_links = follow_links};
    struct walk walk = {.options = &options};
    struct entry entry = {0};
    size_t count = 0;
    for (; walk_next(&walk, &entry) == WALK_ENTRY; count++) {
        const char *name = strrchr(entry.path.items, '/') + 1;
        cr_assert_eq(entry.kind, strcmp(name, "loop") ? ENTRY_FILE : ENTRY_LOOP);
        if (entry.kind == ENTRY_LOOP)
            continue;
        int fd = entry_open(&entry, &options, 0);
        size_t depth;
        cr_assert(read(fd, &depth, sizeof depth) == sizeof depth && !close(fd));
        cr_assert_eq(depth, strtoul(name + 1, NULL, 10));
        if (rename_top && !count)
            cr_assert(!rename("top", "moved"));
    }
    walk_free(&walk);
    free(entry.path.items);
    return count;
}

/* To look each path up from the top would take quadratic time. Once the top is renamed, it fails.
 */
Test(walk, deep_paths_are_not_looked_up_from_the_top)
{
    cr_assert_eq(read_tree(false, true), 2 * (DEPTH - DEEP));
}

Test(walk, a_deep_walk_comes_back_from_links_and_sees_loops)
{
    cr_assert_eq(read_tree(true, false), 3 * (DEPTH - DEEP) + 1);
}
