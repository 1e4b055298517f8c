/* Works out what the options mean together. */
#include <stdlib.h>
#include <unistd.h>

#include "base/os/files.h"
#include "cli/command.h"
#include "cli/locale.h"
#include "cli/patterns/fields.h"

static bool check_conflicts(const struct command *command)
{
    int own = command->own_report;
    if (own && command->listing)
        return refuse_pair(command, own, command->listing);
    if (command->count && (own == OPTION_TALLY || own == OPTION_JSON))
        return refuse_pair(command, own, 'c');
    if (command->search.invert &&
        ((own == OPTION_TALLY && !command->search.fields.count) || own == OPTION_COUNT_EACH))
        return refuse_pair(command, own, 'v');
    if (command->search.invert && command->search.style.which)
        return refuse_pair(command, OPTION_WHICH, 'v');
    return true;
}

static bool is_grouped(const struct command *command)
{
    int own = command->own_report;
    return own == OPTION_TALLY || own == OPTION_COUNT_EACH || own == OPTION_COUNT_BY;
}

static enum report choose_report(const struct command *command, bool discarded)
{
    if (command->search.quiet && !(is_grouped(command) && command->min_count))
        return command->own_report == OPTION_JSON ? REPORT_JSON_SUMMARY : REPORT_QUIET;
    /* With an option that GNU grep lacks, the whole input is searched, since it may still cause a
     * message. */
    if (discarded && !command->uses_ours)
        return REPORT_DISCARDED;
    if (command->listing)
        return command->listing == 'l' ? REPORT_FILES_WITH : REPORT_FILES_WITHOUT;
    switch (command->own_report) {
    case OPTION_JSON:
        return REPORT_JSON;
    case OPTION_TALLY:
    case OPTION_COUNT_EACH:
    case OPTION_COUNT_BY:
    case OPTION_MEASURE:
        return REPORT_TABLE;
    case OPTION_TOTAL:
        return REPORT_TOTAL;
    default:
        return command->count                 ? REPORT_COUNT
               : command->search.fields.count ? REPORT_FIELDS
                                              : REPORT_LINES;
    }
}

static bool prints_lines(const struct search_options *search)
{
    return plan_needs_of_options(search) & NEED_PRINTED;
}

static bool is_null_device(const struct stat *status)
{
    struct stat null;
    return !stat("/dev/null", &null) && null.st_ino == status->st_ino &&
           null.st_dev == status->st_dev;
}

static void settle_colors(struct command *command, bool terminal)
{
    const char *type = getenv("TERM");
    if (command->color == WHEN_NEVER ||
        (command->color == WHEN_AUTO && !(terminal && type && strcmp(type, "dumb") != 0)))
        return;
    const char *legacy = getenv("GREP_COLOR");
    if (colors_init(&command->search.style.colors, legacy, getenv("GREP_COLORS")))
        complain(command, "warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'", legacy,
                 legacy);
}

static void settle_output(struct command *command)
{
    struct search_options *search = &command->search;
    if (fstat(STDOUT_FILENO, &command->output))
        command->output.st_mode = 0;
    bool device = S_ISCHR(command->output.st_mode);
    bool terminal = device && isatty(STDOUT_FILENO);
    search->report =
        choose_report(command, device && !terminal && is_null_device(&command->output));
    search->reader.prompt = search->line_buffered;
    search->line_buffered |= terminal;
    /* Printing lines into a file that is also an input would never end, so such an input is
     * refused. */
    if (S_ISREG(command->output.st_mode) && prints_lines(search) && search->max_count > 1)
        search->output = &command->output;
    settle_colors(command, terminal);
}

static bool settle_text(struct command *command)
{
    struct search_options *search = &command->search;
    struct source_options *source = &search->reader.source;
    struct locale locale = locale_adopt(search->walk.file_rules.rules.count ||
                                        search->walk.directory_rules.rules.count);
    command->shows_utf8 = locale.kind == LOCALE_UTF8;
    if (!source->encoding && locale.kind == LOCALE_OTHER_MULTIBYTE)
        source->encoding = locale.codeset;
    /* Input that is converted becomes UTF-8, so the patterns must too. */
    command->pattern_encoding = source->encoding ? locale.codeset : NULL;
    struct error error;
    if (source->encoding && !source_check_encoding(source->encoding, &error))
        return complain(command, "%s", error.message);
    bool bytes = locale.kind == LOCALE_BYTES && !command->pattern_encoding;
    enum encoding encoding = bytes         ? ENCODING_BYTES
                             : source->raw ? ENCODING_UTF8_STRICT
                                           : ENCODING_UTF8;
    uint8_t terminator = source->null_data ? '\0' : '\n';
    command->match.dialect.encoding = search->style.encoding = encoding;
    command->match.dialect.null_data = source->null_data;
    command->match.terminator = search->reader.terminator = search->style.terminator = terminator;
    command->match.crlf = search->style.crlf = !source->raw && !source->null_data;
    search->hide_invalid = encoding == ENCODING_UTF8_STRICT && !search->reader.as_text &&
                           search->report == REPORT_LINES && !search->passthru;
    return true;
}

static bool settle_groups(struct command *command)
{
    struct template *template = &command->replacement;
    if (!enough_memory(command, !command->replacement_text ||
                                    template_parse(template, command->replacement_text)) ||
        !fields_number_groups(command) ||
        !enough_memory(command, VECTOR_RESERVE(&command->groups, template->groups.count)))
        return false;
    for (size_t i = 0; i < template->groups.count; i++) {
        struct template_group group = template->groups.items[i];
        command->groups.items[i] = (struct group_name){group.name, group.size, group.number};
    }
    command->match.groups = command->groups.items;
    command->match.group_count = command->search.group_count = template->groups.count;
    command->search.style.replacement = command->replacement_text ? template : NULL;
    return true;
}

static bool settle_table(struct command *command)
{
    struct search_options *search = &command->search;
    struct table_shape *shape = &search->table_shape;
    int own = command->own_report;
    search->min_selected = command->min_count && !is_grouped(command) ? command->min_count : 1;
    search->selected_so_far =
        search->quiet && search->min_selected > 1 ? &command->selected_so_far : NULL;
    if (search->report != REPORT_TABLE)
        return true;
    search->hides_table = search->quiet;
    search->quiet = false;
    shape->step = search->time.step;
    shape->text = own == OPTION_TALLY        ? TEXT_FREE
                  : own == OPTION_COUNT_EACH ? TEXT_PATTERN
                                             : TEXT_NONE;
    shape->title = own == OPTION_COUNT_EACH ? "pattern" : search->fields.count ? "value" : "match";
    shape->min_count = is_grouped(command) ? command->min_count : 0;
    shape->terminator = own == OPTION_COUNT_EACH ? '\n' : search->style.terminator;
    if (own != OPTION_COUNT_EACH || shape->step || shape->measures.count)
        shape->columns = terminal_columns(STDOUT_FILENO);
    shape->utf8 = command->shows_utf8;
    search->table = table_new(shape);
    return enough_memory(command, search->table);
}

static bool names_group(const struct search_options *search)
{
    const struct field *field;
    for (size_t i = 0; (field = search_field(search, i)); i++)
        if (field->kind == FIELD_GROUP)
            return true;
    return false;
}

static void settle_lines(struct command *command)
{
    struct search_options *search = &command->search;
    int64_t before = command->before == NOT_GIVEN ? command->around : command->before;
    int64_t after = command->after == NOT_GIVEN ? command->around : command->after;
    search->context = prints_lines(search) && (before >= 0 || after >= 0);
    search->before = search->context && before > 0 ? (uint64_t)before : 0;
    search->after = search->context && after > 0 ? (uint64_t)after : 0;
    if (search->passthru && prints_lines(search)) {
        search->context = true;
        search->before = 0;
        search->after = UINT64_MAX;
        search->style.group_separator = NULL;
    }
    search->style.inverted = search->invert;
    if (search->report == REPORT_JSON) {
        search->style.numbers = search->style.offsets = true;
        search->style.group_separator = NULL;
    }
    search->style.numbers &= prints_lines(search);
    search->merge &= prints_lines(search);
    unsigned needs = plan_needs_of_options(search);
    command->match.wants_spans = needs & (NEED_SPANS | NEED_TESTED_MATCHES);
    search->reader.keeps_binary_lines = command->own_report == OPTION_JSON;
    command->match.wants_empty = command->own_report == OPTION_JSON;
    command->prints_only_matches =
        (search->table && search->rows_of_matches && !search_field(search, 0)) ||
        (search->table && search->style.replacement) ||
        (search->report == REPORT_LINES && search->style.only_matching);
    command->match.dialect.extent_matters = command->prints_only_matches || names_group(search) ||
                                            (search->style.replacement && prints_lines(search));
    command->match.wants_which = needs & NEED_WHICH;
}

static void settle_inputs(struct command *command)
{
    static char *const standard_input[] = {"-"};
    struct search_options *search = &command->search;
    struct walk_options *walk = &search->walk;
    search->show_names =
        command->name_option ? command->name_option == 'H' : walk->operand_count > 1;
    struct source_options *source = &search->reader.source;
    source->tuning = &search->reader.tuning;
    source->threads = search->threads;
    source->checks_ansi = !source->strip_ansi && !source->raw && !search->invert &&
                          !search->quiet && notice_is_wanted(search->notices, NOTICE_COLOR_CODES);
    search->show_inner_names = !command->name_option;
    if (!search->stdin_name)
        search->stdin_name = search->report == REPORT_JSON ? "<stdin>" : "(standard input)";
    if (walk->follow_links && walk->devices == DEVICES_READ_OPERANDS)
        walk->devices = DEVICES_READ;
    if (!walk->operand_count && walk->directories != DIRECTORIES_RECURSE) {
        walk->operands = standard_input;
        walk->operand_count = 1;
    }
}

bool command_settle(struct command *command)
{
    struct tuning *tuning = &command->match.tuning;
    const char *switches = getenv("BSGREP_TUNING");
    struct error error;
    if (switches && !tuning_parse(tuning, switches, &error))
        return complain(command, "%s", error.message);
    tuning->ran = command->stats ? &command->ran : NULL;
    command->search.reader.scan = scan_kernels(tuning->isa);
    command->search.reader.tuning = *tuning;
    command->search.program = command->notices.program = command->program;
    command->search.notices = &command->notices;
    command->notices.silent = command->as_gnu || command->search.no_messages;
    command->notices.to_terminal = !command->notices.silent && isatty(STDERR_FILENO);
    command->match.wants_stats = command->stats;
    if (!fields_check(command) || !check_conflicts(command))
        return false;
    settle_output(command);
    if (!settle_text(command) || !settle_groups(command))
        return false;
    settle_inputs(command);
    if (!command_settle_time(command) || !settle_table(command))
        return false;
    settle_lines(command);
    return true;
}
