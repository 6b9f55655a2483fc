// The creation of a Markov field, and its description.
#include "field.h"

#include "host/sparse/matrix.h"
#include "kernels/math/exp.h"
#include "kernels/math/log.h"

#include <stdlib.h>

// Multiplies each component of an intrinsic model by the geometric mean of its variances
// (Freni-Sterrantino, Ventrucci and Rue, 2018).
static tws_status scale_terms(tws_call *call, tws_call *scratch, const tws_gmrf_options *options,
                              tws_gmrf *field) {
  tws_prior *prior = &field->prior;
  const tws_components *components = &prior->components;
  const tws_gmrf_options plain = {.model = options->model,
                                  .graph = options->graph,
                                  .grid = options->grid,
                                  .first_number = options->first_number};
  double *variances, *scales;
  TWS_TEMPORARY(scratch, variances, prior->nodes);
  TWS_TEMPORARY(call, scales, components->count);
  tws_gmrf *unscaled = NULL;
  tws_call inner;
  tws_call_nest(scratch, &inner);
  tws_call_stage(&inner, 0, 0);
  TWS_TRY(tws_call_end(&inner, tws_gmrf_make(&inner, &(tws_gmrf_values){0}, &plain, &unscaled)));
  tws_call_nest(scratch, &inner);
  tws_call_stage(&inner, 0, 0);
  const tws_status status =
      tws_call_end(&inner, tws_gmrf_find_variances(&inner, unscaled, variances));
  tws_gmrf_destroy(unscaled);
  TWS_TRY(status);
  for (int32_t node = 0; node < prior->nodes; node++)
    scales[components->of_node[node]] += tws_log(variances[node]);
  for (int32_t at = 0; at < components->count; at++)
    scales[at] = tws_exp(scales[at] / components->sizes[at]);
  for (int32_t node = 0; node < prior->nodes; node++) {
    TWS_FOR_ENTRIES (entry, &prior->matrix, node)
      prior->matrix.values[entry] *= scales[components->of_node[node]];
  }
  field->info.scales = scales;
  return TWS_OK;
}

static tws_status analyse_padding(tws_call *call, tws_call *scratch, int64_t sets,
                                  tws_gmrf *field) {
  const tws_csr *whole = &field->analysis.pattern.rows;
  const int32_t first = field->prior.visible;
  tws_csr rows = {.rows = whole->rows - first, .columns = whole->rows - first};
  const int32_t room = tws_nonzeros(whole) - whole->starts[first];
  TWS_TEMPORARY(scratch, rows.starts, (int64_t)rows.rows + 1);
  TWS_TEMPORARY(scratch, rows.indices, room);
  TWS_TEMPORARY(call, field->padding.entries, room);
  for (int32_t row = 0, count = 0; row < rows.rows; rows.starts[++row] = count) {
    TWS_FOR_ENTRIES (entry, whole, first + row) {
      if (whole->indices[entry] < first) continue;
      rows.indices[count] = whole->indices[entry] - first;
      field->padding.entries[count++] = entry;
    }
  }
  tws_symmetric pattern;
  TWS_TRY(tws_symmetric_pattern(call, &rows, NULL, &pattern));
  field->padding.factor.analysis = &field->padding.analysis;
  return tws_analyse(call, &pattern, NULL, sets, &field->padding.analysis);
}

static tws_status place_results(tws_call *call, tws_gmrf *field) {
  field->result_positions = field->analysis.device_positions;
  if (field->plane.fixed_count == 0) return TWS_OK;
  int32_t *positions;
  TWS_TEMPORARY(call, positions, field->prior.visible);
  for (int32_t node = 0; node < field->prior.visible; node++)
    positions[node] =
        field->plane.roles[node] == TWS_FIXED_NODE ? -1 : field->analysis.positions[node];
  return tws_call_upload(call, positions, 4 * (int64_t)field->prior.visible,
                         &field->result_positions);
}

// All that the pattern decides.
static tws_status lay_out(tws_call *call, tws_call *scratch, const tws_gmrf_values *values,
                          const tws_gmrf_options *options, int64_t sets, tws_gmrf *field) {
  tws_prior *prior = &field->prior;
  TWS_TRY(tws_prior_create(call, scratch, values, options, prior));
  TWS_REQUIRE(!options->order || !tws_is_padded(field),
              "the model matern pads its grid, and so takes no `order`");
  TWS_TRY(tws_measurements_of(call, prior, &options->given, &field->data));
  field->has_noise = field->data.design.rows > 0 && tws_nugget_of(values, 0) != 0;
  if (field->has_noise) {
    tws_csr transpose;
    TWS_TRY(tws_csr_transpose(scratch, &field->data.design, &transpose));
    TWS_TRY(tws_csr_product(call, &transpose, NULL, &field->data.design, &field->data_squares));
  }
  tws_symmetric pattern;
  TWS_TRY(tws_symmetric_pattern(call, &prior->matrix,
                                field->has_noise ? &field->data_squares : NULL, &pattern));
  TWS_TRY(tws_find_plane(call, scratch, prior, options, field->has_noise ? NULL : &field->data,
                         &pattern, &field->plane));
  if (options->scale) TWS_TRY(scale_terms(call, scratch, options, field));
  TWS_TRY(tws_analyse(call, &pattern, options->order, sets, &field->analysis));
  field->factor.analysis = &field->analysis;
  if (tws_is_padded(field)) TWS_TRY(analyse_padding(call, scratch, sets, field));
  TWS_TRY(place_results(call, field));
  tws_gmrf_info *info = &field->info;
  info->nodes = prior->visible;
  info->normals = prior->nodes;
  info->nonzeros = tws_nonzeros(&pattern.rows);
  info->factor_nonzeros = field->analysis.entries;
  info->components = prior->components.count;
  info->rank = prior->visible - field->plane.fixed_count - field->plane.basis.rows.rows;
  info->labels = prior->names.labels;
  return TWS_OK;
}

static void keep_sets(tws_by_set *list, int64_t first, int64_t count) {
  if (list->sets > 1)
    *list = (tws_by_set){list->values + first * list->length, count, list->length};
}

// `precision` receives the part of the user's matrix that is kept.
static tws_gmrf_values some_sets(tws_gmrf_values values, int64_t first, int64_t count,
                                 tws_sparse *precision) {
  tws_by_set *lists[] = {&values.tau, &values.rho, &values.nugget, &values.mean, &values.linear};
  for (int64_t at = 0; at < TWS_LENGTH(lists); at++)
    keep_sets(lists[at], first, count);
  if (values.matern_sets > 1) {
    values.matern += first;
    values.matern_sets = count;
  }
  if (values.precision && values.precision->csr.sets > 1) {
    *precision = *values.precision;
    precision->csr.values = tws_values_of(&precision->csr, first);
    precision->csr.sets = count;
    values.precision = precision;
  }
  return values;
}

static tws_status fill(tws_call *call, const tws_gmrf_values *values,
                       const tws_gmrf_options *options, tws_gmrf *field) {
  int64_t sets;
  TWS_TRY(tws_count_sets(values, values->precision ? values->precision->csr.sets : 0, &sets));
  const int64_t first = options->first_set,
                count = options->set_count ? options->set_count : sets - first;
  TWS_REQUIRE(first >= 0 && count > 0 && count <= sets - first,
              "there are %lld sets, so %lld from set %lld cannot be kept", (long long)sets,
              (long long)count, (long long)first + 1);
  const double from = call->progress_from, to = call->progress_to;
  tws_call_stage(call, from, (from + to) / 2);
  tws_call scratch;
  tws_call_nest(call, &scratch);
  TWS_TRY(tws_call_end(&scratch, lay_out(call, &scratch, values, options, count, field)));
  tws_call_keep(call, &field->resources);
  field->prior.names.sets_before = first;
  tws_sparse precision;
  const tws_gmrf_values kept = some_sets(*values, first, count, &precision);
  tws_call_stage(call, (from + to) / 2, to);
  return tws_gmrf_change(call, field, &kept);
}

tws_status tws_gmrf_make(tws_call *call, const tws_gmrf_values *values,
                         const tws_gmrf_options *options, tws_gmrf **field) {
  tws_gmrf *made;
  TWS_ALLOCATE(made, 1);
  made->context = call->context;
  made->context->users++;
  const tws_status status = fill(call, values, options, made);
  if (status == TWS_OK)
    *field = made;
  else
    tws_gmrf_destroy(made);
  return status;
}

tws_status tws_gmrf_create(tws_context *context, const tws_gmrf_values *values,
                           const tws_gmrf_options *options, tws_gmrf **field) {
  TWS_GIVEN(field);
  *field = NULL;
  TWS_GIVEN(context);
  TWS_GIVEN(values);
  TWS_OPTIONS(tws_gmrf_options, options);
  tws_call call;
  tws_call_begin(&call, context);
  const tws_status status = tws_call_end(&call, tws_gmrf_make(&call, values, options, field));
  if (status != TWS_OK) {
    tws_gmrf_destroy(*field);
    *field = NULL;
  }
  return status;
}

void tws_gmrf_destroy(tws_gmrf *field) {
  if (!field) return;
  tws_supernodal_release(field->context, &field->factor);
  tws_supernodal_release(field->context, &field->padding.factor);
  tws_resource *lists[] = {field->mean_part.resources, field->factor_part.resources,
                           field->prior_part.resources, field->resources};
  for (int64_t at = 0; at < TWS_LENGTH(lists); at++)
    tws_resources_release(field->context, lists[at]);
  tws_context_destroy(field->context);
  free(field);
}

const tws_gmrf_info *tws_gmrf_describe(const tws_gmrf *field) {
  return field ? &field->info : NULL;
}

static tws_status copy_precision(tws_call *call, const tws_gmrf *field, tws_sparse **precision) {
  tws_csr rows;
  tws_names names = field->prior.names;
  names.count = field->prior.nodes;
  TWS_TRY(tws_csr_copy(call, &field->prior_part.precision, &rows));
  return tws_sparse_adopt(call, &rows, &names, precision);
}

tws_status tws_gmrf_precision(const tws_gmrf *field, tws_sparse **precision) {
  TWS_GIVEN(precision);
  *precision = NULL;
  TWS_GIVEN(field);
  tws_call call;
  tws_call_begin(&call, field->context);
  return tws_call_end(&call, copy_precision(&call, field, precision));
}
