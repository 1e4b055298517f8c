#include "check.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ask.h"

enum {
    BSGREP_MILLISECONDS = 60000,
    LONGEST_INLINE_INPUT = 2000,
    SHOWN_LINES = 8,
    SHOWN_BYTES = 300
};

/* What a child process does with a case. */
enum errand { JUST_CHECK, PRINT_COMMAND, PRINT_MISTAKE };

static void print_input(const struct exam *exam, const struct setup *setup, bytes *out)
{
    const struct trial *trial = exam->trial;
    bool piped = !setup->by_command || setup->piped;
    char name[64];
    snprintf(name, sizeof name, "fuzz-%" PRIu64 "-%" PRIu64 ".txt", trial->scope->seed,
             trial->number);
    if (exam->input.count <= LONGEST_INLINE_INPUT) {
        command_spell_printf(out, exam->input.items, exam->input.count);
        bytes_format(out, piped ? " | " : " >%s; <%s ", name, name);
        return;
    }
    FILE *file = fopen(name, "wb");
    if (!file || fwrite(exam->input.items, exam->input.count, 1, file) != 1 || fclose(file))
        die("cannot write %s: %s", name, strerror(errno));
    bytes_format(out, piped ? "cat %s | " : "<%s ", name);
}

/* The command line has no words for how the scanner was called. */
static void print_calls(const struct trial *trial, const struct setup *setup)
{
    static const char *const calls[] = {"mark", "narrow", "spans", "groups", "which", "feed_line"};
    printf("  in process:");
    for (enum question question = 0; question <= ASK_PIECES; question++)
        if (setup_asks(setup, question))
            printf(" scanner_%s", calls[question]);
    if (trial->keeps_edges)
        printf(", with NULs and CRs kept");
    if (setup->blocks > 1)
        printf(", in about %u blocks", setup->blocks);
    if (setup->sparsity > 1)
        printf(", on one line in %u", setup->sparsity);
    printf("%s%s%s\n", setup->wants_empty ? ", with empty matches" : "",
           setup->litter ? ", with litter in the padding" : "",
           setup->hides_ascii ? ", with block.ascii false" : "");
}

static void print_command(const struct exam *exam, const struct setup *setup,
                          enum question question)
{
    bytes line = {0};
    print_input(exam, setup, &line);
    command_spell(&line, exam, setup, question);
    printf("  %s%s\n", bytes_as_text(&line),
           setup->by_command && !setup->piped ? " /dev/stdin" : "");
    if (!setup->by_command)
        print_calls(exam->trial, setup);
    free(line.items);
}

static void print_output(const char *title, const bytes *output, size_t from, uint8_t terminator)
{
    printf("  %s:%s\n", title,
           from            ? " the same at first, and then"
           : output->count ? ""
                           : " nothing");
    for (size_t lines = 0; from < output->count && lines < SHOWN_LINES; lines++, from++) {
        printf("    ");
        for (size_t start = from; from < output->count && output->items[from] != terminator;
             from++) {
            uint8_t byte = output->items[from];
            if (from - start < SHOWN_BYTES)
                printf(byte < ' ' ? "\\%03o" : "%c", byte);
            else if (from - start == SHOWN_BYTES)
                printf("...");
        }
        printf("\n");
    }
    if (from < output->count)
        printf("    ...\n");
}

static void print_mistake(const struct mistake *mistake, uint8_t terminator)
{
    const bytes *expected = &mistake->expected;
    const bytes *actual = &mistake->actual;
    size_t from = 0;
    for (size_t at = 0, lines = 0;
         at < expected->count && at < actual->count && expected->items[at] == actual->items[at];
         at++)
        if (expected->items[at] == terminator && ++lines >= SHOWN_LINES / 2)
            from = at + 1;
    print_output("expected", expected, from, terminator);
    print_output("actual", actual, from, terminator);
}

static void count_checks(const struct exam *exam, const struct setup *setup, struct tally *tally)
{
    for (size_t i = 0; i < exam->trial->line_count; i++) {
        const struct verdict *verdict = &exam->verdicts[i];
        tally->checks += verdict->known;
        tally->selected += verdict->known && verdict->patterns.count;
        tally->unwitnessed += verdict->known && verdict->unwitnessed;
    }
    tally->searched += exam->input.count;
    tally->commands += setup->by_command;
}

static bool passes(const struct exam *exam, const struct setup *setup, enum errand errand,
                   struct tally *tally)
{
    if (errand == PRINT_COMMAND) {
        print_command(exam, setup, (enum question)bits_lowest(setup->questions));
        return true;
    }
    if (setup->by_command && !command_can_take(exam, setup))
        return true;
    struct mistake mistake = {0};
    bool right = (setup->by_command ? ask_command : ask_matcher)(exam, setup, &mistake);
    count_checks(exam, setup, tally);
    if (!right && errand == PRINT_MISTAKE) {
        print_command(exam, setup, mistake.question);
        print_mistake(&mistake, exam->trial->terminator);
    }
    free(mistake.expected.items);
    free(mistake.actual.items);
    return right;
}

static void leave_unjudged(int signal)
{
    (void)signal;
    _exit(EXIT_UNJUDGED);
}

/* CPU time, so that a loaded machine changes nothing. The old timer stops before the handler goes.
 */
static void limit_time(uint32_t milliseconds, void (*handler)(int))
{
    struct timeval limit = {milliseconds / 1000, milliseconds % 1000 * 1000};
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    signal(SIGPROF, handler);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = limit}, NULL);
}

static enum outcome check_bsgrep(struct exam *exam, enum errand errand, struct tally *tally)
{
    const struct trial *trial = exam->trial;
    struct setup plain;
    bool plain_answers = ask_plain_engine(exam, &plain);
    exam_lay_out(exam);
    if (!exam->rows.count)
        return OUTCOME_UNJUDGED;
    if (!plain_answers && !passes(exam, &plain, errand, tally))
        return OUTCOME_FAILED;
    for (size_t i = 0; i < trial->setup_count; i++)
        if (!passes(exam, &trial->setups[i], errand, tally))
            return OUTCOME_FAILED;
    return OUTCOME_PASSED;
}

static enum outcome check(const struct trial *trial, enum errand errand, struct tally *tally)
{
    struct exam exam;
    limit_time(trial->scope->patience, leave_unjudged);
    bool judged = exam_set(&exam, trial);
    limit_time(BSGREP_MILLISECONDS, SIG_DFL);
    enum outcome outcome = judged ? check_bsgrep(&exam, errand, tally) : OUTCOME_UNJUDGED;
    exam_free(&exam);
    return outcome;
}

struct request {
    struct trial *trial;
    struct arena *arena;
    const struct scope *scope;
    uint64_t number;
};

static bool draw_requested(void *context)
{
    const struct request *request = context;
    trial_draw(request->trial, request->arena, request->scope, request->number);
    return true;
}

static void draw(struct request request)
{
    struct error error;
    if (!arena_try(request.arena, draw_requested, &request, &error))
        die("%s", error.message);
}

enum outcome check_case(const struct scope *scope, uint64_t number, struct tally *tally)
{
    struct arena arena = {0};
    struct trial trial;
    draw((struct request){&trial, &arena, scope, number});
    enum outcome outcome = check(&trial, JUST_CHECK, tally);
    arena_free(&arena);
    return outcome;
}

/* A child's exit status after a wrong answer. */
enum { EXIT_WRONG = 3 };

/* Returns the child's status from waitpid, which is 0 if the case did not fail. */
static int check_apart(const struct trial *trial, enum errand errand)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        if (errand == JUST_CHECK)
            dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        enum outcome outcome = check(trial, errand, &(struct tally){0});
        fflush(stdout);
        _exit(outcome == OUTCOME_FAILED ? EXIT_WRONG : 0);
    }
    int status;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        die("cannot run a child process: %s", strerror(errno));
    return WIFEXITED(status) && WEXITSTATUS(status) == EXIT_UNJUDGED ? 0 : status;
}

static bool fails(const struct trial *trial)
{
    return check_apart(trial, JUST_CHECK);
}

static void report(struct trial *trial)
{
    shrink(trial, fails);
    int status = check_apart(trial, PRINT_MISTAKE);
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_WRONG)
        return;
    check_apart(trial, PRINT_COMMAND);
    if (!status)
        printf("  actual: wrong in some runs only\n");
    else if (WIFEXITED(status))
        printf("  actual: exit status %d\n", WEXITSTATUS(status));
    else
        printf("  actual: %s\n",
               WTERMSIG(status) == SIGPROF ? "no answer in time" : strsignal(WTERMSIG(status)));
}

bool check_and_report(const struct scope *scope, uint64_t number)
{
    struct arena arena = {0};
    struct trial trial;
    draw((struct request){&trial, &arena, scope, number});
    bool passed = true;
    for (size_t i = 0; passed && i < trial.setup_count; i++) {
        struct trial single = trial;
        single.setups[0] = trial.setups[i];
        single.setup_count = 1;
        passed = !fails(&single);
        if (!passed)
            report(&single);
    }
    arena_free(&arena);
    return passed;
}
