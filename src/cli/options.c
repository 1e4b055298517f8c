#include "cli/options.h"

#include "cli/options/parts.h"

const struct option_spec *option_at(size_t index)
{
    static const struct option_part *const parts[] = {&selecting_options, &reporting_options,
                                                      &running_options, NULL};
    for (const struct option_part *const *part = parts; *part; part++) {
        if (index < (*part)->count)
            return &(*part)->items[index];
        index -= (*part)->count;
    }
    return NULL;
}

const char *option_group_title(enum option_group group)
{
    static const char *const titles[GROUP_COUNT] = {"Patterns",
                                                    "Selecting lines",
                                                    "Fields",
                                                    "Time",
                                                    "The end of a log",
                                                    "Extracting",
                                                    "Other reports than lines",
                                                    "Printing lines",
                                                    "Context",
                                                    "Inputs",
                                                    "Speed and automata",
                                                    "General"};
    return titles[group];
}
