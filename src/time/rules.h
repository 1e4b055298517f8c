/* How the stamps of one input are read: what the options say, and what its head has shown. The time
   of a line depends only on that line and these rules, so lines may be read in any order. */
#ifndef BSGREP_TIME_RULES_H
#define BSGREP_TIME_RULES_H

#include "time/zone/names.h"

/* What comes before a date in its line, from the likeliest place for a stamp to the least likely.
 */
enum rank {
    RANK_HEADER,        /* nothing, or levels, numbers and tags in brackets */
    RANK_NAME,          /* "web-1 ", "https " */
    RANK_BARE,          /* as RANK_HEADER, but the date may be a plain number, or follows a clock */
    RANK_LABEL,         /* "Start-Date: ", or columns with commas between */
    RANK_INDENTED,      /* blanks, and then as RANK_NAME */
    RANK_SENTENCE,      /* "expired at " */
    RANK_VALUE,         /* a quote, "key=", or the start of a file's name */
    RANK_INDENTED_TEXT, /* blanks, and then a label, a sentence or a value */
    RANKS,
};

/* The ways to read 03/09/2026 and 17/06/09. */
enum { MONTH_FIRST = 1, DAY_FIRST = 2, YEAR_FIRST = 4 };

/* Each class of such dates has its own order: 3 sizes of year by 4 marks between the numbers. */
enum { DATE_CLASSES = 12 };

enum zone_habit { ZONES_SOMETIMES, ZONES_SELDOM, ZONES_ALWAYS };

/* What decides where the grammar alone cannot. All zeros assumes nothing. */
struct habits {
    uint8_t orders[DATE_CLASSES]; /* those that fit every date of the class, or 0 */
    uint8_t zones;                /* a zone_habit */
    bool has_24_hours;            /* so "am" may begin a message */
    bool has_stray_numbers;       /* a number beside "Mar 19" is no part of the date */
    bool has_numeric_months;      /* so "step 3" is not a date in another language */
};

enum { MOST_OPENINGS = 6, KEY_SIZE = 40 };

/* Where an input's lines keep their time. RANK_HEADER and RANK_NAME need no bit. */
struct layout {
    uint64_t forms[RANKS]; /* a bit for each form of stamp that counts at that rank */
    uint32_t
        openings[MOST_OPENINGS]; /* hashes of further places, with the first word of the line */
    uint32_t column;             /* where stamps start, so that a padded line is recognized */
    uint32_t key_size;
    char key[KEY_SIZE];  /* of the field that most lines have their time in, if there is one */
    instant first, last; /* the earliest and the latest stamp of the head, or INSTANT_NONE */
    struct habits habits;
    bool is_learnt;           /* the head has stamps */
    bool key_is_time;         /* no other name is clearly better */
    bool is_being_learnt;     /* every place is still of interest */
    bool takes_sentence_ends; /* a date counts that ends a sentence and its line */
    uint8_t no_padding[4];    /* rules are compared as bytes */
};

/* A plain value. It may be copied, and `modified` may be moved on as an input grows. */
struct stamp_rules {
    const struct time_format *format; /* of --time-format, or NULL */
    const struct field *field;        /* of --time-field, or NULL */
    zone_loader *load_zone;           /* or NULL */
    instant modified;                 /* a missing year puts a stamp at most a day after this */
    int64_t year;                     /* of --year, or 0 */
    instant year_start;               /* with that, a missing year puts a stamp at or after this */
    struct layout layout;
};

#endif
