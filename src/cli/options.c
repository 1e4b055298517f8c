#include "cli/options.h"

const struct option_spec option_table[] = {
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
               "test, --and and --not included."},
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
     .help = "print these columns, keys or groups, as in 1,user.id",
     .manual = "Print the values of these fields, with tabs between, in place of each line, or of "
               "each match if one is a group. --tally counts these rows, and --json adds them as a "
               "fields object. Every operand is then a file. See FIELDS."},
    {.key = OPTION_DELIMITER,
     .group = GROUP_FIELDS,
     .name = "delimiter",
     .argument = "C",
     .origin = SINCE_0_3,
     .help = "split columns at C, as in CSV, and not at blanks",
     .manual = "Split columns at each character C instead of at runs of blanks, and read CSV's "
               "double quotes within a line. \\t is a tab."},

    {.key = OPTION_SINCE,
     .group = GROUP_TIME,
     .name = "since",
     .argument = "WHEN",
     .origin = SINCE_0_2,
     .help = "select only lines from WHEN on, as in -15m or 10:05",
     .manual = "Select only lines or records whose time is WHEN or later, with or without -v. The "
               "answer is exact in any order of lines. Context may lie outside. See TIME for WHEN, "
               "and for how a line gets its time."},
    {.key = OPTION_UNTIL,
     .group = GROUP_TIME,
     .name = "until",
     .argument = "WHEN",
     .origin = SINCE_0_2,
     .help = "select only lines from before WHEN",
     .manual = "Select only lines or records whose time is before WHEN. So windows that meet count "
               "each line once."},
    {.key = OPTION_COUNT_BY,
     .group = GROUP_TIME,
     .name = "count-by",
     .argument = "SPAN",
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
     .manual = "Print the selected lines or records of all inputs as one stream: always the "
               "earliest next one, and of equal times that of the first input. Lines before the "
               "first stamp come first. It does not go with context or --follow."},
    {.key = OPTION_SORTED,
     .group = GROUP_TIME,
     .name = "sorted",
     .argument = "SPAN",
     .optional = true,
     .origin = SINCE_0_2,
     .help = "trust that lines are in order, within SPAN (5m)",
     .manual = "Promise that no line is more than SPAN, by default 5m, earlier than one before it. "
               "A regular file is then bisected for --since, unless lines are numbered, and "
               "reading stops past --until. A breach that bsgrep happens to see is an error."},
    {.key = OPTION_TIME_FORMAT,
     .group = GROUP_TIME,
     .name = "time-format",
     .argument = "FORMAT",
     .origin = SINCE_0_2,
     .help = "read stamps by FORMAT, as in strptime",
     .manual = "Take as the stamp the first text in a line that fits FORMAT: the directives of "
               "strptime in English, %s, %z, and %f for a fraction. %Z takes any zone that a stamp "
               "may have. "
               "FORMAT must give a month and a day, or else only a clock, which then takes the day "
               "on which the input was last modified."},
    {.key = OPTION_TIME_FIELD,
     .group = GROUP_TIME,
     .name = "time-field",
     .argument = "FIELD",
     .origin = SINCE_0_3,
     .help = "take the time of a line from FIELD",
     .manual = "Take the stamp from FIELD, which is a key such as job.started, or the column in "
               "which the stamp begins. A line without one there has no stamp. With --time-format, "
               "the field is read by that."},
    {.key = OPTION_YEAR,
     .group = GROUP_TIME,
     .name = "year",
     .argument = "YEAR",
     .origin = SINCE_0_3,
     .help = "take YEAR for the first stamp that has none",
     .manual = "Take YEAR for the first stamp of each input that has no year. Later ones go on "
               "through New Year, for up to a year less a week. Stamps that have a year keep it."},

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
     .manual = "At the end of a regular file, wait for more: by name, through rotation and "
               "truncation, and for a file that does not exist yet. It starts at the beginning, or "
               "with --tail at the last NUM selected lines. -q, -l and -m end it once they are "
               "satisfied. See FOLLOWING."},
    {.key = OPTION_RESUME,
     .group = GROUP_END,
     .name = "resume",
     .argument = "STATE",
     .origin = SINCE_0_3,
     .help = "search only what is new since the last run",
     .manual = "Search only what has been added to each input since the last run with this "
               "STATE, which is a file, through rotation and compression. If STATE does not exist, start at the "
               "beginning, or where --tail says. See RESUMING."},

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
     .help = "count each distinct match or --field; print the top NUM",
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
     .help = "drop rows that count under NUM; exit 1 if none is left",
     .manual = "Leave out the rows of --tally, --count-each and --count-by that count less than "
               "NUM, and exit with status 1 if none is left. With any other report, only make the "
               "status 1 unless NUM lines were selected in all; -q then stops at that line."},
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
         "can redact a whole log. With --tail it starts at the first of those lines."},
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

    {.key = 'r',
     .group = GROUP_INPUTS,
     .name = "recursive",
     .help = "search directories and all below them",
     .manual = "Search all files below each directory, or below the working directory if no FILE "
               "is given. Symbolic links are followed only on the command line."},
    {.key = 'R',
     .group = GROUP_INPUTS,
     .name = "dereference-recursive",
     .help = "likewise, and follow all symbolic links",
     .manual = "Like -r, but follow all symbolic links."},
    {.key = OPTION_INCLUDE,
     .group = GROUP_INPUTS,
     .name = "include",
     .argument = "GLOB",
     .help = "search only files whose name matches GLOB",
     .manual = "Search only files whose name matches GLOB. Where several --include and --exclude "
               "options match, the last one wins. Where none does, a file is searched unless the "
               "first of them is --include."},
    {.key = OPTION_EXCLUDE,
     .group = GROUP_INPUTS,
     .name = "exclude",
     .argument = "GLOB",
     .help = "skip files whose name matches GLOB",
     .manual = "Skip files whose base name matches GLOB. For a file on the command line, GLOB may "
               "match the whole name or any part that follows a slash."},
    {.key = OPTION_EXCLUDE_FROM,
     .group = GROUP_INPUTS,
     .name = "exclude-from",
     .argument = "FILE",
     .help = "skip files that match a glob listed in FILE",
     .manual = "Take each line of FILE as the GLOB of an --exclude."},
    {.key = OPTION_EXCLUDE_DIR,
     .group = GROUP_INPUTS,
     .name = "exclude-dir",
     .argument = "GLOB",
     .help = "skip directories whose name matches GLOB",
     .manual = "Skip directories whose name matches GLOB, by the rule of --exclude."},
    {.key = 'd',
     .group = GROUP_INPUTS,
     .name = "directories",
     .argument = "ACTION",
     .choices = "read recurse skip",
     .help = "for a directory: read, recurse or skip",
     .manual = "What to do with a directory: read, the default, reports an error; recurse is -r; "
               "skip passes over it."},
    {.key = 'D',
     .group = GROUP_INPUTS,
     .name = "devices",
     .argument = "ACTION",
     .choices = "read skip",
     .help = "for a device, FIFO or socket: read or skip",
     .manual = "Whether to read or skip devices, FIFOs and sockets. By default they are read, "
               "except where -r finds them."},
    {.key = OPTION_BINARY_FILES,
     .group = GROUP_INPUTS,
     .name = "binary-files",
     .argument = "TYPE",
     .choices = "binary text without-match",
     .help = "for binary input: binary, text or without-match",
     .manual = "What to do with a binary input: binary, the default, says that it matches instead "
               "of printing its lines; text searches it like any other; without-match takes it to "
               "have no selected line."},
    {.key = 'a',
     .group = GROUP_INPUTS,
     .name = "text",
     .help = "search binary input as text",
     .manual = "The same as --binary-files=text."},
    {.key = 'I',
     .group = GROUP_INPUTS,
     .help = "take binary input to have no match",
     .manual = "The same as --binary-files=without-match."},
    {.key = OPTION_ENCODING,
     .group = GROUP_INPUTS,
     .name = "encoding",
     .argument = "NAME",
     .origin = SINCE_0_1,
     .help = "convert input from the encoding NAME",
     .manual = "Convert input from the encoding NAME to UTF-8. iconv -l lists the names. A list "
               "given to -f is converted too, unless it is valid UTF-8."},
    {.key = OPTION_STRIP_ANSI,
     .group = GROUP_INPUTS,
     .name = "strip-ansi",
     .origin = SINCE_0_2,
     .help = "remove colour codes before matching and printing",
     .manual =
         "Remove terminal escape sequences, such as colour codes, before matching and printing."},
    {.key = 'U',
     .group = GROUP_INPUTS,
     .name = "binary",
     .help = "read bytes as they are, as GNU grep does",
     .manual = "Read input as GNU grep does: no decompression, no detection of encodings, no "
               "special treatment of CR or of runs of NUL bytes, and GNU grep's rules for binary "
               "files and encoding errors."},
    {.key = 'z',
     .group = GROUP_INPUTS,
     .name = "null-data",
     .help = "lines end in a NUL byte, not a newline",
     .manual = "Lines of input and output end in a NUL byte instead of a newline."},
    {.key = OPTION_MAX_LINE_SIZE,
     .group = GROUP_INPUTS,
     .name = "max-line-size",
     .argument = "SIZE",
     .origin = SINCE_0_1,
     .help = "hold no line longer than SIZE (default 1G)",
     .manual = "Give up on an input at a line or record that must be held in memory and is longer "
               "than SIZE bytes. SIZE may end in K, M or G; the default is 1G. See LIMITS for the "
               "lines that need not be held."},

    {.key = 'j',
     .group = GROUP_ENGINE,
     .name = "threads",
     .argument = "NUM",
     .origin = SINCE_0_1,
     .help = "use up to NUM threads (default: all cores)",
     .manual = "Use up to NUM threads, and by default all that the process may use. There are "
               "never more than its cores or its control group's quota, nor more than one for each "
               "32 MiB of a limit on memory. The output is the same for any NUM."},
    {.key = OPTION_ENGINE,
     .group = GROUP_ENGINE,
     .name = "engine",
     .argument = "NAME",
     .choices = "auto follow derivative",
     .origin = SINCE_0_1,
     .help = "match with: auto, follow or derivative",
     .manual = "auto picks filters and automata from the pattern and the input. follow uses only "
               "the lazy DFA over follow sets, and derivative only the lazy DFA over derivatives."},
    {.key = OPTION_CACHE_SIZE,
     .group = GROUP_ENGINE,
     .name = "cache-size",
     .argument = "SIZE",
     .origin = SINCE_0_1,
     .help = "bound each thread's DFA cache (default 8M or more)",
     .manual = "Bound each thread's DFA cache to SIZE bytes. SIZE may end in K, M or G. The "
               "default is 8M and 64 bytes for each symbol of the patterns, up to 128M. The rules "
               "of a set that run apart may hold three times their share of it. A size below the "
               "least that works is raised to it."},
    {.key = OPTION_EXPLAIN,
     .group = GROUP_ENGINE,
     .name = "explain",
     .argument = "FORM",
     .choices = "plan follow nfa dfa derivatives",
     .optional = true,
     .origin = SINCE_0_1,
     .help = "show the plan, follow, nfa, dfa or derivatives",
     .manual =
         "Read no input, and show how the patterns work. plan, the default, says how they will run "
         "and why, how spans are found, and which rules of a list have no usable literal. follow "
         "lists the marked symbols with their first and follow sets, which under -P are in order "
         "of preference. nfa, dfa and derivatives print that automaton in Graphviz DOT."},
    {.key = OPTION_STATS,
     .group = GROUP_ENGINE,
     .name = "stats",
     .origin = SINCE_0_1,
     .help = "print figures about the search on standard error",
     .manual = "After the search, print on standard error the number of inputs, bytes and selected "
               "lines, the time, the engines used, the filter's hit rate, and the DFA's states and "
               "cache flushes. Where stamps were read, it adds their formats, layout, zone and "
               "year, which of those were guessed, and the first and "
               "last of their times."},

    {.key = OPTION_PROGRESS,
     .group = GROUP_GENERAL,
     .name = "progress",
     .argument = "WHEN",
     .choices = "always never auto",
     .optional = true,
     .origin = SINCE_0_1,
     .help = "show a progress bar: always, never or auto",
     .manual = "Show a bar with the rate and the time left on standard error. auto, the default, "
               "shows it after 2 seconds, where standard error is a terminal and standard output "
               "is not a pipe. A bare --progress means always."},
    {.key = 's',
     .group = GROUP_GENERAL,
     .name = "no-messages",
     .help = "say nothing about unreadable inputs",
     .manual = "Print no message about an input that is missing or unreadable. The exit status is "
               "still 2."},
    {.key = 'V',
     .group = GROUP_GENERAL,
     .name = "version",
     .help = "print the version and exit",
     .manual = "Print the version and exit."},
    {.key = OPTION_HELP,
     .group = GROUP_GENERAL,
     .name = "help",
     .help = "print this summary and exit",
     .manual = "Print a summary of the options and exit."},

    {.key = 'F', .group = GROUP_HIDDEN, .name = "fixed-regexp"},
    {.key = 'y', .group = GROUP_HIDDEN},
    {.key = 'u', .group = GROUP_HIDDEN, .name = "unix-byte-offsets"},
};

const size_t option_count = sizeof option_table / sizeof *option_table;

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
