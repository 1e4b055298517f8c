/* How an input is to be turned into text. Each step of a source reads the part that concerns it. */
#ifndef BSGREP_INPUT_STREAM_OPTIONS_H
#define BSGREP_INPUT_STREAM_OPTIONS_H

#include "base/tuning.h"

enum {
    SOURCE_FIRST_BLOCK = 8 << 10, /* the bytes from which an input's kind is detected */
    SOURCE_NUL_REACH = 1 << 10,   /* a line with no NUL in so many first bytes is not UTF-16 */
};

struct source_options {
    bool raw;             /* -U: detect nothing, and convert only from `encoding` */
    bool null_data;       /* -z: no CR or NUL rules, and no guess at UTF-16 without a BOM */
    const char *encoding; /* an iconv name to convert from, or NULL */
    bool checks_ansi;     /* find out `has_ansi`, which takes a pass over the first block */
    bool strip_ansi;      /* remove terminal escape sequences */
    bool keeps_nul;       /* a pattern spells NUL, so NULs stay at the start of a line */
    bool keeps_bom;       /* a pattern spells the byte-order mark, so BOMs stay in the text */
    bool growing;         /* --follow: at the end of a regular file, more may come */
    bool awaits_block;    /* wait for all of the first block, however long a writer pauses */
    size_t threads;       /* how many may decompress, or 0 for one on each core */
    const struct tuning *tuning; /* NULL for the default */
};

#endif
