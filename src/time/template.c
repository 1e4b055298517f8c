#include "time/template.h"

void template_begin(struct stamp_template *form, const uint8_t *text, size_t size, instant time)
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

void template_vary_sixty(struct stamp_template *form, struct span digits, duration unit)
{
    if (digits.end - digits.start == 2 && ((const uint8_t *)form->low)[digits.start] > '5')
        form->parts = 0; /* a leap second may end the hour */
    if (digits.end - digits.start == 2)
        vary(form, digits.start, 5, 10 * unit);
    if (digits.end > digits.start)
        vary(form, digits.end - 1, 9, unit);
}

void template_vary_decimal(struct stamp_template *form, struct span digits, duration weight)
{
    for (size_t at = digits.start; at < digits.end; at++) {
        if (((const uint8_t *)form->low)[at] != '.') {
            vary(form, at, 9, weight);
            weight /= 10;
        }
    }
}
