/* What some systems can tell about files, pipes, directories and terminals. */
#ifndef BSGREP_BASE_OS_FILES_H
#define BSGREP_BASE_OS_FILES_H

#include <dirent.h>
#include <stdbool.h>
#include <sys/types.h>

/* lseek with SEEK_HOLE if `hole`, or else with SEEK_DATA. The fallback fails with EINVAL. */
off_t file_seek_next(int fd, off_t from, bool hole);

/* The bytes that a read would return at once. The fallback is 0. */
size_t pipe_waiting(int fd);

/* Asks for a larger buffer. The fallback does nothing. */
void pipe_widen(int fd, int size);

/* 0 if `fd` is no terminal. Where the terminal does not say, $COLUMNS or 80. */
size_t terminal_columns(int fd);

/* Opens a directory for use with openat. The fallback needs permission to read it. */
int directory_open(int parent, const char *name);

/* S_IFREG and the like, or 0 if only stat can tell, which is the fallback. */
mode_t directory_entry_type(const struct dirent *entry);

/* False on a file system that has no disk of its own. The fallback is true. */
bool directory_prefers_inode_order(int fd);

#endif
