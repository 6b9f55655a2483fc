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
                            int64_t neighbours, tws_vecchia *work) {
  *work = (tws_vecchia){call, .covariance.type = TWS_F64};
  tws_points all = *points;
  if (given) TWS_TRY(join(call, given, points, &all, &work->given));
  TWS_TRY(tws_covariance_points(call, &all, NULL, &work->covariance));
  work->covariance.lonlat = tws_points_kind(points) == TWS_POINTS_LONLAT;
  work->points = work->covariance.sites[0].count;
  work->neighbours = tws_least(neighbours, work->points - 1);
  TWS_REQUIRE(work->neighbours <= TWS_MOST_NEIGHBOURS, "neighbours is %" PRId64 "; the limit is %d",
              neighbours, TWS_MOST_NEIGHBOURS);
  const int64_t count = work->points - work->given, entries = count * (work->neighbours + 1);
  if (16 * (double)entries > (double)call->backend->info.memory)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64 " points with %" PRId64
                    " neighbours need %.4g GB of memory, and %s has %.4g GB",
                    count, work->neighbours, 16e-9 * (double)entries, call->backend->info.backend,
                    1e-9 * (double)call->backend->info.memory);
  TWS_TRY(tws_covariance_reserve(call, &work->covariance, 1));
  TWS_TRY(tws_tree_reserve(call, work->points, &work->tree));
  TWS_TEMPORARY(call, work->indices, work->points);
  TWS_TEMPORARY(call, work->ranks, work->points);
  TWS_TEMPORARY(call, work->places, work->points);
  TWS_TEMPORARY(call, work->by_rank, work->points);
  TWS_TEMPORARY(call, work->level_starts, count + 2);
  TWS_TEMPORARY(call, work->found, count * work->neighbours);
  TWS_TRY(reserve_shared(call, 4 * entries, (void **)&work->host_table, &work->table));
  TWS_TRY(
      reserve_shared(call, 24 * work->points, (void **)&work->coordinates, &work->ordered_points));
  return tws_call_buffer(call, 8 * (double)entries, &work->weights);
}

// Builds the tree of the points from `first` on. Without anisotropy they stay as they are, so that
// a grid's ties stay ties.
static void build_tree(tws_vecchia *work, int64_t first) {
  const tws_sites *sites = &work->covariance.sites[0];
  const double ratio = work->search.aniso_ratio, unit = work->covariance.unit;
  double sine, cosine;
  tws_sincos_turns(work->search.aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  for (int64_t i = first; i < work->points; i++) {
    const double x = sites->x[i] / unit, y = sites->y[i] / unit;
    work->tree.points[i - first] =
        (tws_tree_point){{cosine * x - sine * y, ratio * (sine * x + cosine * y),
                          work->search.vertical_ratio * (sites->z[i] / unit)},
                         (int32_t)i,
                         0};
  }
  tws_tree_build(&work->tree, (int32_t)(work->points - first));
}

static uint32_t *found_for(const tws_vecchia *work, int64_t index) {
  return work->found + (index - work->given) * work->neighbours;
}

static void find_neighbours(tws_vecchia *work, tws_candidates candidates, int64_t first,
                            int64_t end) {
  const int32_t wanted = (int32_t)work->neighbours;
#pragma omp parallel for schedule(dynamic, 256)                                                    \
    num_threads(tws_host_threads(work->call)) if (end - first > 2000)
  for (int64_t i = first; i < end; i++) {
    const tws_tree_point *point = &work->tree.points[i];
    if (point->index < work->given) continue;
    tws_neighbour nearest[TWS_MOST_NEIGHBOURS];
    const uint64_t mode = tws_ieee_begin();
    const int32_t count = tws_tree_nearest(
        &work->tree, point->at, candidates == TWS_AMONG_GIVEN ? 0 : point->rank, wanted, nearest);
    tws_ieee_end(mode);
    for (int32_t j = 0; j < wanted; j++)
      found_for(work, point->index)[j] = (uint32_t)(j < count ? nearest[j].index : point->index);
  }
}

// Within a level the points keep the tree's order, so that those taken together share neighbours.
static void arrange_by_level(tws_vecchia *work) {
  const int64_t count = work->points - work->given;
  int32_t *levels = work->ranks, *starts = work->level_starts;
  for (int64_t i = work->given; i < work->points; i++)
    work->by_rank[work->ranks[i]] = (int32_t)i;
  memset(starts, 0, (size_t)(count + 2) * sizeof *starts);
  for (int64_t rank = 0; rank < count; rank++) {
    const int32_t index = work->by_rank[rank];
    int32_t highest = levels[index] = -1;
    for (int64_t j = 0; j < work->neighbours; j++)
      highest = (int32_t)tws_most(highest, levels[found_for(work, index)[j]]);
    levels[index] = highest + 1;
    starts[highest + 3]++;
  }
  for (int64_t level = 2; level < count + 2; level++)
    starts[level] += starts[level - 1];
  for (int64_t i = 0, given = 0; i < work->points; i++) {
    const int32_t index = work->tree.points[i].index;
    const int64_t place = index < work->given ? given++ : work->given + starts[levels[index] + 1]++;
    work->indices[place] = index;
    work->places[index] = (int32_t)place;
  }
}

static tws_status write_tables(tws_vecchia *work, int64_t stride) {
  const tws_sites *sites = &work->covariance.sites[0];
  work->count = tws_pieces(work->points - work->given, stride);
  for (int64_t column = 0; column < work->count; column++) {
    const int32_t index = work->indices[work->given + column * stride];
    for (int64_t j = 0; j <= work->neighbours; j++)
      work->host_table[j * work->count + column] =
          (uint32_t)work->places[j < work->neighbours ? (int32_t)found_for(work, index)[j] : index];
    if (column % 65536 == 0) TWS_TRY(tws_call_poll(work->call));
  }
  for (int64_t axis = 0; axis < 3; axis++)
    for (int64_t i = 0; i < work->points; i++)
      work->coordinates[axis * work->points + i] =
          sites->x[axis * work->points + work->indices[i]] / work->covariance.unit;
  TWS_TRY(share(work->call, work->coordinates, 24 * work->points, work->ordered_points));
  return share(work->call, work->host_table, 4 * work->count * (work->neighbours + 1), work->table);
}

tws_status tws_vecchia_search(tws_vecchia *work, const tws_matern *set, double vertical_ratio,
                              tws_candidates candidates, int64_t stride) {
  const tws_search old = work->search,
                   new = {set->aniso_ratio, set->aniso_ratio == 1 ? 0 : set->aniso_angle,
                          vertical_ratio, candidates, stride};
  work->search = new;
  if (old.aniso_ratio == new.aniso_ratio && old.aniso_angle ==
                                                new.aniso_angle &&old.vertical_ratio ==
                                                vertical_ratio &&old.candidates == candidates)
    return old.stride == stride ? TWS_OK : write_tables(work, stride);
  build_tree(work, work->given);
  TWS_TRY(tws_tree_order(work->call, &work->tree, candidates == TWS_AMONG_SHUFFLED ? 0.1 : 0,
                         work->ranks));
  for (int64_t i = 0; i < work->given; i++)
    work->ranks[i] = -1;
  if (work->given) build_tree(work, 0);
  TWS_TRY(tws_call_poll(work->call));
  tws_tree_set_ranks(&work->tree, work->ranks);
  const int64_t piece = (int64_t)tws_host_threads(work->call) * (1 << 20) / (work->neighbours + 8);
  for (int64_t first = 0; first < work->points; first += piece) {
    find_neighbours(work, candidates, first, tws_least(first + piece, work->points));
    TWS_TRY(tws_call_poll(work->call));
  }
  arrange_by_level(work);
  return write_tables(work, stride);
}

tws_status tws_vecchia_weigh(tws_vecchia *work, const tws_matern *set, double vertical_ratio,
                             bool strict, double *deviations) {
  tws_backend *backend = work->call->backend;
  const int64_t order = work->neighbours + 1, entries = order * (order + 1) / 2;
  const tws_vecchia_weights_arguments args = {work->count,
                                              work->neighbours,
                                              work->points,
                                              work->covariance.axes,
                                              work->given ? work->given : work->points,
                                              strict};
  work->covariance.vertical_ratio = vertical_ratio;
  TWS_TRY(tws_covariance_sets(work->call, &work->covariance, set, 1));
  const double start = work->call->progress_from, end = work->call->progress_to;
  tws_call_stage(work->call, start, start);
  TWS_TRY(tws_call_launch(
      work->call,
      &(tws_launch){
          .kernel = &weights_kernel,
          TWS_ARGUMENTS(args),
          .buffers = {work->weights, work->table, work->ordered_points, work->covariance.records},
          .items = tws_pieces(work->count, backend->lanes),
          .scratch = 8 * backend->lanes * (entries + 3 * order),
          .cost = (double)(backend->lanes * entries) * (4 + (double)order / 25)}));
  tws_call_stage(work->call, start, end);
  if (!deviations) return TWS_OK;
  const tws_view weights = tws_dense_view(work->weights, TWS_F64, order, 1, work->count);
  return tws_view_read(work->call, tws_matrices(weights, work->neighbours, 1), deviations);
}

static tws_status apply(const tws_vecchia *work, tws_view values, int64_t first, int64_t end,
                        bool whiten, tws_address results) {
  tws_backend *backend = work->call->backend;
  const tws_vecchia_apply_arguments args = {
      work->count, work->neighbours, work->points, values.rows, first, end, whiten};
  return tws_launch_on(backend,
                       &(tws_launch){.kernel = &apply_kernel,
                                     TWS_ARGUMENTS(args),
                                     .buffers = {values.at, work->table, work->weights, results},
                                     .items = values.rows * tws_pieces(end - first, backend->lanes),
                                     .cost = (double)(backend->lanes * (work->neighbours + 1))});
}

tws_status tws_vecchia_whiten(const tws_vecchia *work, tws_view values, tws_view residuals) {
  return apply(work, values, 0, work->count, true, residuals.at);
}

tws_status tws_vecchia_colour(const tws_vecchia *work, tws_view values) {
  for (const int32_t *start = work->level_starts; *start < work->count; start++)
    TWS_TRY(apply(work, values, start[0], start[1], false, tws_after(values.at, 8 * work->given)));
  return TWS_OK;
}
