/* The limits that Linux's control groups put on this process, in version 1 or 2. Each group above
   its own counts too, as where systemd's CPUQuota= is set on a slice. */
#ifndef BSGREP_BASE_OS_CGROUP_H
#define BSGREP_BASE_OS_CGROUP_H

#include <stddef.h>

/* SIZE_MAX where there is none. */
struct cgroup_limits {
    size_t cores; /* their worth of time, rounded up */
    size_t memory;
};

/* `membership` is /proc/self/cgroup, and `mount` is /sys/fs/cgroup. */
struct cgroup_limits cgroup_limits(const char *membership, const char *mount);

#endif
