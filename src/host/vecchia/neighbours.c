// Choosing each point's neighbours, and writing the tables from which kernels read them.
#include "kernels/math/sincos.h"
#include "vecchia.h"
#include "system/threads.h"

// By default a fit of up to MAX_DENSE_DATA data is dense, and a larger fit gets USUAL_NEIGHBOURS.
enum { MAX_DENSE_DATA = 1000, USUAL_NEIGHBOURS = 30 };

// How much TWS_AMONG_SHUFFLED perturbs the squared distances of the maximin order.
#define SHUFFLE 0.1

int64_t tws_neighbours_for(int64_t option, int64_t data) {
  if (option == 0) return data > MAX_DENSE_DATA ? USUAL_NEIGHBOURS : 0;
  return tws_imax(option, 0);
}

// Reserves a buffer for kernels to read, and host memory in which to write its contents. On the CPU
// the two are the same memory.
static tws_status reserve_table(tws_call *call, int64_t bytes, void **on_host,
                                tws_address *address) {
  TWS_TRY(tws_call_buffer(call, (double)bytes, address));
  *on_host = call->backend->is_host ? address->memory : tws_call_allocate(call, bytes, 1);
  return *on_host ? TWS_OK : TWS_ERROR_MEMORY;
}

static tws_status upload_table(tws_call *call, const void *on_host, int64_t bytes,
                               tws_address address) {
  return call->backend->is_host
             ? TWS_OK
             : call->backend->calls->write(call->backend, address, on_host, tws_whole(bytes));
}

tws_status tws_vecchia_open(tws_call *call, const tws_stations *noisy, const tws_points *others,
                            int64_t neighbours, tws_vecchia *vecchia) {
  *vecchia = (tws_vecchia){.data = others ? noisy->count : 0, .noisy = *noisy};
  tws_points all = noisy->points;
  if (others) TWS_TRY(tws_points_join(call, &noisy->points, others, &all));
  TWS_TRY(tws_covariance_open(call, TWS_F64, &all, NULL, 1, &vecchia->covariance));
  vecchia->points = vecchia->covariance.groups[0].count;
  vecchia->neighbours = tws_imin(neighbours, vecchia->points - 1);
  TWS_REQUIRE(vecchia->neighbours <= TWS_MAX_NEIGHBOURS,
              "neighbours is %" PRId64 "; the limit is %d", neighbours, TWS_MAX_NEIGHBOURS);
  const int64_t count = vecchia->points - vecchia->data,
                entries = count * (vecchia->neighbours + 1);
  if (16 * (double)entries > (double)call->backend->info.memory)
    return TWS_FAIL(TWS_ERROR_MEMORY,
                    "%" PRId64 " points with %" PRId64
                    " neighbours need %.4g GB of memory, and %s has %.4g GB",
                    count, vecchia->neighbours, 16e-9 * (double)entries,
                    call->backend->info.backend, 1e-9 * (double)call->backend->info.memory);
  TWS_TRY(tws_tree_reserve(call, vecchia->points, &vecchia->tree));
  TWS_TEMPORARY(call, vecchia->indices, vecchia->points);
  TWS_TEMPORARY(call, vecchia->ranks, vecchia->points);
  TWS_TEMPORARY(call, vecchia->positions, vecchia->points);
  TWS_TEMPORARY(call, vecchia->by_rank, vecchia->points);
  TWS_TEMPORARY(call, vecchia->level_starts, count + 2);
  TWS_TEMPORARY(call, vecchia->found, count * vecchia->neighbours);
  TWS_TRY(reserve_table(call, 4 * entries, (void **)&vecchia->host_table, &vecchia->table));
  TWS_TRY(reserve_table(call, 32 * vecchia->points, (void **)&vecchia->host_coordinates,
                        &vecchia->coordinates));
  return tws_call_buffer(call, 8 * (double)entries, &vecchia->weights);
}

// Builds the tree of the points from `first` on, in the coordinates where the field is isotropic.
// Without anisotropy the coordinates are only divided by a power of two, so a grid's ties stay
// ties.
static void build_tree(tws_vecchia *vecchia, int64_t first) {
  const tws_coordinates *points = &vecchia->covariance.groups[0];
  const double ratio = vecchia->latest.aniso_ratio, unit = vecchia->covariance.spacing.unit;
  double sine, cosine;
  tws_sincos_turns(vecchia->latest.aniso_angle * TWS_TURNS_PER_RADIAN, &sine, &cosine);
  for (int64_t i = first; i < vecchia->points; i++) {
    const double x = points->x[i] / unit, y = points->y[i] / unit;
    vecchia->tree.points[i - first] =
        (tws_tree_point){{cosine * x - sine * y, ratio * (sine * x + cosine * y),
                          vecchia->latest.vertical_ratio * (points->z[i] / unit)},
                         (int32_t)i,
                         0};
  }
  tws_tree_build(&vecchia->tree, (int32_t)(vecchia->points - first));
}

static uint32_t *neighbours_of(const tws_vecchia *vecchia, int64_t index) {
  return vecchia->found + (index - vecchia->data) * vecchia->neighbours;
}

// A point with too few candidates gets its own index in the spare places.
static void find_neighbours_of(const tws_vecchia *vecchia, const tws_tree_point *point) {
  const int32_t wanted = (int32_t)vecchia->neighbours;
  // The data have the rank -1.
  const int32_t below = vecchia->latest.candidates == TWS_AMONG_DATA ? 0 : point->rank;
  tws_neighbour nearest[TWS_MAX_NEIGHBOURS];
  const int32_t count = tws_tree_nearest(&vecchia->tree, point->at, below, wanted, nearest);
  uint32_t *found = neighbours_of(vecchia, point->index);
  for (int32_t j = 0; j < wanted; j++)
    found[j] = (uint32_t)(j < count ? nearest[j].index : point->index);
}

typedef struct {
  const tws_vecchia *vecchia;
  tws_chunks points;
} neighbour_search;

static void search_share(int thread, void *user) {
  neighbour_search *search = user;
  const tws_vecchia *vecchia = search->vecchia;
  const uint64_t mode = tws_ieee_begin();
  for (int64_t i, end; tws_take_chunk(&search->points, &i, &end);)
    for (; i < end; i++)
      if (vecchia->tree.points[i].index >= vecchia->data)
        find_neighbours_of(vecchia, &vecchia->tree.points[i]);
  tws_ieee_end(mode);
}

// Finds the neighbours of the tree's points from `first` up to `end`.
static void find_neighbours(const tws_call *call, tws_vecchia *vecchia, int64_t first,
                            int64_t end) {
  tws_in_parallel(end - first > 2000 ? tws_host_threads(call) : 1, search_share,
                  &(neighbour_search){vecchia, {first, end, 256}});
}

// Makes the kernel order, by a counting sort on the levels. Within a level the points keep the
// tree's order, so that points which are computed together share neighbours.
static void sort_by_level(tws_vecchia *vecchia) {
  const int64_t count = vecchia->points - vecchia->data;
  // The levels overwrite the ranks. Both are -1 for the data.
  int32_t *levels = vecchia->ranks, *starts = vecchia->level_starts;
  for (int64_t i = vecchia->data; i < vecchia->points; i++)
    vecchia->by_rank[vecchia->ranks[i]] = (int32_t)i;
  memset(starts, 0, (size_t)(count + 2) * sizeof *starts);
  for (int64_t rank = 0; rank < count; rank++) {
    const int32_t index = vecchia->by_rank[rank];
    int32_t highest = levels[index] = -1;
    for (int64_t j = 0; j < vecchia->neighbours; j++)
      highest = (int32_t)tws_imax(highest, levels[neighbours_of(vecchia, index)[j]]);
    levels[index] = highest + 1;
    starts[levels[index] + 2]++;
  }
  for (int64_t level = 2; level < count + 2; level++)
    starts[level] += starts[level - 1];
  // starts[level + 1] is now the next free place in a level, and ends as the next level's start.
  for (int64_t i = 0, data = 0; i < vecchia->points; i++) {
    const int32_t index = vecchia->tree.points[i].index;
    const int64_t position =
        index < vecchia->data ? data++ : vecchia->data + starts[levels[index] + 1]++;
    vecchia->indices[position] = index;
    vecchia->positions[index] = (int32_t)position;
  }
}

static tws_status write_tables(tws_call *call, tws_vecchia *vecchia) {
  const tws_coordinates *points = &vecchia->covariance.groups[0];
  const int64_t stride = vecchia->latest.stride,
                columns = tws_pieces(vecchia->points - vecchia->data, stride);
  vecchia->regressions = columns;
  for (int64_t column = 0; column < columns; column++) {
    const int32_t index = vecchia->indices[vecchia->data + column * stride];
    for (int64_t j = 0; j <= vecchia->neighbours; j++) {
      const int64_t entry =
          j < vecchia->neighbours ? (int32_t)neighbours_of(vecchia, index)[j] : index;
      vecchia->host_table[j * columns + column] = (uint32_t)vecchia->positions[entry];
    }
    if (column % 65536 == 0) TWS_TRY(tws_call_poll(call));
  }
  for (int64_t axis = 0; axis < 3; axis++)
    for (int64_t i = 0; i < vecchia->points; i++)
      vecchia->host_coordinates[axis * vecchia->points + i] =
          points->x[axis * vecchia->points + vecchia->indices[i]] /
          vecchia->covariance.spacing.unit;
  for (int64_t i = 0; i < vecchia->points; i++)
    vecchia->host_coordinates[3 * vecchia->points + i] =
        vecchia->indices[i] < vecchia->noisy.count
            ? tws_noise_share(&vecchia->noisy, vecchia->indices[i])
            : 0;
  TWS_TRY(
      upload_table(call, vecchia->host_coordinates, 32 * vecchia->points, vecchia->coordinates));
  return upload_table(call, vecchia->host_table, 4 * columns * (vecchia->neighbours + 1),
                      vecchia->table);
}

static bool find_same_neighbours(tws_neighbour_search a, tws_neighbour_search b) {
  return a.aniso_ratio == b.aniso_ratio && a.aniso_angle == b.aniso_angle &&
         a.vertical_ratio == b.vertical_ratio && a.candidates == b.candidates;
}

tws_status tws_vecchia_search(tws_call *call, tws_vecchia *vecchia, const tws_matern *set,
                              double vertical_ratio, tws_candidates candidates, int64_t stride) {
  const tws_neighbour_search previous = vecchia->latest;
  vecchia->latest =
      (tws_neighbour_search){set->aniso_ratio, set->aniso_ratio == 1 ? 0 : set->aniso_angle,
                             vertical_ratio, candidates, stride};
  if (find_same_neighbours(previous, vecchia->latest))
    return previous.stride == stride ? TWS_OK : write_tables(call, vecchia);
  // The maximin order leaves the data out, and the search for neighbours includes them.
  build_tree(vecchia, vecchia->data);
  TWS_TRY(tws_tree_maximin(call, &vecchia->tree, candidates == TWS_AMONG_SHUFFLED ? SHUFFLE : 0,
                           vecchia->ranks));
  for (int64_t i = 0; i < vecchia->data; i++)
    vecchia->ranks[i] = -1;
  if (vecchia->data) build_tree(vecchia, 0);
  TWS_TRY(tws_call_poll(call));
  tws_tree_set_ranks(&vecchia->tree, vecchia->ranks);
  const int64_t piece = (int64_t)tws_host_threads(call) * (1 << 20) / (vecchia->neighbours + 8);
  for (int64_t first = 0; first < vecchia->points; first += piece) {
    find_neighbours(call, vecchia, first, tws_imin(first + piece, vecchia->points));
    TWS_TRY(tws_call_poll(call));
  }
  sort_by_level(vecchia);
  return write_tables(call, vecchia);
}
