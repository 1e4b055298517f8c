#include "cli/command.h"

#include <assert.h>

#include <stdlib.h>
#include <strings.h>

#include "cli/advice/suggest.h"
#include "cli/help.h"
#include "cli/patterns/fields.h"
#include "cli/patterns/text_file.h"

static bool set_syntax(struct command *command, enum syntax syntax)
{
    if (command->syntax_given && command->match.dialect.syntax != syntax)
        return complain(command, "conflicting matchers specified");
    command->syntax_given = true;
    command->match.dialect.syntax = syntax;
    return true;
}

static bool add_patterns(struct command *command, enum term_role role, const char *text,
                         bool is_file)
{
    return enough_memory(
        command, VECTOR_PUSH(&command->patterns, (struct pattern_argument){role, text, is_file}));
}

static bool groups_by_text(int key)
{
    return key == OPTION_TALLY || key == OPTION_COUNT_EACH;
}

/* --count-by goes with one of those, and is then known by its SPAN alone. */
static bool set_own_report(struct command *command, int key)
{
    int own = command->own_report;
    if (key == OPTION_COUNT_BY && groups_by_text(own))
        return true;
    if (own && own != key && !(own == OPTION_COUNT_BY && groups_by_text(key)))
        return refuse_pair(command, own, key);
    command->own_report = key;
    return true;
}

static bool set_tally(struct command *command, const struct given_option *given)
{
    size_t rows = SIZE_MAX;
    if (given->value && !read_count(command, given, 1, &rows))
        return false;
    command->search.table_shape.most_rows = rows;
    return set_own_report(command, OPTION_TALLY);
}

static bool set_max_count(struct command *command, const char *text)
{
    int64_t number;
    if (!read_number(text, &number))
        return complain(command, "invalid max count");
    command->has_max_count = true;
    command->search.max_count = number < 0 || number == INT64_MAX ? NO_MAX_COUNT : (uint64_t)number;
    return true;
}

/* As in GNU grep, a value that is not known asks for help. */
static void set_color(struct command *command, const char *value)
{
    static const char *const spellings[][3] = {
        [WHEN_ALWAYS] = {"always", "yes", "force"},
        [WHEN_NEVER] = {"never", "no", "none"},
        [WHEN_AUTO] = {"auto", "tty", "if-tty"},
    };
    for (enum occasion when = WHEN_ALWAYS; when <= WHEN_AUTO; when++)
        for (size_t i = 0; i < 3; i++)
            if (!strcasecmp(value ? value : "auto", spellings[when][i])) {
                command->color = when;
                return;
            }
    command->help = true;
}

static void set_binary_files(struct command *command, bool as_text, bool skip)
{
    command->search.reader.as_text = as_text;
    command->search.skip_binary = skip;
}

static bool set_directories(struct command *command, const struct given_option *given)
{
    int choice = option_choice(given->spec, given->value, true);
    if (choice < 0) {
        const char *quotes[2];
        help_quotes(quotes);
        complain(command, "%s argument %s%s%s for %s--directories%s",
                 choice == CHOICE_AMBIGUOUS ? "ambiguous" : "invalid", quotes[0], given->value,
                 quotes[1], quotes[0], quotes[1]);
        help_choices(given->spec, quotes);
        return help_usage(command->program);
    }
    command->search.walk.directories = (enum directory_action)choice;
    return true;
}

static bool exclude_from(struct command *command, const char *name)
{
    struct text_file file;
    struct error error;
    if (!text_file_read(&file, name, &(struct source_options){.raw = true}, &error))
        return complain(command, "%s: %s", name, error.message);
    bool added = true;
    for (size_t at = 0; added && at < file.size;) {
        const char *line = (const char *)file.text + at;
        size_t size = text_file_line(&file, &at);
        while (size && strchr(" \t\v\f\r", line[size - 1]))
            size--;
        added = !size || globs_add(&command->search.walk.file_rules, line, size, false);
    }
    free(file.text);
    return enough_memory(command, added);
}

static bool exclude_directory(struct command *command, const char *glob)
{
    size_t size = strlen(glob);
    while (size > 1 && glob[size - 1] == '/')
        size--;
    return enough_memory(command,
                         globs_add(&command->search.walk.directory_rules, glob, size, false));
}

/* The options that do no more than set a flag. */
static bool *flag_of(struct command *command, int key)
{
    struct search_options *search = &command->search;
    const struct {
        int key;
        bool *flag;
    } flags[] = {
        {'i', &command->match.dialect.ignore_case},
        {'y', &command->match.dialect.ignore_case},
        {'w', &command->match.dialect.whole_words},
        {'x', &command->match.dialect.whole_lines},
        {'v', &search->invert},
        {'c', &command->count},
        {'q', &command->search.quiet},
        {'o', &search->style.only_matching},
        {'n', &search->style.numbers},
        {'b', &search->style.offsets},
        {OPTION_WHICH, &search->style.which},
        {'T', &search->style.initial_tab},
        {'Z', &search->style.null_after_name},
        {OPTION_LINE_BUFFERED, &search->line_buffered},
        {'U', &search->reader.source.raw},
        {'z', &search->reader.source.null_data},
        {OPTION_STRIP_ANSI, &search->reader.source.strip_ansi},
        {OPTION_PASSTHRU, &search->passthru},
        {OPTION_MERGE, &search->merge},
        {OPTION_FOLLOW, &search->follow},
        {OPTION_STATS, &command->stats},
        {'s', &search->no_messages},
        {'V', &command->version},
        {OPTION_HELP, &command->help},
    };
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
        if (flags[i].key == key)
            return flags[i].flag;
    return NULL;
}

static bool apply_pattern_option(struct command *command, const struct given_option *given)
{
    switch (given->spec->key) {
    case 'E':
        return set_syntax(command, SYNTAX_EXTENDED);
    case 'F':
        return set_syntax(command, SYNTAX_FIXED);
    case 'G':
        return set_syntax(command, SYNTAX_BASIC);
    case 'P':
        return set_syntax(command, SYNTAX_PERL);
    case 'X':
        return set_syntax(command, SYNTAX_AUGMENTED);
    case 'e':
    case 'f':
        return add_patterns(command, ROLE_MAIN, given->value, given->spec->key == 'f');
    case OPTION_AND:
        return add_patterns(command, ROLE_AND, given->value, false);
    case OPTION_NOT:
        return add_patterns(command, ROLE_NOT, given->value, false);
    case OPTION_RECORD_START:
        return add_patterns(command, ROLE_RECORD_START, given->value, false);
    case 'm':
        return set_max_count(command, given->value);
    default:
        assert(given->spec->key == OPTION_NO_IGNORE_CASE);
        command->match.dialect.ignore_case = false;
        return true;
    }
}

static bool apply_output_option(struct command *command, const struct given_option *given)
{
    struct style *style = &command->search.style;
    int key = given->spec->key;
    switch (key) {
    case 'l':
    case 'L':
        command->listing = key;
        return true;
    case 'H':
    case 'h':
        command->name_option = key;
        return true;
    case OPTION_EXCERPT:
        style->excerpts = true;
        return read_count(command, given, 0, &style->excerpt_size);
    case OPTION_REPLACE:
        command->replacement_text = given->value;
        command->replacement_count++;
        return true;
    case OPTION_LABEL:
        command->search.stdin_name = given->value;
        return true;
    case OPTION_COLOR:
        set_color(command, given->value);
        return true;
    case 'A':
        return read_context(command, given->value, &command->after);
    case 'B':
        return read_context(command, given->value, &command->before);
    case 'C':
        return read_context(command, given->value, &command->around);
    case OPTION_GROUP_SEPARATOR:
    case OPTION_NO_GROUP_SEPARATOR:
        style->group_separator = given->value;
        return true;
    case OPTION_TALLY:
        return set_tally(command, given);
    case OPTION_MIN_COUNT:
        return read_count(command, given, 0, &command->min_count);
    case OPTION_MEASURE:
        return fields_read_option(command, given);
    default: /* --total, --count-each and --json */
        return set_own_report(command, key);
    }
}

static bool apply_time_option(struct command *command, const struct given_option *given)
{
    struct time_arguments *times = &command->times;
    size_t count = 0;
    switch (given->spec->key) {
    case OPTION_SINCE:
        times->since = given->value;
        return true;
    case OPTION_UNTIL:
        times->until = given->value;
        return true;
    case OPTION_SORTED:
        times->slack = given->value ? given->value : "5m";
        return true;
    case OPTION_TIME_FORMAT:
        times->format = given->value;
        return true;
    case OPTION_TIME_FIELD:
        times->field = given->value;
        return true;
    case OPTION_YEAR:
        times->year = given->value;
        return true;
    case OPTION_COUNT_BY:
        times->step = given->value;
        return set_own_report(command, OPTION_COUNT_BY);
    case OPTION_RESUME:
        command->search.resume = given->value;
        return true;
    default:
        assert(given->spec->key == OPTION_TAIL);
        if (!read_count(command, given, 0, &count))
            return false;
        command->search.tail = count;
        return true;
    }
}

static bool apply_input_option(struct command *command, const struct given_option *given)
{
    struct walk_options *walk = &command->search.walk;
    const char *value = given->value;
    int key = given->spec->key;
    int choice = given->spec->choices ? option_choice(given->spec, value, false) : 0;
    switch (key) {
    case 'r':
    case 'R':
        walk->follow_links |= key == 'R';
        walk->directories = DIRECTORIES_RECURSE;
        return true;
    case OPTION_INCLUDE:
    case OPTION_EXCLUDE:
        return enough_memory(
            command, globs_add(&walk->file_rules, value, strlen(value), key == OPTION_INCLUDE));
    case OPTION_EXCLUDE_FROM:
        return exclude_from(command, value);
    case OPTION_EXCLUDE_DIR:
        return exclude_directory(command, value);
    case 'd':
        return set_directories(command, given);
    case 'D':
        walk->devices = choice ? DEVICES_SKIP : DEVICES_READ;
        return choice >= 0 || complain(command, "unknown devices method");
    case OPTION_BINARY_FILES:
        set_binary_files(command, choice == 1, choice == 2);
        return choice >= 0 || complain(command, "unknown binary-files type");
    case OPTION_ENCODING:
        command->search.reader.source.encoding = value;
        return true;
    case OPTION_MAX_LINE_SIZE:
        return read_size(command, given, &command->search.reader.max_line_size);
    default:
        assert(key == 'a' || key == 'I');
        set_binary_files(command, key == 'a', key == 'I');
        return true;
    }
}

static bool apply_engine_option(struct command *command, const struct given_option *given)
{
    int choice = 0;
    if (given->spec->choices && !read_choice(command, given, &choice))
        return false;
    switch (given->spec->key) {
    case 'j':
        return read_count(command, given, 1, &command->search.threads);
    case OPTION_CACHE_SIZE:
        if (!read_size(command, given, &command->match.cache_size))
            return false;
        command->match.cache_size += !command->match.cache_size; /* 0 stands for the default */
        return true;
    case OPTION_ENGINE:
        command->match.engine = (enum engine)choice;
        return true;
    case OPTION_EXPLAIN:
        command->explain = (enum explain_form)(FORM_PLAN + choice);
        return true;
    case OPTION_PROGRESS:
        command->search.progress = choice == WHEN_ALWAYS  ? PROGRESS_ALWAYS
                                   : choice == WHEN_NEVER ? PROGRESS_NEVER
                                                          : PROGRESS_AUTO;
        return true;
    default:
        assert(given->spec->key == 'u');
        complain(command, "warning: --unix-byte-offsets (-u) is obsolete");
        return true;
    }
}

static bool apply(struct command *command, const struct given_option *given)
{
    command->uses_ours |= given->spec->origin != FROM_GNU_GREP;
    command->reads_log |= given->spec->group == GROUP_TIME || given->spec->group == GROUP_END;
    bool *flag = flag_of(command, given->spec->key);
    if (flag) {
        *flag = true;
        return true;
    }
    switch (given->spec->group) {
    case GROUP_PATTERNS:
    case GROUP_SELECTION:
        return apply_pattern_option(command, given);
    case GROUP_FIELDS:
        return fields_read_option(command, given);
    case GROUP_TIME:
    case GROUP_END:
        return apply_time_option(command, given);
    case GROUP_EXTRACTION:
    case GROUP_REPORTS:
    case GROUP_LINES:
    case GROUP_CONTEXT:
        return apply_output_option(command, given);
    case GROUP_INPUTS:
        return apply_input_option(command, given);
    default:
        return apply_engine_option(command, given);
    }
}

static void set_defaults(struct command *command, const char *path)
{
    static const struct {
        const char *name;
        enum syntax syntax;
    } gnu_names[] = {{"grep", SYNTAX_BASIC}, {"egrep", SYNTAX_EXTENDED}, {"fgrep", SYNTAX_FIXED}};
    *command = (struct command){
        .program = "bsgrep",
        .match = {.tuning = tuning_default()},
        .search = {.max_count = NO_MAX_COUNT,
                   .tail = NO_TAIL,
                   .reader.max_line_size = 1 << 30,
                   .walk.devices = DEVICES_READ_OPERANDS,
                   .style.group_separator = "--"},
        .color = WHEN_NEVER,
        .before = NOT_GIVEN,
        .after = NOT_GIVEN,
        .around = NOT_GIVEN,
    };
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; i < sizeof gnu_names / sizeof *gnu_names; i++)
        if (!strcmp(slash ? slash + 1 : path, gnu_names[i].name)) {
            command->program = gnu_names[i].name;
            command->as_gnu = command->match.dialect.gnu_only = true;
            command->match.dialect.syntax = gnu_names[i].syntax;
            command->search.reader.source.raw = true;
            command->search.progress = PROGRESS_NEVER;
        }
}

/* The first operand is the patterns, unless an option gave them or named a field. */
static bool take_operands(struct command *command, char **operands, size_t count)
{
    bool has_main = false;
    for (size_t i = 0; i < command->patterns.count; i++)
        has_main |= command->patterns.items[i].role == ROLE_MAIN;
    command->search.lacks_pattern = !has_main && fields_are_named(command);
    if (command->search.lacks_pattern && !add_patterns(command, ROLE_MAIN, "", false))
        return false;
    has_main |= command->search.lacks_pattern;
    if (!has_main && !count)
        return help_usage(command->program);
    command->search.walk.operands = operands + !has_main;
    command->search.walk.operand_count = count - !has_main;
    if (has_main)
        return true;
    command->pattern_operand = *operands;
    command->lacks_files = count == 1;
    /* As in GNU grep, a backslash may shield a leading dash from the option parser. */
    bool shielded = command->match.dialect.syntax != SYNTAX_FIXED && !strncmp(*operands, "\\-", 2);
    return add_patterns(command, ROLE_MAIN, *operands + shielded, false);
}

bool command_parse(struct command *command, int argc, char **argv)
{
    set_defaults(command, argc ? argv[0] : "");
    if (!argc)
        return help_usage(command->program);
    struct option_reader reader;
    bool good = enough_memory(command, option_reader_start(&reader, command->program, argc, argv));
    struct given_option given;
    while (good && option_reader_next(&reader, &given))
        good = given.spec ? apply(command, &given) : suggest_option(command, &reader);
    size_t first = option_reader_end(&reader);
    if (!good || command->help || command->version)
        return good;
    return take_operands(command, argv + first, (size_t)argc - first);
}

void command_free(struct command *command)
{
    free(command->patterns.items);
    free(command->groups.items);
    fields_free(command);
    free(command->search.plan.conditions.items);
    free(command->search.time.format);
    free(command->search.time.field.name);
    template_free(&command->replacement);
    globs_free(&command->search.walk.file_rules);
    globs_free(&command->search.walk.directory_rules);
}
