#include "surveys.h"

#include "check.h"

enum { STEPS = 1 << 16, LATTICE_SIDE = 8 };

tws_status crossval_draw_points(crossval_result *result, crossval_scatter scatter, int64_t count,
                                tws_survey *survey) {
  int64_t *steps;
  double *columns; // x, y, z and the covariate
  TWS_TRY(crossval_allocate(result, 4 * count, (void **)&steps));
  TWS_TRY(crossval_allocate(result, 4 * count, (void **)&columns));
  TWS_TRY(tws_sample_i64(result->streams, tws_integer(0, STEPS), 4 * count, steps));
  for (int64_t i = 0; i < count; i++) {
    int64_t *x = &steps[i], *y = &steps[count + i];
    if (scatter == ON_LINE) *y = 0;
    if (scatter == ON_LATTICE) *x = i % LATTICE_SIDE * (STEPS / LATTICE_SIDE);
    if (scatter == ON_LATTICE) *y = i / LATTICE_SIDE * (STEPS / LATTICE_SIDE);
    if (scatter == AT_TEN_PLACES) *x = steps[i % 10];
    if (scatter == AT_TEN_PLACES) *y = steps[count + i % 10];
    if (scatter == NEAR_TEN_PLACES && i >= 10) *x = steps[i % 10] + *x % 8;
    if (scatter == NEAR_TEN_PLACES && i >= 10) *y = steps[count + i % 10] + *y % 8;
    if (scatter == IN_BOREHOLES) *x = steps[i % 20];
    if (scatter == IN_BOREHOLES) *y = steps[count + i % 20];
    if (scatter == IN_BOREHOLES) steps[2 * count + i] = i / 20;
  }
  for (int64_t i = 0; i < 4 * count; i++)
    columns[i] = (double)steps[i] / STEPS;
  *survey = (tws_survey){scatter == IN_SPACE || scatter == IN_BOREHOLES
                             ? tws_point_list_3d(columns, count)
                         : scatter == ON_SPHERE ? tws_point_lonlat(columns, columns + count, count)
                                                : tws_point_list(columns, columns + count, count),
                         NULL, columns + 3 * count, 1, NULL};
  return TWS_OK;
}

tws_status crossval_draw_values(crossval_result *result, tws_matern truth, tws_survey *survey) {
  const int64_t count = survey->points.count;
  double *values;
  tws_array *field;
  TWS_TRY(crossval_allocate(result, count, (void **)&values));
  TWS_TRY(crossval_array(result, tws_matrix(TWS_F64, 1, count), &field));
  TWS_TRY(tws_field_sample(result->streams, &survey->points, &truth,
                           &(tws_field_options){.mean = 8, .neighbours = count > 100 ? 8 : 99},
                           field));
  TWS_TRY(tws_array_read(field, values));
  for (int64_t i = 0; i < count; i++)
    values[i] *= values[i];
  survey->values = values;
  return TWS_OK;
}
