#include "drafts.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/arguments.h"

typedef struct {
  FILE *file;
  const char *path, *target, *temporary;
} draft;

static draft drafts[8];
static const char *volatile lock_path;
static volatile sig_atomic_t draft_count, held;

// The same text for every spelling of a path, whether or not the file exists yet.
static const char *resolve(const char *path) {
  char whole[PATH_MAX];
  if (realpath(path, whole)) return text_of("%s", whole);
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  return realpath(text_of("%.*s.", (int)(name - path), path), whole) ? text_of("%s/%s", whole, name)
                                                                     : path;
}

_Noreturn static void cannot_write(int status, const char *path) {
  fail(status, "cannot write %s: %s", path, strerror(errno));
}

FILE *draft_open(const char *path) {
  if (!path || strcmp(path, "-") == 0) return stdout;
  draft *own = &drafts[draft_count];
  *own = (draft){.path = path, .target = resolve(path)};
  bool taken = flag("--state") && strcmp(own->target, resolve(flag("--state"))) == 0;
  for (const draft *other = drafts; other < own; other++)
    taken = taken || (other->temporary && strcmp(other->target, own->target) == 0);
  if (taken) refuse("%s is named for two different files", path);
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  if (!exists || S_ISREG(old.st_mode))
    own->temporary = text_of("%s.%ld.part", own->target, (long)getpid());
  draft_count++;
  own->file = fopen(own->temporary ? own->temporary : path, "we");
  if (!own->file) cannot_write(EXIT_USAGE, path);
  if (exists && own->temporary) fchmod(fileno(own->file), old.st_mode & 0777);
  return own->file;
}

void draft_write(FILE *file, const void *bytes, size_t size) {
  if (fwrite(bytes, 1, size, file) == size) return;
  for (int32_t i = 0; i < draft_count; i++)
    if (drafts[i].file == file) cannot_write(EXIT_FAILED, drafts[i].path);
  cannot_write(EXIT_FAILED, "to standard output");
}

// The holder removes the lock file, so a waiter must check that what it locked is still there.
void drafts_lock(const char *path) {
  const char *name = text_of("%s.lock", resolve(path));
  for (bool told = false;; told = true) {
    const int file = open(name, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) cannot_write(EXIT_USAGE, path);
    if (flock(file, LOCK_EX | LOCK_NB) != 0) {
      if (!told) note("waiting for another command that uses %s", path);
      if (flock(file, LOCK_EX) != 0) fail(EXIT_FAILED, "cannot lock %s: %s", name, strerror(errno));
    }
    struct stat locked, present;
    if (fstat(file, &locked) == 0 && stat(name, &present) == 0 && locked.st_ino == present.st_ino)
      break;
    close(file);
  }
  lock_path = name;
}

void drafts_close(void) {
  for (draft *own = drafts; own < drafts + draft_count; own++)
    if (fflush(own->file) != 0 || ferror(own->file) ||
        (own->temporary && fsync(fileno(own->file)) != 0) || fclose(own->file) != 0)
      cannot_write(EXIT_FAILED, own->path);
  if (fflush(stdout) != 0 || ferror(stdout)) cannot_write(EXIT_FAILED, "to standard output");
}

void drafts_commit(void) {
  for (const draft *own = drafts; own < drafts + draft_count; own++)
    if (own->temporary && rename(own->temporary, own->target) != 0)
      cannot_write(EXIT_FAILED, own->path);
  draft_count = 0;
  drafts_discard();
}

// Safe in a signal handler.
void drafts_discard(void) {
  for (int32_t i = 0; i < draft_count; i++)
    if (drafts[i].temporary) unlink(drafts[i].temporary);
  const char *lock = lock_path;
  lock_path = NULL;
  if (lock) unlink(lock);
}

static void interrupt(int number) {
  if (held) return;
  drafts_discard();
  signal(number, SIG_DFL);
  raise(number);
}

void drafts_watch_signals(void) {
  const int endings[] = {SIGINT, SIGTERM, SIGHUP};
  for (int32_t i = 0; i < 3; i++)
    if (signal(endings[i], interrupt) == SIG_IGN) signal(endings[i], SIG_IGN);
  // These become errors of the write that caused them.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

void drafts_hold_signals(void) {
  held = 1;
}
