/* Linked into a copy of bsgrep with --wrap, this makes its calls to the C library fail.

   FAULT names the kind of call. The FAULT_FIRST-th such call fails, and all up to the
   FAULT_LAST-th. Each failure creates the file "fired", so that a test knows when it has been
   through them all. The kind "short" makes reads and writes come up short or be interrupted, in
   turn. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What runs after main, such as the writing of coverage data, is not under test. */
static bool ended;

static void note_end(void)
{
    ended = true;
}

__attribute__((constructor)) static void watch_for_end(void)
{
    if (atexit(note_end))
        abort();
}

static bool is_chosen(const char *kind)
{
    const char *chosen = getenv("FAULT");
    return !ended && chosen && !strcmp(chosen, kind);
}

static long setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

static long count_call(void)
{
    static atomic_long calls;
    return ++calls;
}

static bool fails(const char *kind, int cause)
{
    if (!is_chosen(kind))
        return false;
    long call = count_call();
    if (call < setting("FAULT_FIRST") || call > setting("FAULT_LAST"))
        return false;
    close(creat("fired", 0600));
    errno = cause;
    return true;
}

/* Whether a transfer fails. If not, it may have lowered `size`. */
static bool transfer_fails(const char *kind, size_t *size)
{
    if (!is_chosen("short"))
        return fails(kind, EIO);
    long call = count_call();
    size_t most = 1 + (size_t)call * 7919 % 3001;
    if (*size > most)
        *size = most;
    if (call % 3)
        return false;
    errno = EINTR;
    return true;
}

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker sets the names
#define WRAP(type, name, parameters, arguments, failure, failed)                                   \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return (failure) ? (failed) : __real_##name arguments;                                     \
    }
#define WRAP_ALLOCATOR(type, name, parameters, arguments)                                          \
    WRAP(type, name, parameters, arguments, fails("memory", ENOMEM), NULL)

WRAP_ALLOCATOR(void *, malloc, (size_t size), (size))
WRAP_ALLOCATOR(void *, calloc, (size_t count, size_t size), (count, size))
WRAP_ALLOCATOR(void *, realloc, (void *old, size_t size), (old, size))
WRAP_ALLOCATOR(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP_ALLOCATOR(char *, strdup, (const char *text), (text))
WRAP_ALLOCATOR(char *, strndup, (const char *text, size_t size), (text, size))
WRAP(ssize_t, read, (int fd, void *to, size_t size), (fd, to, size), transfer_fails("read", &size),
     -1)
WRAP(ssize_t, pread, (int fd, void *to, size_t size, off_t at), (fd, to, size, at),
     transfer_fails("read", &size), -1)
WRAP(ssize_t, write, (int fd, const void *from, size_t size), (fd, from, size),
     fd == STDOUT_FILENO && transfer_fails("write", &size), -1)
WRAP(int, pthread_create,
     (pthread_t * thread, const pthread_attr_t *how, void *(*run)(void *), void *context),
     (thread, how, run, context), fails("thread", EAGAIN), EAGAIN)
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses)
