/* The options that say which lines are selected. */
#include "cli/options/parts.h"

static const struct option_spec options[] = {
    {.key = 'E',
     .group = GROUP_PATTERNS,
     .name = "extended-regexp",
     .help = "PATTERNS are extended regular expressions (default)",
     .manual = "Read PATTERNS as POSIX extended regular expressions. This is the default, except "
               "under the names grep and fgrep."},
    {.key = 'F',
     .group = GROUP_PATTERNS,
     .name = "fixed-strings",
     .help = "PATTERNS are strings",
     .manual = "Read PATTERNS as strings. A list may hold millions."},
    {.key = 'G',
     .group = GROUP_PATTERNS,
     .name = "basic-regexp",
     .help = "PATTERNS are basic regular expressions",
     .manual = "Read PATTERNS as POSIX basic regular expressions."},
    {.key = 'P',
     .group = GROUP_PATTERNS,
     .name = "perl-regexp",
     .help = "PATTERNS are Perl regular expressions",
     .manual = "Read PATTERNS as Perl regular expressions. Matches follow Perl's order of "
               "preference instead of being the longest."},
    {.key = 'X',
     .group = GROUP_PATTERNS,
     .name = "augmented-regexp",
     .origin = SINCE_0_1,
     .help = "like -E, with A&B for both and ~A for not",
     .manual = "Read PATTERNS as with -E, with two more operators: A&B matches the strings that "
               "both A and B match, and ~A those that A does not."},
    {.key = 'e',
     .group = GROUP_PATTERNS,
     .name = "regexp",
     .argument = "PATTERNS",
     .help = "search for PATTERNS; may be repeated",
     .manual = "Search for PATTERNS, one on each line. May be repeated and mixed with -f. Use it "
               "for a pattern that starts with a dash."},
    {.key = 'f',
     .group = GROUP_PATTERNS,
     .name = "file",
     .argument = "FILE",
     .help = "take PATTERNS from FILE, one on each line",
     .manual = "Take patterns from FILE, one on each line, or from standard input if FILE is -. "
               "The list is read like any input, so it may be compressed or saved on Windows. An "
               "empty list matches nothing, and an empty line matches everything."},
    {.key = 'i',
     .group = GROUP_PATTERNS,
     .name = "ignore-case",
     .help = "ignore the case of letters",
     .manual = "Ignore the case of letters, by Unicode simple case folding in a UTF-8 locale."},
    {.key = OPTION_NO_IGNORE_CASE,
     .group = GROUP_PATTERNS,
     .name = "no-ignore-case",
     .help = "respect the case of letters (default)",
     .manual = "Cancel an earlier -i."},
    {.key = 'w',
     .group = GROUP_PATTERNS,
     .name = "word-regexp",
     .help = "match only whole words",
     .manual =
         "Ask for a match with no letter, digit or underscore just before it or just after it."},
    {.key = 'x',
     .group = GROUP_PATTERNS,
     .name = "line-regexp",
     .help = "match only whole lines",
     .manual = "Ask for a match that is the whole line. Overrides -w."},

    {.key = OPTION_AND,
     .group = GROUP_SELECTION,
     .name = "and",
     .argument = "PATTERN",
     .origin = SINCE_0_1,
     .help = "select only lines that also match PATTERN",
     .manual = "Select only lines that also match PATTERN. May be repeated. The syntax, -i, -w and "
               "-x apply to it, and -o and colour show its matches too."},
    {.key = OPTION_NOT,
     .group = GROUP_SELECTION,
     .name = "not",
     .argument = "PATTERN",
     .origin = SINCE_0_1,
     .help = "select only lines that do not match PATTERN",
     .manual = "Select only lines that do not match PATTERN. May be repeated. The syntax, -i, -w "
               "and -x apply to it."},
    {.key = 'v',
     .group = GROUP_SELECTION,
     .name = "invert-match",
     .help = "select the lines that do not match",
     .manual = "Select the lines that would not be selected otherwise. This inverts the whole "
               "test, --and, --not and --where included."},
    {.key = 'm',
     .group = GROUP_SELECTION,
     .name = "max-count",
     .argument = "NUM",
     .help = "stop each input after NUM selected lines",
     .manual = "Stop reading an input after NUM selected lines and their trailing context. If "
               "standard input is a plain file, it is left just after the last selected line. A "
               "negative NUM sets no limit."},
    {.key = OPTION_RECORD_START,
     .group = GROUP_SELECTION,
     .name = "record-start",
     .argument = "PATTERN",
     .origin = SINCE_0_1,
     .help = "select whole records that start at PATTERN",
     .manual = "Work on records instead of lines. A record is a line that matches PATTERN and the "
               "lines up to the next such line; the lines before the first one form a record too. "
               "A pattern matches a record if it matches one of its lines. Selection, -c, -m and "
               "context count records, and a record prints whole. PATTERN is always read as with "
               "-E, and -i, -w and -x do not apply to it."},

    {.key = OPTION_WHERE,
     .group = GROUP_FIELDS,
     .name = "where",
     .argument = "TEST",
     .origin = SINCE_0_3,
     .help = "select lines whose field passes, as in '9>=500'",
     .manual = "Select only lines that pass TEST, such as level=error, took>1.5s or '1 in "
               "10.0.0.0/8'. May be repeated, and a line must pass all. Every operand is then a "
               "file, and a pattern is given by -e or -f. See FIELDS."},
    {.key = OPTION_FIELD,
     .group = GROUP_FIELDS,
     .name = "field",
     .argument = "LIST",
     .origin = SINCE_0_3,
     .help = "print these columns, keys or groups, as in 1,a.b",
     .manual = "Print the values of these fields, with tabs between, in place of each line, or of "
               "each match if one is a group. --tally counts these rows, and --json adds them as a "
               "fields object. Every operand is then a file. See FIELDS."},
    {.key = OPTION_DELIMITER,
     .group = GROUP_FIELDS,
     .name = "delimiter",
     .argument = "C",
     .samples = ", :",
     .origin = SINCE_0_3,
     .help = "split columns at C, as in CSV, and not at blanks",
     .manual = "Split columns at each character C instead of at runs of blanks, and read CSV's "
               "double quotes within a line. \\t is a tab."},

    {.key = OPTION_SINCE,
     .group = GROUP_TIME,
     .name = "since",
     .argument = "WHEN",
     .samples = "-5m -15m -1h -1d now today yesterday",
     .origin = SINCE_0_2,
     .help = "select only lines from WHEN on, as in -15m or 10:05",
     .manual = "Select only lines or records whose time is WHEN or later, with or without -v. The "
               "lines need not be in order of time. Lines of context may be from before WHEN. See "
               "TIME for WHEN, and for how a line gets its time."},
    {.key = OPTION_UNTIL,
     .group = GROUP_TIME,
     .name = "until",
     .argument = "WHEN",
     .samples = "-5m -15m -1h -1d now today yesterday",
     .origin = SINCE_0_2,
     .help = "select only lines from before WHEN",
     .manual = "Select only lines or records whose time is before WHEN. WHEN itself is left out, "
               "so two searches that meet at WHEN count each line once."},
    {.key = OPTION_COUNT_BY,
     .group = GROUP_TIME,
     .name = "count-by",
     .argument = "SPAN",
     .samples = "1s 10s 1m 5m 15m 1h 1d",
     .origin = SINCE_0_2,
     .help = "print a count for each SPAN of time, as in 1m",
     .manual = "For each SPAN of time, in order, print the number of selected lines in all inputs, "
               "a tab, and its start. Spans count from local midnight, and whole days are local "
               "days. Empty spans between the first and the last print as 0, unless more than "
               "1,000 come in a row. On a terminal each row has a bar."},
    {.key = OPTION_MERGE,
     .group = GROUP_TIME,
     .name = "merge",
     .origin = SINCE_0_2,
     .help = "print the lines of all inputs in order of time",
     .manual = "Print the selected lines or records of all inputs as one stream. Each input keeps "
               "its own order, and of their next lines the earliest is printed; in a tie, that of "
               "the first input. Lines before the first stamp come first. It does not go with "
               "context or --follow."},
    {.key = OPTION_SORTED,
     .group = GROUP_TIME,
     .name = "sorted",
     .argument = "SPAN",
     .samples = "1s 1m 5m 65m",
     .optional = true,
     .origin = SINCE_0_2,
     .help = "trust that lines are in order, within SPAN (5m)",
     .manual = "Promise that no line is more than SPAN, by default 5m, earlier than one before it. "
               "bsgrep then finds the start of --since in a regular file by binary search, unless "
               "lines are numbered, and stops reading past --until. If it happens to see lines "
               "that break the promise, that is an error."},
    {.key = OPTION_TIME_FORMAT,
     .group = GROUP_TIME,
     .name = "time-format",
     .argument = "FORMAT",
     .origin = SINCE_0_2,
     .help = "read stamps by FORMAT, as in strptime",
     .manual = "Take as the stamp the first text in a line that fits FORMAT: the directives of "
               "strptime in English, %s, %z, and %f for a fraction. %Z takes any zone that a stamp "
               "may have. FORMAT must give a month and a day, or else only a clock, which then "
               "takes the day on which the input was last modified."},
    {.key = OPTION_TIME_FIELD,
     .group = GROUP_TIME,
     .name = "time-field",
     .argument = "FIELD",
     .origin = SINCE_0_3,
     .help = "take the time of a line from FIELD",
     .manual = "Take the stamp from FIELD, which is a key such as job.started, or the column in "
               "which the stamp begins. A line with no stamp in that field has none. "
               "--time-format, if given, says how to read the field."},
    {.key = OPTION_YEAR,
     .group = GROUP_TIME,
     .name = "year",
     .argument = "YEAR",
     .origin = SINCE_0_3,
     .help = "take YEAR for the first stamp that has none",
     .manual =
         "Take YEAR for the first stamp of each input that has no year. Later stamps may go on "
         "into the next year, for up to a year less a week. Stamps that have a year keep it."},

    {.key = OPTION_TAIL,
     .group = GROUP_END,
     .name = "tail",
     .argument = "NUM",
     .origin = SINCE_0_2,
     .help = "take only the last NUM selected lines of each input",
     .manual = "Take only the last NUM selected lines or records of each input, with their "
               "context. A regular file is read from its end, unless lines are numbered or -U is "
               "given. It does not go with -m, except under --follow, or as --resume --tail=0."},
    {.key = OPTION_FOLLOW,
     .group = GROUP_END,
     .name = "follow",
     .origin = SINCE_0_2,
     .help = "wait for more lines, through rotation, as tail -F",
     .manual = "At the end of a regular file, wait for more lines. The file is followed by its "
               "name, through rotation and truncation, and need not exist yet. It starts at the "
               "beginning, or with --tail at the last NUM selected lines. -q, -l and -m end it "
               "once they are satisfied. See FOLLOWING."},
    {.key = OPTION_RESUME,
     .group = GROUP_END,
     .name = "resume",
     .argument = "STATE",
     .origin = SINCE_0_3,
     .help = "search only what is new since the last run",
     .manual = "Search only what has been added to each input since the last run with this STATE, "
               "which is a file, through rotation and compression. If STATE does not exist, start "
               "at the beginning, or where --tail says. See RESUMING."},
};

const struct option_part selecting_options = {options, sizeof options / sizeof *options};
