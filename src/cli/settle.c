/* Works out what the options mean together. */
#include <stdlib.h>
#include <unistd.h>

#include "base/os/cores.h"
#include "cli/command.h"
#include "cli/locale.h"
#include "cli/options.h"

static bool check_conflicts(const struct command *command)
{
    int own = command->own_report;
    if (own && command->listing)
        return refuse_pair(command, own, command->listing);
    if (command->count && (own == OPTION_TALLY || own == OPTION_JSON))
        return refuse_pair(command, own, 'c');
    if (command->search.invert && (own == OPTION_TALLY || own == OPTION_COUNT_EACH))
        return refuse_pair(command, own, 'v');
    if (command->search.invert && command->search.style.which)
        return refuse_pair(command, OPTION_WHICH, 'v');
    return true;
}

static enum report choose_report(const struct command *command, bool discarded)
{
    if (command->search.quiet)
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
        return REPORT_TALLY;
    case OPTION_COUNT_EACH:
        return REPORT_COUNT_EACH;
    case OPTION_COUNT_BY:
        return REPORT_COUNT_BY;
    case OPTION_TOTAL:
        return REPORT_TOTAL;
    default:
        return command->count ? REPORT_COUNT : REPORT_LINES;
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
                           search->report == REPORT_LINES;
    return true;
}

static bool settle_replacement(struct command *command)
{
    struct template *template = &command->replacement;
    if (!command->replacement_text)
        return true;
    if (!template_parse(template, command->replacement_text) ||
        !VECTOR_RESERVE(&command->groups, template->groups.count))
        return complain(command, "memory exhausted");
    for (size_t i = 0; i < template->groups.count; i++) {
        struct template_group group = template->groups.items[i];
        command->groups.items[i] = (struct group_name){group.name, group.size, group.number};
    }
    command->match.groups = command->groups.items;
    command->match.group_count = template->groups.count;
    command->search.style.replacement = template;
    return true;
}

static void settle_lines(struct command *command)
{
    struct search_options *search = &command->search;
    int64_t before = command->before == NOT_GIVEN ? command->around : command->before;
    int64_t after = command->after == NOT_GIVEN ? command->around : command->after;
    search->context = prints_lines(search) && (before >= 0 || after >= 0);
    search->before = search->context && before > 0 ? (uint64_t)before : 0;
    search->after = search->context && after > 0 ? (uint64_t)after : 0;
    search->style.inverted = search->invert;
    if (search->report == REPORT_JSON) {
        search->style.numbers = search->style.offsets = true;
        search->style.group_separator = NULL;
    }
    search->style.numbers &= prints_lines(search);
    search->merge &= prints_lines(search);
    unsigned needs = plan_needs_of_options(search);
    command->match.wants_spans = needs & NEED_SPANS;
    search->reader.keeps_binary_lines = command->own_report == OPTION_JSON;
    command->match.wants_empty = command->own_report == OPTION_JSON;
    command->match.dialect.prints_only_matches =
        search->report == REPORT_TALLY ||
        (search->report == REPORT_LINES && search->style.only_matching);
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
    source->checks_ansi = !source->strip_ansi && !source->raw && !search->no_messages &&
                          !search->invert && !command->search.quiet && isatty(STDERR_FILENO);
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
    command->match.wants_stats = command->stats;
    if (!check_conflicts(command))
        return false;
    settle_output(command);
    if (!settle_text(command) || !settle_replacement(command))
        return false;
    settle_inputs(command);
    if (!command_settle_time(command))
        return false;
    settle_lines(command);
    return true;
}
