#include "output/colors.h"

#include <stdio.h>

static const char parameter_bytes[] = "0123456789;";

static struct color whole(const char *parameters)
{
    return (struct color){parameters, .size = strlen(parameters)};
}

/* `value.parameters` is NULL for a name that stands alone. Unknown names are passed over. */
static void apply(struct colors *colors, const char name[2], struct color value)
{
    static const char names[COLOR_ROLES][3] = {"ms", "mc", "sl", "cx", "fn", "ln", "bn", "se"};
    for (size_t role = 0; role < COLOR_ROLES; role++)
        if (value.parameters && !memcmp(name, names[role], 2))
            colors->of[role] = value;
    if (!memcmp(name, "mt", 2)) {
        if (value.parameters)
            colors->of[COLOR_SELECTED_MATCH] = value;
        colors->of[COLOR_CONTEXT_MATCH] = colors->of[COLOR_SELECTED_MATCH];
    }
    colors->reversed |= !memcmp(name, "rv", 2);
    colors->no_erase |= !memcmp(name, "ne", 2);
}

/* Stops at the first malformed item, as GNU grep does. */
static void apply_list(struct colors *colors, const char *list)
{
    for (;;) {
        size_t name_size = strcspn(list, ":=");
        const char *end = list + name_size;
        struct color value = {0};
        if (*end == '=') {
            value = (struct color){end + 1, .size = strspn(end + 1, parameter_bytes)};
            end += 1 + value.size;
            if (!name_size || (*end && *end != ':'))
                return;
        }
        if (name_size == 2)
            apply(colors, list, value);
        if (!*end)
            return;
        list = end + 1;
    }
}

static const char *after_parameters(const struct colors *colors)
{
    return colors->no_erase ? "m" : "m\33[K";
}

static void prepare_start(const struct colors *colors, struct color *color)
{
    int size = snprintf(color->start, sizeof color->start, "\33[%.*s%s", (int)color->size,
                        color->parameters, after_parameters(colors));
    color->start_size = color->size && (size_t)size < sizeof color->start ? (size_t)size : 0;
}

bool colors_init(struct colors *colors, const char *legacy, const char *list)
{
    static const char *const defaults[COLOR_ROLES] = {"01;31", "01;31", "",   "",
                                                      "35",    "32",    "32", "36"};
    *colors = (struct colors){.enabled = true};
    for (size_t role = 0; role < COLOR_ROLES; role++)
        colors->of[role] = whole(defaults[role]);
    if (legacy && *legacy && !legacy[strspn(legacy, parameter_bytes)])
        colors->of[COLOR_SELECTED_MATCH] = colors->of[COLOR_CONTEXT_MATCH] = whole(legacy);
    if (list)
        apply_list(colors, list);
    for (size_t role = 0; role < COLOR_ROLES; role++)
        prepare_start(colors, &colors->of[role]);
    return colors->of[COLOR_SELECTED_MATCH].parameters == legacy ||
           colors->of[COLOR_CONTEXT_MATCH].parameters == legacy;
}

void colors_put_long_start(const struct colors *colors, enum color_role role, struct buffer *out)
{
    buffer_put_string(out, "\33[");
    buffer_put(out, colors->of[role].parameters, colors->of[role].size);
    buffer_put_string(out, after_parameters(colors));
}
