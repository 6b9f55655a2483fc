// Fields from a Cholesky factor, dense or by nearest neighbours. A set whose draws fill several
// pieces is factored again for each.
#include "cli/progress.h"
#include "cli/run.h"
#include "cli/ranks.h"
#include "field.h"

// Normals are drawn in whole rounds of the streams, so that the pieces make up one flat fill. Those
// left over wait for the next piece.
typedef struct {
  tws_type type;
  char *values;
  int64_t waiting, undrawn;
} normal_queue;

static void take_normals(normal_queue *queue, int64_t count, char *to) {
  const int64_t round = tws_streams_count(the_streams()),
                size = (int64_t)tws_type_size(queue->type);
  const int64_t more =
      imin((imax(count - queue->waiting, 0) + round - 1) / round * round, queue->undrawn);
  tws_array *fresh = wrap(tws_vector(queue->type, more), queue->values + queue->waiting * size);
  must(tws_sample(the_streams(), tws_normal(0, 1), NULL, fresh));
  tws_array_destroy(fresh);
  queue->undrawn -= more;
  queue->waiting += more - count;
  memcpy(to, queue->values, (size_t)(count * size));
  memmove(queue->values, queue->values + count * size, (size_t)(queue->waiting * size));
}

// Every rank draws all the normals, which is cheap, and transforms its share of the sets.
static void transform(field_run *job, int64_t first, int64_t sets, int64_t draws, char *values) {
  const share own = share_of(own_rank(), sets);
  const int64_t bytes = draws * job->sites.count * (int64_t)tws_type_size(job->type);
  tws_array *array =
      wrap(tws_batch(job->type, own.count, draws, job->sites.count), values + own.first * bytes);
  job->options.sets_before = first + own.first;
  if (own.count > 0)
    must(tws_field_transform(&job->sites.all.data.points, job->sets + first + own.first,
                             &job->options, array));
  tws_array_destroy(array);
  ranks_allgather(values, sets, bytes);
}

void field_check_cholesky(field_run *job) {
  tws_array *none = wrap(tws_batch(job->type, 0, 1, job->sites.count), NULL);
  must(tws_field_transform(&job->sites.all.data.points, job->sets, &job->options, none));
  tws_array_destroy(none);
}

// With shared normals, each piece of sets draws the same normals again from the streams' start.
void field_by_cholesky(field_run *job) {
  const bool shared = flag("--shared-normals") != NULL;
  const int64_t points = job->sites.count, size = (int64_t)tws_type_size(job->type),
                total = job->set_count * job->draws, streams = tws_streams_count(the_streams());
  const int64_t draws = imin(job->draws, imax(DRAWS_PIECE / points, 1)), each = draws * points;
  const int64_t sets =
      draws < job->draws ? 1 : imin(imax(SETS_PIECE / each, rank_count()), job->set_count);
  char *values = allocate(sets * each, (size_t)size);
  normal_queue normals = {job->type, allocate(sets * each + streams, (size_t)size), 0,
                          total * points};
  tws_streams *start = NULL;
  if (shared) must(tws_streams_slice(the_streams(), 0, streams, the_context(), &start));
  for (int64_t set = 0; set < job->set_count; set += sets) {
    const int64_t set_count = imin(sets, job->set_count - set);
    if (shared) {
      must(tws_streams_assign(the_streams(), 0, start));
      normals.undrawn = job->draws * points;
    }
    for (int64_t draw = 0; draw < job->draws; draw += draws) {
      const int64_t draw_count = imin(draws, job->draws - draw), done = set * job->draws + draw;
      progress_stage(done, done, total);
      take_normals(&normals, (shared ? 1 : set_count) * draw_count * points, values);
      for (int64_t i = 1; shared && i < set_count; i++)
        memcpy(values + i * each * size, values, (size_t)(each * size));
      progress_stage(done, done + set_count * draw_count, total);
      transform(job, set, set_count, draw_count, values);
      for (int64_t i = 0; i < set_count; i++)
        field_deliver(job, set + i, draw, draw_count, values + i * draw_count * points * size);
    }
  }
  tws_streams_destroy(start);
}
