/* A field is a column of a line, a key of its JSON or key=value pairs, or a group of a match. This
   module names all three, and finds the first two. It knows no files and no patterns.

   A line of any content is safe. Finding a field takes time in proportion to the line, and recurses
   only over the parts of the field's name. */
#ifndef BSGREP_FIELD_FIELD_H
#define BSGREP_FIELD_FIELD_H

#include "base/block.h"
#include "base/text.h"
#include "base/tuning.h"
#include "base/vector.h"

/* Some text. `text` is NULL for the value of a field that is missing. */
struct value {
    const uint8_t *text;
    size_t size;
};

/* Without the double quotes around it, if it has them. */
static inline struct value value_unquoted(struct value value)
{
    bool is_quoted = value.size >= 2 && *value.text == '"' && value.text[value.size - 1] == '"';
    return is_quoted ? (struct value){value.text + 1, value.size - 2} : value;
}

enum { FIELD_MOST_PARTS = 32 };

#define FIELD_WHOLE_MATCH SIZE_MAX

struct field {
    enum field_kind { FIELD_COLUMN, FIELD_KEY, FIELD_GROUP } kind;
    struct value spelling; /* as it was typed */
    int64_t number;        /* of a column, negative from the end; or of a group without a name */
    uint8_t *name; /* of a key or a group, without its backslashes and with padding; or NULL */
    size_t size;
    uint32_t part_ends[FIELD_MOST_PARTS]; /* in a key's `name`: at each dot, and at `size` */
    size_t parts;
    size_t test;  /* for the caller: 1 + the index of a test on the same field, or 0 */
    size_t group; /* for the caller: its index among the groups of a match, or FIELD_WHOLE_MATCH */
};

/* Reads a name at text + *at, up to the end or one of the bytes in `stops`, and moves `*at` past
   it. On failure error->offset is the place in `text`. `text` must outlive the field, whose `name`
   the caller frees either way. */
bool field_parse_name(struct field *field, const char *text, size_t *at, const char *stops,
                      struct error *error);

/* Whether two columns or keys are the same. */
bool field_equals(const struct field *field, const struct field *other);

/* One thread's means to find fields. */
struct field_reader {
    const struct structure_kernels *kernels;
    bool is_fast;           /* they are vector kernels */
    struct value delimiter; /* one character, or no text for runs of blanks */
    bool failed;            /* memory ran out, so some field was taken to be missing */
    VECTOR(uint8_t) decoded[FIELD_MOST_PARTS + 1]; /* by the parts of the name that were used up */
};

void field_reader_init(struct field_reader *reader, const struct tuning *tuning,
                       struct value delimiter);
void field_reader_free(struct field_reader *reader);

/* These take a line without its terminator, followed by BLOCK_PAD readable bytes. The value is
   decoded, and lasts as long as the line and until the reader's next call. */
struct value field_find_column(struct field_reader *reader, int64_t column, struct value line);
struct value field_find_key(struct field_reader *reader, const struct field *field,
                            struct value line);

/* Either of those, as `field` says. CRs at the end of the line are in no field. */
static inline struct value field_find(struct field_reader *reader, const struct field *field,
                                      struct value line)
{
    while (line.size && line.text[line.size - 1] == '\r')
        line.size--;
    return field->kind == FIELD_KEY ? field_find_key(reader, field, line)
                                    : field_find_column(reader, field->number, line);
}

/* Finds the field in many lines of a block at once, but only where that is simple. If
   field_place_is_value accepts a line's place, that is its value. If not, ask field_find. */
void field_find_many(struct field_reader *reader, const struct field *field, struct block block,
                     const struct span *lines, size_t count, struct span *places);

/* A value that ends in anything else may have a CR or punctuation to lose. */
static inline bool field_place_is_value(const uint8_t *text, struct span place)
{
    return place.end > place.start &&
           (text[place.end - 1] - (unsigned)'0' <= 9 || is_ascii_letter(text[place.end - 1]));
}

/* A key at the top level of a line, with its value as it is written. */
struct keyed_value {
    struct span key, value; /* in the line, without quotes */
    bool in_object;         /* a member of the JSON object, and not a key=value pair */
    bool escaped;           /* the value is a string with backslashes: see field_decode */
};

/* A walk over the members of a line's JSON object, and then the pairs outside it. */
struct key_walk {
    struct value line;
    struct span object; /* it starts at line.size if there is none; its end is found on the way */
    size_t at;
    bool in_object;
};

struct key_walk key_walk_begin(struct value line);
bool key_walk_next(const struct field_reader *reader, struct key_walk *walk,
                   struct keyed_value *found);

/* The inside of a string with JSON's escapes replaced. It lasts until the reader's next call. */
struct value field_decode(struct field_reader *reader, struct value string);

#endif
