#include "search/run/undated.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_NAMED = 3, LONGEST_NAME = 160 };

bool undated_add(struct undated *undated, const struct input *input)
{
    const struct label *label = &input->member_label;
    bool is_member = label->size > input->label.size;
    undated->any_dated |= input->outcome.has_stamps;
    if (!fault_is_undated(&input->outcome.fault) || !(input->entry.in_tree || is_member))
        return false;
    size_t used = strlen(undated->names);
    size_t dropped = label->size > LONGEST_NAME ? label->size - LONGEST_NAME : 0;
    if (undated->count++ < MOST_NAMED)
        (void)snprintf(undated->names + used, sizeof undated->names - used, "%s%s%s",
                       used ? ", " : "", dropped ? "..." : "", label->name + dropped);
    return true;
}

bool undated_report(const struct undated *undated, const struct search_options *options,
                    struct sink *sink)
{
    const char *more = undated->count > MOST_NAMED ? ", ..." : "";
    if (!undated->count)
        return true;
    if (undated->any_dated)
        notice(options->notices, NOTICE_UNDATED_INPUTS,
               "passed over %" PRIu64 " %s no time stamps: %s%s", undated->count,
               undated->count > 1 ? "inputs that have" : "input that has", undated->names, more);
    else if (!options->no_messages)
        sink_message(sink,
                     "no line has a time stamp in any input (%s%s); describe the stamps with "
                     "--time-format",
                     undated->names, more);
    return undated->any_dated;
}
