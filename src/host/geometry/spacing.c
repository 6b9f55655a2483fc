#include "spacing.h"

#include "sorting.h"

enum {
  LONG_SORT = 10000,      // a call can be cancelled after a sort of this many points
  MAX_CLOSEST_PAIR = 4096 // the most points whose closest pair is searched for
};

static int compare_points(const void *left, const void *right) {
  const tws_numbered_point *a = left, *b = right;
  if (a->x != b->x) return tws_rising_doubles(&a->x, &b->x);
  if (a->y != b->y) return tws_rising_doubles(&a->y, &b->y);
  return a->z != b->z ? tws_rising_doubles(&a->z, &b->z) : a->index < b->index ? -1 : 1;
}

tws_status tws_sort_points(tws_call *call, const tws_coordinates *first,
                           const tws_coordinates *second, tws_numbered_point **sorted) {
  const int64_t count = first->count + second->count;
  TWS_TEMPORARY(call, *sorted, count);
  for (int64_t i = 0; i < count; i++) {
    const tws_coordinates *group = i < first->count ? first : second;
    const int64_t index = i < first->count ? i : i - first->count;
    (*sorted)[i] = (tws_numbered_point){group->x[index], group->y[index], group->z[index], i};
  }
  qsort(*sorted, (size_t)count, sizeof **sorted, compare_points);
  return count > LONG_SORT ? tws_call_poll(call) : TWS_OK;
}

tws_status tws_find_equal_points(tws_call *call, const tws_coordinates *points,
                                 const tws_coordinates *among, int64_t **matches) {
  const tws_coordinates before = points == among ? (tws_coordinates){0} : *among;
  tws_numbered_point *sorted;
  TWS_TRY(tws_sort_points(call, &before, points, &sorted));
  TWS_TEMPORARY(call, *matches, points->count);
  const tws_numbered_point *leader = sorted; // the first of a run of equal points
  for (const tws_numbered_point *at = sorted; at < sorted + before.count + points->count; at++) {
    if (at->x != leader->x || at->y != leader->y || at->z != leader->z) leader = at;
    if (at->index >= before.count)
      (*matches)[at->index - before.count] =
          at != leader && leader->index < among->count ? leader->index : -1;
  }
  return TWS_OK;
}

// The least distance between two different points, in the maximum norm. It is found by a sweep
// along x, which is slow for many points, so those get the trivial bound of 0.
static tws_status closest_pair(tws_call *call, const tws_coordinates groups[2], double *closest) {
  const int64_t count = groups[0].count + groups[1].count;
  tws_numbered_point *sorted;
  *closest = 0;
  if (count > MAX_CLOSEST_PAIR) return TWS_OK;
  TWS_TRY(tws_sort_points(call, &groups[0], &groups[1], &sorted));
  double least = HUGE_VAL;
  for (int64_t i = 0; i < count; i++) {
    for (int64_t j = i + 1; j < count && sorted[j].x - sorted[i].x < least; j++) {
      const double apart = fmax(fmax(sorted[j].x - sorted[i].x, fabs(sorted[j].y - sorted[i].y)),
                                fabs(sorted[j].z - sorted[i].z));
      if (apart > 0) least = fmin(least, apart);
    }
  }
  *closest = least;
  return TWS_OK;
}

// Sets the bounding box along one axis, and returns the smallest gap between different coordinates.
static double measure_axis(const tws_coordinates groups[2], int32_t axis, double *sorted,
                           tws_spacing *spacing) {
  int64_t count = 0;
  for (const tws_coordinates *group = groups; group < groups + 2; group++)
    for (int64_t i = 0; i < group->count; i++)
      sorted[count++] = group->x[axis * group->count + i];
  qsort(sorted, (size_t)count, sizeof *sorted, tws_rising_doubles);
  spacing->low[axis] = sorted[0];
  spacing->width[axis] = sorted[count - 1] - sorted[0];
  double gap = HUGE_VAL;
  for (int64_t i = 1; i < count; i++)
    if (sorted[i] > sorted[i - 1]) gap = fmin(gap, sorted[i] - sorted[i - 1]);
  return gap;
}

tws_status tws_spacing_of(tws_call *call, const tws_coordinates groups[2], int64_t axes,
                          tws_spacing *spacing) {
  const int64_t count = groups[0].count + groups[1].count;
  double *sorted, widest = 1e-290, sum_of_widths = 0, gap = HUGE_VAL, closest;
  TWS_TEMPORARY(call, sorted, count);
  *spacing = (tws_spacing){0};
  for (int32_t axis = 0; axis < axes; axis++) {
    gap = fmin(gap, measure_axis(groups, axis, sorted, spacing));
    if (count > LONG_SORT) TWS_TRY(tws_call_poll(call));
    widest = fmax(widest, spacing->width[axis]);
    sum_of_widths += spacing->width[axis];
  }
  int exponent;
  frexp(widest, &exponent);
  spacing->unit = ldexp(1, exponent);
  spacing->farthest = sum_of_widths / spacing->unit;
  TWS_TRY(closest_pair(call, groups, &closest));
  // The closest pair gives the tighter bound. Below 1e-6 units, rounding to f32 could shrink that
  // distance. Both types then use the smallest gap along an axis.
  spacing->nearest = fmin((closest > 1e-6 * spacing->unit ? closest : gap) / spacing->unit, 1);
  return TWS_OK;
}
