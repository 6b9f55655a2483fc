#include "sha256.h"

#include <string.h>

enum { BLOCK = 64, ROUNDS = 64 };

// The fractions of the square roots of the first 8 primes, and of the cube roots of the first 64.
static const uint32_t first_digest[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                         0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
static const uint32_t round_constants[ROUNDS] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

static uint32_t rotated(uint32_t word, int bits) {
  return word >> bits | word << (32 - bits);
}

// A message is followed by one set bit, by zeros, and by its length in bits, up to `padded` bytes.
static uint32_t padded_byte(const char *bytes, size_t size, size_t padded, size_t place) {
  if (place < size) return (unsigned char)bytes[place];
  if (place < padded - 8) return place == size ? 0x80 : 0;
  return (uint32_t)((uint64_t)size * 8 >> 8 * (padded - 1 - place) & 0xff);
}

// Mixes a block into the digest. The block is the first 16 words of `schedule`.
static void compress(uint32_t schedule[ROUNDS], uint32_t digest[8]) {
  for (int32_t i = 16; i < ROUNDS; i++) {
    const uint32_t far = schedule[i - 15], near = schedule[i - 2];
    schedule[i] = schedule[i - 16] + (rotated(far, 7) ^ rotated(far, 18) ^ far >> 3) +
                  schedule[i - 7] + (rotated(near, 17) ^ rotated(near, 19) ^ near >> 10);
  }
  uint32_t v[8]; // the standard's a to h
  memcpy(v, digest, sizeof v);
  for (int32_t i = 0; i < ROUNDS; i++) {
    const uint32_t choice = (v[4] & v[5]) ^ (~v[4] & v[6]),
                   majority = (v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]);
    const uint32_t sum = v[7] + (rotated(v[4], 6) ^ rotated(v[4], 11) ^ rotated(v[4], 25)) +
                         choice + round_constants[i] + schedule[i];
    memmove(v + 1, v, 7 * sizeof *v);
    v[4] += sum;
    v[0] = sum + (rotated(v[1], 2) ^ rotated(v[1], 13) ^ rotated(v[1], 22)) + majority;
  }
  for (int32_t i = 0; i < 8; i++)
    digest[i] += v[i];
}

void tws_sha256(const char *bytes, size_t size, uint32_t digest[8]) {
  const size_t padded = (size + 9 + BLOCK - 1) / BLOCK * BLOCK;
  memcpy(digest, first_digest, sizeof first_digest);
  for (size_t start = 0; start < padded; start += BLOCK) {
    uint32_t schedule[ROUNDS] = {0};
    for (size_t i = 0; i < BLOCK; i++)
      schedule[i / 4] = schedule[i / 4] << 8 | padded_byte(bytes, size, padded, start + i);
    compress(schedule, digest);
  }
}
