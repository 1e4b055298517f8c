#include "search/search.h"

#include "search/run/logs/following.h"
#include "search/run/merge.h"
#include "search/run/pool.h"

static void expect_operands(struct progress *progress, const struct walk_options *walk)
{
    for (size_t i = 0; progress && i < walk->operand_count; i++) {
        struct stat status;
        const char *operand = walk->operands[i];
        if (!(strcmp(operand, "-") ? stat(operand, &status) : fstat(0, &status)))
            progress_expect(progress,
                            S_ISREG(status.st_mode) ? (uint64_t)status.st_size : PROGRESS_UNKNOWN);
    }
}

struct search_result search_run(const struct search_options *options, const struct query *query)
{
    struct search_result result = {.threads = 1};
    struct summary summary;
    struct searcher searcher;
    struct resume resume;
    bool has_logs = options->resume || options->follow;
    int stop_signal = 0;
    summary_start(&summary, options);
    expect_operands(summary.sink.progress, &options->walk);
    if (!searcher_init(&searcher, query, options) || summary.aborted) {
        summary_abort_for_memory(&summary);
        has_logs = false;
    } else if (!has_logs || resume_begin(&resume, &summary)) {
        if (options->follow)
            stop_signal = follow_run(&searcher, &summary);
        else if (options->merge)
            merge_run(&searcher, &summary);
        else
            result.threads = pool_run(&searcher, &summary, &result.stats);
        searcher_add_stats(&searcher, &result.stats);
    }
    summary_finish(&summary, &searcher.presenter.totals, query, result.threads);
    searcher_free(&searcher);
    if (has_logs)
        resume_end(&resume, &summary);
    if (stop_signal)
        (void)raise(stop_signal);
    result.succeeded = summary.succeeded;
    result.trouble = summary.trouble;
    result.inputs = summary.totals.searches;
    result.bytes = summary.totals.bytes_searched;
    result.selected = summary.totals.matched_lines;
    return result;
}
