#include "sites.h"

#include "cli/arguments.h"

typedef struct {
  double west, east, south, north;
} extent;

static extent extent_of(const tws_points *points) {
  if (!points->x)
    return (extent){points->west, points->west + points->cell * (double)(points->columns - 1),
                    points->south, points->south + points->cell * (double)(points->rows - 1)};
  extent box = {HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL};
  for (int64_t i = 0; i < points->count; i++)
    box = (extent){fmin(box.west, points->x[i]), fmax(box.east, points->x[i]),
                   fmin(box.south, points->y[i]), fmax(box.north, points->y[i])};
  return box;
}

// Sizes and the origin go by axis: east, north and up. Returns the cell.
static double cover(const survey *data, const int64_t *sizes, double cell, double *origin) {
  if (!data) refuse("--cover needs data to cover: pass --given FILE");
  if (flag("--origin")) refuse("--cover chooses the origin itself, so drop --origin");
  // The data's depths have been stretched already, and the grid's will be.
  const int64_t count = data->data.points.count;
  double *xyz = NEW(double, 3 * count);
  for (int64_t i = 0; i < 3 * count; i++)
    xyz[i] = coordinate_at(&data->data.points, i % count, (int32_t)(i / count)) /
             (i < 2 * count ? 1 : vertical_ratio());
  const tws_points points = tws_point_list_3d(xyz, count);
  tws_grid grid = tws_grid_of(sizes[2], sizes[1], sizes[0], flag("--cell") ? cell : 0);
  if (tws_grid_cover(&points, &grid) != TWS_OK)
    refuse("--cover needs data at two places or more; pass --origin and --cell");
  if (flag("--cell") && cell < grid.cell)
    note("--cell %g is too small for this grid to cover the data, so --cover sets it aside", cell);
  memcpy(origin, (const double[]){grid.west, grid.south, grid.bottom}, 3 * sizeof *origin);
  note("the grid covers the data with --origin %.15g,%.15g%s --cell %.15g", origin[0], origin[1],
       data->axes == 3 ? text_of(",%.15g", origin[2]) : "", grid.cell);
  return grid.cell;
}

// N, RxC or LxRxC. Returns the number of axes.
static int32_t parse_grid(int64_t *sizes) {
  int32_t axes = 0;
  for (const char *at = flag("--grid"), *end = at; *end; at = end + 1) {
    end = at + strcspn(at, "xX");
    if (axes++ == 3)
      refuse("--grid is '%s'; it must be N, rows x columns as in 57x90, or layers x rows x columns",
             flag("--grid"));
    memmove(sizes + 1, sizes, 2 * sizeof *sizes);
    sizes[0] = parse_whole(text_of("%.*s", (int)(end - at), at), "--grid", 1);
  }
  const double count = (double)sizes[0] * (double)sizes[1] * (double)sizes[2];
  if (count >= INT32_MAX)
    refuse("--grid has %.0f points, which need %.4g GB of memory or more; the limit is 2^31 - 2",
           count, count * 40e-9);
  return axes;
}

static void parse_origin(int32_t axes, double *origin) {
  int64_t count;
  const double *given = parse_list(flag("--origin"), "--origin", &count);
  bool sound = count == axes || (count == 2 && axes == 1);
  for (int64_t i = 0; i < count && sound; i++)
    sound = isfinite(origin[i] = given[i]);
  if (!sound)
    refuse("--origin is '%s'; it must be %s", flag("--origin"),
           axes == 3   ? "three finite numbers, X,Y,Z"
           : axes == 2 ? "two finite numbers, X,Y"
                       : "a finite number");
}

// A tws_points is a grid only in a plane, so other grids become lists.
static tws_points list_cells(const site_set *sites) {
  tws_grid grid = grid_of(sites);
  double *xyz = NEW(double, 3 * sites->count);
  // points_from stretches the depths.
  grid.thickness = grid.cell;
  grid.bottom = sites->bottom;
  must(tws_grid_cells(&grid, xyz));
  return points_from(xyz, sites->count, sites->all.axes);
}

static void add_covariates(site_set *sites, const survey *data) {
  const int64_t columns = sites->all.data.covariate_count = data->data.covariate_count;
  double *table = NEW(double, sites->count *columns);
  for (int64_t column = 0; column < columns; column++) {
    const int32_t axis = axis_of_covariate(data, column);
    if (axis < 0)
      refuse("the fit needs the covariate '%s' at every new point, and a grid has only "
             "coordinates; pass --points with a file that has it",
             data->data.covariate_names[column]);
    for (int64_t i = 0; i < sites->count; i++)
      table[i * columns + column] = coordinate_at(&sites->all.data.points, i, axis);
  }
  sites->all.data.covariates = table;
}

site_set grid_from_flags(const survey *data) {
  if (!flag("--grid") == !flag("--points"))
    refuse("give the points with either --grid RxC or --points FILE");
  if (flag("--points") && (flag("--cell") || flag("--origin") || flag("--cover")))
    refuse("%s goes with --grid", flag("--cell")    ? "--cell"
                                  : flag("--cover") ? "--cover"
                                                    : "--origin");
  if (flag("--points")) {
    const survey points = read_points(flag("--points"), data);
    return (site_set){points, points.data.points, points.data.points.count, 1, 0};
  }
  int64_t sizes[3] = {1, 1, 1};
  const int32_t axes = parse_grid(sizes);
  if (data && (axes < data->axes || (axes == 3) != (data->axes == 3)))
    refuse("the data have %d coordinates, so --grid must be %s", data->axes,
           data->axes == 3   ? "layers x rows x columns"
           : data->axes == 2 ? "rows x columns, as in 57x90"
                             : "one number");
  double cell = flag("--cell") ? parse_real(flag("--cell"), "--cell") : 1, origin[3] = {0};
  if (flag("--cover")) cell = cover(data, sizes, cell, origin);
  if (flag("--origin")) parse_origin(axes, origin);
  if (!(cell > 0 && isfinite(cell))) refuse("the grid's cell is %g; it must be positive", cell);
  site_set sites = {{.axes = axes},
                    {NULL, NULL, 0, sizes[1], sizes[0], cell, origin[0], origin[1]},
                    sizes[0] * sizes[1] * sizes[2],
                    sizes[2],
                    origin[2]};
  sites.all.data.points =
      axes < 3 && (flag("--lonlat") || vertical_ratio() != 1) ? list_cells(&sites) : sites.grid;
  return sites;
}

site_set sites_from_flags(const survey *data) {
  site_set sites = grid_from_flags(data);
  if (!is_grid(&sites)) return sites;
  if (sites.all.axes == 3) sites.all.data.points = list_cells(&sites);
  if (data) add_covariates(&sites, data);
  return sites;
}

tws_grid grid_of(const site_set *sites) {
  const tws_points *layer = &sites->grid;
  return (tws_grid){sites->layers,
                    layer->rows,
                    layer->columns,
                    layer->cell,
                    layer->cell * vertical_ratio(),
                    layer->west,
                    layer->south,
                    sites->bottom * vertical_ratio()};
}

static double gap_along(double place, double start, double cell, int64_t count) {
  return place - start - cell * fmin(fmax(round((place - start) / cell), 0), (double)(count - 1));
}

static bool is_within(const tws_points *sites, double x, double y, double reach) {
  if (!sites->x)
    return hypot(gap_along(x, sites->west, sites->cell, sites->columns),
                 gap_along(y, sites->south, sites->cell, sites->rows)) <= reach;
  for (int64_t i = 0; i < sites->count; i++)
    if (hypot(sites->x[i] - x, sites->y[i] - y) <= reach) return true;
  return false;
}

void warn_if_apart(const tws_points *sites, const tws_points *data, double range) {
  // Longitudes and latitudes are in degrees, of at most 111 km each.
  const double reach = flag("--lonlat") ? range / 111 : range;
  const extent own = extent_of(sites), theirs = extent_of(data);
  const double margin = sites->x ? reach : sites->cell;
  int64_t inside = 0;
  bool felt = false;
  for (int64_t i = 0; i < data->count; i++) {
    const double x = data->x[i], y = data->y[i];
    inside += x >= own.west - margin && x <= own.east + margin && y >= own.south - margin &&
              y <= own.north + margin;
    // At twice the range, a correlation is about 0.01.
    felt = felt || is_within(sites, x, y, 2 * reach);
  }
  const bool placed = sites->x || flag("--origin") || flag("--cover");
  if (felt && (placed || 2 * inside >= data->count)) return;
  if (!felt && inside > 0) {
    warn("no point of the map is within twice the range, %g, of a datum, so the map is flat; the "
         "range is in the coordinates' units, and the data span %g by %g",
         range, theirs.east - theirs.west, theirs.north - theirs.south);
    return;
  }
  warn("the %s from (%.10g, %.10g) to (%.10g, %.10g), and the data from (%.10g, %.10g) to (%.10g, "
       "%.10g)%s; %s",
       sites->x ? "points run" : "grid runs", own.west, own.south, own.east, own.north, theirs.west,
       theirs.south, theirs.east, theirs.north, felt ? "" : ", so the map is flat",
       sites->x ? "check that both files have the same coordinates"
                : text_of("pass --origin %.10g,%.10g to move the grid there, or --cover to fit it "
                          "to the data",
                          theirs.west, theirs.south));
}
