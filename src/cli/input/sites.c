#include "sites.h"

#include "cli/arguments.h"
#include "points.h"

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

// The data lie between the centres of the outer cells, with the spare room shared evenly.
static void cover(tws_points *grid, const tws_points *data) {
  if (!data) refuse("--cover needs data to cover: pass --given FILE");
  if (flag("--origin")) refuse("--cover chooses the origin itself, so drop --origin");
  const extent box = extent_of(data);
  const double width = box.east - box.west, height = box.north - box.south;
  const double needed =
      fmax(width / (double)most(grid->columns - 1, 1), height / (double)most(grid->rows - 1, 1));
  if (flag("--cell") && grid->cell < needed)
    note("--cell %g is too small for this grid to cover the data, so --cover sets it aside",
         grid->cell);
  grid->cell = flag("--cell") ? fmax(grid->cell, needed) : needed;
  if (grid->cell == 0) refuse("--cover needs data at two places or more; pass --origin and --cell");
  grid->west = box.west - (grid->cell * (double)(grid->columns - 1) - width) / 2;
  grid->south = box.south - (grid->cell * (double)(grid->rows - 1) - height) / 2;
  note("the grid covers the data with --origin %.15g,%.15g --cell %.15g", grid->west, grid->south,
       grid->cell);
}

tws_points sites_from_flags(const tws_points *data) {
  if (!flag("--grid") == !flag("--points"))
    refuse("give the points with either --grid RxC or --points FILE");
  if (flag("--points") && (flag("--cell") || flag("--origin") || flag("--cover")))
    refuse("%s goes with --grid", flag("--cell")    ? "--cell"
                                  : flag("--cover") ? "--cover"
                                                    : "--origin");
  if (flag("--points")) return read_points(flag("--points"));
  int64_t size[2], count;
  if (parse_size(flag("--grid"), "--grid", 1, size) != 2)
    refuse("--grid is '%s'; it must be rows x columns, as in 57x90", flag("--grid"));
  if (size[0] * size[1] >= INT32_MAX)
    refuse("--grid has %" PRId64 " points, whose covariances need %.4g GB of memory",
           size[0] * size[1], pow((double)(size[0] * size[1]), 2) * 8e-9);
  tws_points grid =
      tws_point_grid(size[0], size[1], flag("--cell") ? parse_real(flag("--cell"), "--cell") : 1);
  if (flag("--cover")) cover(&grid, data);
  if (!flag("--origin")) return grid;
  const double *origin = parse_list(flag("--origin"), "--origin", &count);
  if (count != 2 || !isfinite(origin[0]) || !isfinite(origin[1]))
    refuse("--origin is '%s'; it must be two finite numbers, X,Y", flag("--origin"));
  grid.west = origin[0];
  grid.south = origin[1];
  return grid;
}

int64_t point_count(const tws_points *points) {
  return points->x ? points->count : points->rows * points->columns;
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
  const extent own = extent_of(sites), theirs = extent_of(data);
  const double margin = sites->x ? range : sites->cell;
  int64_t inside = 0;
  bool felt = false;
  for (int64_t i = 0; i < data->count; i++) {
    const double x = data->x[i], y = data->y[i];
    inside += x >= own.west - margin && x <= own.east + margin && y >= own.south - margin &&
              y <= own.north + margin;
    // At twice the range, a correlation is about 0.01.
    felt = felt || is_within(sites, x, y, 2 * range);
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
