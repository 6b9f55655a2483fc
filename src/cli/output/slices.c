#include "slices.h"

enum { MAX_ACROSS = 1000, MAX_IN_LINE = 4000 };

slice slice_of(const site_set *sites, const char *vertical) {
  const tws_points *grid = &sites->layer;
  slice shown = {*grid, sites->count, sites->all.axes == 1, .where = "", .stride = 1};
  if (is_grid(sites)) {
    const int64_t layer = sites->grid.layers / 2;
    shown.is_line = grid->rows == 1;
    shown.stride =
        (imax(grid->rows, grid->columns) - 1) / (shown.is_line ? MAX_IN_LINE : MAX_ACROSS) + 1;
    shown.pitch = shown.stride * grid->columns;
    // Counting from the south-west cell keeps the origin.
    shown.start = (layer * grid->rows + (grid->rows - 1) % shown.stride) * grid->columns;
    shown.points.rows = (grid->rows - 1) / shown.stride + 1;
    shown.points.columns = (grid->columns - 1) / shown.stride + 1;
    shown.points.cell *= (double)shown.stride;
    shown.count = shown.points.rows * shown.points.columns;
    if (sites->all.axes == 3)
      shown.where =
          text_of(" at %s = %.4g", vertical, sites->grid.bottom + (double)layer * grid->cell);
  }
  shown.x = shown.is_line ? NEW(double, shown.count) : NULL;
  for (int64_t i = 0; shown.is_line && i < shown.count; i++)
    shown.x[i] = coordinate_at(&shown.points, i, 0);
  return shown;
}

double *slice_values(const slice *shown, tws_type type, const void *values) {
  const int64_t columns = shown->points.x ? shown->count : shown->points.columns;
  double *picked = NEW(double, shown->count);
  for (int64_t i = 0; i < shown->count; i++)
    picked[i] = value_at(type, values,
                         shown->start + i / columns * shown->pitch + i % columns * shown->stride);
  return picked;
}
