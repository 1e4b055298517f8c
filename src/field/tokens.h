/* Where the values of JSON and of key=value pairs end, and what their strings say. Private to
 * field/. */
#ifndef BSGREP_FIELD_TOKENS_H
#define BSGREP_FIELD_TOKENS_H

#include "field/structure.h"

/* A value as it is written. */
struct token {
    struct span place; /* of a string: without its quotes */
    size_t end;        /* just after all of it */
    bool escaped;      /* a string with a backslash */
    bool is_string;
    bool is_cut; /* the line ends before the value is known to */
};

static inline size_t skip_json_space(struct value line, size_t at)
{
    while (at < line.size && (is_blank(line.text[at]) || line.text[at] == '\r'))
        at++;
    return at;
}

/* The first { that blanks and a quote follow, or line.size. */
size_t token_object_start(struct value line);

/* Whether a key and a colon follow the { at `at`. If a quoted value ends in {, as in a="x {" b=1,
   token_object_start takes that for an object, and this tells the two apart. */
bool token_object_has_key(const struct structure_kernels *kernels, struct value line, size_t at);

/* Each reads the value that starts at `at`. `object` is where the line's object starts. */
struct token token_of_json(const struct structure_kernels *kernels, struct value line, size_t at);
struct token token_of_pair(const struct structure_kernels *kernels, struct value line, size_t at,
                           size_t object);

/* Whether the key of a pair may start at `at`. */
static inline bool pair_may_start(struct value line, size_t at)
{
    uint8_t before = at ? line.text[at - 1] : ' ';
    return is_blank(before) || before == '(' || before == '[' || before == '{' || before == ',' ||
           before == ';' || before == '\'';
}

/* Decodes the next byte or escape of a string into `out`, moves `*at` past it, and returns its
 * size. */
size_t token_decode_one(struct value string, size_t *at, uint8_t out[UTF8_LONGEST]);

/* Decodes a string into reader->decoded[level]. */
struct value token_decode(struct field_reader *reader, size_t level, struct value string);

#endif
