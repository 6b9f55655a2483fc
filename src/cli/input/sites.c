#include "sites.h"

#include "cli/arguments.h"
#include "grid.h"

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

site_set unlisted_sites_from_flags(const survey *data) {
  if (!flag("--grid") == !flag("--points"))
    refuse("give the points with either --grid RxC or --points FILE");
  if (flag("--points") && (flag("--cell") || flag("--origin") || flag("--cover")))
    refuse("%s goes with --grid", flag("--cell")    ? "--cell"
                                  : flag("--cover") ? "--cover"
                                                    : "--origin");
  if (flag("--points")) {
    const survey points = read_points(flag("--points"), data);
    return (site_set){points, points.data.points, {.layers = 1}, points.data.points.count, NULL};
  }
  int32_t axes;
  const tws_grid grid = grid_from_flags(data, &axes);
  const tws_points layer = {NULL,         NULL,      0,         grid.rows,
                            grid.columns, grid.cell, grid.west, grid.south};
  return (site_set){{.data.points = layer, .axes = axes},
                    layer,
                    grid,
                    grid.layers * grid.rows * grid.columns,
                    data ? data->coordinates : NULL};
}

site_set sites_from_flags(const survey *data) {
  site_set sites = unlisted_sites_from_flags(data);
  if (!is_grid(&sites)) return sites;
  // A tws_points can be a grid only in a plane, so other grids become lists.
  if (sites.all.axes == 3 || flag("--lonlat")) {
    double *xyz = NEW(double, 3 * sites.count);
    must(tws_grid_cells(&sites.grid, xyz));
    sites.all.data.points = points_from(xyz, sites.count, sites.all.axes);
  }
  if (data) add_covariates(&sites, data);
  return sites;
}

tws_locations site_locations(const site_set *sites) {
  if (!is_grid(sites)) return survey_locations(&sites->all);
  return (tws_locations){sites->all.axes, .grid = &sites->grid,
                         .default_origin = !flag("--origin") && !flag("--cover")};
}
