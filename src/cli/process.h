/* The settings of the whole process: the heap, signals and limits. Nothing here can fail. */
#ifndef BSGREP_CLI_PROCESS_H
#define BSGREP_CLI_PROCESS_H

/* Comes before any allocation. */
void process_start(void);

/* For a search that has all its inputs open at once. */
void process_allow_many_files(void);

#endif
