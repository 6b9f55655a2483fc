// Planning a fill: its method, its kernel and the size of an item.
#include "inversion.h"

tws_status tws_check_integer(const tws_fill *fill, int32_t number, int64_t value) {
  const tws_family *family = &fill->family->info;
  const tws_parameter_info *info = &family->parameters[number];
  TWS_REQUIRE((double)value >= info->low && (double)value <= info->high,
              "%s: %s is %" PRId64 "; it must be from %.15g to %.15g", family->name,
              fill->names[number], value, info->low, info->high);
  return TWS_OK;
}

// Given for each item, a vector is a row of its array, and a matrix is
// one of its batch.
tws_status tws_fill_measure(const tws_fill *fill, const tws_distribution *distribution,
                            tws_given *given) {
  const tws_family *family = &fill->family->info;
  for (int32_t i = 0; i < tws_parameter_count(family); i++) {
    const tws_parameter *parameter = &distribution->parameters[i];
    const tws_parameter_info *info = &family->parameters[i];
    given[i] = (tws_given){.values = &parameter->value, .count = 1, .integer = parameter->integer};
    if (parameter->per_item) {
      const tws_shape shape = parameter->per_item->shape;
      TWS_REQUIRE(!fill->family->fixed, "%s: %s cannot differ between items", family->name,
                  fill->names[i]);
      if (tws_is_list(info->kind))
        given[i].count = shape.columns * (info->kind == TWS_PARAMETER_MATRIX ? shape.rows : 1);
    } else if (tws_is_list(info->kind) && !parameter->values && !isnan(info->usual)) {
      given[i].values = &info->usual;
    } else if (tws_is_list(info->kind)) {
      given[i] = (tws_given){.values = parameter->values,
                             .count = parameter->values ? parameter->count : 0};
    } else if (info->kind == TWS_PARAMETER_INTEGER) {
      TWS_REQUIRE(parameter->value == 0, "%s: %s is an integer, so set .integer and not .value",
                  family->name, fill->names[i]);
      TWS_TRY(tws_check_integer(fill, i, parameter->integer));
    }
    TWS_REQUIRE(given[i].count > 0 && given[i].count <= INT32_MAX, "%s: %s has %" PRId64 " values",
                family->name, fill->names[i], given[i].count);
  }
  return TWS_OK;
}

static tws_status check_method(const tws_family_row *row, int64_t method, tws_type type) {
  const char *name = row->info.name;
  if (method == TWS_METHOD_FINE) {
    TWS_REQUIRE(row->has_fine, "%s: the method 'fine' serves only uniform, normal and exponential",
                name);
    TWS_REQUIRE(type != TWS_F32, "%s: the method 'fine' is for f64, as one step fills an f32",
                name);
  } else if (method == TWS_METHOD_INVERSION) {
    TWS_REQUIRE(row->inversion || row->is_inversion,
                "%s: the method 'inversion' serves only continuous distributions of one variable; "
                "use the method 'standard'",
                name);
  } else {
    TWS_REQUIRE(method == TWS_METHOD_STANDARD,
                "%s: method is %" PRId64 ", which this version lacks", name, method);
  }
  return TWS_OK;
}

tws_status tws_fill_plan(const tws_distribution *distribution, const char *const *names,
                         tws_type type, tws_fill *fill) {
  const tws_family_row *row;
  TWS_TRY(tws_family_find(distribution->family, &row));
  const tws_family *family = &row->info;
  TWS_TRY(check_method(row, distribution->method, type));
  const bool real = family->type == TWS_F64;
  TWS_REQUIRE(real ? type <= TWS_F32 : type == family->type,
              "%s gives %s values, and the output is %s", family->name,
              real ? "f64 or f32" : tws_type_name(family->type), tws_type_name(type));
  *fill = (tws_fill){.family = row,
                     .kernel = &row->kernels[real ? type : 0],
                     .pack = row->pack,
                     .paired = row->paired,
                     .type = type,
                     .rows = 1,
                     .columns = 1,
                     .entries = tws_parameter_count(family),
                     .cost = row->cost,
                     .arguments = {.fine = distribution->method == TWS_METHOD_FINE}};
  if (distribution->method == TWS_METHOD_INVERSION && row->inversion) tws_fill_by_inversion(fill);
  tws_given given[TWS_MAX_PARAMETERS];
  for (int32_t i = 0; i < tws_parameter_count(family); i++)
    fill->names[i] = names ? names[i] : family->parameters[i].name;
  TWS_TRY(tws_fill_measure(fill, distribution, given));
  if (row->shape) TWS_TRY(row->shape(given, fill));
  fill->arguments.width = fill->rows * fill->columns;
  fill->cost *= (double)fill->arguments.width;
  return TWS_OK;
}

tws_status tws_distribution_item(tws_distribution distribution, tws_shape *item) {
  TWS_GIVEN(item);
  const tws_family_row *row;
  tws_fill fill;
  TWS_TRY(tws_family_find(distribution.family, &row));
  TWS_TRY(tws_fill_plan(&distribution, NULL, row->info.type, &fill));
  *item = tws_matrix(fill.type, fill.rows, fill.columns);
  return TWS_OK;
}
