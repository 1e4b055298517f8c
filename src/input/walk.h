/* Turns the operands into a sequence of inputs, going down directories in GNU grep's order. A walk
   keeps no descriptor for each level, so a tree may have any depth. */
#ifndef BSGREP_INPUT_WALK_H
#define BSGREP_INPUT_WALK_H

#include <stddef.h>

#include "input/deep_path.h"
#include "input/globs.h"

enum directory_action { DIRECTORIES_READ, DIRECTORIES_RECURSE, DIRECTORIES_SKIP };
enum device_action { DEVICES_READ, DEVICES_SKIP, DEVICES_READ_OPERANDS };

struct walk_options {
    char *const *operands; /* "-" is standard input; none is the working directory */
    size_t operand_count;
    enum directory_action directories;
    enum device_action devices;
    bool follow_links; /* within trees too */
    struct globs file_rules, directory_rules;
};

enum entry_kind {
    ENTRY_FILE,
    ENTRY_SPECIAL, /* opening or reading it may wait, or have side effects */
    ENTRY_STDIN,
    ENTRY_ERROR,
    ENTRY_LOOP, /* a directory that is its own ancestor */
};

/* All zeros is ready for use, and may be used again. The owner frees `path`. */
struct entry {
    enum entry_kind kind;
    VECTOR(char) path;     /* a string; `count` leaves out the NUL */
    bool in_tree;          /* found in a directory, not named as an operand */
    struct file_id parent; /* that directory */
    int error;             /* the errno of an ENTRY_ERROR */
};

enum { WALK_BUCKETS = 251 };

struct walk {
    const struct walk_options *options;
    /* Called with the path of each directory before it is listed, unless it is NULL. */
    void (*enters)(void *context, const char *path);
    void *context;
    size_t visits; /* the names that it has looked at */
    size_t next_operand;
    VECTOR(struct level) levels;
    VECTOR(char) path;
    /* A hash table of the levels by inode, to find loops: 1 + the index of the innermost, or 0. */
    size_t buckets[WALK_BUCKETS];
};

enum walk_result { WALK_ENTRY, WALK_END, WALK_NO_MEMORY };

/* A walk starts as all zeros but for `options`, and perhaps `enters`. */
enum walk_result walk_next(struct walk *walk, struct entry *entry);
void walk_free(struct walk *walk);

/* Opens an ENTRY_FILE or ENTRY_SPECIAL for reading, as open(2) does with these further flags. */
int entry_open(const struct entry *entry, const struct walk_options *options, int more_flags);

#endif
