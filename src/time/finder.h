/* Finds the stamp of a line, and its time.

   A line may hold several dates. Each has a place: the rank of what leads to it (lead.h) and its
   form. The first date in a place that the input's layout accepts is the stamp.

       finder.c   reads one date at an anchor, and remembers the last
       find.c     goes through the text of a line
       keys.c     goes through its fields */
#ifndef BSGREP_TIME_FINDER_H
#define BSGREP_TIME_FINDER_H

#include "field/field.h"
#include "time/anchor.h"
#include "time/lead.h"
#include "time/template.h"

/* A stamp begins within so many bytes of the start of its line or field, and has its anchor
   within so many of its own start. */
enum { STAMP_WITHIN = 256, ANCHOR_WITHIN = 64 };

/* The form of any stamp in a field. The other forms are made of the format and the separator. */
enum { FORM_FIELD = 63 };

struct finding {
    enum { FOUND_NOTHING, FOUND_REJECTED, FOUND_STAMP } outcome;
    /* These are set unless nothing was found. */
    struct stamp stamp;
    const uint8_t *anchor; /* in the line, or in the finder's copy of a value */
    instant time;          /* INSTANT_NONE if the order of its numbers is in doubt */
    bool is_even;          /* time runs evenly through its hour, so a template may stand for it */
    struct lead lead;
    unsigned form;
    size_t column;
    struct span key; /* of its field, or empty */
    bool key_is_time;
    /* If not 0, any line has this stamp that begins with the same `reach` bytes, but for the digits
       that a template lets vary. */
    size_t reach;
    /* A clock without a date stands where a stamp would, and this is its anchor. Or else 0. */
    size_t clock;
};

/* The last date that the grammar read. */
struct stamp_memo {
    struct stamp_template form; /* of the bytes that it looked at */
    struct stamp stamp;
    instant time;
    bool starts_line;
    size_t misses;
};

/* The last hour that was resolved, so that calendar and zone are asked once an hour. */
struct hour_memo {
    struct reading reading; /* its `rest` means nothing */
    instant start;          /* INSTANT_NONE if it is of no use */
    bool unsure;
};

/* A lead that was met before. A log has few, where they are made of levels and names. */
struct lead_memo {
    size_t size;
    uint8_t text[48];
    struct lead lead;
};

enum { KEPT_LEADS = 32 };

/* One thread's. */
struct finder {
    const struct anchor_kernels *anchors; /* NULL to take no shortcuts */
    struct stamp_rules rules;             /* under which the memos hold */
    struct stamp_memo memo;
    struct hour_memo hour;
    struct lead_memo leads[KEPT_LEADS];
    struct field_reader fields;
    uint8_t
        copy[BLOCK_PAD + STAMP_WITHIN + BLOCK_PAD]; /* of a value that is not as it was written */
    struct zones zones;
};

void finder_init(struct finder *finder, const struct tuning *tuning, struct value delimiter);
void finder_free(struct finder *finder);

/* Returns whether they differ from the rules that it had. */
bool finder_adopt(struct finder *finder, const struct stamp_rules *rules);

void find_stamp(struct finder *finder, struct value line, struct finding *found);

/* A hash of a finding's rank, form and first word, for layout.openings. It is not 0. */
uint32_t finding_opening(const struct finding *found);

/* The rest is for those three files, and for WHEN. */

/* The first place from `at` on that may be an anchor, or else a place at or past `end`. */
static inline size_t finder_next_anchor(const struct finder *finder, const uint8_t *text, size_t at,
                                        size_t end)
{
    return finder->anchors ? finder->anchors->next(text, (struct span){at, end}) : at;
}

/* These set the stamp, anchor and time of `found`. The first may give a clock without a date, and
   sets `stamp.looked` even if it fails. The second reads Unix time or TAI64N. */
bool finder_read(struct finder *finder, struct value line, size_t anchor, struct finding *found);
bool finder_read_number(struct finder *finder, struct value line, size_t at, struct finding *found);

/* Sets the time anew from the stamp's reading. */
void finder_resolve(struct finder *finder, struct finding *found);

/* As lead_read. */
struct lead finder_read_lead(struct finder *finder, const uint8_t *text, size_t size);

/* Takes in a zone that stands just before the date, unless the stamp has one. */
void finder_add_zone_before(struct finder *finder, const uint8_t *text, struct finding *found);

/* The first stamp of any kind that begins in the first `size` bytes of `text`. It sets `reach`. */
bool finder_read_value(struct finder *finder, struct value text, size_t size,
                       struct finding *found);

/* Puts the values one after another in the finder's copy, with spaces between. */
struct value finder_copy(struct finder *finder, const struct value *values, size_t count);

/* The stamp that a JSON object stands for, such as {"$date":...}. */
bool finder_read_object(struct finder *finder, struct value object, struct finding *found);

/* The stamp in the best-named of the fields that begin at `start`: the members of a JSON object if
   a brace is there, and else pairs. It also sets the key and `reach`, and a rank that the name
   alone would give. */
bool find_in_fields(struct finder *finder, struct value line, size_t start, struct finding *found);

/* A quick test for finder_read_number. The address 1.2.3.4 has a dot where it has a digit. */
static inline bool may_begin_number(const uint8_t *text)
{
    return *text == '@' ||
           (is_digit(text[0]) && (is_digit(text[1]) || text[1] == '.') && is_digit(text[2]) &&
            (is_digit(text[3]) || text[1] == '.') && text[3] != '.' && text[4] != '-');
}

static inline size_t larger_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* The `reach` of a stamp in `text`, where earlier attempts have looked at `tried` bytes. It is 0 if
   they looked at digits that a template lets vary. */
static inline size_t finding_reach(const struct finding *found, const uint8_t *text, size_t tried)
{
    size_t anchor = (size_t)(found->anchor - text);
    int first_varying = found->stamp.minute.end ? found->stamp.minute.start : 6;
    return tried <= anchor + (size_t)first_varying ? anchor + (size_t)found->stamp.looked.end : 0;
}

/* Whether a template should be made, after so many stamps in a row that did not fit the last. One
   outlives an odd line, and where none fits for long, ever fewer are made. */
static inline bool wants_template(const struct stamp_template *form, size_t misses, instant time)
{
    bool stale = !form->parts || time < form->base || time - form->base >= ONE_HOUR;
    return stale || (misses > 1 && !(misses & (misses - 1))) || misses % 64 == 0;
}

#endif
