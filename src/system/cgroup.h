// The share of the machine that a Linux container allows.
#ifndef TWS_SYSTEM_CGROUP_H
#define TWS_SYSTEM_CGROUP_H

#include "system.h"

// The paths are /proc/self/cgroup and /sys/fs/cgroup, except in tests. A limit that is not set is
// infinite.
tws_limits tws_cgroup_limits(const char *membership, const char *mount);

#endif
