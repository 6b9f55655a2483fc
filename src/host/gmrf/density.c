// The log density of a Markov field.
#include "field.h"
#include "host/dense/dense.h"

#include <math.h>

// A point is on the plane if it misses each constraint by less than this share of its terms' size.
#define ON_THE_PLANE 1e-8
#define LOG_TWO_PI 1.8378770664093456

static bool is_on_plane(const tws_gmrf *field, const double *x) {
  const tws_plane *plane = &field->plane;
  const tws_csr *rows = &plane->basis.rows;
  double squares = 0;
  for (int32_t node = 0; !plane->is_plain && node < field->prior.visible; node++)
    squares += x[node] * x[node];
  const double typical = sqrt(squares / field->prior.visible);
  for (int32_t node = 0; plane->fixed_count && node < field->prior.visible; node++)
    if (plane->roles[node] == TWS_FIXED_NODE &&
        fabs(x[node] - plane->fixed_values[node]) > ON_THE_PLANE * (typical + fabs(x[node])))
      return false;
  for (int32_t row = 0; row < rows->rows; row++) {
    double size = typical;
    TWS_FOR_ENTRIES (entry, rows, row)
      size += fabs(rows->values[entry] * x[rows->indices[entry]]);
    if (fabs(tws_row_times(rows, 0, row, x) - plane->basis.targets[row]) > ON_THE_PLANE * size)
      return false;
  }
  return true;
}

// Some draws, less the means, with a row for each node. They are on the host and on the backend.
typedef struct {
  double *residuals, *products;
  tws_view device_residuals, device_products;
} workspace;

// Gives the padding its most likely values, given the grid's. The quadratic form is then the grid's
// own.
static tws_status fill_padding(tws_call *call, const tws_gmrf *field,
                               const tws_device_csr *precision, const workspace *w) {
  const tws_padding *padding = &field->padding;
  const int64_t first = field->prior.visible, rows = padding->analysis.nodes,
                columns = w->device_residuals.columns;
  const tws_view products = w->device_products;
  tws_view sides;
  TWS_TRY(tws_new_sides(call, &padding->factor, columns, &sides));
  TWS_TRY(tws_set_all(call->backend, products, TWS_WHOLE, 0));
  TWS_TRY(tws_sparse_times(call, precision, w->device_residuals, TWS_SUBTRACT_FROM, products));
  TWS_TRY(tws_enter_sides(call, tws_block(products, first, 0, rows, columns),
                          padding->analysis.device_positions, sides));
  TWS_TRY(tws_supernodal_solve(call, &padding->factor, TWS_SOLVE_BOTH, sides));
  TWS_TRY(tws_leave_sides(call, sides, padding->analysis.device_positions, NULL,
                          tws_block(w->device_residuals, first, 0, rows, columns)));
  return tws_view_read(call, w->device_residuals, w->residuals);
}

// `x` is the first draw of the first set, and `logpdfs` is its place.
static tws_status some_densities(tws_call *call, const tws_gmrf *field,
                                 const tws_device_csr *precision, const double *x, int64_t set_step,
                                 int64_t count, int64_t draws, double *logpdfs) {
  const int64_t sets = field->info.sets, nodes = field->prior.nodes, visible = field->prior.visible;
  workspace w;
  double *forms;
  TWS_TEMPORARY(call, w.residuals, sets * nodes * count);
  TWS_TEMPORARY(call, w.products, sets * nodes * count);
  TWS_TEMPORARY(call, forms, sets * count);
  TWS_TRY(tws_new_view(call, TWS_F64, sets, nodes, count, &w.device_residuals));
  TWS_TRY(tws_new_view(call, TWS_F64, sets, nodes, count, &w.device_products));
  for (int64_t set = 0; set < sets; set++)
    for (int64_t node = 0; node < visible; node++)
      for (int64_t j = 0; j < count; j++)
        w.residuals[(set * nodes + node) * count + j] =
            x[set * set_step + j * visible + node] - field->info.means[set * visible + node];
  TWS_TRY(tws_view_write(call, w.device_residuals, w.residuals));
  if (tws_is_padded(field)) TWS_TRY(fill_padding(call, field, precision, &w));
  TWS_TRY(tws_sparse_times(call, precision, w.device_residuals, TWS_ASSIGN, w.device_products));
  TWS_TRY(tws_view_read(call, w.device_products, w.products));
  for (int64_t set = 0; set < sets; set++) {
    double *form = forms + set * count;
    for (int64_t at = set * nodes * count; at < (set + 1) * nodes * count; at += count)
      for (int64_t j = 0; j < count; j++)
        form[j] += w.residuals[at + j] * w.products[at + j];
    for (int64_t j = 0; j < count; j++)
      logpdfs[set * draws + j] =
          form[j] < HUGE_VAL && is_on_plane(field, x + set * set_step + j * visible)
              ? (field->info.logdets[set] - (double)field->info.rank * LOG_TWO_PI - form[j]) / 2
              : -HUGE_VAL;
  }
  return TWS_OK;
}

static tws_status densities(tws_call *call, tws_gmrf *field, const tws_array *x, double *logpdfs) {
  enum { DRAWS_AT_ONCE = 16 };
  const tws_shape shape = tws_array_shape(x);
  const int64_t visible = field->prior.visible, draws = shape.rows;
  TWS_REQUIRE(shape.type == TWS_F64, "x must be in f64");
  TWS_REQUIRE(shape.columns == visible,
              "each draw must have a value for each of the %lld nodes, not %lld values",
              (long long)visible, (long long)shape.columns);
  TWS_REQUIRE(shape.batch == 1 || shape.batch == field->info.sets,
              "there are draws for %lld sets, but the field has %lld", (long long)shape.batch,
              (long long)field->info.sets);
  double *values;
  TWS_TEMPORARY(call, values, shape.batch * draws * visible);
  TWS_TRY(tws_array_read(x, values));
  for (int64_t i = 0; i < shape.batch * draws * visible; i++)
    TWS_REQUIRE(isfinite(values[i]), "draw %lld%s is %s at node %s",
                (long long)(i / visible % draws + 1),
                tws_in_set(&field->prior.names, i / visible / draws, shape.batch).text,
                isnan(values[i]) ? "NaN or missing" : "infinite",
                TWS_NODE(&field->prior.names, i % visible));
  tws_device_csr precision;
  TWS_TRY(tws_gmrf_freshen(call, field));
  TWS_TRY(tws_csr_upload(call, &field->factor_part.precision, &precision));
  for (int64_t first = 0; first < draws; first += DRAWS_AT_ONCE) {
    const int64_t count = tws_imin(DRAWS_AT_ONCE, draws - first);
    tws_call scratch;
    tws_call_nest(call, &scratch);
    TWS_TRY(
        tws_call_end(&scratch, some_densities(&scratch, field, &precision, values + first * visible,
                                              shape.batch == 1 ? 0 : draws * visible, count, draws,
                                              logpdfs + first)));
    TWS_TRY(tws_call_report(call, (double)(first + count) / (double)draws));
  }
  return TWS_OK;
}

tws_status tws_gmrf_logpdf(tws_gmrf *field, const tws_array *x, double *logpdfs) {
  TWS_GIVEN(field);
  TWS_GIVEN(x);
  TWS_GIVEN(logpdfs);
  tws_call call;
  tws_call_begin(&call, field->context);
  return tws_call_end(&call, densities(&call, field, x, logpdfs));
}
