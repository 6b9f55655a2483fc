// From a distribution's parameters to the numbers that its kernel reads.
#include "inversion.h"

// In f32, parameters further from 1 than this would overflow or turn subnormal on the way.
#define F32_REACH 1e30

// Values that are checked without a branch, and values between two chances to cancel.
enum { CHECKED_AT_ONCE = 1024, BETWEEN_POLLS = 1 << 16 };

// A parameter's values on the host: those that the items share, or each item's in turn.
typedef struct {
  const double *values;
  const int64_t *integers; // the same values exactly, if they came as such
  int64_t count;           // for one item
  int64_t step;            // from one item to the next: `count`, or 0 if the items share the values
  double shared;           // room for an integer's value
} column;

typedef struct {
  column columns[TWS_MAX_PARAMETERS];
  int32_t count;
  int64_t items; // that have their own parameters; 1 if none has
  bool vary;
} parameter_set;

static tws_status about_item(const parameter_set *set, tws_status status, int64_t item) {
  if (status == TWS_OK || !set->vary) return status;
  return TWS_FAIL(status, "%s (item %" PRId64 ")", tws_error_message(), item);
}

static tws_status open_array(tws_call *call, const tws_array *array, column *own) {
  void *values;
  double *wide;
  TWS_TRY(tws_call_download(call, array, &values));
  const tws_type type = array->shape.type;
  const int64_t count = tws_value_count(array->shape);
  own->step = own->count;
  own->values = values;
  own->integers = type == TWS_I64 ? values : NULL;
  if (type == TWS_F64) return TWS_OK;
  TWS_TEMPORARY(call, wide, count);
  for (int64_t i = 0; i < count; i++)
    wide[i] = tws_value_at(type, values, i);
  own->values = wide;
  return TWS_OK;
}

static tws_status open_columns(tws_call *call, const tws_distribution *distribution,
                               const tws_tiling *tiling, const tws_fill *fill, parameter_set *set) {
  const tws_family *family = &fill->family->info;
  const int64_t items = tiling->rows * tiling->columns;
  tws_given given[TWS_MAX_PARAMETERS];
  TWS_TRY(tws_fill_measure(fill, distribution, given));
  set->count = tws_parameter_count(family);
  set->items = 1;
  set->vary = false;
  for (int32_t i = 0; i < set->count; i++) {
    const tws_parameter *parameter = &distribution->parameters[i];
    column *own = &set->columns[i];
    *own = (column){.values = given[i].values, .count = given[i].count};
    if (parameter->per_item) {
      const int64_t count = tws_value_count(parameter->per_item->shape);
      TWS_REQUIRE(count == items * own->count,
                  "%s: %s has %" PRId64 " values; %" PRId64 " items need %" PRId64, family->name,
                  fill->names[i], count, items, items * own->count);
      TWS_TRY(open_array(call, parameter->per_item, own));
      set->items = items;
      set->vary = true;
    } else if (family->parameters[i].kind == TWS_PARAMETER_INTEGER) {
      own->shared = (double)parameter->integer;
      own->values = &own->shared;
      own->integers = &parameter->integer;
    }
  }
  return TWS_OK;
}

static tws_status check_value(const tws_fill *fill, int32_t number, const column *own, int64_t at,
                              double low, double high) {
  const tws_family *family = &fill->family->info;
  const tws_parameter_kind kind = family->parameters[number].kind;
  const double value = own->values[at];
  if (kind != TWS_PARAMETER_INTEGER) {
    TWS_REQUIRE(value >= low && value <= high, "%s: %s %s %.15g; it must be from %g to %.15g%s",
                family->name, fill->names[number], tws_is_list(kind) ? "holds" : "is", value, low,
                high, fill->type == TWS_F32 ? " in f32" : "");
    return TWS_OK;
  }
  if (own->integers) return tws_check_integer(fill, number, own->integers[at]);
  TWS_REQUIRE(value == floor(value) && fabs(value) < 0x1p63,
              "%s: %s is %g; it must be a whole number", family->name, fill->names[number], value);
  return tws_check_integer(fill, number, (int64_t)value);
}

bool tws_all_within(const double *values, int64_t count, double low, double high) {
  // A sum of doubles is what compilers turn into vector code.
  double outside[4] = {0};
  int64_t at = 0;
  for (; at + 4 <= count; at += 4)
    for (int32_t i = 0; i < 4; i++)
      outside[i] += (values[at + i] >= low ? 0.0 : 1.0) + (values[at + i] <= high ? 0.0 : 1.0);
  for (; at < count; at++)
    outside[0] += !(values[at] >= low && values[at] <= high);
  return outside[0] + outside[1] + outside[2] + outside[3] == 0;
}

static bool all_whole(const double *values, int64_t count) {
  bool are_whole = true;
  for (int64_t i = 0; i < count; i++)
    are_whole &= fabs(values[i]) < 0x1p63 && (double)(int64_t)values[i] == values[i];
  return are_whole;
}

static tws_status check_column(tws_call *call, const tws_fill *fill, const parameter_set *set,
                               int32_t number) {
  const tws_parameter_info *info = &fill->family->info.parameters[number];
  const column *own = &set->columns[number];
  const bool may_have_fractions = info->kind == TWS_PARAMETER_INTEGER && !own->integers;
  double low = info->low, high = info->high;
  if (fill->type == TWS_F32) {
    low = fmax(low, low > 0 ? 1 / F32_REACH : -F32_REACH);
    high = fmin(high, F32_REACH);
  }
  if (!own->step && own->count == 1)
    return about_item(set, check_value(fill, number, own, 0, low, high), 0);
  const int64_t total = own->step ? set->items * own->count : own->count;
  for (int64_t first = 0; first < total; first += CHECKED_AT_ONCE) {
    const int64_t count = tws_imin(CHECKED_AT_ONCE, total - first);
    if (first > 0 && first % BETWEEN_POLLS == 0) TWS_TRY(tws_call_poll(call));
    if (tws_all_within(own->values + first, count, low, high) &&
        (!may_have_fractions || all_whole(own->values + first, count)))
      continue;
    for (int64_t at = first; at < first + count; at++)
      TWS_TRY(about_item(set, check_value(fill, number, own, at, low, high), at / own->count));
  }
  return TWS_OK;
}

static tws_status check_pairs(const tws_fill *fill, const parameter_set *set) {
  const column *first = &set->columns[0], *second = &set->columns[1];
  for (int64_t item = 0; fill->family->check && set->count == 2 && item < set->items; item++)
    TWS_TRY(about_item(set,
                       fill->family->check(fill, first->values[item * first->step],
                                           second->values[item * second->step]),
                       item));
  return TWS_OK;
}

static void fetch(const tws_fill *fill, const parameter_set *set, int64_t item, tws_given *given) {
  for (int32_t i = 0; i < set->count; i++) {
    const column *own = &set->columns[i];
    given[i] = (tws_given){.values = own->values + item * own->step, .count = own->count};
    if (fill->family->info.parameters[i].kind == TWS_PARAMETER_INTEGER)
      given[i].integer =
          own->integers ? own->integers[item * own->step] : (int64_t)given[i].values[0];
  }
}

static tws_status load_inversion(tws_call *call, const parameter_set *set, tws_fill *fill) {
  for (int32_t i = 0; i < set->count && i < tws_inversion_shapes(fill); i++) {
    const column *own = &set->columns[i];
    TWS_REQUIRE(
        !own->step || tws_all_within(own->values, set->items, own->values[0], own->values[0]),
        "%s: the method 'inversion' needs the same %s for all items; use the method 'standard'",
        fill->family->info.name, fill->names[i]);
  }
  tws_given given[TWS_MAX_PARAMETERS] = {0};
  fetch(fill, set, 0, given);
  return tws_inversion_load(call, given, fill);
}

static tws_status pack_item(tws_call *call, const tws_fill *fill, const parameter_set *set,
                            int64_t item, double *entries) {
  tws_given given[TWS_MAX_PARAMETERS];
  fetch(fill, set, item, given);
  if (fill->pack) return about_item(set, fill->pack(call, given, fill, entries), item);
  for (int32_t i = 0; i < set->count; i++)
    entries[i] = given[i].values[0];
  return TWS_OK;
}

static tws_status load_arguments(tws_call *call, const parameter_set *set, tws_fill *fill) {
  double entries[TWS_FILL_PARAMETERS] = {0};
  TWS_TRY(pack_item(call, fill, set, 0, entries));
  for (int32_t i = 0; i < fill->entries; i++)
    fill->arguments.parameters[i] = fill->entries_are_words
                                        ? (uint64_t)entries[i]
                                        : tws_kernel_number(fill->kernel->type, entries[i]);
  return TWS_OK;
}

// For a kernel that takes the parameters as they are. A CPU reads the caller's own arrays.
static tws_status load_columns(tws_call *call, const parameter_set *set, tws_fill *fill) {
  const tws_type type = fill->kernel->type;
  TWS_TRY(load_arguments(call, set, fill));
  for (int32_t i = 0; i < set->count; i++) {
    const column *own = &set->columns[i];
    const int64_t bytes = set->items * tws_size_of(type);
    char *copy = NULL;
    if (!own->step) continue;
    if (type != TWS_F64 || fill->copies_parameters) TWS_TEMPORARY(call, copy, bytes);
    for (int64_t item = 0; copy && item < set->items; item++)
      tws_value_set(type, copy, item, own->values[item]);
    TWS_TRY(
        tws_call_upload(call, copy ? copy : (const void *)own->values, bytes, &fill->tables[i]));
    fill->arguments.own_buffers |= (int64_t)1 << i;
  }
  return TWS_OK;
}

static void store_entry(const tws_fill *fill, void *table, int64_t index, double entry) {
  if (fill->entries_are_words)
    ((uint32_t *)table)[index] = (uint32_t)entry;
  else
    tws_value_set(fill->kernel->type, table, index, entry);
}

static bool is_in_order(const tws_tiling *tiling) {
  return tiling->tiles_across == 1 && tiling->tile_columns == tiling->columns;
}

// Padding borrows the parameters of the nearest item.
static int64_t item_drawn(const tws_tiling *tiling, int64_t index) {
  if (is_in_order(tiling)) return tws_imin(index, tiling->rows * tiling->columns - 1);
  const int64_t line = index / tiling->tile_columns, tile = line / tiling->tile_rows;
  const int64_t row = tile / tiling->tiles_across * tiling->tile_rows + line % tiling->tile_rows;
  const int64_t place =
      tile % tiling->tiles_across * tiling->tile_columns + index % tiling->tile_columns;
  return tws_imin(row, tiling->rows - 1) * tiling->columns + tws_imin(place, tiling->columns - 1);
}

// The table has a row for each entry, with a value for each item drawn.
static tws_status load_table(tws_call *call, const parameter_set *set, const tws_tiling *tiling,
                             tws_fill *fill) {
  const int64_t items = set->vary ? tiling->drawn : 1, size = tws_size_of(fill->kernel->type);
  double *entries;
  TWS_TEMPORARY(call, entries, fill->entries);
  void *table = entries;
  if (set->vary || fill->kernel->type != TWS_F64)
    table = tws_call_allocate(call, items * fill->entries, (size_t)size);
  if (!table) return TWS_ERROR_MEMORY;
  for (int64_t i = 0, unpolled = 0; i < items; i++) {
    TWS_TRY(pack_item(call, fill, set, set->vary ? item_drawn(tiling, i) : 0, entries));
    for (int64_t entry = 0; table != entries && entry < fill->entries; entry++)
      store_entry(fill, table, entry * items + i, entries[entry]);
    if ((unpolled += fill->entries) < BETWEEN_POLLS) continue;
    unpolled = 0;
    TWS_TRY(tws_call_poll(call));
  }
  TWS_TRY(tws_call_upload(call, table, items * fill->entries * size, &fill->tables[0]));
  for (int64_t i = 0; set->vary && i < (fill->needs_table ? 1 : fill->entries); i++) {
    fill->tables[i] = tws_after(fill->tables[0], i * items * size);
    fill->arguments.own_buffers |= (int64_t)1 << i;
  }
  return TWS_OK;
}

tws_status tws_fill_load(tws_call *call, const tws_distribution *distribution,
                         const tws_tiling *tiling, tws_fill *fill) {
  parameter_set set;
  TWS_TRY(open_columns(call, distribution, tiling, fill, &set));
  if (set.items == 0) return TWS_OK;
  for (int32_t i = 0; i < set.count; i++)
    TWS_TRY(check_column(call, fill, &set, i));
  TWS_TRY(check_pairs(fill, &set));
  if (fill->inverts) TWS_TRY(load_inversion(call, &set, fill));
  if (!set.vary && fill->family->extend) fill->family->extend(tiling->drawn, fill);
  if (!set.vary && !fill->needs_table) return load_arguments(call, &set, fill);
  if (set.vary) fill->arguments.varying = tiling->drawn;
  if (set.vary && !fill->pack && is_in_order(tiling) && tiling->drawn == set.items)
    return load_columns(call, &set, fill);
  return load_table(call, &set, tiling, fill);
}
