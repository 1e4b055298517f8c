/* The colours of GREP_COLORS. */
#ifndef BSGREP_OUTPUT_COLORS_H
#define BSGREP_OUTPUT_COLORS_H

#include "output/buffer.h"

enum color_role {
    COLOR_SELECTED_MATCH,
    COLOR_CONTEXT_MATCH,
    COLOR_SELECTED_LINE,
    COLOR_CONTEXT_LINE,
    COLOR_NAME,
    COLOR_LINE_NUMBER,
    COLOR_OFFSET,
    COLOR_SEPARATOR,
    COLOR_ROLES,
};

/* The parameters of a terminal's SGR sequence, such as "01;31". None means no colour. */
struct color {
    const char *parameters;
    size_t size;
    char start[BUFFER_SHORT]; /* the whole sequence, if it fits */
    size_t start_size;        /* or 0 */
};

/* All zeros colours nothing. */
struct colors {
    struct color of[COLOR_ROLES];
    bool enabled;
    bool reversed; /* under -v, selected lines and context swap their colours */
    bool no_erase;
};

/* Sets the defaults, then applies GREP_COLOR and GREP_COLORS. Either may be NULL, and both must
   outlive `colors`. Returns whether the first of them, which is deprecated, has any effect. */
bool colors_init(struct colors *colors, const char *legacy, const char *list);

void colors_put_long_start(const struct colors *colors, enum color_role role, struct buffer *out);

static inline void colors_start(const struct colors *colors, enum color_role role,
                                struct buffer *out)
{
    const struct color *color = &colors->of[role];
    if (color->start_size)
        buffer_put_short(out, color->start, color->start_size);
    else if (color->size)
        colors_put_long_start(colors, role, out);
}

static inline void colors_end(const struct colors *colors, enum color_role role, struct buffer *out)
{
    static const char end[BUFFER_SHORT] = "\33[m\33[K";
    if (colors->of[role].size)
        buffer_put_short(out, end, colors->no_erase ? strlen("\33[m") : strlen(end));
}

#endif
