// Replacing a file as its owner would want it, on Linux and macOS. The library and the command both
// do.
#ifndef TWS_SYSTEM_POSIX_PATHS_H
#define TWS_SYSTEM_POSIX_PATHS_H

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

// Whether a resolved path lies in /proc/PID/fd or /dev/fd, where a name stands for an open file.
static inline bool tws_is_descriptor_path(const char *path) {
  const char *name = strrchr(path, '/');
  return name && name - path > 3 && strncmp(name - 3, "/fd", 3) == 0 &&
         (strncmp(path, "/proc/", 6) == 0 || strncmp(path, "/dev/fd/", 8) == 0);
}

// Follows links to the name that a new file must take, though that may not exist yet. With
// `to_descriptor`, it stops at an open file's name. False, with errno set, if there is no such
// name.
static inline bool tws_follow_links(const char *path, bool to_descriptor, char target[PATH_MAX]) {
  char next[2 * PATH_MAX], folder[PATH_MAX], link[PATH_MAX];
  snprintf(next, sizeof next, "%s%s", *path == '/' ? "" : "./", path);
  for (int links = 0; links < 40; links++) {
    char *name = strrchr(next, '/');
    *name++ = 0;
    if (!realpath(*next ? next : "/", folder)) return false;
    if (snprintf(target, PATH_MAX, "%s/%s", folder[1] ? folder : "", name) >= PATH_MAX) {
      errno = ENAMETOOLONG;
      return false;
    }
    const ssize_t length =
        to_descriptor && tws_is_descriptor_path(target) ? 0 : readlink(target, link, PATH_MAX - 1);
    if (length <= 0) return true;
    link[length] = 0;
    snprintf(next, sizeof next, "%s%s%s", *link == '/' ? "" : folder, *link == '/' ? "" : "/",
             link);
  }
  errno = ELOOP;
  return false;
}

// Why an existing file must not be replaced, or NULL. A rename asks only for the folder's
// permission, so the file's is checked here. One that nobody may write is safe from root too.
static inline const char *tws_why_protected(const char *target, const struct stat *old) {
  if (!(old->st_mode & 0222)) return "it is read-only";
  if (access(target, W_OK) != 0) return strerror(errno);
  char name[PATH_MAX];
  struct stat folder;
  snprintf(name, sizeof name, "%.*s", (int)(strrchr(target, '/') + 1 - target), target);
  const bool sticky = stat(name, &folder) == 0 && folder.st_mode & S_ISVTX;
  const uid_t user = geteuid();
  return sticky && user != 0 && user != old->st_uid && user != folder.st_uid
             ? "in this folder, only its owner may replace it"
             : NULL;
}

// Gives a new file the owner, group and permissions of `model`, as far as this user may.
static inline void tws_copy_access(int file, const char *model, const struct stat *old) {
  const bool same_group =
      fchown(file, old->st_uid, old->st_gid) == 0 || fchown(file, (uid_t)-1, old->st_gid) == 0;
  // Another group gets no more than everybody had.
  fchmod(file, old->st_mode & (same_group ? 0777 : 0707 | (old->st_mode & 7) << 3));
#ifdef __linux__
  char list[4096];
  const ssize_t size = getxattr(model, "system.posix_acl_access", list, sizeof list);
  if (size > 0) fsetxattr(file, "system.posix_acl_access", list, (size_t)size, 0);
#endif
}

#endif
