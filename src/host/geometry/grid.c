// Checking a grid, laying one over points, and listing its cells.
#include "longitudes.h"

static tws_status check_sizes(const tws_grid *grid) {
  TWS_GIVEN(grid);
  TWS_REQUIRE(grid->layers > 0 && grid->rows > 0 && grid->columns > 0,
              "the grid is %" PRId64 " x %" PRId64 " x %" PRId64 "; its sizes must be positive",
              grid->layers, grid->rows, grid->columns);
  TWS_REQUIRE((double)grid->layers * (double)grid->rows * (double)grid->columns < 1e18,
              "the grid has more than 1e18 cells");
  return TWS_OK;
}

tws_status tws_grid_check(const tws_grid *grid) {
  const double cells = (double)grid->layers * (double)grid->rows * (double)grid->columns;
  TWS_REQUIRE(grid->layers > 0 && grid->rows > 0 && grid->columns > 0 && cells < INT32_MAX,
              "the grid is %" PRId64 " x %" PRId64 " x %" PRId64
              "; it must have from 1 to 2^31 - 2 cells",
              grid->layers, grid->rows, grid->columns);
  TWS_REQUIRE(grid->cell > 0 && isfinite(grid->cell), "the grid's cell is %g; it must be positive",
              grid->cell);
  TWS_REQUIRE(grid->thickness / grid->cell >= 1e-50 && grid->thickness / grid->cell <= 1e50,
              "the grid's thickness is %g; it must be within a factor of 1e50 of its cell",
              grid->thickness);
  TWS_REQUIRE(isfinite(grid->west) && isfinite(grid->south) && isfinite(grid->bottom),
              "the grid's origin must be finite");
  return TWS_OK;
}

// Keeps one axis of a grid of degrees within `limit` of 0, and within `span`. The cells that cannot
// fit are dropped from both ends, and the rest slide inwards.
static void keep_on_globe(double limit, double span, double cell, int64_t *size, double *origin) {
  if (*origin >= -limit && *origin + cell * (double)(*size - 1) <= limit) return;
  // The margin keeps the rounded centres of the cells inside.
  const double inside = limit - 1e-9;
  const int64_t kept = (int64_t)fmin((double)*size, floor((span - 2e-9) / cell) + 1);
  *origin += cell * (double)(*size - kept) / 2;
  *origin = fmin(fmax(*origin, -inside), inside - cell * (double)(kept - 1));
  *size = kept;
}

tws_status tws_grid_cover(const tws_points *points, tws_grid *grid) {
  int64_t count;
  TWS_TRY(check_sizes(grid));
  TWS_TRY(tws_points_count(points, "points", &count));
  TWS_REQUIRE(points->x, "the points to cover must be a list");
  const bool has_depth = tws_points_kind(points) == TWS_POINTS_3D,
             lonlat = tws_points_kind(points) == TWS_POINTS_LONLAT;
  const tws_extent extents[3] = {(lonlat ? tws_longitude_extent : tws_extent_of)(points->x, count),
                                 tws_extent_of(points->y, count),
                                 has_depth ? tws_extent_of(points->y + count, count)
                                           : (tws_extent){0, 0}};
  const int64_t steps[3] = {grid->columns - 1, grid->rows - 1, grid->layers - 1};
  double cell = fmax(grid->cell, 0), origin[3];
  for (int32_t axis = 0; axis < 3; axis++)
    cell = fmax(cell, (extents[axis].high - extents[axis].low) / (double)tws_imax(steps[axis], 1));
  TWS_REQUIRE(cell > 0 && isfinite(cell),
              "a grid can cover only finite points at two places or more");
  for (int32_t axis = 0; axis < 3; axis++)
    origin[axis] = extents[axis].low -
                   (cell * (double)steps[axis] - (extents[axis].high - extents[axis].low)) / 2;
  *grid = (tws_grid){grid->layers, grid->rows, grid->columns, cell,
                     cell,         origin[0],  origin[1],     origin[2]};
  if (!lonlat) return TWS_OK;
  keep_on_globe(360, 360, cell, &grid->columns, &grid->west);
  keep_on_globe(90, 180, cell, &grid->rows, &grid->south);
  return TWS_OK;
}

tws_status tws_grid_cells(const tws_grid *grid, double *xyz) {
  TWS_TRY(check_sizes(grid));
  TWS_GIVEN(xyz);
  const int64_t count = grid->layers * grid->rows * grid->columns;
  for (int64_t i = 0; i < count; i++) {
    const int64_t row = i / grid->columns % grid->rows, layer = i / grid->columns / grid->rows;
    xyz[i] = tws_fma_f64((double)(i % grid->columns), grid->cell, grid->west);
    xyz[count + i] = tws_fma_f64((double)(grid->rows - 1 - row), grid->cell, grid->south);
    xyz[2 * count + i] = tws_fma_f64((double)layer, grid->thickness, grid->bottom);
  }
  return TWS_OK;
}
