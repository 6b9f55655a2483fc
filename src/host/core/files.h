// Files that are checksummed, and replaced whole or not at all.
#ifndef TWS_HOST_CORE_FILES_H
#define TWS_HOST_CORE_FILES_H

#include <stdbool.h>
#include <twinstream/status.h>

// CRC-64/XZ. Pass 0, or the checksum of what came before.
uint64_t tws_checksum(uint64_t before, const void *bytes, size_t size);

// Writes a header, a body and the checksum of both under another name, then renames the file.
tws_status tws_file_replace(const char *path, const void *header, size_t header_size,
                            const void *body, size_t body_size);

// Judges a file of `size` bytes by its first TWS_HEAD_SIZE bytes. Bytes beyond its end are 0.
enum { TWS_HEAD_SIZE = 64 };
typedef tws_status (*tws_head_check)(const char *head, size_t size);

// A whole regular file, to be freed by the caller. If `check` is not NULL and refuses the file, the
// rest is not read, and the status is TWS_ERROR_FORMAT.
tws_status tws_file_read(const char *path, tws_head_check check, char **bytes, size_t *size);

// Whether the last eight bytes are the checksum of the rest.
bool tws_file_is_whole(const char *bytes, size_t size);

#endif
