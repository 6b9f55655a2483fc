#include "npy.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

enum { LONGEST_HEADER = 4096 };

const char *const npy_type_names[4] = {"<f8", "<f4", "<i8", "<i4"};

// What follows a key of the header's dictionary.
static const char *value_of(const char *header, const char *key) {
  const char *at = strstr(header, key);
  return at ? at + strlen(key) + strspn(at + strlen(key), "'\": (") : "";
}

static tws_status parse_header(const char *header, npy_array *array) {
  const char *type = value_of(header, "descr");
  for (array->type = TWS_F64;
       strncmp(type, npy_type_names[array->type], 3) != 0 || isdigit((unsigned char)type[3]);
       array->type++)
    TWS_REQUIRE(array->type < TWS_I32,
                "its type is not little-endian float64, float32, int64 or int32");
  const char *at = value_of(header, "shape");
  array->count = 1;
  while (isdigit((unsigned char)*at)) {
    char *end;
    const int64_t size = strtoll(at, &end, 10);
    TWS_REQUIRE(array->dimensions < NPY_MOST_DIMENSIONS &&
                    (double)size * (double)array->count < 1e17,
                "its shape is too large");
    array->count *= array->sizes[array->dimensions++] = size;
    at = end + strspn(end, "L, ");
  }
  TWS_REQUIRE(*at == ')', "its shape cannot be read");
  TWS_REQUIRE(array->dimensions < 2 || strncmp(value_of(header, "fortran_order"), "False", 5) == 0,
              "it is in Fortran order; save numpy.ascontiguousarray of it");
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
  const size_t expected = (size_t)array->count * tws_type_size(array->type),
               present = size - start - length;
  TWS_REQUIRE(present == expected, "it has %zu bytes of values, and its shape needs %zu", present,
              expected);
  array->values = bytes + start + length;
  return TWS_OK;
}
