// Files on Linux and macOS.
#include "system.h"

#ifndef _WIN32
#include <fcntl.h>

#include "posix_paths.h"

const char *tws_open_regular_file(const char *path, FILE **file, int64_t *size) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return strerror(errno);
  struct stat facts;
  const bool is_regular = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
  *file = is_regular ? fdopen(descriptor, "rb") : NULL;
  const char *failure = *file ? NULL : is_regular ? strerror(errno) : "it is not a regular file";
  if (failure) close(descriptor);
  *size = failure ? 0 : facts.st_size;
  return failure;
}

static bool write_all(int file, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t written = write(file, (const char *)bytes + done, size - done);
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) done += (size_t)written;
  }
  return true;
}

// Until its folder is on the disk, a power cut could undo a rename.
static void sync_folder(char *path) {
  char *slash = strrchr(path, '/');
  if (slash) slash[1] = 0;
  const int folder = open(slash ? path : ".", O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

const char *tws_replace_file(const char *path, const tws_file_part *parts, int32_t count) {
  char target[PATH_MAX], temporary[PATH_MAX + 64];
  if (!tws_follow_links(path, false, target)) return strerror(errno);
  struct stat old;
  const bool exists = stat(target, &old) == 0;
  const char *obstacle = !exists                ? NULL
                         : S_ISREG(old.st_mode) ? tws_why_protected(target, &old)
                                                : "it is not a regular file";
  if (obstacle) return obstacle;
  int file = -1;
  for (int32_t attempt = 0; file < 0; attempt++) {
    // A short name, since the target's may be as long as a name can be.
    snprintf(temporary, sizeof temporary, "%.*s/tws-%d-%d.part",
             (int)(strrchr(target, '/') - target), target, (int)getpid(), attempt);
    file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno != EEXIST) return strerror(errno);
  }
  if (exists) tws_copy_access(file, target, &old);
  bool written = true;
  for (int32_t i = 0; i < count && written; i++)
    written = write_all(file, parts[i].bytes, parts[i].size);
  written = written && fsync(file) == 0;
  if (close(file) == 0 && written && rename(temporary, target) == 0) {
    sync_folder(target);
    return NULL;
  }
  const char *failure = strerror(errno);
  unlink(temporary);
  return failure;
}

void tws_make_folders(const char *path) {
  char folder[TWS_PATH_SIZE + 1];
  snprintf(folder, sizeof folder, "%s/", path);
  for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = 0;
    mkdir(folder, 0700);
    *slash = '/';
  }
}

bool tws_cache_home(char path[TWS_PATH_SIZE]) {
  const char *shared = getenv("XDG_CACHE_HOME"),
             *base = shared && *shared ? shared : getenv("HOME");
  return base && *base &&
         snprintf(path, TWS_PATH_SIZE, "%s%s", base, base == shared ? "" : "/.cache") <
             TWS_PATH_SIZE;
}

#endif
