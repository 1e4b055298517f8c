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

void colors_put_sequence(const struct colors *colors, struct color color, struct buffer *out);

static inline void colors_start(const struct colors *colors, enum color_role role,
                                struct buffer *out)
{
    if (colors->of[role].size)
        colors_put_sequence(colors, colors->of[role], out);
}

static inline void colors_end(const struct colors *colors, enum color_role role, struct buffer *out)
{
    if (colors->of[role].size)
        colors_put_sequence(colors, (struct color){"", 0}, out);
}

#endif
