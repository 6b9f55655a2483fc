// The lives of the library's objects, and the lock on their context.
#include "extension.h"

static const char context_name[] = "twinstream.context", handle_name[] = "twinstream.handle";

static int64_t forks;

void note_fork(void) {
  forks++;
}

static void destroy_dropped(guarded_context *home) {
  while (home->dropped) {
    handle *dropped = home->dropped;
    home->dropped = dropped->next;
    dropped->destroy(dropped->object);
    free(dropped);
  }
}

static void end_context(PyObject *capsule) {
  guarded_context *home = PyCapsule_GetPointer(capsule, context_name);
  destroy_dropped(home);
  tws_context_destroy(home->context);
  if (home->lock && home->forks == forks) PyThread_free_lock(home->lock);
  free(home);
}

PyObject *context_capsule(tws_context *context) {
  guarded_context *home = calloc(1, sizeof *home);
  PyObject *capsule = home ? PyCapsule_New(home, context_name, end_context) : PyErr_NoMemory();
  if (home && capsule) {
    home->context = context;
    return capsule;
  }
  free(home);
  tws_context_destroy(context);
  return NULL;
}

// The collector may drop an object while a call is using its context. The call then destroys it.
static void end_handle(PyObject *capsule) {
  handle *dropped = PyCapsule_GetPointer(capsule, handle_name);
  guarded_context *home = dropped->home;
  PyObject *home_capsule = dropped->home_capsule;
  dropped->next = home->dropped;
  home->dropped = dropped;
  if (!home->user) destroy_dropped(home);
  Py_DECREF(home_capsule);
}

PyObject *handle_capsule(PyObject *home, void *object, void (*destroy)(void *object)) {
  handle *made = malloc(sizeof *made);
  PyObject *capsule = made ? PyCapsule_New(made, handle_name, end_handle) : PyErr_NoMemory();
  if (made && capsule) {
    *made =
        (handle){object, destroy, PyCapsule_GetPointer(home, context_name), Py_NewRef(home), NULL};
    return capsule;
  }
  free(made);
  destroy(object);
  return NULL;
}

int to_context(PyObject *object, guarded_context **home) {
  return (*home = PyCapsule_GetPointer(object, context_name)) != NULL;
}

// An exception stands for streams whose backend could not be opened.
int to_handle(PyObject *object, handle **found) {
  if (PyExceptionInstance_Check(object)) {
    PyErr_SetObject((PyObject *)Py_TYPE(object), object);
    return 0;
  }
  return (*found = PyCapsule_GetPointer(object, handle_name)) != NULL;
}

bool lock_context(guarded_context *home) {
  // After a fork, the old lock may be held by a thread that is gone.
  if (!home->lock || home->forks != forks) {
    home->user = 0;
    home->forks = forks;
    if (!(home->lock = PyThread_allocate_lock())) return PyErr_NoMemory();
  }
  const unsigned long thread = PyThread_get_thread_ident();
  if (home->user == thread) {
    PyErr_SetString(PyExc_RuntimeError, "a progress function or signal handler cannot use the "
                                        "streams or device of the call that it interrupts");
    return false;
  }
  for (bool locked = PyThread_acquire_lock(home->lock, NOWAIT_LOCK); !locked;) {
    PyThreadState *state = PyEval_SaveThread();
    locked = PyThread_acquire_lock_timed(home->lock, 50000, 0) == PY_LOCK_ACQUIRED;
    PyEval_RestoreThread(state);
    if (!locked && PyErr_CheckSignals() < 0) return false;
  }
  home->user = thread;
  return true;
}

void unlock_context(guarded_context *home) {
  destroy_dropped(home);
  home->user = 0;
  PyThread_release_lock(home->lock);
}
