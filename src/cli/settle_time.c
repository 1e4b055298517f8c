/* Works out what the options of time, --tail and --follow mean together. */
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/option_reader.h"
#include "cli/process.h"

static bool refuse(const struct command *command, int key, const struct error *error)
{
    return complain(command, "--%s: %s", option_find(key)->name, error->message);
}

/* A WHEN may be pasted from the log, so the format comes first. */
static bool read_times(struct command *command)
{
    const struct time_arguments *given = &command->times;
    struct time_options *time = &command->search.time;
    struct timespec clock;
    struct error error;
    (void)clock_gettime(CLOCK_REALTIME, &clock);
    instant now = instant_of(clock.tv_sec, clock.tv_nsec);
    if (given->format && !(time->format = time_format_new(given->format, &error)))
        return refuse(command, OPTION_TIME_FORMAT, &error);
    if (given->since && !when_parse(&time->since, given->since, now, time->format, &error))
        return refuse(command, OPTION_SINCE, &error);
    if (given->until && !when_parse(&time->until, given->until, now, time->format, &error))
        return refuse(command, OPTION_UNTIL, &error);
    if (given->slack && !duration_parse(&time->slack, given->slack, &error))
        return refuse(command, OPTION_SORTED, &error);
    if (given->step && !duration_parse_step(&time->step, given->step, &error))
        return refuse(command, OPTION_COUNT_BY, &error);
    time->has_since = given->since;
    time->has_until = given->until;
    time->sorted = given->slack;
    return true;
}

/* A time of day is today's, so a window over midnight is easily given the wrong way round. */
static void warn_of_empty_window(const struct command *command)
{
    const struct time_options *time = &command->search.time;
    struct stamp_rules any = {0};
    struct time_range range;
    struct error error;
    if (time->has_since && time->has_until && !when_depends_on_input(&time->since) &&
        !when_depends_on_input(&time->until) &&
        when_resolve(&time->since, &any, &range.since, &error) &&
        when_resolve(&time->until, &any, &range.until, &error) && range.since > range.until)
        complain(command, "warning: --since is later than --until, so nothing can be selected");
}

/* The option that asks for a report which needs the end of the input, or 0. */
static int needs_end(const struct command *command)
{
    if (command->own_report && command->own_report != OPTION_JSON)
        return command->own_report;
    return command->listing == 'L' ? 'L' : command->count ? 'c' : 0;
}

static bool check_conflicts(const struct command *command)
{
    const struct search_options *search = &command->search;
    int context = command->around >= 0   ? 'C'
                  : command->before >= 0 ? 'B'
                  : command->after >= 0  ? 'A'
                                         : 0;
    if (search->merge && context)
        return refuse_pair(command, OPTION_MERGE, context);
    if (search->follow && (search->merge || needs_end(command)))
        return refuse_pair(command, OPTION_FOLLOW,
                           search->merge ? OPTION_MERGE : needs_end(command));
    /* --follow --tail=0 shows only new lines, so -m can limit them. */
    if (search->tail != NO_TAIL && command->has_max_count && (search->tail || !search->follow))
        return refuse_pair(command, OPTION_TAIL, 'm');
    return true;
}

/* Reading a pipe waits for more lines anyway, so --follow has nothing to add. */
static bool reads_one_pipe(const struct walk_options *walk)
{
    struct stat status;
    return walk->operand_count == 1 &&
           !(strcmp(*walk->operands, "-") ? stat(*walk->operands, &status) : fstat(0, &status)) &&
           !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

bool command_settle_time(struct command *command)
{
    const struct time_arguments *given = &command->times;
    struct search_options *search = &command->search;
    if (!check_conflicts(command) ||
        ((given->format || given->since || given->until || given->slack || given->step) &&
         !read_times(command)))
        return false;
    warn_of_empty_window(command);

    search->follow = search->follow && !reads_one_pipe(&search->walk);
    search->reader.source.growing = search->follow;
    if (search->follow)
        search->progress = PROGRESS_NEVER;
    if (search->follow || search->merge)
        process_allow_many_files();
    return true;
}
