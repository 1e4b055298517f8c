/* A template stands for all lines whose stamp differs from one that was parsed only in its minutes,
   seconds and fraction. It gives each byte a range, and each of those digits a weight:

       parsed     [2026-03-09 10:05:07,123] INFO ...
       template   [2026-03-09 10:59:59,999]             where 5 is 0 to 5, and 9 any digit

   The time of a line that fits is that of 10:00:00,000 plus its weighted digits. A template is
   exact if it covers every byte that had a say in the parse. */
#ifndef BSGREP_TIME_TEMPLATE_H
#define BSGREP_TIME_TEMPLATE_H

#include "base/block.h"
#include "time/grammar/grammar.h"

enum { TEMPLATE_SIZE = 176, TEMPLATE_DIGITS = 13 };

_Static_assert((int)TEMPLATE_SIZE < BLOCK_PAD, "a template is laid over lines that are shorter");

typedef uint8_t template_part __attribute__((vector_size(16)));

struct stamp_template {
    size_t parts; /* that are in use; 0 if there is no template */
    template_part low[TEMPLATE_SIZE / 16], range[TEMPLATE_SIZE / 16];
    instant base; /* the time if all the digits were 0 */
    size_t digits;
    uint8_t places[TEMPLATE_DIGITS];
    duration weights[TEMPLATE_DIGITS];
};

/* Makes a template of the `size` bytes at `text`, in which `stamp` has its anchor at `anchor`, and
   says `time`. It leaves none if they are too many, or the stamp is a leap second. */
void template_make(struct stamp_template *form, const uint8_t *text, size_t size, size_t anchor,
                   const struct stamp *stamp, instant time);

/* INSTANT_NONE if `text` does not fit. */
static inline instant template_read(const struct stamp_template *form, const uint8_t *text)
{
    template_part outside = {0};
    for (size_t i = 0; i < form->parts; i++) {
        template_part part;
        memcpy(&part, text + i * sizeof part, sizeof part);
        outside |= (template_part)(part - form->low[i] > form->range[i]);
    }
    uint64_t halves[2];
    memcpy(halves, &outside, sizeof halves);
    if ((halves[0] | halves[1]) || !form->parts)
        return INSTANT_NONE;
    instant time = form->base;
#pragma GCC unroll 13
    for (size_t i = 0; i < TEMPLATE_DIGITS; i++) {
        if (i == form->digits)
            break;
        time += (text[form->places[i]] - '0') * form->weights[i];
    }
    return time;
}

#endif
