/* Switches for tests and measurements, from the BSGREP_TUNING environment variable. None of them
   changes an answer, and none is a stable interface. */
#ifndef BSGREP_BASE_TUNING_H
#define BSGREP_BASE_TUNING_H

#include <stdatomic.h>

#include "base/error.h"

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_NEON, ISA_COUNT };

/* The fast paths, as bits. With all of them off, one lane of the lazy DFA does everything. */
enum fast_path {
    FAST_NEEDLES = 1 << 0,      /* the vector scan for a few required literals */
    FAST_DICTIONARY = 1 << 1,   /* the hash tables for lists of strings and of rules */
    FAST_STREAMS = 1 << 2,      /* bit streams */
    FAST_LANES = 1 << 3,        /* several lines at once in the DFA */
    FAST_DECODE = 1 << 4,       /* vector decoding of UTF-8 */
    FAST_SPANS = 1 << 5,        /* the span DFA */
    FAST_REWRITE = 1 << 6,      /* simplifying a pattern that only has to select lines */
    FAST_BACKTRACK = 1 << 7,    /* the backtracker's shortcuts, and the automata before it */
    FAST_MAPPING = 1 << 8,      /* reading a large file through a mapping */
    FAST_PRESCAN = 1 << 9,      /* the scan for needles in the first pass over the text */
    FAST_SHIFT_OR = 1 << 10,    /* one pass of a dictionary for strings of all sizes */
    FAST_SKIM = 1 << 11,        /* deciding a long line from its pieces, by literals */
    FAST_CUT = 1 << 12,         /* taking a long line as several, cut where no match can be */
    FAST_BACKWARD = 1 << 13,    /* reading a file from its end */
    FAST_STAMPS = 1 << 14,      /* shortcuts in reading time stamps */
    FAST_UNPACK = 1 << 15,      /* decompressing on several threads */
    FAST_NOTIFY = 1 << 16,      /* inotify, in place of polling a followed file */
    FAST_PIECES = 1 << 17,      /* decoding a block of bzip2, or frames of zstd, in one go */
    FAST_FAVOURITES = 1 << 18,  /* trying the rules that matched most often first */
    FAST_PROBES = 1 << 19,      /* testing the bytes around a trigger before its rule runs */
    FAST_TAGS = 1 << 20,        /* the DFA that says which of several patterns matched */
    FAST_EARLY_SPANS = 1 << 21, /* finding spans while lines are selected */
    FAST_REWINDOW = 1 << 22,    /* going back to windows after a stream has passed some NULs */
    FAST_STARTS = 1 << 23,      /* marking where spans may start, before the span DFA runs */
    FAST_BULK = 1 << 24,        /* finding the spans of many lines in one run of that DFA */
    FAST_BOMS = 1 << 25,        /* not searching for BOMs where they change no answer */
    FAST_CONVERT = 1 << 26,     /* converting encodings many characters at a time */
    FAST_STRUCTURE = 1 << 27,   /* finding fields by bitmaps of quotes, brackets and blanks */
    FAST_FILTER = 1 << 28,      /* seeking the literals of a --where before its field */
    FAST_SIFT =
        1 << 29, /* scanning a mapping in place, and copying only the lines that may match */
    FAST_PIPES = 1 << 30, /* widening a busy pipe, and asking how much it holds */
    FAST_ALL = FAST_PIPES - 1 + FAST_PIPES,
};

/* What a chooser decides by the clock. */
enum choice {
    CHOICE_RULES,    /* whether the rules of a set run merged or apart */
    CHOICE_ROUTE,    /* which prefilter stands in front of the engine, if any */
    CHOICE_ENGINE,   /* bit streams or the lazy DFA */
    CHOICE_STARTS,   /* how the starts of spans are found */
    CHOICE_FETCH,    /* pread or a mapping */
    CHOICE_HANDOVER, /* whether another thread searches a stream while one reads on */
    CHOICE_COUNT,
};

struct tuning {
    enum isa isa;
    unsigned off;       /* fast paths that must not be used */
    bool eager;         /* use every path that is on wherever it is sound, whether or not it pays */
    size_t buffer_size; /* bytes to read at a time; 0 leaves it to the reader */
    uint8_t fixed[CHOICE_COUNT]; /* 1 + the way to go always, or 0 to leave it to the clock */
    atomic_uint *ran;            /* gathers the fast paths that did work, or is NULL */
};

/* Every path on, and the best instruction set that this machine runs. */
struct tuning tuning_default(void);

/* Applies a comma-separated list such as "isa=avx2,buffer=64,no-streams,eager,route=1".
   "fixed" fixes every choice at its first guess, and a later switch can override that. */
bool tuning_parse(struct tuning *tuning, const char *list, struct error *error);

static inline bool tuning_allows(const struct tuning *tuning, enum fast_path path)
{
    return !(tuning->off & (unsigned)path);
}

/* For the statistics. It is called once for a block at most. */
static inline void tuning_note(const struct tuning *tuning, enum fast_path path)
{
    if (tuning->ran && !(atomic_load_explicit(tuning->ran, memory_order_relaxed) & (unsigned)path))
        atomic_fetch_or(tuning->ran, (unsigned)path);
}

/* "streams" for FAST_STREAMS, which "no-streams" switches off. */
const char *fast_path_name(enum fast_path path);

/* "route" for CHOICE_ROUTE, which "route=N" fixes. */
const char *choice_name(enum choice choice);

/* The entries of a table that one instruction can look bytes up in. */
static inline size_t isa_lookup_size(enum isa isa)
{
    return isa == ISA_AVX512 ? 64 : 16;
}

const char *isa_name(enum isa isa);
bool isa_available(enum isa isa);

#endif
