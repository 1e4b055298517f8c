#include <criterion/criterion.h>
#include <ftw.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/os/cgroup.h"

static char root[] = "/tmp/cgroup-XXXXXX";

static void enter_root(void)
{
    cr_assert(mkdtemp(root) && !chdir(root));
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_root(void)
{
    cr_assert(!nftw(root, remove_one, 8, FTW_DEPTH));
}

TestSuite(cgroup, .init = enter_root, .fini = remove_root);

static void put(const char *path, const char *text)
{
    char directory[128] = {0};
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));)
        (void)mkdir(memcpy(directory, path, (size_t)(slash - path)), 0700);
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && !fclose(file));
}

static void expect_limits(size_t cores, size_t memory)
{
    struct cgroup_limits limits = cgroup_limits("self", "fs");
    cr_expect_eq(limits.cores, cores);
    cr_expect_eq(limits.memory, memory);
}

Test(cgroup, the_tightest_group_above_holds_in_version_2)
{
    put("self", "0::/system.slice/logs.slice/scan.service\n");
    put("fs/system.slice/logs.slice/scan.service/cpu.max", "max 100000\n");
    put("fs/system.slice/logs.slice/scan.service/memory.max", "max\n");
    expect_limits(SIZE_MAX, SIZE_MAX);
    put("fs/system.slice/logs.slice/cpu.max", "250000 100000\n");
    put("fs/system.slice/cpu.max", "800000 100000\n");
    put("fs/system.slice/memory.max", "268435456\n");
    put("fs/other.slice/cpu.max", "100000 100000\n");
    expect_limits(3, 268435456);
}

Test(cgroup, each_controller_has_its_own_path_in_version_1)
{
    put("self", "9:name=systemd:/x\n4:memory:/a\n3:cpuset:/c\n2:cpu,cpuacct:/b/c\n0::/\n");
    put("fs/cpu/cpu.cfs_quota_us", "-1\n");
    put("fs/cpu/b/cpu.cfs_quota_us", "50000\n");
    put("fs/cpu/b/cpu.cfs_period_us", "25000\n");
    put("fs/memory/a/memory.limit_in_bytes", "67108864\n");
    expect_limits(2, 67108864);
}

Test(cgroup, a_container_may_see_its_own_group_as_the_top)
{
    put("fs/cpu.max", "10000 100000\n");
    expect_limits(1, SIZE_MAX);
    put("self", "0::/docker/0123abcd\n");
    expect_limits(1, SIZE_MAX);
}
