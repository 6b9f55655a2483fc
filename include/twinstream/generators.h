// The generators, by the numbers that state files hold. docs/streams.md says which to choose.
// This header is also OpenCL C.
#ifndef TWINSTREAM_GENERATORS_H
#define TWINSTREAM_GENERATORS_H

typedef enum tws_generator {
  TWS_ANY_GENERATOR = -1, // for TWS_GENERATOR in a kernel of your own: whichever its streams have
  TWS_MRG31K3P = 0,
  TWS_MRG32K3A = 1,
  TWS_PHILOX = 2,
  TWS_LFSR113 = 3
} tws_generator;

#endif
