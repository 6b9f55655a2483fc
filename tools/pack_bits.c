// Joins 31-bit values, one in each 32-bit word of standard input, into a stream without gaps.
// Test batteries expect 32 random bits in every word.
#include <stdint.h>
#include <stdio.h>

enum { BLOCKS = 1024 };

int main(void) {
  static uint32_t in[BLOCKS][32], out[BLOCKS][31];
  for (size_t blocks; (blocks = fread(in, sizeof *in, BLOCKS, stdin)) > 0;) {
    for (size_t block = 0; block < blocks; block++)
      for (uint32_t i = 0; i < 31; i++)
        out[block][i] = in[block][i] >> i | in[block][i + 1] << (31 - i);
    if (fwrite(out, sizeof *out, blocks, stdout) != blocks) break;
  }
  return 0;
}
