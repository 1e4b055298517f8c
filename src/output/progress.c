#include "output/progress.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/os/files.h"
#include "output/progress_text.h"

enum {
    AUTO_DELAY_MS = 2000,
    REDRAW_MS = 100,
    USUAL_COLUMNS = 80,
    SPARE_COLUMNS = 3, /* an echoed "^C" must not wrap the line */
};

struct progress {
    uint64_t started;
    bool shares_output; /* standard output goes where the bar does */
    atomic_bool unbounded;
    _Atomic uint64_t done, total, due;
    pthread_mutex_t lock; /* over the screen and `line_unfinished` */
    bool line_unfinished;
};

/* All that the signal handler knows. */
enum screen { SCREEN_CLEAN, SCREEN_DRAWING, SCREEN_MARKED, SCREEN_CLOSED };
static atomic_int screen; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

static const int halting_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGTSTP};
static const char erase_line[] = "\r\033[K";

/* A bar that cannot be written is no reason to fail. */
static void put(const char *text)
{
    while (write(STDERR_FILENO, text, strlen(text)) < 0 && errno == EINTR)
        continue;
}

/* A thread blocks these signals while it draws, so the loop below only waits for another thread. */
static void erase_and_halt(int number)
{
    int cause = errno;
    int seen;
    do
        seen = screen;
    while (seen == SCREEN_DRAWING || !atomic_compare_exchange_weak(&screen, &seen, SCREEN_CLOSED));
    if (seen == SCREEN_MARKED)
        put(erase_line);
    sigset_t own;
    sigemptyset(&own);
    sigaddset(&own, number);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
    pthread_sigmask(SIG_UNBLOCK, &own, NULL);
    /* Only a program that was stopped, and now goes on, comes this far. */
    screen = SCREEN_CLEAN;
    errno = cause;
}

/* Catches the signals that would end or stop the program, and returns the set of them all. */
static sigset_t catch_signals(void)
{
    struct sigaction action = {.sa_handler = erase_and_halt}, before;
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof halting_signals / sizeof *halting_signals; i++)
        sigaddset(&action.sa_mask, halting_signals[i]);
    for (size_t i = 0; i < sizeof halting_signals / sizeof *halting_signals; i++)
        if (!sigaction(halting_signals[i], NULL, &before) && before.sa_handler == SIG_DFL)
            sigaction(halting_signals[i], &action, NULL);
    return action.sa_mask;
}

/* Replaces the bar by `text`. The caller has the lock. */
static void paint(const char *text)
{
    char line[PROGRESS_TEXT_ROOM + sizeof erase_line];
    (void)snprintf(line, sizeof line, "%s%s", erase_line, text);
    sigset_t halting = catch_signals(), before;
    pthread_sigmask(SIG_BLOCK, &halting, &before);
    int seen = screen;
    if (seen != SCREEN_CLOSED && atomic_compare_exchange_strong(&screen, &seen, SCREEN_DRAWING)) {
        put(line);
        screen = *text ? SCREEN_MARKED : SCREEN_CLEAN;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void erase(void)
{
    if (screen == SCREEN_MARKED)
        paint("");
}

static bool in_background(void)
{
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void draw(struct progress *progress, uint64_t now)
{
    size_t columns = terminal_columns(STDERR_FILENO);
    if (columns <= SPARE_COLUMNS)
        columns = USUAL_COLUMNS;
    struct progress_figures figures = {progress->done, progress->unbounded ? 0 : progress->total,
                                       now - progress->started};
    char text[PROGRESS_TEXT_ROOM];
    progress_text(figures, columns - SPARE_COLUMNS, text);
    paint(text);
}

struct progress *progress_start(enum progress_when when)
{
    if (when == PROGRESS_NEVER || (when == PROGRESS_AUTO && !isatty(STDERR_FILENO)))
        return NULL;
    struct stat out, err;
    if (fstat(STDOUT_FILENO, &out) || fstat(STDERR_FILENO, &err))
        return NULL;
    if (when == PROGRESS_AUTO && (S_ISFIFO(out.st_mode) || S_ISSOCK(out.st_mode)))
        return NULL;
    struct progress *progress = calloc(1, sizeof *progress);
    if (!progress)
        return NULL;
    progress->started = clock_milliseconds();
    progress->due = progress->started + (when == PROGRESS_AUTO ? AUTO_DELAY_MS : 0);
    progress->shares_output =
        (out.st_dev == err.st_dev && out.st_ino == err.st_ino) || isatty(STDOUT_FILENO);
    pthread_mutex_init(&progress->lock, NULL);
    return progress;
}

void progress_stop(struct progress *progress)
{
    if (!progress)
        return;
    erase();
    pthread_mutex_destroy(&progress->lock);
    free(progress);
}

void progress_expect(struct progress *progress, uint64_t bytes)
{
    if (!progress)
        return;
    if (bytes == PROGRESS_UNKNOWN)
        progress->unbounded = true;
    else
        progress->total += bytes;
}

void progress_advance(struct progress *progress, uint64_t bytes)
{
    if (!progress)
        return;
    progress->done += bytes;
    uint64_t now = clock_milliseconds();
    if (now < progress->due || pthread_mutex_trylock(&progress->lock))
        return;
    progress->due = now + REDRAW_MS;
    if (!progress->line_unfinished && !in_background())
        draw(progress, now);
    pthread_mutex_unlock(&progress->lock);
}

static bool shares(const struct progress *progress, int fd)
{
    return progress && (fd == STDERR_FILENO || progress->shares_output);
}

void progress_before_write(struct progress *progress, int fd)
{
    if (!shares(progress, fd))
        return;
    pthread_mutex_lock(&progress->lock);
    erase();
}

void progress_after_write(struct progress *progress, int fd, bool line_finished)
{
    if (!shares(progress, fd))
        return;
    progress->line_unfinished = !line_finished;
    pthread_mutex_unlock(&progress->lock);
}
