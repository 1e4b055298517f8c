/* Works out what the options of time, --tail and --follow mean together. */
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/process.h"
#include "cli/values.h"
#include "input/zone_files.h"
#include "search/select/times.h"
#include "time/grammar/format.h"

static bool refuse(const struct command *command, int key, const struct error *error)
{
    return complain(command, "--%s: %s", option_find(key)->name, error->message);
}

static bool read_field(struct command *command, const char *text)
{
    struct field *field = &command->search.time.field;
    struct error error;
    if (field_parse_name(field, text, &(size_t){0}, "", &error) &&
        (field->kind != FIELD_GROUP || error_set(&error, "give a key or a column, not a group")))
        return true;
    return refuse(command, OPTION_TIME_FIELD, &error);
}

static bool read_year(struct command *command, const char *text)
{
    int64_t year;
    /* The stamps of the year before and the year after must be in range too. */
    if (!read_number(text, &year) || year <= FIRST_YEAR || year >= LAST_YEAR)
        return refuse_value(command, &(struct given_option){option_find(OPTION_YEAR), text},
                            "a year from 1901 to 2188");
    command->search.time.year = (int)year;
    return true;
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

/* The time of a WHEN that is the same for all inputs, or else INSTANT_NONE. */
static instant fixed_time(struct command *command, bool is_given, const struct when *when)
{
    struct stamp_rules any = {.load_zone = zone_file_read, .modified = instant_of(time(NULL), 0)};
    struct error error;
    bool unsure = false;
    instant fixed;
    if (!is_given || !when_resolve(when, &any, &fixed, &unsure, &error))
        return INSTANT_NONE;
    if (unsure)
        time_warn_of_zone(&command->notices, &when->reading.zone);
    return when->reading.date.year == YEAR_MISSING ? INSTANT_NONE : fixed;
}

/* A time of day is today's, so a window over midnight is easily given the wrong way round, and one
   on an earlier day easily ends too late. */
static void check_window(struct command *command)
{
    const struct time_options *time = &command->search.time;
    instant since = fixed_time(command, time->has_since, &time->since);
    instant until = fixed_time(command, time->has_until, &time->until);
    struct zone_cache zone = {0};
    if (since != INSTANT_NONE && until != INSTANT_NONE && since > until) {
        notice(&command->notices, NOTICE_EMPTY_WINDOW,
               "--since is later than --until, so nothing can be selected");
        return;
    }
    if (until == INSTANT_NONE || !time->has_since || time->until.kind != WHEN_IS_CLOCK ||
        time->since.kind == WHEN_IS_CLOCK)
        return;
    struct date today = time->until.reading.date, written = time->since.reading.date;
    if (since == INSTANT_NONE ? written.month != today.month || written.day != today.day
                              : zone_local_day(&zone, since) != date_to_days(today))
        notice(&command->notices, NOTICE_UNTIL_TODAY,
               "--until=%s is a time of today, but --since is on another day; to end on that day, "
               "give its date in --until too",
               command->times.until);
}

/* The year that a WHEN names, if that is not among the years that were guessed. Else 0. */
static int other_year(const struct when *when, instant time, const struct stamp_stats *stamps)
{
    struct zone_cache zone = {0};
    if (time == INSTANT_NONE || when->kind != WHEN_IS_DATE)
        return 0;
    int year = date_of_days(zone_local_day(&zone, time)).year;
    return year < date_of_days(zone_local_day(&zone, stamps->first_guessed)).year ||
                   year > date_of_days(zone_local_day(&zone, stamps->last_guessed)).year
               ? year
               : 0;
}

void command_warn_of_year(struct command *command, const struct stamp_stats *stamps)
{
    const struct time_options *time = &command->search.time;
    if (!(stamps->sources & YEAR_GUESSED))
        return;
    instant since = fixed_time(command, time->has_since, &time->since);
    instant until = fixed_time(command, time->has_until, &time->until);
    int year = other_year(&time->since, since, stamps);
    year = year ? year : other_year(&time->until, until, stamps);
    /* A window that holds all those stamps is not why nothing was selected. */
    bool holds_all =
        since <= stamps->first_guessed && (until == INSTANT_NONE || until > stamps->last_guessed);
    if (year && !holds_all)
        notice(&command->notices, NOTICE_GUESSED_YEAR,
               "nothing is selected, and stamps without a year were taken to be of %.4s, by when "
               "the input was last modified; if they begin in %d, give --year=%d",
               instant_text(&(struct zone_cache){0}, stamps->last_guessed).text, year, year);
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
    /* Where --tail says only where to start, -m can say where to stop. */
    if (search->tail != NO_TAIL && command->has_max_count && !search->follow &&
        (search->tail || !search->resume))
        return refuse_pair(command, OPTION_TAIL, 'm');
    for (size_t i = 0; search->resume && i < search->walk.operand_count; i++)
        if (!strcmp(search->walk.operands[i], "-"))
            return complain(command,
                            "--resume needs a regular file with a name, not standard input");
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
    if (!check_conflicts(command) || (given->field && !read_field(command, given->field)) ||
        (given->year && !read_year(command, given->year)) ||
        ((given->format || given->since || given->until || given->slack || given->step) &&
         !read_times(command)))
        return false;
    check_window(command);

    search->follow = search->follow && !reads_one_pipe(&search->walk);
    search->reader.source.growing = search->follow;
    if (search->follow)
        search->progress = PROGRESS_NEVER;
    if (search->follow || search->merge)
        process_allow_many_files();
    return true;
}
