/* Searches lines that span many windows without holding them, which would cost fresh memory and
   several passes over text that no cache holds. The first of these ways that applies is taken:

   Cut    Where only matches or counts are wanted, the line is taken as several, cut where no match
          can be. The cursor counts the parts as one line.
   Skim   The thread that reads a window scans its part of the line for the pattern's literals, and
          leaves a note for the thread that finds the line's end.
   Feed   The line goes through an automaton in pieces. This alone also serves streams.

   A line that was skimmed or fed is "elided": one byte stands for it in its batch, and if it is to
   be printed it is copied from the file. Any other line is held whole. */
#ifndef BSGREP_SEARCH_SELECT_LONG_LINES_H
#define BSGREP_SEARCH_SELECT_LONG_LINES_H

#include <stdatomic.h>

#include "search/select/scanners.h"

/* How a batch is joined to its neighbours by long lines. */
struct line_joins {
    bool elided;          /* its first line is */
    bool continued;       /* its first line begins at a cut */
    bool cut;             /* its last line ends at one, and that terminator is not in the input */
    VECTOR(bool) matches; /* whether each test matches the elided line; the owner frees it */
};

/* One word for each window of a file, with what skimming found. If there is no memory for them,
 * windows are read again instead. */
struct notes {
    atomic_uint_least64_t *words;
    uint64_t count;
};

/* The caller frees `words`. */
struct notes notes_for(const struct reader *reader);

/* One thread's. */
struct long_lines {
    struct scanners *scanners;

    size_t overlap; /* of the pieces that are skimmed, or 0 if none can be */
    bool shows_matching, shows_others;
    struct lines spare; /* room for a line that is held, so that not every batch grows its own */
};

void long_lines_init(struct long_lines *lines, struct scanners *scanners);
void long_lines_free(struct long_lines *lines);

/* A batch while it is read. The caller sets what comes before `feeds`, and clears the rest. */
struct filling {
    struct long_lines *lines;
    const struct reader *reader;
    struct notes notes;
    struct batch *batch;
    struct line_joins *joins;
    bool feeds;     /* even if the line is then to be printed */
    bool fed;       /* the automata are in the middle of the first line */
    size_t cut_off; /* bytes after the cut */
};

/* A line counts as long if this much of it is at the end of a window. The next window is then read
   with this many bytes before it. */
size_t long_lines_least_size(const struct filling *filling);

/* Call these before and after the batch takes in its window. Each returns whether a long line is at
 * that end. If so it may have used the scanners, which voids a prescan. */
bool long_lines_begin_window(struct filling *filling, uint64_t index);
bool long_lines_end_window(struct filling *filling, uint64_t index);

/* Empties the batch and ends the pass at its first line, where a stream takes over. */
void long_lines_yield_window(struct filling *filling, uint64_t index);

/* When a batch that is one unfinished line grows past this size, call long_lines_relieve. That
 * feeds the text to the automata and drops it, or fails if the line is too long to hold. */
size_t long_lines_bound(const struct filling *filling);
bool long_lines_relieve(struct filling *filling);

/* Completes the batch. */
void long_lines_finish(struct filling *filling);

/* Takes back the room of a held line from a batch that is about to be used again. */
void long_lines_reclaim(struct long_lines *lines, struct batch *batch, size_t window);

#endif
