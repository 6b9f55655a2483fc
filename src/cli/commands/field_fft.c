// Fields by circulant embedding.
#include "cli/progress.h"
#include "cli/run.h"
#include "cli/ranks.h"
#include "field.h"
#include "methods.h"

static tws_embedding *embed(const field_run *job, int64_t set, const int64_t torus[3]) {
  const tws_embedding_options options = {job->type,
                                         tolerance_option(),
                                         job->options.mean,
                                         job->options.given,
                                         job->options.neighbours,
                                         .torus = {torus[0], torus[1], torus[2]},
                                         .vertical_ratio = job->options.vertical_ratio,
                                         .sets_before = set};
  tws_embedding *embedding;
  const tws_status status =
      tws_embedding_create(the_context(), &job->sites.grid, &job->sets[set], &options, &embedding);
  if (status != TWS_OK && job->set_count > 1 && isnan(tws_message_detail(tws_error(), "set")))
    tws_error_set(status, "parameter set %" PRId64 ": %s", set + 1,
                  text_of("%s", tws_error_message()));
  must(status);
  return embedding;
}

// Widens a summary to cover one more embedding.
static void include(tws_embedding_info *all, const tws_embedding *embedding) {
  const tws_embedding_info *own = tws_embedding_describe(embedding);
  for (int32_t i = 0; i < 3; i++)
    all->torus[i] = imax(all->torus[i], own->torus[i]);
  all->covariance_error = fmax(all->covariance_error, own->covariance_error);
}

// Tries every set's embedding first, so that a refusal comes before any field is written.
static tws_embedding_info try_every_set(const field_run *job) {
  tws_embedding_info all = {0};
  for (int64_t set = 0; job->set_count > 1 && set < job->set_count; set++) {
    tws_embedding *embedding = embed(job, set, (const int64_t[3]){0});
    include(&all, embedding);
    tws_embedding_destroy(embedding);
  }
  return all;
}

static void draw(field_run *job, int64_t set, tws_embedding *embedding, int64_t piece,
                 char *values) {
  for (int64_t first = 0; first < job->draws; first += piece) {
    const int64_t count = imin(piece, job->draws - first), done = set * job->draws + first;
    tws_array *array = wrap(tws_matrix(job->type, count, job->sites.count), values);
    progress_stage(done, done + count, job->set_count * job->draws);
    must(tws_embedding_sample(embedding, the_streams(), array));
    tws_array_destroy(array);
    field_deliver(job, set, first, count, values);
  }
}

json_t *field_by_fft(field_run *job) {
  tws_streams *streams = the_streams(), *start;
  if (own_rank() != 0) return json_object();
  const bool shared = flag("--shared-normals") != NULL;
  const tws_embedding_info largest = try_every_set(job);
  // Fields come in pairs. Kriging is faster for many at once; without it, small pieces stay in
  // cache.
  const int64_t piece =
      imin(job->draws,
           2 * imax((job->options.given ? DRAWS_PIECE : SETS_PIECE) / job->sites.count / 2, 1));
  char *values = allocate(piece * job->sites.count, tws_type_size(job->type));
  json_t *each = json_array();
  tws_embedding_info all = {0};
  if (shared)
    must(tws_streams_slice(streams, 0, tws_streams_count(streams), the_context(), &start));
  for (int64_t set = 0; set < job->set_count; set++) {
    // The same normals give like fields only on the same torus.
    tws_embedding *embedding = embed(job, set, shared ? largest.torus : (const int64_t[3]){0});
    include(&all, embedding);
    json_array_append_new(each, json_embedding(tws_embedding_describe(embedding), &job->sites));
    if (shared) must(tws_streams_assign(streams, 0, start));
    draw(job, set, embedding, piece, values);
    tws_embedding_destroy(embedding);
  }
  if (shared) tws_streams_destroy(start);
  note("drew %s%s%s", embedding_words(&all, &job->sites),
       job->options.given ? " before conditioning" : "",
       job->set_count > 1 ? " (the largest of the sets' sizes and errors)" : "");
  json_t *report = json_embedding(&all, &job->sites);
  json_object_set_new(report, "embeddings", each);
  return report;
}
