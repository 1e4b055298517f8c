/* The limits that Linux's control groups put on this process, in version 1 or 2. Each group above
   its own counts too, as where systemd's CPUQuota= is set on a slice. */
#ifndef BSGREP_BASE_OS_CGROUP_H
#define BSGREP_BASE_OS_CGROUP_H

#include <stddef.h>

/* SIZE_MAX where there is none. */
struct cgroup_limits {
    size_t cores;  /* the quota of processor time, in cores, rounded up */
    size_t memory; /* bytes */
};

/* It reads several small files on each call. The fallback has no limits. */
struct cgroup_limits cgroup_own_limits(void);

/* The same for tests, with stand-ins for /proc/self/cgroup and /sys/fs/cgroup. */
struct cgroup_limits cgroup_limits(const char *membership, const char *mount);

#endif
