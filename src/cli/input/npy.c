#include "npy.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

enum { LONGEST_HEADER = 4096 };

// What follows a key of the header's dictionary.
static const char *value_of(const char *header, const char *key) {
  const char *at = strstr(header, key);
  return at ? at + strlen(key) + strspn(at + strlen(key), "'\": (") : "";
}

static tws_status parse_type(const char *text, npy_array *array) {
  static const char known[] = " f8 f4 i8 i4 i2 i1 u8 u4 u2 u1 b1 ";
  const bool whole = strnlen(text, 4) == 4 && strchr("<>|=", text[0]) && strchr("'\"", text[3]);
  TWS_REQUIRE(whole && strstr(known, (const char[]){' ', text[1], text[2], ' ', 0}),
              "its type is not float64, float32, an integer or bool");
  array->big_endian = text[0] == '>';
  array->kind = text[1];
  array->size = text[2] - '0';
  return TWS_OK;
}

static tws_status parse_header(const char *header, npy_array *array) {
  TWS_TRY(parse_type(value_of(header, "descr"), array));
  const char *at = value_of(header, "shape");
  array->count = 1;
  while (isdigit((unsigned char)*at)) {
    char *end;
    const int64_t size = strtoll(at, &end, 10);
    TWS_REQUIRE(array->dimensions < NPY_MAX_DIMENSIONS &&
                    (double)size * (double)array->count < 1e17,
                "its shape is too large");
    array->count *= array->sizes[array->dimensions++] = size;
    at = end + strspn(end, "L, ");
  }
  TWS_REQUIRE(*at == ')', "its shape cannot be read");
  const char *order = value_of(header, "fortran_order");
  TWS_REQUIRE(array->dimensions < 2 || strncmp(order, "True", 4) == 0 ||
                  strncmp(order, "False", 5) == 0,
              "its order cannot be read");
  array->fortran_order = array->dimensions > 1 && *order == 'T';
  return TWS_OK;
}

tws_status npy_parse(const char *bytes, size_t size, npy_array *array) {
  *array = (npy_array){0};
  TWS_REQUIRE(size >= 12 && memcmp(bytes, NPY_MAGIC, 6) == 0, "it is not a .npy file");
  TWS_REQUIRE(bytes[6] >= 1 && bytes[6] <= 3, "its .npy version is unknown");
  const size_t start = bytes[6] == 1 ? 10 : 12;
  uint32_t length = 0;
  memcpy(&length, bytes + 8, start - 8);
  TWS_REQUIRE(length < LONGEST_HEADER && start + length <= size && (start + length) % 8 == 0,
              "its header is damaged");
  char header[LONGEST_HEADER] = {0};
  memcpy(header, bytes + start, length);
  TWS_TRY(parse_header(header, array));
  const size_t expected = (size_t)array->count * (size_t)array->size,
               present = size - start - length;
  TWS_REQUIRE(present == expected, "it has %zu bytes of values, and its shape needs %zu", present,
              expected);
  array->values = bytes + start + length;
  return TWS_OK;
}

tws_type npy_type(const npy_array *array) {
  if (array->kind == 'f') return array->size == 8 ? TWS_F64 : TWS_F32;
  return array->kind == 'i' && array->size == 4 ? TWS_I32 : TWS_I64;
}

bool npy_is_native(const npy_array *array, tws_type type) {
  return !array->big_endian && !array->fortran_order && (size_t)array->size == tws_type_size(type);
}

// Where the value at a row-major place lies when the first axis runs fastest.
static int64_t fortran_place(const npy_array *array, int64_t index) {
  int64_t place = 0;
  for (int32_t axis = array->dimensions - 1; axis >= 0; index /= array->sizes[axis--])
    place = place * array->sizes[axis] + index % array->sizes[axis];
  return place;
}

void npy_convert(const npy_array *array, tws_type type, void *values) {
  const size_t size = tws_type_size(type);
  for (int64_t i = 0; i < array->count; i++) {
    const uint8_t *from = (const uint8_t *)array->values +
                          (array->fortran_order ? fortran_place(array, i) : i) * array->size;
    const uint8_t top = from[array->big_endian ? 0 : array->size - 1];
    uint64_t bits = array->kind == 'i' && top >= 128 ? UINT64_MAX : 0;
    for (int32_t byte = 0; byte < array->size; byte++)
      bits = bits << 8 | from[array->big_endian ? byte : array->size - 1 - byte];
    memcpy((char *)values + (size_t)i * size, &bits, size);
  }
}
