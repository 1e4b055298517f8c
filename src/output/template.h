/* The TEXT of --replace: literal text and references to groups, as in "$2 ${name}s $$". */
#ifndef BSGREP_OUTPUT_TEMPLATE_H
#define BSGREP_OUTPUT_TEMPLATE_H

#include "base/block.h"
#include "base/vector.h"
#include "output/buffer.h"

/* By `name`, or by `number`, from 1, where that is NULL. */
struct template_group {
    const char *name;
    size_t size;
    uint32_t number;
};

/* All zeros is empty. */
struct template
{
    VECTOR(struct template_part) parts;
    VECTOR(struct template_group) groups; /* each that it or a field refers to, once */
    char *text;                           /* a copy, with padding */
};

/* A `$` that begins no reference is itself. False if memory ran out; free it either way. */
bool template_parse(struct template *template, const char *text);
void template_free(struct template *template);

/* Sets `*index` to the place of `group` in template->groups, where it is added if it is new. False
 * if memory ran out. */
bool template_add_group(struct template *template, struct template_group group, size_t *index);

/* Puts the replacement of `match`. That and `groups`, one for each of the template's, count from
   the padded `text`. */
void template_put(const struct template *template, const uint8_t *text, struct span match,
                  const struct span *groups, struct buffer *out);

#endif
