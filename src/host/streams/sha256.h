// The hash SHA-256 of FIPS 180-4, from which text becomes a seed.
#ifndef TWS_HOST_STREAMS_SHA256_H
#define TWS_HOST_STREAMS_SHA256_H

#include <stddef.h>
#include <stdint.h>

// The digest, as the standard's eight words.
void tws_sha256(const char *bytes, size_t size, uint32_t digest[8]);

#endif
