#include "padded_grid.h"

#include "host/geometry/points.h"

// Data more than PADDED_REACH ranges from the grid hardly affect the grid, so they get no padding.
#define PADDED_REACH 2.5

// The cells that pad each side of a datum, if the grid and the data spread along one, two or three
// axes.
enum { HALO_LINE = 8, HALO_PLANE = 7, HALO_SPACE = 3 };

// A coordinate within rounding of a whole number of cells lies on a cell.
static double in_cells(double offset, double cell) {
  const double cells = offset / cell;
  return fabs(cells - round(cells)) < 1e-9 ? round(cells) : cells;
}

// The cells from `low` to `high` along each axis, by their indices in the caller's grid. They may
// lie outside that grid.
typedef struct {
  int64_t low[3], high[3];
} box;

// Finds the cells around a datum, or the one cell on which it lies. False if it is out of reach.
static bool surround(const tws_padded_grid *padded, int64_t datum, box *cells) {
  const double *index = padded->indices + 3 * datum;
  bool on_cell = true;
  for (int32_t axis = 0; axis < 3; axis++) {
    if (fabs(index[axis] - padded->middle[axis]) > padded->reach[axis]) return false;
    on_cell = on_cell && index[axis] == floor(index[axis]);
  }
  for (int32_t axis = 0; axis < 3; axis++) {
    const int64_t halo = on_cell ? 0 : padded->halo[axis];
    cells->low[axis] = (int64_t)ceil(index[axis]) - halo;
    cells->high[axis] = (int64_t)floor(index[axis]) + halo;
  }
  return true;
}

// Expresses the data's coordinates in cells.
static tws_status locate_data(tws_call *call, const tws_grid *grid, const tws_grid_field *field,
                              const tws_coordinates *points, tws_padded_grid *padded) {
  const int64_t count = padded->data = points->count;
  TWS_TEMPORARY(call, padded->xyz, 3 * count);
  TWS_TEMPORARY(call, padded->indices, 3 * count);
  for (int64_t i = 0; i < count; i++) {
    double *index = padded->indices + 3 * i;
    index[0] = in_cells(points->z[i] - grid->bottom, grid->thickness);
    padded->xyz[2 * count + i] = index[0] * field->thickness;
    padded->xyz[count + i] = in_cells(points->y[i] - grid->south, grid->cell);
    index[1] = (double)(grid->rows - 1) - padded->xyz[count + i];
    index[2] = padded->xyz[i] = in_cells(points->x[i] - grid->west, grid->cell);
    TWS_REQUIRE(fabs(index[0]) + fabs(index[1]) + fabs(index[2]) < 1e100,
                "data point %" PRId64 " is more than 1e100 cells from the grid", i + 1);
  }
  return TWS_OK;
}

static void set_halo_and_reach(const tws_grid_field *field, tws_padded_grid *padded) {
  static const int64_t halos[] = {0, HALO_LINE, HALO_PLANE, HALO_SPACE};
  // If a datum lies off the line or the plane of the grid, the padded grid gains that axis.
  tws_grid_field spread = *field;
  int32_t axes = 0;
  for (int32_t axis = 0; axis < 3; axis++) {
    for (int64_t i = 0; i < padded->data; i++)
      if (padded->indices[3 * i + axis] != 0) spread.sizes[axis] = 2;
    axes += spread.sizes[axis] > 1;
  }
  for (int32_t axis = 0; axis < 3; axis++) {
    padded->halo[axis] = spread.sizes[axis] > 1 ? halos[axes] : 0;
    padded->middle[axis] = (double)(field->sizes[axis] - 1) / 2;
    padded->reach[axis] =
        padded->middle[axis] + fmin(PADDED_REACH * tws_range_along(&spread, axis), 1e9);
  }
}

tws_status tws_pad_grid(tws_call *call, const tws_grid *grid, const tws_grid_field *field,
                        const tws_points *data, tws_padded_grid *padded) {
  tws_coordinates points;
  TWS_REQUIRE(tws_points_kind(data) != TWS_POINTS_LONLAT,
              "a grid for the FFT lies in a plane, so the data cannot be longitudes and latitudes");
  TWS_REQUIRE(tws_points_kind(data) == TWS_POINTS_3D || (grid->layers == 1 && grid->bottom == 0),
              "the grid has three dimensions, so the data must have three coordinates");
  TWS_TRY(tws_coordinates_of(call, data, &points));
  TWS_TRY(locate_data(call, grid, field, &points, padded));
  set_halo_and_reach(field, padded);
  box all = {{0, 0, 0}, {grid->layers - 1, grid->rows - 1, grid->columns - 1}}, around;
  for (int64_t i = 0; i < padded->data; i++) {
    if (!surround(padded, i, &around)) continue;
    for (int32_t axis = 0; axis < 3; axis++) {
      all.low[axis] = tws_imin(all.low[axis], around.low[axis]);
      all.high[axis] = tws_imax(all.high[axis], around.high[axis]);
    }
  }
  for (int32_t axis = 0; axis < 3; axis++) {
    padded->corner[axis] = -all.low[axis];
    padded->sizes[axis] = all.high[axis] - all.low[axis] + 1;
  }
  const double cells =
      (double)padded->sizes[0] * (double)padded->sizes[1] * (double)padded->sizes[2];
  if (cells > 1e18)
    return TWS_REFUSE(TWS_ERROR_MEMORY, TORUS_TOO_LARGE,
                      TWS_TEXT("a grid that surrounds the data would have %.2g cells", cells),
                      "use `method` cholesky", {"cells", cells}, {"tolerance", (double)NAN});
  return TWS_OK;
}

int64_t tws_cell_of_datum(const tws_padded_grid *padded, int64_t datum) {
  box around;
  int64_t cell = 0;
  if (!surround(padded, datum, &around) || memcmp(around.low, around.high, sizeof around.low) != 0)
    return -1;
  for (int32_t axis = 0; axis < 3; axis++)
    cell = cell * padded->sizes[axis] + around.low[axis] + padded->corner[axis];
  return cell;
}

tws_status tws_cells_near_data(tws_call *call, const tws_padded_grid *padded, uint32_t **cells,
                               int64_t *count) {
  const int64_t *corner = padded->corner, *sizes = padded->sizes, total = tws_cell_count(sizes);
  bool *near;
  TWS_TEMPORARY(call, near, total);
  // Cell 0 is always listed, so that the list is never empty.
  near[0] = true;
  box around;
  for (int64_t i = 0; i < padded->data; i++) {
    if (!surround(padded, i, &around)) continue;
    for (int64_t layer = around.low[0] + corner[0]; layer <= around.high[0] + corner[0]; layer++)
      for (int64_t row = around.low[1] + corner[1]; row <= around.high[1] + corner[1]; row++)
        memset(near + (layer * sizes[1] + row) * sizes[2] + around.low[2] + corner[2], true,
               (size_t)(around.high[2] - around.low[2] + 1));
  }
  *count = 0;
  for (int64_t cell = 0; cell < total; cell++)
    *count += near[cell];
  TWS_TEMPORARY(call, *cells, *count);
  for (int64_t cell = 0, listed = 0; cell < total; cell++)
    if (near[cell]) (*cells)[listed++] = (uint32_t)cell;
  return TWS_OK;
}

tws_status tws_cells_as_points(tws_call *call, const tws_grid_field *field, const int64_t sizes[3],
                               const int64_t corner[3], const uint32_t *cells, int64_t count,
                               tws_points *points) {
  double *xyz;
  TWS_TEMPORARY(call, xyz, 3 * count);
  for (int64_t i = 0; i < count; i++) {
    const int64_t cell = cells ? cells[i] : i, line = cell / sizes[2],
                  layer = line / sizes[1] - corner[0];
    xyz[i] = (double)(cell % sizes[2] - corner[2]);
    xyz[count + i] = (double)(field->sizes[1] - 1 + corner[1] - line % sizes[1]);
    xyz[2 * count + i] = (double)layer * field->thickness;
  }
  *points = tws_point_list_3d(xyz, count);
  return TWS_OK;
}
