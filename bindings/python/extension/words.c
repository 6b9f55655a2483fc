// The source of words behind a BitGenerator. NumPy calls it without the GIL, under the
// BitGenerator's lock, and its streams have a context of their own.
#include "extension.h"

enum { WORDS = 1024, HALVES = 2 * WORDS };

// NumPy's bitgen_t, which is part of its public C interface.
typedef struct {
  void *state;
  uint64_t (*next_uint64)(void *state);
  uint32_t (*next_uint32)(void *state);
  double (*next_double)(void *state);
  uint64_t (*next_raw)(void *state);
} numpy_interface;

// It lives in an array of Python's, with `streams` last, so that the rest can be saved as it is.
typedef struct {
  int64_t words[WORDS];
  uint64_t halves_left;
  tws_streams *streams;
} source;

// A step of an MRG is neither a full nor a uniform word, but an integer over the whole range is.
// On the CPU such a draw allocates nothing, so it cannot fail.
static uint64_t take(source *from, uint64_t halves) {
  if (from->halves_left < halves || from->halves_left > HALVES) {
    tws_sample_i64(from->streams, tws_integer(INT64_MIN, INT64_MAX), WORDS, from->words);
    from->halves_left = HALVES;
  }
  const uint64_t place = HALVES - from->halves_left;
  from->halves_left -= halves;
  return (uint64_t)from->words[place / 2] >> (place % 2 * 32);
}

static uint32_t next_uint32(void *state) {
  return (uint32_t)take(state, 1);
}

static uint64_t next_uint64(void *state) {
  ((source *)state)->halves_left &= ~(uint64_t)1;
  return take(state, 2);
}

static double next_double(void *state) {
  return (double)(next_uint64(state) >> 11) * 0x1p-53;
}

static PyObject *words_attach(PyObject *module, PyObject *arguments) {
  PyObject *capsule;
  buffer room;
  handle *streams;
  if (!PyArg_ParseTuple(arguments, "OO&O&", &capsule, to_buffer, &room, to_handle, &streams))
    return NULL;
  numpy_interface *interface = PyCapsule_GetPointer(capsule, "BitGenerator");
  if (!interface) return NULL;
  if (8 * room.count != sizeof(source))
    return PyErr_Format(PyExc_ValueError, "the source has the wrong size");
  ((source *)room.memory)->streams = streams->object;
  *interface = (numpy_interface){room.memory, next_uint64, next_uint32, next_double, next_uint64};
  Py_RETURN_NONE;
}

PyMethodDef word_functions[] = {FUNCTION(words_attach), {0}};
