// Single values of an array whose type is known only at run time.
#ifndef TWS_ANY_TYPE_H
#define TWS_ANY_TYPE_H

#include <math.h>
#include <twinstream/twinstream.h>

static inline const char *tws_type_name(tws_type type) {
  static const char *const names[] = {"f64", "f32", "i64", "i32"};
  return names[type];
}

static inline double tws_value_at(tws_type type, const void *values, int64_t index) {
  switch (type) {
  case TWS_F64:
    return ((const double *)values)[index];
  case TWS_F32:
    return (double)((const float *)values)[index];
  case TWS_I64:
    return (double)((const int64_t *)values)[index];
  default:
    return ((const int32_t *)values)[index];
  }
}

static inline void tws_value_set(tws_type type, void *values, int64_t index, double value) {
  if (type == TWS_F64)
    ((double *)values)[index] = value;
  else // some devices would flush a subnormal
    ((float *)values)[index] = fabs(value) < 0x1p-125 ? 0 : (float)value;
}

#endif
