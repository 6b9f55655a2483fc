// The share of the machine that a container allows.
#ifndef TWS_CPU_CGROUP_H
#define TWS_CPU_CGROUP_H

// Infinite where there is no limit.
typedef struct {
  double cores, memory;
} tws_limits;

// The paths are /proc/self/cgroup and /sys/fs/cgroup, except in tests.
tws_limits tws_cgroup_limits(const char *membership, const char *mount);

#endif
