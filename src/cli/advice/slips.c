#include "cli/advice/slips.h"

#include <ctype.h>
#include <unistd.h>

#include "cli/options.h"
#include "field/address.h"

/* Whether the command would make sense if its first operand were a FILE, and not the pattern. */
static bool may_lack_pattern(const struct command *command)
{
    return command->pattern_operand && (command->lacks_files || command->search.merge);
}

/* `ls | bsgrep Makefile` is a correct command. It is less likely to be one with an option that is
   useful without a pattern, or where the search would wait for the keyboard. */
static bool seems_to_lack_pattern(const struct command *command)
{
    const struct search_options *search = &command->search;
    return search->merge || command->reads_log ||
           (search->walk.directories != DIRECTORIES_RECURSE && isatty(STDIN_FILENO));
}

static void warn_of_file_as_pattern(const struct command *command)
{
    const char *pattern = command->pattern_operand;
    bool recurses = command->search.walk.directories == DIRECTORIES_RECURSE;
    struct stat status;
    if (pattern[strspn(pattern, "./")] && !stat(pattern, &status) &&
        (S_ISREG(status.st_mode) || (recurses && S_ISDIR(status.st_mode))))
        notice(command->search.notices, NOTICE_FILE_AS_PATTERN,
               "'%s' is the pattern here, and not a file to search; to take every line of it, give "
               "'' as the pattern before it",
               notice_quote((const uint8_t *)pattern, strlen(pattern)).text);
}

static void check_tally(const struct command *command, const struct query *query)
{
    const struct search_options *search = &command->search;
    if (query->shown)
        notice(search->notices, NOTICE_TALLY_OF_AND,
               "--tally counts the matches of --and too; to count only the main pattern's, give it "
               "by -e and add --field='$0'");
    if (search->max_count != NO_MAX_COUNT && search->table_shape.most_rows == SIZE_MAX)
        notice(search->notices, NOTICE_TALLY_WITH_MAX_COUNT,
               "-m limits the lines that are counted, and not the rows; for the first N rows, give "
               "--tally=N");
}

static void check_replacement(const struct command *command)
{
    struct notices *notices = command->search.notices;
    if (command->replacement_count > 1)
        notice(notices, NOTICE_SEVERAL_REPLACEMENTS,
               "only the last --replace counts, for all patterns; for a different TEXT for each, "
               "pipe one bsgrep --passthru into another");
    for (const char *at = command->replacement_text; (at = strchr(at, '\\')); at++) {
        const char *number = strncmp(at + 1, "g<", 2) ? at + 1 : at + 3;
        bool is_octal =
            number[0] == '0' && isdigit((unsigned char)number[1]); /* as in \033, for printf */
        if (isdigit((unsigned char)*number) && !is_octal)
            notice(notices, NOTICE_BACKSLASH_GROUP,
                   "a backslash in --replace is printed as it is; group %c is written $%c, in "
                   "single quotes",
                   *number, *number);
    }
}

/* In a list of several patterns, such a line is more often a slip than meant. */
static void check_list(const struct command *command, const char *file, const struct pattern *lines,
                       size_t count)
{
    for (size_t i = 0; count > 1 && i < count; i++) {
        size_t blanks = 0;
        while (blanks < lines[i].size &&
               (lines[i].text[blanks] == ' ' || lines[i].text[blanks] == '\t'))
            blanks++;
        if (blanks == lines[i].size)
            notice_at(command->search.notices, blanks ? NOTICE_BLANK_PATTERN : NOTICE_EMPTY_PATTERN,
                      (struct notice_place){file, i + 1}, "this line %s",
                      blanks ? "has only blanks, so it matches every line that has them"
                             : "is empty, so it matches every line");
    }
}

static void check_lists(const struct command *command, const struct patterns *patterns)
{
    const struct pattern_origin *last = patterns->origins.items + patterns->origins.count - 1;
    for (const struct pattern_origin *origin = patterns->origins.items; origin <= last; origin++)
        if (origin->file)
            check_list(command, origin->file, patterns->list.items + origin->first,
                       (origin < last ? origin[1].first : patterns->list.count) - origin->first);
}

enum { LONGEST_NETWORK = 64 };

/* Whether the pattern is one such as 10.0.0.0/8 or 10\.0\.0\.0/8. If so, `network` is its text. */
static bool is_network(struct pattern pattern, char network[LONGEST_NETWORK])
{
    if (pattern.size >= LONGEST_NETWORK || !memchr(pattern.text, '/', pattern.size))
        return false;
    size_t size = 0;
    for (size_t i = 0; i < pattern.size; i++)
        if (pattern.text[i] != '\\')
            network[size++] = (char)pattern.text[i];
    network[size] = '\0';
    size_t slash = strcspn(network, "/");
    uint128 address;
    return slash + 1 < size && slash + 1 + strspn(network + slash + 1, "0123456789") == size &&
           address_parse((struct value){(const uint8_t *)network, slash}, &address);
}

static void hint_at_networks(const struct command *command, const struct patterns *patterns)
{
    struct notices *notices = command->search.notices;
    char network[LONGEST_NETWORK];
    for (size_t i = 0; notice_is_wanted(notices, NOTICE_NETWORK) && i < patterns->list.count; i++)
        if (is_network(patterns->list.items[i], network))
            notice(notices, NOTICE_NETWORK,
                   "%s is matched as text; for the addresses in it, name their field, as in "
                   "--where='1 in %s'",
                   network, network);
}

void slips_check(const struct command *command, const struct patterns *patterns)
{
    const struct search_options *search = &command->search;
    if (search->notices->silent)
        return;
    if (may_lack_pattern(command) && seems_to_lack_pattern(command))
        warn_of_file_as_pattern(command);
    if (command->own_report == OPTION_TALLY)
        check_tally(command, &patterns->query);
    if (command->replacement_text)
        check_replacement(command);
    if (!command->match.dialect.whole_lines)
        check_lists(command, patterns);
    /* If a network that is the only pattern selects a line, as from `ip route`, it was meant. */
    if (patterns->list.count > 1 || search->invert || search->follow)
        hint_at_networks(command, patterns);
}

void slips_check_empty_result(const struct command *command, const struct patterns *patterns)
{
    if (may_lack_pattern(command) &&
        notice_is_wanted(command->search.notices, NOTICE_FILE_AS_PATTERN))
        warn_of_file_as_pattern(command);
    hint_at_networks(command, patterns);
}
