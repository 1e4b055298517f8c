#include "time/template.h"

static void begin(struct stamp_template *form, const uint8_t *text, size_t size, instant time)
{
    form->parts = (size + sizeof(template_part) - 1) / sizeof(template_part);
    form->base = time;
    form->digits = 0;
    for (size_t i = 0; i < form->parts; i++) {
        static const template_part offsets = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        memcpy(&form->low[i], text + i * sizeof offsets, sizeof offsets);
        form->range[i] = (template_part)(offsets >= (uint8_t)(size - i * sizeof offsets));
    }
}

static void vary(struct stamp_template *form, size_t at, uint8_t most, duration weight)
{
    uint8_t *low = (uint8_t *)form->low + at;
    if (weight) {
        form->base -= (*low - '0') * weight;
        form->places[form->digits] = (uint8_t)at;
        form->weights[form->digits++] = weight;
    }
    *low = '0';
    ((uint8_t *)form->range)[at] = most;
}

/* Minutes or seconds. */
static void vary_sixty(struct stamp_template *form, size_t anchor, struct stretch digits,
                       duration unit)
{
    size_t start = anchor + (size_t)digits.start, end = anchor + (size_t)digits.end;
    if (end - start == 2 && ((const uint8_t *)form->low)[start] > '5')
        form->parts = 0; /* a leap second may end the hour */
    if (end - start == 2)
        vary(form, start, 5, 10 * unit);
    if (end > start)
        vary(form, end - 1, 9, unit);
}

/* A number whose first digit is worth `weight`, in which a point is passed over. */
static void vary_decimal(struct stamp_template *form, size_t anchor, struct stretch digits,
                         duration weight)
{
    for (size_t at = anchor + (size_t)digits.start; at < anchor + (size_t)digits.end; at++) {
        if (((const uint8_t *)form->low)[at] != '.') {
            vary(form, at, 9, weight);
            weight /= 10;
        }
    }
}

void template_make(struct stamp_template *form, const uint8_t *text, size_t size, size_t anchor,
                   const struct stamp *stamp, instant time)
{
    form->parts = 0;
    if (size > TEMPLATE_SIZE)
        return;
    begin(form, text, size, time);
    vary_sixty(form, anchor, stamp->minute, ONE_MINUTE);
    vary_sixty(form, anchor, stamp->second, ONE_SECOND);
    vary_decimal(form, anchor, stamp->fraction, ONE_SECOND / 10);
    vary_decimal(form, anchor, stamp->unix_digits, 1000 * ONE_SECOND);
}
