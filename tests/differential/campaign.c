#include "campaign.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "check.h"

enum { POLL_MICROSECONDS = 20000, PROGRESS_MILLISECONDS = 250, GRACE_MILLISECONDS = 500 };

#define NO_CASE UINT64_MAX

/* In memory that the workers share with the supervisor. */
struct board {
    _Atomic uint64_t taken, passed, unjudged, checks, selected, unwitnessed, searched, commands;
    _Atomic bool stop;
    _Atomic uint64_t running[MOST_JOBS];
};

struct supervisor {
    const struct campaign *campaign;
    struct board *board;
    pid_t workers[MOST_JOBS];
    uint64_t started, failed;
    bool shows_progress;
};

static bool is_late(const struct supervisor *supervisor, uint64_t grace)
{
    uint64_t spent = clock_milliseconds() - supervisor->started;
    return spent >= grace && (spent - grace) / 1000 >= supervisor->campaign->seconds;
}

/* Ends at the first failure, and leaves its number on the board. */
static int work(const struct supervisor *supervisor, size_t job)
{
    const struct campaign *campaign = supervisor->campaign;
    struct board *board = supervisor->board;
    pid_t parent = getppid();
    for (uint64_t index; !board->stop && !is_late(supervisor, 0) && getppid() == parent &&
                         (index = board->taken++) < campaign->cases;) {
        struct tally tally = {0};
        board->running[job] = campaign->first + index;
        enum outcome outcome = check_case(&campaign->scope, campaign->first + index, &tally);
        if (outcome == OUTCOME_FAILED)
            return EXIT_FAILURE;
        board->running[job] = NO_CASE;
        ++*(outcome == OUTCOME_PASSED ? &board->passed : &board->unjudged);
        board->checks += tally.checks;
        board->selected += tally.selected;
        board->unwitnessed += tally.unwitnessed;
        board->searched += tally.searched;
        board->commands += tally.commands;
    }
    return EXIT_SUCCESS;
}

static void hire(struct supervisor *supervisor, size_t job)
{
    supervisor->board->running[job] = NO_CASE;
    fflush(stdout);
    supervisor->workers[job] = fork();
    if (supervisor->workers[job] < 0)
        die("cannot start a worker: %s", strerror(errno));
    if (supervisor->workers[job] == 0)
        exit(work(supervisor, job));
}

static double seconds_spent(const struct supervisor *supervisor)
{
    return (double)(clock_milliseconds() + 1 - supervisor->started) / 1000;
}

static void erase_progress(const struct supervisor *supervisor)
{
    if (supervisor->shows_progress)
        fputs("\r\033[K", stderr);
}

static void show_progress(const struct supervisor *supervisor)
{
    const struct board *board = supervisor->board;
    double seconds = seconds_spent(supervisor);
    erase_progress(supervisor);
    if (supervisor->shows_progress)
        fprintf(stderr,
                "%.0f s: %" PRIu64 " cases, %" PRIu64 " checks (%.0f/s), %" PRIu64 " failed",
                seconds, board->passed, board->checks, (double)board->checks / seconds,
                supervisor->failed);
}

static void print_replay(const char *title, const struct scope *scope, uint64_t number)
{
    printf("%s: --replay=%" PRIu64 ":%" PRIu64 "%s%s", title, scope->seed, number,
           scope->enumerate ? " --enumerate" : "", scope->brief ? " --brief" : "");
    if (strcmp(scope->syntaxes, scope_default_syntaxes(scope)) != 0)
        printf(" --syntax=%s", scope->syntaxes);
    if (scope->shape != SHAPE_ANY)
        printf(" --shape=%s", shape_names[scope->shape]);
    if (scope->lines)
        printf(" --lines=%" PRIu32, scope->lines);
    printf("\n");
}

static void report_failure(struct supervisor *supervisor, uint64_t number)
{
    const struct scope *scope = &supervisor->campaign->scope;
    if (supervisor->failed >= supervisor->campaign->failures)
        return;
    if (++supervisor->failed == supervisor->campaign->failures)
        supervisor->board->stop = true;
    erase_progress(supervisor);
    if (number == NO_CASE) {
        printf("FAIL: a worker ended badly after its last case\n");
        return;
    }
    print_replay("FAIL", scope, number);
    if (check_and_report(scope, number))
        printf("  It passed when it was run again.\n");
}

/* A case that outlasts the run has neither passed nor failed. It is named, since it may hang. */
static void cut_short(struct supervisor *supervisor, size_t job)
{
    kill(supervisor->workers[job], SIGKILL);
    waitpid(supervisor->workers[job], NULL, 0);
    supervisor->workers[job] = 0;
    if (supervisor->board->running[job] == NO_CASE)
        return;
    supervisor->board->unjudged++;
    erase_progress(supervisor);
    print_replay("cut short", &supervisor->campaign->scope, supervisor->board->running[job]);
}

/* Whether the worker, or one in its place, is still at work. */
static bool attend(struct supervisor *supervisor, size_t job)
{
    int status;
    if (!supervisor->workers[job])
        return false;
    if (waitpid(supervisor->workers[job], &status, WNOHANG) == 0) {
        if (is_late(supervisor, GRACE_MILLISECONDS) && supervisor->board->running[job] != NO_CASE)
            cut_short(supervisor, job);
        return supervisor->workers[job];
    }
    supervisor->workers[job] = 0;
    if (!status)
        return false;
    uint64_t number = supervisor->board->running[job];
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_UNJUDGED)
        supervisor->board->unjudged++;
    else
        report_failure(supervisor, number);
    if (number != NO_CASE)
        hire(supervisor, job);
    return supervisor->workers[job];
}

static void print_summary(const struct supervisor *supervisor)
{
    const struct board *board = supervisor->board;
    double seconds = seconds_spent(supervisor);
    double checks = (double)board->checks;
    double percent = board->checks ? 100 / checks : 0;
    erase_progress(supervisor);
    printf("seed %" PRIu64 ": %" PRIu64 " checks in %.1f s, %.0f a second\n",
           supervisor->campaign->scope.seed, board->checks, seconds, checks / seconds);
    printf(
        "  %.0f%% on lines that match, %.1f%% judged by the plain engine for want of an oracle\n",
        percent * (double)board->selected, percent * (double)board->unwitnessed);
    printf("  %" PRIu64 " MiB searched, %" PRIu64 " commands run, %" PRIu64
           " cases left unjudged\n",
           board->searched >> 20, board->commands, board->unjudged);
    printf("%" PRIu64 " passed, %" PRIu64 " failed\n", board->passed, supervisor->failed);
}

bool campaign_run(const struct campaign *campaign)
{
    struct board *board =
        mmap(NULL, sizeof *board, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (board == MAP_FAILED)
        die("cannot share memory with the workers: %s", strerror(errno));
    struct supervisor supervisor = {.campaign = campaign,
                                    .board = board,
                                    .started = clock_milliseconds(),
                                    .shows_progress = isatty(STDERR_FILENO)};
    for (size_t job = 0; job < campaign->jobs; job++)
        hire(&supervisor, job);
    uint64_t shown = supervisor.started;
    for (bool busy = true; busy;) {
        usleep(POLL_MICROSECONDS);
        if (clock_milliseconds() >= shown + PROGRESS_MILLISECONDS) {
            show_progress(&supervisor);
            shown = clock_milliseconds();
        }
        busy = false;
        for (size_t job = 0; job < campaign->jobs; job++)
            busy |= attend(&supervisor, job);
    }
    print_summary(&supervisor);
    bool passed = board->passed && !supervisor.failed;
    munmap(board, sizeof *board);
    return passed;
}
