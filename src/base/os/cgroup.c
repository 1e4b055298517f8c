#include "base/os/cgroup.h"

#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Leaves an empty string if the file cannot be read. */
static void read_text(const char *path, char *text, size_t room)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = fd < 0 ? 0 : read(fd, text, room - 1);
    text[size > 0 ? size : 0] = '\0';
    if (fd >= 0)
        (void)close(fd);
}

/* The first two numbers in a group's file. "max" and -1 read as 0. */
struct numbers {
    long long first, second;
};

static struct numbers read_numbers(const char *group, const char *file)
{
    char path[PATH_MAX];
    char text[64] = "";
    if ((size_t)snprintf(path, sizeof path, "%s/%s", group, file) < sizeof path)
        read_text(path, text, sizeof text);
    char *end;
    long long first = strtoll(text, &end, 10);
    return (struct numbers){first > 0 ? first : 0, strtoll(end, NULL, 10)};
}

static void lower(size_t *limit, long long amount, long long unit)
{
    if (amount > 0 && unit > 0 && (unsigned long long)((amount - 1) / unit) < *limit)
        *limit = (size_t)((amount - 1) / unit) + 1;
}

/* Version 2 has one hierarchy, whose list of controllers is empty. */
static void read_group(const char *group, const char *controller, struct cgroup_limits *limits)
{
    if (!*controller) {
        struct numbers quota = read_numbers(group, "cpu.max");
        lower(&limits->cores, quota.first, quota.second);
        lower(&limits->memory, read_numbers(group, "memory.max").first, 1);
        lower(&limits->memory, read_numbers(group, "memory.high").first, 1);
    } else if (!strcmp(controller, "cpu")) {
        long long quota = read_numbers(group, "cpu.cfs_quota_us").first;
        lower(&limits->cores, quota, quota ? read_numbers(group, "cpu.cfs_period_us").first : 0);
    } else {
        lower(&limits->memory, read_numbers(group, "memory.limit_in_bytes").first, 1);
    }
}

/* Reads the group `own` and each above it. In a container `own` may not exist, and the top of the
   mount, which is read last, is then the process's group. */
static void read_ancestors(const char *mount, const char *controller, const char *own,
                           struct cgroup_limits *limits)
{
    char group[PATH_MAX];
    size_t top = strlen(mount) + 1 + strlen(controller);
    if ((size_t)snprintf(group, sizeof group, "%s/%s%s", mount, controller, own[1] ? own : "") >=
        sizeof group)
        return;
    for (char *end = strchr(group, '\0'); end; end = strrchr(group + top, '/')) {
        *end = '\0';
        read_group(group, controller, limits);
    }
}

struct cgroup_limits cgroup_limits(const char *membership, const char *mount)
{
    struct cgroup_limits limits = {SIZE_MAX, SIZE_MAX};
    char text[4096];
    read_text(membership, text, sizeof text);
    if (!*text)
        read_ancestors(mount, "", "/", &limits);
    /* Each line is "ID:CONTROLLER,CONTROLLER:/PATH". */
    char *lines;
    for (char *line = strtok_r(text, "\n", &lines); line; line = strtok_r(NULL, "\n", &lines)) {
        char *name = strchr(line, ':');
        const char *path = name ? strstr(name + 1, ":/") : NULL;
        while (path && name < path) {
            size_t size = strcspn(++name, ",:");
            name[size] = '\0';
            if (!size || !strcmp(name, "cpu") || !strcmp(name, "memory"))
                read_ancestors(mount, name, path + 1, &limits);
            name += size;
        }
    }
    return limits;
}

struct cgroup_limits cgroup_own_limits(void)
{
#ifdef HAVE_LINUX
    return cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
#else
    return (struct cgroup_limits){SIZE_MAX, SIZE_MAX};
#endif
}
