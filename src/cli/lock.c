// The state file itself is replaced at the end, so the lock is on a file beside it.
#include "lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include "cli.h"
#include "leftovers.h"
#include "system/posix_paths.h"

// Whoever may use the state file may open its lock. Reading is enough for flock.
static int open_lock(const char *name, const char *state) {
  for (int32_t attempt = 0;; attempt++) {
    struct stat model;
    int file = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0 && stat(state, &model) == 0) tws_copy_access(file, state, &model);
    if (file >= 0 || errno != EEXIST) return file;
    file = open(name, O_RDWR | O_CLOEXEC);
    if (file < 0 && errno == EACCES) file = open(name, O_RDONLY | O_CLOEXEC);
    // Its maker may be just about to widen its permissions, or may just have removed it.
    if (file >= 0 || attempt == 100) return file;
    usleep(2000);
  }
}

// Some cluster file systems lack flock, and have record locks.
static bool take(int file, bool wait) {
  if (flock(file, LOCK_EX | (wait ? 0 : LOCK_NB)) == 0) return true;
  if (errno == EWOULDBLOCK || errno == EINTR) return false;
  if (fcntl(file, wait ? F_SETLKW : F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0) return true;
  if (errno == EACCES) errno = EWOULDBLOCK;
  return false;
}

// The holder removes the lock file, so a waiter must check that what it locked is still there.
void state_lock(const char *path) {
  char target[PATH_MAX];
  if (!tws_follow_links(path, false, target)) refuse("cannot write %s: %s", path, strerror(errno));
  const char *name = text_of("%s.lock", target);
  for (bool told = false;;) {
    const int file = open_lock(name, target);
    if (file < 0) refuse("cannot write %s: its lock, %s: %s", path, name, strerror(errno));
    for (bool wait = false; !take(file, wait); wait = true) {
      if (errno != EWOULDBLOCK && errno != EINTR) {
        add_leftover(name);
        fail(EXIT_FAILED,
             "cannot lock %s: %s; its file system has no locks, so two commands could "
             "draw the same numbers. Keep the state file on another one",
             path, strerror(errno));
      }
      if (!told) note("waiting for another command that uses %s", path);
      told = true;
    }
    struct stat locked, present;
    if (fstat(file, &locked) == 0 && stat(name, &present) == 0 && locked.st_ino == present.st_ino)
      break;
    close(file);
  }
  add_leftover(name);
}
