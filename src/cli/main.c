#include <errno.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/os/heap.h"
#include "cli/advice/slips.h"
#include "cli/command.h"
#include "cli/help.h"
#include "cli/patterns/fields.h"
#include "cli/patterns/patterns.h"
#include "cli/process.h"
#include "cli/stats.h"

/* Where GNU grep sees at once that no line can be selected, it opens no input and prints nothing.
 */
static bool selects_nothing(const struct command *command, const struct patterns *patterns)
{
    const struct search_options *search = &command->search;
    const struct dialect *dialect = &command->match.dialect;
    if (search->report == REPORT_FILES_WITHOUT || command->own_report || command->stats ||
        search->passthru || command->explain)
        return false;
    if (!search->max_count)
        return true;
    if (patterns->query.terms.count > 1 || search->where.count)
        return false;
    if (!patterns->list.count)
        return !search->invert;
    bool all_empty = search->invert && !dialect->whole_lines && !dialect->whole_words;
    for (size_t i = 0; all_empty && i < patterns->list.count; i++)
        all_empty = !patterns->list.items[i].size;
    return all_empty;
}

/* Whether it is one short pattern in one small file. */
static bool is_small(const struct command *command)
{
    enum { SHORT_PATTERN = 256, SMALL_FILE = 128 << 10 };
    const struct pattern_argument *pattern = command->patterns.items;
    const struct walk_options *walk = &command->search.walk;
    struct stat status;
    return command->patterns.count == 1 && !pattern->is_file &&
           strlen(pattern->text) < SHORT_PATTERN && walk->operand_count == 1 &&
           !stat(walk->operands[0], &status) && S_ISREG(status.st_mode) &&
           status.st_size < SMALL_FILE;
}

static int run_patterns(struct command *command, struct patterns *patterns)
{
    uint64_t start = command->stats ? clock_milliseconds() : 0;
    struct search_options *search = &command->search;
    if (!is_small(command))
        heap_use_huge_pages();
    if (!patterns_load(patterns, command))
        return EXIT_TROUBLE;
    if (command->explain > FORM_PLAN)
        return patterns_explain(patterns, command) ? EXIT_SELECTED : EXIT_TROUBLE;
    if (selects_nothing(command, patterns))
        return EXIT_NONE_SELECTED;
    if (!patterns_compile(patterns, command) || !fields_compile(command))
        return EXIT_TROUBLE;
    if (!plan_make(search, &patterns->query)) {
        complain(command, "memory exhausted");
        return EXIT_TROUBLE;
    }
    slips_check(command, patterns);
    if (command->explain) {
        patterns_explain_plan(patterns);
        plan_explain(search, stdout);
        return EXIT_SELECTED;
    }
    search->suggest_encoding = !search->reader.source.encoding && !search->reader.source.raw &&
                               !search->no_messages && !search->invert &&
                               patterns_go_beyond_ascii(patterns, command);
    search->reader.source.keeps_nul = patterns->query.kept & EDGE_NUL;
    search->reader.source.keeps_bom = patterns->query.kept & EDGE_BOM;
    /* Stamps are learnt from the first block, and a report that only counts loses nothing by
       waiting for it. */
    search->reader.source.awaits_block = search_needs(search, NEED_STAMPS) &&
                                         search_needs(search, NEED_COUNT) &&
                                         !search_needs(search, NEED_PRINTED | NEED_LIMIT) &&
                                         !search->follow && !search->quiet && !search->time.sorted;
    search->reader.ignores_boms = search_may(search, SHORTCUT_KEEP_BOMS);
    struct search_result result = search_run(search, &patterns->query);
    if (!result.selected) {
        slips_check_empty_result(command, patterns);
        command_warn_of_year(command, &result.stats.stamps);
    }
    if (command->stats)
        stats_print(&result, query_has_records(&patterns->query), atomic_load(&command->ran),
                    (double)(clock_milliseconds() - start) / 1000, stderr);
    if (result.trouble && !(command->search.quiet && result.succeeded))
        return EXIT_TROUBLE;
    return result.succeeded ? EXIT_SELECTED : EXIT_NONE_SELECTED;
}

static int run(struct command *command)
{
    if (command->version || command->help) {
        (command->version ? help_version : help_print)(command->program);
        return EXIT_SELECTED;
    }
    struct patterns patterns = {0};
    int status = command_settle(command) ? run_patterns(command, &patterns) : EXIT_TROUBLE;
    patterns_free(&patterns);
    return status;
}

/* Some file systems report a failed write only at close. EBADF means that nothing was written. */
static bool close_output(const struct command *command)
{
    bool written = !fflush(stdout) && !ferror(stdout) && (!close(STDOUT_FILENO) || errno == EBADF);
    if (!written && errno != EPIPE)
        complain(command, "write error: %s", strerror(errno));
    return written;
}

int main(int argc, char **argv)
{
    /* Each message then goes out in one write. */
    static char messages[BUFSIZ];
    (void)setvbuf(stderr, messages, _IOLBF, sizeof messages);
    process_start();
    struct command command;
    int status = command_parse(&command, argc, argv) ? run(&command) : EXIT_TROUBLE;
    if (!close_output(&command))
        status = EXIT_TROUBLE;
    command_free(&command);
    return status;
}
