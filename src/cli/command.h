/* The command line, as it was given. */
#ifndef BSGREP_CLI_COMMAND_H
#define BSGREP_CLI_COMMAND_H

#include "regex/regex.h"
#include "search/plan/options.h"
#include "search/plan/query.h"

enum { EXIT_SELECTED = 0, EXIT_NONE_SELECTED = 1, EXIT_TROUBLE = 2 };

/* In the order of the choices in the option table. */
enum occasion { WHEN_ALWAYS, WHEN_NEVER, WHEN_AUTO };
enum explain_form { FORM_NONE, FORM_PLAN, FORM_FOLLOW, FORM_NFA, FORM_DFA, FORM_DERIVATIVES };

struct pattern_argument {
    enum term_role role;
    const char *text; /* patterns, or the name of a file of them */
    bool is_file;
};

/* As they were typed, or NULL. */
struct time_arguments {
    const char *format, *since, *until, *slack, *step, *field, *year;
};

#define NOT_GIVEN (-1)

struct command {
    const char *program;
    bool as_gnu;    /* it was run as grep, egrep or fgrep */
    bool uses_ours; /* it has an option that GNU grep lacks */
    bool reads_log; /* it has an option of time or of the end of a log */
    bool lacks_files;
    const char *pattern_operand; /* or NULL if options gave the patterns */
    bool help, version, stats;
    enum explain_form explain;
    VECTOR(struct pattern_argument) patterns;
    struct match_options match;
    struct search_options search;
    struct notices notices;
    _Atomic uint64_t selected_so_far;
    size_t min_count;
    /* What becomes part of `search` only once all options are known. */
    bool syntax_given;
    bool count, has_max_count;
    int listing;     /* the key of the last of -l and -L, or 0 */
    int own_report;  /* the key of --json or the like, or 0 */
    int name_option; /* the key of the last of -H and -h, or 0 */
    enum occasion color;
    int64_t before, after, around; /* or NOT_GIVEN */
    struct time_arguments times;
    const char *replacement_text; /* or NULL */
    size_t replacement_count;
    bool prints_only_matches;
    struct template replacement;
    VECTOR(struct group_name) groups; /* that it refers to */
    struct stat output;
    bool shows_utf8;
    atomic_uint ran;              /* the fast paths that did work */
    const char *pattern_encoding; /* what patterns must be converted from, or NULL */
};

/* All of these report what is wrong before they return false. */

/* Reads the options and operands. The command must be freed either way, and stay where it is. */
bool command_parse(struct command *command, int argc, char **argv);

/* Completes `search` and `match` from the options together, the environment and standard output. */
bool command_settle(struct command *command);

bool command_settle_time(struct command *command);

/* For a search that has selected nothing: warns if a guessed year may be why. */
void command_warn_of_year(struct command *command, const struct stamp_stats *stamps);

void command_free(struct command *command);

/* Prints the program's name and a line on standard error. Returns false. */
bool complain(const struct command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Says that the options of these keys cannot be used together. Returns false. */
bool refuse_pair(const struct command *command, int key, int other);

#endif
