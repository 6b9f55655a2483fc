// Sharing a machine: a container's limits, and fewer threads when they stall.
#include <sys/stat.h>

#include "cpu/cpu.h"
#include "system/cgroup.h"
#include "testing.h"

static void put(const char *name, const char *text) {
  char *path = (char *)temporary_path(name);
  for (char *slash = path + 1; (slash = strchr(slash, '/')) != NULL; *slash++ = '/') {
    *slash = 0;
    mkdir(path, 0700);
  }
  FILE *file = fopen(path, "w");
  assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static tws_limits limits_for(const char *membership) {
  put("membership", membership);
  return tws_cgroup_limits(temporary_path("membership"), temporary_path("groups"));
}

TEST(version_2_takes_the_least_on_the_way_to_the_root) {
  put("groups/pod/job/cpu.max", "max 100000\n");
  put("groups/pod/job/memory.max", "2000000\n");
  put("groups/pod/memory.max", "max\n");
  assert_true(isinf(limits_for("0::/pod/job\n").cores));
  put("groups/pod/cpu.max", "150000 100000\n");
  assert_true(limits_for("0::/pod/job\n").cores == 1.5 &&
              limits_for("0::/pod/job\n").memory == 2e6);
  assert_true(isinf(limits_for("0::/\n").cores));
  // Inside a container, the root is the container's own group.
  put("groups/cpu.max", "25000 50000\n");
  assert_true(limits_for("0::/\n").cores == 0.5);
  assert_int_equal(remove(temporary_path("groups/cpu.max")), 0);
}

TEST(version_1) {
  const char *membership = "5:cpuset:/x\n4:cpu,cpuacct:/docker/abc\n3:memory:/docker/abc\n";
  put("groups/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  put("groups/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  assert_true(isinf(limits_for(membership).cores));
  put("groups/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
  put("groups/memory/docker/abc/memory.limit_in_bytes", "4096\n");
  assert_true(limits_for(membership).cores == 3 && limits_for(membership).memory == 4096);
}

TEST(stalls_halve_the_threads_of_short_work) {
  // The first region waits for its threads to start.
  tws_threads_review(8, 0.02, 0.001);
  tws_threads_review(8, 0.0101, 0.01);
  assert_int_equal(tws_threads_for(8, 1e-4), 8);
  // Each stall lengthens the time for which the ceiling holds.
  for (int32_t i = 0; i < 6; i++)
    tws_threads_review(8, 0.02, 0.001);
  assert_int_equal(tws_threads_for(8, 1e-4), 4);
  assert_int_equal(tws_threads_for(8, 10), 8);
}

MAIN(CASE(version_2_takes_the_least_on_the_way_to_the_root), CASE(version_1),
     CASE(stalls_halve_the_threads_of_short_work))
