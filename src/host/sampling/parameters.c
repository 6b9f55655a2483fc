// From a distribution's parameters to the numbers that its kernel reads.
#include <stdio.h>

#include "family.h"

// In f32, parameters further from 1 than this would overflow or turn subnormal on the way.
#define F32_REACH 1e30

static int32_t parameter_count(const tws_family *family) {
  int32_t count = 0;
  while (count < TWS_MAX_PARAMETERS && family->parameters[count].name)
    count++;
  return count;
}

static bool is_list(tws_parameter_kind kind) {
  return kind == TWS_PARAMETER_VECTOR || kind == TWS_PARAMETER_MATRIX;
}

static tws_status check_integer(const tws_fill *fill, int32_t number, int64_t value) {
  const tws_family *family = &fill->family->info;
  const tws_parameter_info *info = &family->parameters[number];
  TWS_REQUIRE((double)value >= info->low && (double)value <= info->high,
              "%s: %s is %" PRId64 "; it must be from %.15g to %.15g", family->name,
              fill->names[number], value, info->low, info->high);
  return TWS_OK;
}

// The size of each parameter. Given for each item, a vector is a row of its array, and a matrix is
// one of its batch.
static tws_status measure(const tws_fill *fill, const tws_distribution *distribution,
                          tws_given *given) {
  const tws_family *family = &fill->family->info;
  for (int32_t i = 0; i < parameter_count(family); i++) {
    const tws_parameter *parameter = &distribution->parameters[i];
    const tws_parameter_info *info = &family->parameters[i];
    given[i] = (tws_given){.values = &parameter->value, .count = 1, .integer = parameter->integer};
    if (parameter->per_item) {
      const tws_shape shape = parameter->per_item->shape;
      TWS_REQUIRE(!fill->family->fixed, "%s: %s cannot differ between items", family->name,
                  fill->names[i]);
      if (is_list(info->kind))
        given[i].count = shape.columns * (info->kind == TWS_PARAMETER_MATRIX ? shape.rows : 1);
    } else if (is_list(info->kind) && !parameter->values && !isnan(info->usual)) {
      given[i].values = &info->usual;
    } else if (is_list(info->kind)) {
      given[i] = (tws_given){.values = parameter->values,
                             .count = parameter->values ? parameter->count : 0};
    } else if (info->kind == TWS_PARAMETER_INTEGER) {
      TWS_REQUIRE(parameter->value == 0, "%s: %s is an integer, so set .integer and not .value",
                  family->name, fill->names[i]);
      TWS_TRY(check_integer(fill, i, parameter->integer));
    }
    TWS_REQUIRE(given[i].count > 0 && given[i].count <= INT32_MAX, "%s: %s has %" PRId64 " values",
                family->name, fill->names[i], given[i].count);
  }
  return TWS_OK;
}

tws_status tws_fill_plan(const tws_distribution *distribution, const char *const *names,
                         tws_type type, tws_fill *fill) {
  const tws_family_row *row;
  TWS_TRY(tws_family_find(distribution->family, &row));
  const tws_family *family = &row->info;
  const bool fine = distribution->method == TWS_METHOD_FINE;
  TWS_REQUIRE(!fine || row->has_fine,
              "%s: the method 'fine' serves only uniform, normal and exponential", family->name);
  TWS_REQUIRE(!fine || type != TWS_F32,
              "%s: the method 'fine' is for f64, as one step fills an f32", family->name);
  TWS_REQUIRE(fine || distribution->method == TWS_METHOD_STANDARD,
              "%s: method is %" PRId64 ", which this version lacks", family->name,
              distribution->method);
  const bool real = family->type == TWS_F64;
  TWS_REQUIRE(real ? type <= TWS_F32 : type == family->type,
              "%s gives %s values, and the output is %s", family->name,
              real ? "f64 or f32" : tws_type_name(family->type), tws_type_name(type));
  *fill = (tws_fill){.family = row,
                     .kernel = &row->kernels[real ? type : 0],
                     .type = type,
                     .rows = 1,
                     .columns = 1,
                     .entries = parameter_count(family),
                     .cost = row->cost,
                     .arguments = {.fine = fine}};
  tws_given given[TWS_MAX_PARAMETERS];
  for (int32_t i = 0; i < parameter_count(family); i++)
    fill->names[i] = names ? names[i] : family->parameters[i].name;
  TWS_TRY(measure(fill, distribution, given));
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

static tws_status check_reals(const tws_fill *fill, int32_t number, const tws_given *given) {
  const tws_family *family = &fill->family->info;
  const tws_parameter_info *info = &family->parameters[number];
  double low = info->low, high = info->high;
  if (fill->type == TWS_F32) {
    low = fmax(low, low > 0 ? 1 / F32_REACH : -F32_REACH);
    high = fmin(high, F32_REACH);
  }
  for (int64_t i = 0; i < given->count; i++)
    TWS_REQUIRE(given->values[i] >= low && given->values[i] <= high,
                "%s: %s %s %.15g; it must be from %g to %.15g%s", family->name, fill->names[number],
                is_list(info->kind) ? "holds" : "is", given->values[i], low, high,
                fill->type == TWS_F32 ? " in f32" : "");
  return TWS_OK;
}

// A parameter's values for all the items, on the host.
typedef struct {
  const tws_array *array;
  void *values;
  double *room; // for one item's
  double own;
} column;

static tws_status fetch(const tws_fill *fill, int32_t number, column *from, int64_t item,
                        tws_given *given) {
  const tws_family *family = &fill->family->info;
  if (from->array) {
    const tws_type type = from->array->shape.type;
    for (int64_t i = 0; i < given->count; i++)
      from->room[i] = tws_value_at(type, from->values, item * given->count + i);
    given->values = from->room;
  }
  if (family->parameters[number].kind != TWS_PARAMETER_INTEGER)
    return check_reals(fill, number, given);
  if (from->array && from->array->shape.type == TWS_I64) {
    given->integer = ((const int64_t *)from->values)[item];
  } else if (from->array) {
    const double value = from->room[0];
    TWS_REQUIRE(value == floor(value) && fabs(value) < 0x1p63,
                "%s: %s is %g; it must be a whole number", family->name, fill->names[number],
                value);
    given->integer = (int64_t)value;
  }
  from->own = (double)given->integer;
  given->values = &from->own;
  return check_integer(fill, number, given->integer);
}

static tws_status pack_item(tws_call *call, const tws_fill *fill, column *columns, int64_t item,
                            tws_given *given, double *entries) {
  const int32_t count = parameter_count(&fill->family->info);
  for (int32_t i = 0; i < count; i++) {
    TWS_TRY(fetch(fill, i, &columns[i], item, &given[i]));
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): measure() has set every parameter
    if (!fill->family->pack) entries[i] = given[i].values[0];
  }
  return fill->family->pack ? fill->family->pack(call, given, fill, entries) : TWS_OK;
}

static void store_entry(const tws_fill *fill, void *table, int64_t index, double entry) {
  if (fill->entries_are_words)
    ((uint32_t *)table)[index] = (uint32_t)entry;
  else
    tws_value_set(fill->kernel->type, table, index, entry);
}

// Padding borrows the parameters of the nearest item.
static int64_t item_drawn(const tws_tiling *tiling, int64_t index) {
  if (tiling->tiles_across == 1 && tiling->tile_columns == tiling->columns)
    return tws_imin(index, tiling->rows * tiling->columns - 1);
  const int64_t line = index / tiling->tile_columns, tile = line / tiling->tile_rows;
  const int64_t row = tile / tiling->tiles_across * tiling->tile_rows + line % tiling->tile_rows;
  const int64_t place =
      tile % tiling->tiles_across * tiling->tile_columns + index % tiling->tile_columns;
  return tws_imin(row, tiling->rows - 1) * tiling->columns + tws_imin(place, tiling->columns - 1);
}

static tws_status open_columns(tws_call *call, const tws_distribution *distribution,
                               const tws_tiling *tiling, const tws_given *given, tws_fill *fill,
                               column *columns) {
  const tws_family *family = &fill->family->info;
  const int64_t items = tiling->rows * tiling->columns;
  for (int32_t i = 0; i < parameter_count(family); i++) {
    const tws_array *array = columns[i].array = distribution->parameters[i].per_item;
    if (!array) continue;
    TWS_REQUIRE(tws_value_count(array->shape) == items * given[i].count,
                "%s: %s has %" PRId64 " values; %" PRId64 " items need %" PRId64, family->name,
                fill->names[i], tws_value_count(array->shape), items, items * given[i].count);
    TWS_TRY(tws_call_download(call, array, &columns[i].values));
    TWS_TEMPORARY(call, columns[i].room, given[i].count);
    fill->arguments.varying = tiling->drawn;
  }
  return TWS_OK;
}

static bool has_columns(const column *columns) {
  for (int32_t i = 0; i < TWS_MAX_PARAMETERS; i++)
    if (columns[i].array) return true;
  return false;
}

tws_status tws_fill_load(tws_call *call, const tws_distribution *distribution,
                         const tws_tiling *tiling, tws_fill *fill) {
  tws_given given[TWS_MAX_PARAMETERS] = {0};
  column columns[TWS_MAX_PARAMETERS] = {0};
  TWS_TRY(measure(fill, distribution, given));
  TWS_TRY(open_columns(call, distribution, tiling, given, fill, columns));
  const bool varying = has_columns(columns);
  if (!varying && !fill->needs_table) {
    double entries[TWS_FILL_PARAMETERS] = {0};
    TWS_TRY(pack_item(call, fill, columns, 0, given, entries));
    for (int32_t i = 0; i < fill->entries; i++)
      fill->arguments.parameters[i] = fill->entries_are_words
                                          ? (uint64_t)entries[i]
                                          : tws_kernel_number(fill->kernel->type, entries[i]);
    return TWS_OK;
  }
  const int64_t items = varying ? tiling->drawn : 1, size = tws_size_of(fill->kernel->type);
  double *entries;
  char *table;
  TWS_TEMPORARY(call, entries, fill->entries);
  TWS_TEMPORARY(call, table, items * fill->entries * size);
  for (int64_t i = 0; i < items; i++) {
    const int64_t item = varying ? item_drawn(tiling, i) : 0;
    const tws_status status = pack_item(call, fill, columns, item, given, entries);
    if (status != TWS_OK)
      return varying ? TWS_FAIL(status, "%s (item %" PRId64 ")", tws_error_message(), item)
                     : status;
    for (int64_t entry = 0; entry < fill->entries; entry++)
      store_entry(fill, table, entry * items + i, entries[entry]);
    if ((i + 1) % tws_pieces(1 << 16, fill->entries) == 0) TWS_TRY(tws_call_poll(call));
  }
  return tws_call_upload(call, table, items * fill->entries * size, &fill->table);
}
