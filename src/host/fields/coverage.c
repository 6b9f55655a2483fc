// Whether the data can tell anything about the points of a map.
//
// A datum and a point are "near" within twice the range, where the correlation is about 0.01. If
// none are near, the map is flat: it shows only the mean. The usual causes are a range in other
// units than the coordinates, and a grid that lies somewhere else than the data.
#include "host/geometry/kd_tree.h"
#include "review.h"

// A few data can lie near a point by chance. So a map also counts as flat if two things hold. Less
// than `chance_share` of the map's points are near a datum. Less than that share of the data inside
// the map are near a point.
static const double chance_share = 0.05;

// The share of a list's points that are near a datum is estimated from a sample of this size.
static const int64_t sampled_points = 1000;

typedef struct {
  int64_t near; // how many data are near a point
  int64_t
      inside; // how many lie within a cell of a grid, or within a range of a list's bounding box
  bool few_points_near;
} coverage;

// The locations in their own coordinates, as a list.
static tws_status list_of(tws_call *call, const tws_locations *locations, bool lonlat,
                          tws_points *list) {
  const int64_t count = (int64_t)tws_location_count(locations);
  double *xyz;
  *list = locations->points;
  if (!locations->grid) return TWS_OK;
  TWS_TRY(tws_grid_check(locations->grid));
  TWS_TEMPORARY(call, xyz, 3 * count);
  *list = lonlat ? tws_point_lonlat(xyz, xyz + count, count) : tws_point_list_3d(xyz, count);
  return tws_grid_cells(locations->grid, xyz);
}

static tws_status scaled_coordinates(tws_call *call, const tws_points *list, double vertical_ratio,
                                     tws_coordinates *scaled) {
  TWS_TRY(tws_coordinates_of(call, list, scaled));
  for (int64_t i = 0; i < scaled->count; i++)
    scaled->z[i] *= tws_vertical_ratio_or_1(vertical_ratio);
  return TWS_OK;
}

static coverage cover_grid(const tws_grid *grid, const tws_coordinates *data, double reach) {
  const double origins[3] = {grid->west, grid->south, grid->bottom},
               steps[3] = {grid->cell, grid->cell, grid->thickness};
  const int64_t sizes[3] = {grid->columns, grid->rows, grid->layers};
  coverage found = {0};
  for (int64_t i = 0; i < data->count; i++) {
    double distance = 0; // to the nearest cell
    bool inside = true;
    for (int32_t axis = 0; axis < 3; axis++) {
      const double cells = (data->x[axis * data->count + i] - origins[axis]) / steps[axis],
                   gap = cells - fmin(fmax(round(cells), 0), (double)(sizes[axis] - 1));
      distance = sqrt(distance * distance + gap * steps[axis] * gap * steps[axis]);
      inside = inside && fabs(gap) <= 1;
    }
    found.near += distance <= reach;
    found.inside += inside;
  }
  found.few_points_near =
      (double)found.near < chance_share * (double)sizes[0] * (double)sizes[1] * (double)sizes[2];
  return found;
}

static bool is_near(const tws_tree *tree, const tws_coordinates *points, int64_t i, double reach) {
  const double at[3] = {points->x[i], points->y[i], points->z[i]};
  tws_neighbour nearest;
  return tws_squared_distance_to_box(&tree->nodes[1], at) <= reach * reach &&
         tws_tree_nearest(tree, at, 1, 1, &nearest) && nearest.square <= reach * reach;
}

static tws_status cover_list(tws_call *call, const tws_coordinates *points,
                             const tws_coordinates *data, double reach, coverage *found) {
  const int64_t stride = tws_pieces(points->count, sampled_points);
  const double enough = chance_share * (double)tws_pieces(points->count, stride);
  int64_t near_points = 0;
  tws_tree tree;
  TWS_TRY(tws_tree_of(call, data, &tree));
  for (int64_t i = 0; i < points->count && (double)near_points < enough; i += stride)
    near_points += is_near(&tree, points, i, reach);
  // The usual case ends here, without a tree of the many points. All data then count as near.
  *found = (coverage){data->count, data->count, (double)near_points < enough};
  if (!found->few_points_near) return TWS_OK;
  TWS_TRY(tws_tree_of(call, points, &tree));
  found->near = found->inside = 0;
  for (int64_t i = 0; i < data->count; i++) {
    const double at[3] = {data->x[i], data->y[i], data->z[i]};
    found->near += is_near(&tree, data, i, reach);
    found->inside += tws_squared_distance_to_box(&tree.nodes[1], at) <= reach * reach / 4;
  }
  return TWS_OK;
}

// A bounding box in the user's own coordinates.
typedef struct {
  tws_extent along[3];
} box;

static box box_of(const tws_locations *locations) {
  const tws_grid *grid = locations->grid;
  const tws_points *list = &locations->points;
  if (grid)
    return (box){{{grid->west, grid->west + grid->cell * (double)(grid->columns - 1)},
                  {grid->south, grid->south + grid->cell * (double)(grid->rows - 1)},
                  {grid->bottom, grid->bottom + grid->thickness * (double)(grid->layers - 1)}}};
  return (box){{tws_extent_of(list->x, list->count), tws_extent_of(list->y, list->count),
                tws_points_kind(list) == TWS_POINTS_3D
                    ? tws_extent_of(list->y + list->count, list->count)
                    : (tws_extent){0, 0}}};
}

static bool lies_within(box inner, box outer) {
  for (int32_t axis = 0; axis < 3; axis++)
    if (inner.along[axis].low < outer.along[axis].low ||
        inner.along[axis].high > outer.along[axis].high)
      return false;
  return true;
}

static const char *box_text(box of, int64_t axes, char text[TWS_TEXT_SIZE]) {
  const tws_extent x = of.along[0], y = of.along[1], z = of.along[2];
  if (axes == 3)
    return tws_format_text(text, "from (%.10g, %.10g, %.10g) to (%.10g, %.10g, %.10g)", x.low,
                           y.low, z.low, x.high, y.high, z.high);
  return tws_format_text(text, "from (%.10g, %.10g) to (%.10g, %.10g)", x.low, y.low, x.high,
                         y.high);
}

static void warn_of_short_range(const tws_field_job *job, double range, bool some_near,
                                tws_listener listener) {
  const box data = box_of(&job->data);
  const double width = data.along[0].high - data.along[0].low,
               height = data.along[1].high - data.along[1].low;
  TWS_WARN(
      listener, FLAT_MAP,
      TWS_TEXT("%s point of the map is within twice the range, %g, of a datum, so the map is flat",
               some_near ? "hardly any" : "no", range),
      TWS_TEXT("the range is in %s, and the data span %g by %g%s",
               job->lonlat ? "km" : "the coordinates' units", width, height,
               job->lonlat ? " degrees" : ""),
      {"range", range}, {"width", width}, {"height", height});
}

static void warn_of_distance(const tws_field_job *job, bool flat, tws_listener listener) {
  const box data = box_of(&job->data);
  const bool on_grid = job->points.grid != NULL;
  char texts[2][TWS_TEXT_SIZE];
  tws_message message = TWS_MESSAGE(
      POINTS_APART,
      TWS_TEXT("the %s %s, and the data %s%s", on_grid ? "grid runs" : "points run",
               box_text(box_of(&job->points), job->points.axes, texts[0]),
               box_text(data, job->data.axes, texts[1]), flat ? ", so the map is flat" : ""),
      on_grid ? "check the coordinates' units and order, or lay the grid over the data"
              : "check that the points and the data have the same coordinates, in the same units",
      {"west", data.along[0].low}, {"south", data.along[1].low},
      {job->data.axes == 3 ? "bottom" : NULL, data.along[2].low});
  if (on_grid) message.kind = TWS_MESSAGE_GRID_APART;
  tws_send(listener, message);
}

tws_status tws_review_coverage(tws_call *call, const tws_field_job *job, double range,
                               double vertical_ratio, tws_listener listener) {
  const tws_locations *map = &job->points;
  tws_points list;
  tws_coordinates data, points;
  coverage found;
  if (map->axes == 0 || job->data.axes == 0) return TWS_OK;
  TWS_TRY(list_of(call, &job->data, job->lonlat, &list));
  TWS_TRY(scaled_coordinates(call, &list, vertical_ratio, &data));
  if (map->grid && !job->lonlat) {
    const tws_grid grid = tws_grid_with_vertical_ratio(*map->grid, vertical_ratio);
    TWS_TRY(tws_grid_check(map->grid));
    found = cover_grid(&grid, &data, 2 * range);
  } else {
    TWS_TRY(list_of(call, map, job->lonlat, &list));
    TWS_TRY(scaled_coordinates(call, &list, vertical_ratio, &points));
    TWS_TRY(cover_list(call, &points, &data, 2 * range, &found));
  }
  // Data may lie exactly on a grid's cells, and yet reach no other cell.
  const bool near_by_chance = (double)found.near < chance_share * (double)found.inside ||
                              (map->grid && !job->lonlat && 2 * range < map->grid->cell);
  const bool flat = found.near == 0 || (found.few_points_near && near_by_chance);
  // A grid that the user did not place lies at the origin, which is seldom where most data are.
  const bool misplaced = map->grid && map->default_origin && 2 * found.inside < data.count;
  if (flat && (found.inside > 0 || lies_within(box_of(map), box_of(&job->data))))
    warn_of_short_range(job, range, found.near > 0, listener);
  else if (flat || misplaced)
    warn_of_distance(job, flat, listener);
  return TWS_OK;
}
