// A row of the table of distributions, and the fill that is planned from it.
#ifndef TWS_HOST_SAMPLING_FAMILY_H
#define TWS_HOST_SAMPLING_FAMILY_H

#include "host/core/call.h"
#include "host/inversion/densities.h"
#include "kernels/sampling/item.h"

// One item's parameters, checked one by one. A real or an integer is also values[0].
typedef struct {
  const double *values;
  int64_t count;
  int64_t integer;
} tws_given;

typedef struct tws_family_row tws_family_row;
typedef struct tws_fill tws_fill;

// Sizes the fill, if an item is more than one value from plain parameters. It may look at the
// parameters' counts and integers, and at the values of a `fixed` family.
typedef tws_status tws_shaper(const tws_given *given, tws_fill *fill);
// Checks parameters against each other and turns them into entries, if a copy will not do.
typedef tws_status tws_packer(tws_call *call, const tws_given *given, const tws_fill *fill,
                              double *entries);
// Checks the first two parameters against each other, for a family that needs no packer.
typedef tws_status tws_pair_check(const tws_fill *fill, double first, double second);

// How inversion serves a family; see inversion.c.
typedef struct tws_inversion tws_inversion;

struct tws_fill {
  const tws_family_row *family;
  const char *names[TWS_MAX_PARAMETERS]; // by which errors call the parameters
  const tws_kernel *kernel;
  tws_packer *pack;
  bool paired;              // streams 2j and 2j + 1 step together
  bool inverts;             // by a table of quantiles
  tws_density density;      // of that table
  tws_generator generator;  // of the streams
  tws_type type;            // of the output
  int64_t rows, columns;    // of an item
  int64_t entries;          // the numbers that the kernel needs for an item
  bool needs_table;         // whether it reads them from the table even if items share them
  bool entries_are_words;   // 32-bit integers, not reals
  bool copies_parameters;   // the output overlaps them
  int64_t scratch_per_lane; // reals
  int64_t scratch_bytes;    // on top of that, for each work item
  // If not 0, a CPU's work item draws up to so many items in step, and each has scratch.
  int64_t batch;
  double cost; // rough nanoseconds for an item
  tws_fill_arguments arguments;
  tws_address tables[TWS_FILL_PARAMETERS]; // the kernel's buffers from TWS_FILL_TABLE on
  tws_address staging;                     // see tws_fill_coalesce
  int64_t staged_rounds;                   // how many it holds, or 0 if there is none
};

struct tws_family_row {
  tws_family info;
  tws_kernel kernels[2]; // by tws_type; an integer family has the first alone
  double cost;           // rough nanoseconds for a value
  bool paired;           // streams 2j and 2j + 1 step together
  bool has_fine;         // it offers TWS_METHOD_FINE
  bool is_inversion;     // its standard method is also TWS_METHOD_INVERSION
  bool fixed;            // its parameters set an item's size or work, so items must share them
  const tws_inversion *inversion;
  tws_shaper *shape;
  tws_packer *pack;
  tws_pair_check *check;
  // Adds entries that only so many items with the same parameters repay. It changes no value.
  void (*extend)(int64_t items, tws_fill *fill);
};

static inline int32_t tws_parameter_count(const tws_family *family) {
  int32_t count = 0;
  while (count < TWS_MAX_PARAMETERS && family->parameters[count].name)
    count++;
  return count;
}

static inline bool tws_is_list(tws_parameter_kind kind) {
  return kind == TWS_PARAMETER_VECTOR || kind == TWS_PARAMETER_MATRIX;
}

tws_status tws_family_find(const char *name, const tws_family_row **family);

// Gives the index in the output array of the i-th item drawn.
typedef struct {
  int64_t rows, columns; // of the array, in items
  int64_t tile_rows, tile_columns, tiles_across;
  int64_t drawn; // items, padding included
} tws_tiling;

// Checks the parameters' sizes, and plans a fill of `type`. `names` is as in tws_sample_options.
tws_status tws_fill_plan(const tws_distribution *distribution, const char *const *names,
                         tws_type type, tws_fill *fill);

// The size of each parameter, and the values of those that the items share.
tws_status tws_fill_measure(const tws_fill *fill, const tws_distribution *distribution,
                            tws_given *given);

// False if a value is NaN.
bool tws_all_within(const double *values, int64_t count, double low, double high);
tws_status tws_check_integer(const tws_fill *fill, int32_t number, int64_t value);

// Checks the parameters' values, and puts them where the kernel reads them.
tws_status tws_fill_load(tws_call *call, const tws_distribution *distribution,
                         const tws_tiling *tiling, tws_fill *fill);

// On a GPU, neighbouring threads should write neighbouring words. So items of several values are
// drawn into a staging buffer, value by value, and transposed from there.
tws_status tws_fill_coalesce(tws_call *call, tws_fill *fill, int64_t used, int64_t total);

// Where a fill draws: the first `used` streams of a set.
typedef struct {
  tws_address states;
  int64_t set_size, used;
  tws_generator generator;
} tws_source;

// Draws items `first` to first + count of `total` into `to`. `first` is a multiple of source.used.
tws_status tws_fill_run(tws_call *call, const tws_fill *fill, tws_source source, int64_t first,
                        int64_t count, int64_t total, tws_address to);

// How many items to draw at a time through a buffer: whole rounds, unless that is all of them.
int64_t tws_fill_chunk(const tws_call *call, const tws_fill *fill, int64_t used, int64_t total);

// The CPU has another way to so few subsets; see lone_subsets.c.
bool tws_are_lone_subsets(const tws_backend *backend, const tws_fill *fill, int64_t items);
tws_status tws_draw_lone_subsets(tws_call *call, const tws_fill *fill, tws_source source,
                                 int64_t items, tws_address to);

// A flat fill of standard normals into a view, as a stage of a larger call.
tws_status tws_sample_normals(tws_call *call, tws_streams *streams, tws_view view);

// The same for any distribution of real numbers, into the host's memory.
tws_status tws_sample_to_host(tws_call *call, tws_streams *streams,
                              const tws_distribution *distribution, int64_t count, double *out);

// The shapes and packings that the table refers to.
tws_shaper tws_integer_shape, tws_categorical_shape, tws_subset_shape, tws_table_shape,
    tws_dirichlet_shape, tws_mvnormal_shape, tws_wishart_shape, tws_invwishart_shape;
tws_packer tws_integer_pack, tws_categorical_pack, tws_table_pack, tws_dirichlet_pack,
    tws_mvnormal_pack, tws_wishart_pack;
void tws_categorical_guide(int64_t items, tws_fill *fill);
tws_pair_check tws_uniform_check, tws_invgauss_check;

#endif
