// A container's limits, from Linux's control groups of version 2 or 1. A limit on any ancestor of
// the process's group holds too.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cgroup.h"

// The file's first two numbers; 0 for one that is absent, or is "max".
static void read_numbers(const char *folder, const char *name, double numbers[2]) {
  char path[TWS_PATH_SIZE + 64], text[64] = "", *rest;
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, "re");
  if (file && !fgets(text, sizeof text, file)) *text = 0;
  if (file) fclose(file);
  numbers[0] = (double)strtoll(text, &rest, 10);
  numbers[1] = (double)strtoll(rest, NULL, 10);
}

static void lower(double *limit, double value) {
  if (value > 0 && value < *limit) *limit = value;
}

static void read_group(const char *folder, tws_limits *limits) {
  double numbers[2], period[2];
  read_numbers(folder, "cpu.max", numbers);
  lower(&limits->cores, numbers[0] / fmax(numbers[1], 1));
  read_numbers(folder, "cpu.cfs_quota_us", numbers);
  if (numbers[0] > 0) {
    read_numbers(folder, "cpu.cfs_period_us", period);
    lower(&limits->cores, numbers[0] / fmax(period[0], 1));
  }
  read_numbers(folder, "memory.max", numbers);
  lower(&limits->memory, numbers[0]);
  read_numbers(folder, "memory.limit_in_bytes", numbers);
  lower(&limits->memory, numbers[0]);
}

tws_limits tws_cgroup_limits(const char *membership, const char *mount) {
  tws_limits limits = {HUGE_VAL, HUGE_VAL};
  char line[TWS_PATH_SIZE / 2], folder[TWS_PATH_SIZE];
  FILE *file = fopen(membership, "re");
  // Lines are number:controllers:group, and version 2 names no controllers.
  while (file && fgets(line, sizeof line, file)) {
    char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group) continue;
    *group++ = 0;
    group[strcspn(group, "\n")] = 0;
    if (*controllers && strcmp(controllers, "memory") != 0 && strcmp(controllers, "cpu") != 0 &&
        !strstr(controllers, "cpuacct"))
      continue;
    if (snprintf(folder, sizeof folder, "%s/%s%s", mount, controllers, group) >= TWS_PATH_SIZE)
      continue;
    for (char *end = folder + strlen(folder); end && end > folder + strlen(mount);
         end = strrchr(folder, '/')) {
      *end = 0;
      read_group(folder, &limits);
    }
  }
  if (file) fclose(file);
  return limits;
}
