#include "atomic_files.h"

#include <fcntl.h>

#include "arguments.h"
#include "leftovers.h"
#include "system/posix_paths.h"

typedef struct {
  FILE *file;
  const char *path, *target;
  const char *temporary; // NULL if it is written straight through
} output;

static output outputs[8];
static int32_t output_count;

_Noreturn static void cannot_write(int status, const char *path) {
  fail(status, "cannot write %s: %s", path, strerror(errno));
}

// The same text for every spelling of a path, whether or not the file exists yet.
static const char *resolve(const char *path, bool to_descriptor) {
  char target[PATH_MAX];
  if (!tws_follow_links(path, to_descriptor, target)) cannot_write(EXIT_USAGE, path);
  return text_of("%s", target);
}

void require_replaceable(const char *path) {
  const char *target = resolve(path, false);
  struct stat old;
  const char *obstacle = stat(target, &old) == 0 ? tws_why_protected(target, &old) : NULL;
  if (obstacle) refuse("cannot write %s: %s", path, obstacle);
}

static bool is_open_as(int descriptor, const struct stat *file) {
  struct stat open_file;
  return fstat(descriptor, &open_file) == 0 && open_file.st_dev == file->st_dev &&
         open_file.st_ino == file->st_ino;
}

// Opening its name again would start the file afresh, or write at another place than the shell
// does.
static FILE *open_descriptor(const char *target, const struct stat *file) {
  const int number = (int)strtol(strrchr(target, '/') + 1, NULL, 10);
  if (!is_open_as(number, file)) return fopen(target, "ae"); // another process's
  const int copy = fcntl(number, F_DUPFD_CLOEXEC, 0);
  return copy < 0 ? NULL : fdopen(copy, "w");
}

static FILE *open_temporary(output *own, const struct stat *old) {
  require_replaceable(own->path);
  bool taken = flag("--state") && strcmp(own->target, resolve(flag("--state"), false)) == 0;
  for (const output *other = outputs; other < own; other++)
    taken = taken || (other->temporary && strcmp(other->target, own->target) == 0);
  if (taken) refuse("%s is named for two different files", own->path);
  own->temporary = text_of("%s.%ld.part", own->target, (long)getpid());
  add_leftover(own->temporary);
  FILE *file = fopen(own->temporary, "we");
  if (file && old) tws_copy_access(fileno(file), own->target, old);
  return file;
}

FILE *output_open(const char *path) {
  if (!path || strcmp(path, "-") == 0) return stdout;
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  output *own = &outputs[output_count];
  *own = (output){.path = path, .target = resolve(path, true)};
  const bool is_descriptor = tws_is_descriptor_path(own->target);
  // Standard output may go to this same file, as in `-o x > x`. Replacing it would lose what is
  // printed.
  if (exists && (is_descriptor || S_ISREG(old.st_mode)) && is_open_as(STDOUT_FILENO, &old))
    return stdout;
  if (is_descriptor)
    own->file = exists ? open_descriptor(own->target, &old) : NULL;
  else
    own->file = exists && !S_ISREG(old.st_mode) ? fopen(path, "we")
                                                : open_temporary(own, exists ? &old : NULL);
  if (!own->file) cannot_write(EXIT_USAGE, path);
  output_count++;
  return own->file;
}

void output_write(FILE *file, const void *bytes, size_t size) {
  if (fwrite(bytes, 1, size, file) == size) return;
  for (int32_t i = 0; i < output_count; i++)
    if (outputs[i].file == file) cannot_write(EXIT_FAILED, outputs[i].path);
  cannot_write(EXIT_FAILED, "to standard output");
}

void outputs_close(void) {
  for (output *own = outputs; own < outputs + output_count; own++)
    if (fflush(own->file) != 0 || ferror(own->file) ||
        (own->temporary && fsync(fileno(own->file)) != 0) || fclose(own->file) != 0)
      cannot_write(EXIT_FAILED, own->path);
  if (fflush(stdout) != 0 || ferror(stdout)) cannot_write(EXIT_FAILED, "to standard output");
}

void outputs_commit(void) {
  for (const output *own = outputs; own < outputs + output_count; own++)
    if (own->temporary && rename(own->temporary, own->target) != 0)
      cannot_write(EXIT_FAILED, own->path);
  remove_leftovers();
}
