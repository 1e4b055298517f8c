#include "cli/advice/suggest.h"

#include "cli/help.h"

/* Options of ripgrep, tail and journalctl, and what does their job here. */
static const struct foreign_option {
    char letter;       /* or 0 */
    const char *names; /* each between blanks */
    const char *advice;
} foreign_options[] = {
    {'g', " glob iglob ", "to choose files by name, use --include=GLOB or --exclude=GLOB"},
    {'t', " type type-not ", "to choose files by name, use --include=GLOB or --exclude=GLOB"},
    {'M', " max-columns max-columns-preview ", "to shorten long lines, use --excerpt=NUM"},
    {'N', " no-line-number ", "lines are numbered only under -n"},
    {'S', " smart-case case-sensitive ", "case counts unless -i is given"},
    {'p', " pretty ", "for colours and line numbers, use --color=always -n"},
    {0, " pcre2 pcre ", "for Perl's syntax, use -P"},
    {0, " search-zip decompress ", "compressed input is read without any option"},
    {0, " multiline multiline-dotall ", "for records of several lines, use --record-start=PATTERN"},
    {0, " count-matches ", "to count matches, use --tally; -c counts lines"},
    {0, " hidden unrestricted no-ignore-vcs ",
     "-r searches all files, also hidden and ignored ones"},
    {0, " heading no-heading vimgrep ", "-Hn puts the name and the number before each line"},
    {0, " column ", "for the offset of each match, use -ob"},
    {0, " crlf ", "CRLF line ends are read without any option"},
    {0, " passthrough ", "to print all lines, use --passthru"},
    {0, " lines last bytes ", "for the last lines, use --tail=NUM"},
    {0, " retry sleep-interval ", "--follow waits for lines, and for a file that is missing"},
    {0, " grep ", "to give a pattern, use -e"},
    {0, " cursor-file after-cursor ", "to go on from the last run, use --resume=STATE"},
};

enum { LONGEST_NAME = 32 };

static const char *foreign_advice(int letter, const char *name)
{
    char word[LONGEST_NAME + sizeof "  "];
    (void)snprintf(word, sizeof word, " %.*s ", LONGEST_NAME, name);
    for (size_t i = 0; i < sizeof foreign_options / sizeof *foreign_options; i++)
        if (letter ? foreign_options[i].letter == letter : !!strstr(foreign_options[i].names, word))
            return foreign_options[i].advice;
    return NULL;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST_NAME), columns = strnlen(b, LONGEST_NAME);
    size_t edits[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t k = 0; k <= columns; k++) {
            size_t best = i + k;
            if (i && k)
                best = least(edits[i - 1][k - 1] + (a[i - 1] != b[k - 1]),
                             1 + least(edits[i - 1][k], edits[i][k - 1]));
            if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1])
                best = least(best, edits[i - 2][k - 2] + 1);
            edits[i][k] = best;
        }
    return edits[rows][columns];
}

/* The nearest long option, if it is within one edit of a short name or two of a long one. */
static const char *nearest_name(const struct option_reader *reader, const char *name)
{
    enum { SHORT_NAME = 5 };
    const char *nearest = NULL;
    size_t too_far = strlen(name) > SHORT_NAME ? 3 : 2;
    for (size_t i = 0; i < reader->full_names; i++) {
        size_t distance = edit_distance(name, reader->names.items[i].name);
        if (distance < too_far) {
            too_far = distance;
            nearest = reader->names.items[i].name;
        }
    }
    return nearest;
}

static bool is_abbreviation(const struct option_reader *reader, const char *name)
{
    for (size_t i = 0; i < reader->full_names; i++)
        if (!strncmp(reader->names.items[i].name, name, strlen(name)))
            return true;
    return false;
}

/* The name in a word such as --tial=5. A letter that is refused may begin a name with one dash. */
static void find_refused_name(const struct option_reader *reader, char name[LONGEST_NAME + 1])
{
    const char *word = !optopt ? reader->argv[optind - 1] : reader->argv[optind];
    if (!word || *word != '-' || (optopt && word[1] != optopt))
        word = "";
    word += strspn(word, "-");
    (void)snprintf(name, LONGEST_NAME + 1, "%.*s", (int)least(strcspn(word, "="), LONGEST_NAME),
                   word);
}

static void suggest_for_unknown(const struct command *command, const struct option_reader *reader)
{
    char name[LONGEST_NAME + 1];
    find_refused_name(reader, name);
    /* getopt_long has listed what an ambiguous abbreviation may mean. */
    if (!optopt && is_abbreviation(reader, name))
        return;
    const char *advice = foreign_advice(optopt, name);
    const char *nearest = strlen(name) > 2 ? nearest_name(reader, name) : NULL;
    if (nearest && (optopt || !advice))
        complain(command, "did you mean --%s?", nearest);
    else if (advice)
        complain(command, "%s", advice);
}

bool suggest_option(const struct command *command, const struct option_reader *reader)
{
    if (optopt == 'f')
        suggest_follow(command);
    else if (!command->as_gnu && !option_find(optopt))
        suggest_for_unknown(command, reader);
    return help_usage(command->program);
}

bool suggest_follow(const struct command *command)
{
    return !command->as_gnu &&
           complain(command, "-f takes a file of patterns; to wait for more lines, use --follow");
}
