#include "grid.h"

#include "cli/arguments.h"

// --grid is N, RxC or LxRxC. Sets the grid's sizes, and returns how many were given.
static int32_t parse_sizes(tws_grid *grid) {
  int32_t axes = 0;
  for (const char *at = flag("--grid"), *end = at; *end; at = end + 1) {
    end = at + strcspn(at, "xX");
    if (axes++ == 3)
      refuse("--grid is '%s'; it must be N, rows x columns as in 57x90, or layers x rows x columns",
             flag("--grid"));
    grid->layers = grid->rows;
    grid->rows = grid->columns;
    grid->columns = parse_whole(text_of("%.*s", (int)(end - at), at), "--grid", 1);
  }
  const double count = (double)grid->layers * (double)grid->rows * (double)grid->columns;
  if (count >= INT32_MAX)
    refuse("--grid has %.0f points, which need %.4g GB of memory or more; the limit is 2^31 - 2",
           count, count * 40e-9);
  return axes;
}

static void parse_origin(int32_t axes, tws_grid *grid) {
  int64_t count;
  const double *given = parse_list(flag("--origin"), "--origin", &count);
  double *const origin[3] = {&grid->west, &grid->south, &grid->bottom};
  bool valid = count == axes || (count == 2 && axes == 1);
  for (int64_t i = 0; i < count && valid; i++)
    valid = isfinite(*origin[i] = given[i]);
  if (!valid)
    refuse("--origin is '%s'; it must be %s", flag("--origin"),
           axes == 3   ? "three finite numbers, X,Y,Z"
           : axes == 2 ? "two finite numbers, X,Y"
                       : "a finite number");
}

static void cover(const survey *data, tws_grid *grid) {
  if (!data) refuse("--cover needs data to cover: pass --given FILE");
  if (flag("--origin")) refuse("--cover chooses the origin itself, so drop --origin");
  const int64_t count = data->data.points.count;
  const double asked = flag("--cell") ? grid->cell : 0, ratio = vertical_ratio();
  double *xyz = NEW(double, 3 * count);
  for (int64_t i = 0; i < 3 * count; i++)
    xyz[i] = coordinate_at(&data->data.points, i % count, (int32_t)(i / count));
  // The released command rounded each depth in this way. The grid, and so a seed's fields, depend
  // on it.
  for (int64_t i = 2 * count; i < 3 * count; i++)
    xyz[i] = xyz[i] * ratio / ratio;
  const tws_points points = points_from(xyz, count, data->axes);
  const tws_grid whole = *grid;
  grid->cell = asked;
  if (tws_grid_cover(&points, grid) != TWS_OK)
    refuse("--cover needs data at two places or more; pass --origin and --cell");
  if (flag("--cell") && asked < grid->cell)
    note("--cell %g is too small for this grid to cover the data, so --cover sets it aside", asked);
  if (grid->rows < whole.rows || grid->columns < whole.columns)
    note("with square cells, the globe has room for only %" PRId64 "x%" PRId64 " of the grid",
         grid->rows, grid->columns);
  note("the grid covers the data with --origin %.15g,%.15g%s --cell %.15g", grid->west, grid->south,
       data->axes == 3 ? text_of(",%.15g", grid->bottom) : "", grid->cell);
}

tws_grid grid_from_flags(const survey *data, int32_t *axes) {
  tws_grid grid = tws_grid_of(1, 1, 1, flag("--cell") ? parse_real(flag("--cell"), "--cell") : 1);
  *axes = parse_sizes(&grid);
  if (data && (*axes < data->axes || (*axes == 3) != (data->axes == 3)))
    refuse("the data have %d coordinates, so --grid must be %s", data->axes,
           data->axes == 3   ? "layers x rows x columns"
           : data->axes == 2 ? "rows x columns, as in 57x90"
                             : "one number");
  if (flag("--cover")) cover(data, &grid);
  if (flag("--origin")) parse_origin(*axes, &grid);
  if (!(grid.cell > 0 && isfinite(grid.cell)))
    refuse("the grid's cell is %g; it must be positive", grid.cell);
  return grid;
}
