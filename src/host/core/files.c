#include "files.h"

#include <errno.h>

#include "handles.h"
#include "system/system.h"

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

static tws_status refuse(const char *verb, const char *path, const char *reason) {
  return TWS_FAIL(TWS_ERROR_IO, "cannot %s %s: %s", verb, path, reason);
}

tws_status tws_file_replace(const char *path, const void *header, size_t header_size,
                            const void *body, size_t body_size) {
  const uint64_t sum = tws_checksum(tws_checksum(0, header, header_size), body, body_size);
  const tws_file_part parts[] = {{header, header_size}, {body, body_size}, {&sum, sizeof sum}};
  const char *failure = tws_replace_file(path, parts, TWS_LENGTH(parts));
  return failure ? refuse("write", path, failure) : TWS_OK;
}

static tws_status read_open_file(FILE *file, int64_t length, const char *path, tws_head_check check,
                                 char **bytes, size_t *size) {
  char head[TWS_HEAD_SIZE] = {0};
  *size = fread(head, 1, (size_t)tws_imin(length, sizeof head), file);
  if (ferror(file)) return refuse("read", path, strerror(errno));
  if (check && check(head, (size_t)length) != TWS_OK) return TWS_ERROR_FORMAT;
  TWS_ALLOCATE(*bytes, length);
  memcpy(*bytes, head, *size);
  *size += fread(*bytes + *size, 1, (size_t)length - *size, file);
  return ferror(file) ? refuse("read", path, strerror(errno)) : TWS_OK;
}

tws_status tws_file_read(const char *path, tws_head_check check, char **bytes, size_t *size) {
  FILE *file;
  int64_t length;
  *bytes = NULL;
  const char *failure = tws_open_regular_file(path, &file, &length);
  if (failure) return refuse("read", path, failure);
  const tws_status status = read_open_file(file, length, path, check, bytes, size);
  fclose(file);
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
