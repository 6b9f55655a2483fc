#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "handles.h"
#include "paths.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "files and kernel arguments are little-endian"
#endif

uint64_t tws_checksum(uint64_t before, const void *bytes, size_t size) {
  uint64_t table[256];
  for (uint64_t byte = 0; byte < 256; byte++) {
    uint64_t rest = byte;
    for (int32_t bit = 0; bit < 8; bit++)
      rest = rest >> 1 ^ (-(rest & 1) & 0xc96c5795d7870f42u);
    table[byte] = rest;
  }
  uint64_t sum = ~before;
  for (size_t i = 0; i < size; i++)
    sum = sum >> 8 ^ table[(sum ^ ((const uint8_t *)bytes)[i]) & 255];
  return ~sum;
}

static tws_status refuse(const char *verb, const char *path) {
  return TWS_FAIL(TWS_ERROR_IO, "cannot %s %s: %s", verb, path, strerror(errno));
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

tws_status tws_file_replace(const char *path, const void *header, size_t header_size,
                            const void *body, size_t body_size) {
  char target[PATH_MAX], temporary[PATH_MAX + 64];
  // Through a link, it is the file that is replaced.
  if (!tws_follow_links(path, false, target)) return refuse("write", path);
  struct stat old;
  const bool exists = stat(target, &old) == 0;
  const char *obstacle = !exists                ? NULL
                         : S_ISREG(old.st_mode) ? tws_why_protected(target, &old)
                                                : "it is not a regular file";
  if (obstacle) return TWS_FAIL(TWS_ERROR_IO, "cannot write %s: %s", path, obstacle);
  int file = -1;
  for (int32_t attempt = 0; file < 0; attempt++) {
    snprintf(temporary, sizeof temporary, "%s.%ld-%d.part", target, (long)getpid(), attempt);
    file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno != EEXIST) return refuse("write", path);
  }
  if (exists) tws_copy_access(file, target, &old);
  const uint64_t sum = tws_checksum(tws_checksum(0, header, header_size), body, body_size);
  const bool written = write_all(file, header, header_size) && write_all(file, body, body_size) &&
                       write_all(file, &sum, sizeof sum) && fsync(file) == 0;
  if (close(file) == 0 && written && rename(temporary, target) == 0) {
    sync_folder(target);
    return TWS_OK;
  }
  const tws_status status = refuse("write", path);
  unlink(temporary);
  return status;
}

static tws_status read_open_file(int file, const char *path, tws_head_check check, char **bytes,
                                 size_t *size) {
  struct stat facts;
  if (fstat(file, &facts) != 0) return refuse("read", path);
  if (!S_ISREG(facts.st_mode))
    return TWS_FAIL(TWS_ERROR_IO, "cannot read %s: it is not a regular file", path);
  char head[TWS_HEAD_SIZE] = {0};
  if (check && pread(file, head, sizeof head, 0) < 0) return refuse("read", path);
  if (check && check(head, (size_t)facts.st_size) != TWS_OK) return TWS_ERROR_FORMAT;
  TWS_ALLOCATE(*bytes, facts.st_size);
  for (*size = 0; *size < (size_t)facts.st_size;) {
    const ssize_t got = read(file, *bytes + *size, (size_t)facts.st_size - *size);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) return refuse("read", path);
    if (got > 0) *size += (size_t)got;
  }
  return TWS_OK;
}

tws_status tws_file_read(const char *path, tws_head_check check, char **bytes, size_t *size) {
  *bytes = NULL;
  const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return refuse("read", path);
  const tws_status status = read_open_file(file, path, check, bytes, size);
  close(file);
  if (status == TWS_OK) return TWS_OK;
  free(*bytes);
  *bytes = NULL;
  return status;
}

bool tws_file_is_whole(const char *bytes, size_t size) {
  uint64_t sum;
  if (size < sizeof sum) return false;
  memcpy(&sum, bytes + size - sizeof sum, sizeof sum);
  return sum == tws_checksum(0, bytes, size - sizeof sum);
}
