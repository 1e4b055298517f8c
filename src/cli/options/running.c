/* The options that say how inputs are found and read, and how the search runs. */
#include "cli/options/parts.h"

static const struct option_spec options[] = {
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
     .samples = "UTF-16LE UTF-16BE ISO-8859-1 ISO-8859-2 ISO-8859-15 CP1250 CP1251 CP1252 KOI8-R "
                "SHIFT_JIS EUC-JP EUC-KR GB18030 BIG5 IBM037",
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
     .samples = "1M 64M 1G 4G",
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
     .manual = "Use up to NUM threads, and by default all that the process may use. No more "
               "threads search than the process has cores, or than its control group's quota "
               "allows. Under a limit on memory there is at most one for each 32 MiB. The output "
               "is the same for any NUM."},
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
     .samples = "1M 8M 64M 128M",
     .origin = SINCE_0_1,
     .help = "bound each thread's DFA cache (default 8M or more)",
     .manual = "Bound each thread's DFA cache to SIZE bytes. SIZE may end in K, M or G. The "
               "default is 8M plus 64 bytes for each symbol of the patterns, up to 128M. Where the "
               "patterns of a list are run one by one, each may use three times its share of SIZE. "
               "A SIZE that is too small to work is raised."},
    {.key = OPTION_EXPLAIN,
     .group = GROUP_ENGINE,
     .name = "explain",
     .argument = "FORM",
     .choices = "plan follow nfa dfa derivatives",
     .optional = true,
     .origin = SINCE_0_1,
     .help = "show the plan, follow, nfa, dfa or derivatives",
     .manual = "Read no input, and show how the patterns work. plan, the default, says how they "
               "will run and why, how the places of matches are found, and which rules of a list "
               "have no usable literal. follow lists the marked symbols with their first and "
               "follow sets, which under -P are in order of preference. nfa, dfa and derivatives "
               "print that automaton in Graphviz DOT."},
    {.key = OPTION_STATS,
     .group = GROUP_ENGINE,
     .name = "stats",
     .origin = SINCE_0_1,
     .help = "print figures about the search on standard error",
     .manual = "After the search, print on standard error the number of inputs, bytes and selected "
               "lines, the time, the engines used, the filter's hit rate, and the DFA's states and "
               "cache flushes. Where stamps were read, it adds their formats, layout, zone and "
               "year, which of those were guessed, and the first and last of their times."},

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
     .help = "silence warnings and messages on unreadable inputs",
     .manual = "Print no message about an input that is missing or unreadable, or that has no time "
               "stamps. The exit status is still 2. It also silences warnings and hints."},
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

const struct option_part running_options = {options, sizeof options / sizeof *options};
