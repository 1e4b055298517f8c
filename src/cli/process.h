/* The settings of the whole process: the heap, signals and limits. Nothing here can fail. */
#ifndef BSGREP_CLI_PROCESS_H
#define BSGREP_CLI_PROCESS_H

/* Comes before any allocation. */
void process_start(void);

/* For a search that may need more than the first pages of the heap. Asking wakes a thread of the
   kernel, which would add a tenth to the time of any other. */
void process_use_huge_pages(void);

/* For a search that has all its inputs open at once. */
void process_allow_many_files(void);

#endif
