/* Opens files deep in a tree. The kernel takes time for each component of a path, and refuses one
   longer than PATH_MAX. So each thread keeps its latest deep directory open until it ends, and goes
   from there to the next, as `cd ../other` would. Over a walk, that is linear in the directories.
 */
#ifndef BSGREP_INPUT_DEEP_PATH_H
#define BSGREP_INPUT_DEEP_PATH_H

#include <sys/types.h>

struct file_id {
    dev_t device;
    ino_t inode;
};

/* As open(2), for a path of any `size`. `parent` is the directory that holds the file. If it is all
   zeros, the whole path is looked up. */
int deep_path_open(const char *path, size_t size, struct file_id parent, int flags);

#endif
