// The values of a field: their checks, and what a change of them sets off.
#include "field.h"
#include "host/sparse/matrix.h"

#include <math.h>
#include <string.h>

tws_status tws_count_sets(const tws_gmrf_values *values, int64_t precision_sets, int64_t *sets) {
  const struct {
    const char *name;
    tws_by_set list;
    bool is_number;
  } lists[] = {{"tau", values->tau, true},
               {"rho", values->rho, true},
               {"the nugget", values->nugget, true},
               {"the `mean`", values->mean, false},
               {"the `linear` term", values->linear, false},
               {"the Matérn", {(const double *)values->matern, values->matern_sets, 1}, true}};
  const char *decider = "the `precision`";
  *sets = tws_imax(precision_sets, 1);
  TWS_REQUIRE(tws_all_zero(values->reserved, sizeof values->reserved),
              "the reserved fields of tws_gmrf_values must be 0");
  for (int64_t at = 0; at < TWS_LENGTH(lists); at++) {
    const tws_by_set list = lists[at].list;
    if (list.sets == 0) continue;
    TWS_REQUIRE(list.values && list.sets > 0 && list.sets < INT32_MAX, "%s has no values",
                lists[at].name);
    TWS_REQUIRE(list.length == 1 || !lists[at].is_number, "%s must be one number for each set",
                lists[at].name);
    TWS_REQUIRE(list.sets == 1 || *sets == 1 || list.sets == *sets,
                "%s has %lld sets, but %s has %lld; give one, or as many", lists[at].name,
                (long long)list.sets, decider, (long long)*sets);
    if (list.sets <= *sets) continue;
    *sets = list.sets;
    decider = lists[at].name;
  }
  return TWS_OK;
}

static tws_status check_vectors(const tws_prior *prior, tws_by_set vectors, bool may_be_constant,
                                const char *name) {
  if (vectors.sets == 0) return TWS_OK;
  TWS_REQUIRE(vectors.length == prior->visible || (vectors.length == 1 && may_be_constant),
              "%s has %lld values, but there are %d nodes", name, (long long)vectors.length,
              (int)prior->visible);
  for (int64_t i = 0; i < vectors.sets * vectors.length; i++)
    TWS_REQUIRE(isfinite(vectors.values[i]), "%s is %s at node %s%s", name,
                isnan(vectors.values[i]) ? "NaN or missing" : "infinite",
                TWS_NODE(&prior->names, i % vectors.length),
                tws_in_set(&prior->names, i / vectors.length, vectors.sets).text);
  return TWS_OK;
}

static tws_status check_nuggets(const tws_gmrf *field, const tws_gmrf_values *values,
                                int64_t sets) {
  TWS_REQUIRE(!values->matern_sets || !values->nugget.sets,
              "the model matern has its nugget among its parameters");
  for (int64_t set = 0; set < sets; set++) {
    const double nugget = tws_nugget_of(values, set);
    TWS_REQUIRE(nugget == 0 || (nugget > 1e-300 && nugget < HUGE_VAL),
                "the nugget is %g%s; it must be finite, and at least 0", nugget,
                tws_in_set(&field->prior.names, set, sets).text);
    TWS_REQUIRE(nugget == 0 || field->data.design.rows,
                "the nugget of a Markov field is the noise of its data, and none are `given`");
    TWS_REQUIRE((nugget > 0) == field->has_noise,
                "data without noise leave the field fewer dimensions, so the nugget must be 0 in "
                "every set and update, or in none");
  }
  return TWS_OK;
}

static tws_status copy_list(tws_call *call, tws_by_set *list) {
  if (list->sets == 0) return TWS_OK;
  double *copy;
  TWS_TEMPORARY(call, copy, list->sets * list->length);
  list->values = memcpy(copy, list->values, (size_t)(list->sets * list->length) * sizeof *copy);
  return TWS_OK;
}

static tws_status copy_values(tws_call *call, tws_gmrf_values *values) {
  tws_by_set *lists[] = {&values->tau, &values->rho, &values->nugget, &values->mean,
                         &values->linear};
  for (int64_t at = 0; at < TWS_LENGTH(lists); at++)
    TWS_TRY(copy_list(call, lists[at]));
  values->precision = NULL;
  if (values->matern_sets == 0) return TWS_OK;
  tws_matern *copy;
  TWS_TEMPORARY(call, copy, values->matern_sets);
  values->matern = memcpy(copy, values->matern, (size_t)values->matern_sets * sizeof *copy);
  return TWS_OK;
}

static tws_gmrf_values merged(tws_gmrf_values values, const tws_gmrf_values *changes) {
  values.precision = changes->precision;
  if (changes->tau.sets) values.tau = changes->tau;
  if (changes->rho.sets) values.rho = changes->rho;
  if (changes->nugget.sets) values.nugget = changes->nugget;
  if (changes->matern_sets) {
    values.matern = changes->matern;
    values.matern_sets = changes->matern_sets;
  }
  if (changes->mean.sets || changes->linear.sets) {
    values.mean = changes->mean;
    values.linear = changes->linear;
  }
  return values;
}

// The parts of an update. A part that is not new is the field's own, without its resources.
typedef struct {
  tws_prior_part prior;
  tws_factor_part factor;
  tws_mean_part mean;
} parts;

static tws_status make_parts(tws_call *call, tws_gmrf *field, const tws_gmrf_values *changes,
                             parts *made) {
  tws_gmrf_values *values = &made->mean.values;
  int64_t sets;
  TWS_TRY(tws_count_sets(changes, 0, &sets));
  TWS_TRY(tws_prior_check(&field->prior, changes));
  TWS_REQUIRE(!changes->mean.sets || !changes->linear.sets,
              "give a `mean` or a `linear` term, and not both");
  TWS_TRY(check_vectors(&field->prior, changes->mean, true, "the `mean`"));
  TWS_TRY(check_vectors(&field->prior, changes->linear, false, "the `linear` term"));
  *values = merged(*values, changes);
  const int64_t own_sets =
      field->prior.model == TWS_GMRF_PRECISION ? made->prior.precision.sets : 0;
  TWS_TRY(
      tws_count_sets(values, changes->precision ? changes->precision->csr.sets : own_sets, &sets));
  TWS_TRY(check_nuggets(field, values, sets));

  const bool is_new_prior = field->info.sets == 0 || changes->precision || changes->tau.sets ||
                            changes->rho.sets || changes->matern_sets;
  if (is_new_prior) {
    TWS_TRY(tws_check_room(call, "the Cholesky factor",
                           (double)sets * (double)field->analysis.stored, 0));
    TWS_TRY(tws_prior_fill(call, &field->prior, &field->analysis.pattern, values,
                           &made->prior.precision));
    tws_call_keep(call, &made->prior.resources);
  }
  if (is_new_prior || changes->nugget.sets || sets != field->info.sets) {
    TWS_TRY(tws_gmrf_factorise(call, field, &made->prior.precision, values, sets, &made->factor));
    tws_call_keep(call, &made->factor.resources);
  } else {
    TWS_TRY(tws_gmrf_freshen(call, field));
  }
  TWS_TRY(copy_values(call, values));
  TWS_TRY(tws_gmrf_find_means(call, field, &made->factor, &made->mean));
  tws_call_keep(call, &made->mean.resources);
  return TWS_OK;
}

// Frees the old resources if there are new ones; otherwise the old ones stay.
static void hand_over(tws_context *context, tws_resource *old, tws_resource **next) {
  if (*next)
    tws_resources_release(context, old);
  else
    *next = old;
}

tws_status tws_gmrf_change(tws_call *call, tws_gmrf *field, const tws_gmrf_values *changes) {
  parts made = {field->prior_part, field->factor_part, field->mean_part};
  made.prior.resources = made.factor.resources = made.mean.resources = NULL;
  const tws_status status = make_parts(call, field, changes, &made);
  if (status != TWS_OK) {
    tws_resources_release(field->context, made.prior.resources);
    tws_resources_release(field->context, made.factor.resources);
    return status;
  }
  hand_over(field->context, field->prior_part.resources, &made.prior.resources);
  hand_over(field->context, field->factor_part.resources, &made.factor.resources);
  hand_over(field->context, field->mean_part.resources, &made.mean.resources);
  field->prior_part = made.prior;
  field->factor_part = made.factor;
  field->mean_part = made.mean;
  field->is_stale = false;
  field->info.sets = made.factor.precision.sets;
  field->info.logdets = made.factor.logdets;
  field->info.means = made.mean.means;
  return TWS_OK;
}

tws_status tws_gmrf_update(tws_gmrf *field, const tws_gmrf_values *changes) {
  TWS_GIVEN(field);
  TWS_GIVEN(changes);
  tws_call call;
  tws_call_begin(&call, field->context);
  return tws_call_end(&call, tws_gmrf_change(&call, field, changes));
}
