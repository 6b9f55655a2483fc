#include "stations.h"

#include "sorting.h"
#include "spacing.h"

// Points are nearly equal if they form a tight group. A tight group has at least MIN_GROUP points,
// and the squared distance to any other point is 2^EMPTY_OCTAVES times its own squared size. It
// also holds at most one point in MIN_GROUPS, so that a whole region is never taken for a station.
enum { MIN_GROUP = 5, EMPTY_OCTAVES = 10, MIN_GROUPS = 8 };

// The search for tight groups looks around PROBES of the points.
enum { PROBES = 32 };

// A station's values are only noise if the nearest two differ as much as any two do. The ratio of
// those two semivariances may fall short of 1 by NOISE_ERROR over the root of the number of points,
// which is about two standard errors. The least ratio is kept within the two limits. The test takes
// up to TESTED_POINTS of each station.
#define NOISE_ERROR 3
#define LOWEST_NOISE_RATIO 0.8
#define HIGHEST_NOISE_RATIO 0.96
enum { TESTED_POINTS = 64 };

// Squared distances are counted by their binary exponents, which run from -OCTAVES / 2.
enum { OCTAVES = 2200 };

// The points, sorted by x. Each station is a ring that `next` runs through.
typedef struct {
  tws_numbered_point *points;
  int64_t count, stations;
  int64_t *firsts; // (stations): a position in `points`
  int64_t *next;   // (count): the position of the station's next point
} grouping;

static double squared_distance(const tws_numbered_point *a, const tws_numbered_point *b) {
  const double x = a->x - b->x, y = a->y - b->y, z = a->z - b->z;
  return x * x + y * y + z * z;
}

// A bound on the squared size of the smallest tight group around a point, or 0 if there is none.
static double size_of_tight_group(const grouping *groups, const tws_numbered_point *centre) {
  int32_t counts[OCTAVES] = {0};
  int64_t equal = 0;
  for (int64_t i = 0; i < groups->count; i++) {
    const double square = fmin(squared_distance(&groups->points[i], centre), 1e300);
    int exponent;
    frexp(square, &exponent);
    if (square > 0) counts[exponent + OCTAVES / 2]++;
    equal += square == 0;
  }
  for (int64_t octave = 0, last = -1, inside = equal; octave < OCTAVES; octave++) {
    if (counts[octave] == 0) continue;
    if (inside * MIN_GROUPS > groups->count) break;
    if (last >= 0 && inside >= MIN_GROUP && octave - last > EMPTY_OCTAVES)
      return ldexp(1, (int)last - OCTAVES / 2);
    inside += counts[octave];
    last = octave;
  }
  return 0;
}

// The distance within which points are nearly equal. It is 0 unless a quarter of the points lie in
// tight groups.
static double radius_of_stations(const grouping *groups) {
  double sizes[PROBES];
  int32_t found = 0;
  for (int64_t probe = 0; probe < PROBES; probe++) {
    sizes[found] =
        size_of_tight_group(groups, &groups->points[(2 * probe + 1) * groups->count / 2 / PROBES]);
    found += sizes[found] > 0;
  }
  qsort(sizes, (size_t)found, sizeof *sizes, tws_rising_doubles);
  return 4 * found >= PROBES ? 2 * sqrt(sizes[3 * found / 4]) : 0;
}

// Each point that has no station yet starts one, and takes the free points within the radius.
static tws_status group_within(tws_call *call, grouping *groups, double radius) {
  const tws_numbered_point *points = groups->points;
  groups->stations = 0;
  for (int64_t i = 0; i < groups->count; i++)
    groups->next[i] = -1;
  for (int64_t first = 0; first < groups->count; first++) {
    if (groups->next[first] >= 0) continue;
    int64_t last = first;
    for (int64_t i = first + 1; i < groups->count && points[i].x - points[first].x <= radius; i++) {
      const bool is_near = radius > 0
                               ? squared_distance(&points[i], &points[first]) <= radius * radius
                               : points[i].y == points[first].y && points[i].z == points[first].z;
      // Equal points follow one another.
      if (!is_near && radius == 0) break;
      if (is_near && groups->next[i] < 0) last = groups->next[last] = i;
    }
    groups->next[last] = first;
    groups->firsts[groups->stations++] = first;
    if (radius > 0 && groups->stations % 1024 == 0) TWS_TRY(tws_call_poll(call));
  }
  return TWS_OK;
}

// Whether the values within the stations differ as noise does, however near their points are.
static bool vary_as_noise(const grouping *groups, const double *values) {
  const tws_numbered_point *points = groups->points;
  double nearest_pairs = 0, all_pairs = 0; // sums of mean squared differences
  double count = 0;
  for (const int64_t *first = groups->firsts; first < groups->firsts + groups->stations; first++) {
    int64_t tested = 0;
    for (int64_t i = *first; groups->next[i] != *first && tested < TESTED_POINTS;
         i = groups->next[i], tested++) {
      double least = HUGE_VAL, nearest = 0, ties = 0, all = 0, others = 0;
      for (int64_t j = groups->next[i]; j != i; j = groups->next[j]) {
        const double square = squared_distance(&points[i], &points[j]),
                     difference = values[points[i].index] - values[points[j].index];
        if (square < least) nearest = ties = 0;
        least = fmin(least, square);
        nearest += square == least ? difference * difference : 0;
        ties += square == least;
        all += difference * difference;
        others++;
      }
      nearest_pairs += nearest / ties;
      all_pairs += all / others;
      count++;
    }
  }
  const double ratio =
      fmin(fmax(1 - NOISE_ERROR / sqrt(count), LOWEST_NOISE_RATIO), HIGHEST_NOISE_RATIO);
  return nearest_pairs > ratio * all_pairs;
}

// The caller's index of the point that is nearest to the centre of a station.
static int64_t central_point(const grouping *groups, int64_t first, double share) {
  const tws_numbered_point *points = groups->points, *best = &points[first];
  tws_numbered_point centre = *best;
  for (int64_t i = groups->next[first]; i != first; i = groups->next[i]) {
    centre.x += share * (points[i].x - points[first].x);
    centre.y += share * (points[i].y - points[first].y);
    centre.z += share * (points[i].z - points[first].z);
  }
  for (int64_t i = groups->next[first]; i != first; i = groups->next[i])
    if (squared_distance(&points[i], &centre) < squared_distance(best, &centre)) best = &points[i];
  return best->index;
}

static tws_status list_stations(tws_call *call, const grouping *groups, const tws_points *points,
                                tws_stations *stations) {
  const int64_t count = groups->stations;
  int32_t *central;
  TWS_TEMPORARY(call, central, count);
  TWS_TEMPORARY(call, stations->station_of, groups->count);
  TWS_TEMPORARY(call, stations->noise_shares, count);
  for (int64_t station = 0; station < count; station++) {
    const int64_t first = groups->firsts[station];
    int64_t size = 0;
    for (int64_t i = first; i != first || size == 0; i = groups->next[i], size++)
      stations->station_of[groups->points[i].index] = station;
    stations->noise_shares[station] = 1 / (double)size;
    central[station] = (int32_t)central_point(groups, first, 1 / (double)size);
  }
  stations->count = count;
  return tws_points_pick(call, points, central, count, &stations->points);
}

// Depth is often in other units than the map. Stretching it to the map's width keeps the samples of
// a short borehole apart, whatever the vertical ratio is.
static void stretch_depth(tws_coordinates *points) {
  const tws_extent depth = tws_extent_along(points, 2);
  const double width = fmax(tws_width_along(points, 0), tws_width_along(points, 1));
  for (int64_t i = 0; i < points->count && depth.high > depth.low && width > 0; i++)
    points->z[i] = (points->z[i] - depth.low) / (depth.high - depth.low) * width;
}

tws_status tws_stations_find(tws_call *call, const tws_observations *data, bool has_nugget,
                             tws_stations *stations) {
  tws_coordinates listed;
  *stations = tws_unpooled(data->points);
  if (!data->points.x) return TWS_OK;
  TWS_TRY(tws_coordinates_of(call, &data->points, &listed));
  if (tws_points_kind(&data->points) == TWS_POINTS_3D) stretch_depth(&listed);
  grouping groups = {.count = listed.count};
  TWS_TRY(tws_sort_points(call, &listed, &(tws_coordinates){0}, &groups.points));
  TWS_TEMPORARY(call, groups.firsts, groups.count);
  TWS_TEMPORARY(call, groups.next, groups.count);
  const double radius = has_nugget ? radius_of_stations(&groups) : 0;
  TWS_TRY(group_within(call, &groups, radius));
  if (radius > 0 && !vary_as_noise(&groups, data->values)) TWS_TRY(group_within(call, &groups, 0));
  return groups.stations < groups.count ? list_stations(call, &groups, &data->points, stations)
                                        : TWS_OK;
}

void tws_station_means(const tws_stations *stations, const double *values, double *means) {
  if (!stations->station_of) {
    memcpy(means, values, (size_t)stations->count * sizeof *means);
    return;
  }
  memset(means, 0, (size_t)stations->count * sizeof *means);
  for (int64_t i = 0; i < stations->measurements; i++)
    means[stations->station_of[i]] += values[i];
  for (int64_t station = 0; station < stations->count; station++)
    means[station] *= stations->noise_shares[station];
}
