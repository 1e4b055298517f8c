#include "cli/process.h"

#include <signal.h>
#include <sys/resource.h>

#include "base/os/heap.h"
#include "input/mapping.h"

void process_start(void)
{
    heap_prepare();
    struct sigaction action = {.sa_handler = mapping_on_bus_error, .sa_flags = SA_NODEFER};
    sigset_t bus;
    (void)sigemptyset(&bus);
    (void)sigaddset(&bus, SIGBUS);
    (void)sigaction(SIGBUS, &action, NULL);
    (void)sigprocmask(SIG_UNBLOCK, &bus, NULL);
}

void process_allow_many_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files))
        return;
    files.rlim_cur = files.rlim_max;
    (void)setrlimit(RLIMIT_NOFILE, &files);
}
