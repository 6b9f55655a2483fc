// What the files of the extension share. The package's Python checks arguments and makes the
// arrays, so these functions only pass them on. twinstream/_core.pyi has their signatures.
#ifndef TWS_PYTHON_EXTENSION_H
#define TWS_PYTHON_EXTENSION_H

#define Py_LIMITED_API 0x030b0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <twinstream/models.h>

#include "check.h"

typedef struct handle handle;

// A context, with the lock that lets one thread at a time use it. The GIL guards the fields.
typedef struct {
  tws_context *context;
  PyThread_type_lock lock;
  unsigned long user; // the thread that is in a call, or 0
  int64_t forks;      // that the process had been through when the lock was made
  handle *dropped;    // objects to destroy once that call ends
} guarded_context;

// An object of the library, such as streams, and the context that it lives on.
struct handle {
  void *object;
  void (*destroy)(void *object);
  guarded_context *home;
  PyObject *home_capsule;
  handle *next;
};

// Both take over their object, and destroy it if they fail.
PyObject *context_capsule(tws_context *context);
PyObject *handle_capsule(PyObject *home, void *object, void (*destroy)(void *object));

// False, with an exception set, if the wait is interrupted or this thread has the lock already.
bool lock_context(guarded_context *home);
void unlock_context(guarded_context *home);
void note_fork(void);

// One call of the library, which has its context locked and runs without the GIL:
//
//   if (!call_begin(&call, home) || !call_end(&call, tws_something(...))) return NULL;
typedef struct {
  guarded_context *home;
  tws_job job;           // where the call runs
  PyThreadState *thread; // NULL if the call keeps the GIL
  tws_array *arrays[TWS_MAX_PARAMETERS + 1];
  int32_t array_count;
  double next_report, reported;
} library_call;

bool call_begin(library_call *call, guarded_context *home);
// For a call that may be large enough for a GPU. It must use the context and the streams of `job`.
bool call_begin_job(library_call *call, guarded_context *home, const handle *streams,
                    tws_cost cost);
// For a call of microseconds, which keeps the GIL and cannot be interrupted.
bool call_begin_short(library_call *call, guarded_context *home);
// False, with an exception set, unless the status is TWS_OK.
bool call_end(library_call *call, tws_status status);
// The same for a call that needs no context. It is also false if a warning was made an error.
bool succeeded(tws_status status);

// A C-contiguous NumPy array, which the caller's arguments keep alive. None has no memory.
typedef struct {
  void *memory;
  tws_shape shape; // the last two axes are the rows and the columns
  int64_t count;
} buffer;

// The buffer as an array of the library's, until the call ends.
tws_array *call_wrap(library_call *call, buffer values);

typedef struct {
  tws_locations stated; // its `grid` points at the one here, if there is one
  tws_grid grid;
  int64_t lonlat;
} locations;

// A listener that issues each message as a ResultWarning, and so needs the GIL. `texts`, unless
// NULL, is a list that receives their texts.
tws_listener warning_listener(PyObject *texts);
// Reviews a job at these locations. False, with an exception set, if it must not go on.
bool review_job(tws_field_job job, const locations *points, const locations *data, PyObject *texts,
                tws_cost *cost);

// Converters for PyArg_ParseTuple's "O&".
int to_context(PyObject *object, guarded_context **home);
int to_handle(PyObject *object, handle **found);
int to_handle_or_none(PyObject *object, handle **found);
int to_buffer(PyObject *object, buffer *values);
int to_names(PyObject *object, const char *const **names); // from names_for, in _arguments.py
int to_locations(PyObject *object, locations *found);      // from Sites.fields, or None
int to_grid(PyObject *object, tws_grid *grid);             // its fields, or None
int to_matern(PyObject *object, tws_matern *set);          // its fields

// The matrix of a handle, or NULL for None. A call may read a matrix that lives on another context.
int to_sparse(PyObject *object, const tws_sparse **matrix);
// Takes over the matrix.
PyObject *sparse_capsule(PyObject *home, tws_sparse *matrix);

// A copy of the values as bytes, or None for NULL.
PyObject *bytes_object(const void *values, int64_t size);
PyObject *text_object(const char *text);
// Appends a new reference, which may be NULL, to a list. A failure leaves the list NULL.
void append_to(PyObject **list, PyObject *item);

// Each file's functions, which end with an empty entry.
extern PyMethodDef device_functions[], stream_functions[], sample_functions[], fisher_functions[],
    word_functions[], field_functions[], fit_functions[], model_functions[], sparse_functions[],
    gmrf_functions[];

#define FUNCTION(name)                                                                             \
  { #name, name, METH_VARARGS, NULL }

#endif
