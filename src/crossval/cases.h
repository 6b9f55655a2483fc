// The cases of the cross-validation: every operation, type and layout at an awkward small size.
// The command and the tests share them, and they use the public API alone.
#ifndef TWS_CROSSVAL_CASES_H
#define TWS_CROSSVAL_CASES_H

#include <stdbool.h>
#include <twinstream/models.h>

typedef struct crossval_case crossval_case;

// What a case has made, which crossval_release frees.
typedef struct {
  tws_context *context;
  tws_streams *streams; // its final states are part of the result
  tws_array *output;
  tws_array *arrays[8];
  int32_t array_count;
  void *wrapped;
  void *blocks[8]; // from crossval_allocate
  int32_t block_count;
} crossval_result;

typedef enum {
  LAYOUT_NONE,
  LAYOUT_FLAT,
  LAYOUT_GRID,
  LAYOUT_PADDED,
  LAYOUT_PER_ITEM
} crossval_layout;

typedef enum {
  CROSSVAL_SMALL,  // quick even under an emulator
  CROSSVAL_MEDIUM, // a whole analysis, which takes milliseconds on a CPU
  CROSSVAL_LARGE   // up to seconds and a gigabyte, so only the project's tests run it
} crossval_size;

struct crossval_case {
  char name[64];
  tws_status (*run)(const crossval_case *spec, crossval_result *result);
  tws_type type;
  int32_t variant;
  double bound; // in LAPACK mode, the error allowed beside the largest value; 0 means every bit
  crossval_layout layout;
  bool quick;
  tws_distribution distribution;
  int64_t width; // values in an item
  tws_generator generator;
  crossval_size size;
};

enum { CROSSVAL_MAX_CASES = 500, CROSSVAL_STREAMS = 70 };

// Fills `cases` with those up to this size, and returns how many there are.
int32_t crossval_cases(crossval_size largest, crossval_case *cases);

// Release the result whatever the status.
tws_status crossval_run(const crossval_case *spec, tws_context *context, crossval_result *result);
void crossval_release(crossval_result *result);

// A hash of the output's bits and the final states.
tws_status crossval_digest(const crossval_result *result, uint64_t *digest);

// The committed digest of a case; false if it has none.
bool crossval_known_digest(const char *name, uint64_t *digest);

// The stream that gave a value of the output, or -1 if no single one did.
int64_t crossval_stream_of(const crossval_case *spec, int64_t index);

// For the files that define cases.
tws_status crossval_array(crossval_result *result, tws_shape shape, tws_array **array);
// Zeroed memory for `count` values of 8 bytes.
tws_status crossval_allocate(crossval_result *result, int64_t count, void **memory);
// Makes these doubles the case's output.
tws_status crossval_keep(crossval_result *result, const void *values, int64_t count);
uint64_t crossval_hash(uint64_t sum, const void *bytes, size_t size);
crossval_case *crossval_add(crossval_case *next, const char *name, crossval_case spec);
crossval_case *crossval_add_draws(crossval_case *next);
crossval_case *crossval_add_algebra(crossval_case *next);
crossval_case *crossval_add_spatial(crossval_case *next);
crossval_case *crossval_add_grids(crossval_case *next);
crossval_case *crossval_add_fits(crossval_case *next);
crossval_case *crossval_add_predictions(crossval_case *next);
crossval_case *crossval_add_embeddings(crossval_case *next);
crossval_case *crossval_add_markov(crossval_case *next);
crossval_case *crossval_add_models(crossval_case *next);
// Repeats some of the cases from `first` up to `next` with each of the other generators.
crossval_case *crossval_add_generators(const crossval_case *first, crossval_case *next);

#endif
