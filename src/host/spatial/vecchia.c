#include "vecchia.h"

#include "kernels/fields/vecchia.h"
#include "kernels/math/sincos.h"

TWS_ONE_KERNEL(weights_kernel, tws_vecchia_weights, 64);
TWS_ONE_KERNEL(apply_kernel, tws_vecchia_apply, 64);

static tws_status join(tws_call *call, const tws_points *given, const tws_points *points,
                       tws_points *joined, int64_t *given_count) {
  tws_sites first, second;
  double *all;
  TWS_TRY(tws_sites_list(call, given, &first));
  TWS_TRY(tws_sites_list(call, points, &second));
  TWS_TRY(tws_points_agree(given, points));
  const int64_t count = first.count + second.count;
  TWS_TEMPORARY(call, all, 3 * count);
  for (int64_t axis = 0; axis < 3; axis++) {
    memcpy(all + axis * count, first.x + axis * first.count, (size_t)first.count * sizeof *all);
    memcpy(all + axis * count + first.count, second.x + axis * second.count,
           (size_t)second.count * sizeof *all);
  }
  *joined = tws_points_kind(given) ? tws_point_list_3d(all, count)
                                   : tws_point_list(all, all + count, count);
  *given_count = first.count;
  return TWS_OK;
}

// A table for kernels to read, and the host's memory in which it is made.
static tws_status reserve_shared(tws_call *call, int64_t bytes, void **on_host,
                                 tws_address *address) {
  TWS_TRY(tws_call_buffer(call, (double)bytes, address));
  *on_host = call->backend->is_host ? address->memory : tws_call_allocate(call, bytes, 1);
  return *on_host ? TWS_OK : TWS_ERROR_MEMORY;
}

static tws_status share(tws_call *call, const void *on_host, int64_t bytes, tws_address address) {
  return call->backend->is_host
             ? TWS_OK
             : call->backend->calls->write(call->backend, address, on_host, tws_whole(bytes));
}

tws_status tws_vecchia_open(tws_call *call, const tws_points *given, const tws_points *points,
                            int64_t neighbours, tws_vecchia *vecchia) {
  *vecchia = (tws_vecchia){call, .covariance.type = TWS_F64};
  tws_points all = *points;
  if (given) TWS_TRY(join(call, given, points, &all, &vecchia->given));
  TWS_TRY(tws_covariance_points(call, &all, NULL, &vecchia->covariance));
  vecchia->covariance.lonlat = tws_points_kind(points) == TWS_POINTS_LONLAT;
  vecchia->points = vecchia->covariance.sites[0].count;
  vecchia->neighbours = tws_imin(neighbours, vecchia->points - 1);
  TWS_REQUIRE(vecchia->neighbours <= TWS_MAX_NEIGHBOURS,
              "neighbours is %" PRId64 "; the limit is %d", neighbours, TWS_MAX_NEIGHBOURS);
  const int64_t count = vecchia->points - vecchia->given,
                entries = count * (vecchia->neighbours + 1);
  if (16 * (double)entries > (double)call->backend->info.memory)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64 " points with %" PRId64
                    " neighbours need %.4g GB of memory, and %s has %.4g GB",
                    count, vecchia->neighbours, 16e-9 * (double)entries,
                    call->backend->info.backend, 1e-9 * (double)call->backend->info.memory);
  TWS_TRY(tws_covariance_reserve(call, &vecchia->covariance, 1));
  TWS_TRY(tws_tree_reserve(call, vecchia->points, &vecchia->tree));
  TWS_TEMPORARY(call, vecchia->indices, vecchia->points);
  TWS_TEMPORARY(call, vecchia->ranks, vecchia->points);
  TWS_TEMPORARY(call, vecchia->places, vecchia->points);
  TWS_TEMPORARY(call, vecchia->by_rank, vecchia->points);
  TWS_TEMPORARY(call, vecchia->level_starts, count + 2);
  TWS_TEMPORARY(call, vecchia->found, count * vecchia->neighbours);
  TWS_TRY(reserve_shared(call, 4 * entries, (void **)&vecchia->host_table, &vecchia->table));
  TWS_TRY(reserve_shared(call, 24 * vecchia->points, (void **)&vecchia->coordinates,
                         &vecchia->ordered_points));
  return tws_call_buffer(call, 8 * (double)entries, &vecchia->weights);
}

// Builds the tree of the points from `first` on. Without anisotropy they stay as they are, so that
// a grid's ties stay ties.
static void build_tree(tws_vecchia *vecchia, int64_t first) {
  const tws_sites *sites = &vecchia->covariance.sites[0];
  const double ratio = vecchia->search.aniso_ratio, unit = vecchia->covariance.unit;
  double sine, cosine;
  tws_sincos_turns(vecchia->search.aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  for (int64_t i = first; i < vecchia->points; i++) {
    const double x = sites->x[i] / unit, y = sites->y[i] / unit;
    vecchia->tree.points[i - first] =
        (tws_tree_point){{cosine * x - sine * y, ratio * (sine * x + cosine * y),
                          vecchia->search.vertical_ratio * (sites->z[i] / unit)},
                         (int32_t)i,
                         0};
  }
  tws_tree_build(&vecchia->tree, (int32_t)(vecchia->points - first));
}

static uint32_t *found_for(const tws_vecchia *vecchia, int64_t index) {
  return vecchia->found + (index - vecchia->given) * vecchia->neighbours;
}

static void find_neighbours(tws_vecchia *vecchia, tws_candidates candidates, int64_t first,
                            int64_t end) {
  const int32_t wanted = (int32_t)vecchia->neighbours;
#pragma omp parallel for schedule(dynamic, 256)                                                    \
    num_threads(tws_host_threads(vecchia->call)) if (end - first > 2000)
  for (int64_t i = first; i < end; i++) {
    const tws_tree_point *point = &vecchia->tree.points[i];
    if (point->index < vecchia->given) continue;
    tws_neighbour nearest[TWS_MAX_NEIGHBOURS];
    const uint64_t mode = tws_ieee_begin();
    const int32_t count =
        tws_tree_nearest(&vecchia->tree, point->at, candidates == TWS_AMONG_GIVEN ? 0 : point->rank,
                         wanted, nearest);
    tws_ieee_end(mode);
    for (int32_t j = 0; j < wanted; j++)
      found_for(vecchia, point->index)[j] = (uint32_t)(j < count ? nearest[j].index : point->index);
  }
}

// Within a level the points keep the tree's order, so that those taken together share neighbours.
static void arrange_by_level(tws_vecchia *vecchia) {
  const int64_t count = vecchia->points - vecchia->given;
  int32_t *levels = vecchia->ranks, *starts = vecchia->level_starts;
  for (int64_t i = vecchia->given; i < vecchia->points; i++)
    vecchia->by_rank[vecchia->ranks[i]] = (int32_t)i;
  memset(starts, 0, (size_t)(count + 2) * sizeof *starts);
  for (int64_t rank = 0; rank < count; rank++) {
    const int32_t index = vecchia->by_rank[rank];
    int32_t highest = levels[index] = -1;
    for (int64_t j = 0; j < vecchia->neighbours; j++)
      highest = (int32_t)tws_imax(highest, levels[found_for(vecchia, index)[j]]);
    levels[index] = highest + 1;
    starts[highest + 3]++;
  }
  for (int64_t level = 2; level < count + 2; level++)
    starts[level] += starts[level - 1];
  for (int64_t i = 0, given = 0; i < vecchia->points; i++) {
    const int32_t index = vecchia->tree.points[i].index;
    const int64_t place =
        index < vecchia->given ? given++ : vecchia->given + starts[levels[index] + 1]++;
    vecchia->indices[place] = index;
    vecchia->places[index] = (int32_t)place;
  }
}

static tws_status write_tables(tws_vecchia *vecchia, int64_t stride) {
  const tws_sites *sites = &vecchia->covariance.sites[0];
  vecchia->count = tws_pieces(vecchia->points - vecchia->given, stride);
  for (int64_t column = 0; column < vecchia->count; column++) {
    const int32_t index = vecchia->indices[vecchia->given + column * stride];
    for (int64_t j = 0; j <= vecchia->neighbours; j++)
      vecchia->host_table[j * vecchia->count + column] =
          (uint32_t)vecchia
              ->places[j < vecchia->neighbours ? (int32_t)found_for(vecchia, index)[j] : index];
    if (column % 65536 == 0) TWS_TRY(tws_call_poll(vecchia->call));
  }
  for (int64_t axis = 0; axis < 3; axis++)
    for (int64_t i = 0; i < vecchia->points; i++)
      vecchia->coordinates[axis * vecchia->points + i] =
          sites->x[axis * vecchia->points + vecchia->indices[i]] / vecchia->covariance.unit;
  TWS_TRY(
      share(vecchia->call, vecchia->coordinates, 24 * vecchia->points, vecchia->ordered_points));
  return share(vecchia->call, vecchia->host_table, 4 * vecchia->count * (vecchia->neighbours + 1),
               vecchia->table);
}

tws_status tws_vecchia_search(tws_vecchia *vecchia, const tws_matern *set, double vertical_ratio,
                              tws_candidates candidates, int64_t stride) {
  const tws_search old = vecchia->search,
                   new = {set->aniso_ratio, set->aniso_ratio == 1 ? 0 : set->aniso_angle,
                          vertical_ratio, candidates, stride};
  vecchia->search = new;
  if (old.aniso_ratio == new.aniso_ratio && old.aniso_angle ==
                                                new.aniso_angle &&old.vertical_ratio ==
                                                vertical_ratio &&old.candidates == candidates)
    return old.stride == stride ? TWS_OK : write_tables(vecchia, stride);
  build_tree(vecchia, vecchia->given);
  TWS_TRY(tws_tree_order(vecchia->call, &vecchia->tree, candidates == TWS_AMONG_SHUFFLED ? 0.1 : 0,
                         vecchia->ranks));
  for (int64_t i = 0; i < vecchia->given; i++)
    vecchia->ranks[i] = -1;
  if (vecchia->given) build_tree(vecchia, 0);
  TWS_TRY(tws_call_poll(vecchia->call));
  tws_tree_set_ranks(&vecchia->tree, vecchia->ranks);
  const int64_t piece =
      (int64_t)tws_host_threads(vecchia->call) * (1 << 20) / (vecchia->neighbours + 8);
  for (int64_t first = 0; first < vecchia->points; first += piece) {
    find_neighbours(vecchia, candidates, first, tws_imin(first + piece, vecchia->points));
    TWS_TRY(tws_call_poll(vecchia->call));
  }
  arrange_by_level(vecchia);
  return write_tables(vecchia, stride);
}

tws_status tws_vecchia_weigh(tws_vecchia *vecchia, const tws_matern *set, double vertical_ratio,
                             bool strict, double *deviations) {
  tws_backend *backend = vecchia->call->backend;
  const int64_t order = vecchia->neighbours + 1, entries = order * (order + 1) / 2;
  const tws_vecchia_weights_arguments args = {vecchia->count,
                                              vecchia->neighbours,
                                              vecchia->points,
                                              vecchia->covariance.axes,
                                              vecchia->given ? vecchia->given : vecchia->points,
                                              strict};
  vecchia->covariance.vertical_ratio = vertical_ratio;
  TWS_TRY(tws_covariance_sets(vecchia->call, &vecchia->covariance, set, 1));
  const double start = vecchia->call->progress_from, end = vecchia->call->progress_to;
  tws_call_stage(vecchia->call, start, start);
  TWS_TRY(tws_call_launch(
      vecchia->call,
      &(tws_launch){.kernel = &weights_kernel,
                    TWS_ARGUMENTS(args),
                    .buffers = {vecchia->weights, vecchia->table, vecchia->ordered_points,
                                vecchia->covariance.records},
                    .items = tws_pieces(vecchia->count, backend->lanes),
                    .scratch = 8 * backend->lanes * (entries + 3 * order),
                    .cost = (double)(backend->lanes * entries) * (4 + (double)order / 25)}));
  tws_call_stage(vecchia->call, start, end);
  if (!deviations) return TWS_OK;
  const tws_view weights = tws_dense_view(vecchia->weights, TWS_F64, order, 1, vecchia->count);
  return tws_view_read(vecchia->call, tws_matrices(weights, vecchia->neighbours, 1), deviations);
}

static tws_status apply(const tws_vecchia *vecchia, tws_view values, int64_t first, int64_t end,
                        bool whiten, tws_address results) {
  tws_backend *backend = vecchia->call->backend;
  const tws_vecchia_apply_arguments args = {
      vecchia->count, vecchia->neighbours, vecchia->points, values.rows, first, end, whiten};
  return tws_launch_on(
      backend, &(tws_launch){.kernel = &apply_kernel,
                             TWS_ARGUMENTS(args),
                             .buffers = {values.at, vecchia->table, vecchia->weights, results},
                             .items = values.rows * tws_pieces(end - first, backend->lanes),
                             .cost = (double)(backend->lanes * (vecchia->neighbours + 1))});
}

tws_status tws_vecchia_whiten(const tws_vecchia *vecchia, tws_view values, tws_view residuals) {
  return apply(vecchia, values, 0, vecchia->count, true, residuals.at);
}

tws_status tws_vecchia_colour(const tws_vecchia *vecchia, tws_view values) {
  for (const int32_t *start = vecchia->level_starts; *start < vecchia->count; start++)
    TWS_TRY(apply(vecchia, values, start[0], start[1], false,
                  tws_after(values.at, 8 * vecchia->given)));
  return TWS_OK;
}
