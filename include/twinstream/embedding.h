// Matérn fields on large grids by circulant embedding (Wood and Chan, 1994; Dietrich and Newsam,
// 1997), with a bound on the error. The bits are the same on every backend. See docs/fields.md.
#ifndef TWINSTREAM_EMBEDDING_H
#define TWINSTREAM_EMBEDDING_H

#include "field.h"

TWS_BEGIN

// Cells in row-major order. Layer 0 is the lowest, and row 0 is north.
typedef struct tws_grid {
  int64_t layers, rows, columns;
  double cell, thickness;     // the spacing within a layer, and from one layer to the next
  double west, south, bottom; // the centre of the first cell of the last row of layer 0
} tws_grid;

static inline tws_grid tws_grid_of(int64_t layers, int64_t rows, int64_t columns, double cell) {
  const tws_grid grid = {layers, rows, columns, cell, cell, 0, 0, 0};
  return grid;
}

// Moves a grid over the points, and enlarges its cells if they are too small for that, as cells of
// 0 are. The points then lie between the outer cells' centres, with any spare room shared evenly.
// Over longitudes and latitudes the grid may cross the date line. It stops at the poles, and loses
// the rows or columns for which the globe has no room.
TWS_API tws_status tws_grid_cover(const tws_points *points, tws_grid *grid);

// The centres of the cells: all x, then all y, then all z.
TWS_API tws_status tws_grid_cells(const tws_grid *grid, double *xyz);

typedef struct tws_embedding tws_embedding;

typedef struct tws_embedding_options {
  int64_t type;     // the tws_type of the fields
  double tolerance; // for covariance_error; by default 1e-8, or 1e-4 in f32
  double mean;
  const tws_observations *given; // condition on these; the nugget is then their noise
  int64_t neighbours;    // if not 0, krige from this many near points, and not from all data
  int64_t torus[3];      // if not 0, use this torus, such as another embedding's
  double vertical_ratio; // multiplies the third coordinates of the grid and the data; 0 means 1
  int64_t sets_before;   // added to the set's number in messages, if you embed several in turn
  int64_t reserved[6];
} tws_embedding_options;

typedef struct tws_embedding_info {
  int64_t torus[3]; // layers, rows and columns
  // Before any conditioning, no covariance of two cells is further than this, times the variance,
  // from the Matérn's.
  double covariance_error;
  int64_t reserved[4];
} tws_embedding_info;

// Finds the smallest torus that meets the tolerance, and keeps all that drawing needs. A tolerance
// that no torus meets is TWS_ERROR_ARGUMENT, and a torus too large is TWS_ERROR_MEMORY; the message
// says what would serve. Conditioning needs a device with fp64.
TWS_API tws_status tws_embedding_create(tws_context *context, const tws_grid *grid,
                                        const tws_matern *set, const tws_embedding_options *options,
                                        tws_embedding **embedding);
TWS_API void tws_embedding_destroy(tws_embedding *embedding);

// Valid as long as the embedding is.
TWS_API const tws_embedding_info *tws_embedding_describe(const tws_embedding *embedding);

// The eigenvalues in use, with negative ones made 0, in the torus's shape. Their inverse transform
// is the covariance that the fields have.
TWS_API tws_status tws_embedding_eigenvalues(const tws_embedding *embedding, tws_array *out);

// Fields of shape (1, draws, cells). They come in pairs, and each pair moves the streams as two
// flat normal fills of the torus do, and then one of four values for each datum. So n fields and
// then more equal all at once, if n is even.
TWS_API tws_status tws_embedding_sample(tws_embedding *embedding, tws_streams *streams,
                                        tws_array *out);

TWS_END

#endif
