#include "frame.h"

#include "torus.h"

// Data further from the grid than so many ranges hardly matter to it, so the frame leaves them out.
#define FRAME_REACH 2.5

// A coordinate within rounding of a whole number of cells lies on a cell.
static double in_cells(double offset, double cell) {
  const double place = offset / cell;
  return fabs(place - round(place)) < 1e-9 ? round(place) : place;
}

// Cells from low to high along each axis, by their indices in the grid, which they may lie outside.
typedef struct {
  int64_t low[3], high[3];
} box;

// The cells around a datum, or its own if it lies on one. False if it is out of reach.
static bool surround(const tws_grid_frame *frame, int64_t datum, box *cells) {
  const double *index = frame->indices + 3 * datum;
  bool on_cell = true;
  for (int32_t axis = 0; axis < 3; axis++) {
    if (fabs(index[axis] - frame->middle[axis]) > frame->reach[axis]) return false;
    on_cell = on_cell && index[axis] == floor(index[axis]);
  }
  for (int32_t axis = 0; axis < 3; axis++) {
    const int64_t halo = on_cell ? 0 : frame->halo[axis];
    cells->low[axis] = (int64_t)ceil(index[axis]) - halo;
    cells->high[axis] = (int64_t)floor(index[axis]) + halo;
  }
  return true;
}

static tws_status locate(tws_call *call, const tws_grid *grid, const tws_grid_field *field,
                         const tws_sites *sites, tws_grid_frame *frame) {
  const int64_t count = frame->count = sites->count;
  TWS_TEMPORARY(call, frame->places, 3 * count);
  TWS_TEMPORARY(call, frame->indices, 3 * count);
  for (int64_t i = 0; i < count; i++) {
    double *index = frame->indices + 3 * i;
    index[0] = in_cells(sites->z[i] - grid->bottom, grid->thickness);
    frame->places[2 * count + i] = index[0] * field->thickness;
    frame->places[count + i] = in_cells(sites->y[i] - grid->south, grid->cell);
    index[1] = (double)(grid->rows - 1) - frame->places[count + i];
    index[2] = frame->places[i] = in_cells(sites->x[i] - grid->west, grid->cell);
    TWS_REQUIRE(fabs(index[0]) + fabs(index[1]) + fabs(index[2]) < 1e100,
                "data point %" PRId64 " is more than 1e100 cells from the grid", i + 1);
  }
  return TWS_OK;
}

static void set_reach(const tws_grid_field *field, tws_grid_frame *frame) {
  static const int64_t halos[] = {0, 8, 7, 3}; // by the number of axes
  tws_grid_field spread = *field;
  int32_t axes = 0;
  for (int32_t axis = 0; axis < 3; axis++) {
    for (int64_t i = 0; i < frame->count; i++)
      if (frame->indices[3 * i + axis] != 0) spread.sizes[axis] = 2;
    axes += spread.sizes[axis] > 1;
  }
  for (int32_t axis = 0; axis < 3; axis++) {
    frame->halo[axis] = spread.sizes[axis] > 1 ? halos[axes] : 0;
    frame->middle[axis] = (double)(field->sizes[axis] - 1) / 2;
    frame->reach[axis] =
        frame->middle[axis] + fmin(FRAME_REACH * tws_range_along(&spread, axis), 1e9);
  }
}

tws_status tws_frame_find(tws_call *call, const tws_grid *grid, const tws_grid_field *field,
                          const tws_points *data, tws_grid_frame *frame) {
  tws_sites sites;
  TWS_REQUIRE(tws_points_kind(data) != TWS_POINTS_LONLAT,
              "a grid for the FFT lies in a plane, so the data cannot be longitudes and latitudes");
  TWS_REQUIRE(tws_points_kind(data) == TWS_POINTS_3D || (grid->layers == 1 && grid->bottom == 0),
              "the grid has three dimensions, so the data must have three coordinates");
  TWS_TRY(tws_sites_list(call, data, &sites));
  TWS_TRY(locate(call, grid, field, &sites, frame));
  set_reach(field, frame);
  box all = {{0, 0, 0}, {grid->layers - 1, grid->rows - 1, grid->columns - 1}}, own;
  for (int64_t i = 0; i < frame->count; i++) {
    if (!surround(frame, i, &own)) continue;
    for (int32_t axis = 0; axis < 3; axis++) {
      all.low[axis] = tws_imin(all.low[axis], own.low[axis]);
      all.high[axis] = tws_imax(all.high[axis], own.high[axis]);
    }
  }
  for (int32_t axis = 0; axis < 3; axis++) {
    frame->corner[axis] = -all.low[axis];
    frame->sizes[axis] = all.high[axis] - all.low[axis] + 1;
  }
  return TWS_OK;
}

int64_t tws_frame_cell_of(const tws_grid_frame *frame, int64_t datum) {
  box own;
  int64_t cell = 0;
  if (!surround(frame, datum, &own) || memcmp(own.low, own.high, sizeof own.low) != 0) return -1;
  for (int32_t axis = 0; axis < 3; axis++)
    cell = cell * frame->sizes[axis] + own.low[axis] + frame->corner[axis];
  return cell;
}

tws_status tws_frame_near_cells(tws_call *call, const tws_grid_frame *frame, uint32_t **cells,
                                int64_t *count) {
  const int64_t *corner = frame->corner, *sizes = frame->sizes, total = tws_cell_count(sizes);
  bool *near;
  TWS_TEMPORARY(call, near, total);
  // Cell 0 is always listed, so that the list is never empty.
  near[0] = true;
  box own;
  for (int64_t i = 0; i < frame->count; i++) {
    if (!surround(frame, i, &own)) continue;
    for (int64_t layer = own.low[0] + corner[0]; layer <= own.high[0] + corner[0]; layer++)
      for (int64_t row = own.low[1] + corner[1]; row <= own.high[1] + corner[1]; row++)
        memset(near + (layer * sizes[1] + row) * sizes[2] + own.low[2] + corner[2], true,
               (size_t)(own.high[2] - own.low[2] + 1));
  }
  *count = 0;
  for (int64_t cell = 0; cell < total; cell++)
    *count += near[cell];
  TWS_TEMPORARY(call, *cells, *count);
  for (int64_t cell = 0, listed = 0; cell < total; cell++)
    if (near[cell]) (*cells)[listed++] = (uint32_t)cell;
  return TWS_OK;
}
