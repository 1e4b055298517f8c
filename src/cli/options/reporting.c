/* The options that say what is printed. */
#include "cli/options/parts.h"

static const struct option_spec options[] = {
    {.key = 'o',
     .group = GROUP_EXTRACTION,
     .name = "only-matching",
     .help = "print only the matches, one on each line",
     .manual = "Print each match that is not empty on a line of its own, instead of the line that "
               "holds it."},
    {.key = OPTION_REPLACE,
     .group = GROUP_EXTRACTION,
     .name = "replace",
     .argument = "TEXT",
     .origin = SINCE_0_2,
     .help = "print TEXT for each match; $1 and $name are groups",
     .manual = "Print TEXT in place of each match of a main pattern, or with -o only TEXT; --tally "
               "counts it, and --json adds it as replacement. In TEXT, $0 is the match, $1, ${1}, "
               "$name and ${name} are groups of the pattern that matched, and $$ is a dollar sign. "
               "$1a is ${1}a. A group that no pattern has is an error, and an empty match is left "
               "alone. No file is changed."},
    {.key = OPTION_TALLY,
     .group = GROUP_EXTRACTION,
     .name = "tally",
     .argument = "NUM",
     .optional = true,
     .origin = SINCE_0_1,
     .help = "count distinct matches or fields; print the top NUM",
     .manual = "For each distinct match that -o would print, print how often it occurs, a tab, and "
               "its text. The most frequent comes first, and ties are in ascending byte order. "
               "With --field it counts those rows instead. With NUM it prints only the first NUM "
               "rows, of each span under --count-by. On a terminal each row has a bar."},
    {.key = OPTION_EXCERPT,
     .group = GROUP_EXTRACTION,
     .name = "excerpt",
     .argument = "NUM",
     .origin = SINCE_0_1,
     .help = "print only NUM characters around each match",
     .manual = "Print only NUM characters on either side of each match, with ... at each cut. Of a "
               "line with no match to show, such as context, print the first 2*NUM characters."},

    {.key = 'c',
     .group = GROUP_REPORTS,
     .name = "count",
     .help = "print the count of selected lines for each input",
     .manual = "Print only the number of selected lines, for each input."},
    {.key = OPTION_TOTAL,
     .group = GROUP_REPORTS,
     .name = "total",
     .origin = SINCE_0_1,
     .help = "print one count for all inputs",
     .manual = "Print one number: the sum of what -c would print."},
    {.key = OPTION_COUNT_EACH,
     .group = GROUP_REPORTS,
     .name = "count-each",
     .origin = SINCE_0_1,
     .help = "print a count for each pattern",
     .manual = "For each main pattern, in the order given, print the number of selected lines that "
               "it matches in all inputs, a tab, and the pattern."},
    {.key = OPTION_MEASURE,
     .group = GROUP_REPORTS,
     .name = "measure",
     .argument = "F[:STATS]",
     .samples = "sum min max mean p50 p90 p95 p99 p99.9",
     .origin = SINCE_0_3,
     .help = "add statistics of a field, as in took:p50,p99",
     .manual = "Add statistics of the numbers in the field F to each row of --tally, --count-each "
               "or --count-by, or alone print one row for all inputs. STATS is a list of sum, min, "
               "max, mean and pN, by default sum,min,mean,p50,p95,p99,max. May be repeated. Every "
               "operand is then a file. See TABLES."},
    {.key = OPTION_MIN_COUNT,
     .group = GROUP_REPORTS,
     .name = "min-count",
     .argument = "NUM",
     .origin = SINCE_0_3,
     .help = "drop rows that count under NUM, or exit with 1",
     .manual = "Leave out the rows of --tally, --count-each and --count-by that count less than "
               "NUM, and exit with status 1 if none is left. With any other report the output "
               "stays the same, but the status is 1 unless NUM lines were selected in all inputs "
               "together; -q then stops at that line."},
    {.key = 'l',
     .group = GROUP_REPORTS,
     .name = "files-with-matches",
     .help = "print the names of inputs with a selected line",
     .manual =
         "Print only the name of each input that has a selected line. Reading stops at that line."},
    {.key = 'L',
     .group = GROUP_REPORTS,
     .name = "files-without-match",
     .help = "print the names of inputs with no selected line",
     .manual = "Print only the name of each input that has no selected line."},
    {.key = 'q',
     .group = GROUP_REPORTS,
     .name = "quiet",
     .alias = "silent",
     .help = "print nothing; exit 0 at the first selected line",
     .manual =
         "Print nothing, and exit with status 0 at the first selected line, even after an error."},
    {.key = OPTION_JSON,
     .group = GROUP_REPORTS,
     .name = "json",
     .origin = SINCE_0_1,
     .help = "print JSON Lines in ripgrep's schema",
     .manual = "Print JSON Lines in ripgrep's schema: begin, match, context, end and summary "
               "messages. Text that is not UTF-8 is given in base64, as bytes. A selected record "
               "is one message, and --which adds a patterns array. The elapsed times are zero, so "
               "that the same search always prints the same bytes; --stats gives the time. A line "
               "of a binary input keeps its NULs. With -q only the summary is printed, of what was "
               "searched up to the first selected line."},

    {.key = 'H',
     .group = GROUP_LINES,
     .name = "with-filename",
     .help = "start each line with the input's name",
     .manual = "Start each line with the input's name. This is the default with several inputs."},
    {.key = 'h',
     .group = GROUP_LINES,
     .name = "no-filename",
     .help = "never start a line with the input's name",
     .manual = "Never start a line with the input's name."},
    {.key = OPTION_LABEL,
     .group = GROUP_LINES,
     .name = "label",
     .argument = "LABEL",
     .help = "call standard input LABEL",
     .manual = "Use LABEL as the name of standard input."},
    {.key = 'n',
     .group = GROUP_LINES,
     .name = "line-number",
     .help = "start each line with its number",
     .manual = "Start each line with its number in its input, counted from 1."},
    {.key = 'b',
     .group = GROUP_LINES,
     .name = "byte-offset",
     .help = "start each line with its byte offset",
     .manual = "Start each line with its offset, counted from 0 in bytes of the decompressed, "
               "converted text. With -o it is the offset of the match."},
    {.key = OPTION_WHICH,
     .group = GROUP_LINES,
     .name = "which",
     .origin = SINCE_0_1,
     .help = "start each line with the patterns that match it",
     .manual = "Add a last prefix to each selected line: the numbers, from 1, of all main patterns "
               "that match it or its record, as in app.log:12:1,3:text."},
    {.key = 'T',
     .group = GROUP_LINES,
     .name = "initial-tab",
     .help = "line up the text with a tab after the prefix",
     .manual =
         "Pad the numbers in the prefix and put a tab after it, so that tabs in the text line up."},
    {.key = 'Z',
     .group = GROUP_LINES,
     .name = "null",
     .help = "print a NUL byte after an input's name",
     .manual = "Print a NUL byte after an input's name, in place of the colon or newline, as xargs "
               "-0 expects."},
    {.key = OPTION_COLOR,
     .group = GROUP_LINES,
     .name = "color",
     .alias = "colour",
     .argument = "WHEN",
     .choices = "always never auto",
     .optional = true,
     .help = "colour the matches: always, never or auto",
     .manual = "Colour matches, names, numbers and separators. auto, which a bare --color means, "
               "does so only on a terminal. GREP_COLORS sets the colours."},
    {.key = OPTION_LINE_BUFFERED,
     .group = GROUP_LINES,
     .name = "line-buffered",
     .help = "write results as soon as they are found",
     .manual = "Write results as soon as they are found. Even without this, all results so far are "
               "written before bsgrep waits for more input."},

    {.key = 'A',
     .group = GROUP_CONTEXT,
     .name = "after-context",
     .argument = "NUM",
     .help = "print NUM lines after each selected line",
     .manual = "Print NUM lines of context after each selected line."},
    {.key = 'B',
     .group = GROUP_CONTEXT,
     .name = "before-context",
     .argument = "NUM",
     .help = "print NUM lines before each selected line",
     .manual = "Print NUM lines of context before each selected line."},
    {.key = 'C',
     .group = GROUP_CONTEXT,
     .name = "context",
     .argument = "NUM",
     .help = "print NUM lines on both sides; also -NUM",
     .manual = "Print NUM lines of context on each side for which -A or -B gives no number. -NUM "
               "means the same."},
    {.key = OPTION_PASSTHRU,
     .group = GROUP_CONTEXT,
     .name = "passthru",
     .origin = SINCE_0_3,
     .help = "print all other lines too, unchanged",
     .manual =
         "Print every line that is not selected too, as context and unchanged, so that --replace "
         "can redact a whole log. With --tail it starts at the first line that --tail takes."},
    {.key = OPTION_GROUP_SEPARATOR,
     .group = GROUP_CONTEXT,
     .name = "group-separator",
     .argument = "SEP",
     .help = "print SEP between groups of lines (default --)",
     .manual =
         "With context, print SEP instead of -- between groups of lines that are not adjacent."},
    {.key = OPTION_NO_GROUP_SEPARATOR,
     .group = GROUP_CONTEXT,
     .name = "no-group-separator",
     .help = "print nothing between groups of lines",
     .manual = "With context, print nothing between groups of lines."},
};

const struct option_part reporting_options = {options, sizeof options / sizeof *options};
