// From a field's precision to its factor, corrections and log determinants.
#include "field.h"
#include "pins.h"

#include <string.h>

// The prior's precision, plus H'H / nugget.
static tws_status add_data(tws_call *call, const tws_gmrf *field, const tws_csr *prior,
                           const tws_gmrf_values *values, int64_t sets, tws_csr *precision) {
  *precision = *prior;
  if (!field->has_noise && prior->sets == sets) return TWS_OK;
  const tws_symmetric *pattern = &field->analysis.pattern;
  TWS_TRY(tws_csr_new_values(call, precision, sets));
  for (int64_t set = 0; set < sets; set++) {
    double *own = tws_values_of(precision, set);
    memcpy(own, tws_values_of(prior, set), (size_t)tws_nonzeros(prior) * sizeof *own);
    if (field->has_noise)
      TWS_TRY(tws_symmetric_add(pattern, &field->data_squares, 0, 1 / tws_nugget_of(values, set),
                                &field->prior.names, own));
  }
  return TWS_OK;
}

static tws_status make_plans(tws_call *call, tws_call *scratch, tws_gmrf *field) {
  tws_correction_plan *plans;
  TWS_TEMPORARY(call, plans, TWS_CORRECTIONS);
  TWS_TRY(tws_plan_corrections(call, scratch, &field->analysis, &field->plane, plans));
  tws_call_keep(call, &field->resources);
  field->plans = plans;
  return TWS_OK;
}

static tws_status plan_if_needed(tws_call *scratch, tws_gmrf *field) {
  int32_t vague_nodes = 0;
  for (int32_t node = 0; !field->plane.is_plain && node < field->prior.nodes; node++)
    vague_nodes += field->plane.roles[node] == TWS_VAGUE_NODE;
  if (field->plans && vague_nodes == field->planned_vague_nodes) return TWS_OK;
  tws_call kept;
  tws_call_nest(scratch, &kept);
  TWS_TRY(tws_call_end(&kept, make_plans(&kept, scratch, field)));
  field->planned_vague_nodes = vague_nodes;
  return TWS_OK;
}

// Factorises the matrix of corrections.h, and that of the padding.
static tws_status fill_factors(tws_call *call, tws_gmrf *field, const tws_csr *precision,
                               const double **matrix, double **pins, double *logdets,
                               tws_breakdown *breakdown) {
  const int64_t sets = precision->sets;
  *matrix = precision->values;
  *pins = NULL;
  if (!field->plane.is_plain) {
    TWS_TRY(tws_weigh_pins(call, &field->analysis.pattern, precision, &field->plane, pins));
    TWS_TRY(tws_matrix_to_factorise(call, &field->analysis.pattern, &field->plane, precision, *pins,
                                    matrix));
  }
  TWS_TRY(tws_supernodal_factorise(call, &field->factor, *matrix, sets, logdets, breakdown));
  if (!tws_is_padded(field) || breakdown->node >= 0) return TWS_OK;
  const int64_t count = tws_nonzeros(&field->padding.analysis.pattern.rows);
  double *values, *padding_logdets;
  TWS_TEMPORARY(call, values, sets * count);
  TWS_TEMPORARY(call, padding_logdets, sets);
  for (int64_t set = 0; set < sets; set++)
    for (int64_t i = 0; i < count; i++)
      values[set * count + i] = tws_values_of(precision, set)[field->padding.entries[i]];
  tws_call_stage(call, call->progress_to, call->progress_to);
  TWS_TRY(tws_supernodal_factorise(call, &field->padding.factor, values, sets, padding_logdets,
                                   breakdown));
  if (breakdown->node >= 0) breakdown->node += field->prior.visible;
  for (int64_t set = 0; set < sets; set++)
    logdets[set] -= padding_logdets[set];
  return TWS_OK;
}

static tws_status refuse(tws_call *call, const tws_gmrf *field, const tws_factor_part *part) {
  const tws_breakdown where = part->conditioning.worst;
  const bool is_constrained = field->plane.basis.rows.rows > 0;
  bool sums_to_zero = false;
  if (!is_constrained && field->data.design.rows == 0)
    TWS_TRY(tws_rows_sum_to_zero(call, &field->analysis.pattern,
                                 tws_values_of(&part->precision, where.set), where.node,
                                 &sums_to_zero));
  return tws_refuse_breakdown(
      &field->prior.names, where, part->precision.sets, part->conditioning.condition, sums_to_zero,
      tws_prior_advice(&field->prior, sums_to_zero, is_constrained, field->data.design.rows > 0));
}

static tws_status factorise(tws_call *call, tws_call *scratch, tws_gmrf *field,
                            tws_factor_part *part) {
  const tws_symmetric *pattern = &field->analysis.pattern;
  tws_conditioning *conditioning = &part->conditioning;
  const double *matrix;
  double *pins;
  TWS_TRY(fill_factors(scratch, field, &part->precision, &matrix, &pins, part->logdets,
                       &conditioning->worst));
  if (conditioning->worst.node >= 0) return refuse(scratch, field, part);
  const bool is_probed = !tws_is_dominant(pattern, part->precision.values, part->precision.sets);
  tws_probe probe;
  if (is_probed) {
    TWS_TRY(tws_probe_factor(scratch, &field->factor, matrix, &probe));
    TWS_TRY(tws_read_probe(scratch, &field->analysis, &probe, conditioning));
    if (tws_is_lost(pattern, conditioning)) return refuse(scratch, field, part);
  }
  TWS_TRY(plan_if_needed(scratch, field));
  tws_correction_job job = {&field->factor, field->plans, &part->precision, pins,
                            .logdets = part->logdets};
  TWS_TRY(tws_make_corrections(call, &job, &part->corrections));
  if (job.breakdown.node >= 0) {
    *conditioning = (tws_conditioning){0, job.breakdown};
    return refuse(scratch, field, part);
  }
  if (field->plane.is_plain) return TWS_OK;
  if (job.constraints.condition > conditioning->condition) *conditioning = job.constraints;
  if (is_probed) {
    TWS_TRY(tws_correct(scratch, &part->corrections, TWS_CORRECT_MEANS, NULL, probe.sides));
    TWS_TRY(tws_read_probe(scratch, &field->analysis, &probe, conditioning));
  }
  return tws_is_lost(pattern, conditioning) ? refuse(scratch, field, part) : TWS_OK;
}

tws_status tws_gmrf_factorise(tws_call *call, tws_gmrf *field, const tws_csr *prior_precision,
                              const tws_gmrf_values *values, int64_t sets, tws_factor_part *part) {
  *part = (tws_factor_part){0};
  TWS_TRY(tws_check_room(call, "the Cholesky factor", (double)sets * (double)field->analysis.stored,
                         0));
  TWS_TRY(add_data(call, field, prior_precision, values, sets, &part->precision));
  TWS_TEMPORARY(call, part->logdets, sets);
  field->is_stale = true;
  tws_call scratch;
  tws_call_nest(call, &scratch);
  return tws_call_end(&scratch, factorise(call, &scratch, field, part));
}

static tws_status refill(tws_call *call, tws_gmrf *field) {
  const double *matrix;
  double *pins;
  double *logdets;
  tws_breakdown none;
  TWS_TEMPORARY(call, logdets, field->info.sets);
  return fill_factors(call, field, &field->factor_part.precision, &matrix, &pins, logdets, &none);
}

tws_status tws_gmrf_freshen(tws_call *call, tws_gmrf *field) {
  if (!field->is_stale) return TWS_OK;
  tws_call scratch;
  tws_call_nest(call, &scratch);
  tws_call_stage(&scratch, 0, 0);
  TWS_TRY(tws_call_end(&scratch, refill(&scratch, field)));
  field->is_stale = false;
  return TWS_OK;
}
